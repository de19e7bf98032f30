"""Assemble a yard, and price schedules in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crossdock.doors.yard import BERTH, LINK, NEVER, NOBODY, STEP, TRUCK, Array, Schedule, Yard, fill_prices


class Supply(NamedTuple):
    source: int
    target: int
    product: int
    units: int


@dataclass(frozen=True)
class Finding:
    """What a method found. With no schedule the value is infinite, and so is the bound if there can be none."""

    value: float = math.inf
    bound: float = 0
    schedule: Schedule | None = None
    supplies: Sequence[Supply] = ()

    @classmethod
    def of(cls, yard: Yard, schedule: Schedule, supplies: Sequence[Supply] = ()) -> "Finding":
        trucks = yard.trucks
        if (schedule.start > trucks["latest"]).any():
            return cls()
        if yard.minimax:
            return cls(int((schedule.start - trucks["due"]).max(initial=0)), 0, schedule, supplies)
        return cls(round(cost_of(yard, schedule) + trucks["wait_cost"] @ trucks["release"]), 0, schedule, supplies)

    @property
    def settled(self) -> bool:
        return self.bound >= self.value

    def merged(self, other: "Finding") -> "Finding":
        return replace(other if other.value < self.value else self, bound=max(self.bound, other.bound))


def new_trucks(count: int) -> Array:
    trucks = np.zeros(count, TRUCK)
    trucks["latest"], trucks["due"], trucks["home"] = NEVER, NEVER, NOBODY
    return trucks


def staircase(times: Array, costs: Array) -> Array:
    """The steps for costs that are each paid by starting later than a time."""
    order = np.argsort(times, kind="stable")
    steps = np.empty(len(times), STEP)
    steps["time"], steps["total"] = times[order], np.cumsum(costs[order])
    return steps


def build_yard(
    trucks: Array,
    fees: Array,
    *,
    opens: Array,
    changeover: int,
    overrun_cost: float,
    stairs: Sequence[Array] = (),
    links: Sequence[tuple[int, int, int, int]] = (),
    transfer: Array | None = None,
) -> Yard:
    """`stairs` has a staircase for each truck, or for each truck and door, or none. `links` are rows of LINK."""
    count, doors = fees.shape
    berths = np.zeros(fees.shape, BERTH)
    berths["fee"] = fees
    if stairs:
        sizes = np.array([len(steps) for steps in stairs]).reshape(count, -1)
        berths["end_step"] = np.cumsum(sizes).reshape(sizes.shape)
        berths["first_step"] = berths["end_step"] - sizes
    trucks["choices"] = np.isfinite(fees).sum(axis=1)
    yard = Yard(
        trucks=trucks,
        berths=berths,
        choices=np.argsort(np.isinf(fees), axis=1, kind="stable"),
        opens=opens,
        steps=np.frombuffer(bytearray().join(steps.tobytes() for steps in stairs), STEP),
        table=np.zeros((0, 0, 0), np.float32),
        links=np.empty(0, LINK),
        followers=np.empty(0, np.int64),
        transfer=np.zeros((doors, doors), np.int64) if transfer is None else transfer,
        products=np.zeros((count, 0), np.int64),
        units_per_trip=NEVER,
        changeover=changeover,
        minimax=False,
        free_changes=0,
        reshuffle_cost=0.0,
        overrun_cost=overrun_cost,
    )
    return _linked(yard, links) if links else yard


def _linked(yard: Yard, links: Sequence[tuple[int, int, int, int]]) -> Yard:
    trucks, by_target = yard.trucks.copy(), np.array(sorted(links, key=lambda link: link[1]), LINK)
    by_source = by_target[np.argsort(by_target["source"], kind="stable")]
    for name, owners in (("link", by_target["target"]), ("follower", by_source["source"])):
        edges = owners.searchsorted(np.arange(len(trucks) + 1))
        trucks[f"first_{name}"], trucks[f"end_{name}"] = edges[:-1], edges[1:]
    return yard._replace(trucks=trucks, links=by_target, followers=by_source["target"].copy())


def supplied(yard: Yard, supplies: Sequence[Supply]) -> Yard:
    """The yard once it is settled who supplies whom."""
    unloaded = yard.trucks["unloaded_after"].tolist()
    links = [(s.source, s.target, unloaded[s.source], -(-s.units // yard.units_per_trip)) for s in supplies]
    return _linked(yard, yard.links.tolist() + links)._replace(products=np.zeros((len(unloaded), 0), np.int64))


def prices(yard: Yard, trucks: Array | int, doors: Array | int, starts: Array | int) -> Array:
    """The cost of each truck at each door and start; the three are broadcast together."""
    columns = np.broadcast_arrays(trucks, doors, starts)
    found = np.empty(columns[0].size)
    fill_prices(yard, *(column.astype(np.int64).ravel() for column in columns), found)  # type: ignore[call-arg]
    return found.reshape(columns[0].shape)


def cost_of(yard: Yard, schedule: Schedule) -> float:
    moved = int(np.count_nonzero((yard.trucks["home"] != NOBODY) & (yard.trucks["home"] != schedule.door)))
    own = prices(yard, np.arange(len(yard.trucks)), schedule.door, schedule.start).sum()
    return float(own + yard.reshuffle_cost * max(0, moved - yard.free_changes))


def holds(yard: Yard) -> Array:
    """Until when each truck would wait on purpose if it were alone."""
    trucks = yard.trucks
    return np.where(trucks["early_cost"] > trucks["wait_cost"], trucks["early_until"], 0)
