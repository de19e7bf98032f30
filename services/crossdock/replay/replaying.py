"""Replay: a recorded log through the planners, with no servers."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta

from pydantic import BaseModel, TypeAdapter, ValidationError

from crossdock.console.shapes import Move
from crossdock.errors import InputError
from crossdock.events import ClockTicked, Event, SiteConfigured
from crossdock.fields import Moment
from crossdock.floor import Floor
from crossdock.floor.records import DockException
from crossdock.floor.shift import ShiftResult
from crossdock.plans.doors import DoorPlan
from crossdock.plans.lanes import LanePlan
from crossdock.replay.crew import Crew
from crossdock.replay.driver import Driver, Planners, site_time
from crossdock.replay.log import Log
from crossdock.replay.survey import FOR_EVER, Survey, survey, without_releases
from crossdock.site import next_cutoff

Progress = Callable[[float], object]  # is told the share that is done


class LaneState(LanePlan):
    """A lane's plan, and what it holds. Volumes are percentages of one vehicle."""

    cutoff: datetime
    staged: int
    staged_volume: float
    to_come: int


class Snapshot(BaseModel):
    """The floor and the plans at one moment. `moves` are the door changes of the last half hour."""

    doors: DoorPlan
    moves: list[Move]
    closed: list[str]
    lanes: list[LaneState]
    exceptions: list[DockException]


class Outcome(ShiftResult):
    """A shift result. `plan_changes` counts trucks sent to another door than planned, where doors were planned."""

    plan_changes: int | None = None
    skipped: int = 0
    notes: list[str] = []
    plan: Snapshot | None = None


def replay(
    log: Log,
    *,
    crew: bool = False,
    afresh: bool = False,
    until: str | datetime | None = None,
    seed: int = 0,
    effort: float = 1,
    progress: Progress | None = None,
) -> Outcome:
    """Releases in the log stand, unless `afresh`. With `until`, stop there and add the floor and the plans."""
    log.only_site()
    whole = survey(log)

    def kept() -> Iterable[Event]:
        return without_releases(log, whole.carriers) if afresh else log

    recorded, notes = survey(kept()) if afresh else whole, list(log.warnings)
    releasing = not recorded.types["load.released"]
    if not releasing:
        notes.append("the log's own releases stand, and the planners add none; --afresh drops them")
    elif recorded.manual:
        notes.append("release is manual and the log holds none, so it is replayed as if operators followed the advice")
    events = playable(kept(), recorded, releasing)
    config = next(events)
    assert isinstance(config, SiteConfigured)
    planners = Planners("planned" if releasing or crew else None, releasing, seed, effort)
    driver = Driver(config, planners, Crew(recorded) if crew else None)
    stop = _moment(driver.floor, until) if until else FOR_EVER
    for done, event in enumerate(events, 2):
        if site_time(driver.floor, event) > stop:
            break
        driver.play(event)
        if progress and done % 100 == 0:
            progress(done / recorded.types.total())
    else:
        if until and stop > driver.floor.now:
            notes.append(f"the log ends at {driver.floor.local(driver.floor.now):%Y-%m-%d %H:%M:%S}")
    if until:
        driver.play(ClockTicked(site=config.site, time=stop, received_at=stop))
        driver.settle()
    else:
        driver.run_until(FOR_EVER)
        driver.settle()
    result = outcome(driver, notes)
    result.skipped, result.plan = log.skipped, _snapshot(driver) if until else None
    return result


def outcome(driver: Driver, notes: list[str]) -> Outcome:
    changes = len(driver.moves) if driver.planners.doors == "planned" else None
    return Outcome(**dict(driver.result()), plan_changes=changes, notes=notes)


def playable(log: Iterable[Event], recorded: Survey, releasing: bool) -> Iterator[Event]:
    """The log with a set-up that has a time, a clock that moves and, if the planners are `releasing`, no operator."""
    events, ahead = itertools.tee(log)
    start = next((moment for event in ahead if (moment := event.time or event.received_at)), None)
    del ahead
    for number, event in enumerate(events):
        if isinstance(event, SiteConfigured):
            changes = {
                "time": event.time or (start if number == 0 else None),
                "clock": "events" if recorded.timeless else event.clock,
                "release": "auto" if releasing else event.release,
            }
            yield event.model_copy(update=changes)
        else:
            yield event


def _moment(floor: Floor, text: str | datetime) -> datetime:
    moment = parse_time(floor, text, floor.now)
    if moment < floor.now:
        raise InputError(f"{text} is before the log begins, at {floor.local(floor.now).isoformat()}; give a later time")
    return moment


def parse_time(floor: Floor, text: str | datetime, start: datetime) -> datetime:
    """An ISO 8601 time, or a time of day, which is its first occurrence from `start` on."""
    if isinstance(text, str) and ":" in text[:3]:
        with suppress(ValueError):
            if (of_day := time.fromisoformat(text.zfill(5))).tzinfo is None:
                return next_cutoff([of_day], start, floor.zone)
    try:
        return floor.utc(TypeAdapter(Moment).validate_python(text))
    except ValidationError:
        raise InputError(f"{text!r} is not a time; give one such as 17:40 or 2026-03-10T17:40") from None


def _snapshot(driver: Driver) -> Snapshot:
    floor, (doors, lanes) = driver.floor, driver.advice()
    return Snapshot(
        doors=doors,
        moves=[move for move in driver.moves if floor.now - move.time <= timedelta(minutes=30)],
        closed=list(floor.closed),
        lanes=[_lane_state(floor, plan) for plan in lanes],
        exceptions=[floor.shown(found) for name, found in floor.exceptions.items() if name not in floor.acknowledged],
    )


def _lane_state(floor: Floor, plan: LanePlan) -> LaneState:
    lane, staged = floor.lanes[plan.destination], floor.staged(plan.destination)
    return LaneState(
        **dict(plan),
        cutoff=floor.local(lane.cutoff),
        staged=len(staged),
        staged_volume=round(100 * sum(item.box.volume for item in staged) / lane.vehicle.volume, 1),
        to_come=sum(item.due is not None and item.due <= lane.cutoff for item in floor.expected(plan.destination)),
    )
