"""Özden and Sarıçiçek's simulated annealing and tabu search.

A solution is one string of trucks, with a mark between two doors, and a move swaps two of its cells.
"""

import math
import random
from collections import deque

import numpy as np

from crossdock.doors.building import Finding
from crossdock.doors.listing import PLACINGS_PER_STEP, ListSearch
from crossdock.doors.yard import NOBODY, Array, Yard
from crossdock.problems.budget import Meter

FIRST_TEMPERATURE, COOLING, LEVELS = 100, 0.9, 66
SMALL = 14  # trucks, up to which the tabu list and the neighbourhood are the paper's smaller ones
TRIES = 50  # to draw a swap that leaves every truck at a door that it may use

Swap = tuple[int, int]


class _Strings:
    def __init__(self, yard: Yard, meter: Meter, seed: int) -> None:
        self._yard, self._meter, self.draw = yard, meter, random.Random(seed)
        self._allowed = np.isfinite(yard.berths["fee"])
        self._doors = np.argsort(-(yard.trucks["inbound"] - 0.5) @ self._allowed, kind="stable")
        self.judge = ListSearch(yard, np.arange(len(yard.trucks)))

    def first(self) -> Array:
        """Deal the trucks to the doors in turn: by arrival, and the longest first."""
        queues, trucks = {door: list[int]() for door in self._doors.tolist()}, self._yard.trucks
        for truck in np.lexsort((-trucks["duration"], trucks["release"])).tolist():
            min((queues[door] for door in queues if self._allowed[truck, door]), key=len).append(truck)
        return np.array([cell for queue in queues.values() for cell in (*queue, NOBODY)][:-1])

    def _split(self, string: Array) -> tuple[Array, Array]:
        marks = string == NOBODY
        return string[~marks], self._doors[marks.cumsum()[~marks]]

    def neighbour(self, string: Array) -> tuple[Array, Swap]:
        for _ in range(TRIES):
            one, other = sorted(self.draw.randrange(len(string)) for _ in range(2))
            changed = string.copy()
            changed[one], changed[other] = string[other], string[one]
            self._meter.spend(0.01)
            if string[one] != string[other] and self._allowed[self._split(changed)].all():
                return changed, (one, other)
        return string, (0, 0)

    def value(self, string: Array) -> float:
        """Trucks take their goods in the order in which their doors would be ready for them."""
        (trucks, doors), yard = self._split(string), self._yard
        starts, free, last_door = [], 0, NOBODY
        rows = yard.trucks[["release", "early_until", "duration"]][trucks].tolist()
        for door, (release, early_until, duration) in zip(doors.tolist(), rows, strict=True):
            starts.append(max(release, early_until, free if door == last_door else 0))
            free, last_door = starts[-1] + duration + yard.changeover, door
        self._meter.spend(0.04 + len(trucks) / 1000 + self.judge.placings / PLACINGS_PER_STEP)
        return self.judge.judge(trucks[np.argsort(starts, kind="stable")], doors[np.argsort(trucks)])


def simulated_annealing(yard: Yard, meter: Meter, seed: int) -> Finding:
    strings = _Strings(yard, meter, seed)
    string = strings.first()
    value = strings.value(string)
    while not meter.done:
        temperature = FIRST_TEMPERATURE * COOLING ** int(LEVELS * meter.used / meter.seconds)
        trial, _ = strings.neighbour(string)
        trial_value = strings.value(trial)
        if trial_value < value or strings.draw.random() <= math.exp((value - trial_value) / temperature):
            string, value = trial, trial_value
    return strings.judge.finding()


def tabu_search(yard: Yard, meter: Meter, seed: int) -> Finding:
    strings = _Strings(yard, meter, seed)
    tenure, breadth = (4, 5) if len(yard.trucks) <= SMALL else (6, 9)
    string, tabu = strings.first(), deque[Swap](maxlen=tenure)
    strings.value(string)
    while not meter.done:
        moves = [strings.neighbour(string) for _ in range(breadth)]
        string, swap = min(
            (m for m in moves if m[1] not in tabu), key=lambda m: strings.value(m[0]), default=(string, (0, 0))
        )
        tabu.append(swap)
    return strings.judge.finding()
