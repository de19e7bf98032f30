"""The policies by which a lane waits or loads. Each weighs one load against the outlook, and packs nothing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from crossdock.dispatch.stopping import MOST_SHIPMENTS, Floats, stopping_rule, totals
from crossdock.dispatch.timing import first_departure
from crossdock.planning.lanes_outlook import Outlook
from crossdock.problems.policy import PRINTED_ALPHA_TR, PRINTED_ALPHA_VOL, LanePolicy, Policy

USABLE_VOLUME, USABLE_PAYLOAD = 0.97, 0.98  # a load with that much has nothing to wait for
DOUBT = 0.06  # the standard deviation of the vehicles that freight needs, as a share of the estimate
CHOICE_GAIN = 0.04  # the share of a load that a packer gains from having more boxes to choose among
AMPLE_CHOICE = 0.3  # the truckloads left behind from which it gains no more
LEAST_LULL_MIN = 60  # how long a lane with nothing announced is taken to stay as it is
DELAYS_MIN = (-math.inf, 0, 15, 40, 90)  # equally likely delays to the plan, for trucks that have yet to dock
_MOMENTS = 48
_ERRORS = np.array([NormalDist(1, DOUBT).inv_cdf((step + 0.5) / 50) for step in range(50)])


class Freight(NamedTuple):
    """Some boxes. Their volume and weight are shares of the vehicle's."""

    boxes: int
    volume: float
    weight: float


@dataclass(frozen=True)
class Situation:
    """`load` is the part of `staged` that would leave now, and `sent` the loads that have left for this cut-off.

    `full` is the share of the vehicle that a full load takes up.
    """

    settings: LanePolicy
    now: datetime
    zone: tzinfo
    staged: Freight
    load: Freight
    sent: list[Freight]
    outlook: Outlook
    full: float

    @property
    def overflows(self) -> bool:
        return self.load.volume < self.staged.volume - 1e-9

    @property
    def brimming(self) -> bool:
        return self.load.volume >= USABLE_VOLUME or self.load.weight >= USABLE_PAYLOAD

    def truckloads(self, volume: float | Floats, weight: float | Floats) -> Floats:
        """The vehicles that freight needs, by volume or by payload, whichever binds."""
        return np.asarray(np.maximum(volume / self.full, weight / USABLE_PAYLOAD))

    def by(self, minutes: Floats) -> Floats:
        """The truckloads that have come by each of those times, as planned."""
        come = np.searchsorted(self.outlook.minutes, minutes, side="right")
        volume, weight = (np.append(0, np.cumsum(part))[come] for part in (self.outlook.volumes, self.outlook.weights))
        return self.truckloads(volume + self.staged.volume, weight + self.staged.weight)

    def rest(self, delays: Sequence[float]) -> Floats:
        """The truckloads that are left for this cut-off once the load has gone, for each of those delays."""
        outlook, delay = self.outlook, np.array(delays)[:, None]
        come = outlook.minutes + np.where(outlook.docked, np.minimum(delay, 0), delay) <= outlook.cutoff
        volume, weight = (come * outlook.volumes).sum(axis=1), (come * outlook.weights).sum(axis=1)
        staged, load = self.staged, self.load
        return self.truckloads(volume + staged.volume - load.volume, weight + staged.weight - load.weight)

    def clock(self, minutes: float) -> str:
        moment, today = (self.now + timedelta(minutes=minutes)).astimezone(self.zone), self.now.astimezone(self.zone)
        return f"{moment:%H:%M}" + (" tomorrow" if moment.date() > today.date() and minutes > 360 else "")

    @property
    def fullness(self) -> str:
        if self.load.weight > self.load.volume / self.full:
            return f"{self.load.volume:.0%} full at {self.load.weight:.0%} of the payload"
        return f"{self.load.volume:.0%} full"

    @property
    def prospect(self) -> str:
        """What there is to wait for."""
        due = self.outlook.minutes[self.outlook.minutes <= self.outlook.cutoff]
        cutoff = f"the cut-off at {self.clock(self.outlook.cutoff)}"
        if len(due):
            return f"{boxes(len(due), 'more ')} due by {self.clock(due[-1])}"
        if len(self.outlook.minutes):
            return f"{boxes(len(self.outlook.minutes), 'more ')} running late but could make {cutoff}"
        return f"no more boxes can make {cutoff}" if self.outlook.settled else f"more boxes may come before {cutoff}"


class Verdict(NamedTuple):
    """`everything` asks for all the staged boxes to leave, in as many vehicles as they need."""

    load: bool
    reason: str
    everything: bool = False


def boxes(count: int, more: str = "") -> str:
    return f"1 {more}box is" if count == 1 else f"{count:,} {more}boxes are"


def waiting(lane: Situation) -> Verdict:
    if lane.settings.policy == "at-cutoff":
        cutoff = lane.clock(lane.outlook.cutoff)
        return Verdict(False, f"Wait: {lane.fullness}, and this lane loads only at its cut-off, at {cutoff}.")
    return Verdict(False, f"Wait: {lane.fullness}, and {lane.prospect}.")


def _load(lane: Situation, why: str) -> Verdict:
    return Verdict(True, f"Load: {lane.fullness}, and {why}.")


def _load_full(lane: Situation) -> Verdict:
    if not lane.overflows:
        return _load(lane, "there is no room to wait for more")
    return _load(lane, f"{boxes(lane.staged.boxes - lane.load.boxes)} left for the next vehicle")


