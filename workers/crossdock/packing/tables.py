"""The tables that the kernels share, and the geometry of their rows.

Python allocates every table. A row is read by field name: `space.x1`, `block.weight`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crossdock.jit import inner

Table: TypeAlias = NDArray[Any]
Row: TypeAlias = Any

CHUNK = 64  # blocks that are compared with a space in one vectorised loop
NEVER = 32767  # the height of a block whose boxes are used up: it fits no space
CURVE = 1023  # steps of a curve from 0 to 1
FIT, STRENGTH = range(2)  # the rows of Job.curves
LENGTH, WIDTH, MERIT_PER_AREA = range(3)  # the rows of each chunk of Job.gauges
TINY = 1e-9

# numba compiles a function again for each literal that it is passed, unless the literal goes through one of these.
whole: Callable[[int], Any] = np.int64
flag: Callable[[bool], Any] = np.bool_


def _row(integers: str, reals: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields, align=True)


_CUBOID = "x1 y1 z1 x2 y2 z2 "

# `limited`: some box has a max_top_kg. `ordered`: the way to the door counts. `movable`: the load may be shifted.
RULES = _row(
    "length width height limited ordered has_stops has_balance movable tiers boxes narrowest lowest",
    "payload min_support lightest density min_x max_x min_y max_y max_z",
)
# See styles.Style.
STYLE = _row("both_ends hanging patience", "along across up near bridge level doubt crowding flatness root")
# Like boxes. `upright` has a bit for each side that may stand; `aboard` boxes stand as given. Lower tiers go first.
KIND = _row("length width height upright turn stop quantity aboard tier first_slot", "weight max_top value appeal")
# A grid of nx × ny × nz like boxes, at (x, y, z) in its block.
PART = _row("kind dx dy dz nx ny nz x y z")
# `top_x` × `top_y` is the flat part of the top, `strength` the kg/mm² that it bears, and `moment_*` is in kg·mm.
BLOCK = _row(
    "dx dy dz top_x top_y boxes volume first_part parts tier stop signature",
    "weight value merit strength moment_x moment_y moment_z",
)
# A maximal empty cuboid. Where boxes need support, its floor is made of level tops.
SPACE = _row(_CUBOID + "tier", "remoteness")
# `furthest` is the largest x2 so far, which lets a scan from the newest block stop early.
PLACED = _row(_CUBOID + "top_x1 top_x2 top_y2 furthest aboard stop first_stack stacks guarded seen")
# A pile of like boxes. It is `guarded` if it, or anything under it, has a limit on top.
STACK = _row("x1 y1 x2 y2 guarded first_contact contacts")
CONTACT = _row("stack", "share")
# `passed` counts the spaces given up since the move before.
MOVE = _row("block x y z passed")
PICK = _row("block x y z", "score")
# `kept` is the longest run of moves that is in balance, once shifted.
TALLY = _row(
    "spaces placed stacks contacts boxes tier passed x1 y1 x2 y2 kept shift_x shift_y",
    "weight value moment_x moment_y moment_z kept_value",
)
# The room that the space in hand has with an overhang, what is around it, and the count of `work` done.
SURVEY = _row(_CUBOID + "near level guarded blocked stamp work")
SUMMARY = _row("least_volume", "most_merit")
OUTCOME = _row("moves kept shift_x shift_y boxes", "value promise")


class Job(NamedTuple):
    """What stays the same during a search. Blocks are sorted by tier, then by falling merit."""

    rules: Table
    style: Table
    kinds: Table
    blocks: Table
    parts: Table
    tier_starts: Table
    gauges: Table  # what rules a block out quickly, by chunk
    summaries: Table  # and what rules out a whole chunk
    slots: Table  # for each kind and count, where the blocks that need just that many start in `users`
    users: Table
    usable: Table  # for each axis and length, how much of it a row of boxes can fill
    curves: Table


class State(NamedTuple):
    """The part of a load that a trial overwrites."""

    tally: Table
    spaces: Table
    stock: Table  # boxes left, by kind
    heights: Table  # the blocks' dz, by chunk
    lowest: Table  # for each chunk, a height that no block still in stock is below
    slack: Table  # the kg that each stack can still take


class Trail(NamedTuple):
    """The part of a load that only grows, so that trials share it, and room for working."""

    moves: Table
    placed: Table
    stacks: Table
    contacts: Table
    survey: Table
    near: Table
    level: Table
    queue: Table
    added: Table  # kg on their way down, by stack; all zero between uses
    spare: Table  # spaces, one more than a state holds
    hopes: Table  # the most that each block of a chunk could score


@inner
def shared(low: int, high: int, other_low: int, other_high: int) -> int:
    """The length that two intervals share, or minus the gap between them."""
    return min(high, other_high) - max(low, other_low)


@inner
def set_cuboid(row: Row, x1: int, y1: int, z1: int, x2: int, y2: int, z2: int) -> None:
    row.x1, row.y1, row.z1, row.x2, row.y2, row.z2 = x1, y1, z1, x2, y2, z2


@inner
def clearance(a: Row, b: Row) -> int:
    """Negative if two cuboids cut into each other, 0 if they touch."""
    return int(max(a.x1 - b.x2, b.x1 - a.x2, a.y1 - b.y2, b.y1 - a.y2, a.z1 - b.z2, b.z1 - a.z2))


@inner
def contains(a: Row, b: Row) -> bool:
    return bool(max(a.x1 - b.x1, b.x2 - a.x2, a.y1 - b.y1, b.y2 - a.y2, a.z1 - b.z1, b.z2 - a.z2) <= 0)
