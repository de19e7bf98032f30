"""EPCIS 2.0 documents in JSON: receiving, unloading and loading become scans."""

import json
import re
from datetime import UTC
from typing import Any

from pydantic import TypeAdapter, ValidationError

from crossdock.barcodes import box_key
from crossdock.fields import Moment
from crossdock.manifests.reading import Reading, Unreadable, checked_id, shown

_STEPS = {"receiving": "unload", "unloading": "unload", "loading": "load"}
_STANDARD_STEP = re.compile(r"(?:urn:epcglobal:cbv:bizstep:|https?://ref\.gs1\.org/cbv/bizstep-|cbv:bizstep-)?(\w+)")
_MOMENT = TypeAdapter(Moment)


def read_scans(text: str, reading: Reading) -> None:
    events = _events(text)
    withdrawn = {_identity(event) for event in events if isinstance(event, dict) and event.get("errorDeclaration")}
    seen = set()
    for number, event in enumerate(events, 1):
        try:
            scans = _scans(event, withdrawn, f"event {number}", reading)
        except Unreadable as error:
            reading.fail(f"event {number}", str(error))
            continue
        reading.skipped += not scans
        for box, step, time in scans:
            if (box, step, time) not in seen:
                seen.add((box, step, time))
                reading.add({"type": "box.scanned", "time": time, "box": box, "step": step})
    if not seen and not reading.errors:
        reading.warn("", "there are no scans: no event receives, unloads or loads a labelled box")


def _events(text: str) -> list[Any]:
    try:
        found = json.loads(text)
    except json.JSONDecodeError as error:
        raise Unreadable(f"this is not JSON: {error.msg}", where=f"line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        raise Unreadable("the JSON is nested too deeply, or holds a number that is far too long") from None
    if isinstance(found, dict) and "eventTime" in found:
        return [found]
    for key in ("epcisBody", "queryResults", "resultsBody", "eventList"):
        found = found.get(key, found) if isinstance(found, dict) else found
    if not isinstance(found, list):
        raise Unreadable("the JSON has no epcisBody.eventList; give an EPCIS 2.0 document")
    return found


def _identity(event: dict[str, Any]) -> str:
    """An error declaration repeats the event that it withdraws."""
    keys = ("eventID",) if "eventID" in event else ("eventTime", "bizStep", "parentID", "epcList")
    return str([event.get(key) for key in keys])


def _scans(event: object, withdrawn: set[str], where: str, reading: Reading) -> list[tuple[str, str, str]]:
    if not isinstance(event, dict) or "eventTime" not in event:
        raise Unreadable("it has no eventTime, so it is not an EPCIS event")
    standard = _STANDARD_STEP.fullmatch(str(event.get("bizStep")).strip().lower())
    if not standard or not (step := _STEPS.get(standard[1])):
        return []
    if _identity(event) in withdrawn:
        reading.warn(where, "skipped, as it is declared to be an error; a scan sent earlier stands", "withdrawn events")
        return []
    labels = [event["parentID"]] if event.get("parentID") else event.get("epcList") or event.get("childEPCs") or []
    if not isinstance(labels, list) or not all(
        isinstance(x, str) and x.strip() and x.strip().isprintable() for x in labels
    ):
        raise Unreadable("parentID must be an id, and epcList a list of ids")
    if not labels:
        reading.warn(where, "skipped, as it names no box in epcList or parentID", "events that name no box")
    try:
        moment = _MOMENT.validate_python(event["eventTime"])
    except ValidationError:
        raise Unreadable(f"eventTime is {shown(event['eventTime'])}; write it as in 2026-03-24T14:30:00Z") from None
    time = (moment.astimezone(UTC) if moment.tzinfo else moment).isoformat()
    return [(checked_id(box_key(label)), step, time) for label in labels]
