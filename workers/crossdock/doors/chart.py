"""A door schedule as a Gantt chart in SVG."""

import math
from xml.etree.ElementTree import Element, SubElement, tostring

from crossdock.problems.doors import DoorProblem, DoorSchedule

WIDTH, LEFT, RIGHT, TOP, ROW, LETTER = 1200, 150, 30, 70, 26, 6.5
COLOURS = {"inbound": "#1f6fb2", "outbound": "#2b7d57", "outside its window": "#b5401f"}


def gantt(problem: DoorProblem, schedule: DoorSchedule) -> str:
    """A row for each door and a bar for each truck, which says more when it is pointed at."""
    rows = {door.id: TOP + ROW * k for k, door in enumerate(problem.doors)}
    bottom, trucks = TOP + ROW * len(rows), {truck.id: truck for truck in problem.trucks}
    first = min((slot.start for slot in schedule.assignments), default=0)
    span = max(1, max((slot.end for slot in schedule.assignments), default=0) - first)
    scale = (WIDTH - LEFT - RIGHT) / span
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {bottom + 30}", role="img")
    svg.set("style", "font: 11px sans-serif")
    verdict = schedule.reason if schedule.value is None else schedule.value
    title = f"{problem.objective}: {verdict} ({schedule.status})"
    _add(svg, "title", title)
    _add(svg, "rect", width=WIDTH, height=bottom + 30, fill="white")
    _add(svg, "text", title, x=10, y=24, font_size=16)
    for k, (meaning, colour) in enumerate(COLOURS.items()):
        _add(svg, "rect", x=LEFT + 100 * k, y=42, width=12, height=12, fill=colour)
        _add(svg, "text", meaning, x=LEFT + 100 * k + 17, y=52)
    step = next(n * 10**power for power in range(20) for n in (1, 2, 5) if span <= 14 * n * 10**power)
    for time in range(math.ceil(first / step) * step, first + span + 1, step):
        x = LEFT + (time - first) * scale
        _add(svg, "line", x1=x, x2=x, y1=TOP, y2=bottom, stroke="#ddd")
        _add(svg, "text", str(time), x=x, y=bottom + 16, text_anchor="middle")
    for door in problem.doors:
        _add(svg, "text", f"{_fitted(door.id, 70)} ({door.mode})", x=10, y=rows[door.id] + 16)
    for slot in schedule.assignments:
        truck, x, width = trucks[slot.truck], LEFT + (slot.start - first) * scale, (slot.end - slot.start) * scale
        late = truck.due is not None and slot.end > truck.due
        early = truck.earliest is not None and slot.end < truck.earliest
        colour = COLOURS["outside its window" if truck.direction == "outbound" and (late or early) else truck.direction]
        bar = _add(svg, "g")
        due = "" if truck.due is None else f", due {truck.due}"
        _add(bar, "title", f"{slot.truck} at {slot.door}: {slot.start} to {slot.end}{due}")
        _add(bar, "rect", x=x, y=rows[slot.door] + 2, width=max(width, 2), height=ROW - 4, fill=colour, stroke="white")
        _add(bar, "text", _fitted(slot.truck, width - 4), x=x + 3, y=rows[slot.door] + 17, fill="white")
    return tostring(svg, encoding="unicode") + "\n"


def _fitted(text: str, width: float) -> str:
    room = int(width / LETTER)
    return text if len(text) <= room else text[: room - 1] + "…" if room > 1 else ""


def _add(parent: Element, tag: str, text: str = "", **attributes: str | float) -> Element:
    shown = {
        name.replace("_", "-"): f"{it:.1f}" if isinstance(it, float) else str(it) for name, it in attributes.items()
    }
    element = SubElement(parent, tag, shown)
    element.text = "".join(
        letter if letter.isprintable() else "\ufffd" for letter in text
    )  # XML cannot hold the others
    return element
