"""The annealing loop on pairs of doors, and the class through which Python runs it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crossdock.doors.costs import truck_cost, truck_costs
from crossdock.doors.inlining import inner, kernel
from crossdock.doors.instance import NEVER, Array, Instance, Schedule
from crossdock.doors.preprocessing import door_pools, horizon, inbound_doors
from crossdock.doors.result import Result, evaluate
from crossdock.doors.search.annealing import metropolis_threshold, new_rng, one_in, random_below
from crossdock.doors.search.door_pairs.params import DoorPairParams
from crossdock.doors.search.door_pairs.split import Splitter, apply_split, cheapest_split, due_end
from crossdock.doors.search.priority_list.moves import reorder

# Counted work. One unit is one state of the dynamic program.
WORK_PER_STEP = 1_600_000
WORK_PER_LISTED_TRUCK = 150
WORK_PER_TRUCK = 4

MAX_CELLS = 8_000_000  # of the costs, and of the states

DEFAULTS = DoorPairParams()


class _State(NamedTuple):
    door: Array  # [truck]
    start: Array  # [truck]
    best_door: Array
    best_start: Array
    listed: Array  # the trucks of the two doors in hand
    keys: Array  # by which those are listed
    doors: Array  # those that some truck may use
    pool_of_door: Array


def suits_door_pairs(instance: Instance, params: DoorPairParams = DEFAULTS) -> bool:
    trucks = instance.trucks
    has_windows = trucks["release"].any() or (trucks["latest_start"] < NEVER).any()
    if not instance.has_cost_table or instance.crew_count or has_windows:
        return False
    cost_cells = 2 * (door_pools(instance).max() + 1) * _length(instance, params)
    fits = instance.truck_count * cost_cells <= MAX_CELLS
    return bool(fits and inbound_doors(instance).sum() > 1 and instance.occupancy.min() > 0)


def _width(instance: Instance, params: DoorPairParams) -> int:
    return int(instance.occupancy.max()) * params.lead_percent // 100 + 2


def _length(instance: Instance, params: DoorPairParams) -> int:
    return horizon(instance) + 2 * _width(instance, params)


class DoorPairSearch:
    """Starts from a schedule in which no door idles."""

    def __init__(self, instance: Instance, first: Schedule, seed: int = 0, params: DoorPairParams = DEFAULTS) -> None:
        self._instance = instance
        self._params = params
        self._rng = new_rng(seed)
        count = instance.truck_count
        _, first_of_pool, pool_of_door = np.unique(door_pools(instance), return_index=True, return_inverse=True)
        trucks, pools, starts = np.ogrid[:count, : len(first_of_pool), : _length(instance, params)]
        costs = truck_costs(instance, trucks, first_of_pool[pools], starts).astype(np.float32)
        self._splitter = Splitter(
            costs=np.concatenate([costs, costs[:, ::-1, ::-1]], axis=1),
            occupancy=instance.occupancy,
            least=np.zeros((count + 1, _width(instance, params)), np.float32),
            lowest_load=np.zeros(count + 1, np.int64),
        )
        self._state = _State(
            door=first.door.copy(),
            start=first.start.copy(),
            best_door=first.door.copy(),
            best_start=first.start.copy(),
            listed=np.zeros(count, np.int64),
            keys=np.zeros(count, np.int64),
            doors=np.flatnonzero(inbound_doors(instance)),
            pool_of_door=pool_of_door,
        )
        listed = 2 * count / len(self._state.doors)
        self._work_per_move = listed * (WORK_PER_LISTED_TRUCK + _width(instance, params)) + WORK_PER_TRUCK * count
        self.best_cost = math.inf
        self.visited: list[Result] = []  # where each stage ended
        self.run(temperature=0.0, steps=0)

    def run(self, temperature: float, steps: float) -> None:
        moves = math.ceil(steps * WORK_PER_STEP / self._work_per_move)
        self.best_cost = _anneal(
            self._instance, self._splitter, self._state, self._rng, self._params, self.best_cost, temperature, moves
        )
        self.visited.append(evaluate(self._instance, Schedule(self._state.door.copy(), self._state.start.copy())))

    def result(self) -> Result:
        best = evaluate(self._instance, Schedule(self._state.best_door, self._state.best_start))
        return replace(best, visited=(best, *self.visited))


@kernel
def _anneal(
    instance: Instance,
    splitter: Splitter,
    state: _State,
    rng: Array,
    params: DoorPairParams,
    best_cost: float,
    temperature: float,
    moves: int,
) -> float:
    """Try that many moves at one temperature, keep the best schedule seen, and give its cost."""
    cost = 0.0
    for truck in range(len(state.door)):
        cost += truck_cost(instance, truck, state.door[truck], state.start[truck])
    best_cost = min(best_cost, cost)
    for _ in range(moves):
        place = random_below(rng, len(state.doors))
        first = state.doors[place]
        second = state.doors[(place + 1 + random_below(rng, len(state.doors) - 1)) % len(state.doors)]
        trucks = state.listed[: _list_trucks(splitter, state, first, second, rng, params)]
        _shift_some(trucks, rng, params)
        delta = cheapest_split(splitter, trucks, state.pool_of_door[first], state.pool_of_door[second])
        for truck in trucks:
            delta -= truck_cost(instance, truck, state.door[truck], state.start[truck])
        if delta > metropolis_threshold(rng, temperature):
            continue
        apply_split(splitter, trucks, first, second, state.pool_of_door[first], state.door, state.start, rng)
        cost += delta
        if cost < best_cost:
            best_cost = cost
            for truck in range(len(state.door)):
                state.best_door[truck] = state.door[truck]
                state.best_start[truck] = state.start[truck]
    return best_cost


@inner
def _list_trucks(splitter: Splitter, state: _State, first: int, second: int, rng: Array, params: DoorPairParams) -> int:
    """An insertion sort, by due ends or by a random moment of each stay. Neither order makes a door cost more."""
    count = 0
    scale = random_below(rng, params.noise_scales)
    by_due = random_below(rng, 100) < params.by_due_percent
    for truck in range(len(state.door)):
        if state.door[truck] != first and state.door[truck] != second:
            continue
        if by_due:
            key = due_end(splitter, truck, state.pool_of_door[state.door[truck]], state.start[truck])
        else:
            key = state.start[truck] + (random_below(rng, splitter.occupancy[truck]) >> scale)
        place = count
        while place > 0 and state.keys[place - 1] > key:
            state.keys[place] = state.keys[place - 1]
            state.listed[place] = state.listed[place - 1]
            place -= 1
        state.keys[place] = key
        state.listed[place] = truck
        count += 1
    return count


@inner
def _shift_some(trucks: Array, rng: Array, params: DoorPairParams) -> None:
    for _ in range(random_below(rng, params.max_shifted + 1) if len(trucks) else 0):
        origin = random_below(rng, len(trucks))
        reach = 2 + (len(trucks) >> random_below(rng, params.shift_scales))
        low = max(0, origin - reach)
        destination = low + random_below(rng, min(len(trucks), origin + reach + 1) - low)
        reorder(trucks, origin, destination, one_in(rng, 2))
