"""Logic-based Benders decomposition, after section 4.2 of Castellucci's thesis.

The master chooses the docks and guesses each lane's cost; packing the lanes corrects the guesses with cuts. CBC has no
lazy cuts, so the master is solved again in a loop.
"""

import math
from collections import defaultdict
from typing import Literal

from crossdock import mip
from crossdock.network.docks import DockPlan, Docks, Packing
from crossdock.network.nscd import choose_docks, chosen, solve_lane
from crossdock.network.outcome import FOR_THE_BOUND, proven
from crossdock.problems.budget import Meter

Cut = Literal[1, 2, 3]
Terms = list[tuple[mip.Variable, float]]


def master_terms(docks: Docks) -> int:
    """About how many coefficients the master has once it knows of poured boxes."""
    return len(docks.docks) * sum(len(shipments) * (len(shipments) // 2 + 16) for shipments in docks.shipments)


class Benders:
    def __init__(self, docks: Docks, cut: Cut, seed: int) -> None:
        self.docks, self.cut, self.seed, self.model = docks, cut, seed, mip.Model()
        self.choices, inbound = choose_docks(self.model, docks)
        self.guess = {(f, d): self.model.continuous() for f in docks.docks for d in range(len(docks.customers))}  # z
        self.model.minimise(inbound + mip.total(self.guess.values()))  # (4.10)
        self.packed: dict[tuple[int, ...], Packing] = {}
        self.poured: list[tuple[mip.Variable, Terms]] = []  # trucks, and what fills them
        self.reliefs: dict[tuple[int, int], float] = {}

    def pour(self) -> None:
        """Tell the master what lanes would cost if boxes could be split between trucks. This is not in the thesis.

        For each price, the trucks that cost at least so much must hold the boxes that do. That is seldom less than
        the true cost, so few cuts are needed.
        """
        docks, model = self.docks, self.model
        for (dock, customer), guess in self.guess.items():
            levels = defaultdict(list)
            for supplier, boxes in docks.shipments[customer].items():
                share = float(docks.volume[boxes].sum() / docks.problem.capacity)
                levels[float(docks.price[dock, boxes[0]])].append((self.choices[supplier][dock], share))
            prices, dearer, cost = sorted(levels, reverse=True), Terms(), Terms()
            for price, cheaper in zip(prices, [*prices[1:], 0.0], strict=True):
                trucks = model.integer()
                dearer = dearer + levels[price]
                self.poured.append((trucks, dearer))
                if sum(share for _, share in dearer) > 1:
                    model.require(mip.weighted(dearer) <= trucks)
                for choice, share in levels[price]:
                    model.require(max(1, math.ceil(share - 1e-9)) * choice <= trucks)
                if cost:
                    model.require(cost[-1][0] <= trucks)
                cost.append((trucks, price - cheaper))
            model.require(mip.weighted(cost) <= guess)

    def solve(self, meter: Meter, best: DockPlan | None = None) -> tuple[DockPlan | None, float]:
        """The best plan, if any, and a bound. A plan to start from gives the first cuts and a warm start."""
        bound, patience = 0.0, 0.97 if best else 0.3
        if best:
            best = min(best, self._evaluate(best.via, meter.share(0.2)), key=lambda plan: plan.cost)
        while not meter.done and not (best and proven(best.cost, bound)):
            start, options = self._start(best.via) if best else None, FOR_THE_BOUND if self.poured else ()
            solution = self.model.solve(meter.share(patience), start, self.seed, options)
            bound, cuts = max(bound, solution.bound or 0.0), len(self.packed)
            if solution.found:
                plan = self._evaluate(chosen(self.choices, solution), meter.share(0.5))
                best = plan if not best or plan.cost < best.cost else best
            if len(self.packed) == cuts:
                if patience > 0.5 or solution.status == "optimal":
                    break
                patience = 0.97
        return best, bound

    def _start(self, via: list[int]) -> dict[mip.Variable, float]:
        start = {self.choices[k][f]: float(f == dock) for k, dock in enumerate(via) for f in self.docks.docks}
        for trucks, loads in self.poured:
            shares = [share for choice, share in loads if start[choice]]
            start[trucks] = max(1, math.ceil(sum(shares) - 1e-9)) if shares else 0
        return start

    def _evaluate(self, via: list[int], meter: Meter) -> DockPlan:
        """Pack each lane, with a cut for each that is new."""
        trucks, lanes = [], self.docks.lanes(via)
        for (dock, customer), boxes in lanes.items():
            if (dock, *boxes) not in self.packed:
                share = meter.share(max(0.25, 1 / len(lanes)))
                self.packed[dock, *boxes] = solve_lane(self.docks, dock, boxes, share, self.seed)
                self._add_cut(dock, customer, boxes, share)
            trucks += self.packed[dock, *boxes].trucks
        return self.docks.plan(via, trucks)

    def _add_cut(self, dock: int, customer: int, boxes: list[int], meter: Meter) -> None:
        cost = self.packed[dock, *boxes].bound  # q: a cut needs a cost that is proven
        relief = {
            self.choices[supplier][dock]: min(cost, self._relief(dock, self.docks.shipments[customer][supplier], meter))
            for supplier in sorted({self.docks.supplier[box] for box in boxes})
        }
        lost = sum(relief.values()) - mip.weighted(relief.items())
        self.model.require(self.guess[dock, customer] >= cost - lost)  # (4.11), (4.15)

    def _relief(self, dock: int, shipment: list[int], meter: Meter) -> float:
        """M: the most that a lane can save when a shipment leaves it, which is the cost of sending that alone.

        The thesis's greedy M leaves out lateness. It is then too small, and can cut off the optimum, so ours has it.
        """
        if self.cut == 1:
            return math.inf
        if (key := (dock, shipment[0])) not in self.reliefs:
            if self.cut == 2:
                self.reliefs[key] = solve_lane(self.docks, dock, shipment, meter, self.seed).cost
            else:
                self.reliefs[key] = self.docks.pack(dock, shipment, meter, nodes=0).cost
        return self.reliefs[key]
