"""The temperature of an annealing run, as its budget is spent."""

from collections.abc import Iterator

import numpy as np

from crossdock.doors.yard import Array
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

LONGEST_STAGE_STEPS = 4


def new_dice(seed: int) -> Array:
    return np.array([(seed * 2654435761 + 97) % 2**62], np.uint64)


def cool(meter: Meter, hot: float, cold: float, stages: int = 40) -> Iterator[tuple[float, float]]:
    """Yield a temperature and the steps to spend at it, falling geometrically until the meter is spent."""
    steps = min(LONGEST_STAGE_STEPS, max(meter.seconds * STEPS_PER_SECOND / stages, 0.02))
    while not meter.done:
        yield hot * (cold / hot) ** min(1.0, meter.used / meter.seconds), steps
        meter.spend(steps)
