"""The papers' MIPs by name. Some see a simpler problem than the one given, but are judged by the real one."""

from dataclasses import dataclass
from typing import Literal

from crossdock import mip
from crossdock.doors.building import Finding
from crossdock.doors.queueing import QueueSearch, in_order
from crossdock.doors.search import search
from crossdock.doors.sequenced import Sequenced, all_arcs, sequenced_terms
from crossdock.doors.timed import Timed, timed_terms
from crossdock.doors.translation import tardy_trips, to_yard, trips
from crossdock.doors.yard import Yard
from crossdock.problems.budget import Meter
from crossdock.problems.doors import DoorProblem, Objective


class TooLarge(Exception):
    """A model could not even be built in the time given."""


@dataclass(frozen=True)
class Variant:
    """`trips`: a shipment goes in `one`, is tardy as a `whole` if its last is, or is judged by `each`."""

    objective: Objective | None
    sequence: bool = False
    tabulated: bool = False
    trips: Literal["one", "whole", "each"] = "each"
    knows_order: bool = True
    virtual_trucks: bool = False
    each_moment: bool = False


VARIANTS = {
    "tsfd": Variant("tardy_products", sequence=True, trips="one", knows_order=False),
    "tsfd+": Variant("tardy_products", trips="one", knows_order=False),
    "tsfd++": Variant("tardy_products", tabulated=True, trips="one", knows_order=False),
    "tsfd-m": Variant("tardy_products", tabulated=True, trips="whole", knows_order=False),
    "tsfd-mt": Variant("tardy_products", tabulated=True, knows_order=False),
    "tsfd-mto": Variant("tardy_products", tabulated=True),
    "linear": Variant("max_lateness", knows_order=False),
    "linear-order": Variant("max_lateness", virtual_trucks=True),
    "linear-order+": Variant("max_lateness"),
    "f1": Variant("storage_time"),
    "f2": Variant("storage_time", each_moment=True),
    "mip": Variant(None, sequence=True),
}


def without_order(problem: DoorProblem) -> DoorProblem:
    """The problem of a planner who must assume that each shipment comes off last."""
    durations = {truck.id: truck.duration for truck in problem.trucks}
    shipments = problem.shipments and [
        s.model_copy(update={"unloaded_after": None})
        if s.unloaded_after is not None and s.unloaded_after < durations[s.source]
        else s
        for s in problem.shipments
    ]
    return problem.model_copy(update={"shipments": shipments})


def solve_variant(problem: DoorProblem, yard: Yard, variant: Variant, meter: Meter, seed: int) -> Finding:
    seen = problem if variant.knows_order else without_order(problem)
    coarser = variant.trips != "each" and any(trips(problem, shipment) > 1 for shipment in problem.shipments or ())
    if seen == problem and not coarser:
        return _solve(problem, yard, variant, meter, seed)
    seen = seen.model_copy(update={"units_per_trip": None}) if variant.trips == "one" else seen
    found = _solve(seen, to_yard(seen, whole_shipments=variant.trips == "whole"), variant, meter, seed)
    if not found.schedule:
        return Finding()
    if yard.minimax:
        return Finding.of(yard, found.schedule, found.supplies)
    # A model is content to leave a truck waiting once it has given up its shipments, but a crew is not.
    return QueueSearch(yard, in_order(yard, found.schedule), found.schedule.door).finding()


def _solve(problem: DoorProblem, yard: Yard, variant: Variant, meter: Meter, seed: int) -> Finding:
    # A brief search only shortens the horizon: the schedule that is reported is CBC's own.
    ceiling = search(yard, Finding(), meter.share(0.03), seed).value if yard.trucks["late_cost"].any() else float("inf")
    switches = {"virtual_trucks": variant.virtual_trucks, "each_moment": variant.each_moment}
    terms = sequenced_terms(yard) if variant.sequence else timed_terms(yard, ceiling, **switches)
    if not mip.affordable(terms, meter):
        raise TooLarge(
            f"its {terms:,.0f} coefficients need a time limit of {3 * terms * mip.SECONDS_PER_TERM + 1:,.0f} s or more"
        )
    if variant.sequence:
        model: Sequenced | Timed = Sequenced(yard, ceiling, all_arcs(yard))
    else:
        model = Timed(yard, ceiling, **switches)
    if isinstance(model, Timed) and variant.tabulated:
        return model.solve(model.tabulated(), meter, seed)
    return model.solve(model.objective(tardy_trips(problem) if len(yard.steps) else ()), meter, seed)
