"""The default method: the fewest trucks, each as early as it can be.

A plan is an order of loads, each of which leaves as soon as its boxes have come. A few neighbouring loads at a time
are packed again, the first from only what is there at an earlier period. Where boxes are of few kinds, CBC then
chooses among all the loads that were seen.
"""

import math
import random
from collections.abc import Sequence

import numpy as np

from crossdock.dispatch.choice import choose_loads, worth_choosing
from crossdock.dispatch.depot import Departure, Depot, Pattern, Stock, cost
from crossdock.problems.budget import Meter

_MOVE_STEPS, _TIMING_STEPS = 0.06, 0.03
_CHOICE = 1.15  # the truckloads from which a packer gets a good one
_LAST_LOADS = 4  # the truckloads that are packed together at the end
_LOOSE_END = 0.15  # the share of the last truck that stays empty, since it has no boxes to choose among
_MANY_KINDS = 200
_PATIENCE = 60  # fruitless moves for each load and period, after which the search ends


def plan_departures(depot: Depot, meter: Meter) -> list[Departure]:
    if not depot.periods:
        return []
    search = Search(depot, depot.arrivals, depot.periods)
    if not worth_choosing(depot, meter):
        return search.improve(search.start(meter.share(0.8)), meter)
    plan = search.improve(search.start(meter.share(0.4)), meter.share(0.2))
    search.explore(plan, meter.share(0.25))
    plan = min(plan, search.timed(choose_loads(depot, plan, meter.share(0.9))), key=cost)
    return search.improve(plan, meter)


