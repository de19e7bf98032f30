"""Annealing over one list of all trucks, which take their doors and their goods in turn. It suits any yard."""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner, kernel
from crossdock.doors.timing import Graph, add_arc, delay
from crossdock.doors.yard import NEVER, NOBODY, Array, Yard, below, price, tolerance, worst_lateness

# What the search chooses for a truck: a door, or NOBODY for the first it can have, and how long to wait on purpose.
CHOICE = np.dtype([("door", "i8"), ("hold", "i8")])
PLACED = np.dtype([("door", "i8"), ("start", "i8"), ("follows", "i8")])
# Units of a product, or none for a link, that a truck waits for.
NEED = np.dtype([(name, "i8") for name in ("source", "target", "product", "units", "ready", "trips")])
COUNTS = np.dtype([("arrived", "i8"), ("needs", "i8"), ("next", "i8"), ("best", "f8")])


class Lists(NamedTuple):
    order: Array
    choices: Array
    placed: Array
    free: Array  # [door]
    last: Array  # [door]: its latest truck
    arrived: Array  # the inbound trucks placed so far, by when their products are unloaded
    stock: Array  # [truck, product]
    oldest: Array  # [product]: no truck before this place in `arrived` has any left
    needs: Array
    counts: Array  # one COUNTS
    dice: Array
    graph: Graph  # with no nodes, unless some truck gains by every moment that it waits
    sides: int  # if not 0, so many inbound trucks lead the list and stay there, since no door takes both kinds
    alike: bool  # no trip takes longer from one door than from another


@inner
def _ready(yard: Yard, lists: Lists, first_need: int, door: int) -> int:
    ready = 0
    for k in range(first_need, lists.counts[0].needs):
        need = lists.needs[k]
        ready = max(ready, need.ready + need.trips * yard.transfer[lists.placed[need.source].door, door])
    return ready


@inner
def _dock(yard: Yard, lists: Lists, truck: int, first_need: int) -> None:
    """Of the doors where it starts soonest, take the one that has been free the shortest."""
    it, door = yard.trucks[truck], lists.choices[truck].door
    release = max(it.release, lists.choices[truck].hold)
    if door == NOBODY:
        soonest, latest_free = NEVER, 0
        ready = max(release, _ready(yard, lists, first_need, yard.choices[truck, 0]))
        for k in range(it.choices):
            other = yard.choices[truck, k]
            free = lists.free[other]
            if not lists.alike and free <= soonest:
                ready = max(release, _ready(yard, lists, first_need, other))
            start = max(ready, free)
            if start < soonest or (start == soonest and free > latest_free):
                door, soonest, latest_free = other, start, free
    else:
        soonest = max(release, lists.free[door], _ready(yard, lists, first_need, door))
    lists.placed[truck].door, lists.placed[truck].start = door, soonest
    lists.placed[truck].follows, lists.last[door] = lists.last[door], truck
    lists.free[door] = soonest + it.duration + yard.changeover


@inner
def _unloaded(yard: Yard, lists: Lists, truck: int) -> int:
    return int(lists.placed[truck].start + yard.trucks[truck].unloaded_after)


@inner
def _unload_next(yard: Yard, lists: Lists) -> None:
    """Dock the list's next inbound truck, and add its products to the stock."""
    counts = lists.counts[0]
    while not yard.trucks[lists.order[counts.next]].inbound:
        counts.next += 1
    truck, place = lists.order[counts.next], counts.arrived
    counts.next += 1
    _dock(yard, lists, truck, counts.needs)
    if not len(lists.oldest):
        return
    while place and _unloaded(yard, lists, lists.arrived[place - 1]) > _unloaded(yard, lists, truck):
        lists.arrived[place] = lists.arrived[place - 1]
        place -= 1
    lists.arrived[place] = truck
    counts.arrived += 1
    for product in range(len(lists.oldest)):
        lists.stock[truck, product] = yard.products[truck, product]
        lists.oldest[product] = min(lists.oldest[product], place)


@inner
def _load(yard: Yard, lists: Lists, truck: int) -> None:
    """Dock an outbound truck, with the oldest stock. Inbound trucks that it cannot do without go first."""
    counts = lists.counts[0]
    first_need = counts.needs
    for k in range(yard.trucks[truck].first_link, yard.trucks[truck].end_link):
        link, need = yard.links[k], lists.needs[counts.needs]
        while lists.placed[link.source].door == NOBODY:
            _unload_next(yard, lists)
        need.source, need.target, need.units, need.trips = link.source, truck, 0, link.trips
        need.ready = lists.placed[link.source].start + link.offset
        counts.needs += 1
    for product in range(len(lists.oldest)):
        wanted = yard.products[truck, product]
        while wanted:
            if lists.oldest[product] == counts.arrived:
                _unload_next(yard, lists)
            source, need = lists.arrived[lists.oldest[product]], lists.needs[counts.needs]
            units = min(wanted, lists.stock[source, product])
            need.source, need.target, need.product, need.units = source, truck, product, units
            need.ready = _unloaded(yard, lists, source)
            need.trips = 1 if units <= yard.units_per_trip else (units - 1) // yard.units_per_trip + 1
            counts.needs += units > 0
            wanted -= units
            lists.stock[source, product] -= units
            lists.oldest[product] += lists.stock[source, product] == 0
    _dock(yard, lists, truck, first_need)


