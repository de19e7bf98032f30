"""The distance driven if each supplier delivers its own goods: a plain vehicle routing problem each, for PyVRP."""

import importlib
import math
from functools import cache
from types import ModuleType

import numpy as np

from crossdock.network.dock_kernels import Floats
from crossdock.network.hubs import Region
from crossdock.problems.budget import Meter

_LONGEST = 100_000  # PyVRP counts in whole numbers
_FULL = 10_000
_FEWEST_ITERATIONS = 10  # however short the time: poor routes here would flatter the saving


@cache
def router() -> ModuleType | None:
    try:
        return importlib.import_module("pyvrp")
    except ImportError:
        return None


def distance_alone(region: Region, meter: Meter, seed: int) -> tuple[float | None, str | None]:
    """The distance, or why it is not known. It takes a small share of the meter."""
    if not (pyvrp := router()):
        return None, "the saving against delivering alone needs PyVRP; install crossdock with the extra `routing`"
    buyers = np.count_nonzero(region.demand, axis=0)
    shortest = float(np.sum(3e-4 * buyers + 4e-7 * buyers**2))  # seconds for the fewest iterations
    if shortest > meter.left / 4:
        return None, f"the saving against delivering alone needs a time limit of {math.ceil(5 * shortest)} s or more"
    return _total(pyvrp, region, meter.share(0.15), seed), None


def _total(pyvrp: ModuleType, region: Region, meter: Meter, seed: int) -> float:
    """Each makes as many round trips as it needs, and takes full truckloads straight to a customer that wants more."""
    total = 0.0
    for supplier in region.suppliers:
        loads = region.demand[:, supplier] / region.capacity[supplier]
        buyers = np.flatnonzero(loads)
        straight = np.maximum(0, np.ceil(loads[buyers] - 1e-9) - 1)
        total += sum(
            trips * region.length(supplier, [buyer]) for buyer, trips in zip(buyers.tolist(), straight, strict=True)
        )
        if len(buyers):
            places = [region.depot(supplier), *buyers]
            share = meter.share(1 / (len(region.suppliers) - supplier))
            routes = _routes(pyvrp, region.distance[np.ix_(places, places)], loads[buyers] - straight, share, seed)
            total += sum(region.length(supplier, buyers[route].tolist()) for route in routes)
    return float(total)


def _routes(pyvrp: ModuleType, distance: Floats, loads: Floats, meter: Meter, seed: int) -> list[list[int]]:
    """Place 0 is the depot, and loads are shares of a truck. Rounding them down keeps an exact fit a fit."""
    whole = np.rint(distance * (_LONGEST / (distance.max() or 1))).astype(np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distance],
        clients=[pyvrp.Client(place, [int(load * _FULL + 1e-6)]) for place, load in enumerate(loads, 1)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(len(loads), [_FULL])],
        distance_matrices=[whole],
        duration_matrices=[np.zeros_like(whole)],
    )
    lowest, iterations, gained_at = math.inf, 0, 0

    def stop(cost: float) -> bool:
        nonlocal lowest, iterations, gained_at
        iterations += 1
        meter.spend(0.05 + 0.02 * min(len(loads), 50))
        if cost < lowest:
            lowest, gained_at = cost, iterations
        return iterations > _FEWEST_ITERATIONS and (meter.done or iterations - gained_at > 10 * len(loads))

    singles = pyvrp.Solution(data, [[client] for client in range(len(loads))])  # so that the best is always feasible
    best = pyvrp.solve(data, stop, seed=seed % 2**32, collect_stats=False, initial_solution=singles).best
    return [[visit.idx for visit in route if visit.is_client()] for route in best.routes()]
