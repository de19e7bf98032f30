"""The live system in one process, on the log's own time: the fold, the planners and a crew."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from crossdock.console.shapes import Move
from crossdock.events import Event, SiteConfigured
from crossdock.floor import Floor, apply, begin
from crossdock.floor.fold import time_after
from crossdock.floor.records import History
from crossdock.floor.shift import ShiftResult, shift_result
from crossdock.planning.doors import plan_doors
from crossdock.planning.lanes import plan_lane
from crossdock.planning.loads import repack_loads
from crossdock.plans.doors import DoorPlan
from crossdock.plans.lanes import LanePlan
from crossdock.plans.prospects import at_risk_on_trucks
from crossdock.plans.releases import automatic
from crossdock.problems.budget import Budget
from crossdock.problems.methods import DoorRule
from crossdock.replay.door_rules import plan_by_rule
from crossdock.replay.lane_pool import LanePool
from crossdock.replay.slips import AnyCrew
from crossdock.replay.survey import FOR_EVER

REPLAN_EVERY_S = 60
DOOR_STEPS = 20
# While boxes are at risk, the doors get a longer look now and then, with CBC's revision. Starting CBC for each of a
# shift's thousand replans would take most of the time.
LONG_LOOK_EVERY = timedelta(minutes=30)
LONG_LOOK_STEPS = 200
LANE_STEPS = 200
LANES_AT_FULL_BUDGET = 32  # more lanes share the steps of that many, which bounds the work of one review


@dataclass(frozen=True)
class Planners:
    """Which plans are kept up to date, and how. `effort` multiplies their budgets, which are counted in steps.

    Without `loads`, one that changes is packed anew only at the log's end, since the log holds its own repackings.
    """

    doors: DoorRule | None = "planned"
    lanes: bool = True
    seed: int = 0
    effort: float = 1
    loads: bool = True
    jobs: int = 1  # processes for the lanes

    def budget(self, steps: float) -> Budget:
        return Budget(steps=max(1, round(steps * self.effort)))

    def decide(self, floor: Floor, lane: str, previous: LanePlan | None, doors: DoorPlan | None) -> LanePlan:
        """Nobody looks at the proposal of a lane that waits, so it gets none."""
        steps = LANE_STEPS * min(1, LANES_AT_FULL_BUDGET / len(floor.lanes))
        return plan_lane(floor, lane, previous, doors, self.budget(steps), self.seed, propose=False)


class Driver:
    """Give it a log's events in order. Between them it replans what they touched, and lets the crew work.

    Plans are made just before time moves on: once a minute, after a cut-off, and for the doors whenever a truck or
    a door has news that a crew would act on. `record` is given every event that is folded.
    """

    def __init__(
        self,
        config: SiteConfigured,
        planners: Planners,
        crew: AnyCrew | None = None,
        record: Callable[[Event], object] | None = None,
    ) -> None:
        self.floor, self.planners, self._crew, self._record = begin(config), planners, crew, record
        self.doors: DoorPlan | None = None
        self.lanes: dict[str, LanePlan] = {}
        self.moves: list[Move] = []
        self._retired: list[History] = []
        self._reviewed = self._next_cutoff = self._next_long_look = self.floor.now
        self._door_news = False
        self._repacked = 0
        self._pool = LanePool(self.floor, planners.decide, planners.jobs)
        self._apply(config)

    def close(self) -> None:
        """End the processes, if `jobs` has started any."""
        self._pool.close()

    def play(self, event: Event) -> None:
        self.run_until(time_after(self.floor, event))
        self._apply(event)

    def run_until(self, moment: datetime) -> None:
        """Everything that happens before `moment`. With FOR_EVER, the crew finishes its work."""
        floor, crew = self.floor, self._crew
        while moment > floor.now:
            if self.planners.loads or moment == FOR_EVER:
                self._repack()
            if self._door_news:
                self._plan_doors()
            acts_at = crew.next_time(floor, self.doors, log_ended=moment == FOR_EVER) if crew else FOR_EVER
            if self._review_due(min(acts_at, moment)):
                self._reviewed = floor.now
                self._plan_doors()
                self._plan_lanes()
            elif crew and acts_at < moment:
                self._apply(self._stamped(crew.act(floor)))
            else:
                return

    def settle(self) -> None:
        """Bring the plans up to date at this very moment, with no more work by the crew."""
        self._repack()
        self._plan_doors()
        self._plan_lanes()

    def advice(self) -> tuple[DoorPlan, list[LanePlan]]:
        """The plans that an operator would see now. Nothing is released."""
        floor, planners = self.floor, self.planners
        doors = self.doors
        if doors is None or doors.as_of < floor.doors_touched:
            doors = next(plan_doors(floor, doors, planners.budget(DOOR_STEPS), planners.seed))
        budget = planners.budget(LANE_STEPS)
        return doors, [
            plan_lane(floor, name, self.lanes.get(name), doors, budget, planners.seed) for name in floor.lanes
        ]

    def result(self) -> ShiftResult:
        return shift_result(self.floor, self._retired)

    def _review_due(self, moment: datetime) -> bool:
        now = self.floor.now
        if moment <= now or self._reviewed == now:
            return False
        return now > self._next_cutoff or moment.timestamp() // REPLAN_EVERY_S > now.timestamp() // REPLAN_EVERY_S

    def _plan_doors(self) -> None:
        floor, planners, self._door_news = self.floor, self.planners, False
        if planners.doors is None or (self.doors and self.doors.as_of >= floor.doors_touched):
            return
        if self._crew is None and all(truck.direction == "outbound" for truck in floor.active_trucks()):
            return  # only the lanes would read the plan, and they ask only about inbound trucks
        if planners.doors == "planned":
            self.doors = self._replanned_doors()
            moved = (c for c in self.doors.changes if c.from_door and c.to_door and c.from_door != c.to_door)
            self.moves += [Move(**dict(change), time=self.doors.time) for change in moved]
        else:
            self.doors = plan_by_rule(floor, planners.doors)

    def _replanned_doors(self) -> DoorPlan:
        floor, planners = self.floor, self.planners
        has_stakes = self.doors and any(slot.at_risk and slot.state != "docked" for slot in self.doors.assignments)
        if not has_stakes or floor.now < self._next_long_look:
            return next(plan_doors(floor, self.doors, planners.budget(DOOR_STEPS), planners.seed))
        self._next_long_look = floor.now + LONG_LOOK_EVERY
        *_, revised = plan_doors(floor, self.doors, planners.budget(LONG_LOOK_STEPS), planners.seed)
        return revised

    def _repack(self) -> None:
        floor, budget = self.floor, self.planners.budget(LANE_STEPS)
        if self._repacked >= floor.doors_touched:  # each change of a load touches the doors
            return
        for name in floor.lanes if any(load.stale for load in floor.loads.values()) else ():
            for repacking in repack_loads(floor, name, self.lanes.get(name), budget, self.planners.seed):
                self._apply(self._stamped(repacking))
        self._repacked = floor.seq

    def _plan_lanes(self) -> None:
        floor, planners = self.floor, self.planners
        self._next_cutoff = min((lane.cutoff for lane in floor.lanes.values()), default=FOR_EVER)
        if not planners.lanes:
            return
        at_risk = at_risk_on_trucks(floor, self.doors)

        def is_current(name: str, plan: LanePlan | None) -> bool:
            return bool(plan and plan.as_of >= floor.lanes[name].touched and plan.at_risk_on_trucks == at_risk[name])

        outdated = {name: plan for name in floor.lanes if not is_current(name, plan := self.lanes.get(name))}
        made_together = self._pool.plan(outdated, self.doors)
        for name, lane in floor.lanes.items():
            while not is_current(name, previous := self.lanes.get(name)):
                staged = len(lane.staged)
                plan = made_together.pop(name, None)
                if plan is None or not is_current(name, plan):
                    plan = planners.decide(floor, name, previous, self.doors)
                for release in automatic(floor, plan):
                    self._apply(self._stamped(release))
                self._repack()
                self.lanes[name] = plan
                if len(lane.staged) == staged:
                    break

    def _stamped(self, event: Event) -> Event:
        """On a wall clock it is the server's stamp that moves time."""
        return event.model_copy(update={"received_at": event.time}) if self.floor.config.clock == "wall" else event

    def _apply(self, event: Event) -> None:
        self._retired += [outcome for outcome in apply(self.floor, event) if isinstance(outcome, History)]
        self._pool.note(event)
        if self._record:
            self._record(event)
        if self._crew and event.type not in ("box.scanned", "clock.ticked"):
            self._door_news |= self._crew.cares_for(self.floor, event) or self.planners.doors != "planned"
