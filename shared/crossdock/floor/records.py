"""What the fold reports: exceptions, released loads, and the history of work that has left the floor."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from crossdock.freight import Placement, Vehicle

ExceptionKind = Literal[
    "surplus", "short", "oversize", "no_lane", "wrong_truck", "not_loaded", "at_risk",
    "late_truck", "unannounced_truck", "void_release", "conflict",
]  # fmt: skip


@dataclass(slots=True)
class DockException:
    """Something that an operator should look at. It goes away by itself when its cause does."""

    id: str
    kind: ExceptionKind
    subject: str
    message: str
    remedy: str
    time: datetime
    seq: int


@dataclass(slots=True, kw_only=True)
class ReleasedLoad:
    """`fill` is a percentage, and `estimated` lists the boxes whose sizes were assumed."""

    id: str
    destination: str
    released_at: datetime
    reason: str | None
    vehicle: Vehicle
    fill: float
    weight_kg: float
    mean_wait_min: float
    missed: int
    stranded: int
    estimated: list[str]
    truck: str
    loaded: int = 0
    departed_at: datetime | None = None
    placements: list[Placement]


@dataclass(slots=True, kw_only=True)
class LeftBox:
    """A box that is in no load, as of `time`."""

    box: str
    reason: str
    destination: str
    state: str
    time: datetime
    estimated: bool
    missed: bool
    stranded: bool


@dataclass(slots=True, kw_only=True)
class Visit:
    """A truck's stay at a door."""

    truck: str
    direction: Literal["inbound", "outbound"]
    door: str
    arrived_at: datetime
    docked_at: datetime
    departed_at: datetime | None


@dataclass(slots=True)
class History:
    loads: list[ReleasedLoad] = field(default_factory=list)
    left: list[LeftBox] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)


Outcome = DockException | ReleasedLoad | History
