"""Local search for the hub and the routes: every hub gets a short run, and the better half runs again for longer."""

import math

import numpy as np

from crossdock.network.hubs import HubPlan, Region
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

_WORK_PER_STEP = 150_000
_PATIENCE = 10  # races without a gain


def search(region: Region, meter: Meter, seed: int) -> HubPlan | None:
    """The best plan found, if any. Stops early once many races in a row have gained nothing."""
    random, best, stale = np.random.default_rng(seed), None, 0
    seconds = len(region.customers) ** 2 * (len(region.slots) + 10) * 2.5e-5
    while stale < _PATIENCE:
        plan = _race(region, meter.share(min(1.0, seconds / max(meter.left, 1e-9))), random)
        stale += 1
        if plan and (not best or plan.cost < best.cost * (1 - 1e-9)):
            best, stale = plan, 0
        if meter.done:
            break
    return best


def _race(region: Region, meter: Meter, random: np.random.Generator) -> HubPlan | None:
    count = len(region.customers)
    leg = float(region.distance[:count].mean()) / math.sqrt(count)  # about the gap between neighbours
    central = np.argsort(region.distance[count:, count:].sum(axis=0), kind="stable").tolist()
    tours, costs = {hub: region.tours({}) for hub in central}, dict.fromkeys(central, math.inf)
    for stages in range(math.ceil(math.log2(len(central))) + 1, 0, -1):
        stage, runners = meter.share(1 / stages), sorted(costs, key=costs.__getitem__)[: 2 ** (stages - 1)]
        for done, hub in enumerate(runners):
            work = int(stage.left / (len(runners) - done) * STEPS_PER_SECOND * _WORK_PER_STEP)
            heat = leg * random.uniform(2, 6)
            costs[hub], spent = region.anneal(hub, tours[hub], heat, work, int(random.integers(2**31)))
            stage.spend(0.02 + spent / _WORK_PER_STEP)
            if stage.done:
                break
    winner = min(costs, key=costs.__getitem__)
    return region.complete(winner, tours[winner])
