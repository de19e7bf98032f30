"""CBC on a window of trucks whose costs are their own: choose a run for each door, so that each truck is in one."""

from collections import defaultdict

import numpy as np

from crossdock import mip
from crossdock.doors.building import cost_of, holds, prices
from crossdock.doors.queueing import QueueSearch, in_order
from crossdock.doors.runs import RUN, Window, list_runs
from crossdock.doors.yard import NOBODY, Array, Schedule, Yard
from crossdock.problems.budget import Meter

WIDEST = 40
RUNS_PER_SECOND = 200_000
MOST_RUNS = 400_000
COLUMNS_PER_SECOND = 5000
MOST_COLUMNS = 6000


def improve_window(yard: Yard, schedule: Schedule, first: int, meter: Meter, seed: int) -> tuple[Schedule, bool]:
    """Replan as many trucks as the meter affords, from the `first` to start.

    Gives a better schedule or the same one, and whether CBC proved that optimal.
    """
    order = in_order(yard, schedule)
    effort = 1 + len(order) / len(yard.opens) / 10  # each run re-times the trucks that follow it
    room = np.empty(int(min(MOST_RUNS, meter.left * RUNS_PER_SECOND / effort)) + len(yard.opens) + 1, RUN)
    size = min(WIDEST, len(order) - first)
    while size and not meter.done:
        window = _window(yard, schedule, order, first, size)
        whole = size == len(order)
        longest = size if whole else max(3, int(np.bincount(schedule.door[window.trucks]).max()))
        rest = order[first:][np.isin(schedule.door[order[first:]], window.doors)]
        cost = float(prices(yard, rest, schedule.door[rest], schedule.start[rest]).sum())
        count, base = list_runs(yard, window, longest, cost, room)
        meter.spend(0.3 + len(order) / 1000 + effort * (len(room) if count == NOBODY else count) / 10_000)
        columns = _cheapest(room[: max(count, 0)])
        if count != NOBODY and len(columns) <= min(MOST_COLUMNS, meter.left * COLUMNS_PER_SECOND):
            chosen, bound = _choose(room, columns, size, meter, seed)
            found = _requeue(yard, schedule, order, first, room, chosen) if chosen else schedule
            best = found if cost_of(yard, found) < cost_of(yard, schedule) - 1e-6 else schedule
            # The runs leave out links and reshuffling, which only relaxes the problem, but always wait for a window.
            exact = whole and bool((holds(yard) <= yard.trucks["release"]).all())
            return best, exact and cost_of(yard, best) <= base + bound + 1e-4
        size = size * 3 // 4
    return schedule, False


def _window(yard: Yard, schedule: Schedule, order: Array, first: int, size: int) -> Window:
    before, trucks, after = order[:first], order[first : first + size], order[first + size :]
    free = yard.opens.copy()
    free[schedule.door[before]] = schedule.start[before] + yard.trucks["duration"][before] + yard.changeover
    first_after, behind = np.full(len(free), NOBODY), np.full(len(order), NOBODY)
    for truck in after[::-1].tolist():
        door = schedule.door[truck]
        behind[truck], first_after[door] = first_after[door], truck
    ready = np.maximum(yard.trucks["release"], holds(yard))
    alone = prices(yard, trucks[:, None], np.arange(len(free)), np.maximum(ready[trucks, None], free))
    doors = np.flatnonzero(np.isfinite(alone).any(axis=0))
    return Window(trucks, doors, free, first_after, behind, ready, alone.min(axis=1))


def _cheapest(runs: Array) -> list[int]:
    """Of the runs with the same door and trucks, only the best order matters."""
    order = np.lexsort((runs["total"], runs["members"], runs["door"]))
    new = (np.diff(runs["members"][order], prepend=-1) != 0) | (np.diff(runs["door"][order], prepend=-1) != 0)
    return list(order[new].tolist())


def _choose(runs: Array, columns: list[int], size: int, meter: Meter, seed: int) -> tuple[list[int], float]:
    model = mip.Model()
    used = {column: model.binary() for column in columns}
    at_door, with_truck = defaultdict(list), [list[mip.Variable]() for _ in range(size)]
    for variable, (door, members) in zip(used.values(), runs[["door", "members"]][columns].tolist(), strict=True):
        at_door[door].append(variable)
        for k in range(size):
            if members >> k & 1:
                with_truck[k].append(variable)
    for variables in [*at_door.values(), *with_truck]:
        model.require(mip.weighted((variable, 1) for variable in variables) == 1)
    model.minimise(mip.weighted(zip(used.values(), runs["total"][columns].tolist(), strict=True)))
    solution = model.solve(meter, seed=seed, options=["-preprocess", "off", "-cuts", "off"])
    chosen = [column for column, variable in used.items() if solution.found and solution.whole(variable)]
    return chosen, float(runs["total"][chosen].sum()) if solution.status == "optimal" else -np.inf


def _requeue(yard: Yard, schedule: Schedule, order: Array, first: int, runs: Array, chosen: list[int]) -> Schedule:
    doors, backwards = schedule.door.copy(), []
    for index in chosen:
        while (run := runs[index])["truck"] != NOBODY:
            backwards.append(run["truck"])
            doors[run["truck"]], index = run["door"], run["parent"]
    order = order.copy()
    order[first : first + len(backwards)] = backwards[::-1]
    search = QueueSearch(yard, order, doors)
    return search.best if search.cost < np.inf else schedule
