"""Boxes as the kernels see them: like boxes merged into kinds."""

import math
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any

import numpy as np

from crossdock.freight import Balance, Box, Placement, Vehicle
from crossdock.packing.tables import KIND, PART, RULES, Table
from crossdock.problems.budget import Meter

Loaded = Sequence[tuple[Box, Placement]]

NO_STOP = 1 << 20  # a box with no stop stays aboard to the end
_UPRIGHT = {"length": 1, "width": 2, "height": 4}
_UPRIGHT_BITS = np.array([*_UPRIGHT.values()])[:, None]
_BULK, _SPRAWL = 0.05, 0.3  # the powers of these in a price
_BOX_STEPS, _KIND_STEPS = 0.0015, 0.003
_traits = attrgetter("length_mm", "width_mm", "height_mm", "weight_kg", "vertical", "turn", "max_top_kg", "stop")
_quantity = attrgetter("quantity")
_ROUNDING_MM = 0.01  # lets a centre of gravity lie exactly on its limit


class Cargo:
    """The boxes that fit a vehicle, by kind. `kinds` has a row for each entry of `members`."""

    def __init__(
        self,
        boxes: Sequence[Box],
        vehicle: Vehicle,
        min_support: float,
        meter: Meter,
        rank: Mapping[str, float] | None = None,
    ) -> None:
        self.vehicle, self.min_support, self.payload = vehicle, min_support, vehicle.max_weight_kg or math.inf
        last = max(rank.values()) + 1 if rank else 0
        groups = defaultdict[tuple[Any, float], list[Box]](list)
        for box in boxes:
            groups[_traits(box), rank.get(box.id, last) if rank else 0].append(box)
        safe = min(vehicle.length_mm, vehicle.width_mm, vehicle.height_mm)
        self.members, rows, ranks = [], [], []
        for ((length, width, height, weight, vertical, turn, max_top, stop), urgency), group in groups.items():
            if (max(length, width, height) <= safe and weight <= self.payload) or not group[0].misfit(vehicle):
                shape = length, width, height, _upright(vertical), turn
                quantity = sum(map(_quantity, group))
                rows.append((*shape, stop or NO_STOP, quantity, 0, 0, 0, weight, _limit(max_top), 0, 0))
                self.members.append(group)
                ranks.append(urgency)
        self.kinds, self.ranks = np.array(rows, KIND), np.array(ranks, float)
        self.quantities: Table = self.kinds["quantity"]
        self.weights: Table = self.kinds["weight"]
        self.volumes: Table = (self.kinds["length"] * self.kinds["width"] * self.kinds["height"]).astype(float)
        meter.spend(_BOX_STEPS * len(boxes) + _KIND_STEPS * len(groups))

    def prices(self) -> Table:
        """About what share of a vehicle a box of each kind costs when all must go. Awkward ones cost more."""
        volumes, weights = self.volumes / self.vehicle.volume, self.weights / self.payload
        # Whichever of the two the whole cargo is short of counts the most.
        binding = (self.quantities @ weights / (self.quantities @ volumes or 1)) ** 6 / 2
        awkward = volumes**_BULK * sprawl(self.kinds, self.vehicle) ** (_SPRAWL if self.min_support else 0)
        return np.asarray((volumes + binding * weights) / (1 + binding) * awkward)

    def fewest_possible(self, stock: Table) -> int:
        """A lower bound on the vehicles for a stock: by volume, by weight, and by boxes of which no two share one."""
        room = self.vehicle.length_mm, self.vehicle.width_mm, self.vehicle.height_mm
        lone = sum(
            stock[kind]
            for kind in np.flatnonzero(self.volumes > self.vehicle.volume / 8)
            if all(2 * way[axis] > room[axis] for way in self.members[kind][0].orientations() for axis in range(3))
        )
        shares = stock @ self.volumes / self.vehicle.volume, stock @ self.weights / self.payload
        return int(max(stock.any(), lone, math.ceil(max(shares) - 1e-9)))

    def name(self, loads: Sequence[Table]) -> list[list[Placement]]:
        """Give each row (kind, x, y, z, dx, dy, dz) one of its kind's boxes, in the order in which they were listed."""
        used = {kind for load in loads for kind in load["kind"].tolist()}
        ids = {kind: iter([box.id for box in self.members[kind] for _ in range(box.quantity)]) for kind in used}
        return [_placements([next(ids[kind]) for kind in load["kind"].tolist()], load) for load in loads]

    def rows(self, placements: Sequence[Placement]) -> Table:
        """The reverse of `name`."""
        kinds = {box.id: kind for kind, group in enumerate(self.members) for box in group}
        return np.array([(kinds[at.box], at.dx, at.dy, at.dz, 1, 1, 1, at.x, at.y, at.z) for at in placements], PART)

    def rules(self, kinds: Table) -> Table:
        """The rules for loading these kinds."""
        vehicle, balance = self.vehicle, self.vehicle.balance or Balance()
        table = np.zeros(1, RULES)
        rules, waiting = table[0], kinds[kinds["aboard"] == 0]
        rules["length"], rules["width"], rules["height"] = vehicle.length_mm, vehicle.width_mm, vehicle.height_mm
        rules["payload"], rules["min_support"] = self.payload, self.min_support
        rules["boxes"], rules["tiers"] = kinds["quantity"].sum(), waiting["tier"].max() + 1
        weight = kinds["weight"] @ kinds["quantity"]
        rules["limited"] = kinds["max_top"].min() < max(weight, 1)
        rules["has_stops"] = kinds["stop"].min() < kinds["stop"].max()
        rules["ordered"] = self.min_support or rules["has_stops"]
        rules["has_balance"], rules["movable"] = bool(vehicle.balance), len(waiting) == len(kinds)
        rules["min_x"], rules["max_x"] = balance.min_x_mm - _ROUNDING_MM, balance.max_x_mm + _ROUNDING_MM
        rules["min_y"], rules["max_y"] = balance.min_y_mm - _ROUNDING_MM, balance.max_y_mm + _ROUNDING_MM
        rules["max_z"] = balance.max_z_mm + _ROUNDING_MM
        shortest = min(waiting[side].min() for side in _UPRIGHT)
        rules["narrowest"], rules["lowest"] = max(1, shortest * (self.min_support or 1)), shortest
        rules["lightest"] = waiting["weight"].min()
        rules["density"] = weight / ((kinds["length"] * kinds["width"] * kinds["height"]) @ kinds["quantity"])
        return table


