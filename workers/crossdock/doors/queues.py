"""Annealing over the queue at each door. A move re-times only the trucks that it disturbs."""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner, kernel
from crossdock.doors.yard import NOBODY, Array, Schedule, Yard, below, price, tolerance, worst_lateness

# A door's queue is a ring of slots: one for each of its trucks, and the door's own, which comes after all trucks'.
SLOT = np.dtype(
    [
        ("before", "i8"),
        ("behind", "i8"),
        ("door", "i8"),
        ("hold", "i8"),  # it waits on purpose until then
        ("start", "i8"),
        ("free", "i8"),  # when the next truck can start
        ("cost", "f8"),
        ("touched", "?"),
        ("stale", "?"),
    ],
    align=True,
)
TALLY = np.dtype([("touched", "i8"), ("stale", "i8"), ("work", "i8"), ("best", "f8")])
TIE_BREAK = 1e-8  # of places that cost the same, take the last at the door that is done first
PLACES_TRIED = 4  # at each door, for a new truck


class Queues(NamedTuple):
    slots: Array
    kept: Array  # the slots before the move in hand
    touched: Array  # the slots that it changed
    stale: Array  # the trucks to re-time; a move that would need more re-timings than it has room for is refused
    tally: Array  # one TALLY
    dice: Array


@inner
def _touch(queues: Queues, slot: int) -> None:
    if not queues.slots[slot].touched:
        queues.slots[slot].touched = True
        queues.touched[queues.tally[0].touched] = slot
        queues.tally[0].touched += 1


@inner
def _disturb(queues: Queues, slot: int) -> None:
    _touch(queues, slot)
    if not queues.slots[slot].stale:
        queues.slots[slot].stale = True
        queues.stale[queues.tally[0].stale] = slot
        queues.tally[0].stale += 1


@inner
def _put(queues: Queues, truck: int, before: int) -> None:
    """Move a truck to just behind the slot `before`."""
    slots, it = queues.slots, queues.slots[truck]
    if before == truck:
        return
    _disturb(queues, truck)
    if it.door != NOBODY:
        _touch(queues, it.before)
        _disturb(queues, it.behind)
        slots[it.before].behind, slots[it.behind].before = it.behind, it.before
    it.before, it.behind, it.door = before, slots[before].behind, slots[before].door
    _touch(queues, before)
    _disturb(queues, it.behind)
    slots[before].behind = slots[it.behind].before = truck


@inner
def _earliest(yard: Yard, slots: Array, truck: int) -> int:
    it = slots[truck]
    start = max(slots[it.before].free, yard.trucks[truck].release, it.hold)
    for k in range(yard.trucks[truck].first_link, yard.trucks[truck].end_link):
        link = yard.links[k]
        source = slots[link.source]
        if source.door != NOBODY:
            start = max(start, source.start + link.offset + link.trips * yard.transfer[source.door, it.door])
    return int(start)


@inner
def _retime(yard: Yard, queues: Queues) -> float:
    """Settle the stale trucks. Gives the change in cost, which is infinite if trucks wait for each other."""
    slots, tally, count = queues.slots, queues.tally[0], len(yard.trucks)
    change, done, limit = 0.0, 0, tally.work + len(queues.stale) - len(slots) - 1
    while done < tally.stale:
        truck = queues.stale[done]
        done += 1
        if not slots[truck].stale:
            continue
        while truck < count and slots[truck].door != NOBODY:
            it, start = slots[truck], _earliest(yard, slots, truck)
            tally.work += 1
            if tally.work > limit:
                return np.inf
            if start == it.start and not it.stale:
                break
            _touch(queues, truck)
            cost = price(yard, truck, it.door, start)
            change += cost - it.cost
            it.start, it.cost, it.stale = start, cost, False
            it.free = start + yard.trucks[truck].duration + yard.changeover
            for k in range(yard.trucks[truck].first_follower, yard.trucks[truck].end_follower):
                _disturb(queues, yard.followers[k])
            truck = it.behind
    return change


@inner
def _close(queues: Queues, accept: bool) -> None:
    tally = queues.tally[0]
    for k in range(tally.touched):
        slot = queues.touched[k]
        if accept:
            queues.slots[slot].touched = queues.slots[slot].stale = False
            queues.kept[slot] = queues.slots[slot]
        else:
            queues.slots[slot] = queues.kept[slot]
    tally.work += tally.touched
    tally.touched = tally.stale = 0


@inner
def _last_by(slots: Array, own: int, time: int) -> int:
    """The last slot in the queue of the door's `own` slot that starts by `time`."""
    slot = slots[own].before
    while slot != own and slots[slot].start > time:
        slot = slots[slot].before
    return int(slot)


@inner
def _best_place(yard: Yard, queues: Queues, truck: int) -> int:
    slots, it = queues.slots, yard.trucks[truck]
    best, least = NOBODY, np.inf
    for k in range(it.choices):
        own = len(yard.trucks) + yard.choices[truck, k]
        place = slots[_last_by(slots, own, max(it.release, slots[truck].hold))].before
        last = slots[own].before
        for tried in range(PLACES_TRIED + 1):
            place = last if tried == PLACES_TRIED else place
            _put(queues, truck, place)
            change = _retime(yard, queues)
            change += TIE_BREAK * (slots[slots[own].before].free - it.release)
            _close(queues, False)
            if change <= least or best == NOBODY:
                best, least = place, change
            if tried and place == last:
                break
            place = slots[place].behind
    return best


