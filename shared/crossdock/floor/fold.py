"""The fold: one event at a time onto the floor. It reads no clock, and no event makes it raise.

Only an undo and a correction of the clock read anything else: the floor's `past`, which may be in a database.
"""

import json
from datetime import UTC, datetime, timedelta
from typing import assert_never

from crossdock import events
from crossdock.barcodes import box_key
from crossdock.floor import (
    boxes,
    clock,
    contents,
    corrections,
    crews,
    first_edition,
    history,
    loading,
    loads,
    remedies,
    set_up,
    trucks,
    undo,
)
from crossdock.floor.past import PastInMemory
from crossdock.floor.records import DockException, History, Note, Outcome
from crossdock.floor.state import Closure, Floor, FloorLane

LATE_AFTER = timedelta(minutes=15)
# Time alone can outdate a plan, so these are reviewed even in a quiet log.
_DOORS_EVERY_S = 60
_LANES_EVERY_S = 300
_LANES_AT_ONCE = 30
_RETIRE_EVERY_S = 3600


class Unreadable(events.ClockTicked):
    """Stands for a line of the log that is no valid event, so that those after it keep their numbers."""

    fault: str


def read_line(line: str) -> events.Event:
    """No line of a log stops the fold. Format 1 could stamp a time out of range: such an event counts without it."""
    try:
        data = json.loads(line)
        try:
            return events.parse_event(data)
        except events.InvalidEvent as error:
            if error.field != "time":
                raise
            return events.parse_event(data | {"time": None})
    except ValueError as error:
        return Unreadable.model_construct(site="", fault=str(error))


def begin(config: events.SiteConfigured) -> Floor:
    """The floor before a site's first event. Apply that event too."""
    floor = Floor(config=config, now=datetime.fromtimestamp(0, UTC))
    floor.past = PastInMemory()
    return floor


def apply(floor: Floor, event: events.Event) -> list[Outcome]:
    """Fold the next event into `floor`, in place. Gives what is news, and at most one History."""
    if floor.past:
        floor.past.note(floor, event)
    if isinstance(event, events.EventRetracted):
        undo.retract(floor, event, time_after(floor, event), _advance)
    elif isinstance(event, events.ClockCorrected):
        undo.set_clock_back(floor, event, _advance)
    return _advance(floor, event, True)


def refusal(floor: Floor, event: corrections.Correction | events.EventRetracted) -> corrections.Refusal | None:
    """Why the correction would change nothing if it came next."""
    if isinstance(event, events.EventRetracted):
        return undo.refusal(floor, event, time_after(floor, event), _advance)
    return corrections.refusal(floor, event, time_after(floor, event))


def _advance(floor: Floor, event: events.Event, stands: bool) -> list[Outcome]:
    """Of an event that was undone, only the time counts."""
    floor.seq += 1
    floor.event, floor.first_edition = event, event.is_first_edition
    try:
        _pass_time(floor, time_after(floor, event))
        loads.note_id(floor, event)
        if stands:
            _handle(floor, event)
            _retry_early_scans(floor, event)
    except Exception as error:  # a fault of ours in one event must not stop the dock
        message = f"Event {floor.seq} ({event.type}) could not be applied in full: {error!r}."
        floor.conflict(f"event {floor.seq}", message, "Check what it was about, and report this as a fault.")
    if event.type.startswith(("truck.", "door.", "site.")):
        floor.doors_touched = floor.seq
        _touch_live_lanes(floor)
    return _take_outcomes(floor) if floor.outcomes else []


def _touch_live_lanes(floor: Floor) -> None:
    """Their advice depends on which trucks stand at the doors."""
    for lane in floor.lanes.values():
        if lane.settings.loading == "live":
            lane.touched = floor.seq


def _take_outcomes(floor: Floor) -> list[Outcome]:
    outcomes, floor.outcomes = floor.outcomes, []
    for outcome in outcomes:
        if isinstance(outcome, DockException) and outcome.seq == floor.seq:
            outcome.actions = remedies.actions_for(floor, outcome, floor.event)
    if parts := [outcome for outcome in outcomes if isinstance(outcome, History)]:
        retired = history.merged(parts)
        retired.seq, retired.replaces = floor.seq, parts[0].replaces
        return [*(outcome for outcome in outcomes if not isinstance(outcome, History)), retired]
    return outcomes


