"""Building loads: replay some moves, try several next ones, and finish each greedily."""

from crossdock.jit import inner, kernel, lean
from crossdock.packing.choosing import choose
from crossdock.packing.spaces import add_floors, carve, give_up, nearest, rate
from crossdock.packing.stacking import bear, followers, imbalance
from crossdock.packing.tables import CHUNK, NEVER, TINY, Job, Row, State, Table, Trail, flag, set_cuboid, whole

_IMBALANCE_COST = 3.0  # the share of a load's promise that it loses for each share of the vehicle that it is off


@lean
@kernel
def branch(
    job: Job,
    state: State,
    saved: State,
    trail: Trail,
    heights: Table,
    moves: Table,
    picks: Table,
    first: int,
    most_work: int,
    outcomes: Table,
    paths: Table,
) -> int:
    """After `moves`, try the choices from `first` up to len(outcomes), and give the number of outcomes written.

    Each outcome's moves go to its row of `paths`. Leaving the space empty is the last choice. Once `most_work` is
    done, the load in hand ends where it is. `picks` has a row to spare.
    """
    rules, tally, survey = job.rules[0], state.tally[0], trail.survey[0]
    _empty(job, state, heights)
    survey.work = 0
    wanted, best = len(outcomes), picks[len(outcomes) :]
    choice, choices, fork, written = first, -1, -1, 0
    while True:
        # One loop serves the replay, the fork and the greedy finish, so that each big function is compiled in once.
        pick = best[0]
        if tally.placed < len(moves):
            move = moves[tally.placed]
            while tally.passed < move.passed:
                give_up(state.spaces, tally, nearest(state.spaces, tally.spaces), rules)
            pick.block, pick.x, pick.y, pick.z = move.block, move.x, move.y, move.z
        elif _is_open(rules, tally) and survey.work < most_work:
            number = nearest(state.spaces, tally.spaces)
            survey.work += tally.spaces
            forking = choices < 0
            found = choose(
                job, state, trail, state.spaces[number], picks if forking else best, wanted if forking else 1
            )
            if not found:
                give_up(state.spaces, tally, number, rules)
                continue
            if forking:
                choices, fork = found, number
                _copy(state, saved)
                if choice > choices:
                    return 0
                if choice == choices:
                    give_up(state.spaces, tally, fork, rules)
                    continue
                pick = picks[choice]
        else:
            _record(rules, tally, trail.moves, outcomes[written], paths[written])
            written += 1
            choice += 1
            if choice > choices or choice == wanted or survey.work >= most_work:
                return written
            _copy(saved, state)
            survey.work += 100 + len(job.blocks) // 16 + 2 * tally.placed
            if choice == choices:
                give_up(state.spaces, tally, fork, rules)
                continue
            pick = picks[choice]
        _place(job, state, trail, pick)


@inner
def _is_open(rules: Row, tally: Row) -> bool:
    return bool(tally.spaces and tally.boxes < rules.boxes and tally.weight + rules.lightest <= rules.payload + TINY)


@inner
def _empty(job: Job, state: State, heights: Table) -> None:
    rules, tally, space = job.rules[0], state.tally[0], state.spaces[0]
    tally.placed = tally.stacks = tally.contacts = tally.boxes = tally.tier = tally.passed = 0
    tally.kept = tally.shift_x = tally.shift_y = tally.x2 = tally.y2 = 0
    tally.weight = tally.value = tally.kept_value = tally.moment_x = tally.moment_y = tally.moment_z = 0.0
    tally.spaces, tally.x1, tally.y1 = 1, rules.length, rules.width
    space.x1 = space.y1 = space.z1 = space.tier = 0
    space.x2, space.y2, space.z2 = rules.length, rules.width, rules.height
    rate(space, rules, job.style[0])
    for kind in range(len(job.kinds)):
        state.stock[kind] = job.kinds[kind].quantity
    _copy_heights(heights, state.heights)
    for chunk in range(len(heights)):
        state.lowest[chunk] = 0


@inner
def _copy(source: State, target: State) -> None:
    tally = source.tally[0]
    target.tally[0] = tally
    for number in range(tally.spaces):
        target.spaces[number] = source.spaces[number]
    for number in range(len(source.stock)):
        target.stock[number] = source.stock[number]
    for number in range(tally.stacks):
        target.slack[number] = source.slack[number]
    for chunk in range(len(source.lowest)):
        target.lowest[chunk] = source.lowest[chunk]
    _copy_heights(source.heights, target.heights)


@inner
def _copy_heights(source: Table, target: Table) -> None:
    for chunk in range(source.shape[0]):
        for number in range(source.shape[1]):
            target[chunk, number] = source[chunk, number]


