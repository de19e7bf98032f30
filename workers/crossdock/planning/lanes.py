"""A lane's live plan: whether to wait or load, and which loads."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from crossdock.barcodes import box_key
from crossdock.floor import Floor
from crossdock.floor.state import FloorBox
from crossdock.planning.lanes_loads import Loader, Placements
from crossdock.planning.lanes_outlook import look_ahead
from crossdock.planning.lanes_policies import (
    AMPLE_CHOICE,
    POLICIES,
    USABLE_VOLUME,
    Freight,
    Situation,
    Verdict,
    boxes,
    waiting,
)
from crossdock.plans.doors import DoorPlan
from crossdock.plans.lanes import Experience, LanePlan, Proposal
from crossdock.problems.budget import Budget, Meter

RETRY_GAIN = 0.03  # the share of a vehicle that must have come, or be gained, before boxes are packed afresh
LEARNING = 0.5  # how far the estimate of a full load moves towards each one


def plan_lane(
    floor: Floor,
    destination: str,
    previous: LanePlan | None,
    doors: DoorPlan | None,
    budget: Budget,
    seed: int = 0,
    *,
    propose: bool = True,
) -> LanePlan:
    """Decide for one lane. The budget is a ceiling, spent only on loads that are about to leave.

    Without `propose`, a plan to wait has no proposal, and boxes are packed only if that could change the decision.
    """
    plan = LanePlan(
        destination=destination,
        as_of=floor.seq,
        time=floor.local(floor.now),
        decision="wait",
        reason=f"Wait: {destination} has no lane.",
        method="none",
        experience=previous.experience if previous else Experience(),
    )
    if destination not in floor.lanes:
        return plan
    replan = _Replan(floor, plan, previous, budget.start(), seed)
    return replan.clear_cutoffs() or replan.decide(doors, propose)


class _Replan:
    def __init__(self, floor: Floor, plan: LanePlan, previous: LanePlan | None, meter: Meter, seed: int) -> None:
        self.floor, self.plan, self.meter, self.seed = floor, plan, meter, seed
        self.earlier = previous.proposals if previous else []
        self.was_loading = previous is not None and previous.decision == "load"
        self.lane, self.items = floor.lanes[plan.destination], floor.staged(plan.destination)
        self.payload = self.lane.vehicle.max_weight_kg or math.inf
        volume = sum(item.box.volume for item in self.items) / self.lane.vehicle.volume
        self.staged = Freight(len(self.items), volume, sum(item.box.weight_kg for item in self.items) / self.payload)
        known = plan.experience
        has_shrunk = volume < max(known.staged, known.topped_up) - 1e-9
        self.known = Experience(full=known.full) if has_shrunk else known.model_copy()
        self.has_news = volume != self.known.topped_up
        self.remark = ""

    def _loader(self, items: list[FloorBox]) -> Loader:
        return Loader(items, self.lane.vehicle, self.floor.config.min_support, self.seed)

    def _finish(self, verdict: Verdict, method: str, proposals: list[Proposal]) -> LanePlan:
        gone = verdict.load and self.floor.config.release == "auto"
        changes = {
            "decision": "load" if verdict.load else "wait",
            "reason": verdict.reason + self.remark,
            "method": method,
            "proposals": proposals,
            "experience": Experience(full=self.known.full) if gone else self.known,
        }
        return self.plan.model_copy(update=changes)

    def clear_cutoffs(self) -> LanePlan | None:
        """The plan for the boxes whose cut-off has passed, if any of them can go."""
        overdue = defaultdict[datetime, list[FloorBox]](list)
        for item in self.items:
            if item.leave_by and item.leave_by < self.floor.now:
                overdue[item.leave_by].append(item)
        proposals: list[Proposal] = []
        to_pack = total = sum(map(len, overdue.values()))
        for cutoff, items in sorted(overdue.items()):
            proposals += self._clear(items, self.floor.local(cutoff), self.meter.share(0.9 * len(items) / to_pack))
            to_pack -= len(items)
        if stuck := total - sum(len(proposal.placements) for proposal in proposals):
            self.remark = f" {boxes(stuck)} past the cut-off, but cannot be balanced in a vehicle."
        if not proposals:
            return None
        times = list(dict.fromkeys(f"{proposal.cutoff:%H:%M}" for proposal in proposals))
        passed = f"the cut-offs at {' and '.join(times)} have" if times[1:] else f"the cut-off at {times[0]} has"
        return self._finish(Verdict(True, f"Load: {passed} passed, {_leaving(proposals)}"), "cut-off", proposals)

    def _clear(self, items: list[FloorBox], cutoff: datetime | None, meter: Meter) -> list[Proposal]:
        """Loads for all these boxes. Earlier ones stand if they take them all, or were made for this cut-off."""
        loader = self._loader(items)
        kept = [(old, load) for old in self.earlier if (load := loader.keep(old))]
        loads = [load for _, load in kept]
        if len(loads) == 1:
            loads = [loader.fill(meter.share(0), loads[0])]
        if sum(map(len, loads)) < len(items):
            loads = [load for old, load in kept if cutoff and old.cutoff == cutoff]
            placed = {placement.box for load in loads for placement in load}
            loads += self._loader([item for item in items if item.box.id not in placed]).ship_all(meter)
        return [loader.proposal(load, cutoff) for load in loads]

    def decide(self, doors: DoorPlan | None, propose: bool) -> LanePlan:
        """Ask the policy about an estimate of the load. Only if that would leave, pack it and ask again."""
        policy, lane = self.lane.settings.policy, self._situation(doors)
        if not self.items:
            return self._finish(Verdict(False, f"Wait: nothing is staged, and {lane.prospect}."), policy, [])
        verdict, unbalanced = POLICIES[policy](lane), Verdict(False, "Wait: the staged boxes cannot be balanced.")
        if verdict.everything:
            proposals = self._clear(self.items, None, self.meter.share(0.9))
            verdict = Verdict(True, f"{verdict.reason}, {_leaving(proposals)}") if proposals else unbalanced
            return self._finish(verdict, policy, proposals)
        if not (verdict.load or propose):
            return self._finish(verdict, policy, [])
        loader = self._loader(self.items)
        load = self._best_load(loader) if verdict.load else self._steady_load(loader)
        lane = replace(lane, load=self._measure(loader, load), full=self.known.full)
        if not load:
            return self._finish(unbalanced, policy, [])
        verdict = POLICIES[policy](lane) if verdict.load else waiting(lane)  # either way, with the load's true fill
        return self._finish(verdict, policy, [loader.proposal(load)] if propose or verdict.load else [])

    def _situation(self, doors: DoorPlan | None) -> Situation:
        floor, known, staged = self.floor, self.known, self.staged
        overflowed = known.staged > known.aboard + 1e-9
        if overflowed and staged.volume < known.staged + RETRY_GAIN:
            aboard = known.aboard
        elif known.staged < USABLE_VOLUME <= staged.volume:
            aboard = 1  # some freight fills a vehicle to the brim, which only a trial shows
        else:
            aboard = max(known.full, known.aboard + RETRY_GAIN)
        share = min(1, aboard / (staged.volume or 1), 1 / (staged.weight or 1))
        sent = [
            Freight(len(load.placements), load.fill / 100, load.weight_kg / self.payload)
            for load in floor.loads.values()
            if load.destination == self.plan.destination
            and (item := floor.boxes.get(box_key(load.placements[0].box)))
            and item.leave_by == self.lane.cutoff
        ]
        return Situation(
            settings=self.lane.settings,
            now=floor.now,
            zone=floor.zone,
            staged=staged,
            load=Freight(int(share * staged.boxes), share * staged.volume, share * staged.weight),
            sent=sent,
            outlook=look_ahead(floor, self.plan.destination, doors),
            full=known.full,
        )

    def _measure(self, loader: Loader, load: Placements) -> Freight:
        return Freight(len(load), loader.volume(load), loader.weight_kg(load) / self.payload)

    def _topped_up(self, loader: Loader) -> Placements:
        """The earlier proposal, with as many of the new boxes around it as go in at once."""
        load = loader.keep(self.earlier[0]) if self.earlier else []
        if load and len(load) == len(self.earlier[0].placements) and not self.has_news:
            return load
        self.known.topped_up = self.staged.volume
        return loader.fill(self.meter.share(0), load)

    def _steady_load(self, loader: Loader) -> Placements:
        kept = self._topped_up(loader)
        could_gain = self.staged.volume >= max(loader.volume(kept), self.known.compared) + RETRY_GAIN
        if not self.earlier or not (could_gain or (self.has_news and loader.passes_over(kept))):
            return kept
        self.known.compared = self.staged.volume
        return loader.better(kept, loader.fill(self.meter.share(0)), RETRY_GAIN)

    def _best_load(self, loader: Loader) -> Placements:
        """A load that an operator has been asked to release changes only for a clear gain."""
        known, staged = self.known, self.staged
        load = self._topped_up(loader) if self.earlier else []
        shown = self.was_loading and known.aboard > 0 and loader.volume(load) >= known.aboard
        could_gain = staged.volume >= known.staged + RETRY_GAIN and known.aboard <= 1 - 3 * RETRY_GAIN
        if shown and not (could_gain or (self.has_news and loader.passes_over(load))):
            return load
        if len(load) < staged.boxes:
            load = loader.better(load, loader.fill(self.meter.share(0.9)), shown * RETRY_GAIN)
        known.topped_up = staged.volume
        self._learn(self._measure(loader, load))
        return load

    def _learn(self, load: Freight) -> None:
        """A load shows how full a vehicle gets only as far as boxes were left over, and payload was not the limit."""
        known = self.known
        known.staged, known.aboard = self.staged.volume, load.volume
        if load.volume > known.full:
            known.full += LEARNING * (load.volume - known.full)
        elif load.boxes and load.weight < 0.9:
            choice = min(1, (self.staged.volume - load.volume) / AMPLE_CHOICE)
            known.full += LEARNING * choice * (load.volume - known.full)


def _leaving(proposals: list[Proposal]) -> str:
    vehicles = f"{len(proposals)} vehicles" if len(proposals) > 1 else "one vehicle"
    return f"and {boxes(sum(len(proposal.placements) for proposal in proposals))} to leave in {vehicles}."
