"""A hub problem in numbers, as every method sees it, and its plans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crossdock.network import hub_kernels
from crossdock.network.dock_kernels import Floats
from crossdock.network.hub_kernels import Books, Hubs, Tours
from crossdock.problems.hub import Exchange, HubProblem, Route

Routes = Mapping[int, Sequence[int]]  # the stops of each slot that has any
Shipments = dict[tuple[int, int, int], Floats]  # (period, sender, receiver): the units of each good


@dataclass(frozen=True)
class HubPlan:
    hub: int
    routes: Routes
    shipments: Shipments
    cost: float


class Region:
    """Places are numbered customers first. Periods count from 0, and a slot is a (supplier, route period)."""

    def __init__(self, problem: HubProblem) -> None:
        self.problem, places = problem, problem.places
        self.customers, self.suppliers = range(len(problem.customers)), range(len(problem.suppliers))
        self.route_periods = [t for t, kind in enumerate(problem.periods) if kind == "route"]
        useful = problem.periods[: self.route_periods[-1]]
        self.exchange_periods = [t for t, kind in enumerate(useful) if kind == "exchange"]
        self.slots = [(supplier, t) for supplier in self.suppliers for t in self.route_periods]
        self.distance = np.array([[problem.distance(a, b) for b in places] for a in places], dtype=float)
        self.demand = np.array([[c.demand.get(s.id, 0) for s in problem.suppliers] for c in problem.customers], float)
        self.units = self.demand.sum(axis=1)
        self.capacity = np.array([supplier.capacity for supplier in problem.suppliers], dtype=float)

        self._scale = float(self.units.mean()) or 1.0
        count, epochs = len(self.customers), len(self.exchange_periods) + 1
        most_legs = 2 * count + 2 * len(self.suppliers) * epochs
        self.arrays = Hubs(
            distance=self.distance,
            place=np.array([*self.customers, *(self.depot(supplier) for supplier, _ in self.slots)]),
            demand=self.demand / self._scale,
            units=self.units / self._scale,
            capacity=self.capacity / self._scale,
            owner=np.array([supplier for supplier, _ in self.slots]),
            epoch=np.array([problem.periods[:t].count("exchange") for _, t in self.slots]),
            neighbours=np.argsort(self.distance[:count, :count], axis=1, kind="stable"),
            penalty=float(1 + self.distance.max() * most_legs),
        )
        by_epoch = (len(self.suppliers), epochs)
        self._books = Books(
            load=np.zeros(len(self.slots)),
            need=np.zeros((*by_epoch, len(self.suppliers))),
            borrowed=np.zeros(by_epoch),
            lent=np.zeros(by_epoch),
            spare=np.zeros(by_epoch),
            carried=np.zeros((*by_epoch, len(self.suppliers))),
            charge=np.zeros(len(self.slots)),
            short=np.zeros(epochs),
            queue=np.zeros(count, np.int64),
        )
        self._scratch = self.tours({}), self.tours({})

    def depot(self, supplier: int) -> int:
        return len(self.customers) + supplier

    def tours(self, routes: Routes) -> Tours:
        count, nodes = len(self.customers), len(self.customers) + len(self.slots)
        tours = Tours(np.arange(nodes), np.arange(nodes), np.maximum(-1, np.arange(nodes) - count))
        for slot, stops in routes.items():
            for node, after in pairwise([count + slot, *stops, count + slot]):
                tours.after[node], tours.before[after], tours.slot[node] = after, node, slot
        return tours

    def anneal(self, hub: int, tours: Tours, heat: float, work: int, seed: int) -> tuple[float, int]:
        return hub_kernels.anneal(self.arrays, self._books, (tours, *self._scratch), hub, heat, work, seed)

    def complete(self, hub: int, tours: Tours) -> HubPlan | None:
        """Add the exchanges that these routes need, or give None if the search's rule finds none that will do."""
        if self.anneal(hub, tours, 0.0, 0, 0)[0] >= self.arrays.penalty:
            return None
        count, shipments = len(self.customers), Shipments()
        routes: dict[int, list[int]] = {}
        for slot in range(len(self.slots)):
            node = count + slot
            while (node := int(tours.after[node])) < count:
                routes.setdefault(slot, []).append(node)
        for spoke in (supplier for supplier in self.suppliers if supplier != hub):
            lent = self._books.lent[spoke].sum() * self._scale
            for trip, period in enumerate(self.exchange_periods):
                sent = np.zeros(len(self.suppliers))
                sent[spoke] = np.clip(lent - trip * self.capacity[spoke], 0, self.capacity[spoke])
                shipments[period, spoke, hub] = sent
                shipments[period, hub, spoke] = self._books.carried[spoke, trip + 1] * self._scale
        return self.plan(hub, routes, shipments)

    def plan(self, hub: int, routes: Routes, shipments: Shipments) -> HubPlan:
        """Leaves out what is only rounding, and with it the trips that carry nothing."""
        tidy = {trip: np.where(goods > 1e-11 * self._scale, goods, 0) for trip, goods in sorted(shipments.items())}
        shipments = {trip: goods for trip, goods in tidy.items() if goods.any()}
        cost = sum(self.length(self.slots[slot][0], stops) for slot, stops in routes.items())
        cost += sum(self.distance[self.depot(sender), self.depot(receiver)] for _, sender, receiver in shipments)
        return HubPlan(hub, routes, shipments, float(cost))

    def length(self, supplier: int, stops: Sequence[int]) -> float:
        depot = self.depot(supplier)
        return float(self.distance[[depot, *stops], [*stops, depot]].sum())

    def floor(self) -> float:
        """A bound that takes no time: each customer is reached from somewhere, and some route comes home."""
        count = len(self.customers)
        others = self.distance + np.diag(np.full(len(self.distance), np.inf))
        return float(others[:, :count].min(axis=0).sum() + others[:count, count:].min())

    def describe(self, plan: HubPlan) -> tuple[list[Exchange], list[Route]]:
        problem, names = self.problem, [supplier.id for supplier in self.problem.suppliers]
        exchanges = [
            Exchange(
                period=period + 1,
                sender=names[sender],
                receiver=names[receiver],
                goods={name: _plain(units) for name, units in zip(names, goods, strict=True) if units},
            )
            for (period, sender, receiver), goods in plan.shipments.items()
        ]
        routes = []
        for slot, stops in plan.routes.items():
            supplier, period = self.slots[slot]
            depot, visited = problem.suppliers[supplier], [problem.customers[stop] for stop in stops]
            routes.append(
                Route(
                    period=period + 1,
                    supplier=depot.id,
                    stops=[customer.id for customer in visited],
                    distance=self.length(supplier, stops),
                    time=sum(problem.time(a, b) for a, b in pairwise([depot, *visited, depot])),
                )
            )
        return exchanges, sorted(routes, key=lambda route: route.period)


def _plain(units: float) -> int | float:
    """3, not 2.9999999999999996."""
    rounded = float(f"{units:.13g}")
    return int(rounded) if rounded.is_integer() else rounded
