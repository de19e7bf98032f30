"""The rules that a new block must keep: support, weight on top, loading order, stops and balance."""

import math

from crossdock.jit import inner
from crossdock.packing.tables import TINY, Job, Row, State, Table, Trail, shared

_WEIGHTLESS = 1e-12  # so that even a box with no weight is felt by one that may carry nothing


@inner
def is_supported(block: Row, x: int, y: int, parts: Table, tops: Table, count: int, min_support: float) -> bool:
    """Whether each box at the bottom of a block rests enough on the first `count` tops."""
    for number in range(block.first_part, block.first_part + block.parts):
        part = parts[number]
        for column in range(0 if part.z else part.nx):
            x1 = x + part.x + column * part.dx
            for row in range(part.ny):
                y1 = y + part.y + row * part.dy
                area = 0
                for index in range(count):
                    top = tops[index]
                    along = max(0, shared(x1, x1 + part.dx, top.x1, top.x2))
                    area += along * max(0, shared(y1, y1 + part.dy, top.y1, top.y2))
                if area < min_support * part.dx * part.dy - TINY:
                    return False
    return True


@inner
def _precedes(a: Row, b: Row) -> bool:
    """Whether a must be loaded before b: it is behind b, or bears it."""
    if a.y1 >= b.y2 or b.y1 >= a.y2:
        return False
    if a.x2 <= b.x1:
        return bool(a.z1 < b.z2 and b.z1 < a.z2)
    return bool(a.z2 == b.z1 and a.x1 < b.x2)


@inner
def followers(placed: Table, new: int, queue: Table, survey: Row) -> int:
    """Count the blocks that must be loaded after `placed[new]`, and mark them as seen; -1 if no order exists.

    A block may go into a gap behind earlier ones, which are then loaded later, unless it needs one of them first.
    """
    survey.stamp += 1
    queue[0] = new
    done, count = 0, 1
    while done < count:
        block = placed[queue[done]]
        done += 1
        number = new - 1
        while number >= 0 and placed[number].furthest > block.x1:
            other = placed[number]
            if _precedes(block, other) and other.seen != survey.stamp:
                if other.aboard or _precedes(other, placed[new]):
                    return -1
                other.seen = survey.stamp
                queue[count] = number
                count += 1
            number -= 1
        survey.work += new - number
    return count - 1


@inner
def keeps_stops(placed: Table, new: int) -> bool:
    """Whether `placed[new]` is in the way of nothing for an earlier stop, and nothing for a later one is in its way."""
    block = placed[new]
    for number in range(new):
        other = placed[number]
        if (other.stop > block.stop and _precedes(block, other)) or (
            other.stop < block.stop and _precedes(other, block)
        ):
            return False
    return True


@inner
def bear(job: Job, state: State, trail: Trail, block: Row, commit: bool) -> bool:
    """Whether the boxes under the newest entry of `placed` can take the block's weight. `commit` lays it on them."""
    tally, under = state.tally[0], trail.queue
    spot = trail.placed[tally.placed]
    count = _stacks_under(trail, tally.placed)
    stacks, contacts = tally.stacks, tally.contacts
    spot.first_stack, spot.guarded = stacks, 0
    pending, highest = 0, -1
    for number in range(block.first_part, block.first_part + block.parts):
        part = job.parts[number]
        kind = job.kinds[part.kind]
        for pile in range(part.nx * part.ny):
            stack = trail.stacks[stacks]
            stack.x1, stack.y1 = (
                spot.x1 + part.x + pile // part.ny * part.dx,
                spot.y1 + part.y + pile % part.ny * part.dy,
            )
            stack.x2, stack.y2 = stack.x1 + part.dx, stack.y1 + part.dy
            stack.first_contact = contacts
            _find_contacts(stack, trail.stacks, under, count, trail.contacts)
            for index in range(contacts, contacts + stack.contacts):
                below = trail.contacts[index].stack
                pending += trail.added[below] == 0
                trail.added[below] += trail.contacts[index].share * part.nz * kind.weight + _WEIGHTLESS
                highest = max(highest, below)
            stack.guarded = stack.contacts > 0 or kind.max_top < math.inf
            spot.guarded |= stack.guarded
            state.slack[stacks] = kind.max_top - (part.nz - 1) * kind.weight if kind.max_top else -1.0
            stacks += 1
            contacts += stack.contacts
    spot.stacks = stacks - spot.first_stack
    trail.survey[0].work += 100 + (25 + 3 * count) * spot.stacks + highest
    if commit:
        tally.stacks, tally.contacts = stacks, contacts
    return _pass_down(trail, state.slack, highest, pending, commit)


