"""The NSCD model of Castellucci's thesis, section 4.1, whose equation numbers stand beside the constraints.

Trucks are alike and never run out, so each is given its customer beforehand. That settles (4.6), and lets (4.7) and
(4.8) be one constraint with no big M.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

from crossdock import mip
from crossdock.network.docks import DockPlan, Docks, Packing
from crossdock.problems.budget import Meter

Choices = list[list[mip.Variable]]  # Δ [supplier][dock]


def choose_docks(model: mip.Model, docks: Docks) -> tuple[Choices, mip.Expression]:
    """The first layer, and its cost."""
    choices = [[model.binary() for _ in docks.docks] for _ in docks.suppliers]
    for row in choices:
        model.require(mip.total(row) == 1)  # (4.2)
    return choices, mip.weighted((row[f], docks.inbound[k, f]) for k, row in enumerate(choices) for f in docks.docks)


def chosen(choices: Choices, solution: mip.Solution) -> list[int]:
    return [max(range(len(row)), key=lambda dock: solution[row[dock]]) for row in choices]


def fleet(docks: Docks, boxes: list[int]) -> int:
    """The most trucks that a best packing needs: two whose boxes fit in one could be merged for less."""
    return min(len(boxes), max(1, math.ceil(2 * docks.volume[boxes].sum() / docks.capacity) - 1))


class LaneModel:
    """The trucks from one dock to one customer. `present` is Δ for each box, or 1 in Benders' sub-problem."""

    def __init__(self, model: mip.Model, docks: Docks, dock: int, present: Mapping[int, mip.Variable]) -> None:
        boxes = list(present)
        self.docks, self.trucks = docks, [{box: model.binary() for box in boxes} for _ in range(fleet(docks, boxes))]
        drives, lateness = [model.binary() for _ in self.trucks], [model.continuous() for _ in self.trucks]
        for box in boxes:
            model.require(mip.total(holds[box] for holds in self.trucks) == present[box])  # (4.3), (4.14)
        for holds, driven, late in zip(self.trucks, drives, lateness, strict=True):
            load = mip.weighted((holds[box], docks.volume[box] / docks.problem.capacity) for box in boxes)
            model.require(load <= driven)  # (4.4), (4.13)
            for box in boxes:
                model.require(holds[box] <= driven)  # (4.5)
                if docks.late[dock, box]:
                    model.require(float(docks.late[dock, box]) * holds[box] <= late)  # (4.7), (4.8)
        for earlier, later in pairwise(drives):
            model.require(later <= earlier)
        self.leg = float(docks.outbound[dock, docks.customer[boxes[0]]])
        self.cost = self.leg * mip.total(drives) + docks.problem.late_cost * mip.total(lateness)  # (4.12)

    def loads(self, solution: mip.Solution) -> list[list[int]]:
        loads = ([box for box, held in holds.items() if solution.whole(held)] for holds in self.trucks)
        return [boxes for boxes in loads if boxes]


def _terms(docks: Docks, boxes: list[int]) -> int:
    return 16 * len(boxes) * fleet(docks, boxes)  # short rows cost PuLP more than their coefficients


def _fit(docks: Docks, trucks: list[list[int]]) -> bool:
    """CBC's tolerance is looser than ours."""
    return all(docks.volume[boxes].sum() <= docks.capacity for boxes in trucks)


def solve_nscd(docks: Docks, meter: Meter, seed: int, inequalities: bool) -> tuple[DockPlan | None, float]:
    """The best plan that CBC finds, if any, and a bound."""
    orders = [[box for boxes in shipments.values() for box in boxes] for shipments in docks.shipments]
    if not mip.affordable(len(docks.docks) * sum(_terms(docks, boxes) for boxes in orders), meter):
        return None, 0.0
    model, lanes = mip.Model(), []
    choices, inbound = choose_docks(model, docks)
    for dock in docks.docks:
        for boxes, shipments in zip(orders, docks.shipments, strict=True):
            lanes.append(lane := LaneModel(model, docks, dock, {b: choices[docks.supplier[b]][dock] for b in boxes}))
            for supplier, own in shipments.items() if inequalities else ():
                trucks = math.ceil(docks.volume[own].sum() / docks.capacity)
                model.require(lane.cost >= lane.leg * trucks * choices[supplier][dock])  # (4.9)
    model.minimise(inbound + mip.total(lane.cost for lane in lanes))  # (4.1)
    solution = model.solve(meter, seed=seed)
    loads = [boxes for lane in lanes for boxes in lane.loads(solution)]
    plan = docks.plan(chosen(choices, solution), loads) if solution.found and _fit(docks, loads) else None
    return plan, solution.bound or 0.0


def solve_lane(docks: Docks, dock: int, boxes: list[int], meter: Meter, seed: int) -> Packing:
    """Benders' sub-problem. Our branch and bound settles nearly all, far sooner than CBC starts; CBC gets the rest."""
    packing = docks.pack(dock, boxes, meter)
    if packing.bound >= packing.cost or not mip.affordable(_terms(docks, boxes), meter):
        return packing
    model = mip.Model()
    lane = LaneModel(model, docks, dock, dict.fromkeys(boxes, 1))
    model.minimise(lane.cost)
    solution = model.solve(meter, seed=seed)
    trucks, cost = packing.trucks, packing.cost
    if solution.value < cost and _fit(docks, loads := lane.loads(solution)):
        trucks, cost = loads, sum(float(docks.price[dock, load].max()) for load in loads)
    return Packing(trucks, cost, min(cost, max(packing.bound, solution.bound or 0.0)))
