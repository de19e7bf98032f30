"""What changed between two door plans, and why."""

from datetime import timedelta

from crossdock.floor.state import Floor
from crossdock.plans.doors import Assignment, Change

NOTICEABLE = timedelta(minutes=5)


def list_changes(
    floor: Floor, before: dict[str, Assignment], after: list[Assignment], unmoved: dict[str, Assignment]
) -> list[Change]:
    """`unmoved` has what would have become of each truck that changes door, had all kept their doors."""
    changes = []
    for new in after:
        old = before.get(new.truck)
        if old is None:
            message = f"{new.truck} → {new.door} at {new.start:%H:%M}: {'docked' if new.state == 'docked' else 'new'}"
        elif old.door != new.door:
            message = f"{new.truck} {old.door} → {new.door}: {_why_moved(floor, old, new, after, unmoved)}"
        elif new.state != "docked" and abs(_later(new, old)) >= NOTICEABLE:
            times = f"{floor.local(old.start):%H:%M} → {new.start:%H:%M}"
            message = f"{new.truck} {times} at {new.door}: {_why_retimed(floor, new, after)}"
        else:
            continue
        changes.append(Change(truck=new.truck, from_door=old.door if old else None, to_door=new.door, message=message))
    for name, old in before.items():
        if (truck := floor.trucks.get(name)) and truck.state == "cancelled":
            changes.append(
                Change(truck=name, from_door=old.door, to_door=None, message=f"{name} {old.door}: cancelled")
            )
    return changes


def _later(one: Assignment, other: Assignment) -> timedelta:
    return timedelta(seconds=one.start.timestamp() - other.start.timestamp())


def _why_moved(
    floor: Floor, old: Assignment, new: Assignment, plan: list[Assignment], unmoved: dict[str, Assignment]
) -> str:
    stayed = unmoved.get(new.truck)
    mode = next((door.mode for door in floor.config.doors if door.id == old.door), None)
    if new.state == "docked":
        return "it docked there"
    if new.pinned:
        return "it is pinned there"
    if old.door in floor.closed:
        return f"{old.door} is closed"
    if mode not in (new.direction, "mixed"):
        return f"{old.door} takes no {new.direction} trucks" if mode else f"{old.door} is no longer a door"
    if stayed is None:
        return "it is on a new visit"
    if (saved := stayed.at_risk - new.at_risk) > 0:
        return f"{saved} more {'box makes its' if saved == 1 else 'boxes make their'} cut-off"
    if (sooner := _later(stayed, new) // timedelta(minutes=1)) > 0:
        return f"it starts {sooner} min sooner than at {old.door}"
    rivals = (other for other in plan if other.door == old.door and other.end > stayed.start)
    if rival := min(rivals, key=lambda other: other.start, default=None):
        return f"it makes room for {rival.truck}"
    return "its boxes have less far to go"


def _why_retimed(floor: Floor, new: Assignment, plan: list[Assignment]) -> str:
    truck, closure = floor.trucks[new.truck], floor.closed.get(new.door)
    if new.pinned and truck.pin_start and truck.pin_start.timestamp() >= new.start.timestamp() - 1:
        return "it is pinned then"
    if new.ready and new.start <= new.ready:
        if new.state == "waiting" or truck.load == truck.id:
            return "it can dock now"
        return "it is overdue" if truck.eta < floor.now else "it can dock when it arrives"
    earlier = (
        other for other in plan if other.start < new.start and (other.door == new.door or other.truck == truck.after)
    )
    ahead = max(earlier, key=lambda other: other.end, default=None)
    if closure and not (ahead and closure.until and ahead.end > closure.until):
        return f"{new.door} is closed" + (f" until {floor.local(closure.until):%H:%M}" if closure.until else "")
    if truck.earliest and abs(new.end.timestamp() - truck.earliest.timestamp()) <= 1:
        return "it waits for its window"
    return f"it follows {ahead.truck}, which ends at {ahead.end:%H:%M}" if ahead else f"{new.door} is free then"
