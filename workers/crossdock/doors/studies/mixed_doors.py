"""How many doors must be mixed, taking both directions, for the value that a dock would have if all were.

The question and its MIP, (14) to (17), are from Berghman, Briand, Leus and Lopez, "The Truck Scheduling Problem at
Crossdocking Terminals". A few schedules with all doors mixed give a first answer: the fewest mixed doors on which each
can keep its starts. A greedy ascent from exclusive doors tries to beat that, and then the paper's MIP does.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from crossdock import mip
from crossdock.doors.builder import crews_with_breaks
from crossdock.doors.exact.formulation import TOLERANCE
from crossdock.doors.exact.time_indexed import Switches, TimeIndexed, time_indexed_terms
from crossdock.doors.from_problem import scarce_crews, to_instance
from crossdock.doors.solve import TWO_SECONDS, schedule_doors
from crossdock.doors.studies.door_modes import DIRECTIONS, MODES, modes_for, only_modes_differ, with_modes
from crossdock.errors import InputError
from crossdock.problems.budget import Budget
from crossdock.problems.doors import Door, DoorProblem, DoorSchedule, Layout, MixedDoorStudy
from crossdock.problems.places import Status

# The search does best with all doors mixed, and schedules of nearly one value need different numbers of them.
ALL_MIXED_SCHEDULES = 4


@dataclass(frozen=True)
class _Trial:
    """A mode for each door, and the best value found with them, which is infinite with no schedule."""

    modes: Sequence[str]
    value: float
    status: Status
    schedule: DoorSchedule

    @property
    def mixed(self) -> int:
        return self.modes.count("mixed")

    def layout(self) -> Layout:
        counts = {mode: self.modes.count(mode) for mode in MODES}
        return Layout(**counts, value=None if self.value == math.inf else int(self.value), status=self.status)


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
    allowance = 1 + within / 100
    try_modes = partial(_try_modes, problem, budget=budget, seed=seed)
    thinned = partial(_thinned, problem, budget=budget, seed=seed)
    all_mixed = _all_mixed_trials(problem, budget, seed)
    ideal = min(reversed(all_mixed), key=lambda trial: trial.value)  # of equals the last, which may be proven
    known = [thinned(trial) for trial in all_mixed]
    trials = _greedy_ascent(try_modes(_exclusive_modes(problem)), known, ideal.value * allowance, try_modes)
    best = min(trial.value for trial in (ideal, *trials))
    if best == math.inf:
        return MixedDoorStudy(layouts=[trial.layout() for trial in (*trials, ideal)])
    # A search on fewer mixed doors may have beaten the one on all, whose value then no longer counts as the best.
    incumbent = _fewest([*known, thinned(trials[-1])], best * allowance)
    fewest, proven = _fewest_by_mip(problem, incumbent, int(best * allowance), budget, seed)
    return MixedDoorStudy(
        layouts=[trial.layout() for trial in trials if trial.mixed < fewest.mixed] + [fewest.layout()],
        best=int(min(best, fewest.value)),
        fewest=fewest.mixed,
        proven=proven and ideal.status == "optimal",
    )


def _all_mixed_trials(problem: DoorProblem, budget: Budget, seed: int) -> list[_Trial]:
    trials = []
    for run in range(ALL_MIXED_SCHEDULES):
        trials.append(_try_modes(problem, ["mixed"] * len(problem.doors), budget, seed + run))
        if trials[-1].status in ("optimal", "infeasible"):
            break
    return trials


def _fewest(trials: Sequence[_Trial], target: float) -> _Trial:
    """Of those that reach the target, the one with the fewest mixed doors."""
    return min((trial for trial in trials if trial.value <= target), key=lambda trial: (trial.mixed, trial.value))


def _try_modes(problem: DoorProblem, modes: Sequence[str], budget: Budget, seed: int) -> _Trial:
    answer = schedule_doors(with_modes(problem, modes), budget, seed=seed)
    return _Trial(modes, math.inf if answer.value is None else answer.value, answer.status, answer)


def _thinned(problem: DoorProblem, trial: _Trial, budget: Budget, seed: int) -> _Trial:
    """The same starts, on as few mixed doors as they allow."""
    if trial.value == math.inf or not trial.mixed:
        return trial
    modes = modes_for(problem, trial.schedule, budget.start(), seed)
    # What is optimal with all doors mixed is so on any layout that allows it.
    status = trial.status if trial.mixed == len(modes) else "feasible"
    return replace(trial, modes=modes, status=status) if modes.count("mixed") < trial.mixed else trial


def _exclusive_modes(problem: DoorProblem) -> list[str]:
    """Each mixed door goes to the trucks that are fixed to it, or else to the side with the most work for a door."""
    work = Counter[str]()
    for truck in problem.trucks:
        work[truck.direction] += truck.duration + problem.changeover
    modes: list[str] = [door.mode for door in problem.doors]

    def work_per_door(direction: str) -> float:
        return work[direction] / (modes.count(direction) + 1e-9)  # a side with work and no door comes first

    for number, door in enumerate(problem.doors):
        fixed = {truck.direction for truck in problem.trucks if truck.door == door.id}
        if door.mode == "mixed" and len(fixed) < len(DIRECTIONS):
            modes[number] = max(fixed or DIRECTIONS, key=work_per_door)
    return modes


def _greedy_ascent(
    first: _Trial, known: Sequence[_Trial], target: float, try_modes: Callable[[Sequence[str]], _Trial]
) -> list[_Trial]:
    """The best trial for each number of mixed doors below what a `known` one needs, until one reaches the target."""
    enough = _fewest(known, target)
    trials = [first]
    while enough.status != "infeasible":
        last = trials[-1]
        if last.mixed + 1 >= enough.mixed or last.value <= target < math.inf:
            break
        candidates = [try_modes(modes) for modes in _one_more_mixed(last.modes)]
        candidates += [trial for trial in known if trial.mixed == last.mixed + 1]
        best = min(candidates, key=lambda trial: trial.value)
        if last.value < best.value:  # a schedule that worked with fewer mixed doors still works
            best = replace(last, modes=best.modes, status="feasible")
        trials.append(best)
    return trials


def _one_more_mixed(modes: Sequence[str]) -> Iterator[list[str]]:
    """With the last inbound door made mixed, and with the last outbound door."""
    for direction in DIRECTIONS:
        if direction in modes:
            last = max(number for number, mode in enumerate(modes) if mode == direction)
            yield [*modes[:last], "mixed", *modes[last + 1 :]]


def _fewest_by_mip(
    problem: DoorProblem, incumbent: _Trial, upper_bound: int, budget: Budget, seed: int
) -> tuple[_Trial, bool]:
    """Ask CBC for fewer mixed doors, however the others are split. Also says whether the number is proven.

    A truck keeps one door, so each mode has its own capacity here, where (15) and (16) count only the peaks.
    """
    if incumbent.mixed == 0:
        return incumbent, True
    has_both_directions = {truck.direction for truck in problem.trucks} == set(DIRECTIONS)
    if not (has_both_directions and only_modes_differ(problem)):
        return incumbent, False
    meter = budget.start()
    one_door_of_each_mode = [Door.parse({"id": mode, "mode": mode}) for mode in MODES]
    instance = to_instance(problem.model_copy(update={"doors": one_door_of_each_mode}))
    instance = instance._replace(
        crew_breaks=crews_with_breaks([()] * scarce_crews(with_modes(problem, ["mixed"] * len(problem.doors))))
    )
    if not mip.affordable(time_indexed_terms(instance, upper_bound), meter):
        return incumbent, False

    formulation = TimeIndexed(instance, upper_bound, Switches(free_pool_sizes=True))
    model = formulation.model
    doors = {mode: formulation.pool_sizes[pool] for pool, mode in enumerate(MODES)}
    objective = formulation.tabulated_objective()
    model.require(objective <= upper_bound + TOLERANCE)  # (14)
    model.require(mip.total(doors.values()) == len(problem.doors))  # (17)
    model.require(doors["mixed"] <= incumbent.mixed - 1)
    model.minimise(doors["mixed"])
    solution = model.solve(meter, seed=seed)
    if not solution.found:
        return incumbent, solution.status == "infeasible"

    modes = [mode for mode in MODES for _ in range(solution.whole(doors[mode]))]
    trial = _try_modes(problem, modes, budget, seed)
    value = round(objective.constant + sum(solution[variable] * cost for variable, cost in objective.items()))
    if value < trial.value:  # the search fell short of CBC's own schedule
        trial = replace(trial, value=value, status="feasible")
    return trial, solution.status == "optimal"
