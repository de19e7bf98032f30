"""The sequence MIPs, TSFD and Özden's: a variable for each truck that may directly follow another at a door."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise, permutations

import numpy as np

from crossdock import mip
from crossdock.doors.formulation import Formulation, product_terms
from crossdock.doors.queueing import in_order
from crossdock.doors.yard import NOBODY, Schedule, Yard

Arc = tuple[int, int, int]  # a door, a truck or NOBODY for none, and the truck that follows it there


def sequenced_terms(yard: Yard) -> float:
    """About how many coefficients the model with all arcs has."""
    users = np.isfinite(yard.berths["fee"]).sum(axis=0)
    steps = len(yard.steps) + len(yard.links) * len(yard.opens) ** 2 / 4
    return float(8 * users @ users + 3 * steps + product_terms(yard))


def all_arcs(yard: Yard) -> Iterator[Arc]:
    for door, allowed in enumerate(np.isfinite(yard.berths["fee"]).T):
        users = np.flatnonzero(allowed).tolist()
        yield from ((door, *pair) for pair in permutations([NOBODY, *users], 2) if pair[1] != NOBODY)


def window_arcs(yard: Yard, schedule: Schedule, window: list[int]) -> Iterator[Arc]:
    """The trucks of the window may take each other's places, in any order. The others keep their doors and their order.

    At each door, the window's trucks are next to each other.
    """
    order = in_order(yard, schedule)
    for door in range(len(yard.opens)):
        queue = [NOBODY, *order[schedule.door[order] == door].tolist()]
        places = [place for place, truck in enumerate(queue) if truck in window]
        head, tail = (queue[: places[0]], queue[places[-1] + 1 :]) if places else (queue, [])
        yield from ((door, *pair) for part in (head, tail) for pair in pairwise(part))
        guests = [truck for truck in window if places and np.isfinite(yard.berths["fee"][truck, door])]
        yield from ((door, one, other) for one in [head[-1], *guests] for other in guests + tail[:1] if one != other)


class Sequenced(Formulation):
    """With the arcs of one schedule alone it is a linear program, which times that schedule exactly."""

    def __init__(self, yard: Yard, ceiling: float, arcs: Iterable[Arc]) -> None:
        super().__init__(yard, ceiling)
        into, out_of, between = defaultdict(list), defaultdict(list), defaultdict(list)
        ways = defaultdict(list)
        for door, one, other in arcs:
            ways[other].append((door, one))
        for other, choices in ways.items():
            for door, one in choices:
                used = self.model.binary() if len(choices) > 1 else 1
                into[door, other].append(used)
                out_of[door, one].append(used)
                between[one, other].append(used)
        for (door, truck), used in into.items():
            self.at[truck][door] = self.model.binary() if len(used) > 1 else mip.total(used)
            self.model.require(mip.total(used) == self.at[truck][door])  # Ö(11), Ö(15)
        for doors in self.at:
            self.model.require(mip.total(doors.values()) == 1)  # V(2), Ö(9), Ö(13)
        for (door, truck), used in out_of.items():
            there = 1 if truck == NOBODY else self.at[truck][door]  # a door may stay unused
            self.model.require(mip.total(used) <= there)  # V(3), V(4), Ö(10), Ö(12), Ö(14), Ö(16)
        for (one, other), used in between.items():
            if one != NOBODY:
                self._follow(one, other, mip.total(used))
        self.precedence()
        self.products()

    def _follow(self, one: int, other: int, used: mip.Expression) -> None:
        """V(5), Ö(3) and Ö(5). Trucks that take no time go by number, or they could follow each other in a ring."""
        gap = self.stays[one] or int(self.stays[other] == 0 and other < one)
        big = max(0, self.latest[one] + gap - self.earliest[other])
        self.model.require(self.start[other] >= self.start[one] + gap - big * (1 - used))

    def schedule(self, solution: mip.Solution) -> Schedule:
        def taken(there: mip.Expression) -> float:
            expression = mip.total([there])
            return float(expression.constant + sum(solution[variable] for variable in expression))

        doors = [max(doors, key=lambda door: taken(doors[door])) for doors in self.at]
        # Rounding all down together keeps every whole gap between two starts.
        return Schedule(np.array(doors), np.array([int(solution[start] + 1e-3) for start in self.start]))
