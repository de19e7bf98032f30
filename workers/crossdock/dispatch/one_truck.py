"""Optimal stopping on a dispatch problem: for one truck as in the thesis (§3.1), and for truck after truck."""

import math

import numpy as np
from pydantic import BaseModel

from crossdock.dispatch.depot import Departure, Depot, Stock
from crossdock.dispatch.stopping import MOST_SHIPMENTS, advance, stopping_rule, totals
from crossdock.problems.budget import Budget, Meter
from crossdock.problems.loads import LoadProblem
from crossdock.problems.policy import Thresholds


class OneTruck(BaseModel):
    """What to expect of the best rule: its `cost` (3.5), the `period` of loading and the `fill`, a percentage.

    `period_if_on_time` is when the rule loads if no shipment is late.
    """

    cost: float
    period: float
    fill: float
    period_if_on_time: int


def wait_or_load(
    problem: LoadProblem,
    budget: Budget = Budget(seconds=2),  # noqa: B008
    *,
    seed: int = 0,
    packer: str = "default",
    thresholds: Thresholds = Thresholds(),  # noqa: B008
) -> OneTruck:
    """When one truck should stop waiting, if each period's boxes are a shipment that may be late.

    Every set of shipments is packed. A long horizon is merged into ten periods, since each shipment doubles the sets.
    """
    meter, depot = budget.start(), Depot(problem, packer, seed)
    length = math.ceil(problem.periods / MOST_SHIPMENTS)
    periods = math.ceil(problem.periods / length)
    due, shipments = _shipments(depot.arrivals, (np.array(depot.periods, int) - 1) // length)
    fills = np.zeros(1 << len(due))
    for state in range(1, len(fills)):
        members = [shipment for shipment in range(len(due)) if state >> shipment & 1]
        fills[state] = max(fills[state ^ (1 << shipment)] for shipment in members)  # more boxes never fill less
        # With the budget gone, only the sets that come on time are still packed.
        if not meter.done or not state & (state + 1):
            load = depot.fill(shipments[members].sum(axis=0), meter.share(1 / (len(fills) - state)))
            fills[state] = max(fills[state], load.volume if load else 0)
    loads, costs = stopping_rule(fills, due, periods, thresholds.reliability, thresholds.empty_cost)
    chances, stops = np.eye(1, len(fills))[0], np.zeros(loads.shape)
    for period in range(periods):
        chances = advance(chances, due, period, thresholds.reliability)
        stops[period], chances = chances * loads[period], chances * ~loads[period]
    ends = np.minimum(length * np.arange(1, periods + 1), problem.periods)
    on_time = [loads[period, (1 << sum(first <= period for first in due)) - 1] for period in range(periods)]
    return OneTruck(
        cost=round(advance(np.eye(1, len(fills))[0], due, 0, thresholds.reliability) @ costs[0], 6),
        period=round(stops.sum(axis=1) @ ends, 4),
        fill=round(100 * stops.sum(axis=0) @ fills, 2),
        period_if_on_time=ends[on_time.index(True)],
    )


def _shipments(arrivals: Stock, periods: Stock) -> tuple[list[int], Stock]:
    """The distinct periods, and the sum of the arrivals in each."""
    due, first = np.unique(periods, return_index=True)
    return due.tolist(), np.add.reduceat(arrivals, first) if len(due) else arrivals


def stop_repeatedly(depot: Depot, meter: Meter, thresholds: Thresholds) -> list[Departure]:
    """Solve the recursion afresh for each truck and period. Only the staged boxes are packed; a state ahead is taken
    to fill the vehicle by its volume, up to what all the remaining boxes would."""
    horizon, rolling = depot.problem.periods, meter.share(0.7)
    share = 1 / (1 + 2 * len(depot.periods) + 3 * depot.truckloads(depot.stock))
    plan, staged = list[Departure](), 0 * depot.stock
    for row, period in enumerate(depot.periods[:-1]):
        staged, later = staged + depot.arrivals[row], depot.arrivals[row + 1 :]
        length = math.ceil((horizon - period) / (MOST_SHIPMENTS - 1))
        periods = 1 + math.ceil((horizon - period) / length)
        due, shipments = _shipments(later, -((period - np.array(depot.periods[row + 1 :])) // length))
        while not rolling.done and (load := depot.fill(staged, rolling.share(share))):
            best = depot.fill(staged + later.sum(axis=0), rolling.share(share)) or load
            fills = np.minimum(load.volume + totals(shipments @ depot.volumes), max(load.volume, best.volume))
            # The recursion counts a period as 1/|T| of its own horizon, which is shorter than the problem's.
            empty_cost = thresholds.empty_cost * horizon / (periods * length)
            rolling.spend(0.3)
            if not stopping_rule(fills, due, periods, thresholds.reliability, empty_cost)[0][0, 0]:
                break
            plan.append((period, load))
            staged = staged - load.counts
    rest = depot.stock - sum(load.counts for _, load in plan)
    return plan + [(depot.periods[-1], load) for load in depot.ship_all(rest, meter)]
