"""Beam search that judges each partial load by finishing it greedily (Araya and Riff, 2014)."""

import math

from crossdock.packing.builder import Builder
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

_WIDEST = 200


class Beam:
    """Searches with ever wider beams. `best` is valid at all times."""

    def __init__(self, builder: Builder, bound: float, deadline: float = math.inf) -> None:
        """The first, greedy load may take `deadline` seconds. A load that is worth `bound` ends the search."""
        self._builder, self._bound = builder, bound
        self.best = self._greedy = builder.branch(builder.start, 0, 1, deadline)[0]
        self._trial_steps = builder.steps
        self._exhausted = False

    @property
    def solved(self) -> bool:
        return self.best.complete or self.best.value >= self._bound

    def run(self, meter: Meter, widest: int = _WIDEST) -> None:
        """Search until the meter or the choices run out."""
        depth = max(1, len(self._greedy.moves) - self._builder.aboard)
        steps_per_pair = depth * self._trial_steps / 2
        width = 0
        while not (meter.done or self.solved or self._exhausted or width >= widest):
            affordable = meter.left * STEPS_PER_SECOND / steps_per_pair
            if affordable < 4 and not width:
                self._sweep(meter, 1, 3, math.ceil(4 / affordable))
                continue
            reach = math.isqrt(int(affordable))
            width = min(widest, max(2, reach if reach < 4 * width else 2 * width))
            began = meter.used
            self._sweep(meter, width, width, 1)
            steps_per_pair = max(1e-3, (meter.used - began) * STEPS_PER_SECOND / width**2)

    def _sweep(self, meter: Meter, width: int, choices: int, stride: int) -> None:
        """Keep `width` loads. Every `stride` moves, try other choices in each, and keep the most promising."""
        beam, depth = [self._greedy if width > 1 else self.best], self._builder.aboard
        self._exhausted = stride == 1
        while beam:
            # A load's own next move is the first choice, whose outcome is known.
            trials = {trial.promise: trial for trial in beam}
            wanted = choices * width // len(beam)
            for trial in beam:
                if meter.done or self.solved:
                    return
                found = self._builder.branch(trial.moves[:depth], 1, wanted, meter.left)
                self._exhausted &= len(found) < wanted - 1
                for other in found:
                    trials.setdefault(other.promise, other)
                    if other.value > self.best.value:
                        self.best = other
            depth += stride
            beam = [trials[promise] for promise in sorted(trials, reverse=True) if len(trials[promise].moves) > depth]
            self._exhausted &= len(beam) <= width
            del beam[width:]
