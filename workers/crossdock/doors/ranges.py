"""What follows from a yard before any search: when each truck can start, and which doors are alike."""

import numpy as np

from crossdock.doors.yard import Array, Yard


def door_sides(yard: Yard) -> tuple[Array, Array]:
    """[door]: whether some inbound truck may use it, and whether some outbound truck may."""
    allowed, inbound = np.isfinite(yard.berths["fee"]), yard.trucks["inbound"] == 1
    return np.array(allowed[inbound].any(axis=0)), np.array(allowed[~inbound].any(axis=0))


def trip_range(yard: Yard) -> tuple[int, int]:
    """The least and the most time that a trip can take."""
    times = yard.transfer[np.ix_(*door_sides(yard))]
    return (int(times.min()), int(times.max())) if times.size else (0, 0)


def horizon(yard: Yard) -> int:
    """Some optimal schedule has started every truck by then, since it gains nothing from a time when all is idle."""
    trucks, links, trip = yard.trucks, yard.links, trip_range(yard)[1]
    lags = trip * -(-yard.products.max(axis=1, initial=0) // yard.units_per_trip) * trucks["inbound"]
    overhang = links["offset"] + links["trips"] * trip - trucks["duration"][links["source"]]
    np.maximum.at(lags, links["source"], overhang)
    # Goods hold up a chain of trucks only once, unless it passes through a door that takes both kinds.
    waits = lags.sum() if np.logical_and(*door_sides(yard)).any() else lags.max()
    busy = (trucks["duration"] + yard.changeover).sum()
    return int(max(trucks["release"].max(), trucks["early_until"].max()) + busy + waits)


def start_ranges(yard: Yard, ceiling: float = np.inf) -> tuple[Array, Array]:
    """Each truck's earliest and latest start, in schedules that are worth at most `ceiling`."""
    trucks, links = yard.trucks, yard.links
    lags = links["offset"] + links["trips"] * trip_range(yard)[0]
    earliest, latest = trucks["release"].copy(), np.minimum(trucks["latest"], horizon(yard))
    if ceiling < np.inf:
        latest = np.minimum(latest, trucks["due"] + int(ceiling))
    np.maximum.at(earliest, links["target"], earliest[links["source"]] + lags)
    np.minimum.at(latest, links["source"], latest[links["target"]] - lags)
    return earliest, latest


def door_pools(yard: Yard) -> Array:
    """[door]: a number from 0, the same for doors that no truck or trip can tell apart."""
    traits = np.hstack([np.isfinite(yard.berths["fee"]).T, yard.transfer, yard.transfer.T])
    return np.array(np.unique(traits, axis=0, return_inverse=True)[1].ravel())


def seat(yard: Yard, pool_of_door: Array, pools: Array, starts: Array) -> Array:
    """A door for each truck in its pool, which is never overbooked."""
    free, doors = yard.opens.copy(), np.empty(len(starts), np.int64)
    for truck in np.lexsort((yard.trucks["duration"], starts)):
        members = np.flatnonzero(pool_of_door == pools[truck])
        doors[truck] = door = members[free[members].argmin()]
        free[door] = starts[truck] + yard.trucks["duration"][truck] + yard.changeover
    return doors
