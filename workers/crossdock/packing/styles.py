"""The settings of the greedy rule, for each kind of freight."""

import math
import random
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Style:
    """How spaces are ordered, and how blocks are scored."""

    along: float = 1.0  # what a millimetre from the nose, a wall or the floor adds to a space's remoteness
    across: float = 1.0
    up: float = 1.0
    both_ends: bool = False  # whether loading also starts from the door
    hanging: bool = False  # and from the roof
    cover: float = 4.0  # the powers of the factors of a block's score
    fit: float = 1.0
    strength: float = 0.5
    crowding: float = 0.2
    near: float = 0.04  # the gap, as a share of a block's side, across which it counts as covered
    level: float = 0.0  # the share of its score that a block loses if no top beside it is level with its own
    bridge: float = 0.5  # how wide a gap may lie between level tops that make one floor
    bulk: float = 0.0  # the power of its volume by which a box's appeal grows

    def varied(self, chance: random.Random, spread: float) -> "Style":
        """Another style near this one, for a fresh start."""

        def vary(setting: float) -> float:
            return setting * math.exp(chance.gauss(0, spread))

        return replace(
            self,
            along=vary(self.along),
            across=vary(self.across),
            up=vary(self.up),
            cover=vary(self.cover),
            fit=vary(self.fit),
            crowding=vary(self.crowding),
        )


def style_for(min_support: float) -> Style:
    return Style()