@inner
def _record(rules: Row, tally: Row, moves: Table, outcome: Row, path: Table) -> None:
    outcome.promise = tally.value * (1 - _IMBALANCE_COST * imbalance(rules, tally))
    outcome.moves, outcome.kept, outcome.value = tally.placed, tally.kept, tally.kept_value
    outcome.shift_x, outcome.shift_y = tally.shift_x, tally.shift_y
    outcome.boxes = tally.boxes if tally.kept == tally.placed else 0
    for number in range(tally.placed):
        path[number] = moves[number]


@inner
def _place(job: Job, state: State, trail: Trail, pick: Row) -> None:
    rules, tally = job.rules[0], state.tally[0]
    block, spot, move = job.blocks[pick.block], trail.placed[tally.placed], trail.moves[tally.placed]
    move.block, move.x, move.y, move.z, move.passed = pick.block, pick.x, pick.y, pick.z, tally.passed
    set_cuboid(spot, pick.x, pick.y, pick.z, pick.x + block.dx, pick.y + block.dy, pick.z + block.dz)
    spot.top_x1, spot.top_x2, spot.top_y2 = pick.x, pick.x + block.top_x, pick.y + block.top_y
    spot.aboard, spot.stop, spot.guarded = block.tier == rules.tiers, block.stop, 0
    if rules.limited:
        bear(job, state, trail, block, flag(True))
    _count(tally, block, spot)
    imbalance(rules, tally)
    if not spot.aboard:
        tally.tier = block.tier
    elif rules.ordered:
        spot.x1 = 0  # nothing can get behind a box that is already aboard
    trail.survey[0].work += 200 + _use_up(job, state, block)
    carve(job, state, trail, whole(0), spot)
    if rules.min_support:
        add_floors(job, state, trail, spot)


@inner
def _count(tally: Row, block: Row, spot: Row) -> None:
    tally.placed += 1
    tally.passed = 0
    tally.boxes += block.boxes
    tally.value += block.value
    tally.weight += block.weight
    tally.moment_x += block.moment_x + block.weight * spot.x1
    tally.moment_y += block.moment_y + block.weight * spot.y1
    tally.moment_z += block.moment_z + block.weight * spot.z1
    tally.x1, tally.y1 = min(tally.x1, spot.x1), min(tally.y1, spot.y1)
    tally.x2, tally.y2 = max(tally.x2, spot.x2), max(tally.y2, spot.y2)
    spot.furthest = tally.x2


@inner
def _use_up(job: Job, state: State, block: Row) -> int:
    """Take a block's boxes from the stock, and rule out the blocks that need more than is left. Give their number."""
    count = 0
    for number in range(block.first_part, block.first_part + block.parts):
        part = job.parts[number]
        slot = job.kinds[part.kind].first_slot + state.stock[part.kind]
        used = part.nx * part.ny * part.nz
        state.stock[part.kind] -= used
        for index in range(job.slots[slot - used], job.slots[slot]):
            user = job.users[index]
            state.heights[user // CHUNK, user % CHUNK] = NEVER
        count += job.slots[slot] - job.slots[slot - used]
    return count


@lean
@kernel
def unfold(job: Job, trail: Trail, moves: Table, aboard: int, order: Table, boxes: Table) -> None:
    """Write (kind, x, y, z, dx, dy, dz) for each box of the moves, but for the first `aboard`, in loading order."""
    _order(job, trail, moves, aboard, order)
    count = 0
    for turn in range(len(moves) - aboard):
        move = moves[aboard + order[turn]]
        block = job.blocks[move.block]
        for number in range(block.first_part, block.first_part + block.parts):
            part = job.parts[number]
            for index in range(part.nx * part.ny * part.nz):
                box = boxes[count]
                box.kind, box.dx, box.dy, box.dz = part.kind, part.dx, part.dy, part.dz
                box.x = move.x + part.x + index // (part.ny * part.nz) * part.dx
                box.y = move.y + part.y + index % part.ny * part.dy
                box.z = move.z + part.z + index // part.ny % part.nz * part.dz
                count += 1


@inner
def _order(job: Job, trail: Trail, moves: Table, aboard: int, order: Table) -> None:
    """Blocks are loaded as they were placed, except that each goes before those that must follow it."""
    placed, survey, furthest = trail.placed, trail.survey[0], 0
    for new in range(len(moves) - aboard):
        move, spot = moves[aboard + new], placed[new]
        block = job.blocks[move.block]
        set_cuboid(spot, move.x, move.y, move.z, move.x + block.dx, move.y + block.dy, move.z + block.dz)
        spot.furthest = furthest = max(furthest, spot.x2)
        spot.aboard = 0
        later = followers(placed, new, trail.queue, survey) if job.rules[0].min_support else 0
        start, missing = new, later
        while missing > 0:
            start -= 1
            missing -= placed[order[start]].seen == survey.stamp
        held = 0
        for turn in range(start, new):
            if placed[order[turn]].seen == survey.stamp:
                trail.queue[held] = order[turn]
                held += 1
            else:
                order[turn - held] = order[turn]
        order[new - held] = new
        for turn in range(held):
            order[new - held + 1 + turn] = trail.queue[turn]
