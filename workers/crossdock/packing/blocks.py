"""Blocks: grids of like boxes, and pairs of blocks joined with little waste (Fanslau and Bortfeldt, 2010)."""

import math

from crossdock.jit import inner, kernel, lean
from crossdock.packing.tables import CHUNK, LENGTH, MERIT_PER_AREA, NEVER, TINY, WIDTH, Job, Row, Table

MOST_PARTS = 12
_FLAT_TOP = 0.9  # where boxes need support, at least this much of a block's top is flat
_MIX = 0x2545F4914F6CDD1D


@lean
@kernel
def make_grids(rules: Row, kinds: Table, blocks: Table, parts: Table, growth: float) -> int:
    """Write a block for each grid of like boxes, and give their number, or -1 if they overflow `blocks`.

    From one grid to the next, a count grows by the factor `growth`. With 0 there are only single boxes.
    """
    count = 0
    for number in range(len(kinds)):
        kind = kinds[number]
        most = kind.quantity if growth else min(1, kind.quantity)
        if kind.weight * most > rules.payload:
            most = max(1, int((rules.payload + TINY) / kind.weight))
        tallest = most if kind.max_top else 1
        if kind.max_top and kind.weight * tallest > kind.max_top:
            tallest = 1 + int((kind.max_top + TINY) / kind.weight)
        for way in range(6 if most else 0):
            dx, dy, dz = _stand(kind, way)
            if not dx or dx > rules.length or dy > rules.width or dz > rules.height or _repeats(kind, way):
                continue
            nz = 1
            while nz:
                ny = 1
                while ny:
                    nx = 1
                    while nx:
                        if count == len(blocks):
                            return -1
                        part = parts[count]
                        part.kind, part.dx, part.dy, part.dz = number, dx, dy, dz
                        part.nx, part.ny, part.nz, part.x, part.y, part.z = nx, ny, nz, 0, 0, 0
                        _describe_grid(blocks[count], part, kind)
                        blocks[count].first_part = count
                        count += 1
                        nx = _next(nx, min(rules.length // dx, most // (ny * nz)), growth)
                    ny = _next(ny, min(rules.width // dy, most // nz), growth)
                nz = _next(nz, min(rules.height // dz, most, tallest), growth)
    return count


@inner
def _stand(kind: Row, way: int) -> tuple[int, int, int]:
    """The sizes of a box in one of six ways, or zeros if it may not stand so."""
    side, turned = way // 2, way % 2
    if not (kind.upright >> side) & 1 or (turned and not kind.turn):
        return 0, 0, 0
    along = kind.width if side == 0 else kind.length
    across = kind.width if side == 2 else kind.height
    up = kind.length if side == 0 else kind.width if side == 1 else kind.height
    return (across, along, up) if turned else (along, across, up)


@inner
def _repeats(kind: Row, way: int) -> bool:
    repeats = False
    for earlier in range(way):
        repeats |= _stand(kind, earlier) == _stand(kind, way)
    return repeats


@inner
def _next(count: int, most: int, growth: float) -> int:
    return 0 if count >= most else min(most, max(count + 1, int(count * growth)))


@inner
def _describe_grid(block: Row, part: Row, kind: Row) -> None:
    block.dx = block.top_x = part.nx * part.dx
    block.dy = block.top_y = part.ny * part.dy
    block.dz = part.nz * part.dz
    block.boxes, block.parts = part.nx * part.ny * part.nz, 1
    block.volume = block.dx * block.dy * block.dz
    block.tier, block.stop = kind.tier, kind.stop
    block.signature = block.boxes * _scramble(part.kind + 1)
    block.weight = block.boxes * kind.weight
    block.strength = max(0.0, kind.max_top - (part.nz - 1) * kind.weight) / (part.dx * part.dy)
    block.moment_x = block.weight * block.dx / 2
    block.moment_y = block.weight * block.dy / 2
    block.moment_z = block.weight * block.dz / 2


@inner
def _scramble(number: int) -> int:
    mixed = (number * _MIX) & (2**62 - 1)
    return ((mixed ^ (mixed >> 29)) * _MIX >> 12) & (2**44 - 1)


@lean
@kernel
def join_blocks(
    rules: Row, kinds: Table, blocks: Table, parts: Table, count: int, known: Table, min_fill: float, tries: int
) -> tuple[int, int]:
    """Add blocks made of two others until the tables are full. Give the number of blocks and of pairs tried.

    `known` is an empty hash table, whose size is a power of two.
    """
    next_part, tried = count, 0
    for number in range(count):
        _is_new(known, blocks[number])
    newer = 0
    while newer < count and tried < tries:
        tried += newer
        for older in range(newer + 1):
            a, b = blocks[newer], blocks[older]
            if a.dx * a.dy < b.dx * b.dy:
                a, b = b, a
            for axis in range(3):
                if count == len(blocks) or next_part + MOST_PARTS > len(parts):
                    return count, tried
                joined = blocks[count]
                if not _join(rules, a, b, axis, min_fill, joined):
                    continue
                tried += 10
                joined.first_part = next_part
                _gather_parts(parts, a, b, axis, joined)
                if _in_stock(kinds, parts, joined) and _is_new(known, joined):
                    count += 1
                    next_part += joined.parts
        newer += 1
    return count, tried


@inner
def _join(rules: Row, a: Row, b: Row, axis: int, min_fill: float, joined: Row) -> bool:
    """Describe b set against a along an axis, if that makes a block worth having."""
    x, y, z = a.dx * (axis == 0), a.dy * (axis == 1), a.dz * (axis == 2)
    dx, dy, dz = max(a.dx, x + b.dx), max(a.dy, y + b.dy), max(a.dz, z + b.dz)
    if a.volume + b.volume < min_fill * (dx * dy * dz) or dx > rules.length or dy > rules.width or dz > rules.height:
        return False
    if a.tier != b.tier or a.parts + b.parts > MOST_PARTS or a.weight + b.weight > rules.payload:
        return False
    top_x, top_y = dx, dy
    if rules.min_support or rules.limited:
        if z:
            # Stacks, which carry the weights, are piles of like boxes.
            sound = not rules.limited and b.dx <= a.top_x and b.dy <= a.top_y
            top_x, top_y = b.top_x, b.top_y
        elif x:
            sound = a.dz == b.dz and a.top_x == a.dx
            top_x, top_y = x + b.top_x, min(a.top_y, b.top_y)
        else:
            sound = a.dz == b.dz and a.top_y == a.dy
            top_x, top_y = min(a.top_x, b.top_x), y + b.top_y
        if not sound or top_x * top_y < _FLAT_TOP * dx * dy:
            return False
    joined.dx, joined.dy, joined.dz, joined.top_x, joined.top_y = dx, dy, dz, top_x, top_y
    joined.boxes, joined.parts, joined.volume = a.boxes + b.boxes, a.parts + b.parts, a.volume + b.volume
    joined.tier, joined.stop, joined.signature = a.tier, a.stop, a.signature + b.signature
    joined.weight, joined.strength = a.weight + b.weight, min(a.strength, b.strength)
    joined.moment_x = a.moment_x + b.moment_x + b.weight * x
    joined.moment_y = a.moment_y + b.moment_y + b.weight * y
    joined.moment_z = a.moment_z + b.moment_z + b.weight * z
    return True


@inner
def _gather_parts(parts: Table, a: Row, b: Row, axis: int, joined: Row) -> None:
    """a's parts come first, which is an order in which they can be loaded."""
    for number in range(a.parts):
        parts[joined.first_part + number] = parts[a.first_part + number]
    for number in range(b.parts):
        parts[joined.first_part + a.parts + number] = parts[b.first_part + number]
        part = parts[joined.first_part + a.parts + number]
        part.x += a.dx * (axis == 0)
        part.y += a.dy * (axis == 1)
        part.z += a.dz * (axis == 2)


@inner
def _needed(parts: Table, block: Row, kind: int) -> int:
    count = 0
    for number in range(block.first_part, block.first_part + block.parts):
        part = parts[number]
        count += part.nx * part.ny * part.nz * (part.kind == kind)
    return count


@inner
def _in_stock(kinds: Table, parts: Table, block: Row) -> bool:
    for number in range(block.first_part, block.first_part + block.parts):
        kind = parts[number].kind
        if kinds[kind].aboard or _needed(parts, block, kind) > kinds[kind].quantity:
            return False
    return True


@inner
def _is_new(known: Table, block: Row) -> bool:
    """Note a block by its sizes and its boxes."""
    key = (block.signature + _scramble((block.dx << 32) + (block.dy << 16) + block.dz)) * 2 + 1
    slot = (key >> 1) & (len(known) - 1)
    while known[slot] and known[slot] != key:
        slot = (slot + 1) & (len(known) - 1)
    new = known[slot] != key
    known[slot] = key
    return bool(new)


@lean
@kernel
def appraise_blocks(kinds: Table, blocks: Table, parts: Table, style: Row) -> None:
    """A block's merit is its boxes' appeal, less for many small boxes, which are better kept for gaps.

    Merits and scores are kept to the power `style.root`, which makes a score linear in the block's covered area.
    """
    for number in range(len(blocks)):
        block = blocks[number]
        block.value = block.merit = 0.0
        for index in range(block.first_part, block.first_part + block.parts):
            part = parts[index]
            block.value += part.nx * part.ny * part.nz * kinds[part.kind].value
            block.merit += part.nx * part.ny * part.nz * kinds[part.kind].appeal
        flatness = style.flatness * math.log(block.top_x * block.top_y / block.dz**2)
        merit = math.log(block.merit + 1e-300) - style.crowding * math.log(block.boxes) + flatness
        block.merit = math.exp(style.root * merit)


@lean
@kernel
def index_blocks(job: Job, heights: Table) -> None:
    """Fill in the tables by which a search finds the blocks that fit, and those that a move uses up."""
    slots = job.slots
    for number in range(heights.size):
        heights[number // CHUNK, number % CHUNK] = NEVER
    for number in range(len(job.blocks)):
        block, chunk, column = job.blocks[number], number // CHUNK, number % CHUNK
        heights[chunk, column] = block.dz
        job.gauges[chunk, LENGTH, column], job.gauges[chunk, WIDTH, column] = block.dx, block.dy
        area = 2 * (block.dx * block.dy + block.dy * block.dz + block.dx * block.dz)
        job.gauges[chunk, MERIT_PER_AREA, column] = block.merit / area
        summary = job.summaries[chunk]
        summary.least_volume = min(summary.least_volume, block.volume) if column else block.volume
        summary.most_merit = max(summary.most_merit, block.merit) if column else block.merit
    for writing in range(2):
        for number in range(len(job.blocks)):
            block = job.blocks[number]
            for index in range(block.first_part, block.first_part + block.parts):
                kind = job.parts[index].kind
                slot = job.kinds[kind].first_slot + _needed(job.parts, block, kind) - 1
                slots[slot] += 1 - 2 * writing
                if writing:
                    job.users[slots[slot]] = number
        if not writing:
            for slot in range(1, len(slots)):
                slots[slot] += slots[slot - 1]


@lean
@kernel
def measure_rows(kinds: Table, usable: Table) -> None:
    """For each axis and length, write the longest row of boxes that is no longer. `usable` comes as zeros."""
    longest = usable.shape[1] - 1
    for number in range(len(kinds)):
        for way in range(0 if kinds[number].aboard else 6):
            sizes = _stand(kinds[number], way)
            for axis in range(3):
                if sizes[axis] <= longest:
                    usable[axis, sizes[axis]] = -sizes[axis]
    for axis in range(3):
        row = usable[axis]
        for size in range(1, longest + 1):
            # A size that a row of smaller ones has already made adds nothing, and is no longer negative.
            if row[size] < 0:
                row[size] = size
                for length in range(size + 1, longest + 1):
                    if row[length - size]:
                        row[length] = length
        for length in range(1, longest + 1):
            row[length] = max(row[length], row[length - 1])
