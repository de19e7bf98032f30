"""The rules of a network plan."""

import math
from collections import Counter

from crossdock.checks import BrokenRule
from crossdock.problems.network import NetworkProblem, NetworkResult


def check_network(problem: NetworkProblem, result: NetworkResult) -> None:
    """Raise BrokenRule unless the plan keeps every rule and costs what it says."""
    places = {place.id: place for place in problem.places}
    customers = {customer.id: customer for customer in problem.customers}
    boxes = {box.id: box for box in problem.boxes}
    if odd := result.assignment.keys() ^ {box.supplier for box in problem.boxes}:
        raise BrokenRule(f"supplier {min(odd)}: exactly the suppliers with boxes get a cross-dock")
    if odd := set(result.assignment.values()) - {dock.id for dock in problem.crossdocks}:
        raise BrokenRule(f"{min(odd)} is not a cross-dock")
    trips = Counter(name for truck in result.trucks for name in truck.boxes)
    if odd := {name for name in trips.keys() | boxes.keys() if trips[name] != 1 or name not in boxes}:
        raise BrokenRule(f"box {min(odd)}: each box of the problem travels once")

    cost = sum(problem.distance(places[supplier], places[dock]) for supplier, dock in result.assignment.items())
    for truck in result.trucks:
        name, cargo = f"a truck from {truck.crossdock} to {truck.customer}", [boxes[box] for box in truck.boxes]
        if not cargo:
            raise BrokenRule(f"{name} is empty")
        for box in cargo:
            if (result.assignment[box.supplier], box.customer) != (truck.crossdock, truck.customer):
                raise BrokenRule(f"box {box.id} does not belong on {name}")
        if sum(box.volume for box in cargo) > problem.capacity * (1 + 1e-9):
            raise BrokenRule(f"{name} is over capacity")
        dock, customer = places[truck.crossdock], customers[truck.customer]
        leaves = max(problem.time(places[box.supplier], dock) for box in cargo) + problem.handling
        late = max(0.0, leaves + problem.time(dock, customer) - customer.deadline)
        check_figure(f"the departure of {name}", truck.leaves, leaves)
        check_figure(f"the lateness of {name}", truck.late, late)
        cost += problem.distance(dock, customer) + problem.late_cost * late
    check_value(result.value, result.bound, cost)


def check_figure(what: str, stated: float | None, actual: float) -> None:
    if stated is None or not math.isclose(stated, actual, rel_tol=1e-9, abs_tol=1e-6):
        raise BrokenRule(f"{what} is {actual}, not {stated}")


def check_value(value: float | None, bound: float | None, cost: float) -> None:
    check_figure("the value", value, cost)
    if bound is not None and value is not None and bound > value:
        raise BrokenRule(f"the bound of {bound} lies above the value of {value}")
