"""Boxes as the kernels see them: like boxes merged into kinds."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat

import numpy as np

from crossdock.freight import Balance, Box, Placement, Vehicle
from crossdock.packing.tables import KIND, RULES, Table

Loaded = Sequence[tuple[Box, Placement]]

NO_STOP = 1 << 20  # a box with no stop stays aboard to the end
_UPRIGHT = {"length": 1, "width": 2, "height": 4}
_ROUNDING_MM = 0.01  # lets a centre of gravity lie exactly on its limit


class Cargo:
    """The boxes that fit a vehicle, by kind. `kinds` has a row for each entry of `members`."""

    def __init__(
        self, boxes: Sequence[Box], vehicle: Vehicle, min_support: float, rank: Mapping[str, float] | None = None
    ) -> None:
        self.vehicle, self.min_support = vehicle, min_support
        last = max(rank.values()) + 1 if rank else 0
        groups: dict[tuple[object, ...], list[Box]] = {}
        for box in boxes:
            urgency = rank.get(box.id, last) if rank else 0
            sizes = box.length_mm, box.width_mm, box.height_mm
            key = sizes, box.weight_kg, box.vertical, box.turn, box.max_top_kg, box.stop, urgency
            groups.setdefault(key, []).append(box)
        safe = min(vehicle.length_mm, vehicle.width_mm, vehicle.height_mm)
        self.payload = vehicle.max_weight_kg or math.inf
        self.members = [
            group
            for group in groups.values()
            if (max((box := group[0]).length_mm, box.width_mm, box.height_mm) <= safe and box.weight_kg <= self.payload)
            or not box.misfit(vehicle)
        ]
        self.kinds = np.array([_kind(group) for group in self.members], KIND)
        self.ranks = np.array([rank.get(group[0].id, last) if rank else 0 for group in self.members], float)
        self.quantities: Table = self.kinds["quantity"]
        self.weights: Table = self.kinds["weight"]
        self.volumes: Table = (self.kinds["length"] * self.kinds["width"] * self.kinds["height"]).astype(float)

    def name(self, loads: Sequence[Table]) -> list[list[Placement]]:
        """Give each row (kind, x, y, z, dx, dy, dz) one of its kind's boxes, in the order in which they were listed."""
        ids = [_ids(group) for group in self.members]
        fields = ["kind", "x", "y", "z", "dx", "dy", "dz"]
        return [[Placement(next(ids[kind]), *at) for kind, *at in load[fields].tolist()] for load in loads]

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
    rows = [
        (at.dx, at.dy, at.dz, _UPRIGHT["height"], 0, box.stop or NO_STOP, 1, 1, 0, 0, box.weight_kg, _limit(box), 0, 0)
        for box, at in loaded
    ]
    return np.array(rows, KIND)


def _kind(group: list[Box]) -> tuple[float, ...]:
    box = group[0]
    upright = sum({_UPRIGHT[side] for side in box.vertical})
    quantity = box.quantity if len(group) == 1 else sum(member.quantity for member in group)
    sizes = box.length_mm, box.width_mm, box.height_mm
    return *sizes, upright, box.turn, box.stop or NO_STOP, quantity, 0, 0, 0, box.weight_kg, _limit(box), 0, 0


def _limit(box: Box) -> float:
    return math.inf if box.max_top_kg is None else box.max_top_kg


def _ids(group: list[Box]) -> Iterator[str]:
    return chain.from_iterable(repeat(box.id, box.quantity) for box in group)
