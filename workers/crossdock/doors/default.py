"""The default method: compiled search, then CBC, exactly where that is affordable and on windows where it is not."""

import math
import random
from dataclasses import replace

from crossdock import mip
from crossdock.doors.bounds import bound_alone, bound_by_paths
from crossdock.doors.building import Finding, supplied
from crossdock.doors.partition import improve_window
from crossdock.doors.queueing import in_order
from crossdock.doors.search import SMALL, search
from crossdock.doors.sequenced import Sequenced, all_arcs, sequenced_terms, window_arcs
from crossdock.doors.timed import Timed, timed_terms
from crossdock.doors.yard import Yard
from crossdock.problems.budget import Meter

SEARCH_SHARE = 0.88
WINDOW = 6  # trucks
WINDOW_SECONDS = 0.3
LEAST_CBC_SECONDS = 0.03
MOST_WINDOWS_PER_TRUCK = 2


def search_alone(yard: Yard, meter: Meter, seed: int) -> Finding:
    known = search(yard, Finding(bound=bound_alone(yard)), meter.share(0.88 if yard.table.size else 1), seed)
    return known.merged(Finding(bound=bound_by_paths(yard, known, meter)))


def search_then_cbc(yard: Yard, meter: Meter, seed: int) -> tuple[Finding, bool]:
    """Also says whether CBC found a better schedule or a better bound."""
    known = searched = search_alone(yard, meter.share(SEARCH_SHARE), seed)
    if len(yard.steps):
        known = _partitioned(yard, known, 0, meter.share(0.5), seed)
    elif yard.trucks["wait_cost"].any() or yard.trucks["early_cost"].any():
        known = _resequenced(yard, known, 0, 0, meter, seed)
    if not known.settled:
        known = _exactly(yard, known, meter, seed)
    draw = random.Random(seed)
    for _ in range(MOST_WINDOWS_PER_TRUCK * len(yard.trucks)):
        if meter.left < LEAST_CBC_SECONDS:
            break
        first, share = draw.randrange(len(yard.trucks)), meter.share(min(1, WINDOW_SECONDS / max(meter.left, 1e-9)))
        if len(yard.steps):
            known = _partitioned(yard, known, first, share, seed)
        else:
            known = _resequenced(yard, known, first, WINDOW, share, seed)
    return known, (known.value, known.bound) != (searched.value, searched.bound)


def _exactly(yard: Yard, known: Finding, meter: Meter, seed: int) -> Finding:
    """Ask CBC for anything better. The time-indexed model is the stronger, where its size allows."""
    ceiling, small = known.value - 1, len(yard.trucks) <= SMALL or known.value == math.inf
    if not yard.products.size and mip.affordable(timed_terms(yard, ceiling), meter):
        timed = Timed(yard, ceiling)
        return known.merged(timed.solve(timed.tabulated(), meter, seed))
    if small and not len(yard.steps) and mip.affordable(sequenced_terms(yard), meter):
        sequenced = Sequenced(yard, ceiling, all_arcs(yard))
        return known.merged(sequenced.solve(sequenced.objective(), meter, seed))
    return known


def _partitioned(yard: Yard, known: Finding, first: int, meter: Meter, seed: int) -> Finding:
    if known.settled or not known.schedule:
        return known
    better, proven = improve_window(yard, known.schedule, first, meter, seed)
    found = Finding.of(yard, better)
    return known.merged(replace(found, bound=found.value if proven else 0))


def _resequenced(yard: Yard, known: Finding, first: int, size: int, meter: Meter, seed: int) -> Finding:
    """Reorder `size` trucks and re-time all, for the same supplies. With size 0 this is the exact timing step."""
    rows = len(yard.trucks) + len(yard.links) + len(known.supplies)
    if known.settled or not known.schedule or not mip.affordable(4 * rows, meter):
        return known
    fixed, window = supplied(yard, known.supplies), in_order(yard, known.schedule)[first : first + size].tolist()
    model = Sequenced(fixed, known.value - 1, window_arcs(fixed, known.schedule, window))
    found = model.solve(model.objective(), meter, seed)
    return known.merged(replace(found, bound=0, supplies=known.supplies))
