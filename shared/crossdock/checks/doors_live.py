"""The rules of a live door plan."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from crossdock.checks import BrokenRule
from crossdock.floor.state import Floor, Truck
from crossdock.plans.doors import Assignment, DoorPlan


def check_door_plan(floor: Floor, plan: DoorPlan) -> None:
    """Raise BrokenRule unless the crew can follow the plan. A rule that the floor rules out needs a warning instead."""
    modes = {door.id: door.mode for door in floor.config.doors}
    wanted = Counter(truck.id for truck in floor.active_trucks() if modes or truck.state == "docked")
    given = Counter(slot.truck for slot in plan.assignments)
    for name in (wanted - given) + (given - wanted):
        raise BrokenRule(f"truck {name} has {given[name]} assignments, and needs {wanted[name]}")
    slots = {slot.truck: slot for slot in plan.assignments}
    for slot in plan.assignments:
        truck = floor.trucks[slot.truck]
        _require(slot.end.timestamp() >= slot.start.timestamp(), slot, "ends before it starts")
        if truck.state == "docked":
            since = (truck.docked_at or floor.now).timestamp()
            _require((slot.door, slot.start.timestamp()) == (truck.door, since), slot, "is docked, and has moved")
        else:
            _check_door(floor, plan, slot, modes)
            _check_start(floor, slot, truck, slots.get(truck.after or ""))
            _check_pin(plan, slot, truck)
    _check_queues(floor, plan)


def _require(kept: object, slot: Assignment, complaint: str) -> None:
    if not kept:
        raise BrokenRule(f"truck {slot.truck} at door {slot.door} {complaint}")


def _check_door(floor: Floor, plan: DoorPlan, slot: Assignment, modes: Mapping[str, str]) -> None:
    _require(slot.door in modes, slot, "is at no door of this site")
    suits = (floor.trucks[slot.truck].direction, "mixed")
    if modes[slot.door] not in suits:
        _require(
            plan.warnings and not any(mode in suits for mode in modes.values()), slot, "is at the wrong kind of door"
        )
    if (closure := floor.closed.get(slot.door)) and closure.until:
        _require(slot.start.timestamp() >= closure.until.timestamp(), slot, "starts before the door reopens")
    elif closure:
        others = (floor.closed.get(door) for door, mode in modes.items() if mode in suits)
        _require(plan.warnings and all(shut and not shut.until for shut in others), slot, "is at a closed door")


def _check_start(floor: Floor, slot: Assignment, truck: Truck, trailer: Assignment | None) -> None:
    start = slot.start.timestamp()
    _require(start >= floor.now.timestamp(), slot, "starts in the past")
    if truck.state == "expected" and truck.load != truck.id:
        _require(start >= truck.eta.timestamp(), slot, "starts before its ETA")
    if trailer and (trailer.direction, truck.direction) == ("inbound", "outbound"):
        _require(start >= trailer.end.timestamp(), slot, "loads before its trailer is emptied")


def _check_pin(plan: DoorPlan, slot: Assignment, truck: Truck) -> None:
    on_time = truck.pin_start is None or abs(slot.start.timestamp() - truck.pin_start.timestamp()) <= 1
    if truck.pin_door and not (slot.door == truck.pin_door and on_time):
        _require(any(warning.startswith(f"{truck.id} ") for warning in plan.warnings), slot, "has left its pin unsaid")


def _check_queues(floor: Floor, plan: DoorPlan) -> None:
    """Two trucks recorded at one door are a fact, but nothing is planned there until both have left."""
    changeover = floor.config.handling.changeover_s - 1  # the plan counts whole seconds
    free = defaultdict[str | None, float](float)
    for truck in floor.trucks.values():
        if truck.departed_at:
            free[truck.door] = max(free[truck.door], truck.departed_at.timestamp() + changeover)
    for slot in sorted(plan.assignments, key=lambda slot: (slot.state != "docked", slot.start.timestamp())):
        _require(
            slot.state == "docked" or slot.start.timestamp() >= free[slot.door], slot, "starts before the door is free"
        )
        free[slot.door] = max(free[slot.door], slot.end.timestamp() + changeover)
