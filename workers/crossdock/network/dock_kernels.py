"""Compiled search for the choice of cross-docks.

A lane is one cross-dock's boxes for one customer. A box's price is the cost of a truck on which it is the last to
arrive, so a truck costs the highest price on it, and a lane is a bin packing problem with those costs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crossdock.jit import inner, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

WORK_PER_STEP = 350_000
_SEARCH_NODES = 100  # for each lane that the annealing meets
_LOOK_UP_WORK = 12
_BETTER = 1 - 1e-12


class Network(NamedTuple):
    inbound: Floats  # [supplier, dock] the distance
    price: Floats  # [dock, box]
    volume: Floats  # [box]
    supplier: Ints  # [box]
    order: Ints  # [dock, :] the boxes by customer, then dearest first, then largest first
    first_box: Ints  # [customer] where its boxes start in `order`
    served: Ints  # the customers of each supplier in turn
    first_served: Ints  # [supplier] where its customers start in `served`
    capacity: float


class Lane(NamedTuple):
    """Room to pack one lane: its boxes, dearest first, and the state of the search."""

    price: Floats
    volume: Floats
    best: Ints  # [box] its truck in the best packing
    truck: Ints  # [box] its truck now
    trucks: Ints  # [box] how many trucks the boxes before it use
    cost: Floats  # [box] what those cost
    room: Floats  # [truck]


class Memory(NamedTuple):
    """The costs of lanes met before. A lane's key is its own, XOR those of the suppliers on it."""

    supplier_key: Ints
    lane_key: Ints  # [dock, customer]
    lane_cost: Floats  # [dock, customer]
    keys: Ints  # a power of two long
    costs: Floats
    work: Ints  # one counter


@inner
def _poured(lane: Lane, first: int, count: int, capacity: float) -> float:
    """A bound on the cost of the boxes from `first` on: pour them like a liquid, into the open trucks first."""
    room = cost = 0.0
    for truck in range(lane.trucks[first]):
        room += lane.room[truck]
    for box in range(first, count):
        room -= lane.volume[box]
        if room < 0 or box == 0:
            room += capacity
            cost += lane.price[box]
    return cost


@inner
def _next_truck(room: Floats, after: int, trucks: int, volume: float) -> int:
    """The next open truck that takes the volume and is unlike those tried, or else `trucks`: a new one."""
    for truck in range(after + 1, trucks):
        fresh = room[truck] >= volume
        for tried in range(after + 1 if fresh else 0):
            fresh &= room[tried] != room[truck]
        if fresh:
            return truck
    return trucks


@kernel
def pack(lane: Lane, count: int, capacity: float, nodes: int) -> tuple[float, float, int]:
    """Branch and bound, whose first dive is first fit. Fills `lane.best`, and gives the cost, a bound and the work."""
    if count == 0:
        return 0.0, 0.0, 0
    lane.trucks[0], lane.cost[0], lane.truck[0] = 0, 0.0, -1
    best, box, work = math.inf, 0, count
    bound = _poured(lane, box, count, capacity)
    while box >= 0:
        tried, trucks = lane.truck[box], lane.trucks[box]
        if tried >= 0:
            lane.room[tried] += lane.volume[box]
        if tried == trucks:
            box -= 1
            continue
        truck = lane.truck[box] = _next_truck(lane.room, tried, trucks, lane.volume[box])
        lane.trucks[box + 1], lane.cost[box + 1] = trucks, lane.cost[box]
        if truck == trucks:
            lane.room[truck] = capacity
            lane.trucks[box + 1] += 1
            lane.cost[box + 1] += lane.price[box]
        lane.room[truck] -= lane.volume[box]
        work += 4 + trucks
        if best < math.inf:
            nodes -= 1
            work += count - box
            if nodes < 0:
                return best, bound, work
            if lane.cost[box + 1] + _poured(lane, box + 1, count, capacity) >= best * _BETTER:
                continue
        if box + 1 < count:
            box += 1
            lane.truck[box] = -1
            continue
        best = lane.cost[count]
        for each in range(count):
            lane.best[each] = lane.truck[each]
        if best * _BETTER <= bound:
            break
    return best, best, work


@inner
def _pack_lane(net: Network, lane: Lane, via: Ints, dock: int, customer: int) -> tuple[float, int]:
    count = 0
    for position in range(net.first_box[customer], net.first_box[customer + 1]):
        box = net.order[dock, position]
        if via[net.supplier[box]] == dock:
            lane.price[count], lane.volume[count] = net.price[dock, box], net.volume[box]
            count += 1
    cost, _, work = pack(lane, count, net.capacity, _SEARCH_NODES + count)
    return cost, work + net.first_box[customer + 1] - net.first_box[customer] + 4 * _LOOK_UP_WORK


@inner
def _move(net: Network, lane: Lane, memory: Memory, via: Ints, supplier: int, target: int) -> float:
    """Send the supplier through `target`, and give the change in cost."""
    source, via[supplier] = via[supplier], target
    change: float = net.inbound[supplier, target] - net.inbound[supplier, source]
    for position in range(net.first_served[supplier], net.first_served[supplier + 1]):
        customer = net.served[position]
        for dock in (source, target):
            key = memory.lane_key[dock, customer] = memory.lane_key[dock, customer] ^ memory.supplier_key[supplier]
            cell = key & (len(memory.keys) - 1)
            if memory.keys[cell] != key:
                memory.costs[cell], work = _pack_lane(net, lane, via, dock, customer)
                memory.keys[cell] = key
                memory.work[0] += work
            change += memory.costs[cell] - memory.lane_cost[dock, customer]
            memory.lane_cost[dock, customer] = memory.costs[cell]
            memory.work[0] += _LOOK_UP_WORK
    return change


@inner
def pick(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def anneal(
    net: Network, lane: Lane, memory: Memory, via: Ints, best: Ints, heat: float, work: int, seed: int
) -> tuple[float, int]:
    """Move and swap suppliers, from the assignment in `best` and leaving the best one there. Gives cost and work.

    `via` is the assignment that the memory's lanes stand for, and lasts from call to call.
    """
    np.random.seed(seed)
    memory.work[0] = 0
    suppliers, docks = net.inbound.shape
    cost = 0.0
    for supplier in range(suppliers):
        if via[supplier] != best[supplier]:
            _move(net, lane, memory, via, supplier, best[supplier])
        cost += net.inbound[supplier, via[supplier]]
    for dock in range(docks):
        for customer in range(len(net.first_box) - 1):
            memory.lane_cost[dock, customer], spent = _pack_lane(net, lane, via, dock, customer)
            cost += memory.lane_cost[dock, customer]
            memory.work[0] += spent
    lowest = cost
    while memory.work[0] < work:
        memory.work[0] += _LOOK_UP_WORK
        one, other, kind = pick(suppliers), pick(suppliers), np.random.random()
        source, target = via[one], pick(docks) if kind < 0.1 else via[other]
        if source == target:
            continue
        swap = kind > 0.7
        change = _move(net, lane, memory, via, one, target)
        if swap:
            change += _move(net, lane, memory, via, other, source)
        if change > -heat * 0.03 ** (memory.work[0] / work) * math.log(1 - np.random.random()):
            _move(net, lane, memory, via, one, source)
            if swap:
                _move(net, lane, memory, via, other, target)
            continue
        cost += change
        if cost < lowest * _BETTER:
            lowest = cost
            for supplier in range(suppliers):
                best[supplier] = via[supplier]
    return lowest, memory.work[0]
