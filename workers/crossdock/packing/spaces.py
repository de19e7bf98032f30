"""Maximal spaces: the largest empty cuboids, which may overlap each other."""

from crossdock.jit import inner
from crossdock.packing.tables import Job, Row, State, Table, Trail, clearance, contains, set_cuboid, shared

_MOST_FLOORS = 24
_TIER = 1e9


@inner
def rate(space: Row, rules: Row, style: Row) -> None:
    """Spaces are filled by tier, then from a corner outwards, then the larger first."""
    x = min(space.x1, rules.length - space.x2) if style.both_ends else space.x1
    y = min(space.y1, rules.width - space.y2)
    z = min(space.z1, rules.height - space.z2) if style.hanging else space.z1
    volume = (space.x2 - space.x1) * (space.y2 - space.y1) * (space.z2 - space.z1)
    space.remoteness = space.tier * _TIER + style.along * x + style.across * y + style.up * z - volume * 1e-14


@inner
def nearest(spaces: Table, count: int) -> int:
    best, least = 0, spaces[0].remoteness
    for number in range(1, count):
        if spaces[number].remoteness < least:
            best, least = number, spaces[number].remoteness
    return best


@inner
def give_up(spaces: Table, tally: Row, number: int, rules: Row) -> None:
    """Leave a space to the next tier of boxes, if there is one."""
    space = spaces[number]
    space.tier += 1
    space.remoteness += _TIER
    tally.passed += 1
    if space.tier >= rules.tiers:
        tally.spaces -= 1
        spaces[number] = spaces[tally.spaces]


@inner
def carve(job: Job, state: State, trail: Trail, first: int, solid: Row) -> None:
    """Take a cuboid out of the spaces from `first` on. Each that it cuts leaves up to six smaller ones."""
    rules, tally, spaces, struck, touching = job.rules[0], state.tally[0], state.spaces, trail.spare, trail.queue
    count = touched = 0
    number = first
    while number < tally.spaces:
        gap = clearance(spaces[number], solid)
        if gap >= 0:
            touching[touched] = number
            touched += gap == 0
            number += 1
        else:
            struck[count] = spaces[number]
            count += 1
            tally.spaces -= 1
            spaces[number] = spaces[tally.spaces]
    trail.survey[0].work += 2 * (number - first) + count * (20 + count + touched)
    for side in range(5 if rules.min_support else 6):
        # What is left on one side can lie only within a space on that same side.
        start = tally.spaces
        for number in range(count):
            space = struck[count]
            struck[count] = struck[number]
            _cut(space, solid, side)
            maximal = _roomy(space, rules) and tally.spaces < len(spaces)
            for other in range(touched if maximal else 0):
                if _covers(spaces[touching[other]], space):
                    maximal = False
                    break
            other = start
            while maximal and other < tally.spaces:
                maximal = not _covers(spaces[other], space)
                if maximal and _covers(space, spaces[other]):
                    tally.spaces -= 1
                    spaces[other] = spaces[tally.spaces]
                else:
                    other += 1
            if maximal:
                rate(space, rules, job.style[0])
                spaces[tally.spaces] = struck[count]
                tally.spaces += 1


@inner
def _cut(space: Row, solid: Row, side: int) -> None:
    if side == 0:
        space.x2 = solid.x1
    elif side == 1:
        space.x1 = solid.x2
    elif side == 2:
        space.y2 = solid.y1
    elif side == 3:
        space.y1 = solid.y2
    elif side == 4:
        space.z2 = solid.z1
    else:
        space.z1 = solid.z2


@inner
def _roomy(space: Row, rules: Row) -> bool:
    return bool(
        min(space.x2 - space.x1, space.y2 - space.y1) >= rules.narrowest and space.z2 - space.z1 >= rules.lowest
    )


@inner
def _covers(space: Row, other: Row) -> bool:
    return contains(space, other) and space.tier <= other.tier


