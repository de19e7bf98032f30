"""The default method, a matheuristic: simulated annealing finds an incumbent, and CBC improves it or proves it.

The default method and `search` make the same runs, in the same share of the budget, so CBC only adds to the result. The
bounds come next. They leave CBC most of the time on a small instance, where it can finish, and little on a large one.
It tries in turn:

1. one cheap model around the incumbent: set partitioning for tardy products, over the sequences that the search met
   or else over a window's, or the exact timing of its sequences where waiting on purpose can pay;
2. the whole problem, if its model is small enough;
3. large neighbourhood search, which frees a random window of consecutive trucks at a time.

Of these models only the time-indexed one takes crews.
"""

import math
import random
from dataclasses import dataclass, field, replace

import numpy as np

from crossdock import mip
from crossdock.doors.bounds.lagrangian import SubgradientParams, lagrangian_bound
from crossdock.doors.bounds.time_prices import PriceParams, time_price_bound
from crossdock.doors.bounds.uncapacitated import uncapacitated_bound
from crossdock.doors.bounds.workload import workload_bound
from crossdock.doors.builder import with_supplies
from crossdock.doors.exact.recombination import recombine
from crossdock.doors.exact.sequence_based import SequenceBased, all_arcs, sequence_based_terms, window_arcs
from crossdock.doors.exact.set_partitioning import PartitioningParams, improve_window
from crossdock.doors.exact.time_indexed import TimeIndexed, time_indexed_terms
from crossdock.doors.instance import Instance, Objective, trucks_by_start
from crossdock.doors.preprocessing import door_pools, inbound_doors
from crossdock.doors.result import Result, evaluate
from crossdock.doors.search.multi_start import SearchParams, search
from crossdock.problems.budget import Meter

TERMS_PER_WINDOW_ROW = 4  # about how many coefficients a window's model has for each truck and each precedence


@dataclass(frozen=True)
class Params:
    """Everything that can be tuned in the default method. A share is of what is left of the budget at that point."""

    # For the annealing. On a small instance it is done sooner.
    annealing_share: float = 0.88
    # For the Lagrangian bound, where the time-indexed model is small enough for CBC to raise it further, or CBC
    # has sequences to recombine.
    bound_share: float = 0.3
    # And where it is not. The rest is enough for CBC to time the incumbent exactly.
    large_bound_share: float = 0.8
    # For the first set-partitioning model. The rest stays for the whole problem.
    partitioning_share: float = 0.5
    # Sequences are recombined where there are at most this many trucks for each of the doors that are alike.
    max_recombined_per_door: int = 10
    # The sequence-based model of a whole problem is weak, so beyond this it is tried only for want of any schedule.
    max_sequence_based_trucks: int = 24
    # The trucks that one window frees. A wider one holds more improvements, and takes CBC far longer.
    window_trucks: int = 6
    # The most for one window, so that a hard one does not take the time of all the others.
    window_seconds: float = 0.3
    # With less left than this, CBC would hardly have started.
    min_window_seconds: float = 0.03
    # After this many draws for each truck, most windows have been tried.
    max_windows_per_truck: int = 2

    search: SearchParams = field(default_factory=SearchParams)
    subgradient: SubgradientParams = field(default_factory=SubgradientParams)
    prices: PriceParams = field(default_factory=PriceParams)
    partitioning: PartitioningParams = field(default_factory=PartitioningParams)


DEFAULTS = Params()


def search_and_bound(instance: Instance, meter: Meter, seed: int, params: Params = DEFAULTS) -> Result:
    """The default method without CBC."""
    return _bound(instance, _anneal(instance, meter, seed, params), meter, params)


def search_then_cbc(instance: Instance, meter: Meter, seed: int, params: Params = DEFAULTS) -> Result:
    annealed = _anneal(instance, meter, seed, params)
    cbc_has_time = mip.affordable(time_indexed_terms(instance, annealed.value - 1), meter)
    bound_share = (
        params.bound_share
        if cbc_has_time or _worth_recombining(instance, annealed, params)
        else params.large_bound_share
    )
    searched = _bound(instance, annealed, meter.share(bound_share), params)
    incumbent = _polish(instance, searched, meter, seed, params)
    incumbent = _solve_whole(instance, incumbent, meter, seed, params)
    incumbent = _improve_windows(instance, incumbent, meter, seed, params)
    helped = incumbent.value != searched.value or incumbent.lower_bound != searched.lower_bound
    return replace(incumbent, cbc_helped=helped)


def _anneal(instance: Instance, meter: Meter, seed: int, params: Params) -> Result:
    bound = Result(lower_bound=max(uncapacitated_bound(instance), workload_bound(instance)))
    return search(instance, bound, meter.share(params.annealing_share), seed, params.search)


