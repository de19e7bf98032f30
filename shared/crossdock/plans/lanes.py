"""A lane's live plan."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from crossdock.freight import Placement


class Proposal(BaseModel):
    """A load that could be released. `id` changes whenever the placements do; `fill` is a percentage.

    `cutoff` is set if the load is forced by that cut-off, which is then its time of release.
    """

    id: str
    placements: list[Placement]
    fill: float
    weight_kg: float
    cutoff: datetime | None = None


class LanePlan(BaseModel):
    """With "load", every proposal should go now. With "wait", there is at most one: what Release would send.

    `time` is the site's time at `as_of`.
    """

    destination: str
    as_of: int
    revision: int = 0
    time: datetime
    decision: Literal["wait", "load"]
    reason: str
    method: str
    proposals: list[Proposal] = []
