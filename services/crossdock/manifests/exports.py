"""Loads and shift figures as CSV. Text stays text: no cell becomes a formula or loses its leading zeros."""

import csv
import io
import re
from collections.abc import Iterable

from crossdock.floor.shift import ShiftResult

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠']|[\t\r\n]")
# What a spreadsheet would take for a number or a date, and not give back as it was written.
_ALTERED = re.compile(r"0\d+|\d{12,}|\d+[.,]?\d*[eE][+-]?\d+|\d*[.,]\d*0|\d{1,4}[-/]\d{1,4}(?:[-/]\d{1,4})?")
_PLACE = ("x", "y", "z", "dx", "dy", "dz")


def to_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a mark, which Excel needs. All text is quoted, so that a ; in it starts no cell in any locale."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def loads_csv(shift: ShiftResult) -> bytes:
    """A row for each box of each load, in loading order."""
    header = ("load", "destination", "released_at", "truck", "vehicle", "load_fill", "load_weight_kg", "step", "box")
    rows: list[Iterable[object]] = [(*header, *(f"{axis}_mm" for axis in _PLACE), "estimated")]
    for load in shift.loads:
        about = (load.id, load.destination, load.released_at.isoformat(), load.truck, load.vehicle.id)
        figures, estimated = (load.fill, load.weight_kg), set(load.estimated)
        for step, place in enumerate(load.placements, 1):
            position = (getattr(place, axis) for axis in _PLACE)
            rows.append((*about, *figures, step, place.box, *position, "yes" if place.box in estimated else "no"))
    return to_csv(rows)


def figures_csv(shift: ShiftResult) -> bytes:
    """A row for each figure of the shift, then for the use of each door."""
    doors = [("door_use", use, door) for door, use in shift.door_use.items()]
    return to_csv([("figure", "value", "door"), *((name, value, "") for name, value in shift.kpis), *doors])


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and (_FORMULA.match(cell) or _ALTERED.fullmatch(cell)) else cell