@inner
def _time(yard: Yard, lists: Lists) -> None:
    graph, placed, arcs = lists.graph, lists.placed, 0
    for node in graph.nodes:
        node.first = NOBODY
    for truck in range(len(placed)):
        ahead = placed[truck].follows
        if ahead != NOBODY:
            arcs = add_arc(graph, arcs, ahead, truck, yard.trucks[ahead].duration + yard.changeover)
    for need in lists.needs[: lists.counts[0].needs]:
        arcs = add_arc(graph, arcs, need.source, need.target, need.ready - placed[need.source].start)
    delay(yard, graph, placed)


@kernel
def decode(yard: Yard, lists: Lists) -> float:
    """Place the trucks in the list's order, and give the cost."""
    counts, cost = lists.counts[0], 0.0
    counts.arrived = counts.needs = counts.next = 0
    for door in range(len(yard.opens)):
        lists.free[door], lists.last[door] = yard.opens[door], NOBODY
    for product in range(len(lists.oldest)):
        lists.oldest[product] = 0
    for truck in range(len(yard.trucks)):
        lists.placed[truck].door = NOBODY
    for truck in lists.order:
        if not yard.trucks[truck].inbound:
            _load(yard, lists, truck)
        elif lists.placed[truck].door == NOBODY:
            _unload_next(yard, lists)
    if len(lists.graph.nodes):
        _time(yard, lists)
    for truck in range(len(yard.trucks)):
        cost += price(yard, truck, lists.placed[truck].door, lists.placed[truck].start)
    return cost


@inner
def _shift(order: Array, origin: int, goal: int, swap: bool) -> None:
    truck, step = order[origin], 1 if goal > origin else -1
    if swap:
        order[origin] = order[goal]
    else:
        for k in range(origin, goal, step):
            order[k] = order[k + step]
    order[goal] = truck


@inner
def _rechoose(yard: Yard, lists: Lists, truck: int, choose_doors: bool) -> bool:
    """Perhaps change a truck's door or its wait."""
    it, dice, choice = yard.trucks[truck], lists.dice, lists.choices[truck]
    if choose_doors and below(dice, 4) == 0:
        choice.door = yard.choices[truck, below(dice, it.choices)] if below(dice, 2) else NOBODY
        return True
    start = lists.placed[truck].start
    if it.early_cost > 0 and start <= it.early_until and below(dice, 3) == 0:
        reach = 1 + ((it.duration + yard.changeover) >> below(dice, 5))
        nearby = start + below(dice, 2 * reach + 1) - reach
        choice.hold = it.early_until if below(dice, 4) == 0 else nearby
        return True
    return False


@kernel
def anneal(yard: Yard, lists: Lists, best: Lists, choose_doors: bool, temperature: float, moves: int) -> None:
    """Try that many moves, and keep the order and choices of the best schedule seen."""
    count, dice, cost = len(yard.trucks), lists.dice, np.inf
    for move in range(moves + 1):
        origin = below(dice, count)
        low, high = (0, lists.sides) if origin < lists.sides else (lists.sides, count)
        reach = 2 + ((high - low) >> below(dice, 3))
        low, high = max(low, origin - reach), min(high, origin + reach + 1)
        goal, swap, truck = low + below(dice, high - low), below(dice, 2) == 0, lists.order[origin]
        door, hold = lists.choices[truck].door, lists.choices[truck].hold
        if move == 0 or (_rechoose(yard, lists, truck, choose_doors) and below(dice, 3)):
            goal = origin
        _shift(lists.order, origin, goal, swap)
        trial = decode(yard, lists)
        value = worst_lateness(yard, lists.placed) if yard.minimax else trial
        if value < lists.counts[0].best:
            lists.counts[0].best = value
            for k in range(count):
                best.order[k], best.choices[k] = lists.order[k], lists.choices[k]
        if trial - cost <= tolerance(dice, temperature):
            cost = trial
        else:
            _shift(lists.order, goal, origin, swap)
            lists.choices[truck].door, lists.choices[truck].hold = door, hold
