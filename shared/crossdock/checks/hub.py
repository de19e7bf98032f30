"""The rules of a hub plan."""

from collections import Counter, defaultdict
from itertools import pairwise

from crossdock.checks import BrokenRule
from crossdock.checks.network import check_figure, check_value
from crossdock.problems.hub import Exchange, HubProblem, HubResult, Route

_ROUNDING = 1e-7  # of a capacity or a supplier's goods: CBC writes eight digits


def check_hub(problem: HubProblem, result: HubResult) -> None:
    """Raise BrokenRule unless the plan keeps every rule and costs what it says."""
    ledger = _Ledger(problem)
    if result.hub not in ledger.suppliers:
        raise BrokenRule(f"the hub {result.hub} is not a supplier")
    visits = Counter(stop for route in result.routes for stop in route.stops)
    if odd := {c for c in visits.keys() | ledger.customers.keys() if visits[c] != 1 or c not in ledger.customers}:
        raise BrokenRule(f"customer {min(odd)}: each customer of the problem is visited once")
    trips = [("exchange", trip.period, f"{trip.sender!r} to {trip.receiver!r}") for trip in result.exchanges]
    trips += [("route", trip.period, repr(trip.supplier)) for trip in result.routes]
    for (kind, period, who), count in Counter(trips).items():
        if not 1 <= period <= len(problem.periods) or problem.periods[period - 1] != kind:
            raise BrokenRule(f"period {period} allows no {kind}")
        if count > 1:
            raise BrokenRule(f"period {period} has more than one {kind} from {who}")

    cost = 0.0
    for period in range(1, len(problem.periods) + 1):
        cost += sum(ledger.exchange(trip, result.hub) for trip in result.exchanges if trip.period == period)
        cost += sum(ledger.deliver(trip) for trip in result.routes if trip.period == period)
        for (holder, good), units in ledger.stock.items():
            if units < -_ROUNDING * ledger.sold.get(good, 0):
                raise BrokenRule(f"{holder} runs out of the goods of {good} in period {period}")
    check_value(result.value, result.bound, cost)


class _Ledger:
    """Who holds whose goods. Booking a trip gives its distance."""

    def __init__(self, problem: HubProblem) -> None:
        self.problem = problem
        self.suppliers = {supplier.id: supplier for supplier in problem.suppliers}
        self.customers = {customer.id: customer for customer in problem.customers}
        self.sold = {name: sum(c.demand.get(name, 0) for c in problem.customers) for name in self.suppliers}
        self.stock = defaultdict(float, {(name, name): units for name, units in self.sold.items()})

    def exchange(self, trip: Exchange, hub: str) -> float:
        name, ends = f"the exchange from {trip.sender} to {trip.receiver}", {trip.sender, trip.receiver}
        if len(ends) != 2 or hub not in ends or not ends <= self.suppliers.keys():
            raise BrokenRule(f"{name} does not join the hub and another supplier")
        if any(units < 0 for units in trip.goods.values()):
            raise BrokenRule(f"{name} carries a negative quantity")
        self._weigh(name, sum(trip.goods.values()), (ends - {hub}).pop())
        for good, units in trip.goods.items():
            self.stock[trip.sender, good] -= units
            self.stock[trip.receiver, good] += units
        return self.problem.distance(self.suppliers[trip.sender], self.suppliers[trip.receiver])

    def deliver(self, trip: Route) -> float:
        name, stops = f"the route of {trip.supplier} in period {trip.period}", [self.customers[c] for c in trip.stops]
        if trip.supplier not in self.suppliers:
            raise BrokenRule(f"{trip.supplier} is not a supplier")
        self._weigh(name, sum(stop.units for stop in stops), trip.supplier)
        for stop in stops:
            for good, units in stop.demand.items():
                self.stock[trip.supplier, good] -= units
        depot = self.suppliers[trip.supplier]
        distance = sum(self.problem.distance(a, b) for a, b in pairwise([depot, *stops, depot]))
        check_figure(f"the length of {name}", trip.distance, distance)
        return distance

    def _weigh(self, name: str, units: float, owner: str) -> None:
        if units > self.suppliers[owner].capacity * (1 + _ROUNDING):
            raise BrokenRule(f"{name} is over capacity")
