"""What the papers' MIPs share, given each truck's start and door: precedence, products and the objectives.

Equation numbers are those of Vu's thesis (V), of Özden and Sarıçiçek (Ö), and of Berghman and others (B).
"""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crossdock import mip
from crossdock.doors.building import Finding, Supply
from crossdock.doors.ranges import start_ranges, trip_range
from crossdock.doors.translation import Trips
from crossdock.doors.yard import NEVER, Schedule, Yard
from crossdock.problems.budget import Meter

LONGEST_TRUSTED = 100_000  # beyond such a horizon, CBC's tolerances let a big M hide whole units of time


class Formulation(ABC):
    """The schedules worth at most `ceiling`. `at[truck]` has a 0-or-1 expression for each of its doors."""

    def __init__(self, yard: Yard, ceiling: float) -> None:
        self.yard, self.ceiling, self.model = yard, ceiling, mip.Model()
        self.earliest, self.latest = (times.tolist() for times in start_ranges(yard, ceiling))
        self.model.require(all(low <= high for low, high in zip(self.earliest, self.latest, strict=True)))
        self.stays = (yard.trucks["duration"] + yard.changeover).tolist()
        self.start = [self.model.continuous(*span) for span in zip(self.earliest, self.latest, strict=True)]
        self.at: list[dict[int, mip.Expression]] = [{} for _ in self.start]
        self._moved: dict[tuple[int, int, int], mip.Variable] = {}
        self._trip = trip_range(yard)

    @abstractmethod
    def schedule(self, solution: mip.Solution) -> Schedule: ...

    def solve(self, objective: mip.Expression, meter: Meter, seed: int) -> Finding:
        if self.ceiling < math.inf:
            self.model.require(objective <= self.ceiling + 0.01)
        self.model.minimise(objective)
        solution = self.model.solve(meter, seed=seed)
        trusted = max(self.latest) <= LONGEST_TRUSTED
        if solution.status == "infeasible":
            return Finding(bound=self.ceiling + 1 if trusted else 0)
        bound = math.ceil(solution.bound - 0.01) if solution.bound and trusted else 0
        found = self.read(solution) if solution.found and trusted else Finding()
        return replace(found, bound=min(bound, self.ceiling + 1, found.value))

    def read(self, solution: mip.Solution) -> Finding:
        supplies = [Supply(*key, units) for key, moved in self._moved.items() if (units := solution.whole(moved))]
        return Finding.of(self.yard, self.schedule(solution), supplies)

    def precedence(self) -> None:
        """V(28) and V(50), B(9), Ö(22)."""
        for source, target, offset, trips in self.yard.links.tolist():
            self.after(source, target, self.start[source] + offset, trips)

    def after(self, source: int, target: int, unloaded: mip.Expression, trips: int) -> None:
        """For each door of the source, a row that only binds if it docks there."""
        least, most = self._trip
        if least == most or not trips:
            self.model.require(self.start[target] >= unloaded + trips * least)
            return
        for door, there in self.at[source].items():
            trip = mip.total(int(self.yard.transfer[door, other]) * here for other, here in self.at[target].items())
            self.model.require(self.start[target] >= unloaded + trips * (trip - (most - least) * (1 - there)))

    def products(self) -> None:
        """Ö(17) and Ö(18): all supply meets all demand. Ö(8) and Ö(19), for each further trip that a product needs."""
        units, model, shares = self.yard.products, self.model, defaultdict(list)
        inbound = self.yard.trucks["inbound"] == 1
        for source in np.flatnonzero(inbound).tolist():
            for target in np.flatnonzero(~inbound).tolist():
                most, needs = np.minimum(units[source], units[target]), dict[int, mip.Variable]()
                for product in np.flatnonzero(most).tolist():
                    moved = self._moved[source, target, product] = model.integer(0, int(most[product]))
                    shares[source, product].append(moved)
                    shares[target, product].append(moved)
                    for trip, before in enumerate(range(0, most[product], self._load()), 1):
                        if trip not in needs:
                            needs[trip] = self._supplies(source, target, trip)
                        model.require(moved <= before + int(most[product]) * needs[trip])
        for (truck, product), moved in shares.items():
            model.require(mip.total(moved) == int(units[truck, product]))

    def _load(self) -> int:
        return self.yard.units_per_trip if self._trip[1] else NEVER

    def _supplies(self, source: int, target: int, trips: int) -> mip.Variable:
        supplies, offset = self.model.binary(), int(self.yard.trucks["unloaded_after"][source])
        big = max(0, self.latest[source] + offset + trips * self._trip[1] - self.earliest[target])
        self.after(source, target, self.start[source] + offset - big * (1 - supplies), trips)
        return supplies

    def objective(self, trips: Sequence[Trips] = ()) -> mip.Expression:
        """Each kind of cost that the yard has: B(6), V(22) with V(23), Ö(1) with Ö(20) and Ö(21), and V(1)."""
        model, worst = self.model, self.model.integer()
        terms = [(worst, 1.0)]
        for start, truck in zip(self.start, self.yard.trucks, strict=True):
            terms.append((start, float(truck["wait_cost"])))
            if truck["late_cost"]:
                late = worst if self.yard.minimax else model.continuous()
                model.require(late >= start - int(truck["due"]))
                terms.append((late, 1))
            if truck["early_cost"]:
                early = model.continuous()
                model.require(early >= int(truck["early_until"]) - start)
                terms.append((early, 1))
        return mip.weighted(terms) + mip.total(self._tardy(truck, each) for truck, each in enumerate(trips))

    def _tardy(self, truck: int, trips: Trips) -> mip.Expression:
        """V(6) and V(14)."""
        terms = []
        for units, last_starts in zip(trips.units.tolist(), trips.last_starts.T.tolist(), strict=True):
            tardy, big = self.model.binary(), self.latest[truck] - min(last_starts[door] for door in self.at[truck])
            in_time = mip.total(last_starts[door] * there for door, there in self.at[truck].items())
            self.model.require(self.start[truck] <= in_time + max(0, big) * tardy)
            terms.append((tardy, units))
        return mip.weighted(terms)


def product_terms(yard: Yard) -> float:
    """About how many coefficients `Formulation.products` makes."""
    inbound, (least, most) = yard.trucks["inbound"] == 1, trip_range(yard)
    trips = np.ceil(yard.products / (yard.units_per_trip if most else NEVER))
    rows = 1 if least == most else len(yard.opens) ** 2 / 8
    return float(15 * rows * trips[inbound].sum(axis=0) @ (yard.products[~inbound] > 0).sum(axis=0))
