"""The settings of the greedy rule, for each kind of freight.

They were found by an evolution strategy: on problems 11 to 14 of each class of Bischoff and Ratcliff for cartons, and
on samples of Olist's products and of Brandt's air cargo for parcels and pieces.
"""

import math
import random
from dataclasses import dataclass, replace

import numpy as np

from crossdock.freight import Vehicle
from crossdock.packing.cargo import sprawl
from crossdock.packing.tables import STYLE, TINY, Table

_MANY_BOXES, _MANY_KINDS, _CROWD = 250, 40, 1500


@dataclass(frozen=True)
class Style:
    """How spaces are ordered, and how blocks are made and scored."""

    along: float = 1.0  # what a millimetre from the nose, a wall or the floor adds to a space's remoteness
    across: float = 1.0
    up: float = 1.0
    both_ends: bool = False  # whether loading also starts from the door
    hanging: bool = False  # and from the roof
    min_fill: float = 0.0  # of a block of unlike boxes; with 0 there are none
    cover: float = 4.0  # the powers of the factors of a block's score
    fit: float = 1.0
    strength: float = 1.0
    crowding: float = 0.2
    flatness: float = 0.0
    near: float = 0.04  # the gap, as a share of a block's side, across which it counts as covered
    level: float = 0.0  # the share of its score that a block loses if no top beside it is level with its own
    bridge: float = 0.1  # how wide a gap may lie between level tops that make one floor
    patience: int = 1000  # how many more blocks are looked at once one is found
    doubt: float = 0.0  # by what share a block's bound must beat the best score for the block to be scored
    scarcity: float = 0.0  # how much a gap is discounted if few boxes are thin enough for it
    bulk: float = 0.0  # the powers of a box's volume, longest side, sprawl, density and weak top in its appeal
    reach: float = 0.0
    sprawl: float = 0.0
    heft: float = 0.0
    frailty: float = 0.0

    def table(self, free: bool) -> Table:
        """The kernels' row. Only `free` boxes, which need no support, order or strength, may hang."""
        row = vars(self) | {"hanging": self.hanging and free, "root": 1 / self.cover}
        return np.array([tuple(row[name] for name in STYLE.names or ())], STYLE)

    def appeal(self, kinds: Table, vehicle: Vehicle) -> Table:
        """How much the greedy rule wants a box of each kind: its value, and more if it is awkward."""
        sides = np.array([kinds["length"], kinds["width"], kinds["height"]], float)
        volume = sides.prod(axis=0)
        density = kinds["weight"] / volume
        awkward = volume**self.bulk * sides.max(axis=0) ** self.reach * sprawl(kinds, vehicle) ** self.sprawl
        mean_density = kinds["quantity"] @ kinds["weight"] / (kinds["quantity"] @ volume)
        burden = mean_density * vehicle.height_mm * volume ** (2 / 3)
        awkward *= (2 - np.minimum(1, (kinds["max_top"] + TINY) / (burden + TINY))) ** self.frailty
        appeal = kinds["value"] * awkward * (density + (mean_density or 1)) ** self.heft
        return np.asarray(appeal / (appeal.max() or 1))

    def varied(self, chance: random.Random, spread: float) -> "Style":
        """Another style near this one, for a fresh start."""

        def vary(setting: float) -> float:
            return setting * math.exp(chance.gauss(0, spread))

        return replace(
            self,
            along=vary(self.along),
            across=vary(self.across),
            up=vary(self.up),
            cover=max(1, vary(self.cover)),
            fit=vary(self.fit),
            crowding=vary(self.crowding),
            strength=vary(self.strength),
            heft=self.heft + chance.gauss(0, spread),
            frailty=chance.uniform(-4, 3),
            bridge=chance.uniform(0, 1.3),
        )


# fmt: off
FLOATING = Style(
    both_ends=True, hanging=True, min_fill=0.98, cover=3.4, fit=3.5, crowding=0.17, near=0.027, scarcity=0.4,
    bulk=0.3, reach=1.0,
)
CARTONS = Style(
    along=0.63, across=0.25, min_fill=0.98, cover=1.2, fit=1.9, crowding=0.22, flatness=-0.19,
    near=0.03, level=0.045, scarcity=0.6, reach=1.05,
)
PIECES = Style(
    along=0.42, across=1.4, min_fill=0.98, cover=2.1, fit=1.4, strength=1.2, flatness=-0.16, near=0.09, level=0.03,
    patience=260, doubt=0.02, scarcity=0.7, bulk=0.4, reach=1.1, heft=0.2, frailty=0.2,
)
PARCELS = Style(
    along=0.32, across=0.4, cover=1.55, fit=5.0, strength=1.5, crowding=-0.2, flatness=-0.09, near=0.05, patience=200,
    doubt=0.24, scarcity=0.45, bulk=0.8, reach=0.6, sprawl=0.7, heft=-0.25, frailty=1.4,
)
# fmt: on


def style_for(min_support: float, table: Table, boxes_in_a_load: float) -> Style:
    """The style for a table of kinds."""
    kinds = len(table)
    if not min_support:
        style = FLOATING if kinds > _MANY_KINDS / 2 else replace(FLOATING, min_fill=0.992)
    elif boxes_in_a_load > _MANY_BOXES and kinds > _MANY_KINDS:
        style = PARCELS
    elif np.isfinite(table["max_top"]).any():
        style = PIECES
    else:
        # Loaders want the slack at the door, so two ends are only for where they gain the most.
        style = replace(CARTONS, both_ends=min_support == 1 and kinds > _MANY_KINDS / 2)
    if min(kinds, boxes_in_a_load) > _CROWD:
        # The time for each move grows with the face of the load, which is smallest if it is built wall by wall.
        return replace(style, along=20, both_ends=False, hanging=False, min_fill=0, patience=20)
    return style
