"""How long a solver may work: in seconds for live work, in steps for results that repeat."""

import math
import time
from dataclasses import dataclass

from crossdock.errors import InputError

STEPS_PER_SECOND = 1000


@dataclass(frozen=True)
class Budget:
    """Give `seconds` or `steps`. A step is counted work, about a millisecond's worth on one core."""

    seconds: float | None = None
    steps: int | None = None

    def __post_init__(self) -> None:
        given = [amount for amount in (self.seconds, self.steps) if amount is not None]
        if len(given) != 1 or not 0 < given[0] < math.inf:
            raise InputError("a budget is a positive number of either seconds or steps")

    def start(self) -> "Meter":
        if self.seconds is not None:
            return Meter(self.seconds, timed=True)
        return Meter((self.steps or 0) / STEPS_PER_SECOND, timed=False)


class Meter:
    """A running budget. Solvers plan in seconds and report their work; without a clock, that work is the time."""

    def __init__(self, seconds: float, timed: bool, parent: "Meter | None" = None) -> None:
        self.seconds, self.timed, self._parent = seconds, timed, parent
        self.nominal_seconds = seconds  # of a share: what it would be if nothing had been spent before it
        self._began = time.monotonic() if timed else 0.0
        self._steps = 0.0

    def spend(self, steps: float) -> None:
        self._steps += steps
        if self._parent:
            self._parent.spend(steps)

    @property
    def used(self) -> float:
        return time.monotonic() - self._began if self.timed else self._steps / STEPS_PER_SECOND

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.used)

    @property
    def done(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> "Meter":
        """A meter for that part of what is left. Work on it counts here too."""
        share = Meter(self.left * fraction, self.timed, self)
        share.nominal_seconds = self.seconds * fraction
        return share
