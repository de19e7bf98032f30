"""The temperature of an annealing run, as its budget is spent."""

from collections.abc import Iterator

import numpy as np

from crossdock.doors.yard import Array
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

STAGES = 40
LONGEST_STAGE_STEPS = 4


def new_dice(seed: int) -> Array:
    return np.array([(seed * 2654435761 + 97) % 2**62], np.int64)


def cool(meter: Meter, hot: float, cold: float, work_per_step: int) -> Iterator[tuple[float, int]]:
    """Yield a temperature and the work to do at it, falling geometrically until the meter is spent."""
    steps = min(LONGEST_STAGE_STEPS, max(meter.seconds * STEPS_PER_SECOND / STAGES, 0.02))
    while not meter.done:
        yield hot * (cold / hot) ** min(1.0, meter.used / meter.seconds), int(steps * work_per_step)
        meter.spend(steps)
