"""The search over door queues, from Python."""

import numpy as np

from crossdock.doors import queues
from crossdock.doors.building import Finding, holds
from crossdock.doors.cooling import cool, new_dice
from crossdock.doors.yard import NOBODY, Array, Schedule, Yard
from crossdock.problems.budget import Meter

WORK_PER_STEP = 45_000


class QueueSearch:
    """Starts from trucks queued in `order` at `doors`. A truck with no door goes where it costs least.

    If that makes trucks wait for each other, `cost` is infinite and the search is of no use.
    """

    def __init__(self, yard: Yard, order: Array, doors: Array, seed: int = 0) -> None:
        count, size = len(yard.trucks), len(yard.trucks) + len(yard.opens)
        slots = np.zeros(size, queues.SLOT)
        slots["before"] = slots["behind"] = np.arange(size)
        slots["door"] = np.maximum(np.arange(size) - count, NOBODY)
        slots["hold"][:count], slots["free"][count:] = holds(yard), yard.opens
        tally = np.zeros(1, queues.TALLY)
        tally["best"] = np.inf
        stale = np.empty(13 * size + 50, np.int64)
        self._yard = yard
        self._queues = queues.Queues(slots, slots.copy(), np.empty(size, np.int64), stale, tally, new_dice(seed))
        self.best = Schedule(np.empty(count, np.int64), np.empty(count, np.int64))
        if queues.fill(yard, self._queues, order, doors):
            queues.anneal(yard, self._queues, self.best, 0.0, 0)

    @property
    def cost(self) -> float:
        return float(self._queues.tally["best"][0])

    def finding(self) -> Finding:
        return Finding.of(self._yard, self.best)

    def run(self, temperature: float, steps: float) -> None:
        queues.anneal(self._yard, self._queues, self.best, temperature, int(steps * WORK_PER_STEP))

    def anneal(self, meter: Meter, hot: float, cold: float) -> Schedule:
        for temperature, steps in cool(meter, hot, cold):
            self.run(temperature, steps)
        return self.best


def in_order(yard: Yard, schedule: Schedule) -> Array:
    """The trucks by start. One that takes no time comes before another that starts with it."""
    return np.lexsort((yard.trucks["duration"], schedule.start))
