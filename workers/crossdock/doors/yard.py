"""The arrays that every door problem becomes, live or from a file, and what a truck costs at a door and time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.doors.inlining import inner, kernel

Array = NDArray[Any]
NEVER = 2**50
NOBODY = -1

# Every time here is a time to start. A cost is for one unit of time.
TRUCK = np.dtype(
    [
        ("inbound", "i8"),
        ("duration", "i8"),
        ("unloaded_after", "i8"),  # for its interchangeable products
        ("release", "i8"),
        ("latest", "i8"),  # hard
        ("wait_cost", "f8"),  # from the release on; negative where starting later is better
        ("early_until", "i8"),
        ("early_cost", "f8"),
        ("late_from", "i8"),
        ("late_cost", "f8"),
        ("due", "i8"),  # for Yard.minimax
        ("promised", "i8"),  # its start in the previous plan
        ("delay_cost", "f8"),
        ("home", "i8"),  # its door in the previous plan
        ("choices", "i8"),  # how many doors it may use
        ("first_link", "i8"),  # its range in Yard.links
        ("end_link", "i8"),
        ("first_follower", "i8"),  # its range in Yard.followers
        ("end_follower", "i8"),
    ]
)
# The target starts at least offset + trips × transfer after the source starts.
LINK = np.dtype([("source", "i8"), ("target", "i8"), ("offset", "i8"), ("trips", "i8")])
# Starting later than `time` costs `total`, which includes the steps before it.
STEP = np.dtype([("time", "i8"), ("total", "f8")])
# A truck at a door: the fee is infinite where it may not dock, and the range is in Yard.steps.
BERTH = np.dtype([("fee", "f8"), ("first_step", "i4"), ("end_step", "i4")])


class Yard(NamedTuple):
    trucks: Array
    berths: Array  # [truck, door]
    choices: Array  # [truck, k]: the doors that it may use come first
    opens: Array  # [door]: when it can first take a truck
    steps: Array
    table: Array  # [truck, door, start]: the steps looked up beforehand; it may stop short, or be empty
    links: Array  # by target
    followers: Array  # the links' targets, by source
    transfer: Array  # [door, door]
    products: Array  # [truck, product]: interchangeable units that it brings or takes
    units_per_trip: int
    changeover: int
    minimax: bool  # a schedule is worth its largest lateness, and the costs only guide the search
    free_changes: int  # how many trucks may leave their home door before each costs `reshuffle_cost` more
    reshuffle_cost: float
    overrun_cost: float  # of a unit of time past `latest`, which lets a search pass through broken schedules


class Schedule(NamedTuple):
    door: Array
    start: Array


@inner
def stepped(yard: Yard, truck: int, door: int, start: int) -> float:
    if start < yard.table.shape[2]:
        return float(yard.table[truck, door, start])
    low, high = yard.berths[truck, door].first_step, yard.berths[truck, door].end_step
    if low == high or start <= yard.steps[low].time:
        return 0.0
    while high - low > 1:
        middle = (low + high) // 2
        if yard.steps[middle].time < start:
            low = middle
        else:
            high = middle
    return float(yard.steps[low].total)


@inner
def price(yard: Yard, truck: int, door: int, start: int) -> float:
    it = yard.trucks[truck]
    return float(
        yard.berths[truck, door].fee
        + stepped(yard, truck, door, start)
        + it.wait_cost * (start - it.release)
        + it.early_cost * max(0, it.early_until - start)
        + it.late_cost * max(0, start - it.late_from)
        + it.delay_cost * max(0, start - it.promised)
        + yard.overrun_cost * max(0, start - it.latest)
    )


@inner
def worst_lateness(yard: Yard, placed: Array) -> float:
    """With the overruns. `placed` has a record with a `start` for each truck."""
    worst, overrun = 0, 0
    for truck in range(len(yard.trucks)):
        worst = max(worst, placed[truck].start - yard.trucks[truck].due)
        overrun += max(0, placed[truck].start - yard.trucks[truck].latest)
    return worst + yard.overrun_cost * overrun


@kernel
def fill_prices(yard: Yard, trucks: Array, doors: Array, starts: Array, prices: Array) -> None:
    for k in range(len(prices)):
        prices[k] = price(yard, trucks[k], doors[k], starts[k])


@inner
def below(dice: Array, limit: int) -> int:
    """A random whole number from 0 up to `limit`, by a linear congruential generator whose state is `dice[0]`."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)  # signed ones may not overflow
    return int(np.int64(dice[0] >> np.uint64(33)) * limit >> 31)


@inner
def tolerance(dice: Array, temperature: float) -> float:
    """How much worse a move may be and still pass Metropolis's test."""
    return float(-temperature * np.log((below(dice, 2**30) + 1) / 2**30))
