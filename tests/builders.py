"""Short ways to write events. Times are "HH:MM" or "HH:MM:SS" on one day, in the site's zone."""

from crossdock.events import parse_event
from crossdock.floor import apply, begin

DAY = "2026-03-10"


def at(time):
    return time if "T" in time else f"{DAY}T{time}"


def event(kind, time=None, **fields):
    return {"type": kind, **({"time": at(time)} if time else {}), **fields}


def configured(time="08:00", **fields):
    """Two inbound doors and an outbound one. Lanes North (12:00) and South (18:00) take vans of 2 × 1 × 1 m."""
    defaults = {
        "timezone": "Europe/Berlin",
        "clock": "events",
        "release": "auto",
        "doors": [{"id": "D1", "mode": "inbound"}, {"id": "D2", "mode": "inbound"}, {"id": "D3", "mode": "outbound"}],
        "vehicles": [{"id": "van", "length_mm": 2000, "width_mm": 1000, "height_mm": 1000}],
        "lanes": [
            {"destination": "North", "vehicle": "van", "cutoffs": ["12:00"]},
            {"destination": "South", "vehicle": "van", "cutoffs": ["18:00"]},
        ],
    }
    return event("site.configured", time, **defaults | fields)


def box(name, destination="North", side=500, **fields):
    """A cube. Sixteen of the default size fill a van."""
    sizes = dict.fromkeys(("length_mm", "width_mm", "height_mm"), side) if side else {}
    return {"id": name, "destination": destination, **sizes, **fields}


def announced(truck, eta, boxes, time=None):
    return event("truck.announced", time, truck=truck, direction="inbound", eta=at(eta), boxes=boxes)


def scanned(name, time=None, step="unload", **fields):
    return event("box.scanned", time, box=name, step=step, **fields)


def tick(time):
    return event("clock.ticked", time)


def fold(*events, floor=None, outcomes=None):
    """The floor after these events. The first sets up the site, unless `floor` is given."""
    for data in events:
        parsed = parse_event({"site": "test", **data})
        floor = floor or begin(parsed)
        (outcomes if outcomes is not None else []).extend(apply(floor, parsed))
    return floor
