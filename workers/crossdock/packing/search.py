"""The default packer's plan for its budget: which blocks to make, and which beam searches to run."""

import math
import random
from dataclasses import replace

import numpy as np

from crossdock.packing.beam import Beam
from crossdock.packing.builder import Builder
from crossdock.packing.cargo import Cargo, Loaded
from crossdock.packing.styles import Style, style_for
from crossdock.packing.tables import PART, TINY, Table
from crossdock.problems.budget import Meter

_GOOD_FILL = 0.93  # what a load of mixed boxes can hope for
_MOST_TIERS = 10
_URGENCY = 30.0  # how many times more a box is worth than one of the next tier
_RETRY_SHARES = (0, 0, 0, 0.05, 0, 0.1, 0.15, 0.25, 0.4)  # of the time left, for each try at loading everything
_SQUEAK = 2.5  # how much more a kind appeals each time that it is left over
_MOST_STARTS = 40
_GRIDS, _MOST_JOINED, _JOINED_PER_SECOND = 8000, 10_000, 100_000


def best_load(
    cargo: Cargo,
    stock: Table,
    values: Table,
    meter: Meter,
    chance: random.Random,
    loaded: Loaded = (),
    deadline: float = math.inf,
) -> Table:
    """The rows of the most valuable load found, from a stock of the cargo's kinds."""
    present = np.flatnonzero(stock)
    if not len(present):
        return np.empty(0, PART)
    kinds, ranks = cargo.kinds[present], cargo.ranks[present]
    kinds["quantity"], kinds["value"] = stock[present], values[present]
    search = _Search(cargo, kinds, chance, loaded, meter, deadline)
    rows = search.run(meter) if ranks.min() == ranks.max() else search.run_by_urgency(ranks, meter)
    rows["kind"] = present[rows["kind"]]
    return rows


