"""Multi-start simulated annealing: independent runs, each on the representation that suits the instance."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from crossdock.doors.instance import NEVER, NONE, Array, Instance, Objective
from crossdock.doors.preprocessing import inbound_doors, start_windows
from crossdock.doors.result import Result
from crossdock.doors.search.annealing import cooling
from crossdock.doors.search.door_pairs.params import DoorPairParams
from crossdock.doors.search.door_pairs.search import DoorPairSearch, suits_door_pairs
from crossdock.doors.search.door_sequences.params import DoorSequenceParams
from crossdock.doors.search.door_sequences.search import DoorSequenceSearch
from crossdock.doors.search.pacing import PacedMeter, repeatable
from crossdock.doors.search.priority_list.params import PriorityListParams
from crossdock.doors.search.priority_list.search import PriorityListSearch
from crossdock.doors.search.start_times.params import StartTimeParams
from crossdock.doors.search.start_times.search import search_start_times
from crossdock.doors.search.temperatures import TemperatureParams, mean_occupancy, temperatures
from crossdock.problems.budget import Meter


@dataclass(frozen=True)
class SearchParams:
    # The usual length of a run, for each pair of trucks. Longer runs anneal better, and fewer of them fit the budget.
    seconds_per_pair: float = 2e-4
    # Fewer trucks count as this many, so that a run outlasts its own set-up.
    min_trucks: int = 4
    # Runs on the largest lateness differ more by luck than by length, so they are this much as long.
    max_lateness_run_factor: float = 0.5
    # With crews each move decodes a whole list, so a run is this many times as long.
    crews_run_factor: float = 4
    # A budget for more runs than this makes them longer instead.
    max_runs: int = 16
    # The runs are sized to fill this much of the budget, since counted work can take longer than it should.
    planned_share: float = 0.86
    # Where it takes less, further runs fill the time, up to this many times as many.
    fast_machine_factor: int = 8
    # Up to this many trucks, a longer run finds nothing new, and timing every move exactly is affordable.
    small_trucks: int = 24
    # On a small storage-time instance, one run in this many is on start times, for variety.
    start_times_every: int = 4
    # Of a run on start times. The rest is for a priority list to repair it, if it never found a feasible schedule.
    start_times_share: float = 0.95
    # Runs on pairs of doors begin this many times as hot, in turn. It takes heat to change which trucks are given up
    # as tardy, and a cool run has longer to fit the others in.
    door_pair_heats: tuple[float, ...] = (1, 3, 0.3)
    # They end at this share of the usual first temperature, since each move is a descent of its own.
    door_pair_cold: float = 0.03
    # And they need fewer moves, so they are this much as long, for each door.
    door_pair_run_factor: float = 0.04
    # Where little is tardy, the usual heat would drown it, and what is left to do is to pack the doors tightly. So if
    # this share of the best value is cooler, runs begin at that, end at this share of it, and are this much longer.
    # They start from the best schedule, since a fresh run seldom gives up the same trucks.
    tight_hot: float = 0.022
    tight_cold: float = 0.6
    tight_run_factor: float = 2
    # They leave this share of the budget unused, since CBC then gains more by recombining than another run would.
    tight_spare_share: float = 0.25
    # The temperature falls in about this many stages. Each costs a call from Python.
    cooling_stages: int = 40
    # On pairs of doors there are more, since each stage leaves its sequences for CBC to recombine.
    door_pair_stages: int = 200
    # Under max_lateness, lateness is charged from this share of the mean occupancy below the best value so far.
    lateness_margin: float = 1 / 6
    # With crews the share is smaller, since the last trucks all end at about the same time.
    crews_lateness_margin: float = 0.07
    # And from no more than this many temperatures below it, or at the end of a run every door would be charged alike.
    margin_temperatures: float = 10

    temperatures: TemperatureParams = field(default_factory=TemperatureParams)
    door_pairs: DoorPairParams = field(default_factory=DoorPairParams)
    door_sequences: DoorSequenceParams = field(default_factory=DoorSequenceParams)
    priority_list: PriorityListParams = field(default_factory=PriorityListParams)
    # With crews, a long move shifts most later trucks and seldom passes.
    crews_priority_list: PriorityListParams = field(default_factory=lambda: PriorityListParams(reach_scales=5))
    start_times: StartTimeParams = field(default_factory=StartTimeParams)


DEFAULTS = SearchParams()


class Representation(Enum):
    DOOR_PAIRS = auto()
    DOOR_SEQUENCES = auto()
    PRIORITY_LIST = auto()
    START_TIMES = auto()


def search(instance: Instance, incumbent: Result, meter: Meter, seed: int, params: SearchParams = DEFAULTS) -> Result:
    """Improve on the incumbent, which may be a lower bound alone, until that is reached or the runs are done."""
    small = instance.truck_count <= params.small_trucks
    most_runs, run_seconds = _size_runs(instance, meter, params)
    for run in range(most_runs):
        began = meter.used
        representation = _representation(instance, run, params)
        tight = representation is Representation.DOOR_PAIRS and not small and _is_tight(instance, incumbent, params)
        found = _run(
            instance,
            representation,
            PacedMeter(run_seconds * (params.tight_run_factor if tight else 1), meter),
            seed=seed * params.max_runs + run,
            still_infeasible=run > 0 and incumbent.schedule is None,
            incumbent=incumbent,
            params=params,
        )
        incumbent = incumbent.merged(found)
        spare = params.tight_spare_share * meter.seconds if tight else 0
        no_time_for_another = meter.left - spare <= meter.used - began
        if incumbent.proven or no_time_for_another:
            break
    return incumbent


def _size_runs(instance: Instance, meter: Meter, params: SearchParams) -> tuple[int, float]:
    """The most runs, and the seconds of counted work for each. The time that the set-up took changes neither."""
    usual_seconds = _usual_run_seconds(instance, params)
    planned_seconds = min(params.planned_share * meter.nominal_seconds, meter.left)
    runs = int(np.clip(planned_seconds / usual_seconds, 1, params.max_runs))
    run_seconds = repeatable(planned_seconds / runs)  # in a later round of supplies, even the nominal time varies
    if instance.truck_count <= params.small_trucks:
        return params.max_runs, min(run_seconds, usual_seconds)
    return runs * params.fast_machine_factor, run_seconds


def _is_tight(instance: Instance, incumbent: Result, params: SearchParams) -> bool:
    return params.tight_hot * incumbent.value < temperatures(instance, False, params.temperatures).hot


def _usual_run_seconds(instance: Instance, params: SearchParams) -> float:
    seconds = params.seconds_per_pair * max(instance.truck_count, params.min_trucks) ** 2
    if instance.crew_count and instance.truck_count > params.small_trucks:
        seconds *= params.crews_run_factor
    if instance.objective is Objective.MAX_LATENESS:
        return seconds * params.max_lateness_run_factor
    if _representation(instance, 0, params) is Representation.DOOR_PAIRS:
        return seconds * params.door_pair_run_factor * int(inbound_doors(instance).sum())
    return seconds


def _representation(instance: Instance, run: int, params: SearchParams) -> Representation:
    """Door sequences are the fastest, but know of no crews, choose no suppliers and cannot shorten storage."""
    if instance.has_open_supplies:
        return Representation.PRIORITY_LIST
    if suits_door_pairs(instance, params.door_pairs):
        return Representation.DOOR_PAIRS
    if instance.objective is not Objective.STORAGE_TIME:
        return Representation.PRIORITY_LIST if instance.crew_count else Representation.DOOR_SEQUENCES
    if instance.truck_count > params.small_trucks or (run + 1) % params.start_times_every == 0:
        return Representation.START_TIMES
    return Representation.PRIORITY_LIST


def _run(
    instance: Instance,
    representation: Representation,
    meter: Meter,
    seed: int,
    still_infeasible: bool,
    incumbent: Result,
    params: SearchParams,
) -> Result:
    if instance.objective is Objective.MAX_LATENESS:
        instance = instance._replace(trucks=instance.trucks.copy())  # for _aim_below to change
    annealer: DoorSequenceSearch | PriorityListSearch
    match representation:
        case Representation.DOOR_SEQUENCES:
            annealer = _first_door_sequences(instance, seed, params)
        case Representation.DOOR_PAIRS:
            return _anneal_door_pairs(instance, meter, seed, incumbent, params)
        case Representation.PRIORITY_LIST:
            moves = params.crews_priority_list if instance.crew_count else params.priority_list
            annealer = PriorityListSearch(instance, _first_priority_list(instance), NONE, seed, moves)
        case Representation.START_TIMES:
            start_times_meter = meter.share(params.start_times_share)
            found, starts = search_start_times(instance, start_times_meter, seed, params.start_times)
            if found.schedule is not None:
                return found
            annealer = PriorityListSearch(instance, _by_time(instance, starts), NONE, seed, params.priority_list)
    return _anneal(instance, annealer, meter, still_infeasible, incumbent.lower_bound, params)


def _first_door_sequences(instance: Instance, seed: int, params: SearchParams) -> DoorSequenceSearch:
    order = _inbound_first(instance, urgency=start_windows(instance, upper_bound=0).latest)
    no_doors = np.full(instance.truck_count, NONE)
    return DoorSequenceSearch(instance, order, no_doors, seed, params.door_sequences)


def _anneal_door_pairs(instance: Instance, meter: Meter, seed: int, incumbent: Result, params: SearchParams) -> Result:
    if incumbent.schedule and _is_tight(instance, incumbent, params):
        first = incumbent.schedule
        hot = params.tight_hot * incumbent.value
        cold = params.tight_cold * hot
    else:
        first = _first_door_sequences(instance, seed, params).best
        usual = temperatures(instance, False, params.temperatures)
        hot = usual.hot * params.door_pair_heats[seed % len(params.door_pair_heats)]
        cold = usual.hot * params.door_pair_cold
    annealer = DoorPairSearch(instance, first, seed, params.door_pairs)
    for temperature, steps in cooling(meter, hot, cold, params.door_pair_stages):
        annealer.run(temperature, steps)
        if annealer.best_cost <= incumbent.lower_bound:
            break
    return annealer.result()


def _first_priority_list(instance: Instance) -> Array:
    trucks = instance.trucks
    if instance.objective is Objective.STORAGE_TIME:
        return _by_time(instance, trucks["release"])
    if instance.crew_count and instance.has_due_times:
        return _by_time(instance, np.where(instance.inbound, trucks["release"], trucks["due_start"]))
    return _inbound_first(instance, urgency=np.minimum(trucks["due_start"], trucks["latest_start"]))


def _inbound_first(instance: Instance, urgency: Array) -> Array:
    """The inbound trucks and then the outbound, each by their time in `urgency`, and then by release."""
    return np.lexsort((instance.trucks["release"], urgency, ~instance.inbound))


def _by_time(instance: Instance, times: Array) -> Array:
    """At equal times, inbound trucks come first."""
    return np.lexsort((~instance.inbound, times))


def _anneal(
    instance: Instance,
    annealer: DoorSequenceSearch | PriorityListSearch,
    meter: Meter,
    still_infeasible: bool,
    lower_bound: float,
    params: SearchParams,
) -> Result:
    hot, cold = temperatures(instance, still_infeasible, params.temperatures)
    margin_share = params.crews_lateness_margin if instance.crew_count else params.lateness_margin
    margin = mean_occupancy(instance) * margin_share
    objective = instance.objective
    for temperature, steps in cooling(meter, hot, cold, params.cooling_stages):
        if objective is Objective.MAX_LATENESS:
            target = min(annealer.best_cost, NEVER) - min(margin, params.margin_temperatures * temperature)
            _aim_below(instance, max(target, lower_bound + 1))
        annealer.run(temperature, steps)
        # Under storage time a cost is not yet the value, as it counts from the releases.
        if annealer.best_cost <= lower_bound and objective is not Objective.STORAGE_TIME:
            break
    return annealer.result()


def _aim_below(instance: Instance, lateness: float) -> None:
    """Most moves leave the largest lateness as it is, so charge every truck whose lateness comes near it."""
    tolerated = max(0, int(lateness) - 1)
    instance.trucks["late_from"] = instance.trucks["due_start"] + tolerated
