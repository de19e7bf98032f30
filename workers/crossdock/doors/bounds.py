"""Cheap lower bounds."""

import math

import numpy as np

from crossdock.doors.building import prices
from crossdock.doors.paths import cheapest_paths
from crossdock.doors.ranges import start_ranges, trip_range
from crossdock.doors.yard import Array, Yard
from crossdock.problems.budget import Meter

CELLS_PER_STEP = 400_000


def bound_alone(yard: Yard) -> int:
    """What it would cost if every truck had a door to itself."""
    trucks, links = yard.trucks, yard.links
    earliest, latest = start_ranges(yard)
    earliest = np.maximum(earliest, _stocked(yard))
    if yard.minimax:
        return int((earliest - trucks["due"]).max(initial=0))
    if trucks["wait_cost"].any():
        # An outbound truck's units wait at least from its last supplier's latest start.
        last = np.full(len(trucks), latest[trucks["inbound"] == 1].max() if yard.products.size else 0)
        np.maximum.at(last, links["target"], latest[links["source"]])
        return int(trucks["wait_cost"].clip(0) @ (earliest - last).clip(0))
    starts = np.maximum(earliest, np.minimum(trucks["early_until"], latest))
    costs = prices(
        yard._replace(overrun_cost=0.0), np.arange(len(trucks))[:, None], np.arange(len(yard.opens)), starts[:, None]
    )
    return int(costs.min(axis=1).sum())


def _stocked(yard: Yard) -> Array:
    """When each outbound truck's products could first be at its door."""
    trucks, ready = yard.trucks, np.zeros(len(yard.trucks), np.int64)
    unloaded = trucks["release"] + trucks["unloaded_after"]
    inbound = np.flatnonzero(trucks["inbound"])[np.argsort(unloaded[trucks["inbound"] == 1])]
    for units in yard.products.T:
        takers = np.flatnonzero((units > 0) & (trucks["inbound"] == 0))
        last_needed = inbound[units[inbound].cumsum().searchsorted(units[takers])]
        ready[takers] = np.maximum(ready[takers], unloaded[last_needed] + trip_range(yard)[0])
    return ready


def bound_by_paths(yard: Yard, ceiling: float, meter: Meter) -> int:
    """For tabulated costs: relax "each truck once" by rewards, and find good rewards by subgradient steps.

    A truck on no path starts after the table's end, where all its units are tardy.
    """
    if not yard.table.size or (yard.trucks["duration"] + yard.changeover).min() == 0 or ceiling == math.inf:
        return 0
    most = yard.table[:, :, -1].max(axis=1).astype(float)
    rewards, heading, best, pace, stalled = most / 2, np.zeros(len(most)), 0.0, 1.0, 0
    onward, chosen = np.zeros(yard.table.shape[2] + 1), np.zeros(yard.table.shape[2], np.int64)
    while not meter.done and pace > 1e-3 and best <= ceiling - 1:
        visits = np.zeros(len(most))
        bound = cheapest_paths(yard, rewards, onward, chosen, visits) + rewards.sum()
        meter.spend(0.02 + yard.table.size / CELLS_PER_STEP)
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled == 10:
            pace, stalled = pace / 2, 0
        slope = np.where((rewards >= most) & (visits == 0), 0, 1 - visits)
        heading = 0.7 * heading + 0.3 * slope
        if not slope.any():
            break
        rewards = np.minimum(
            most, rewards + pace * (ceiling - bound) * heading / max(heading @ heading, slope @ slope / 4)
        )
    return math.ceil(best - 1e-6)
