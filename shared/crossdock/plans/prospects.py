"""What is to come to a lane, and what is at risk. Reasons, views and exceptions all count here, so that they agree."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from crossdock.floor import Floor
from crossdock.floor.state import FloorBox
from crossdock.plans.doors import Assignment, DoorPlan


def to_come(floor: Floor, destination: str) -> list[FloorBox]:
    """The announced boxes that are due by the lane's next cut-off, or whose truck is early and will be here by then."""
    cutoff = floor.lanes[destination].cutoff
    expected = floor.expected(destination)
    trucks = (floor.trucks.get(name or "") for name in {item.truck for item in expected})
    active = (truck for truck in trucks if truck and truck.active)
    here_by_then = {truck.id for truck in active if truck.state != "expected" or truck.eta <= cutoff}
    return [item for item in expected if item.truck in here_by_then or (item.due and item.due <= cutoff)]


def slots_at_risk(floor: Floor, doors: DoorPlan | None) -> Iterator[Assignment]:
    """Those with boxes that will miss their cut-off, unless the truck has gone since the plan was made."""
    for slot in doors.assignments if doors else ():
        if slot.at_risk and (truck := floor.trucks.get(slot.truck)) and truck.active:
            yield slot


def at_risk_on_trucks(floor: Floor, doors: DoorPlan | None) -> Counter[str]:
    """By lane, the boxes that the door plan unloads after their cut-off."""
    return sum((Counter(slot.at_risk_by_lane) for slot in slots_at_risk(floor, doors)), Counter())


def awaiting_release(floor: Floor, destination: str) -> Counter[datetime]:
    """By cut-off, the staged boxes that an operator must release now: it has passed, or is within `lead_min`."""
    if floor.config.release != "manual":
        return Counter()
    lead = timedelta(minutes=floor.lanes[destination].settings.lead_min)
    deadlines = (item.leave_by for item in floor.staged(destination) if item.leave_by)
    return Counter(deadline for deadline in deadlines if deadline - floor.now <= lead)
