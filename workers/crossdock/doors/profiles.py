"""Annealing over start times, for yards where waiting on purpose is the whole game.

A duration here includes the changeover. Doors that are alike form a pool, which may be overbooked at a price. Each
moment of each pool also has a rent, which rises while it is overbooked and falls while it has room, so that trucks
leave a crowded time before others need it.
"""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner, kernel
from crossdock.doors.yard import Array, Yard, below, tolerance

SPOT = np.dtype([("pool", "i8"), ("start", "i8"), ("earliest", "i8"), ("latest", "i8"), ("moved", "i8")])
# A truck in the move in hand, and where it was.
MOVED = np.dtype([("truck", "i8"), ("pool", "i8"), ("start", "i8")])
TOTALS = np.dtype([("moved", "i8"), ("overbooked", "i8"), ("cost", "f8"), ("best", "f8")])
MOST_MOVED = 12
MOST_RELIEF = 40  # a move that would have to end more overbooking than this to pass is not tried


class Profile(NamedTuple):
    spots: Array
    best: Array
    pools: Array  # [truck, k]: the pool of each of its Yard.choices
    room: Array  # [pool, time]: free doors; below 0 where it is overbooked
    rent: Array  # [pool, time]: summed up to that time
    outgoing: Array  # Yard.links, by source
    moved: Array
    totals: Array  # one TOTALS
    dice: Array


@inner
def _stay(yard: Yard, truck: int) -> int:
    return int(max(1, yard.trucks[truck].duration))


@inner
def _book(profile: Profile, pool: int, start: int, end: int, doors: int) -> int:
    """Take a door, or with -1 give it back. Gives the change in overbooking."""
    room, change = profile.room[pool, start:end], 0
    for time in range(len(room)):
        change += min(0, room[time]) - min(0, room[time] - doors)
        room[time] -= doors
    return change


@inner
def _rebook(yard: Yard, profile: Profile, doors: int) -> int:
    """Carry out the move in the pools, or with -1 take it back."""
    change = 0
    for k in range(profile.totals[0].moved):
        was = profile.moved[k]
        now, stay = profile.spots[was.truck], _stay(yard, was.truck)
        change += _book(profile, was.pool, was.start, was.start + stay, -doors)
        change += _book(profile, now.pool, now.start, now.start + stay, doors)
    return change


@inner
def _send(profile: Profile, truck: int, start: int) -> None:
    spot, totals = profile.spots[truck], profile.totals[0]
    if not spot.moved:
        was = profile.moved[totals.moved]
        was.truck, was.pool, was.start, spot.moved = truck, spot.pool, spot.start, 1
        totals.moved += 1
    spot.start = min(max(start, spot.earliest), spot.latest)


@inner
def _shift(yard: Yard, profile: Profile, truck: int, start: int, dragging: int) -> None:
    """Move a truck, push those that its links bind, and drag along some that started with it (`dragging` in 4)."""
    spots, totals, done = profile.spots, profile.totals[0], profile.totals[0].moved
    _send(profile, truck, start)
    while done < totals.moved <= MOST_MOVED:
        was = profile.moved[done]
        it, start = yard.trucks[was.truck], spots[was.truck].start
        done += 1
        for k in range(it.first_link, it.end_link):
            link = yard.links[k]
            ready = spots[link.source].start + link.offset
            if ready > start or (ready == was.start and below(profile.dice, 4) < dragging):
                _send(profile, link.source, start - link.offset)
        for k in range(it.first_follower, it.end_follower):
            link = profile.outgoing[k]
            ready = spots[link.target].start - link.offset
            if ready < start or (ready == was.start and below(profile.dice, 4) < dragging):
                _send(profile, link.target, start + link.offset)


@inner
def _linked(yard: Yard, profile: Profile, truck: int) -> bool:
    it, spots, kept = yard.trucks[truck], profile.spots, True
    for k in range(it.first_link, it.end_link):
        kept &= spots[yard.links[k].source].start + yard.links[k].offset <= spots[truck].start
    for k in range(it.first_follower, it.end_follower):
        kept &= spots[truck].start + profile.outgoing[k].offset <= spots[profile.outgoing[k].target].start
    return kept


@inner
def _propose(yard: Yard, profile: Profile) -> None:
    dice, spots = profile.dice, profile.spots
    truck = below(dice, len(spots))
    start, stay = spots[truck].start, _stay(yard, truck)
    reach = 1 + (3 * stay >> below(dice, 7))
    goal = start + (1 + below(dice, reach)) * (2 * below(dice, 2) - 1)
    kind, other = below(dice, 8), truck
    if kind < 2:
        for _ in range(8):
            other = below(dice, len(spots))
            if abs(spots[other].start - start) <= 2 * stay:
                break
        goal = spots[other].start
    for turn in range(1 + (other != truck)):
        _shift(yard, profile, other if turn else truck, start if turn else goal, below(dice, 7))
    if len(profile.room) > 1 and below(dice, 3) == 0:
        for k in range(min(2, profile.totals[0].moved)):
            truck = profile.moved[k].truck
            spots[truck].pool = profile.pools[truck, below(dice, yard.trucks[truck].choices)]


@kernel
def anneal(yard: Yard, profile: Profile, temperature: float, penalty: float, moves: int) -> None:
    """Try that many moves, where overbooking a door for a unit of time costs `penalty`."""
    spots, totals, rent = profile.spots, profile.totals[0], profile.rent
    for _ in range(moves):
        _propose(yard, profile)
        change, rents, accept = 0.0, 0.0, True
        for k in range(totals.moved):
            was = profile.moved[k]
            now, stay = spots[was.truck], _stay(yard, was.truck)
            change += yard.trucks[was.truck].wait_cost * (now.start - was.start)
            rents += rent[now.pool, now.start + stay] - rent[now.pool, now.start]
            rents -= rent[was.pool, was.start + stay] - rent[was.pool, was.start]
            accept = accept and _linked(yard, profile, was.truck)
        spare = tolerance(profile.dice, temperature) - change - rents
        accept = accept and spare + penalty * min(totals.overbooked, MOST_RELIEF) >= 0
        if accept:
            overbooked = _rebook(yard, profile, 1)
            accept = penalty * overbooked <= spare
            if accept:
                totals.cost += change
                totals.overbooked += overbooked
            else:
                _rebook(yard, profile, -1)
        for k in range(totals.moved):
            was = profile.moved[k]
            spots[was.truck].moved = 0
            if not accept:
                spots[was.truck].pool, spots[was.truck].start = was.pool, was.start
        totals.moved = 0
        if totals.overbooked == 0 and totals.cost < totals.best:
            totals.best = totals.cost
            for truck in range(len(spots)):
                profile.best[truck] = spots[truck]
