"""The dynamic dispatching heuristic as printed (Castellucci's thesis, Algorithm 1)."""

from crossdock.dispatch.depot import Departure, Depot, Pattern, Stock
from crossdock.problems.budget import Meter
from crossdock.problems.policy import PRINTED_ALPHA_TR, PRINTED_ALPHA_VOL, Thresholds


class Ddh:
    """One run, a period at a time. Each packing gets at most `each` seconds of the meter."""

    def __init__(self, depot: Depot, thresholds: Thresholds, meter: Meter, each: float) -> None:
        self.depot, self.meter, self.each = depot, meter, each
        loads = depot.ship_all(depot.stock, self._share())  # line 1
        alpha_vol = PRINTED_ALPHA_VOL if thresholds.alpha_vol is None else thresholds.alpha_vol
        self.least_volume = alpha_vol * sum(load.volume for load in loads) / max(1, len(loads))
        self.most_trucks = (thresholds.alpha_tr or PRINTED_ALPHA_TR) * len(loads)
        self.trucks = 0  # line 2

    def _share(self) -> Meter:
        return self.meter.share(min(0.5, self.each / max(self.meter.left, 1e-9)))

    def send(self, staged: Stock, to_come: Stock) -> list[Pattern]:
        """The loads that leave in this period. With no budget left, all wait for the last."""
        sent = []
        while not self.meter.done and (load := self.depot.fill(staged, self._share())):  # lines 5 and 15
            if load.volume <= self.least_volume + 1e-12:  # line 6
                break
            extra = len(self.depot.ship_all(staged - load.counts + to_come, self._share()))  # lines 7 and 8
            if extra + self.trucks + 1 > self.most_trucks + 1e-9:  # line 9
                break
            sent.append(load)  # lines 10 to 12
            self.trucks += 1
            staged = staged - load.counts
        return sent


def ddh(depot: Depot, meter: Meter, thresholds: Thresholds, each: float | None = None) -> list[Departure]:
    packings = 2 + len(depot.periods) + 3 * depot.truckloads(depot.stock)
    run = Ddh(depot, thresholds, meter.share(0.7), each or 0.7 * meter.left / packings)
    plan: list[Departure] = []
    staged, to_come = 0 * depot.stock, depot.stock
    for period, shipment in zip(depot.periods, depot.arrivals, strict=True):  # lines 3 and 4
        staged, to_come = staged + shipment, to_come - shipment
        for load in run.send(staged, to_come) if period < depot.problem.periods else ():
            plan.append((period, load))
            staged = staged - load.counts
    return plan + [(depot.problem.periods, load) for load in depot.ship_all(staged, meter)]  # line 16
