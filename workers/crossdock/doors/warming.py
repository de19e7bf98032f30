"""Compile or load the kernels, so that time limits leave that out."""

import numpy as np

from crossdock.doors import bounds, building, listing, partition, profiling, queueing
from crossdock.problems.budget import Meter


def warm_up(live_only: bool = False) -> None:
    """With `live_only`, just the kernels that the live plan needs."""
    one = np.zeros(1, np.int64)
    yard = building.build_yard(building.new_trucks(1), np.zeros((1, 1)), opens=one, changeover=1, overrun_cost=1.0)
    schedule = queueing.QueueSearch(yard, one, one).best
    partition.improve_window(yard, schedule, 0, Meter(1e-4, timed=False), 0)
    if not live_only:
        listing.ListSearch(yard, one).run(0.0, 0)
        listing.ListSearch(yard, one).finding()
        profiling.search_starts(yard, Meter(1e-5, timed=False), 0)
        tabulated, known = yard._replace(table=np.zeros((1, 1, 1), np.float32)), building.Finding(1, 0, schedule)
        bounds.bound_by_paths(tabulated, known, Meter(1e-5, timed=False))
