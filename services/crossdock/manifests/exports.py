"""Loads and shift figures as CSV. Text stays text: no cell becomes a formula or loses its leading zeros."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠']|[\t\r\n]")
# What a spreadsheet would take for a number or a date, and not give back as it was written.
_ALTERED = re.compile(r"0\d+|\d{12,}|\d+[.,]?\d*[eE][+-]?\d+|\d*[.,]\d*0|\d{1,4}[-/]\d{1,4}(?:[-/]\d{1,4})?")
_PLACE = ("x", "y", "z", "dx", "dy", "dz")


def to_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with a mark, which Excel needs. All text is quoted, so that a ; in it starts no cell in any locale."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def loads_csv(shift: Mapping[str, Any]) -> bytes:
    """A row for each box of each load in a shift result, in loading order."""
    header = ("load", "destination", "released_at", "step", "box", *(f"{axis}_mm" for axis in _PLACE), "estimated")
    return to_csv([header, *_placed(shift)])


def figures_csv(shift: Mapping[str, Any]) -> bytes:
    """A row for each figure of a shift result."""
    return to_csv([("figure", "value"), *_flattened("", shift["kpis"])])


def _as_text(cell: object) -> object:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str) and (_FORMULA.match(cell) or _ALTERED.fullmatch(cell)):
        return f"'{cell}"
    return cell


def _placed(shift: Mapping[str, Any]) -> Iterator[list[object]]:
    for load in shift["loads"]:
        estimated = set(load.get("estimated") or ())
        for step, place in enumerate(load["placements"], 1):
            about = [load["id"], load["destination"], load["released_at"], step, place["box"]]
            yield [*about, *(place[axis] for axis in _PLACE), place["box"] in estimated]


def _flattened(name: str, value: object) -> Iterator[tuple[str, object]]:
    if isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _flattened(f"{name}.{key}" if name else str(key), item)
    else:
        yield name, value