def kinds_aboard(loaded: Loaded) -> Table:
    """A kind for each box that is already loaded, standing as it does."""
    upright = _UPRIGHT["height"]
    rows = [
        (at.dx, at.dy, at.dz, upright, 0, box.stop or NO_STOP, 1, 1, 0, 0, box.weight_kg, _limit(box.max_top_kg), 0, 0)
        for box, at in loaded
    ]
    return np.array(rows, KIND)


def sprawl(kinds: Table, vehicle: Vehicle) -> Table:
    """How many times wider than high each kind is, at its most upright. Such a box needs a wide, level floor."""
    sides = np.array([kinds[side] for side in _UPRIGHT], float)
    may_stand = (kinds["upright"] & _UPRIGHT_BITS > 0) & (sides <= vehicle.height_mm)
    return np.asarray(np.sqrt(np.maximum(1, sides.prod(axis=0) / (sides * may_stand).max(axis=0) ** 3)))


@cache
def _upright(vertical: tuple[str, ...]) -> int:
    return sum({_UPRIGHT[side] for side in vertical})


def _limit(max_top_kg: float | None) -> float:
    return math.inf if max_top_kg is None else max_top_kg


def _placements(ids: list[str], rows: Table) -> list[Placement]:
    """Validating each placement would take as long as a greedy pass, and the checker sees them all anyway."""
    placements = [object.__new__(Placement) for _ in ids]
    for field in fields(Placement):
        column = ids if field.name == "box" else rows[field.name].tolist()
        deque(map(getattr(Placement, field.name).__set__, placements, column), maxlen=0)
    return placements
