"""The moves on start times: shift a truck or swap two, and spread that along the precedences; or change pools.

Storage time has no transfer times, so a precedence here is its offset alone.
"""

from crossdock.doors.inlining import inner
from crossdock.doors.instance import Array, Instance
from crossdock.doors.search.annealing import one_in, random_below, weighted_choice
from crossdock.doors.search.start_times.params import Move, MoveParams
from crossdock.doors.search.start_times.profile import Profile, set_start


@inner
def make_random_move(instance: Instance, profile: Profile, rng: Array, params: MoveParams) -> None:
    placed = profile.placed
    truck = random_below(rng, len(placed))
    if placed[truck].pool_count > 1 and one_in(rng, params.change_pool_one_in):
        _change_pool(profile, truck, rng, params)
        return
    old_start = placed[truck].start
    new_start = old_start + _draw_shift(placed[truck].occupancy, rng, params)
    partner = truck
    if weighted_choice(rng, params.weights) == Move.SWAP:
        partner = _draw_partner(placed, truck, rng, params)
        new_start = placed[partner].start
    _move_and_spread(instance, profile, truck, new_start, rng, params)
    if partner != truck:
        _move_and_spread(instance, profile, partner, old_start, rng, params)
        _swap_pools(profile, truck, partner)


@inner
def _swap_pools(profile: Profile, truck: int, partner: int) -> None:
    """A truck that takes another's start needs the door that this frees."""
    placed = profile.placed
    pool = placed[truck].pool
    partners_pool = placed[partner].pool
    if profile.may_use[truck, partners_pool] and profile.may_use[partner, pool]:
        placed[truck].pool = partners_pool
        placed[partner].pool = pool


@inner
def _change_pool(profile: Profile, truck: int, rng: Array, params: MoveParams) -> None:
    """No start changes, so this passes even when cold. A truck that is in the way may leave the new pool."""
    placed = profile.placed
    _to_other_pool(profile, truck, rng)
    if one_in(rng, params.make_way_one_in):
        for _ in range(params.make_way_draws):
            other = random_below(rng, len(placed))
            overlaps = abs(placed[other].start - placed[truck].start) < placed[truck].occupancy
            if overlaps and other != truck and placed[other].pool == placed[truck].pool:
                _to_other_pool(profile, other, rng)
                break


@inner
def _to_other_pool(profile: Profile, truck: int, rng: Array) -> None:
    """Each of the others is as likely. A truck that has no other stays."""
    placed = profile.placed[truck]
    set_start(profile, truck, placed.start)
    last = placed.pool_count - 1
    drawn = profile.eligible_pools[truck, random_below(rng, max(1, last))]
    placed.pool = profile.eligible_pools[truck, last] if drawn == placed.pool else drawn


@inner
def _draw_shift(occupancy: int, rng: Array, params: MoveParams) -> int:
    reach = 1 + ((params.max_shift * occupancy) >> random_below(rng, params.shift_scales))
    distance = 1 + random_below(rng, reach)
    return -distance if one_in(rng, 2) else distance


@inner
def _draw_partner(placed: Array, truck: int, rng: Array, params: MoveParams) -> int:
    partner = truck
    for _ in range(params.partner_draws):
        partner = random_below(rng, len(placed))
        if abs(placed[partner].start - placed[truck].start) <= params.partner_reach * placed[truck].occupancy:
            break
    return partner


@inner
def _move_and_spread(
    instance: Instance, profile: Profile, truck: int, start: int, rng: Array, params: MoveParams
) -> None:
    """Move a truck, and then, breadth first, the trucks that a moved one pushes or pulls along.

    A truck is pushed if their precedence would else be broken. It may be pulled if that had no slack before the move.
    """
    placed = profile.placed
    totals = profile.totals[0]
    pull_level = random_below(rng, params.pull_levels)
    done = totals.moved
    set_start(profile, truck, start)
    while done < totals.moved <= params.max_moved:
        old = profile.undo_log[done]
        done += 1
        data = instance.trucks[old.truck]
        new_start = placed[old.truck].start
        for k in range(data.first_incoming, data.end_incoming):
            precedence = instance.precedences[k]
            earliest = placed[precedence.source].start + precedence.offset
            if new_start < earliest or (old.start == earliest and _pulls(pull_level, rng, params)):
                set_start(profile, precedence.source, new_start - precedence.offset)
        for k in range(data.first_outgoing, data.end_outgoing):
            precedence = profile.outgoing[k]
            latest = placed[precedence.target].start - precedence.offset
            if new_start > latest or (old.start == latest and _pulls(pull_level, rng, params)):
                set_start(profile, precedence.target, new_start + precedence.offset)


@inner
def _pulls(pull_level: int, rng: Array, params: MoveParams) -> bool:
    return random_below(rng, params.certain_pull_level) < pull_level


@inner
def keeps_precedences(instance: Instance, profile: Profile, truck: int) -> bool:
    """A move can leave one broken, where a time window or the limit on its size stopped it from spreading."""
    placed = profile.placed
    data = instance.trucks[truck]
    kept = True
    for k in range(data.first_incoming, data.end_incoming):
        precedence = instance.precedences[k]
        kept &= placed[precedence.source].start + precedence.offset <= placed[truck].start
    for k in range(data.first_outgoing, data.end_outgoing):
        precedence = profile.outgoing[k]
        kept &= placed[truck].start + precedence.offset <= placed[precedence.target].start
    return kept
