"""Bad input, and how to say what is wrong with it."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_MOST = 10
_SINGULAR = {"boxes": "box"}


class InputError(ValueError):
    """Input that cannot be used. The message names the culprit and the remedy."""


def faults(error: ValidationError, data: object) -> list[tuple[str, str]]:
    """The field and a sentence for the first faults that pydantic found in `data`."""
    # pydantic also calls a list too short when it has refused the list's items.
    found = [f for f in error.errors(include_url=False) if f["type"] != "too_short" or not f["input"]] or error.errors()
    return [(".".join(map(str, fault["loc"])), _sentence(fault, data)) for fault in found[:_MOST]]


def explain(error: ValidationError, data: object) -> str:
    """One message for all the faults."""
    sentences = [sentence for _, sentence in faults(error, data)]
    more = [f"and {error.error_count() - _MOST} more"] if error.error_count() > _MOST else []
    return "\n".join(sentences + more)


def _sentence(fault: ErrorDetails, data: Any) -> str:
    """Name list items by their id where they have one: `box P1: height_mm`, not `boxes.17.height_mm`."""
    owner, path = "", list[str]()
    for step in fault["loc"]:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        name = data.get("id", data.get("destination")) if isinstance(data, Mapping) else None
        if isinstance(step, int) and path and isinstance(name, str):
            owner, path = f"{_SINGULAR.get(path[-1], path[-1].removesuffix('s'))} {_shown(name)}: ", []
        else:
            path.append(_shown(step))
    field = ".".join(path)
    remedy = re.sub(r"^\w+ should", "it should", fault["msg"]).removeprefix("Value error, ")
    if fault["type"] == "missing":
        return f"{owner}{field} is missing"
    if fault["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        return f"{owner}{field} is not a known field; check its spelling or leave it out"
    if not field or isinstance(fault["input"], Mapping | list | tuple):
        return f"{owner}{field}{': ' if field else ''}{remedy}"
    return f"{owner}{field} is {_shown(repr(fault['input']))}; {remedy}"


def _shown(value: object) -> str:
    text = str(value).encode(errors="replace").decode()
    return text if len(text) <= 80 else text[:77] + "..."
