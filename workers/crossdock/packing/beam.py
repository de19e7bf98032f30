"""Beam search that judges each partial load by finishing it greedily (Araya and Riff, 2014)."""

import math

from crossdock.packing.builder import Builder
from crossdock.problems.budget import Meter

_WIDEST = 200
_MOST_CHOICES, _MOST_MOVES = 400, 500_000  # in one call of the kernel, which reads no clock and needs room for each


class Beam:
    """Searches with ever wider beams. `best` is valid at all times."""

    def __init__(self, builder: Builder, bound: float, meter: Meter, deadline: float) -> None:
        """The first, greedy load may take `deadline` seconds. A load that is worth `bound` ends the search."""
        self._builder, self._bound, self._meter, began = builder, bound, meter, meter.used
        self.best = self._greedy = builder.branch(builder.start, 0, 1, meter, deadline)[0]
        self._trial_seconds = meter.used - began
        self._exhausted = False

    @property
    def solved(self) -> bool:
        return self.best.complete or self.best.value >= self._bound

    def run(self) -> None:
        """Search until the meter or the choices run out."""
        meter, width = self._meter, 0
        # A sweep finishes about width² loads at each depth, and the average one is half built.
        unit = (len(self._greedy.moves) - self._builder.aboard) * self._trial_seconds / 2
        while not (meter.done or self.solved or self._exhausted or width >= _WIDEST):
            affordable = max(1e-3, meter.left / max(1e-6, unit))
            if affordable < 4 and not width:
                self._sweep(1, 3, math.ceil(4 / affordable))
                continue
            reach = math.isqrt(int(affordable))
            width, began = min(_WIDEST, max(2, reach if reach < 4 * width else 2 * width)), meter.used
            self._sweep(width, width, 1)
            unit = (meter.used - began) / width**2

    def _sweep(self, width: int, choices: int, stride: int) -> None:
        """Keep `width` loads. Every `stride` moves, try other choices in each, and keep the most promising."""
        beam, depth = [self._greedy if width > 1 else self.best], self._builder.aboard
        self._exhausted = stride == 1
        while beam:
            # A load's own next move is the first choice, whose outcome is known.
            trials = {trial.promise: trial for trial in beam}
            wanted = min(choices * width // len(beam), _MOST_CHOICES, max(3, _MOST_MOVES // self._builder.boxes))
            for trial in beam:
                if self._meter.done or self.solved:
                    return
                found = self._builder.branch(trial.moves[:depth], 1, wanted, self._meter, self._meter.left)
                self._exhausted &= len(found) < wanted - 1
                for other in found:
                    trials.setdefault(other.promise, other)
                    if other.value > self.best.value:
                        self.best = other
            depth += stride
            beam = [trials[promise] for promise in sorted(trials, reverse=True) if len(trials[promise].moves) > depth]
            self._exhausted &= len(beam) <= width
            del beam[width:]
