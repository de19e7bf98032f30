"""A network plan as the events that each of its cross-docks would be sent."""

import hashlib
import json
import math
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from crossdock.errors import InputError
from crossdock.events import as_json, parse_event
from crossdock.fields import MAX_ID_LENGTH
from crossdock.problems.network import NetworkBox, NetworkProblem, NetworkResult, NetworkTruck

Event = dict[str, Any]

_TRAILER = {"id": "trailer", "length_mm": 13_600, "width_mm": 2_450, "height_mm": 2_700}
_MOST_DOORS = 50  # each way
_MOST_MINUTES = 366 * 24 * 60


def announcements(
    problem: NetworkProblem, result: NetworkResult, start: datetime, timezone: str = "UTC", *, set_up: bool = True
) -> dict[str, list[Event]]:
    """The events for each cross-dock in use, whose id is the site's. `start` is the plan's time 0.

    With `set_up`, a `site.configured` comes first, for a site that does not exist yet.
    """
    if result.value is None:
        raise InputError(f"there is no plan to announce: {result.reason}")
    clock, logs = Clock(start, timezone), {}
    for dock in dict.fromkeys(truck.crossdock for truck in result.trucks):
        site = _Site(problem, dock, [truck for truck in result.trucks if truck.crossdock == dock], clock)
        events = [*([site.configured()] if set_up else []), *site.inbound(), *site.outbound()]
        logs[dock] = [_stamped({"site": dock, "time": clock.at(0).isoformat(), **event}) for event in events]
    return logs


class Clock:
    """The plan's minutes as local times. A start with no offset is in the time zone."""

    def __init__(self, start: datetime, timezone: str) -> None:
        try:
            self.zone = ZoneInfo(timezone)
        except (KeyError, ValueError, OSError):
            raise InputError(f"timezone is {timezone!r}; give an IANA time zone, such as Europe/Berlin") from None
        if not 1971 <= start.year <= 2197:
            raise InputError(f"start is {start}; give a time from 1971 to 2197")
        self.start = (start if start.tzinfo else start.replace(tzinfo=self.zone)).astimezone(UTC)

    def at(self, minutes: float) -> datetime:
        if minutes > _MOST_MINUTES:
            raise InputError(f"the plan runs for {minutes:,.0f} minutes, over a year; give its times in minutes")
        return (self.start + timedelta(seconds=round(60 * minutes))).astimezone(self.zone)


class _Site:
    def __init__(self, problem: NetworkProblem, dock: str, trucks: list[NetworkTruck], clock: Clock) -> None:
        self.problem, self.trucks, self.clock = problem, trucks, clock
        self.places = {place.id: place for place in problem.places}
        self.dock = self.places[dock]
        through = {box for truck in trucks for box in truck.boxes}
        self.shipments: dict[str, list[NetworkBox]] = defaultdict(list)
        for box in problem.boxes:
            if box.id in through:
                self.shipments[box.supplier].append(box)
        last = {truck.customer: truck.leaves for truck in sorted(trucks, key=lambda truck: truck.leaves)}
        self.cutoffs = {customer: clock.at(math.ceil(leaves) + 1) for customer, leaves in sorted(last.items())}

    def configured(self) -> Event:
        """The plan knows of no queue at the doors, so there are doors to spare, and boxes move within `handling`."""
        seconds_per_box = min(10, math.floor(30 * self.problem.handling / max(map(len, self.shipments.values()))))
        doors = [
            {"id": f"{mode[0].upper()}{number + 1}", "mode": mode}
            for mode, count in (("inbound", len(self.shipments)), ("outbound", len(self.trucks)))
            for number in range(min(count, _MOST_DOORS))
        ]
        return {
            "type": "site.configured",
            "timezone": self.clock.zone.key,
            "doors": doors,
            "vehicles": [_TRAILER],
            "lanes": [
                {"destination": customer, "vehicle": _TRAILER["id"], "cutoffs": [f"{cutoff:%H:%M}"]}
                for customer, cutoff in self.cutoffs.items()
            ],
            "handling": {"unload_s_per_box": seconds_per_box, "load_s_per_box": seconds_per_box},
            "release": "auto",
            "clock": "events",
        }

    def inbound(self) -> list[Event]:
        arrives = {supplier: self.problem.time(self.places[supplier], self.dock) for supplier in self.shipments}
        return [
            self._truck(f"IN{number}-{supplier}", "inbound", arrives[supplier])
            | {"boxes": [self._box(box) for box in self.shipments[supplier]]}
            for number, supplier in enumerate(sorted(arrives, key=arrives.__getitem__), 1)
        ]

    def outbound(self) -> list[Event]:
        """Each comes when its last box does, and is due out when the plan has it leave."""
        return [
            self._truck(f"OUT{number}-{truck.customer}", "outbound", truck.leaves - self.problem.handling)
            | {"destination": truck.customer, "due": self.clock.at(truck.leaves).isoformat()}
            for number, truck in enumerate(self.trucks, 1)
        ]

    def _truck(self, name: str, direction: str, minutes: float) -> Event:
        eta = self.clock.at(minutes).isoformat()
        return {"type": "truck.announced", "truck": name[:MAX_ID_LENGTH], "direction": direction, "eta": eta}

    def _box(self, box: NetworkBox) -> Event:
        """The plan knows only volumes, so a box is the slice of the trailer that its volume takes."""
        length = max(1, math.floor(13_600 * box.volume / self.problem.capacity))
        return _TRAILER | {"id": box.id, "destination": box.customer, "length_mm": length, "turn": False}


def _stamped(event: Event) -> Event:
    """The id follows from the content, so the same plan fed twice adds nothing, and a new one is not refused."""
    digest = hashlib.sha256(json.dumps(event, sort_keys=True).encode()).hexdigest()
    return as_json(parse_event({"id": f"network-{digest[:24]}", **event}))
