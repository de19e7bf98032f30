"""The live door plan: a pure function of the floor, the previous plan, a budget and a seed."""

from collections.abc import Iterable, Iterator
from datetime import datetime

import numpy as np

from crossdock.checks.doors_live import check_door_plan
from crossdock.doors.building import cost_of, prices
from crossdock.doors.partition import improve_window
from crossdock.doors.queueing import QueueSearch, in_order
from crossdock.doors.yard import NEVER, NOBODY, Schedule, Yard
from crossdock.floor.state import Floor
from crossdock.planning.doors_changes import list_changes
from crossdock.planning.doors_jobs import Job, list_jobs, present, seconds
from crossdock.planning.doors_yard import LiveYard
from crossdock.plans.doors import Assignment, DoorPlan
from crossdock.problems.budget import Budget, Meter

SEARCH_SHARE = 0.3
SECONDS_PER_PAIR = 1e-4  # of trucks; a small plan needs no more search than that


def plan_doors(floor: Floor, previous: DoorPlan | None, budget: Budget, seed: int = 0) -> Iterator[DoorPlan]:
    """Yield the search's plan, then a revision of it if CBC improves it or proves it optimal."""
    meter, jobs = budget.start(), list_jobs(floor)
    before = {slot.truck: slot for slot in previous.assignments} if previous else {}
    docked = [_docked(floor, job) for job in jobs if job.truck.state == "docked"]
    if len(docked) == len(jobs) or not floor.config.doors:
        warnings = ["The site has no doors, so no truck can be planned."] if len(docked) < len(jobs) else []
        yield _checked(
            floor, before, docked, {}, DoorPlan(as_of=floor.seq, time=floor.now, method="search", warnings=warnings)
        )
        return
    live = LiveYard(floor, jobs, before)
    search = _as_before(live.yard)
    unmoved = search.best

    def written(schedule: Schedule, plan: DoorPlan) -> DoorPlan:
        slots = _assignments(floor, live, schedule, range(len(live.jobs)))
        moved = np.flatnonzero((schedule.door != unmoved.door) | (schedule.door != live.yard.trucks["home"]))
        stayed = {slot.truck: slot for slot in _assignments(floor, live, unmoved, moved) if slot.truck in before}
        plan.value, plan.warnings = round(cost_of(live.yard, schedule), 3), live.warnings + _late_pins(floor, slots)
        return _checked(floor, before, docked + slots, stayed, plan)

    share = min(SEARCH_SHARE, SECONDS_PER_PAIR * len(live.jobs) ** 2 / max(meter.left, 1e-9))
    schedule = _improve(floor, live.yard, search, meter.share(share), seed)
    yield written(schedule, DoorPlan(as_of=floor.seq, time=floor.now, method="search"))
    better, proven = improve_window(live.yard, schedule, 0, meter, seed)
    if proven or better is not schedule:
        revision = DoorPlan(as_of=floor.seq, revision=1, time=floor.now, method="search+cbc")
        revision.status = "optimal" if proven else "feasible"
        yield written(better, revision)


def _as_before(yard: Yard) -> QueueSearch:
    """Keep the previous queues, and fit in the rest: pinned starts first, and trailers after their unloading."""
    trucks = yard.trucks
    loads_after, timed = trucks["end_link"] > trucks["first_link"], trucks["latest"] < NEVER
    doors = np.where(loads_after | timed, NOBODY, trucks["home"])
    time = np.where(doors == NOBODY, trucks["release"], trucks["promised"])
    return QueueSearch(yard, np.lexsort((time, ~timed, doors == NOBODY, loads_after)), doors)


def _improve(floor: Floor, yard: Yard, search: QueueSearch, meter: Meter, seed: int) -> Schedule:
    """Anneal, then descend from the best schedule, which takes back the changes that do not pay for themselves.

    Where boxes are being missed, first anneal hot enough to trade one truck's boxes for another's.
    """
    weights = floor.config.weights
    minute = max(weights.waiting_min, weights.missed_box / 1000, weights.window_min / 10, 1e-6)
    box = max(weights.missed_box, minute)
    stages = [(0.5, 5 * box, 0.2 * box)] * bool(prices(yard, np.arange(len(yard.trucks)), *search.best).max() >= box)
    for stage, (share, hot, cold) in enumerate([*stages, (0.7, 3 * minute, 0.2 * minute), (1, 1e-9, 1e-9)]):
        again = QueueSearch(yard, in_order(yard, search.best), search.best.door, 3 * seed + stage)
        again.anneal(meter.share(share), hot, cold)
        search = again if again.cost < search.cost else search
    return search.best


def _docked(floor: Floor, job: Job) -> Assignment:
    truck = job.truck
    return Assignment(
        truck=truck.id,
        door=truck.door or "",
        start=floor.local(truck.docked_at or floor.now),
        end=_moment(floor, job.ready + job.duration),
        direction=truck.direction,
        state="docked",
        load=truck.load,
        at_risk=job.at_risk(job.ready),
    )


def _assignments(floor: Floor, live: LiveYard, schedule: Schedule, trucks: Iterable[int]) -> list[Assignment]:
    jobs = ((live.jobs[k], live.doors[schedule.door[k]], int(schedule.start[k])) for k in trucks)
    return [
        Assignment(
            truck=job.truck.id,
            door=door,
            start=_moment(floor, start),
            end=_moment(floor, start + job.duration),
            direction=job.truck.direction,
            state="waiting" if job.truck.state == "waiting" else "expected",
            pinned=job.truck.id in live.pinned,
            load=job.truck.load,
            at_risk=job.at_risk(start),
            ready=_moment(floor, job.ready),
        )
        for job, door, start in jobs
    ]


def _moment(floor: Floor, time: int) -> datetime:
    return floor.local(floor.now) if time <= present(floor) else datetime.fromtimestamp(time, floor.zone)


def _late_pins(floor: Floor, slots: list[Assignment]) -> list[str]:
    return [
        f"{slot.truck} cannot keep its pin for {floor.local(pin):%H:%M}: it can start at {slot.start:%H:%M}."
        for slot in slots
        if slot.pinned and (pin := floor.trucks[slot.truck].pin_start) and seconds(slot.start) > seconds(pin)
    ]


def _checked(
    floor: Floor, before: dict[str, Assignment], slots: list[Assignment], unmoved: dict[str, Assignment], plan: DoorPlan
) -> DoorPlan:
    plan.time = floor.local(plan.time)
    plan.assignments = sorted(slots, key=lambda slot: (slot.start.timestamp(), slot.door, slot.truck))
    plan.changes = list_changes(floor, before, plan.assignments, unmoved)
    check_door_plan(floor, plan)
    return plan