class _Search:
    """Several beam searches over the same blocks. It keeps the best load of any."""

    def __init__(
        self, cargo: Cargo, kinds: Table, chance: random.Random, loaded: Loaded, meter: Meter, deadline: float
    ) -> None:
        self._cargo, self._kinds, self._whole, self._chance = cargo, kinds, meter, chance
        self._loaded, self._deadline = loaded, deadline
        self._volumes = (kinds["length"] * kinds["width"] * kinds["height"]).astype(float)
        self._room = cargo.vehicle.volume - sum(placement.volume for _, placement in loaded)
        self._payload = cargo.payload - sum(box.weight_kg for box, _ in loaded)
        self._volume, self._weight = kinds["quantity"] @ self._volumes, kinds["quantity"] @ kinds["weight"]
        self._has_stops = kinds["stop"].min() < kinds["stop"].max()
        self._all_may_fit = self._volume <= _GOOD_FILL * self._room and self._weight <= self._payload + TINY
        self._rows, self._value, self._solved = np.empty(0, PART), -1.0, False

    def run_by_urgency(self, ranks: Table, meter: Meter) -> Table:
        """Put the kinds in tiers by rank, each worth far more than the next. Many ranks are merged, by their bulk."""
        if self._all_may_fit and len(self.run(meter.share(0.4))) == self._kinds["quantity"].sum():
            return self._rows
        kinds, order = self._kinds.copy(), np.argsort(ranks, kind="stable")
        share = np.maximum(self._volumes / max(1, self._room), kinds["weight"] / max(TINY, self._payload))
        sums = np.r_[0, (share * kinds["quantity"])[order].cumsum()]
        if len(np.unique(ranks)) > _MOST_TIERS:
            ranks = np.minimum(np.floor(sums[np.searchsorted(ranks[order], ranks)] * _MOST_TIERS), _MOST_TIERS)
        kinds["tier"] = urgency = np.unique(ranks, return_inverse=True)[1]
        kinds["value"] /= _URGENCY**urgency
        tries = [self._rows]
        # Stops set the order of loading, so boxes that can wait must be held back from filling the nose.
        for capacity in (1, 0.85, 0.7) if self._has_stops else (math.inf,):
            offered, spare = kinds.copy(), np.floor((capacity - sums[order.argsort()]) / share + TINY)
            offered["quantity"] = np.where(urgency, np.clip(spare, 0, kinds["quantity"]), kinds["quantity"])
            search = _Search(self._cargo, offered, self._chance, self._loaded, self._whole, self._deadline)
            tries.append(search.run(meter.share(0.5 if self._has_stops else 1)))
            if len(tries[-1]) == offered["quantity"].sum():
                break
        return max(tries, key=lambda rows: kinds["value"][rows["kind"]].sum())

    def run(self, meter: Meter) -> Table:
        kinds, cargo = self._kinds, self._cargo
        if self._has_stops:
            kinds["tier"] = np.unique(-kinds["stop"], return_inverse=True)[1]
        self._builder = Builder(cargo, kinds, meter, _GRIDS, self._loaded)
        self._bound = self._upper_bound()
        style = self._style()
        appeal = self._lightness()
        if self._all_may_fit:
            appeal = self._chase_leftovers(style, meter)
        joined = min(_MOST_JOINED, int(meter.left * _JOINED_PER_SECOND))
        if style.min_fill and joined > 1000 and not self._solved:
            self._builder.join(joined, style.min_fill, meter.share(1 / 8))
        for start in range(_MOST_STARTS):
            if self._solved or (meter.done and self._value >= 0):
                break
            if start:
                self._attempt(style.varied(self._chance, 0.8), appeal ** self._chance.random(), 1, meter.share(0.5))
            else:
                self._attempt(style, appeal, 1, meter.share(0.5 if cargo.vehicle.balance else 1))
        return self._rows

    def _style(self) -> Style:
        boxes = self._kinds["quantity"].sum()
        style = style_for(self._cargo.min_support, self._kinds, boxes * self._cargo.vehicle.volume / self._volume)
        if self._kinds["tier"].any():
            return replace(style, both_ends=False, hanging=False, along=max(style.along, 4 if self._has_stops else 1))
        # A load that starts from both ends must be sure to meet in the middle.
        if self._all_may_fit or self._loaded or self._weight * self._room > self._payload * self._volume:
            return replace(style, both_ends=False, hanging=False)
        return style

    def _chase_leftovers(self, style: Style, meter: Meter) -> Table:
        """Try again and again to load everything, each time with more appeal for what was left over."""
        appeal = best = np.ones(len(self._kinds))
        for number, share in enumerate(_RETRY_SHARES):
            record = self._value
            varied = style.varied(self._chance, 0.3) if number else style
            left = self._attempt(varied, appeal, np.sqrt(appeal), meter.share(share))
            if self._value > record:
                best = appeal
            if self._solved or meter.done:
                break
            appeal = appeal * _SQUEAK ** np.sqrt(left / np.maximum(1, self._kinds["quantity"]))
        return best

    def _attempt(self, style: Style, appeal: Table, premium: Table | float, meter: Meter) -> Table:
        """Search with the kinds' appeal and value scaled. Give the numbers left over."""
        kinds, builder = self._kinds, self._builder
        builder.prepare(style, style.appeal(kinds, self._cargo.vehicle) * appeal, kinds["value"] * premium, meter)
        bound = self._bound if np.all(premium == 1) else math.inf
        beam = Beam(builder, bound, meter, max(1e-3, self._deadline - self._whole.used))
        beam.run()
        rows = builder.unfold(beam.best)
        counts = np.bincount(rows["kind"], minlength=len(kinds))
        if (value := counts @ kinds["value"]) > self._value:
            self._rows, self._value = rows, value
            self._solved = beam.best.complete or value >= self._bound
        return np.asarray(kinds["quantity"] - counts)

    def _lightness(self) -> Table:
        """Where the payload binds, less appeal for kinds that are too dense for the best load to hold."""
        kinds = self._kinds
        if self._weight <= self._payload or kinds["tier"].any():
            return np.ones(len(kinds))
        density = kinds["weight"] / (kinds["value"] + TINY)
        order = np.argsort(density)
        weight, volume = ((kinds["quantity"] * each)[order].cumsum() for each in (kinds["weight"], self._volumes))
        too_heavy = weight * np.minimum(1, _GOOD_FILL * self._room / volume) > self._payload
        if not too_heavy.any() or not (limit := density[order[too_heavy.argmax()]]):
            return np.ones(len(kinds))
        # The kind at which the payload runs out must also yield to lighter ones.
        return np.asarray((limit / (limit + 2 * density)) ** 4)

    def _upper_bound(self) -> float:
        """No load is worth more than the best boxes by value for volume, or for weight, that just fill the vehicle."""
        kinds, bound = self._kinds, math.inf
        if self._all_may_fit or self._whole.done:
            return bound
        room = self._room if self._loaded else self._builder.usable_volume
        for sizes, capacity in ((self._volumes, room), (kinds["weight"], self._payload + TINY)):
            order = np.argsort(sizes / (kinds["value"] + TINY))
            used, worth = (np.r_[0, (kinds["quantity"] * each)[order].cumsum()] for each in (sizes, kinds["value"]))
            bound = min(bound, np.interp(capacity, used, worth))
        if (kinds["value"] == self._volumes).all():
            unit = np.gcd.reduce(self._volumes.astype(np.int64))
            bound = math.floor(bound / unit + TINY) * unit
        return float(bound * (1 - 1e-15))
