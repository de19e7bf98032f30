"""The rules of a door schedule, and the one scorer of its four objectives."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from crossdock.checks import BrokenRule
from crossdock.problems.doors import DoorProblem, DoorSchedule, Shipment, Slot, Truck


def check_schedule(problem: DoorProblem, schedule: DoorSchedule) -> None:
    """Raise BrokenRule unless the schedule keeps every rule and is worth what it says."""
    value = score(problem, schedule.assignments, schedule.shipments or ())
    if schedule.value != value:
        raise BrokenRule(f"the schedule is worth {value}, not {schedule.value}")
    if (schedule.bound or 0) > value:
        raise BrokenRule(f"the bound {schedule.bound} is above the value {value}")


def score(problem: DoorProblem, assignments: Sequence[Slot], chosen: Sequence[Shipment] = ()) -> int:
    """The objective's value, or BrokenRule. `chosen` is who supplies whom, where the problem leaves that open."""
    trucks, slots = {truck.id: truck for truck in problem.trucks}, {slot.truck: slot for slot in assignments}
    wanted, given = Counter(truck.id for truck in problem.scheduled), Counter(slot.truck for slot in assignments)
    for name in (wanted - given) + (given - wanted):
        raise BrokenRule(f"truck {name} has {given[name]} assignments, and needs {wanted[name]}")
    _check_slots(problem, trucks, slots)
    shipments = _matching(trucks, chosen) if problem.shipments is None else problem.shipments
    costs = [_shipping_cost(problem, shipment, trucks, slots) for shipment in shipments]
    ends = [(slots[t.id].end, t) for t in problem.scheduled if t.direction == "outbound"]
    late = [max(0, end - truck.due) for end, truck in ends if truck.due is not None]
    if problem.objective == "max_lateness":
        return max(late, default=0)
    if problem.objective == "earliness_tardiness":
        return sum(late) + sum(max(0, truck.earliest - end) for end, truck in ends if truck.earliest is not None)
    return sum(costs)


def _check_slots(problem: DoorProblem, trucks: dict[str, Truck], slots: dict[str, Slot]) -> None:
    modes = {door.id: door.mode for door in problem.doors}
    for name, slot in slots.items():
        truck = trucks[name]
        if modes.get(slot.door) not in (truck.direction, "mixed") or truck.door not in (None, slot.door):
            raise BrokenRule(f"truck {name} may not use door {slot.door}")
        if slot.end != slot.start + truck.duration:
            raise BrokenRule(f"truck {name} does not stay for its duration")
        if slot.start < truck.release:
            raise BrokenRule(f"truck {name} starts before its release")
        if truck.deadline is not None and slot.end > truck.deadline:
            raise BrokenRule(f"truck {name} ends after its deadline")
        if truck.after and slot.start < slots[truck.after.truck].end + truck.after.gap:
            raise BrokenRule(f"truck {name} starts before its trailer is back from {truck.after.truck}")
    for first, second in pairwise(sorted(slots.values(), key=lambda slot: (slot.door, slot.start, slot.end))):
        if first.door == second.door and second.start < first.end + problem.changeover:
            raise BrokenRule(f"trucks {first.truck} and {second.truck} are too close at door {first.door}")


def _matching(trucks: dict[str, Truck], chosen: Sequence[Shipment]) -> Sequence[Shipment]:
    open_units = Counter[tuple[str, str, str | None]]()
    for truck in trucks.values():
        open_units.update({(truck.id, truck.direction, name): units for name, units in truck.products.items()})
    for shipment in chosen:
        open_units[shipment.source, "inbound", shipment.product] -= shipment.units
        open_units[shipment.target, "outbound", shipment.product] -= shipment.units
    for (name, _, product), units in open_units.items():
        if units:
            raise BrokenRule(f"the shipments of truck {name} are off by {abs(units)} units of {product}")
    return chosen


def _shipping_cost(problem: DoorProblem, shipment: Shipment, trucks: dict[str, Truck], slots: dict[str, Slot]) -> int:
    source, target, slot = slots[shipment.source], trucks[shipment.target], slots.get(shipment.target)
    if slot and problem.objective == "storage_time":
        if slot.start < source.start:
            raise BrokenRule(f"truck {target.id} starts before its supplier {source.truck}")
        return shipment.units * (slot.start - source.start)
    unloaded = source.end if shipment.unloaded_after is None else source.start + shipment.unloaded_after
    transfer, load = problem.transfer, problem.units_per_trip or shipment.units
    trip = transfer if isinstance(transfer, int) else transfer[source.door][slot.door if slot else target.door or ""]
    time = (slot.start if slot else target.due or 0) - unloaded
    in_time = 0 if time < 0 else shipment.units if trip == 0 else min(shipment.units, time // trip * load)
    if slot and in_time < shipment.units:
        raise BrokenRule(f"truck {target.id} starts before the goods from {source.truck} reach it")
    return shipment.units - in_time
