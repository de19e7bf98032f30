"""A lane's live plan: whether to wait or load, and which loads."""

import logging
import math
from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from crossdock.barcodes import box_key
from crossdock.floor import Floor
from crossdock.floor.state import FloorBox
from crossdock.planning.lanes_loads import Loader, Placements
from crossdock.planning.lanes_outlook import look_ahead
from crossdock.planning.lanes_policies import POLICIES, Freight, Situation, Verdict, boxes
from crossdock.plans.doors import DoorPlan
from crossdock.plans.lanes import Experience, LanePlan, Proposal
from crossdock.problems.budget import Budget, Meter

RETRY_GAIN = 0.03  # the share of a vehicle that must have come, or be gained, before boxes are packed afresh
LEARNING = 0.5  # how far the estimate of a full load moves towards each one

log = logging.getLogger(__name__)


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
    """Decide for one lane. The budget is a ceiling, spent only on loads that are about to leave. Never raises.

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
    try:
        replan = _Replan(floor, plan, previous.proposals if previous else [], budget.start(), seed)
        return replan.clear_cutoffs() or replan.decide(doors, propose)
    except Exception as error:  # a fault of ours in one lane must not stop the dock
        log.exception("Lane %r could not be planned", destination)
        reason = f"Wait: no load could be planned ({error!r}). Load this lane by hand, and report this as a fault."
        return plan.model_copy(update={"reason": reason, "method": "failed"})


class _Replan:
    def __init__(self, floor: Floor, plan: LanePlan, earlier: list[Proposal], meter: Meter, seed: int) -> None:
        self.floor, self.plan, self.earlier, self.meter, self.seed = floor, plan, earlier, meter, seed
        self.lane, self.items = floor.lanes[plan.destination], floor.staged(plan.destination)
        self.payload = self.lane.vehicle.max_weight_kg or math.inf
        self.experience = plan.experience.model_copy()
        self.remark = ""

    def _loader(self, items: list[FloorBox]) -> Loader:
        return Loader(items, self.lane.vehicle, self.floor.config.min_support, self.seed)

    def _finish(self, verdict: Verdict, method: str, proposals: list[Proposal]) -> LanePlan:
        if verdict.load and self.floor.config.release == "auto":
            self.experience.staged = self.experience.aboard = 0
        fields = {"decision": "load" if verdict.load else "wait", "reason": verdict.reason + self.remark}
        return self.plan.model_copy(
            update=fields | {"method": method, "proposals": proposals, "experience": self.experience}
        )

    def clear_cutoffs(self) -> LanePlan | None:
        """The plan for the boxes whose cut-off has passed, if any of them can go."""
        overdue = defaultdict[datetime, list[FloorBox]](list)
        for item in self.items:
            if item.leave_by and item.leave_by < self.floor.now:
                overdue[item.leave_by].append(item)
        proposals: list[Proposal] = []
        waiting = total = sum(map(len, overdue.values()))
        for cutoff, items in sorted(overdue.items()):
            proposals += self._clear(items, self.floor.local(cutoff), self.meter.share(len(items) / waiting))
            waiting -= len(items)
        going = sum(len(proposal.placements) for proposal in proposals)
        if going < total:
            self.remark = f" {boxes(total - going)} past the cut-off, but cannot be balanced in a vehicle."
        if not proposals:
            return None
        times = " and ".join(dict.fromkeys(f"{proposal.cutoff:%H:%M}" for proposal in proposals))
        vehicles = f"{len(proposals)} vehicles" if len(proposals) > 1 else "one vehicle"
        reason = f"Load: the cut-off at {times} has passed, and {boxes(going)} to leave in {vehicles}."
        return self._finish(Verdict(True, reason), "cut-off", proposals)

    def _clear(self, items: list[FloorBox], cutoff: datetime, meter: Meter) -> list[Proposal]:
        """Loads that were proposed for this cut-off stand, and so does an earlier one that takes everything."""
        loader = self._loader(items)
        loads = [load for old in self.earlier if old.cutoff == cutoff and (load := loader.keep(old))]
        if not loads and self.earlier and (load := loader.keep(self.earlier[0])):
            load = loader.fill(meter.share(0), load)
            loads = [load] if len(load) == len(items) else []
        placed = {placement.box for load in loads for placement in load}
        if rest := [item for item in items if item.box.id not in placed]:
            loads += self._loader(rest).ship_all(meter)
        return [loader.proposal(load, cutoff) for load in loads]

    def decide(self, doors: DoorPlan | None, propose: bool) -> LanePlan:
        """Ask the policy about an estimate of the load. Only if that would leave, pack it and ask again."""
        policy = self.lane.settings.policy
        lane = self._situation(doors)
        if not self.items:
            return self._finish(Verdict(False, f"Wait: nothing is staged, and {lane.prospect}."), policy, [])
        loader, load = self._loader(self.items), None
        verdict = POLICIES[policy](lane)
        if verdict.load:
            load = self._best_load(loader)
            actual = Freight(len(load), loader.volume(load), loader.weight_kg(load) / self.payload)
            self._learn(lane.staged, actual)
            lane = replace(lane, load=actual, full=self.experience.full)
            verdict = POLICIES[policy](lane) if load else Verdict(False, "Wait: these boxes cannot be balanced yet.")
        elif propose:
            load = self._steady_load(loader, lane.staged)
        return self._finish(verdict, policy, [loader.proposal(load)] if load and (propose or verdict.load) else [])

    def _situation(self, doors: DoorPlan | None) -> Situation:
        floor, known, room = self.floor, self.experience, self.lane.vehicle.volume
        volume = sum(item.box.volume for item in self.items) / room
        staged = Freight(len(self.items), volume, sum(item.box.weight_kg for item in self.items) / self.payload)
        if volume < known.staged - 1e-9:  # a load has left since the last trial
            known.staged = known.aboard = 0
        tried = known.staged > known.aboard + 1e-9 and volume < known.staged + RETRY_GAIN
        aboard = known.aboard if tried else max(known.full, known.aboard + RETRY_GAIN)
        share = min(1, aboard / (volume or 1), 1 / (staged.weight or 1))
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
            load=Freight(int(share * staged.boxes), share * volume, share * staged.weight),
            sent=sent,
            outlook=look_ahead(floor, self.plan.destination, doors),
            full=known.full,
        )

    def _learn(self, staged: Freight, load: Freight) -> None:
        known = self.experience
        known.staged, known.aboard = staged.volume, load.volume
        if load.volume > known.full or (0 < load.boxes < staged.boxes and load.weight < 0.9):
            known.full += LEARNING * (load.volume - known.full)

    def _kept(self, loader: Loader) -> Placements:
        """The earlier proposal, with as many of the new boxes around it as go in at once."""
        return loader.fill(self.meter.share(0), loader.keep(self.earlier[0]) if self.earlier else [])

    def _best_load(self, loader: Loader) -> Placements:
        kept = self._kept(loader) if self.earlier else []
        if len(kept) == len(self.items):
            return kept
        fresh = loader.fill(self.meter.share(0.9))
        return fresh if len(fresh) == len(self.items) or loader.volume(fresh) > loader.volume(kept) else kept

    def _steady_load(self, loader: Loader, staged: Freight) -> Placements:
        kept = self._kept(loader)
        if not self.earlier or staged.volume - loader.volume(kept) < RETRY_GAIN:
            return kept
        fresh = loader.fill(self.meter.share(0))
        return fresh if loader.volume(fresh) >= loader.volume(kept) + RETRY_GAIN else kept
