"""What each truck on the floor needs of a door. Times are whole seconds since 1970."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice

import numpy as np

from crossdock.doors.building import staircase
from crossdock.doors.yard import NEVER, Array
from crossdock.events import SiteConfigured
from crossdock.floor.state import Floor, Truck

USUAL_BOXES = 100  # on a truck that nothing is known of
USUAL_FILL = 0.7
PACE_PRIOR_BOXES = 10  # the planned pace weighs as much as this many scans
SLOWEST_PACE = 10  # times the planned one; beyond that the crew has stopped rather than slowed
OVERDUE_S = 600
# A close call is paid in equal parts for having less than each of these to spare.
MARGINS_S = np.array([300, 600, 1200, 2100, 3600])


@dataclass(frozen=True, slots=True)
class Cargo:
    """The boxes that an inbound truck has yet to unload: when each is due, in order, and how many for each lane."""

    truck: Truck
    version: int
    config: SiteConfigured
    due: Array
    lanes: Counter[str]
    steps: Array

    def late(self, start: float, pace: float) -> int:
        return int(np.count_nonzero(start + pace * np.arange(1, len(self.due) + 1) > self.due))


@dataclass(slots=True)
class Job:
    """For a docked truck, `ready` is now, and `boxes` and `duration` are what remains."""

    truck: Truck
    cargo: Cargo | None
    boxes: int
    pace: float
    ready: int
    duration: int
    overdue: bool = False

    def at_risk(self, start: int) -> int:
        return self.cargo.late(start, self.pace) if self.cargo else 0


# The last call's cargoes, by the identity of their truck, spare the next call a walk over every box.
_cargoes: dict[int, Cargo] = {}


def seconds(moment: datetime) -> int:
    return math.ceil(moment.timestamp())


def present(floor: Floor) -> int:
    return math.floor(floor.now.timestamp())


def list_jobs(floor: Floor) -> list[Job]:
    global _cargoes
    trucks = floor.active_trucks()
    _cargoes = cargoes = {id(t): _cargo(floor, t) for t in trucks if t.direction == "inbound" and t.boxes is not None}
    listed = sorted(len(cargo.truck.boxes or ()) for cargo in cargoes.values())
    usual = listed[len(listed) // 2] if listed else USUAL_BOXES
    jobs = [_job(floor, truck, cargoes.get(id(truck)), usual) for truck in trucks]
    # No door idles for an overdue truck: any truck that is here has time to go before it.
    here = [job.duration for job in jobs if job.truck.state == "waiting"]
    grace = max(OVERDUE_S, max(here, default=0) + math.ceil(floor.config.handling.changeover_s))
    for job in jobs:
        job.ready += grace * job.overdue
    return jobs


def _cargo(floor: Floor, truck: Truck) -> Cargo:
    known = _cargoes.get(id(truck))
    if known and known.version == truck.version and known.config is floor.config:
        return known
    listed = (floor.boxes.get(key) for key in truck.boxes or ())
    items = [item for item in listed if item and item.state == "expected" and item.visit == truck.visit]
    times = {due: due.timestamp() if due else NEVER for due in {item.due for item in items}}
    due = np.array([times[item.due] for item in items], float)
    steps = _steps(floor.config, due if truck.state != "docked" else due[:0])
    return Cargo(truck, truck.version, floor.config, due, Counter(item.destination for item in items), steps)


def _steps(config: SiteConfigured, due: Array) -> Array:
    last_start = np.floor(due - config.handling.unload_s_per_box * np.arange(1, len(due) + 1)).astype(np.int64)
    costs = [config.weights.missed_box, *[config.weights.close_call / len(MARGINS_S)] * len(MARGINS_S)]
    return staircase(
        (last_start - np.append(0, MARGINS_S)[:, None]).ravel(), np.repeat(np.array(costs, float), len(due))
    )


def _job(floor: Floor, truck: Truck, cargo: Cargo | None, usual: int) -> Job:
    handling, now = floor.config.handling, present(floor)
    if truck.direction == "inbound":
        pace, done = handling.unload_s_per_box, truck.scanned
        boxes = len(cargo.due) if cargo else max(usual - done, PACE_PRIOR_BOXES)
    elif load := floor.loads.get(truck.load or ""):
        pace, done, boxes = handling.load_s_per_box, load.loaded, len(load.placements) - load.loaded
    else:
        pace, done, boxes = handling.load_s_per_box, 0, _likely_load(floor, truck)
    if truck.state == "docked" and truck.docked_at:
        elapsed = (floor.now - truck.docked_at).total_seconds()
        if done:
            pace = min(SLOWEST_PACE * pace, (elapsed + PACE_PRIOR_BOXES * pace) / (done + PACE_PRIOR_BOXES))
        # A crew that scans nothing on is taken to be working all the same.
        unseen = elapsed if truck.load and not done else 0
        return Job(truck, cargo, boxes, pace, now, max(0, math.ceil(boxes * pace - unseen)))
    on_call = truck.state == "waiting" or truck.load == truck.id
    ready = seconds(truck.eta) if truck.eta > floor.now and not on_call else now
    return Job(truck, cargo, boxes, pace, ready, max(1, math.ceil(boxes * pace)), not on_call and truck.eta < floor.now)


def _likely_load(floor: Floor, truck: Truck) -> int:
    """How many boxes a booked truck will take, before its load is released."""
    lane = floor.lanes.get(truck.destination or "")
    if not lane or not (lane.staged or lane.expected):
        return USUAL_BOXES
    sample = [floor.boxes[key].box.volume for key in islice(chain(lane.staged, lane.expected), 50)]
    room = math.ceil(USUAL_FILL * lane.vehicle.volume * len(sample) / sum(sample))
    return min(room, len(lane.staged) + len(lane.expected))