@kernel
def fill(yard: Yard, queues: Queues, order: Array, doors: Array) -> bool:
    """Add trucks in that order, each at the end of its door's queue or, with no door, where it costs least.

    Fails if the given doors and order make trucks wait for each other.
    """
    for truck in order:
        own = len(yard.trucks) + doors[truck]
        _put(queues, truck, _best_place(yard, queues, truck) if doors[truck] == NOBODY else queues.slots[own].before)
        if _retime(yard, queues) == np.inf:
            return False
        _close(queues, True)
    return True


@inner
def _trade(queues: Queues, one: int, other: int, most: int, most_others: int, count: int) -> None:
    """Exchange the runs of trucks that follow two slots at different doors."""
    slots, coming = queues.slots, queues.slots[other].behind
    for _ in range(most):
        truck = slots[one].behind
        if truck >= count:
            break
        _put(queues, truck, other)
        other = truck
    for _ in range(most_others):
        if coming >= count:
            break
        truck, coming = coming, slots[coming].behind
        _put(queues, truck, one)
        one = truck


@inner
def _propose(yard: Yard, queues: Queues) -> None:
    slots, dice, count = queues.slots, queues.dice, len(yard.trucks)
    truck = below(dice, count)
    it, kind = yard.trucks[truck], below(dice, 20)
    door = yard.choices[truck, below(dice, it.choices)]
    if it.home != NOBODY and below(dice, 4) == 0:
        door = it.home
    reach = (it.duration + yard.changeover + 1) << below(dice, 3)
    other = _last_by(slots, count + door, slots[truck].start + below(dice, 2 * reach) - reach)
    if below(dice, 8) == 0:
        other = below(dice, count)
    before = slots[truck].before
    if kind < 5 or other >= count:
        _put(queues, truck, slots[other].before if below(dice, 2) else other)
    elif kind < 12 or slots[other].door == slots[truck].door:
        _put(queues, truck, slots[other].before if other != before else slots[before].before)
        _put(queues, other, before)
    elif kind < 15:
        _put(queues, truck, _neighbour(slots, dice, other))
        _put(queues, other, _neighbour(slots, dice, before))
    elif kind < 19:
        _trade(queues, before, slots[other].before, 1 + below(dice, 3), 1 + below(dice, 3), count)
    else:
        _trade(queues, before, slots[other].before, count, count, count)
    if it.early_cost > 0:
        _hold(yard, queues, truck)


@inner
def _neighbour(slots: Array, dice: Array, slot: int) -> int:
    side = below(dice, 3)
    return int(slots[slot].before if side == 0 else slots[slot].behind if side == 1 else slot)


@inner
def _hold(yard: Yard, queues: Queues, truck: int) -> None:
    """Let an early truck wait for its window, or only until the next truck is ready, or not at all."""
    it, behind, kind = yard.trucks[truck], queues.slots[truck].behind, below(queues.dice, 4)
    hold = it.early_until if kind else 0
    if kind == 1 and behind < len(yard.trucks):
        wanted = max(yard.trucks[behind].release, queues.slots[behind].hold)
        hold = min(hold, wanted - it.duration - yard.changeover)
    _disturb(queues, truck)
    queues.slots[truck].hold = hold


@inner
def _away(yard: Yard, slots: Array, slot: int) -> int:
    return int(
        slot < len(yard.trucks) and yard.trucks[slot].home != NOBODY and yard.trucks[slot].home != slots[slot].door
    )


@inner
def _reshuffle(yard: Yard, away: int) -> float:
    return yard.reshuffle_cost * max(0, away - yard.free_changes)


@kernel
def anneal(yard: Yard, queues: Queues, best: Schedule, temperature: float, work: int) -> None:
    """Try moves for that much work, and keep the best schedule seen."""
    slots, tally, cost, away = queues.slots, queues.tally[0], 0.0, 0
    for truck in range(len(yard.trucks)):
        slots[truck].cost = queues.kept[truck].cost = price(yard, truck, slots[truck].door, slots[truck].start)
        cost += slots[truck].cost
        away += _away(yard, slots, truck)
    cost += _reshuffle(yard, away)
    tally.work, changed = 0, True
    while True:
        value = worst_lateness(yard, slots) if yard.minimax and changed else cost
        if changed and value < tally.best - 1e-6:
            tally.best = value
            for truck in range(len(yard.trucks)):
                best.door[truck], best.start[truck] = slots[truck].door, slots[truck].start
        if tally.work >= work:
            return
        tally.work += 4
        _propose(yard, queues)
        then_away = away
        for k in range(tally.touched if yard.reshuffle_cost else 0):
            then_away += _away(yard, slots, queues.touched[k]) - _away(yard, queues.kept, queues.touched[k])
        change = _retime(yard, queues) + _reshuffle(yard, then_away) - _reshuffle(yard, away)
        accept = change <= 0 or change < tolerance(queues.dice, temperature)
        _close(queues, accept)
        changed = accept and change != 0
        if accept:
            cost, away = cost + change, then_away
