"""What dual-purpose doors gain (Berghman and others), and what knowing the unloading order gains (Vu)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from crossdock import mip
from crossdock.checks.doors import score
from crossdock.doors.papers import without_order
from crossdock.doors.solving import TWO_SECONDS, schedule_doors
from crossdock.doors.timed import Timed, timed_terms
from crossdock.doors.translation import to_yard
from crossdock.errors import InputError
from crossdock.problems.budget import Budget
from crossdock.problems.doors import Door, DoorProblem, DoorSchedule, Layout, MixedDoorStudy, OrderStudy

MODES = ("inbound", "outbound", "mixed")


def study_unloading_order(problem: DoorProblem, budget: Budget = TWO_SECONDS, *, seed: int = 0) -> OrderStudy:
    """Plan with and without the unloading order. The budget is for each of the two."""
    blind = without_order(problem)
    if problem.objective == "storage_time" or blind == problem:
        raise InputError(
            "the order plays no part here; give shipments an unloaded_after, under any objective but storage_time"
        )
    known, unknown = (schedule_doors(each, budget, seed=seed) for each in (problem, blind))
    played = None if unknown.value is None else score(problem, unknown.assignments)
    values = [value for value in (known.value, played) if value is not None]
    return OrderStudy(known=min(values, default=None), unknown=played, expected=unknown.value)


def study_mixed_doors(
    problem: DoorProblem, budget: Budget = TWO_SECONDS, *, seed: int = 0, within: float = 0
) -> MixedDoorStudy:
    """Start from exclusive doors, and make one more mixed at a time, until the value is `within` % of all mixed.

    The budget is for each layout tried, which is about two for each door.
    """
    if problem.objective == "tardy_products":
        raise InputError(
            "tardy_products schedules no outbound trucks, so mixed doors gain nothing; use another objective"
        )

    def solved(modes: Sequence[str]) -> tuple[Sequence[str], DoorSchedule]:
        return modes, schedule_doors(_with_modes(problem, modes), budget, seed=seed)

    _, ideal = solved(["mixed"] * len(problem.doors))
    path = [solved(_exclusive(problem))]
    while "inbound" in path[-1][0] or "outbound" in path[-1][0]:
        if _value(path[-1][1]) <= _value(ideal) * (1 + within / 100) < math.inf or ideal.status == "infeasible":
            break
        tried = [solved(modes) if set(modes) != {"mixed"} else (modes, ideal) for modes in _one_more(path[-1][0])]
        modes, result = min(tried, key=lambda each: _value(each[1]))
        # A schedule that worked with fewer mixed doors still works.
        kept = result.model_copy(update={"status": "feasible", "value": path[-1][1].value})
        path.append((modes, kept if _value(path[-1][1]) < _value(result) else result))
    layouts = [_layout(modes, result) for modes, result in path]
    best = min(_value(ideal), _value(path[-1][1]))
    if best == math.inf:
        return MixedDoorStudy(layouts=layouts)
    fewest, proven = _fewest(problem, layouts[-1], int(best * (1 + within / 100)), budget, seed)
    layouts = [layout for layout in layouts if layout.mixed < fewest.mixed] + [fewest]
    best = min(best, fewest.value or 0)
    return MixedDoorStudy(
        layouts=layouts, best=int(best), fewest=fewest.mixed, proven=proven and ideal.status == "optimal"
    )


def _value(result: DoorSchedule) -> float:
    return math.inf if result.value is None else result.value


def _layout(modes: Sequence[str], result: DoorSchedule) -> Layout:
    return Layout(**{mode: modes.count(mode) for mode in MODES}, value=result.value, status=result.status)


def _with_modes(problem: DoorProblem, modes: Sequence[str]) -> DoorProblem:
    doors = [{"id": door.id, "mode": mode} for door, mode in zip(problem.doors, modes, strict=True)]
    return DoorProblem.parse(dict(problem) | {"doors": doors})


def _exclusive(problem: DoorProblem) -> list[str]:
    """Each mixed door goes to the trucks that are fixed to it, or else to the side with the most work for a door."""
    work, modes = Counter[str](), [str(door.mode) for door in problem.doors]
    for truck in problem.trucks:
        work[truck.direction] += truck.duration + problem.changeover
    for k, door in enumerate(problem.doors):
        fixed = {truck.direction for truck in problem.trucks if truck.door == door.id}
        if door.mode == "mixed" and len(fixed) < 2:
            modes[k] = max(fixed or MODES[:2], key=lambda side: work[side] / (modes.count(side) + 1e-9))
    return modes


def _one_more(modes: Sequence[str]) -> Iterator[list[str]]:
    for side in MODES[:2]:
        if side in modes:
            last = max(k for k, mode in enumerate(modes) if mode == side)
            yield [*modes[:last], "mixed", *modes[last + 1 :]]


def _fewest(problem: DoorProblem, known: Layout, ceiling: int, budget: Budget, seed: int) -> tuple[Layout, bool]:
    """Berghman's (14) to (17): ask CBC for fewer mixed doors, however the others are split. Says if that is proven.

    A truck keeps one door, so each kind of door has its own capacity here, where (15) and (16) count only peaks.
    """
    if not known.mixed:
        return known, True
    alike = isinstance(problem.transfer, int) and all(truck.door is None for truck in problem.trucks)
    if not alike or len({truck.direction for truck in problem.trucks}) < 2:
        return known, False
    meter = budget.start()
    yard = to_yard(problem.model_copy(update={"doors": [Door.parse({"id": mode, "mode": mode}) for mode in MODES]}))
    if not mip.affordable(timed_terms(yard, ceiling), meter):
        return known, False
    timed = Timed(yard, ceiling, open_sizes=True)
    inbound, outbound, mixed = sizes = [timed.sizes[pool] for pool in range(len(MODES))]
    timed.model.require(timed.tabulated() <= ceiling + 0.01)  # (14)
    timed.model.require(inbound + outbound + mixed == len(problem.doors))  # (17)
    timed.model.require(mixed <= known.mixed - 1)
    timed.model.minimise(mixed)
    solution = timed.model.solve(meter, seed=seed)
    if not solution.found:
        return known, solution.status == "infeasible"
    modes = [mode for mode, size in zip(MODES, sizes, strict=True) for _ in range(solution.whole(size))]
    result = schedule_doors(_with_modes(problem, modes), budget, seed=seed)
    return (_layout(modes, result), solution.status == "optimal") if _value(result) <= ceiling else (known, False)
