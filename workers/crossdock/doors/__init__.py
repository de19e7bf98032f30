"""Door schedules."""

import numpy as np

from crossdock.doors import building, partition, queueing
from crossdock.problems.budget import Meter

__all__ = ["warm_up"]


def warm_up() -> None:
    """Compile or load the kernels."""
    one = np.zeros(1, np.int64)
    yard = building.build_yard(building.new_trucks(1), np.zeros((1, 1)), opens=one, changeover=0, overrun_cost=1.0)
    partition.improve_window(yard, queueing.QueueSearch(yard, one, one).best, 0, Meter(1e-4, timed=False), 0)
