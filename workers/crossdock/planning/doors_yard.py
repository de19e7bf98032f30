"""The floor as a yard for the door engine: where each truck may go, and what each choice costs."""

import math
from collections import defaultdict

import numpy as np

from crossdock.doors.building import build_yard, new_trucks
from crossdock.doors.yard import NOBODY, STEP, Array, Yard
from crossdock.floor.state import Floor
from crossdock.planning.doors_jobs import Job, present, seconds
from crossdock.plans.doors import Assignment

REOPENING_S = 3600  # assumed of a door that is closed until further notice, when there is no other
CHANGE_HALVED_S = 7200  # a change of door costs half as much for a truck that is due this much later
UNSURE = 0.6  # how much the waiting of a truck counts while it may still come late
FREE_CHANGES = 2  # of door, in one replan and for each truck that upsets the plan; any more are a reshuffle
UPSET_S = 600
PIN_COST = 100  # a second past a pinned start, as a multiple of all the site's weights


class LiveYard:
    """`jobs` are the trucks that have yet to dock, in the yard's order. `pinned` keep their pin's door."""

    def __init__(self, floor: Floor, jobs: list[Job], before: dict[str, Assignment]) -> None:
        self._floor, self._before, self._now = floor, before, present(floor)
        self._changeover = math.ceil(floor.config.handling.changeover_s)
        self._docked = [job for job in jobs if job.truck.state == "docked"]
        self._number = {door.id: k for k, door in enumerate(floor.config.doors)}
        self.doors = list(self._number)
        self.jobs = [job for job in jobs if job.truck.state != "docked"]
        self.pinned: set[str] = set()
        self.warnings: list[str] = []
        self._usable = {side: self._doors_for(side) for side in sorted({job.truck.direction for job in self.jobs})}
        self.yard = self._build()

    def _shut(self, door: str) -> bool:
        return door in self._floor.closed and self._floor.closed[door].until is None

    def _doors_for(self, direction: str) -> Array:
        doors = self._floor.config.doors
        suited = np.array([door.mode in (direction, "mixed") for door in doors])
        if not suited.any():
            self.warnings.append(f"No door takes {direction} trucks, so they are planned at the other doors.")
            suited[:] = True
        usable = suited & ~np.array([self._shut(door.id) for door in doors])
        if not usable.any():
            self.warnings.append(
                f"No door is open for {direction} trucks. They are planned as if one opens in an hour."
            )
            return suited
        if all(door.id in self._floor.closed for door, fits in zip(doors, suited, strict=True) if fits):
            self.warnings.append(f"No door is open for {direction} trucks. They wait for the first to reopen.")
        return np.array(usable)

    def _opens(self) -> Array:
        opens = defaultdict[str | None, int](lambda: self._now)
        for door, closure in self._floor.closed.items():
            opens[door] = max(self._now, seconds(closure.until)) if closure.until else self._now + REOPENING_S
        for truck in self._floor.trucks.values():
            if truck.departed_at and truck.door:
                opens[truck.door] = max(opens[truck.door], seconds(truck.departed_at) + self._changeover)
        for job in self._docked:
            opens[job.truck.door] = max(opens[job.truck.door], job.ready + job.duration + self._changeover)
        return np.array([opens[door] for door in self.doors], np.int64)

    def _build(self) -> Yard:
        weights, trucks = self._floor.config.weights, new_trucks(len(self.jobs))
        fees = weights.box_metre * self._box_metres()
        for job, truck, fee in zip(self.jobs, trucks, fees, strict=True):
            self._set_costs(job, truck)
            fee[~self._usable[job.truck.direction]] = np.inf
            self._keep_pin(job, truck, fee)
            self._hold_still(job, truck, fee)
        no_steps = np.empty(0, STEP)
        yard = build_yard(
            trucks,
            fees,
            opens=self._opens(),
            changeover=self._changeover,
            overrun_cost=PIN_COST * (1.0 + sum(weights.model_dump().values())),
            stairs=[job.cargo.steps if job.cargo else no_steps for job in self.jobs],
            links=self._trailers(trucks),
        )
        upsets = sum(self._upset(job) for job in [*self.jobs, *self._docked])
        return yard._replace(free_changes=FREE_CHANGES * (1 + upsets), reshuffle_cost=float(weights.reshuffle))

    def _upset(self, job: Job) -> bool:
        """Whether the previous plan was so wrong about a truck that others may have to move too."""
        was, truck = self._before.get(job.truck.id), job.truck
        if was is None or (truck.door or truck.pin_door or was.door) != was.door:
            return True
        if truck.state == "docked":
            return abs(job.ready + job.duration - seconds(was.end)) >= UPSET_S
        if (closure := self._floor.closed.get(was.door)) and (closure.until is None or was.start < closure.until):
            return True
        # The guess for an overdue truck comes and goes with a minute's change of its ETA, which upsets nothing.
        ready = max(seconds(was.ready or was.start), self._now)
        return not job.overdue and job.ready >= self._now + UPSET_S and abs(job.ready - ready) >= UPSET_S

    def _set_costs(self, job: Job, truck: Array) -> None:
        weights = self._floor.config.weights
        truck["duration"], truck["release"] = job.duration, job.ready
        sure = 1 if job.ready == self._now else UNSURE
        truck["wait_cost"] = (
            sure * weights.waiting_min + weights.floor_box_min * job.boxes * bool(job.truck.load)
        ) / 60
        if job.truck.earliest:
            truck["early_until"], truck["early_cost"] = (
                seconds(job.truck.earliest) - job.duration,
                weights.window_min / 60,
            )
        if job.truck.due:
            truck["late_from"], truck["late_cost"] = seconds(job.truck.due) - job.duration, weights.window_min / 60

    def _keep_pin(self, job: Job, truck: Array, fee: Array) -> None:
        name, door, start = job.truck.id, job.truck.pin_door, job.truck.pin_start
        if door is None:
            return
        if door not in self._number or fee[self._number[door]] == np.inf:
            why = "is closed" if self._shut(door) else f"takes no {job.truck.direction} trucks"
            why = why if door in self._number else "is no longer a door"
            self.warnings.append(f"{name} cannot keep its pin: {door} {why}.")
            return
        self.pinned.add(name)
        fee[np.arange(len(fee)) != self._number[door]] = np.inf
        if start and not (job.overdue and start < self._floor.now):
            truck["release"] = truck["latest"] = max(seconds(start), self._now if job.overdue else job.ready)
            truck["early_cost"] = 0

    def _hold_still(self, job: Job, truck: Array, fee: Array) -> None:
        weights, was = self._floor.config.weights, self._before.get(job.truck.id)
        if not was or was.state == "docked" or was.door not in self._number:
            return
        truck["promised"], truck["delay_cost"] = max(seconds(was.start), job.ready), weights.delay_min / 60
        if fee[home := self._number[was.door]] < np.inf:
            truck["home"], stay = home, fee[home]
            fee += weights.door_change / (1 + (job.ready - self._now) / CHANGE_HALVED_S)
            fee[home] = stay

    def _trailers(self, trucks: Array) -> list[tuple[int, int, int, int]]:
        """A trailer is loaded only after it is unloaded, and moved."""
        unloading = {job.truck.id: k for k, job in enumerate(self.jobs) if job.truck.direction == "inbound"}
        emptied = {job.truck.id: job.ready + job.duration for job in self._docked if job.truck.direction == "inbound"}
        links = []
        for k, job in enumerate(self.jobs):
            first = job.truck.after if job.truck.direction == "outbound" else None
            if first in unloading:
                links.append((unloading[first], k, self.jobs[unloading[first]].duration + self._changeover, 0))
            elif first in emptied:
                trucks["release"][k] = max(trucks["release"][k], emptied[first] + self._changeover)
        return links

    def _box_metres(self) -> Array:
        """[truck, door]: how far its boxes travel, with the trucks at their other end where the previous plan had them.

        Where that truck is not known, they travel to or from the average door.
        """
        doors, lanes = self._floor.config.doors, {name: k for k, name in enumerate(self._floor.lanes)}
        places = np.array([(door.x_m, door.y_m) for door in doors], float)
        apart = np.abs(places[:, None] - places).sum(axis=2)
        if np.isnan(apart).all():
            return np.zeros((len(self.jobs), len(doors)))
        apart[np.isnan(apart)] = np.nanmean(apart)
        usual = {
            side: apart[np.array([door.mode != side for door in doors])].mean(axis=0)
            if any(door.mode != side for door in doors)
            else np.zeros(len(doors))
            for side in ("inbound", "outbound")
        }
        jobs = [*self.jobs, *self._docked]
        cargo, onward = np.zeros((len(jobs), len(lanes) + 1)), np.tile(usual["inbound"], (len(lanes) + 1, 1))
        behind, metres = np.tile(usual["outbound"], (len(jobs), 1)), np.zeros((len(jobs), len(doors)))
        for k, job in enumerate(jobs):
            was = self._before.get(job.truck.id)
            door = self._number.get(job.truck.door or job.truck.pin_door or (was.door if was else ""), NOBODY)
            if job.cargo:
                cargo[k, [lanes.get(name, -1) for name in job.cargo.lanes]] = list(job.cargo.lanes.values())
            if door != NOBODY and job.cargo:
                behind[k] = apart[door]
            elif door != NOBODY and job.truck.destination in lanes and not job.truck.load:
                onward[lanes[job.truck.destination]] = apart[door]
        for k, job in enumerate(self.jobs):
            coming = cargo[:, lanes.get(job.truck.destination or "", -1)]
            if job.truck.direction == "inbound":
                metres[k] = cargo[k] @ onward
            elif job.truck.load or not coming.any():
                metres[k] = job.boxes * usual["outbound"]
            else:
                metres[k] = job.boxes * (coming @ behind) / coming.sum()
        return metres[: len(self.jobs)]
