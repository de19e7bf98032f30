"""Local search for the choice of cross-docks: short runs of annealing, each from another set of open docks."""

import math

import numpy as np

from crossdock.network.dock_kernels import WORK_PER_STEP, Ints, Memory, anneal
from crossdock.network.docks import DockPlan, Docks, empty_lane
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

_WORK_PER_SHIPMENT = 12_000  # in one run
_MEMORY_CELLS = 2**17
_PATIENCE = 3  # runs without a gain, for each supplier and dock


def search(docks: Docks, meter: Meter, seed: int) -> DockPlan:
    """Always gives a plan. Stops early once many runs in a row have gained nothing."""
    random, net, lane = np.random.default_rng(seed), docks.arrays(), empty_lane(len(docks.volume))
    memory = Memory(
        supplier_key=random.integers(1, 2**63, len(docks.suppliers)),
        lane_key=random.integers(1, 2**63, docks.outbound.shape),
        lane_cost=np.zeros(docks.outbound.shape),
        keys=np.zeros(_MEMORY_CELLS, np.int64),
        costs=np.zeros(_MEMORY_CELLS),
        work=np.zeros(1, np.int64),
    )
    best = docks.inbound.argmin(axis=1)
    via, lowest, stale, runs = best.copy(), math.inf, 0, meter.share(0.95)
    truck_cost = float(docks.price.min(axis=0).mean() + docks.outbound.mean()) / 2
    steps = min(len(net.served) * _WORK_PER_SHIPMENT / WORK_PER_STEP, runs.left * STEPS_PER_SECOND / 20)
    while not runs.done and stale < _PATIENCE * docks.inbound.size:
        start = _start(docks, best, random)
        heat, work = truck_cost * random.uniform(0.1, 1), min(steps, runs.left * STEPS_PER_SECOND) * WORK_PER_STEP
        cost, spent = anneal(net, lane, memory, via, start, heat, int(work), int(random.integers(2**31)))
        runs.spend(0.05 + spent / WORK_PER_STEP)
        stale += 1
        if cost < lowest * (1 - 1e-9):
            best, lowest, stale = start, cost, 0
    lanes = docks.lanes(best.tolist())
    packings = [
        docks.pack(dock, boxes, meter.share(1 / (len(lanes) - done)))
        for done, ((dock, _), boxes) in enumerate(lanes.items())
    ]
    return docks.plan(best.tolist(), [truck for packing in packings for truck in packing.trucks])


def _start(docks: Docks, best: Ints, random: np.random.Generator) -> Ints:
    """Opening or closing a dock pays only once many suppliers have followed, which single moves seldom find."""
    used, newcomer = np.unique(best), random.integers(len(docks.docks))
    leaver = random.choice(used)
    match random.integers(5):
        case 0:
            return np.where(best == leaver, newcomer, best)
        case 1:
            return best.copy()
        case 2:
            chosen = np.union1d(used, [newcomer])
        case 3:
            chosen = np.union1d(used[used != leaver], [newcomer])
        case _:
            chosen = random.permutation(len(docks.docks))[: random.integers(1, len(used) + 2)]
    start: Ints = chosen[docks.inbound[:, chosen].argmin(axis=1)]
    return start
