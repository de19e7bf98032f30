"""Runs that repeat under a time limit.

A run that cools by the clock takes another path each time, and ends some percent better or worse by luck. So a run
cools by its counted work, and the clock only decides how many runs there are.
"""

import math

from crossdock.problems.budget import Meter

# A run goes by the clock once it has this many times more work left than time, so that it still ends cold.
HURRY = 1.5
LENGTHS_PER_DOUBLING = 16


class PacedMeter(Meter):
    """That many seconds of counted work, or less if the parent would run out first."""

    def __init__(self, seconds: float, parent: Meter) -> None:
        super().__init__(seconds, timed=False, parent=parent)
        self._limit = parent

    @property
    def used(self) -> float:
        return max(super().used, self.seconds - HURRY * self._limit.left)

    def share(self, fraction: float) -> Meter:
        return PacedMeter(self.left * fraction, self)


def repeatable(seconds: float) -> float:
    """Rounded down to one of a few lengths, so that a millisecond more of set-up changes nothing."""
    if seconds <= 0:
        return 0.0
    rung = math.floor(LENGTHS_PER_DOUBLING * math.log2(seconds))
    return float(2 ** (rung / LENGTHS_PER_DOUBLING))
