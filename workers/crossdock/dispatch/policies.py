"""The dispatch policies 0 to 3 of Castellucci's thesis (§3.2.2, "Stochastic case") and ours, under late shipments.

Each period's boxes are one shipment. From its period on it arrives with probability β in each, and at the latest in
the last. Every policy sees the same arrivals, and sends what is left in the last period in the fewest vehicles.
"""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from statistics import fmean, stdev

import numpy as np
from pydantic import BaseModel

from crossdock.dispatch.ddh import Ddh, ddh
from crossdock.dispatch.depot import Departure, Depot, Pattern, Stock
from crossdock.dispatch.search import Search, plan_departures
from crossdock.dispatch.solving import checked_result
from crossdock.errors import InputError
from crossdock.problems.budget import Budget, Meter
from crossdock.problems.loads import LoadProblem
from crossdock.problems.policy import Thresholds

POLICIES = {
    "0": "toss a coin for each truck",
    "1": "send everything when DDH's plan sends anything",
    "2": "send as many trucks as DDH's plan does",
    "3": "run DDH as the shipments come",
    "default": "keep the default plan, and mend it as the shipments come",
}
_ALPHA_TR = 1.1  # as in the thesis's Table 10
_MOST_PERIODS = 100
_PACKING_STEPS, _MENDING_STEPS, _PLANNING_STEPS = 2, 4, 500

Policy = Callable[[int, Stock, list[int]], list[Pattern]]  # from the period, the staged boxes and the late shipments


class PolicyFigures(BaseModel):
    """Means over the runs, with their standard errors. `mean_period` is weighted by volume."""

    policy: str
    beta: float
    runs: int
    trucks: float
    trucks_error: float
    mean_period: float
    mean_period_error: float


def compare_policies(
    problem: LoadProblem,
    beta: float,
    runs: int = 100,
    *,
    seed: int = 0,
    packer: str = "default",
    thresholds: Thresholds = Thresholds(),  # noqa: B008
) -> list[PolicyFigures]:
    """Simulate each policy `runs` times. No clock is read, so the same arguments give the same figures."""
    if not 0 < beta <= 1:
        raise InputError(f"beta is {beta:g}; give a probability above 0 and at most 1")
    if runs < 1:
        raise InputError(f"runs is {runs}; give at least 1")
    if problem.periods > _MOST_PERIODS:
        raise InputError(f"periods is {problem.periods}; the simulation takes at most {_MOST_PERIODS}, so merge some")
    thresholds = thresholds.model_copy(update={"alpha_tr": thresholds.alpha_tr or _ALPHA_TR})
    dock, chance = _Dock(Depot(problem, packer, seed), thresholds), random.Random(seed)
    arrivals = [[_arrival(due, problem.periods, beta, chance) for due in dock.depot.periods] for _ in range(runs)]
    figures = []
    for name, policy in zip(POLICIES, dock.policies(chance), strict=True):
        plans = [dock.play(policy(), times) for times in arrivals]
        results = [checked_result(problem, *dock.depot.name(plan), name) for plan in plans]
        trucks, periods = [result.trucks for result in results], [result.mean_period for result in results]
        figures.append(
            PolicyFigures(
                policy=name,
                beta=beta,
                runs=runs,
                trucks=round(fmean(trucks), 3),
                trucks_error=round(stdev(trucks) / math.sqrt(runs), 3) if runs > 1 else 0,
                mean_period=round(fmean(periods), 3),
                mean_period_error=round(stdev(periods) / math.sqrt(runs), 3) if runs > 1 else 0,
            )
        )
    return figures


def _arrival(due: int, last: int, beta: float, chance: random.Random) -> int:
    return next((period for period in range(due, last) if chance.random() < beta), last)  # (3.8)


def _steps(steps: int) -> Meter:
    return Budget(steps=steps).start()


class _Dock:
    def __init__(self, depot: Depot, thresholds: Thresholds) -> None:
        self.depot, self.thresholds = depot, thresholds
        self.best = plan_departures(depot, _steps(_PLANNING_STEPS))
        self.planned = Counter(period for period, _ in ddh(depot, _steps(10 * _PLANNING_STEPS), thresholds, 0.002))

    def play(self, policy: Policy, times: list[int]) -> list[Departure]:
        """One run, in which shipment i arrives in period `times[i]`."""
        plan, staged, last = list[Departure](), 0 * self.depot.stock, self.depot.problem.periods
        for period in range(1, last + 1):
            staged = staged + self.depot.arrivals[np.array(times) == period].sum(axis=0)
            for load in policy(period, staged, [row for row, time in enumerate(times) if time > period]):
                plan.append((period, load))
                staged = staged - load.counts
        return plan

    def policies(self, chance: random.Random) -> list[Callable[[], Policy]]:
        """For each of POLICIES, what makes it for one run."""

        def tosses(_: int) -> Iterator[object]:
            return iter(lambda: chance.random() < 0.5, False)

        def everything(period: int, staged: Stock, _: list[int]) -> list[Pattern]:
            return self._ship_all(staged) if self.planned[period] else []

        return [
            lambda: self._to_the_end(self._counted(tosses)),
            lambda: self._to_the_end(everything),
            lambda: self._to_the_end(self._counted(lambda period: iter(range(self.planned[period])))),
            lambda: self._to_the_end(self._rolling()),
            self._mending,
        ]

    def _ship_all(self, staged: Stock) -> list[Pattern]:
        return self.depot.ship_all(staged, _steps(_PACKING_STEPS))

    def _to_the_end(self, policy: Policy) -> Policy:
        last = self.depot.problem.periods
        return lambda period, staged, late: policy(period, staged, late) if period < last else self._ship_all(staged)

    def _counted(self, trucks: Callable[[int], Iterator[object]]) -> Policy:
        def send(period: int, staged: Stock, _: list[int]) -> list[Pattern]:
            loads = []
            for _truck in trucks(period):
                if not (load := self.depot.fill(staged, _steps(_PACKING_STEPS))):
                    break
                loads.append(load)
                staged = staged - load.counts
            return loads

        return send

    def _rolling(self) -> Policy:
        run = Ddh(self.depot, self.thresholds, _steps(10**9), _PACKING_STEPS / 1000)
        return lambda _, staged, late: run.send(staged, self.depot.arrivals[late].sum(axis=0))

    def _mending(self) -> Policy:
        """A late shipment is expected in the next period. The plan never gains a truck."""
        loads = [load for _, load in self.best]

        def send(period: int, staged: Stock, late: list[int]) -> list[Pattern]:
            periods = [period, *(max(period + 1, self.depot.periods[row]) for row in late)]
            search = Search(self.depot, np.vstack([staged, self.depot.arrivals[late]]), periods)
            plan = search.improve(search.timed(search.soonest_first(loads)), _steps(_MENDING_STEPS))
            loads[:] = [load for when, load in plan if when > period]
            return [load for when, load in plan if when == period]

        return send