def ddh(lane: Situation) -> Verdict:
    """DDH with sharper tests: load at the best moment, if the time saved is worth the risk of a further truck.

    Until the manifests reach the cut-off, any empty space is that share of a further truck. From then on the trucks
    that are needed anyway have room to spare, and it is spent on leaving early.
    """
    outlook, settings = lane.outlook, lane.settings
    if outlook.settled and not len(outlook.minutes):
        return Verdict(True, f"Load: {lane.prospect}", everything=True)
    minutes = np.linspace(0, outlook.cutoff, _MOMENTS)
    arrived = lane.by(np.append(minutes[:-1], np.inf))
    fewest, spare, average = _allowance(lane, settings.alpha_tr or 1)
    if lane.load.volume < (settings.alpha_vol or 0) * average and not lane.brimming:
        return waiting(lane)
    size = float(lane.truckloads(lane.load.volume, lane.load.weight))
    waste = _waste(lane, size)
    filled = minutes[min(_MOMENTS - 1, int(np.searchsorted(arrived, arrived[0] + waste)))]
    if not outlook.settled and not spare:
        risk, filled = waste, min(filled, max(outlook.notice, LEAST_LULL_MIN))
    else:
        rest = lane.rest(DELAYS_MIN)[:, None] * _ERRORS
        risk = float(np.mean(1 + np.ceil(rest - 1e-9) > np.ceil(rest + 1 - waste - 1e-9) + spare))
    if risk * settings.truck_worth_min > size * filled:
        return waiting(lane)
    if lane.overflows or lane.brimming:
        return _load_full(lane)
    if size < 1 and (outlook.settled or spare) and first_departure(minutes, arrived, fewest + spare):
        return waiting(lane)
    return _load(lane, "waiting for more would not save a truck")


def _allowance(lane: Situation, alpha_tr: float) -> tuple[int, int, float]:
    """Lines 1 and 9 of Algorithm 1: the fewest trucks still needed, how many more may go, and their average fill."""
    volume, weight = lane.staged.volume + lane.outlook.volumes.sum(), lane.staged.weight + lane.outlook.weights.sum()
    needed = math.ceil(lane.truckloads(volume, weight))
    volume, weight = volume + sum(load.volume for load in lane.sent), weight + sum(load.weight for load in lane.sent)
    fewest = math.ceil(lane.truckloads(volume, weight))
    return needed, max(0, math.floor(alpha_tr * fewest + 1e-9) - len(lane.sent) - needed), volume / fewest


def _waste(lane: Situation, size: float) -> float:
    """The share of a load that waiting for more boxes could add."""
    behind = float(lane.truckloads(lane.staged.volume - lane.load.volume, lane.staged.weight - lane.load.weight))
    gain = max(0, 1 - size) * max(0, 1 - behind) + CHOICE_GAIN * max(0, 1 - behind / AMPLE_CHOICE)
    room = min(USABLE_VOLUME - lane.load.volume, USABLE_PAYLOAD - lane.load.weight) / lane.full
    return min(gain, max(0, room), 1 - 1e-6)


def ddh_printed(lane: Situation) -> Verdict:
    """Lines 6 and 9 of Algorithm 1, with the announced boxes as the whole future."""
    alpha_vol = PRINTED_ALPHA_VOL if lane.settings.alpha_vol is None else lane.settings.alpha_vol
    needed, spare, average = _allowance(lane, lane.settings.alpha_tr or PRINTED_ALPHA_TR)
    extra = math.ceil(lane.rest([-math.inf])[0] - 1e-9)
    if lane.load.volume > alpha_vol * average + 1e-9 and 1 + extra <= needed + spare:
        return _load(lane, f"that is above the threshold of {alpha_vol * average:.0%}")
    return waiting(lane)


def optimal_stopping(lane: Situation) -> Verdict:
    """The recursion for the next vehicle, with the boxes that are due in each period as one shipment."""
    if lane.overflows or lane.brimming:
        return _load_full(lane)
    outlook, settings = lane.outlook, lane.settings
    period = min(settings.period_min, max(1, outlook.cutoff))
    periods = min(MOST_SHIPMENTS, 1 + int(outlook.cutoff // period))
    due = np.ceil(outlook.minutes / period).clip(1).astype(int)
    shipments = np.unique(due[due < periods]).tolist()
    volume, weight = (
        staged + totals([part[due == shipment].sum() for shipment in shipments])
        for staged, part in ((lane.staged.volume, outlook.volumes), (lane.staged.weight, outlook.weights))
    )
    fills = volume / np.maximum(1, lane.truckloads(volume, weight))
    # The recursion counts a period as 1/|T|. Scaling μ keeps its price the same as the cut-off shortens the horizon.
    empty_cost = settings.empty_cost * MOST_SHIPMENTS * settings.period_min / (periods * period)
    if stopping_rule(fills, shipments, periods, settings.reliability, empty_cost)[0][0, 0]:
        return _load(lane, "the announced boxes are not worth the wait")
    return waiting(lane)


def when_full(lane: Situation) -> Verdict:
    return _load_full(lane) if lane.overflows or lane.brimming else waiting(lane)


POLICIES: dict[Policy, Callable[[Situation], Verdict]] = {
    "ddh": ddh,
    "ddh-printed": ddh_printed,
    "optimal-stopping": optimal_stopping,
    "when-full": when_full,
    "at-cutoff": waiting,
}
