"""List the runs of trucks that could fill each door's part of a window, for CBC to choose among."""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner, kernel
from crossdock.doors.yard import NOBODY, Array, Yard, price

# A run is its parent run and one more truck. `members` has a bit for each of the window's trucks.
# `excess` is what they cost above their least, and `total` adds the same for the trucks that follow the window.
RUN = np.dtype(
    [
        ("door", "i8"),
        ("parent", "i8"),
        ("truck", "i8"),
        ("members", "i8"),
        ("size", "i8"),
        ("free", "i8"),
        ("excess", "f8"),
        ("total", "f8"),
    ]
)


class Window(NamedTuple):
    trucks: Array
    doors: Array
    free: Array  # [door]: after the trucks that come before the window
    first_after: Array  # [door]: the first truck after the window
    behind: Array  # [truck]: the next at its door
    ready: Array  # [truck]
    least: Array  # [truck of the window]: a lower bound on its cost


@inner
def _cost_after(yard: Yard, window: Window, door: int, free: int) -> float:
    cost, truck = 0.0, window.first_after[door]
    while truck != NOBODY:
        start = max(free, window.ready[truck])
        cost += price(yard, truck, door, start)
        free, truck = start + yard.trucks[truck].duration + yard.changeover, window.behind[truck]
    return cost


@kernel
def list_runs(yard: Yard, window: Window, longest: int, cost: float, runs: Array) -> tuple[int, float]:
    """List every run that fits in a schedule of at most that `cost` for the window's trucks and those after.

    Gives their number, or NOBODY if `runs` is too short, and what the totals of the chosen runs leave out.
    """
    count, base = 0, 0.0
    for door in window.doors:
        run = runs[count]
        run.door, run.parent, run.truck, run.free = door, NOBODY, NOBODY, window.free[door]
        run.members, run.size, run.excess, run.total = 0, 0, 0.0, 0.0
        base += _cost_after(yard, window, door, run.free)
        count += 1
    for least in window.least:
        base += least
    parent = 0
    while parent < count and runs[parent].size < longest:
        last = runs[parent]
        for k in range(len(window.trucks)):
            truck, run = window.trucks[k], runs[count]
            if last.members >> k & 1:
                continue
            start = max(last.free, window.ready[truck])
            run.excess = last.excess + price(yard, truck, last.door, start) - window.least[k]
            run.door, run.parent, run.truck = last.door, parent, truck
            run.members, run.size = last.members | 1 << k, last.size + 1
            run.free = start + yard.trucks[truck].duration + yard.changeover
            run.total = run.excess + _cost_after(yard, window, run.door, run.free)
            run.total -= _cost_after(yard, window, run.door, window.free[run.door])
            if run.total <= cost - base + 1e-4:
                count += 1
                if count == len(runs):
                    return NOBODY, base
        parent += 1
    return count, base
