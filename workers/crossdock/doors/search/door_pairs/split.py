"""The cheapest way to deal a list of trucks out to two doors, keeping its order at each.

The state after some trucks is the load of the first door, since the second has the rest. Only states in which neither
door is far ahead are kept, so the work does not grow with the horizon.
"""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner
from crossdock.doors.instance import Array
from crossdock.doors.search.annealing import one_in


class Splitter(NamedTuple):
    costs: (
        Array  # [truck, pool, start]: infinite where it may not start. Then all pools again, with both axes reversed.
    )
    occupancy: Array  # [truck]
    least: Array  # [trucks dealt, the first door's load − lowest_load]: the least cost of that state
    lowest_load: Array  # [trucks dealt]


@inner
def due_end(splitter: Splitter, truck: int, pool: int, start: int) -> int:
    """The latest end at which the truck costs no more than it does with that start. Costs never fall with time."""
    costs = splitter.costs
    low = start
    high = costs.shape[2]
    while high - low > 1:
        middle = (low + high) // 2
        if costs[truck, pool, middle] <= costs[truck, pool, start]:
            low = middle
        else:
            high = middle
    return int(low + splitter.occupancy[truck])


@inner
def cheapest_split(splitter: Splitter, trucks: Array, first_pool: int, second_pool: int) -> float:
    costs, occupancy, least, lowest_load = splitter
    width = least.shape[1]
    for state in range(width):
        least[0, state] = np.inf
    least[0, 0] = 0
    total = 0
    for dealt in range(len(trucks)):
        truck = trucks[dealt]
        low = lowest_load[dealt]
        next_low = max(0, (total + occupancy[truck] - width) // 2)
        lowest_load[dealt + 1] = next_low
        states = min(width, total - low + 1)
        if max(low + states, total - low + 1) > costs.shape[2]:
            return np.inf
        before = least[dealt]
        after = least[dealt + 1]
        for state in range(width):
            after[state] = np.inf
        # The second door's costs are stored backwards in time, so that both loops run forwards and vectorise.
        backwards = costs.shape[2] - 1 - (total - low)
        _relax(after, before[:states], costs[truck, first_pool, low:], low + occupancy[truck] - next_low)
        _relax(after, before[:states], costs[truck, costs.shape[1] - 1 - second_pool, backwards:], low - next_low)
        total += occupancy[truck]
    return float(least[len(trucks), _cheapest_state(least[len(trucks)])])


@inner
def _relax(after: Array, before: Array, costs: Array, shift: int) -> None:
    """Each state leads to the one `shift` further on, at its cost."""
    first = max(0, -shift)
    end = max(first, min(len(before), len(after) - shift))
    sources = before[first:end]
    added = costs[first:end]
    targets = after[first + shift :]
    for k in range(len(sources)):
        cost = sources[k] + added[k]
        targets[k] = cost if cost < targets[k] else targets[k]


@inner
def _cheapest_state(least: Array) -> int:
    best = 0
    for state in range(len(least)):
        if least[state] < least[best]:
            best = state
    return best


@inner
def _any_cheapest_state(least: Array, rng: Array) -> int:
    """Ties are drawn, so that the search wanders among splits of equal cost."""
    chosen = _cheapest_state(least)
    tied = 0
    for state in range(len(least)):
        if least[state] == least[chosen]:
            tied += 1
            if one_in(rng, tied):
                chosen = state
    return chosen


@inner
def apply_split(
    splitter: Splitter, trucks: Array, first: int, second: int, first_pool: int, doors: Array, starts: Array, rng: Array
) -> None:
    """Trace the last `cheapest_split` back, and give each truck its door and its start."""
    costs, occupancy, least, lowest_load = splitter
    total = 0
    for truck in trucks:
        total += occupancy[truck]
    load = lowest_load[len(trucks)] + _any_cheapest_state(least[len(trucks)], rng)
    for dealt in range(len(trucks) - 1, -1, -1):
        truck = trucks[dealt]
        total -= occupancy[truck]
        reached = least[dealt + 1, load - lowest_load[dealt + 1]]
        start = load - occupancy[truck]
        state = start - lowest_load[dealt]
        if 0 <= state < least.shape[1] and least[dealt, state] + costs[truck, first_pool, start] == reached:
            doors[truck] = first
            starts[truck] = start
            load = start
        else:
            doors[truck] = second
            starts[truck] = total - load
