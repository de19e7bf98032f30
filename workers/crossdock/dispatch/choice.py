"""Choosing with CBC how many loads of each known pattern leave in each period."""

from collections.abc import Sequence

import numpy as np

from crossdock import mip
from crossdock.dispatch.depot import Departure, Depot, Pattern, Stock
from crossdock.problems.budget import Meter

_MOST_KINDS = 25
_MOST_COLUMNS = 1500


def worth_choosing(depot: Depot, meter: Meter) -> bool:
    """Patterns recur only if the kinds of box are few."""
    small = len(depot.members) <= _MOST_KINDS and len(depot.periods) <= 50
    return small and mip.affordable(_MOST_COLUMNS * 3, meter)


def choose_loads(depot: Depot, plan: Sequence[Departure], meter: Meter) -> list[Pattern]:
    """Loads for the same boxes, in their order of leaving: those of `plan` unless CBC finds better."""
    loose = _may_leave_out(depot)
    patterns = _candidates(depot, plan, loose)
    stock = sum((load.counts for _, load in plan), 0 * depot.stock)
    come, kinds = np.minimum(depot.arrivals.cumsum(axis=0), stock), np.flatnonzero(stock).tolist()
    rows = range(len(depot.periods))
    model = mip.Model()
    trucks = {(load, row): model.integer(0, len(plan)) for load in patterns for row in rows}
    shipped = {(kind, row): model.continuous() for kind in kinds for row in rows}
    for kind, row in shipped:
        room = mip.weighted((trucks[load, row], int(load.counts[kind])) for load in patterns if load.counts[kind])
        exact = not loose or kind == len(depot.members)
        model.require(shipped[kind, row] == room if exact else shipped[kind, row] <= room)
        so_far = mip.total(shipped[kind, earlier] for earlier in range(row + 1))
        model.require(so_far <= int(come[row, kind]) if row < rows[-1] else so_far == int(stock[kind]))
    fleet = mip.total(trucks.values())
    model.require(fleet <= len(plan))
    waiting = mip.weighted((shipped[kind, row], depot.volumes[kind] * depot.periods[row]) for kind, row in shipped)
    model.minimise(depot.periods[-1] * len(plan) * fleet + waiting)
    start = dict.fromkeys(trucks.values(), 0.0)
    for period, load in plan:
        cover = next(other for other in patterns if other is load or (loose and _covers(other, load)))
        start[trucks[cover, depot.periods.index(period)]] += 1
    solution = model.solve(meter, start, depot.seed, ["-cuts", "off", "-preprocess", "off"])
    if not solution.found:
        return [load for _, load in plan]
    loads, gone = [], 0 * stock
    for row in rows:
        for load in [each for each in patterns for _ in range(solution.whole(trucks[each, row]))]:
            if (counts := np.minimum(load.counts, come[row] - gone)).any():
                loads.append(_reduced(depot, load, counts))
                gone = gone + counts
    return loads if (gone == stock).all() else [load for _, load in plan]


def _may_leave_out(depot: Depot) -> bool:
    """Whether a load keeps the rules with any of its boxes taken out."""
    problem = depot.problem
    return not (problem.min_support or problem.vehicle.balance or any(b.max_top_kg for b in problem.boxes))


def _covers(load: Pattern, other: Pattern) -> bool:
    return bool((load.counts >= other.counts).all() and load.counts[-1] == other.counts[-1])


def _candidates(depot: Depot, plan: Sequence[Departure], loose: bool) -> list[Pattern]:
    """The fullest patterns, less those that another contains, and enough for the plan itself."""
    chosen: list[Pattern] = []
    table = np.empty((0, len(depot.stock)), np.int64)
    for load in sorted(depot.patterns.values(), key=lambda load: -load.volume):
        if len(chosen) * len(depot.periods) >= _MOST_COLUMNS:
            break
        if not (loose and ((table >= load.counts).all(axis=1) & (table[:, -1] == load.counts[-1])).any()):
            chosen.append(load)
            table = np.vstack([table, load.counts])
    for _, load in plan:
        if not any(other is load or (loose and _covers(other, load)) for other in chosen):
            chosen.append(load)
    return chosen


def _reduced(depot: Depot, load: Pattern, counts: Stock) -> Pattern:
    left, kept = counts.tolist(), []
    for placement in load.placements:
        if left[int(placement.box)]:
            left[int(placement.box)] -= 1
            kept.append(placement)
    return depot.pattern(depot.problem.loaded * int(counts[-1]) + kept, bool(counts[-1]))