@inner
def _stacks_under(trail: Trail, new: int) -> int:
    """Gather in the queue the stacks of the blocks that `placed[new]` rests on."""
    spot, count = trail.placed[new], 0
    for number in range(new - 1 if spot.z1 else -1, -1, -1):
        other = trail.placed[number]
        if other.furthest <= spot.x1:
            break
        if other.z2 == spot.z1 and _precedes(other, spot):
            for stack in range(other.first_stack, other.first_stack + other.stacks):
                trail.queue[count] = stack
                count += 1
    return count


@inner
def _find_contacts(stack: Row, stacks: Table, under: Table, count: int, contacts: Table) -> None:
    """Note what share of a stack's weight each guarded stack under it takes."""
    stack.contacts = total = 0
    for index in range(count):
        below = stacks[under[index]]
        along, across = shared(stack.x1, stack.x2, below.x1, below.x2), shared(stack.y1, stack.y2, below.y1, below.y2)
        if along > 0 and across > 0:
            total += along * across
            if below.guarded:
                contact = contacts[stack.first_contact + stack.contacts]
                contact.stack, contact.share = under[index], along * across
                stack.contacts += 1
    for index in range(stack.first_contact, stack.first_contact + stack.contacts):
        contacts[index].share /= total


@inner
def _pass_down(trail: Trail, slack: Table, number: int, pending: int, commit: bool) -> bool:
    """Pass the added weights to the floor. A stack rests only on earlier ones, so one sweep does it."""
    added, holds = trail.added, True
    while pending:
        weight = added[number]
        if weight:
            added[number] = 0
            pending -= 1
            holds &= weight <= slack[number] + TINY
            if commit:
                slack[number] -= weight
            stack = trail.stacks[number]
            for index in range(stack.first_contact, stack.first_contact + (stack.contacts if holds or commit else 0)):
                contact = trail.contacts[index]
                pending += added[contact.stack] == 0
                added[contact.stack] += weight * contact.share + _WEIGHTLESS
        number -= 1
    return holds


@inner
def imbalance(rules: Row, tally: Row) -> float:
    """How far out of its limits the centre of gravity is, as a share of the vehicle, with the load shifted at best.

    If it is within them, the load so far is kept.
    """
    shift_x = shift_y = 0
    excess = 0.0
    if rules.has_balance and tally.weight:
        x, y = tally.moment_x / tally.weight, tally.moment_y / tally.weight
        if rules.movable:
            shift_x = _shift(x, rules.min_x, rules.max_x, -tally.x1, rules.length - tally.x2)
            shift_y = _shift(y, rules.min_y, rules.max_y, -tally.y1, rules.width - tally.y2)
        excess = max(0.0, rules.min_x - x - shift_x, x + shift_x - rules.max_x) / rules.length
        excess += max(0.0, rules.min_y - y - shift_y, y + shift_y - rules.max_y) / rules.width
        excess += max(0.0, tally.moment_z / tally.weight - rules.max_z) / rules.height
    if not excess:
        tally.kept, tally.kept_value, tally.shift_x, tally.shift_y = tally.placed, tally.value, shift_x, shift_y
    return excess


@inner
def _shift(centre: float, low: float, high: float, least: int, most: int) -> int:
    wanted = math.ceil(low - centre) if centre < low else math.floor(high - centre) if centre > high else 0
    return min(most, max(least, wanted))
