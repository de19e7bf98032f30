"""Choosing the blocks for a space.

A block scores its merit, times factors of at most 1: for how much of its surface is covered and how well the rest of
the space can still be filled (Araya, Guerrero and Nuñez, 2017), for a top that is level with its neighbours', and for
the strength to bear what will go on it.
"""

import numpy as np

from crossdock.jit import inlined, inner
from crossdock.packing.stacking import bear, followers, is_supported, keeps_stops
from crossdock.packing.tables import (
    CHUNK,
    CURVE,
    FIT,
    LENGTH,
    MERIT_PER_AREA,
    STRENGTH,
    TINY,
    WIDTH,
    Job,
    Row,
    State,
    Table,
    Trail,
    clearance,
    flag,
    set_cuboid,
    shared,
    whole,
)

_REFUSAL = 10  # the patience that it costs to find that a block would break a rule
_LIGHTER = 0.85  # after a block was too heavy, the next must weigh at most this share of it


@inner
def choose(job: Job, state: State, trail: Trail, space: Row, picks: Table, wanted: int) -> int:
    """Write the best blocks for a space to `picks`, best first, and give their number."""
    rules, tally, room = job.rules[0], state.tally[0], trail.survey[0]
    _survey(job, trail, space, tally.placed)
    first, end = job.tier_starts[space.tier], job.tier_starts[space.tier + 1]
    room.work += (end - first) // CHUNK
    volume = (room.x2 - room.x1) * (room.y2 - room.y1) * (room.z2 - room.z1)
    heaviest = rules.payload - tally.weight + TINY
    spot = trail.placed[tally.placed]
    found, patience = whole(0), job.style[0].patience * (1 + wanted) // 2
    bar = high_bar = 0.0  # the score to beat, and the bound that a block needs to be worth scoring
    for chunk in range(first // CHUNK, (end + CHUNK - 1) // CHUNK):
        if job.summaries[chunk].least_volume > volume or state.lowest[chunk] > room.z2 - room.z1:
            continue
        if job.summaries[chunk].most_merit <= high_bar or patience <= 0:
            break
        hopeful = _write_hopes(job, state.heights[chunk], trail, chunk, space, high_bar)
        patience -= found > 0
        if not hopeful:
            state.lowest[chunk] = _least(state.heights[chunk])
            continue
        for number in range(max(first, chunk * CHUNK), min(end, (chunk + 1) * CHUNK)):
            hope = trail.hopes[number % CHUNK]
            if hope <= high_bar:
                continue
            block = job.blocks[number]
            patience -= found > 0
            score = _score(job, trail, space, block, spot, high_bar / hope) if block.weight <= heaviest else 0.0
            if score <= bar:
                continue
            if not _may_stand(rules, tally, trail, block):
                patience -= _REFUSAL
            elif room.guarded and not bear(job, state, trail, block, flag(False)):
                heaviest = min(_LIGHTER * block.weight, block.weight - TINY)
            else:
                found = _rank(picks, found, wanted, number, spot, score)
                bar = picks[found - 1].score if found == wanted else 0.0
                high_bar = bar * (1 + job.style[0].doubt)
    return int(found)


@inlined
@inner
def _write_hopes(job: Job, heights: Table, trail: Trail, chunk: int, space: Row, bar: float) -> bool:
    """Bound the scores of a chunk of blocks, and say whether any may beat the bar.

    The three faces in the corner may be covered, and each other one only if the block spans the space.
    All is in float32 and without a branch, so that it is vectorised.
    """
    room, gauges, hopes, single = trail.survey[0], job.gauges[chunk], trail.hopes, np.float32
    most_x, most_y, most_z = single(room.x2 - room.x1), single(room.y2 - room.y1), single(room.z2 - room.z1)
    length, width = single(space.x2 - space.x1), single(space.y2 - space.y1)
    spans = single(1 / (1 + job.style[0].near))
    # Other level tops may make up for some of the support that the space's own floor does not give.
    support = single(job.rules[0].min_support ** (2 if room.level > 1 else 1) - 1e-6)
    zero, least, hopeful = single(0), single(bar), False
    for column in range(len(hopes)):
        dx, dy, dz = gauges[LENGTH, column], gauges[WIDTH, column], single(heights[column])
        end, side, base = dy * dz, dx * dz, dx * dy
        area = end + side + base + (end if dx >= spans * length else zero)
        area += (side if dy >= spans * width else zero) + (base if dz >= spans * most_z else zero)
        fits = (dx <= most_x) & (dy <= most_y) & (dz <= most_z) & (min(dx, length) * min(dy, width) >= support * base)
        hope = area * gauges[MERIT_PER_AREA, column]
        hopes[column] = hope if fits else zero
        hopeful |= fits & (hope > least)
    room.work += 40 + 60 * hopeful
    return hopeful


@inner
def _least(heights: Table) -> int:
    least = heights[0]
    for column in range(len(heights)):
        least = min(least, heights[column])
    return int(least)


@inner
def _survey(job: Job, trail: Trail, space: Row, placed: int) -> None:
    """Note the blocks around a space, the tops under it, and the room that it has with an overhang."""
    rules, room = job.rules[0], trail.survey[0]
    hang = min(1.0, 1 / rules.min_support - 1) if rules.min_support and space.z1 else 0.0
    x, y = int(hang * (space.x2 - space.x1)), int(hang * (space.y2 - space.y1))
    x2, y2 = min(rules.length, space.x2 + x), min(rules.width, space.y2 + y)
    set_cuboid(room, max(0, space.x1 - x), max(0, space.y1 - y), space.z1, x2, y2, space.z2)
    margin = int(job.style[0].near * min(rules.width, max(x2 - room.x1, y2 - room.y1)) / 2)
    room.near = room.level = room.guarded = room.blocked = 0
    number = placed - 1
    while number >= 0 and trail.placed[number].furthest >= room.x1 - margin:
        other = trail.placed[number]
        number -= 1
        room.blocked |= (other.x2 > room.x1) & (other.z2 > room.z1) & (other.y1 < room.y2) & (other.y2 > room.y1)
        if clearance(other, room) > margin or other.z2 < room.z1:
            continue
        set_cuboid(trail.near[room.near], other.x1, other.y1, other.z1, other.x2, other.y2, other.z2)
        room.near += 1
        if other.z2 == room.z1:
            set_cuboid(trail.level[room.level], other.top_x1, other.y1, other.z2, other.top_x2, other.top_y2, other.z2)
            room.level += 1
            room.guarded |= other.guarded
    room.work += 80 + 2 * (placed - number) + 6 * room.near
    if hang:
        _fence(room, space, trail.near)
    # A box pushed in under another would take a share of weights that have already been passed down.
    if rules.limited and room.z2 < rules.height:
        room.z2 -= 1


@inner
def _fence(room: Row, space: Row, near: Table) -> None:
    """Draw the room in until no block cuts into it, first beside the space and then at its corners."""
    for corners in range(2):
        for number in range(room.near):
            other = near[number]
            if clearance(other, room) >= 0:
                continue
            x, y = shared(other.x1, other.x2, space.x1, space.x2), shared(other.y1, other.y2, space.y1, space.y2)
            if x <= 0 and y <= 0 and not corners:
                continue
            if x < y and other.x2 <= space.x1:
                room.x1 = other.x2
            elif x < y:
                room.x2 = other.x1
            elif other.y2 <= space.y1:
                room.y1 = other.y2
            else:
                room.y2 = other.y1


@inlined
@inner
def _score(job: Job, trail: Trail, space: Row, block: Row, spot: Row, least: float) -> float:
    """Set `spot` to the block's place in the space and score it.

    Give 0 at once if the factors that do not depend on that place come to no more than `least`.
    """
    rules, style, room = job.rules[0], job.style[0], trail.survey[0]
    dx, dy, dz = block.dx, block.dy, block.dz
    length, width, height = max(dx, space.x2 - space.x1), max(dy, space.y2 - space.y1), space.z2 - space.z1
    filled = (dx + job.usable[0, length - dx]) * (dy + job.usable[1, width - dy]) * (dz + job.usable[2, height - dz])
    factor = job.curves[FIT, int(CURVE * filled / (length * width * height))]
    if block.strength < rules.density * (height - dz):
        factor *= job.curves[STRENGTH, int(CURVE * (dz + block.strength / rules.density) / height)]
    room.work += 20
    if factor <= least or not _set_down(job, trail, space, block, spot):
        return 0.0
    covered, level = _cover(rules, style.near, spot, trail.near, room.near)
    room.work += 30 + 3 * room.near
    factor *= min(1.0, covered / (2 * (dx * dy + dy * dz + dx * dz)))
    return float(block.merit * factor * (1 - style.level * max(0.0, 1 - level / (dx + dy))))


@inlined
@inner
def _set_down(job: Job, trail: Trail, space: Row, block: Row, spot: Row) -> bool:
    """Put a block in the space's corner. If it keeps its support, it slides over the edge to meet its neighbours."""
    rules, style, room = job.rules[0], job.style[0], trail.survey[0]
    dx, dy, dz = block.dx, block.dy, block.dz
    if style.both_ends and rules.length - space.x2 < space.x1:
        flush_x, x = room.x2 - dx, max(room.x1, space.x2 - dx)
    else:
        flush_x, x = room.x1, min(space.x1, room.x2 - dx)
    if rules.width - space.y2 < space.y1:
        flush_y, y = room.y2 - dy, max(room.y1, space.y2 - dy)
    else:
        flush_y, y = room.y1, min(space.y1, room.y2 - dy)
    z = room.z2 - dz if style.hanging and rules.height - space.z2 < space.z1 else space.z1
    for way in range(4):
        if (way < 2 and flush_x == x) or (way % 2 == 0 and flush_y == y):
            continue
        x1, y1 = flush_x if way < 2 else x, y if way % 2 else flush_y
        on_trust = not z or not 0 < rules.min_support < 1
        grid = job.parts[block.first_part]
        room.work += 15 + (0 if on_trust else grid.nx * grid.ny * (1 + room.level))
        if on_trust or is_supported(block, x1, y1, job.parts, trail.level, room.level, rules.min_support):
            set_cuboid(spot, x1, y1, z, x1 + dx, y1 + dy, z + dz)
            return True
    return False


@inner
def _cover(rules: Row, near: float, spot: Row, others: Table, count: int) -> tuple[int, int]:
    """The area of a block that walls and other blocks nearly touch, and the edge that its top shares with theirs."""
    dx, dy, dz = spot.x2 - spot.x1, spot.y2 - spot.y1, spot.z2 - spot.z1
    gap_x, gap_y, gap_z = int(near * dx), int(near * dy), int(near * dz)
    area = dy * dz * ((spot.x1 <= gap_x) + (rules.length - spot.x2 <= gap_x))
    area += dx * dz * ((spot.y1 <= gap_y) + (rules.width - spot.y2 <= gap_y))
    area += dx * dy * ((spot.z1 <= gap_z) + (rules.height - spot.z2 <= gap_z))
    edge = (dx + dy) * (rules.height - spot.z2 <= gap_z)
    for number in range(count):
        other = others[number]
        x = shared(spot.x1, spot.x2, other.x1, other.x2)
        y = shared(spot.y1, spot.y2, other.y1, other.y2)
        z = shared(spot.z1, spot.z2, other.z1, other.z2)
        close = (x >= -gap_x) & (y >= -gap_y) & (z >= -gap_z)
        x, y, z = max(0, x) * close, max(0, y) * close, max(0, z)
        area += x * y + (x + y) * z
        edge += (x + y) * (other.z2 == spot.z2)
    return area, edge


@inlined
@inner
def _may_stand(rules: Row, tally: Row, trail: Trail, block: Row) -> bool:
    """Whether the newest entry of `placed` keeps to the loading order, the stops and the limit on height of gravity."""
    spot, room = trail.placed[tally.placed], trail.survey[0]
    spot.stop = block.stop
    too_high = block.moment_z + block.weight * (spot.z1 - rules.max_z)
    if too_high > max(0.0, rules.max_z * tally.weight - tally.moment_z):
        return False
    if rules.has_stops:
        room.work += 2 * tally.placed
        if not keeps_stops(trail.placed, tally.placed):
            return False
    return not (rules.min_support and room.blocked) or followers(trail.placed, tally.placed, trail.queue, room) >= 0


@inner
def _rank(picks: Table, count: int, wanted: int, block: int, spot: Row, score: float) -> int:
    place = min(count, wanted - 1)
    while place and picks[place - 1].score < score:
        picks[place] = picks[place - 1]
        place -= 1
    pick = picks[place]
    pick.block, pick.x, pick.y, pick.z, pick.score = block, spot.x1, spot.y1, spot.z1, score
    return min(count + 1, wanted)
