"""A plan drawn as a map, in SVG."""

import math
from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import cycle, pairwise

import numpy as np

from crossdock.errors import InputError
from crossdock.network.layout import positions
from crossdock.problems.hub import HubProblem, HubResult
from crossdock.problems.network import NetworkProblem, NetworkResult
from crossdock.problems.places import Geography

_SIDE, _MARGIN, _HEADER = 800, 60, 70
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#8c6d31")
_GREY, _INK = "#9aa3ad", "#1c2530"
_SHAPES = {
    "square": "m-9,-9h18v18h-18z",
    "triangle": "m0,-8l7.5,13h-15z",
    "dot": "m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0z",
}


def network_map(problem: NetworkProblem, result: NetworkResult) -> str:
    """Each cross-dock in use has a colour, which its suppliers and trucks share."""
    chart = _Map(problem, result)
    colour = dict(zip(sorted(set(result.assignment.values())), cycle(_COLOURS)))
    lanes = defaultdict(list)
    for truck in result.trucks:
        lanes[truck.crossdock, truck.customer].append(truck.late)
    for (dock, customer), late in lanes.items():
        note = f"{dock} to {customer}: {len(late)} trucks, {sum(map(bool, late))} late"
        chart.line([dock, customer], colour[dock], note, width=min(6, 0.4 + 0.7 * len(late)))
    for supplier, dock in result.assignment.items():
        chart.line([supplier, dock], colour[dock], f"{supplier} ships through {dock}", dashed=True)
    kept_waiting = {truck.customer for truck in result.trucks if truck.late}
    for node in problem.customers:
        chart.mark(node.id, "dot", _INK if node.id in kept_waiting else "white")
    for place in problem.suppliers:
        chart.mark(place.id, "triangle", colour.get(result.assignment.get(place.id, ""), _GREY))
    for place in problem.crossdocks:
        chart.mark(place.id, "square", colour.get(place.id, _GREY))
    return chart.svg(
        f"Cost {result.value:,.2f}: {len(result.trucks)} trucks from {len(colour)} of {len(problem.crossdocks)} "
        "cross-docks",
        "■ cross-dock   ▲ supplier   ○ customer   ● customer served late   dashed: inbound   solid: outbound",
    )


def hub_map(problem: HubProblem, result: HubResult) -> str:
    """Each route has a colour."""
    chart = _Map(problem, result)
    for trip in result.exchanges:
        note = f"Period {trip.period}: {trip.sender} to {trip.receiver}, {sum(trip.goods.values()):g} units"
        chart.line([trip.sender, trip.receiver], _INK, note, dashed=True)
    for route, colour in zip(result.routes, cycle(_COLOURS)):
        note = f"Period {route.period}: the route of {route.supplier}, {route.distance:,.2f} long"
        chart.line([route.supplier, *route.stops, route.supplier], colour, note, width=2)
        for stop in route.stops:
            chart.mark(stop, "dot", colour)
    for supplier in problem.suppliers:
        chart.mark(supplier.id, "square" if supplier.id == result.hub else "triangle", _INK)
    saving = "" if result.saving is None else f", saving {result.saving:.0f}% against delivering alone"
    return chart.svg(
        f"Hub {result.hub}: distance {result.value:,.2f}{saving}",
        "■ hub   ▲ supplier   ● customer   dashed: exchange   solid: route",
    )


class _Map:
    def __init__(self, problem: Geography, result: NetworkResult | HubResult) -> None:
        if result.value is None:
            raise InputError(f"there is no plan to draw: {result.reason}")
        points, self.remark = positions(problem)
        points = points * (1, -1)
        extent = np.ptp(points, axis=0)
        scale = _SIDE / (extent.max() or 1)
        corner = (_MARGIN + (_SIDE - extent[0] * scale) / 2, _HEADER + _MARGIN / 2)
        points = (points - points.min(axis=0)) * scale + corner
        self.at = {place.id: (x, y) for place, (x, y) in zip(problem.places, points.tolist(), strict=True)}
        self.height = math.ceil(extent[1] * scale) + _HEADER + _MARGIN + 20
        self.lines, self.marks = list[str](), list[str]()

    def line(self, through: Sequence[str], colour: str, note: str, width: float = 1.2, dashed: bool = False) -> None:
        legs = pairwise(self.at[name] for name in through)
        path = "".join(f"M{a[0]:.1f},{a[1]:.1f}L{b[0]:.1f},{b[1]:.1f}" for a, b in legs)
        dashes = ' stroke-dasharray="6 4"' if dashed else ""
        self.lines.append(
            f'<path d="{path}" stroke="{colour}" stroke-width="{width:.1f}"{dashes}><title>{_text(note)}</title></path>'
        )

    def mark(self, name: str, shape: str, colour: str) -> None:
        x, y = self.at[name]
        label = name if len(name) <= 24 else name[:23] + "…"
        self.marks.append(
            f'<path d="M{x:.1f},{y:.1f}{_SHAPES[shape]}" fill="{colour}" stroke="{_INK}">'
            f"<title>{_text(name)}</title></path>"
            f'<text x="{x:.1f}" y="{y - 12:.1f}" stroke="white" stroke-width="3">{_text(label)}</text>'
        )

    def svg(self, title: str, legend: str) -> str:
        width = _SIDE + 2 * _MARGIN
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {self.height}" role="img" '
                f'font-family="sans-serif" font-size="12" fill="{_INK}">',
                f'<title>{_text(title)}</title><rect width="100%" height="100%" fill="white"/>',
                f'<text x="20" y="30" font-size="18">{_text(title)}</text>',
                f'<text x="20" y="52" xml:space="preserve">{legend}</text>',
                f'<text x="20" y="{self.height - 12}">{self.remark}</text>',
                '<g fill="none" opacity="0.75">',
                *self.lines,
                '</g><g text-anchor="middle" paint-order="stroke" font-size="11">',
                *self.marks,
                "</g></svg>\n",
            ]
        )


def _text(words: str) -> str:
    """XML has no way to write most control characters, even escaped."""
    return escape("".join(letter if letter.isprintable() else " " for letter in words))
