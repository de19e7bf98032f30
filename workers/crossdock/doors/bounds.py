"""Cheap lower bounds."""

import math

import numpy as np

from crossdock.doors.building import Finding, prices
from crossdock.doors.paths import cheapest_paths
from crossdock.doors.ranges import door_sides, start_ranges, trip_range
from crossdock.doors.yard import Array, Schedule, Yard
from crossdock.problems.budget import Meter

CELLS_PER_STEP = 600_000
PATIENCE = 25  # steps with no better bound before their length is halved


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


def bound_by_paths(yard: Yard, known: Finding, meter: Meter) -> int:
    """For tabulated costs: relax "each truck once" by rewards, and find good rewards by subgradient steps.

    A truck on no path starts after the table's end, where all its units are tardy.
    """
    trucks, stays = yard.trucks, yard.trucks["duration"] + yard.changeover
    if not yard.table.size or stays.min() == 0 or not known.schedule or known.settled:
        return 0
    doors, times = door_sides(yard)[0], np.arange(yard.table.shape[2])[:, None]
    barred = np.where((trucks["release"] <= times) & (times <= trucks["latest"]), 0, np.inf)
    costs = yard.table.transpose(1, 2, 0)[doors] + barred + yard.berths["fee"].T[doors, None]
    costs, most = np.ascontiguousarray(costs, np.float32), yard.table[:, :, -1].max(axis=1).astype(float)
    rewards, heading = np.minimum(most, _marginal_costs(yard, known.schedule, stays)), np.zeros(len(most))
    onward, chosen = np.zeros(len(times) + 1), np.zeros(len(times), np.int64)
    best, pace, stalled = 0.0, 1.0, 0
    while not meter.done and pace > 1e-3 and best <= known.value - 1:
        visits = np.zeros(len(most))
        bound = cheapest_paths(costs, stays, rewards, onward, chosen, visits) + rewards.sum()
        meter.spend(0.03 + costs.size / CELLS_PER_STEP)
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled == PATIENCE:
            pace, stalled = pace / 2, 0
        slope = np.where((rewards >= most) & (visits == 0), 0, 1 - visits)
        if not slope.any():
            break
        # Taking out the part that turns back on the last heading stops the steps from zigzagging.
        heading = slope - 1.5 * min(0.0, float(slope @ heading)) / (heading @ heading + 1e-9) * heading
        rewards = np.minimum(most, rewards + pace * (known.value - bound) * heading / (heading @ heading + 1e-9))
    return math.ceil(best - 1e-6)


def _marginal_costs(yard: Yard, schedule: Schedule, stays: Array) -> Array:
    """What the schedule would save without each truck, which is close to its best reward."""
    costs = prices(yard, np.arange(len(stays)), *schedule)
    ahead, later = np.nonzero((schedule.door[:, None] == schedule.door) & (schedule.start[:, None] < schedule.start))
    sooner = np.maximum(yard.trucks["release"][later], schedule.start[later] - stays[ahead])
    saved = costs[later] - prices(yard, later, schedule.door[later], sooner)
    return np.array(costs + np.bincount(ahead, saved, len(stays)))
