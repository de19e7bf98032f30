"""The search over one list of all trucks, from Python."""

import numpy as np

from crossdock.doors import lists
from crossdock.doors.building import Finding, Supply, holds
from crossdock.doors.cooling import new_dice
from crossdock.doors.ranges import door_sides, trip_range
from crossdock.doors.timing import ARC, NODE, Graph
from crossdock.doors.yard import NOBODY, Array, Schedule, Yard

PLACINGS_PER_STEP = 70_000  # of a truck, a link or a product


class ListSearch:
    def __init__(self, yard: Yard, order: Array, seed: int = 0) -> None:
        self._yard = yard
        count, inbound = len(yard.trucks), yard.trucks["inbound"] == 1
        allowed = np.isfinite(yard.berths["fee"])
        self._sides = 0 if np.logical_and(*door_sides(yard)).any() else int(inbound.sum())
        alike = len(set(trip_range(yard))) == 1
        timed = bool(yard.trucks["wait_cost"].any())
        self._choose_doors = timed or not alike or len(np.unique(allowed, axis=0)) > 2 or not self._sides
        choices, counts = np.zeros(count, lists.CHOICE), np.zeros(1, lists.COUNTS)
        choices["door"], choices["hold"], counts["best"] = NOBODY, holds(yard), np.inf
        needs = len(yard.links) + int(np.count_nonzero(yard.products)) + 1
        self._lists = lists.Lists(
            order=self._sided(order),
            choices=choices,
            placed=np.zeros(count, lists.PLACED),
            free=yard.opens.copy(),
            last=yard.opens.copy(),
            arrived=np.zeros(count, np.int64),
            stock=yard.products.copy(),
            oldest=np.zeros(yard.products.shape[1], np.int64),
            needs=np.zeros(needs, lists.NEED),
            counts=counts,
            dice=new_dice(seed),
            graph=Graph(np.zeros(count * timed, NODE), np.zeros(2 * (count + needs), ARC), np.zeros(count, np.int64)),
            sides=self._sides,
            alike=alike,
        )
        self._best = self._lists._replace(order=self._lists.order.copy(), choices=choices.copy())
        self.placings = int(yard.trucks["choices"].sum() / 4 + count + needs * (1 if alike else 3) + 10)
        self.placings += timed * (count + needs) * count // 4

    def _sided(self, order: Array) -> Array:
        return order[np.argsort(-self._yard.trucks["inbound"][order], kind="stable")] if self._sides else order.copy()

    @property
    def cost(self) -> float:
        return float(self._lists.counts["best"][0])

    def finding(self) -> Finding:
        lists.decode(self._yard, self._best)
        placed, needs = self._best.placed, self._best.needs[: self._best.counts["needs"][0]]
        supplies = [Supply(*row) for row in needs[list(Supply._fields)][needs["units"] > 0].tolist()]
        return Finding.of(self._yard, Schedule(placed["door"].copy(), placed["start"].copy()), supplies)

    def judge(self, order: Array, doors: Array) -> float:
        """What the trucks are worth in that order and at those doors. The best that is judged is kept."""
        self._lists.order[:], self._lists.choices["door"] = self._sided(order), doors
        value = lists.decode(self._yard, self._lists)
        if self._yard.minimax:
            trucks, starts = self._yard.trucks, self._lists.placed["start"]
            overrun = (starts - trucks["latest"]).clip(0).sum()
            value = (starts - trucks["due"]).max(initial=0) + self._yard.overrun_cost * overrun
        if value < self.cost:
            self._lists.counts["best"] = value
            self._best.order[:], self._best.choices[:] = self._lists.order, self._lists.choices
        return value

    def run(self, temperature: float, steps: float) -> None:
        moves = int(np.ceil(steps * PLACINGS_PER_STEP / self.placings))
        lists.anneal(self._yard, self._lists, self._best, self._choose_doors, temperature, moves)
