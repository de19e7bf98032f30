"""The hub exchange model of Castellucci's thesis, section 5.1, whose equation numbers stand beside the constraints.

It has two ways to state the routes. The thesis has arcs for each truck and period and a flow for each good. The compact
way, which the default method uses, has one set of arcs and one flow, and inequalities that lift its bound.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise, permutations, product

import numpy as np

from crossdock import mip
from crossdock.network.hubs import HubPlan, Region

Arcs = dict[tuple[int, int], mip.Expression]  # by (node, node); the customers come first, then the slots


def terms(region: Region, compact: bool) -> int:
    """About how many coefficients the model has, counting short rows as longer: they cost PuLP more."""
    customers, suppliers, slots = len(region.customers), len(region.suppliers), len(region.slots)
    exchanges = 8 * suppliers**3 * len(region.exchange_periods) + 2 * customers * slots * suppliers
    if compact:
        return exchanges + 35 * customers * (customers + slots)
    return exchanges + customers * (customers + suppliers) * slots * (15 + suppliers)


class HubModel:
    def __init__(self, region: Region, compact: bool = False) -> None:
        self.region, self.model = region, mip.Model()
        self.heads = [len(region.customers) + slot for slot in range(len(region.slots))]
        self.hub = [self.model.binary() for _ in region.suppliers]  # y
        self.visit = [[self.model.binary() for _ in region.customers] for _ in region.slots]  # ψ, for each truck
        self.arcs: list[Arcs] = []  # δ [slot]
        self.trips: dict[tuple[int, int, int, bool], mip.Variable] = {}  # σ [period, hub, spoke, towards the hub]
        self.moved: dict[tuple[int, int, int], list[mip.Variable]] = {}  # λ [period, from, to][good]

        self.model.require(mip.total(self.hub) == 1)  # (5.3)
        for customer in region.customers:
            self.model.require(mip.total(visits[customer] for visits in self.visit) == 1)  # (5.8)
        for visits, (supplier, _) in zip(self.visit, region.slots, strict=True):
            self.model.require(_dot(visits, region.units.tolist()) <= region.capacity[supplier])  # (5.11)
        self.cost = self._exchanges() + (self._shared_arcs() if compact else self._arcs_by_truck())
        self._stocks()
        if compact:
            self._needed_trips()
        self.model.minimise(self.cost)  # (5.1)

    def _exchanges(self) -> mip.Expression:
        """(5.2) and (5.4), with σ split by which of its ends is the hub."""
        region, model, cost = self.region, self.model, []
        for period, (hub, spoke) in product(region.exchange_periods, permutations(region.suppliers, 2)):
            for inward, ends in ((True, (spoke, hub)), (False, (hub, spoke))):
                trip = self.trips[period, hub, spoke, inward] = model.binary()
                model.require(trip <= self.hub[hub])
                cost.append((trip, region.distance[region.depot(ends[0]), region.depot(ends[1])]))
        room = np.minimum(region.capacity, region.units.sum()).tolist()
        for period, (a, b) in product(region.exchange_periods, permutations(region.suppliers, 2)):
            goods = self.moved[period, a, b] = [model.continuous() for _ in region.suppliers]
            trips = self.trips[period, b, a, True], self.trips[period, a, b, False]
            model.require(mip.total(goods) <= _dot(trips, (room[a], room[b])))
        return mip.weighted(cost)

    def _stocks(self) -> None:
        region = self.region
        for holder, good in product(region.suppliers, repeat=2):
            stock = float(region.demand[:, good].sum()) if holder == good else 0.0
            others = [supplier for supplier in region.suppliers if supplier != holder]
            for period in sorted(region.exchange_periods + region.route_periods):
                if period in region.exchange_periods:  # (5.5)
                    change = mip.total(
                        self.moved[period, other, holder][good] - self.moved[period, holder, other][good]
                        for other in others
                    )
                else:  # (5.6)
                    change = -_dot(self.visit[region.slots.index((holder, period))], region.demand[:, good].tolist())
                before, stock = stock, self.model.continuous()  # θ
                self.model.require(stock == before + change)

    def _arcs_by_truck(self) -> mip.Expression:
        """A slot has arcs to its own depot only, which settles (5.10)."""
        region, model = self.region, self.model
        by_period: dict[int, Arcs] = {period: defaultdict(int) for period in region.route_periods}
        for head, visits, (_, period) in zip(self.heads, self.visit, region.slots, strict=True):
            nodes = [*region.customers, head]
            self.arcs.append(arcs := {arc: model.binary() for arc in permutations(nodes, 2)})
            model.require(mip.total(arcs[head, j] for j in region.customers) <= 1)  # (5.9)
            for j in region.customers:
                model.require(mip.total(arcs[i, j] for i in nodes if i != j) == visits[j])  # (5.7)
                model.require(mip.total(arcs[j, i] for i in nodes if i != j) == visits[j])  # (5.13)
            for arc, driven in arcs.items():
                by_period[period][arc] += driven
        goods = [(demand.tolist(), region.capacity.max()) for demand in region.demand.T]
        if not region.units.all():  # with no flow, customers that want nothing could form a ring of their own
            goods.append(([1.0] * len(region.customers), len(region.customers)))
        for (period, arcs), (demand, most) in product(by_period.items(), goods):
            slots = [visits for visits, slot in zip(self.visit, region.slots, strict=True) if slot[1] == period]
            self._flow(arcs, [units * mip.total(v[j] for v in slots) for j, units in enumerate(demand)], most)
        return mip.total(map(self._length, self.arcs))

    def _shared_arcs(self) -> mip.Expression:
        """Neighbours on a route must have the same slot, so each customer carries its slot's number."""
        region, model, customers = self.region, self.model, self.region.customers
        ends = [arc for head in self.heads for j in customers for arc in ((head, j), (j, head))]
        arcs = {arc: model.binary() for arc in (*permutations(customers, 2), *ends)}
        self.arcs, nodes = [arcs] * len(self.heads), [*customers, *self.heads]
        used = [mip.total(arcs[head, j] for j in customers) for head in self.heads]
        for head, visits, driven, (owner, _) in zip(self.heads, self.visit, used, region.slots, strict=True):
            model.require(driven <= 1)
            model.require(driven == mip.total(arcs[j, head] for j in customers))
            model.require(_dot(visits, region.units.tolist()) <= float(region.capacity[owner]) * driven)
            for j in customers:
                model.require(arcs[head, j] <= visits[j])
                model.require(arcs[j, head] <= visits[j])
        label = [model.continuous() for _ in customers]
        for j in customers:
            model.require(mip.total(arcs[i, j] for i in nodes if i != j) == 1)
            model.require(mip.total(arcs[j, i] for i in nodes if i != j) == 1)
            model.require(label[j] == _dot([visits[j] for visits in self.visit], range(len(self.heads))))
        for i, j in combinations(customers, 2):
            apart = len(self.heads) * (1 - arcs[i, j] - arcs[j, i])
            model.require(label[i] - label[j] <= apart)
            model.require(label[j] - label[i] <= apart)
        if region.units.all():
            most = min(region.capacity.max(), region.units.sum())
            self._flow(arcs, region.units.tolist(), most, tight=True)
        else:
            self._flow(arcs, [1.0] * len(customers), len(customers), tight=True)
        return self._length(arcs)

    def _flow(self, arcs: Arcs, delivered: Sequence[mip.Expression], most: float, tight: bool = False) -> None:
        """What is on the truck along each arc. `tight` is for deliveries that are plain numbers."""
        entering, leaving = defaultdict(list), defaultdict(list)
        for (i, j), driven in arcs.items():
            if j < len(delivered):
                flow = self.model.continuous()  # g
                dropped = delivered[i] if tight and i < len(delivered) else 0
                self.model.require(flow <= float(most - dropped) * driven)  # (5.12)
                entering[j].append(flow)
                leaving[i].append(flow)
        for j, units in enumerate(delivered):
            self.model.require(mip.total(entering[j]) - mip.total(leaving[j]) == units)  # (5.14)

    def _needed_trips(self) -> None:
        """A spoke must send goods unless it delivers them all itself, and must fetch any that are not its own."""
        region, model = self.region, self.model
        for spoke in region.suppliers:
            slots = [slot for slot, (owner, _) in enumerate(region.slots) if owner == spoke]
            serves = [mip.total(self.visit[slot][j] for slot in slots) for j in region.customers]
            buyers = np.flatnonzero(region.demand[:, spoke]).tolist()
            alone = region.units[buyers].sum() <= len(slots) * region.capacity[spoke] * (1 + 1e-9)
            keeps_all, fetches = model.continuous(0, int(alone)), model.continuous()
            for j in buyers:
                model.require(keeps_all <= serves[j])
            hubs = [hub for hub in region.suppliers if hub != spoke]
            for hub in hubs if buyers else ():
                sends = mip.total(self.trips[t, hub, spoke, True] for t in region.exchange_periods)
                model.require(sends >= self.hub[hub] - keeps_all)
            trips = mip.total(self.trips[t, hub, spoke, False] for t in region.exchange_periods for hub in hubs)
            model.require(fetches == trips + len(slots) * self.hub[spoke])
            foreign = region.units - region.demand[:, spoke]
            borrowed = mip.total(units * served for units, served in zip(foreign.tolist(), serves, strict=True))
            model.require(borrowed <= float(region.capacity[spoke]) * fetches)
            for j in np.flatnonzero(foreign).tolist():
                model.require(serves[j] <= trips + self.hub[spoke])

    def _length(self, arcs: Arcs) -> mip.Expression:
        place, distance = self.region.arrays.place.tolist(), self.region.distance.tolist()
        return mip.weighted((driven, distance[place[i]][place[j]]) for (i, j), driven in arcs.items())

    def routing(self, period: int) -> list[mip.Variable]:
        """The δ and ψ of one period."""
        slots = [slot for slot, (_, t) in enumerate(self.region.slots) if t == period]
        return [variable for slot in slots for variable in (*self.arcs[slot].values(), *self.visit[slot])]

    def start(self, plan: HubPlan) -> dict[mip.Variable, float]:
        """The plan as a warm start."""
        ones = [self.hub[plan.hub]]
        for slot, stops in plan.routes.items():
            ones += [self.visit[slot][stop] for stop in stops]
            ones += [self.arcs[slot][arc] for arc in pairwise([self.heads[slot], *stops, self.heads[slot]])]
        ones += [self.trips[t, plan.hub, a + b - plan.hub, b == plan.hub] for t, a, b in plan.shipments]
        routing = [variable for period in self.region.route_periods for variable in self.routing(period)]
        return dict.fromkeys([*self.hub, *self.trips.values(), *routing], 0.0) | dict.fromkeys(ones, 1.0)

    def plan(self, solution: mip.Solution) -> HubPlan | None:
        """The solution's plan, with the search's exchanges if they are as good: CBC's may move goods for no reason."""
        if not solution.found:
            return None
        region, routes = self.region, dict[int, list[int]]()
        for slot, (head, arcs) in enumerate(zip(self.heads, self.arcs, strict=True)):
            after, node = {i: j for (i, j), driven in arcs.items() if solution.whole(driven)}, head
            while (node := after.pop(node, head)) in region.customers:
                routes.setdefault(slot, []).append(node)
        if sum(map(len, routes.values())) != len(region.customers):
            return None  # a ring of tiny demands slipped through CBC's tolerance
        hub = max(region.suppliers, key=lambda supplier: solution[self.hub[supplier]])
        made = [
            (t, spoke, h) if inward else (t, h, spoke)
            for (t, h, spoke, inward), trip in self.trips.items()
            if solution.whole(trip)
        ]
        plan = region.plan(hub, routes, {trip: np.array([solution[v] for v in self.moved[trip]]) for trip in made})
        tidy = region.complete(hub, region.tours(routes))
        return tidy if tidy and tidy.cost <= plan.cost * (1 + 1e-12) else plan


def _dot(variables: Sequence[mip.Variable], weights: Sequence[float]) -> mip.Expression:
    return mip.weighted((variable, weight) for variable, weight in zip(variables, weights, strict=True) if weight)