@inner
def add_floors(job: Job, state: State, trail: Trail, block: Row) -> None:
    """Add the spaces on a block's top, each as wide as the level tops around it allow."""
    rules, tally, spaces = job.rules[0], state.tally[0], state.spaces
    first = tally.spaces
    if rules.height - block.z2 < rules.lowest or first + _MOST_FLOORS > len(spaces):
        return
    bridge = job.style[0].bridge * (1 - rules.min_support)
    level = _level_floors(state, trail, block, int(2 * bridge * (block.top_x2 - block.top_x1)))
    set_cuboid(spaces[first], block.top_x1, block.y1, block.z2, block.top_x2, block.top_y2, rules.height)
    spaces[first].tier = tally.tier
    tally.spaces = _spread(spaces, first, trail.spare, level, bridge)
    bounds = trail.survey[0]
    set_cuboid(bounds, block.top_x1, block.y1, block.z2, block.top_x2, block.top_y2, rules.height)
    for number in range(first, tally.spaces):
        floor = spaces[number]
        rate(floor, rules, job.style[0])
        bounds.x1, bounds.y1 = min(bounds.x1, floor.x1), min(bounds.y1, floor.y1)
        bounds.x2, bounds.y2 = max(bounds.x2, floor.x2), max(bounds.y2, floor.y2)
    number = tally.placed - 1
    while number >= 0 and trail.placed[number].furthest > bounds.x1:
        if clearance(trail.placed[number], bounds) < 0:
            carve(job, state, trail, first, trail.placed[number])
        number -= 1
    bounds.work += 3 * (tally.placed - number) + 3 * first + 10 * level * (tally.spaces - first)
    _drop_covered(spaces, tally, first, rules)


@inner
def _level_floors(state: State, trail: Trail, block: Row, reach: int) -> int:
    """Gather in `spare` the floors of spaces, and the tops of blocks, that are level with a block's top."""
    tally, floors = state.tally[0], trail.spare
    count = 0
    for number in range(tally.spaces):
        if state.spaces[number].z1 == block.z2 and count < len(floors):
            floors[count] = state.spaces[number]
            count += 1
    for number in range(tally.placed - 2, -1, -1):
        other = trail.placed[number]
        if other.furthest < block.top_x1 - reach or count == len(floors):
            break
        if other.z2 == block.z2:
            set_cuboid(floors[count], other.top_x1, other.y1, other.z2, other.top_x2, other.top_y2, other.z2)
            count += 1
    return count


@inner
def _spread(spaces: Table, first: int, floors: Table, count: int, bridge: float) -> int:
    """From the space at `first`, add each rectangle that reaches on to a level floor. Give the end of the spaces."""
    number, end = first, first + 1
    while number < end:
        space = spaces[number]
        for index in range(2 * count):
            floor, along = floors[index // 2], index % 2
            x = shared(space.x1, space.x2, floor.x1, floor.x2)
            y = shared(space.y1, space.y2, floor.y1, floor.y2)
            if end == first + _MOST_FLOORS or (y if along else x) <= 0:
                continue
            spaces[end] = space
            wider = spaces[end]
            if along and -x <= 2 * bridge * min(space.x2 - space.x1, floor.x2 - floor.x1):
                wider.x1, wider.x2 = min(space.x1, floor.x1), max(space.x2, floor.x2)
                wider.y1, wider.y2 = max(space.y1, floor.y1), min(space.y2, floor.y2)
            elif not along and -y <= 2 * bridge * min(space.y2 - space.y1, floor.y2 - floor.y1):
                wider.x1, wider.x2 = max(space.x1, floor.x1), min(space.x2, floor.x2)
                wider.y1, wider.y2 = min(space.y1, floor.y1), max(space.y2, floor.y2)
            new = True
            for other in range(first, end):
                new &= not contains(spaces[other], wider)
            end += new
        number += 1
    return end


@inner
def _drop_covered(spaces: Table, tally: Row, first: int, rules: Row) -> None:
    """Drop the spaces that lie within one from `first` on, and those of them that are too small."""
    end = tally.spaces
    if first == end:
        return
    level = spaces[first].z1
    for number in range(end):
        space = spaces[number]
        if space.z1 == level:
            useless = not _roomy(space, rules)
            for other in range(first, end):
                useless |= other != number and spaces[other].tier >= 0 and _covers(spaces[other], space)
            if useless:
                space.tier = -1
    for number in range(end - 1, -1, -1):
        if spaces[number].tier < 0:
            tally.spaces -= 1
            spaces[number] = spaces[tally.spaces]
