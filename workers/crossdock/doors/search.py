"""The default search: the annealing that suits the yard, begun afresh as often as the budget allows."""

import numpy as np

from crossdock.doors.building import Finding
from crossdock.doors.cooling import cool
from crossdock.doors.listing import ListSearch
from crossdock.doors.profiling import search_starts
from crossdock.doors.queueing import QueueSearch
from crossdock.doors.ranges import start_ranges
from crossdock.doors.yard import NEVER, NOBODY, Yard
from crossdock.problems.budget import Meter

SECONDS_PER_PAIR = 2e-4  # of trucks, for one run
MOST_RUNS = 16
NEAR = 1 / 6  # of a truck's stay
SMALL = 24  # with no more trucks than this, longer runs find nothing new


def search(yard: Yard, known: Finding, meter: Meter, seed: int) -> Finding:
    count = len(yard.trucks)
    # Runs on the largest lateness differ more by luck than by length, so more and shorter ones do better.
    usual = SECONDS_PER_PAIR * max(count, 4) ** 2 / (2 if yard.minimax else 1)
    runs = int(np.clip(meter.left / usual, 1, MOST_RUNS))
    for run in range(runs):
        share = min(1 / (runs - run), usual / max(meter.left, 1e-9) if count <= SMALL else 1)
        stuck = run > 0 and known.schedule is None
        by_list = bool(yard.products.size) or (count <= SMALL and run % 4 != 3)
        known = known.merged(_run(yard, meter.share(share), seed * MOST_RUNS + run, stuck, by_list))
        if known.settled:
            break
    return known


def _run(yard: Yard, meter: Meter, seed: int, stuck: bool, by_list: bool) -> Finding:
    """Linear costs go `by_list` where timing every move exactly is affordable, or supplies are open."""
    trucks = yard.trucks
    if trucks["wait_cost"].any():
        found, starts = (Finding(), trucks["release"]) if by_list else search_starts(yard, meter.share(0.95), seed)
        if found.schedule:
            return found
        return _anneal(yard, ListSearch(yard, np.lexsort((-trucks["inbound"], starts)), seed), meter, stuck)
    if yard.minimax:
        yard = yard._replace(trucks=trucks.copy())
    if yard.products.size:
        order = np.lexsort((trucks["release"], np.minimum(trucks["due"], trucks["latest"]), -trucks["inbound"]))
        return _anneal(yard, ListSearch(yard, order, seed), meter, stuck)
    order = np.lexsort((trucks["release"], start_ranges(yard, ceiling=0)[1], -trucks["inbound"]))
    return _anneal(yard, QueueSearch(yard, order, np.full(len(order), NOBODY), seed), meter, stuck)


def _anneal(yard: Yard, searcher: ListSearch | QueueSearch, meter: Meter, stuck: bool) -> Finding:
    """After a run that kept no deadlines, the next starts hot enough to trade one overrun for another."""
    stay = max(1.0, yard.trucks["duration"].mean() + yard.changeover)
    hot, cold = _temperatures(yard, stay)
    searcher.run(0.0, 0)
    for temperature, steps in cool(meter, max(hot, stuck * yard.overrun_cost * stay / 4), cold):
        if yard.minimax:
            # The largest lateness is flat almost everywhere, so anneal on all lateness that comes near it.
            target = max(0, int(min(searcher.cost, NEVER) - stay * NEAR) - 1)
            yard.trucks["late_from"] = yard.trucks["due"] + target
        searcher.run(temperature, steps)
        if searcher.cost == 0 and not yard.trucks["wait_cost"].any():
            break
    return searcher.finding()


def _temperatures(yard: Yard, stay: float) -> tuple[float, float]:
    if len(yard.steps):
        units = yard.steps["total"][yard.berths["end_step"][yard.berths["end_step"] > 0] - 1].mean()
        return max(1.0, units / 40) * 1.5, max(1.0, units / 150) / 4
    if weight := np.abs(yard.trucks["wait_cost"]).mean():
        share = min(1, SMALL / len(yard.trucks))
        return stay * weight * 0.4 * share, stay * weight * 0.06 * share**2
    return (stay / 5, stay / 60) if yard.minimax else (stay / 7, stay / 120)
