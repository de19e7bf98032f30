"""The public entry of the packer."""

from collections import Counter
from dataclasses import replace

from crossdock.checks.loads import check_loaded, check_result
from crossdock.freight import Box, Placement, Vehicle
from crossdock.packing.filling import fill_vehicle
from crossdock.problems.budget import Budget
from crossdock.problems.loads import LoadProblem, LoadResult

_BUDGET = Budget(seconds=2)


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
    placements = fill_vehicle(
        boxes, problem.vehicle, problem.min_support, meter, seed=seed, method=method, loaded=loaded
    )
    result = LoadResult.of(problem, [placements], method)
    check_result(problem, result)
    return result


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
    box = Box(id="box", length_mm=2, width_mm=2, height_mm=2, quantity=2)
    fill_vehicle([box], Vehicle(length_mm=3, width_mm=3, height_mm=3), 1, Budget(steps=5).start())
