"""From a problem to a yard, and from a schedule back to assignments."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crossdock.doors.building import Supply, build_yard, new_trucks, prices, staircase
from crossdock.doors.yard import NEVER, STEP, Array, Schedule, Yard
from crossdock.problems.doors import DoorProblem, Shipment, Slot

MOST_TABLE_CELLS = 4_000_000


class Trips(NamedTuple):
    units: Array  # [trip]
    last_starts: Array  # [door, trip]: its units are tardy if its truck starts later


def to_yard(problem: DoorProblem, whole_shipments: bool = False) -> Yard:
    """Every truck needs a door that it may use, and tardy_products needs shipments."""
    number = {truck.id: k for k, truck in enumerate(problem.scheduled)}
    doors = {door.id: k for k, door in enumerate(problem.doors)}
    fees = np.full((len(number), len(doors)), np.inf)
    for truck, row in zip(problem.scheduled, fees, strict=True):
        row[[doors[door] for door in problem.doors_for(truck)]] = 0
    trucks, transfer = _trucks(problem, number), _transfer(problem, doors)
    tardy = problem.objective == "tardy_products"
    units = sum(shipment.units for shipment in problem.shipments or ())
    yard = build_yard(
        trucks,
        fees,
        opens=np.zeros(len(doors), np.int64),
        changeover=problem.changeover,
        overrun_cost=float(units + 1 if tardy else 10 * (len(trucks) + np.abs(trucks["wait_cost"]).sum())),
        stairs=_stairs(tardy_trips(problem, whole_shipments), fees) if tardy else (),
        links=() if tardy else _links(problem, number),
        transfer=transfer,
    )
    names = product_names(problem)
    products = [[truck.products.get(name, 0) for name in names] for truck in problem.scheduled]
    return yard._replace(
        table=_table(yard),
        products=np.array(products, np.int64),
        units_per_trip=problem.units_per_trip or NEVER,
        minimax=problem.objective == "max_lateness",
    )


def product_names(problem: DoorProblem) -> list[str]:
    return sorted({name for truck in problem.trucks for name in truck.products}) if problem.shipments is None else []


def to_slots(problem: DoorProblem, schedule: Schedule) -> list[Slot]:
    placed = zip(problem.scheduled, schedule.door.tolist(), schedule.start.tolist(), strict=True)
    slots = [Slot(truck=t.id, door=problem.doors[door].id, start=at, end=at + t.duration) for t, door, at in placed]
    return sorted(slots, key=lambda slot: slot.start)


def to_shipments(problem: DoorProblem, supplies: Sequence[Supply]) -> list[Shipment]:
    trucks, names = problem.scheduled, product_names(problem)
    return [
        Shipment(source=trucks[s.source].id, target=trucks[s.target].id, product=names[s.product], units=s.units)
        for s in sorted(supplies)
    ]


def trips(problem: DoorProblem, shipment: Shipment) -> int:
    return -(-shipment.units // (problem.units_per_trip or shipment.units))


def _trucks(problem: DoorProblem, number: dict[str, int]) -> Array:
    trucks, storage = new_trucks(len(number)), problem.objective == "storage_time"
    for truck, row in zip(problem.scheduled, trucks, strict=True):
        row["inbound"], row["duration"], row["release"] = truck.direction == "inbound", truck.duration, truck.release
        row["unloaded_after"] = 0 if storage else truck.duration
        if truck.deadline is not None:
            row["latest"] = truck.deadline - truck.duration
        if storage and problem.shipments is None:
            row["wait_cost"] = sum(truck.products.values()) * (-1 if row["inbound"] else 1)
        if storage or row["inbound"]:
            continue
        if truck.due is not None:
            row["due"] = row["late_from"] = truck.due - truck.duration
            row["late_cost"] = 1
        if truck.earliest is not None and problem.objective == "earliness_tardiness":
            row["early_until"], row["early_cost"] = truck.earliest - truck.duration, 1
    for shipment in problem.shipments or () if storage else ():
        trucks["wait_cost"][number[shipment.source]] -= shipment.units
        trucks["wait_cost"][number[shipment.target]] += shipment.units
    return trucks


def _transfer(problem: DoorProblem, doors: dict[str, int]) -> Array:
    given = 0 if problem.objective == "storage_time" else problem.transfer
    if isinstance(given, int):
        return np.full((len(doors), len(doors)), given, np.int64)
    return np.array([[given.get(source, {}).get(target, 0) for target in doors] for source in doors], np.int64)


def _unloaded_after(shipment: Shipment, duration: int) -> int:
    return duration if shipment.unloaded_after is None else shipment.unloaded_after


def _links(problem: DoorProblem, number: dict[str, int]) -> list[tuple[int, int, int, int]]:
    durations = {truck.id: truck.duration for truck in problem.trucks}
    links = [
        (number[truck.after.truck], number[truck.id], durations[truck.after.truck] + truck.after.gap, 0)
        for truck in problem.trucks
        if truck.after
    ]
    for shipment in problem.shipments or ():
        lag = _unloaded_after(shipment, durations[shipment.source]), trips(problem, shipment)
        ends = number[shipment.source], number[shipment.target]
        links.append((*ends, 0, 0) if problem.objective == "storage_time" else (*ends, *lag))
    return links


def tardy_trips(problem: DoorProblem, whole_shipments: bool = False) -> list[Trips]:
    """For each inbound truck. With `whole_shipments`, all of a shipment is tardy if its last trip is."""
    doors = {door.id: k for k, door in enumerate(problem.doors)}
    trucks, transfer, rows = {truck.id: truck for truck in problem.trucks}, _transfer(problem, doors), defaultdict(list)
    for shipment in problem.shipments or ():
        target, count = trucks[shipment.target], trips(problem, shipment)
        spare = (target.due or 0) - _unloaded_after(shipment, trucks[shipment.source].duration)
        left, load = shipment.units, shipment.units if whole_shipments else problem.units_per_trip or shipment.units
        for trip in range(count if whole_shipments else 1, count + 1):
            rows[shipment.source].append((spare, trip, doors[target.door or ""], min(load, left)))
            left -= load
    tables = (np.array(rows[truck.id], np.int64).reshape(-1, 4).T for truck in problem.scheduled)
    return [Trips(units, spare - trip * transfer[:, door]) for spare, trip, door, units in tables]


def _stairs(all_trips: Sequence[Trips], fees: Array) -> list[Array]:
    none = np.empty(0, STEP)
    return [
        staircase(last_starts, each.units) if fee == 0 else none
        for each, row in zip(all_trips, fees, strict=True)
        for last_starts, fee in zip(each.last_starts, row, strict=True)
    ]


def _table(yard: Yard) -> Array:
    """As far as the last step, if that is small enough to hold."""
    count, doors = yard.berths.shape
    length = int(yard.steps["time"].max(initial=-2)) + 2
    if length <= 0 or count * doors * length > MOST_TABLE_CELLS or yard.overrun_cost >= 2**24:
        return yard.table
    berths = yard.berths.copy()
    berths["fee"] = 0
    steps_only = yard._replace(berths=berths, overrun_cost=0.0)
    return prices(steps_only, *np.ogrid[:count, :doors, :length]).astype(np.float32)
