"""The public entry of the packer."""

from collections import Counter
from dataclasses import replace

from crossdock.checks.loads import check_loaded, check_result
from crossdock.freight import Box, Placement, Vehicle
from crossdock.packing.cargo import Cargo
from crossdock.packing.filling import fill_by, fill_vehicle
from crossdock.problems.budget import Budget
from crossdock.problems.loads import LoadProblem, LoadResult

_BUDGET = Budget(seconds=2)
_SECONDS_PER_BOX, _SECONDS_PER_KIND = 15e-6, 6e-6  # to write out a result and check it
_LEAST_SECONDS = 0.05  # a budget that is too short for any load is overrun, rather than spent on nothing


def pack(
    problem: LoadProblem,
    budget: Budget = _BUDGET,
    *,
    seed: int = 0,
    method: str = "default",
) -> LoadResult:
    """Fill one vehicle with the most volume."""
    meter = budget.start()
    boxes, loaded = split_loaded(problem)
    cargo = Cargo(boxes, problem.vehicle, problem.min_support, meter)
    left = meter.left - _SECONDS_PER_KIND * len(cargo.kinds)
    search = meter.share(max(0, left - _SECONDS_PER_BOX * _boxes_in_a_load(cargo)) / (meter.left or 1))
    # A first pass that is cut short has fewer boxes to write out and check, so it may use some of their time.
    deadline = max(search.seconds, 0.7 * left, _LEAST_SECONDS)
    placements, method = fill_by(method, cargo, search, seed, loaded, deadline=deadline)
    result = LoadResult.of(problem, [placements], method)
    check_result(problem, result)
    return result


def _boxes_in_a_load(cargo: Cargo) -> float:
    """A generous guess, since a load may favour the small ones."""
    return float(cargo.quantities.sum() * min(1, 2 * cargo.vehicle.volume / (cargo.quantities @ cargo.volumes or 1)))


def split_loaded(problem: LoadProblem) -> tuple[list[Box], list[tuple[Box, Placement]]]:
    """A problem's boxes that are still to load, and those that are aboard. The latter must keep the rules."""
    check_loaded(problem)
    aboard = Counter(placement.box for placement in problem.loaded)
    waiting = [
        replace(box, quantity=box.quantity - aboard[box.id]) if box.id in aboard else box
        for box in problem.boxes
        if box.quantity > aboard[box.id]
    ]
    return waiting, [(problem.boxes_by_id[placement.box], placement) for placement in problem.loaded]


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    box = Box(id="box", length_mm=1, width_mm=1, height_mm=1, quantity=2)
    fill_vehicle([box], Vehicle(length_mm=1, width_mm=1, height_mm=1), 1, Budget(steps=100).start())
