"""Compiled search for routes around a given hub: ruin and recreate under annealing.

Strings of customers are removed as in Christiaens and Vanden Berghe's SISR. The exchanges follow from the routes.

Nodes are the customers and then the slots: a slot is one supplier's trip in one route period, and heads a ring of its
stops. A slot's epoch is the number of exchange periods before it. A spoke is a supplier that is not the hub.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.jit import inner, kernel
from crossdock.network.dock_kernels import Floats, Ints, pick

_MOST_REMOVED = 15
_BLINK = 0.03  # the chance that a better place for a customer is overlooked
_DUST = 1e-9  # of a customer's mean demand: what rounding leaves over


class Hubs(NamedTuple):
    distance: Floats  # [place, place] the customers, then the suppliers
    place: Ints  # [node]
    demand: Floats  # [customer, good] scaled, like `capacity`, so that a customer wants 1 on average
    units: Floats  # [customer]
    capacity: Floats  # [supplier]
    owner: Ints  # [slot] each supplier's slots lie together
    epoch: Ints  # [slot]
    neighbours: Ints  # [customer, :] nearest first
    penalty: float  # more than any plan costs


class Tours(NamedTuple):
    after: Ints  # [node]
    before: Ints  # [node]
    slot: Ints  # [node] -1 while it is on no route


class Books(NamedTuple):
    """What the routes ask of the exchanges."""

    load: Floats  # [slot]
    need: Floats  # [supplier, epoch, good] the goods of others that it delivers
    borrowed: Floats  # [supplier, epoch] their sum
    lent: Floats  # [good, epoch] what others deliver of it
    spare: Floats  # [good, epoch] what the hub can have of it by then, beyond what is needed
    carried: Floats  # [spoke, epoch, good] from the hub
    charge: Floats  # [slot] the cost of one more customer, but for the detour
    short: Floats  # [epoch] how much of that customer's goods could not reach the hub by then
    queue: Ints  # customers on no route


@inner
def _copy(source: Tours, target: Tours) -> None:
    for node in range(len(source.slot)):
        target.after[node], target.before[node] = source.after[node], source.before[node]
        target.slot[node] = source.slot[node]


@inner
def _unlink(tours: Tours, customer: int) -> None:
    before, after = tours.before[customer], tours.after[customer]
    tours.after[before], tours.before[after], tours.slot[customer] = after, before, -1


@inner
def _link(tours: Tours, node: int, before: int) -> None:
    after = tours.after[before]
    tours.before[node], tours.after[node], tours.slot[node] = before, after, tours.slot[before]
    tours.after[before] = tours.before[after] = node


@inner
def _book(hubs: Hubs, books: Books, customer: int, slot: int) -> None:
    owner, epoch = hubs.owner[slot], hubs.epoch[slot]
    books.load[slot] += hubs.units[customer]
    books.borrowed[owner, epoch] += hubs.units[customer] - hubs.demand[customer, owner]
    for good in range(len(hubs.capacity)):
        units = hubs.demand[customer, good] if good != owner else 0.0
        books.need[owner, epoch, good] += units
        books.lent[good, epoch] += units


@inner
def _tally(hubs: Hubs, tours: Tours, books: Books) -> None:
    books.load.fill(0.0)
    books.need.fill(0.0)
    books.borrowed.fill(0.0)
    books.lent.fill(0.0)
    for customer in range(len(hubs.units)):
        if tours.slot[customer] >= 0:
            _book(hubs, books, customer, tours.slot[customer])


@inner
def _trips(units: float, capacity: float) -> int:
    return math.ceil((units - _DUST) / capacity)


@inner
def _more_trips(booked: Floats, spoke: int, capacity: float, units: float) -> int:
    total = 0.0
    for epoch in range(booked.shape[1]):
        total += booked[spoke, epoch]
    return _trips(total + units, capacity) - _trips(total, capacity)


@inner
def _room(booked: Floats, spoke: int, capacity: float, epoch: int) -> float:
    """How much more one trip in each exchange period could bring in time for that epoch."""
    total, room = 0.0, math.inf
    for each in range(booked.shape[1]):
        total += booked[spoke, each]
        if each >= epoch:
            room = min(room, capacity * each - total)
    return max(room, 0.0)


@inner
def _charge(hubs: Hubs, books: Books, hub: int, customer: int, waived: int) -> None:
    """Fill `books.charge`. The exchanges with the spoke `waived` are free, so that it can start to deliver."""
    first, capacity, demand, units = len(hubs.units), hubs.capacity, hubs.demand, hubs.units[customer]
    lent, borrowed, short = books.lent, books.borrowed, books.short
    for epoch in range(len(short)):
        short[epoch] = 0.0
        for good in range(len(capacity)):
            if good != hub:
                short[epoch] += max(0.0, demand[customer, good] - _room(lent, good, capacity[good], epoch))
    periods = len(hubs.owner) // len(capacity)
    for owner in range(len(capacity)):
        own, truck, charge = demand[customer, owner], capacity[owner], 0.0
        charge -= _more_trips(lent, owner, truck, own) * hubs.distance[first + owner, first + hub]
        if owner != waived:
            charge += _more_trips(borrowed, owner, truck, units - own) * hubs.distance[first + hub, first + owner]
        for slot in range(owner * periods, (owner + 1) * periods):
            epoch = hubs.epoch[slot]
            excess = max(0.0, units - max(0.0, truck - books.load[slot])) + short[epoch]
            if owner != hub:
                excess += max(0.0, units - own - _room(borrowed, owner, truck, epoch))
                if short[epoch] > 0:
                    excess -= max(0.0, own - _room(lent, owner, truck, epoch))
            books.charge[slot] = charge + (hubs.penalty * (1 + excess) if excess > _DUST else 0.0)


@inner
def _insert(hubs: Hubs, tours: Tours, books: Books, customer: int) -> None:
    lowest, best = math.inf, 0
    for node in range(len(tours.slot)):
        if tours.slot[node] >= 0:
            a, b = hubs.place[node], hubs.place[tours.after[node]]
            detour = hubs.distance[a, customer] + hubs.distance[customer, b] - hubs.distance[a, b]
            cost = detour + books.charge[tours.slot[node]]
            if cost < lowest and (lowest == math.inf or np.random.random() > _BLINK):
                lowest, best = cost, node
    _link(tours, customer, best)
    _book(hubs, books, customer, tours.slot[best])


@inner
def _recreate(hubs: Hubs, tours: Tours, books: Books, hub: int) -> int:
    """Put the removed customers back, in a random order or largest first. Gives how many there were."""
    _tally(hubs, tours, books)
    queue, count, largest_first = books.queue, 0, np.random.random() < 0.3
    for customer in range(len(hubs.units)):
        if tours.slot[customer] < 0:
            spot = pick(count + 1)
            queue[count], queue[spot] = queue[spot], customer
            count += 1
    waived = pick(3 * len(hubs.capacity))
    for done in range(count):
        for other in range(done + 1, count if largest_first else 0):
            if hubs.units[queue[other]] > hubs.units[queue[done]]:
                queue[done], queue[other] = queue[other], queue[done]
        _charge(hubs, books, hub, queue[done], waived)
        if done == 0 and np.random.random() < 0.2:  # a new route seldom pays for its first customer
            books.charge[pick(len(hubs.owner))] -= hubs.penalty / 2
        _insert(hubs, tours, books, queue[done])
    return count


@inner
def _ruin(hubs: Hubs, tours: Tours) -> None:
    customers = len(hubs.units)
    centre, left = pick(customers), 1 + pick(min(customers, _MOST_REMOVED))
    for rank in range(customers):
        node, forward = hubs.neighbours[centre, rank], np.random.random() < 0.5
        for _ in range(1 + pick(left)):
            if node >= customers or tours.slot[node] < 0:
                break
            _unlink(tours, node)
            node, left = tours.after[node] if forward else tours.before[node], left - 1
        if left == 0:
            return


@inner
def _hand_over(hubs: Hubs, tours: Tours, stop: int, slot: int) -> None:
    """Give the ring of customers that holds `stop` to an empty slot, whose depot joins it where that costs least."""
    head = len(hubs.units) + slot
    depot, lowest, best, node = hubs.place[head], math.inf, stop, stop
    while True:
        after, tours.slot[node] = tours.after[node], slot
        detour = hubs.distance[node, depot] + hubs.distance[depot, after] - hubs.distance[node, after]
        if detour < lowest:
            lowest, best = detour, node
        node = after
        if node == stop:
            break
    _link(tours, head, best)


@inner
def _swap_routes(hubs: Hubs, tours: Tours, one: int, other: int) -> None:
    customers = len(hubs.units)
    stops = (tours.after[customers + one], tours.after[customers + other])
    for slot in (one, other):
        head = customers + slot
        _unlink(tours, head)
        tours.after[head], tours.before[head], tours.slot[head] = head, head, slot
    if stops[0] < customers:
        _hand_over(hubs, tours, stops[0], other)
    if stops[1] < customers and one != other:
        _hand_over(hubs, tours, stops[1], one)


@inner
def _must_go(borrowed: Floats, spoke: int, capacity: float, epoch: int) -> bool:
    """Whether the spoke needs goods now, or more than the later trips can bring in time."""
    total = 0.0
    for later in range(epoch, borrowed.shape[1]):
        total += borrowed[spoke, later]
        if total > capacity * (later - epoch) + _DUST:
            return True
    return False


@inner
def _fill_trip(books: Books, spoke: int, epoch: int, room: float) -> None:
    """Load a trip from the hub with what is needed soonest, as far as the hub can spare it."""
    for later in range(epoch, books.lent.shape[1]):
        for good in range(len(books.lent)):
            units = min(room, books.need[spoke, later, good])
            for between in range(epoch, later):
                units = min(units, books.spare[good, between])
            if units > 0:
                for between in range(epoch, later):
                    books.spare[good, between] -= units
                books.need[spoke, later, good] -= units
                books.borrowed[spoke, later] -= units
                books.carried[spoke, epoch, good] += units
                room -= units


@inner
def _cost(hubs: Hubs, tours: Tours, books: Books, hub: int) -> float:
    """The distance driven, plus a penalty if the plan breaks a rule. Fills `books.carried` and uses up the needs.

    A spoke sends its goods to the hub as early as it can, and fetches those of others only when it must.
    """
    first, cost, excess = len(hubs.units), 0.0, 0.0
    for node in range(len(tours.slot)):
        cost += hubs.distance[hubs.place[node], hubs.place[tours.after[node]]]
    for slot in range(len(hubs.owner)):
        excess += max(0.0, books.load[slot] - hubs.capacity[hubs.owner[slot]])
    for good in range(len(hubs.capacity)):
        total = 0.0
        for epoch in range(books.lent.shape[1]):
            total += books.lent[good, epoch]
            books.spare[good, epoch] = math.inf if good == hub else hubs.capacity[good] * epoch - total
            excess += max(0.0, -books.spare[good, epoch])
        cost += _trips(total, hubs.capacity[good]) * hubs.distance[first + good, first + hub]
    books.carried.fill(0.0)
    for spoke in range(len(hubs.capacity)):
        for epoch in range(books.lent.shape[1] if spoke != hub else 0):
            if epoch > 0 and _must_go(books.borrowed, spoke, hubs.capacity[spoke], epoch):
                _fill_trip(books, spoke, epoch, hubs.capacity[spoke])
                cost += hubs.distance[first + hub, first + spoke]
            excess += max(0.0, books.borrowed[spoke, epoch])
    return cost + (hubs.penalty * (1 + excess) if excess > _DUST else 0.0)


@kernel
def anneal(
    hubs: Hubs, books: Books, states: tuple[Tours, Tours, Tours], hub: int, heat: float, work: int, seed: int
) -> tuple[float, int]:
    """Complete and improve the first of the states; the others are room to work in. Gives its cost and the work.

    The books are left as those of that best state.
    """
    np.random.seed(seed)
    best, current, trial = states
    customers, slots = len(hubs.units), len(hubs.owner)
    each_round = 100 + (customers * len(hubs.capacity) + 3 * books.need.size) // 4 + 2 * (customers + slots)
    each_insertion = 20 + customers + 8 * slots
    spent = each_round + each_insertion * _recreate(hubs, best, books, hub)
    lowest = cost = _cost(hubs, best, books, hub)
    _copy(best, current)
    while spent < work:
        _copy(current, trial)
        if np.random.random() < 0.15:
            _swap_routes(hubs, trial, trial.slot[pick(customers)], pick(slots))
        _ruin(hubs, trial)
        spent += each_round + each_insertion * _recreate(hubs, trial, books, hub)
        tried = _cost(hubs, trial, books, hub)
        if tried < cost - heat * 0.03 ** (spent / work) * math.log(1 - np.random.random()):
            current, trial, cost = trial, current, tried
            if cost < lowest:
                lowest = cost
                _copy(current, best)
    _tally(hubs, best, books)
    return _cost(hubs, best, books, hub), spent