class Search:
    """Plans for the boxes of `arrivals`, which has a row for each of `periods`."""

    def __init__(self, depot: Depot, arrivals: Stock, periods: Sequence[int]) -> None:
        self.depot, self.periods, self.come = depot, list(periods), arrivals.cumsum(axis=0)
        self.chance = random.Random(depot.seed)

    def _ready(self, load: Pattern, gone: Stock) -> int:
        """The row of the first period with the boxes for a load, after those that are gone."""
        kinds = load.counts.nonzero()[0]
        return int((self.come[:, kinds] >= (gone + load.counts)[kinds]).all(axis=1).argmax())

    def timed(self, loads: Sequence[Pattern], gone: Stock | None = None) -> list[Departure]:
        """Each load at its earliest, if like boxes go to the loads in this order."""
        plan, gone = [], 0 * self.come[-1] if gone is None else gone
        for load in loads:
            plan.append((self.periods[self._ready(load, gone)], load))
            gone = gone + load.counts
        return sorted(plan, key=lambda departure: departure[0])

    def soonest_first(self, loads: Sequence[Pattern], gone: Stock | None = None) -> list[Pattern]:
        """An order in which each load is the one that could leave soonest. Very many are left as they are."""
        if len(set(loads)) * len(loads) > 3000:
            return list(loads)
        order, left, sent = [], list(loads), 0 * self.come[-1] if gone is None else gone
        while left:
            load = min(dict.fromkeys(left), key=lambda load: (self._ready(load, sent), -load.volume))
            left.remove(load)
            order.append(load)
            sent = sent + load.counts
        return order

    def start(self, meter: Meter) -> list[Departure]:
        """The best of loading as the boxes come, packing regardless of time, and loading early in as many trucks."""
        plan = self._rolled(meter.share(0.25))
        fewest, a_pass = math.ceil(self.depot.truckloads(self.come[-1]) - 1e-9), meter.used
        if len(plan) > fewest and (len(self.depot.members) <= _MANY_KINDS or meter.left > 2 * a_pass):
            loads = self.depot.ship_all(self.come[-1], meter.share(0.65))
            plan = min(plan, self.timed(self.soonest_first(loads)), key=_rank)
        if meter.left > 0.8 * a_pass:
            plan = min(plan, self._rolled(meter.share(0.7), len(plan)), key=_rank)
        return plan

    def _rolled(self, meter: Meter, trucks: int = 0) -> list[Departure]:
        """Send a load whenever there are boxes to choose it from or, given the trucks, once it takes its share."""
        depot, loads, gone = self.depot, list[Pattern](), 0 * self.come[-1]
        for row, come in enumerate(self.come):
            while rest := depot.truckloads(self.come[-1] - gone):
                due = rest / (trucks - len(loads) - _LOOSE_END) if len(loads) < trucks else _CHOICE
                staged = depot.truckloads(come - gone)
                if staged < (due if row < len(self.come) - 1 else _LAST_LOADS):
                    break
                load = depot.fill(self._oldest(come - gone), meter.share(1 / (1 + rest)))
                if not load or (staged < _CHOICE and depot.truckloads(load.counts) < due):
                    break
                loads.append(load)
                gone = gone + load.counts
        return self.timed(loads + self.soonest_first(depot.ship_all(self.come[-1] - gone, meter), gone))

    def _oldest(self, stock: Stock) -> Stock:
        """Enough of a stock to choose one load from: a packer is slow among thousands of kinds."""
        if np.count_nonzero(stock) <= _MANY_KINDS:
            return stock
        volumes = stock * self.depot.volumes
        offered = (volumes.cumsum() - volumes < 1.2 * _CHOICE) | ((stock > 0).cumsum() <= _MANY_KINDS)
        offered[-1] = True
        return np.where(offered, stock, 0)

    def improve(self, plan: list[Departure], meter: Meter) -> list[Departure]:
        fruitless = 0
        while len(plan) > 1 and not meter.done and fruitless < _PATIENCE * len(plan) * len(self.periods):
            size = min(len(plan), self.chance.choice((2, 2, 2, 3, 3, 4)))
            first = self.chance.randrange(len(plan) - size + 1)
            before, window, after = plan[:first], plan[first : first + size], plan[first + size :]
            meter.spend(_MOVE_STEPS + _TIMING_STEPS * (size + first / 10))
            other = self._repacked(window, self._sum(before), meter.share(1 / (10 * len(plan))))
            fruitless = 0 if _rank(other) < _rank(window) else fruitless + 1
            if _rank(other) <= _rank(window):
                plan = sorted(before + other + after, key=lambda departure: departure[0])
        return plan

    def _sum(self, plan: Sequence[Departure]) -> Stock:
        return sum((load.counts for _, load in plan), 0 * self.come[-1])

    def _repacked(self, window: list[Departure], gone: Stock, meter: Meter) -> list[Departure]:
        """The same boxes in other loads, each but the last filled from what is there at a period drawn by chance."""
        stock, loads, sent = self._sum(window), list[Pattern](), gone
        for period, _ in window[:-1]:
            row = self.periods.index(period) + round(self.chance.gauss(-0.3, 0.6 + len(self.periods) / 20))
            there = np.minimum(stock, self.come[min(max(0, row), len(self.periods) - 1)] - sent).clip(0)
            if load := self.depot.fill(there, meter.share(1 / (len(window) - len(loads)))):
                loads.append(load)
                stock, sent = stock - load.counts, sent + load.counts
        if stock.any():
            last = self.depot.fill(stock, meter) if self.depot.truckloads(stock) <= 1 + 1e-9 else None
            if last is None or (last.counts != stock).any():
                return window
            loads.append(last)
        return self.timed(loads, gone)

    def explore(self, plan: list[Departure], meter: Meter) -> None:
        """Pack stocks near the plan's loads, so that the depot knows more patterns."""
        fruitless = 0
        while plan and not meter.done and fruitless < 200:
            known = len(self.depot.patterns)
            stock = self.chance.choice(plan)[1].counts + self.chance.choice(plan)[1].counts
            stock = np.array([self.chance.randint(0, count + 1) for count in stock.tolist()])
            self.depot.fill(np.minimum(stock, self.come[-1]), meter.share(0.01))
            fruitless = 0 if len(self.depot.patterns) > known else fruitless + 1


def _rank(plan: Sequence[Departure]) -> tuple[float, int, float]:
    """Volume comes first, since limits on the centre of gravity can keep a box out of one plan and not another."""
    return -round(sum(load.volume for _, load in plan), 9), *cost(plan)
