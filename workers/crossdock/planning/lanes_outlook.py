"""What is still to reach a lane before its cut-off, from the manifests and the door plan."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from crossdock.dispatch.stopping import Floats
from crossdock.floor import Floor
from crossdock.floor.state import Truck
from crossdock.plans.doors import DoorPlan

EARLY_MIN = 15  # how far ahead of its ETA a truck may turn up
FASTEST = 0.7  # the share of the site's unloading time that a quick crew needs
_OUT_OF_TURN = 10  # places by which a box may come off ahead of its manifest
_FEWEST_NOTICES = 3
_SURPRISES = 0.05  # the share of trucks whose short notice is put down to accident


@dataclass(frozen=True)
class Outlook:
    """The announced boxes that could make the cut-off, in the order of `minutes`, when each is planned to be staged.

    Minutes count from now, and volumes and weights are shares of the vehicle's. `settled` means that no other box can
    come in time; `notice` is how far ahead the manifests reach. `docked` marks boxes whose truck is being unloaded.
    """

    minutes: Floats
    volumes: Floats
    weights: Floats
    docked: Floats
    cutoff: float
    notice: float
    settled: bool


def look_ahead(floor: Floor, destination: str, doors: DoorPlan | None) -> Outlook:
    lane = floor.lanes[destination]
    cutoff, per_box = _from_now(floor, lane.cutoff), floor.config.handling.unload_s_per_box / 60
    starts = {assignment.truck: assignment.start for assignment in doors.assignments} if doors else {}
    inbound = [truck for truck in floor.trucks.values() if truck.direction == "inbound"]
    bringing = {floor.boxes[key].truck for key in lane.expected}
    rows, unlisted = [], False
    for truck in inbound:
        if not truck.active or (soonest := _soonest(floor, truck)) > cutoff:
            continue
        unlisted |= truck.boxes is None
        if truck.id not in bringing:
            continue
        docked = truck.state == "docked"
        start = 0 if docked else max(soonest, _from_now(floor, starts.get(truck.id, truck.eta)))
        for ahead, key in enumerate(truck.boxes or (), 1 - truck.scanned):
            if key in lane.expected and soonest + FASTEST * (ahead - _OUT_OF_TURN) * per_box <= cutoff:
                box = floor.boxes[key].box
                rows.append((start + (ahead if ahead > 0 else 1) * per_box, box.volume, box.weight_kg, docked))
    minutes, volumes, weights, at_door = np.array(sorted(rows), float).reshape(-1, 4).T
    notice = _notice(inbound) if lane.settings.notice_min is None else lane.settings.notice_min
    return Outlook(
        minutes=minutes,
        volumes=volumes / lane.vehicle.volume,
        weights=weights / (lane.vehicle.max_weight_kg or np.inf),
        docked=at_door,
        cutoff=cutoff,
        notice=notice,
        settled=cutoff < notice and not unlisted,
    )


def _soonest(floor: Floor, truck: Truck) -> float:
    return max(0.0, _from_now(floor, truck.eta) - EARLY_MIN) if truck.state == "expected" else 0.0


def _notice(inbound: list[Truck]) -> float:
    """The minutes by which all but a few of the site's trucks were announced ahead of their ETA."""
    notices = sorted(truck.first_eta - (truck.announced_at or truck.first_eta) for truck in inbound)
    if len(notices) < _FEWEST_NOTICES:
        return 0.0
    return max(0.0, notices[int(_SURPRISES * len(notices))] / timedelta(minutes=1))


def _from_now(floor: Floor, moment: datetime) -> float:
    return (moment - floor.now).total_seconds() / 60