def _handle(floor: Floor, event: events.Event) -> None:
    """Every type of event needs a case: mypy refuses the last line otherwise."""
    match event:
        case events.BoxScanned():
            _scan(floor, event)
        case Unreadable():
            message = f"Event {floor.seq} in the log cannot be read, and is left out: {event.fault}"
            floor.conflict(f"event {floor.seq}", message, "Look it up in an export, and send what it meant again.")
        case events.ClockCorrected():
            undo.report_change(floor, event)
        case events.ClockTicked():
            pass  # it only brings the time
        case events.SiteConfigured():
            set_up.configure(floor, event)
        case events.TruckAnnounced():
            trucks.announce(floor, event)
        case events.TruckEtaChanged():
            trucks.change_eta(floor, event)
        case events.TruckArrived():
            trucks.arrive(floor, event)
        case events.TruckDocked():
            trucks.dock(floor, event)
        case events.TruckDeparted():
            trucks.depart(floor, event)
        case events.TruckCancelled():
            trucks.cancel(floor, event)
        case events.TruckPinned():
            trucks.pin(floor, event)
        case events.TruckUnpinned():
            trucks.unpin(floor, event)
        case events.DoorClosed() | events.DoorOpened():
            _set_door(floor, event)
        case events.CrewsChanged():
            crews.change(floor, event)
        case events.LoadReleased():
            loads.release(floor, event)
        case events.LoadRepacked():
            contents.repack(floor, event)
        case events.BoxHeld() | events.BoxFreed() | events.BoxRerouted() | events.LoadRecalled() | events.CutoffMoved():
            corrections.correct(floor, event)
        case events.LabelsIssued():
            floor.last_labels[event.series] = max(event.through, floor.last_labels.get(event.series, 0))
        case events.EventRetracted():
            undo.report(floor, event)
        case events.ExceptionAcknowledged() | events.ExceptionNoted():
            _answer_exception(floor, event)
        case _:
            assert_never(event)


def _scan(floor: Floor, event: events.BoxScanned) -> None:
    if event.step == "load":
        (first_edition if floor.first_edition else loading).scan_loaded(floor, event)
    elif event.step == "return" and (item := floor.boxes.get(box_key(event.box))) and item.staged_at:
        corrections.put_back(floor, item, event)
    elif event.step == "return" and event.archived and box_key(event.box) not in floor.boxes:
        corrections.bring_back(floor, event, event.archived)
    else:
        boxes.scan_unloaded(floor, event)


def _retry_early_scans(floor: Floor, event: events.Event) -> None:
    if not floor.early_scans:
        return
    if isinstance(event, events.BoxScanned) and event.step == "unload":
        loading.catch_up(floor, box_key(event.box))
    elif isinstance(event, events.TruckEvent):
        loading.catch_up(floor)


def _answer_exception(floor: Floor, event: events.ExceptionAcknowledged | events.ExceptionNoted) -> None:
    if isinstance(event, events.ExceptionAcknowledged):
        floor.acknowledged[event.exception] = floor.now
    if event.note:
        floor.notes.setdefault(event.exception, []).append(Note(floor.now, event.by, event.note))


def time_after(floor: Floor, event: events.Event) -> datetime:
    """The site's time once the event is in."""
    return max(floor.now, clock.stated_time(floor.config, event) or floor.now)


def _pass_time(floor: Floor, moment: datetime) -> None:
    if moment == floor.now:
        return
    before, now = floor.now.timestamp(), moment.timestamp()
    floor.now, floor.began = moment, floor.began or moment
    is_new_minute = before // 60 < now // 60
    for number, lane in enumerate(floor.lanes.values()):
        review = is_new_minute and _review_is_due(number, before, now)
        if lane.cutoff < moment:
            lane.cutoff, lane.touched = lane.timetable.next(moment), floor.seq
        elif _has_advice(lane) and (review or before < _lead_begins(lane) <= now):
            lane.touched = floor.seq
        if lane.paused_until and lane.paused_until <= moment:
            lane.paused_until, lane.touched = None, floor.seq
    if floor.next_due_out and floor.next_due_out < moment:
        floor.next_due_out = None
        for load in floor.loads.values():
            contents.review_departure(floor, load)
    for door in [door for door, closure in floor.closed.items() if closure.until and closure.until <= moment]:
        del floor.closed[door]
        floor.doors_touched = floor.seq
    if before // _DOORS_EVERY_S < now // _DOORS_EVERY_S:
        _review_trucks(floor)
    if before // _RETIRE_EVERY_S < now // _RETIRE_EVERY_S:
        history.retire_old(floor)


def _review_is_due(lane_number: int, before: float, now: float) -> bool:
    """Many lanes come in groups a minute apart, or a scan's plan would wait seconds behind all of theirs."""
    offset = 60 * (lane_number // _LANES_AT_ONCE)
    return (before - offset) // _LANES_EVERY_S < (now - offset) // _LANES_EVERY_S


def _has_advice(lane: FloorLane) -> bool:
    return bool(lane.staged or lane.expected) or lane.settings.loading == "live"


def _lead_begins(lane: FloorLane) -> float:
    return lane.cutoff.timestamp() - 60 * lane.settings.lead_min


def _review_trucks(floor: Floor) -> None:
    for truck in floor.active_trucks():
        floor.doors_touched = floor.seq
        if truck.booked and truck.state == "expected" and floor.now - truck.eta > LATE_AFTER:
            message = f"Truck {truck.id} was expected at {floor.local(truck.eta):%H:%M} and has not arrived."
            floor.flag("late_truck", truck.id, message, "Ask the carrier for a new ETA.")


def _set_door(floor: Floor, event: events.DoorClosed | events.DoorOpened) -> None:
    earlier = floor.closed.pop(event.door, None)
    until = floor.utc(event.until) if event.until else None
    if all(door.id != event.door for door in floor.config.doors):
        floor.conflict(event.door, f"{event.door} was closed or opened, but is not a door here.", "Check its id.")
    elif isinstance(event, events.DoorClosed) and (until is None or until > floor.now):
        floor.closed[event.door] = Closure(earlier.since if earlier else floor.now, until)
