"""A start and a pool for each truck, and the resource profile that they give: each pool's free doors over time."""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner
from crossdock.doors.instance import Array, Instance
from crossdock.doors.preprocessing import StartWindows

CREWS = -1  # the last pool, where crews are scarce
# `moved` is 1 while the truck is in the undo log. It needs a crew for `crew_time`, and may use `pool_count` pools.
_PLACED_FIELDS = ("pool", "pool_count", "start", "occupancy", "crew_time", "earliest", "latest", "moved")
PLACED = np.dtype([(name, "i8") for name in _PLACED_FIELDS])
# Where a truck was before the move in hand.
UNDO = np.dtype([("truck", "i8"), ("pool", "i8"), ("start", "i8")])
# `overload` sums the doors too many over all pools and moments. Costs count from that of the first solution.
TOTALS = np.dtype([("moved", "i8"), ("overload", "i8"), ("cost", "f8"), ("best_cost", "f8")])


class Profile(NamedTuple):
    placed: Array  # [truck]: PLACED
    best: Array  # the same, for the best solution with no overload
    may_use: Array  # [truck, pool]
    eligible_pools: Array  # [truck, k]: those that it may use come first
    free_doors: Array  # [pool, time]: below 0 where the pool is overloaded
    cumulative_price: Array  # [pool, time]: the sum of the prices of all earlier moments
    outgoing: Array  # Instance.precedences, sorted by source
    undo_log: Array  # UNDO
    totals: Array  # one TOTALS, with the length of the undo log


def profile_occupancy(instance: Instance) -> Array:
    """[truck]: the moments that it takes up. Even a truck that takes no time needs a free door."""
    return np.asarray(np.maximum(1, instance.occupancy))


def earliest_profile(
    instance: Instance, pool_of_door: Array, windows: StartWindows, crew_times: Array, length: int
) -> Profile:
    """Every truck at its earliest start and in its first pool, however much that overloads the pools."""
    may_use = np.zeros((instance.truck_count, pool_of_door.max() + 1), bool)
    for pools, doors, count in zip(may_use, instance.eligible_doors, instance.trucks["eligible_count"], strict=True):
        pools[pool_of_door[doors[:count]]] = True
    eligible_pools = np.argsort(~may_use, kind="stable")
    placed = np.zeros(instance.truck_count, PLACED)
    placed["pool"] = eligible_pools[:, 0]
    placed["pool_count"] = may_use.sum(axis=1)
    placed["start"] = windows.earliest
    placed["occupancy"] = profile_occupancy(instance)
    placed["crew_time"] = crew_times
    placed["earliest"] = windows.earliest
    placed["latest"] = windows.latest
    pool_sizes = np.bincount(pool_of_door)
    if instance.crew_count:
        pool_sizes = np.append(pool_sizes, instance.crew_count)
    free_doors = np.repeat(pool_sizes[:, None], length, axis=1).astype(np.int16)
    for pool, start, occupancy, crew_time in placed[["pool", "start", "occupancy", "crew_time"]].tolist():
        free_doors[pool, start : start + occupancy] -= 1
        free_doors[CREWS, start : start + crew_time] -= 1
    totals = np.zeros(1, TOTALS)
    totals["overload"] = -free_doors.clip(max=0).sum()
    totals["best_cost"] = np.inf
    return Profile(
        placed=placed,
        best=placed.copy(),
        may_use=may_use,
        eligible_pools=eligible_pools,
        free_doors=free_doors,
        cumulative_price=np.zeros((len(pool_sizes), length + 1)),
        outgoing=instance.precedences[np.argsort(instance.precedences["source"], kind="stable")],
        undo_log=np.zeros(instance.truck_count, UNDO),
        totals=totals,
    )


@inner
def set_start(profile: Profile, truck: int, start: int) -> None:
    """Add a truck to the move in hand, as near that start as its window allows. The free doors stay as they are."""
    placed = profile.placed[truck]
    if not placed.moved:
        old = profile.undo_log[profile.totals[0].moved]
        old.truck = truck
        old.pool = placed.pool
        old.start = placed.start
        placed.moved = 1
        profile.totals[0].moved += 1
    placed.start = min(max(start, placed.earliest), placed.latest)


@inner
def book_move(profile: Profile, sign: int) -> int:
    """Carry the move in hand into the free doors, or with a sign of −1 take it out. Gives the change in overload."""
    delta = 0
    for k in range(profile.totals[0].moved):
        old = profile.undo_log[k]
        new = profile.placed[old.truck]
        delta += _take_doors(profile.free_doors[old.pool, old.start : old.start + new.occupancy], -sign)
        delta += _take_doors(profile.free_doors[new.pool, new.start : new.start + new.occupancy], sign)
        if new.crew_time:
            delta += _take_doors(profile.free_doors[CREWS, old.start : old.start + new.crew_time], -sign)
            delta += _take_doors(profile.free_doors[CREWS, new.start : new.start + new.crew_time], sign)
    return delta


@inner
def _take_doors(free_doors: Array, doors: int) -> int:
    delta = 0
    for time in range(len(free_doors)):
        delta += min(0, free_doors[time]) - min(0, free_doors[time] - doors)
        free_doors[time] -= doors
    return delta


@inner
def end_move(profile: Profile, accepted: bool) -> None:
    """Empty the undo log, and put the trucks back unless the move was accepted."""
    for k in range(profile.totals[0].moved):
        old = profile.undo_log[k]
        placed = profile.placed[old.truck]
        placed.moved = 0
        if not accepted:
            placed.pool = old.pool
            placed.start = old.start
    profile.totals[0].moved = 0
