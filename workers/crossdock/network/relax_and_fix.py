"""Relax-and-fix over the route periods, with proximity search as repair: section 5.2 of Castellucci's thesis."""

from crossdock import mip
from crossdock.network.hub_model import HubModel
from crossdock.problems.budget import Meter


def relax_and_fix(hubs: HubModel, meter: Meter, seed: int) -> tuple[mip.Solution, float]:
    """The last solution, and the bound of the first step, which relaxes the whole problem and fixes nothing."""
    blocks = [hubs.routing(period) for period in hubs.region.route_periods]
    fixed: dict[mip.Variable, int] = {}
    bound = 0.0
    for block in blocks:
        _restate(block, 0, 1, whole=False)
    for step, block in enumerate(blocks):
        _restate(block, 0, 1, whole=True)
        solution = hubs.model.solve(meter.share(1 / (len(blocks) - step + 0.5)), seed=seed)
        if step == 0:
            bound = solution.bound or 0.0
            if solution.status == "infeasible":
                break
        if not solution.found:
            return _repair(hubs, [variable for block in blocks for variable in block], fixed, meter, seed), bound
        for variable in block:
            fixed[variable] = solution.whole(variable)
            _restate([variable], fixed[variable], fixed[variable], whole=True)
    return solution, bound


def _repair(
    hubs: HubModel, routing: list[mip.Variable], fixed: dict[mip.Variable, int], meter: Meter, seed: int
) -> mip.Solution:
    """Find the plan that differs least from what was fixed, and then the cheapest that differs no more."""
    _restate(routing, 0, 1, whole=True)
    if not fixed:
        return hubs.model.solve(meter, seed=seed)
    changes = sum(fixed.values()) + mip.weighted((variable, 1 - 2 * value) for variable, value in fixed.items())
    hubs.model.minimise(changes)  # (5.15)
    nearest = hubs.model.solve(meter.share(0.7), seed=seed)
    if not nearest.found:
        return nearest
    hubs.model.require(changes <= round(nearest.value))  # (5.15) alone leaves the later periods to chance
    hubs.model.minimise(hubs.cost)
    cheapest = hubs.model.solve(meter, {variable: nearest.whole(variable) for variable in routing}, seed)
    return cheapest if cheapest.found else nearest


def _restate(variables: list[mip.Variable], low: int, high: int, whole: bool) -> None:
    for variable in variables:
        variable.lowBound, variable.upBound, variable.cat = low, high, "Integer" if whole else "Continuous"