def _bound(instance: Instance, incumbent: Result, meter: Meter, params: Params) -> Result:
    """A path for each door tells the doors apart, but knows of no crews."""
    if instance.has_cost_table and not instance.crew_count:
        bound = lagrangian_bound(instance, incumbent, meter, params.subgradient)
    else:
        bound = time_price_bound(instance, incumbent, meter, params.prices)
    return incumbent.merged(Result(lower_bound=bound))


def _worth_recombining(instance: Instance, incumbent: Result, params: Params) -> bool:
    """Sequences from different runs seldom fit together, unless they are short and many doors are alike."""
    if not incumbent.visited or incumbent.proven:
        return False
    alike_doors = np.bincount(door_pools(instance)[inbound_doors(instance)]).max()
    return bool(instance.truck_count <= params.max_recombined_per_door * alike_doors)


def _polish(instance: Instance, incumbent: Result, meter: Meter, seed: int, params: Params) -> Result:
    if instance.crew_count:
        return incumbent
    if _worth_recombining(instance, incumbent, params):
        best_first = sorted(incumbent.visited, key=lambda result: result.value)
        schedules = [result.schedule for result in best_first if result.schedule is not None]
        return incumbent.merged(recombine(instance, incumbent, schedules, meter, seed))
    if instance.objective is Objective.TARDY_PRODUCTS:
        return _repartition(instance, incumbent, 0, meter.share(params.partitioning_share), seed, params)
    if instance.objective is Objective.STORAGE_TIME or instance.has_earliest_ends:
        return _resequence(instance, incumbent, slice(0), meter, seed)
    return incumbent


def _solve_whole(instance: Instance, incumbent: Result, meter: Meter, seed: int, params: Params) -> Result:
    """Ask CBC for anything better. The time-indexed model is the stronger, where its size allows."""
    if incumbent.proven:
        return incumbent
    upper_bound = incumbent.value - 1
    only_choice = instance.crew_count > 0  # with open supplies the sequence-based model does better, but has no crews
    if (only_choice or not instance.has_open_supplies) and mip.affordable(
        time_indexed_terms(instance, upper_bound), meter
    ):
        time_indexed = TimeIndexed(instance, upper_bound)
        return incumbent.merged(time_indexed.solve(time_indexed.tabulated_objective(), meter, seed))
    if instance.objective is Objective.TARDY_PRODUCTS or instance.crew_count:
        return incumbent
    worth_trying = instance.truck_count <= params.max_sequence_based_trucks or incumbent.value == math.inf
    if worth_trying and mip.affordable(sequence_based_terms(instance), meter):
        sequence_based = SequenceBased(instance, upper_bound, all_arcs(instance))
        return incumbent.merged(sequence_based.solve(sequence_based.objective(), meter, seed))
    return incumbent


def _improve_windows(instance: Instance, incumbent: Result, meter: Meter, seed: int, params: Params) -> Result:
    if instance.crew_count:
        return incumbent
    rng = random.Random(seed)
    for _ in range(params.max_windows_per_truck * instance.truck_count):
        seconds_left = meter.left
        if seconds_left < params.min_window_seconds:
            break
        first = rng.randrange(instance.truck_count)
        window_meter = meter.share(min(1, params.window_seconds / seconds_left))
        if instance.objective is Objective.TARDY_PRODUCTS:
            incumbent = _repartition(instance, incumbent, first, window_meter, seed, params)
        else:
            incumbent = _resequence(instance, incumbent, slice(first, first + params.window_trucks), window_meter, seed)
    return incumbent


def _repartition(instance: Instance, incumbent: Result, place: int, meter: Meter, seed: int, params: Params) -> Result:
    """Replan as many trucks as the meter affords by set partitioning, around that place in the order of starts."""
    if incumbent.proven or incumbent.schedule is None:
        return incumbent
    schedule, optimal = improve_window(instance, incumbent.schedule, place, meter, seed, params.partitioning)
    found = evaluate(instance, schedule)
    if optimal and found.schedule is not None:
        found = replace(found, lower_bound=found.value)
    return incumbent.merged(found)


def _resequence(instance: Instance, incumbent: Result, window: slice, meter: Meter, seed: int) -> Result:
    """Reorder a window of the trucks, in the order of their starts, and re-time them all, for the same supplies.

    With an empty window this finds the best starts for the incumbent's sequences.
    """
    rows = instance.truck_count + len(instance.precedences) + len(incumbent.supplies)
    if incumbent.proven or incumbent.schedule is None or not mip.affordable(TERMS_PER_WINDOW_ROW * rows, meter):
        return incumbent
    supplied = with_supplies(instance, incumbent.supplies)
    freed = trucks_by_start(instance, incumbent.schedule)[window].tolist()
    model = SequenceBased(supplied, incumbent.value - 1, window_arcs(supplied, incumbent.schedule, freed))
    found = model.solve(model.objective(), meter, seed)
    # A bound within the neighbourhood is no bound for the problem.
    return incumbent.merged(replace(found, lower_bound=0, supplies=incumbent.supplies))
