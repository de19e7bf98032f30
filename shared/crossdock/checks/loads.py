"""The rules of a load: geometry, payload, support, weight on top, loading order, stops and balance."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import starmap

import numpy as np
from numpy.typing import NDArray

from crossdock.checks import BrokenRule
from crossdock.errors import InputError
from crossdock.freight import Box, Placement, Vehicle
from crossdock.problems.loads import LoadProblem, LoadResult, centre_of_gravity

Corners = NDArray[np.int32]  # a row for each axis and a column for each box
Indices = NDArray[np.intp]
X, Y, Z = range(3)
_SLACK = 1e-6
_BATCH = 256


def check_result(problem: LoadProblem, result: LoadResult) -> None:
    """Raise BrokenRule unless each load keeps the rules and each box is accounted for.

    Loads with a period are a dispatch: none leaves before its boxes are ready, and every box that fits is shipped.
    """
    boxes = problem.boxes_by_id
    if problem.loaded and (not result.loads or result.loads[0].placements[: len(problem.loaded)] != problem.loaded):
        raise BrokenRule("the first load does not begin with the boxes that are already loaded")
    for number, load in enumerate(result.loads):
        aboard = 0 if number else len(problem.loaded)
        check_load(load.placements, boxes, problem.vehicle, problem.min_support, loaded=aboard)
        ready = max((boxes[placement.box].period for placement in load.placements), default=1)
        if load.period is not None and not ready <= load.period <= problem.periods:
            raise BrokenRule(f"load {number + 1} is ready in period {ready} but leaves in period {load.period}")
    counted = Counter(placement.box for load in result.loads for placement in load.placements)
    for left in result.left:
        counted[left.box] += left.quantity
    for name in [*boxes, *counted]:
        if counted[name] != (exist := boxes[name].quantity if name in boxes else 0):
            raise BrokenRule(f"box {name}: {counted[name]} are accounted for, but {exist} exist")
    if any(load.period for load in result.loads) and not problem.vehicle.balance:
        for left in result.left:
            if not boxes[left.box].misfit(problem.vehicle):
                raise BrokenRule(f"box {left.box} fits a vehicle but is not shipped")


def check_loaded(problem: LoadProblem) -> None:
    """Boxes that are said to be aboard and break a rule are bad input, not a solver's fault."""
    try:
        check_load(problem.loaded, problem.boxes_by_id, problem.vehicle, problem.min_support, len(problem.loaded))
    except BrokenRule as broken:
        raise InputError(f"loaded: {broken}; correct its placement or the box") from None


def check_load(
    placements: Sequence[Placement],
    boxes_by_id: Mapping[str, Box],
    vehicle: Vehicle,
    min_support: float,
    loaded: int = 0,
) -> None:
    """Raise BrokenRule unless one vehicle's load keeps every rule.

    The first `loaded` boxes were aboard before. If they are the whole load, it may be out of balance.
    """
    if not placements:
        return
    boxes = [_box_of(placement, boxes_by_id) for placement in placements]
    table = np.array([(p.x, p.y, p.z, p.dx, p.dy, p.dz) for p in placements], np.int32).T.copy()
    low, high = table[:3], table[:3] + table[3:]
    room = np.array([[vehicle.length_mm], [vehicle.width_mm], [vehicle.height_mm]])
    outside = np.logical_or.reduce((low < 0) | (high > room))
    _refuse(outside, "box {} sticks out of the vehicle", boxes, np.arange(len(boxes)))
    weight = math.fsum(box.weight_kg for box in boxes)
    if vehicle.max_weight_kg is not None and weight > vehicle.max_weight_kg + _SLACK:
        raise BrokenRule(f"the load weighs {weight:g} kg, more than the payload of {vehicle.max_weight_kg:g} kg")
    stops = np.array([box.stop or math.inf for box in boxes])
    _check_way_to_door(boxes, low, high, stops, ordered=min_support > 0)
    _check_stacking(boxes, low, high, stops, min_support)
    if len(placements) > loaded:
        _check_balance(placements, boxes_by_id, vehicle)


def _box_of(placement: Placement, boxes_by_id: Mapping[str, Box]) -> Box:
    if (box := boxes_by_id.get(placement.box)) is None:
        raise BrokenRule(f"box {placement.box} is unknown")
    dx, dy, dz = placement.dx, placement.dy, placement.dz
    for side in box.vertical:
        if side == "height":
            along, across, up = box.length_mm, box.width_mm, box.height_mm
        elif side == "width":
            along, across, up = box.length_mm, box.height_mm, box.width_mm
        else:
            along, across, up = box.width_mm, box.height_mm, box.length_mm
        if dz == up and ((dx == along and dy == across) or (box.turn and dx == across and dy == along)):
            return box
    raise BrokenRule(f"box {box.id} may not stand as {dx} × {dy} × {dz} mm")


def _check_way_to_door(
    boxes: list[Box], low: Corners, high: Corners, stops: NDArray[np.float64], ordered: bool
) -> None:
    swept, has_stops = high.copy(), stops.min() < stops.max()
    if ordered or has_stops:
        swept[X] = high[X].max()
    for batch, others, meet in _meetings(low, swept, low, high):
        # A long row of thin boxes has millions of pairs in line, so only the wrong ones are listed.
        wrong = low[X][others] < high[X][batch, None]
        if ordered:
            wrong |= others.astype(np.int32) < batch.astype(np.int32)[:, None]
        if has_stops:
            wrong |= stops[others] > stops[batch, None]
        box, other = _pairs(batch, others, meet & wrong)
        _refuse(low[X][other] < high[X][box], "box {} overlaps box {}", boxes, box, other)
        if ordered:
            _refuse(other < box, "box {} is walled in by box {}, which is loaded earlier", boxes, box, other)
        _refuse(stops[other] > stops[box], "box {} is behind box {}, which is for a later stop", boxes, box, other)


def _check_stacking(
    boxes: list[Box], low: Corners, high: Corners, stops: NDArray[np.float64], min_support: float
) -> None:
    sole_low, sole_high = low.copy(), high.copy()
    sole_low[Z], sole_high[Z] = low[Z] - 1, low[Z]
    touching = starmap(_pairs, _meetings(sole_low, sole_high, low, high))
    upper, lower = map(np.concatenate, zip(*touching, strict=True))
    shared = np.minimum(high[:Z, upper], high[:Z, lower]) - np.maximum(low[:Z, upper], low[:Z, lower])
    area = shared.prod(axis=0)
    resting = np.bincount(upper, area, len(boxes))
    needed = min_support * (high[:Z] - low[:Z]).prod(axis=0) * (low[Z] > 0)
    _refuse(resting < needed - _SLACK, "box {} has too little support", boxes, np.arange(len(boxes)))
    if min_support:
        _refuse(upper < lower, "box {} is loaded before box {}, on which it rests", boxes, upper, lower)
    _refuse(stops[upper] > stops[lower], "box {} is on box {}, which is for an earlier stop", boxes, upper, lower)

    limits = np.array([math.inf if box.max_top_kg is None else box.max_top_kg for box in boxes])
    _refuse(limits[lower] == 0, "box {} is on box {}, which may carry nothing", boxes, upper, lower)
    if limits.min() == math.inf:
        return
    carried = [0.0] * len(boxes)
    downwards = np.argsort(-low[Z][upper], kind="stable")
    contacts = (column[downwards].tolist() for column in (upper, lower, area / resting[upper]))
    for above, below, share in zip(*contacts, strict=True):
        carried[below] += share * (carried[above] + boxes[above].weight_kg)
    for crushed in np.flatnonzero(np.array(carried) > limits + _SLACK):
        raise BrokenRule(
            f"box {boxes[crushed].id} carries {carried[crushed]:g} kg, more than its max_top_kg of {limits[crushed]:g}"
        )


def _check_balance(placements: Sequence[Placement], boxes_by_id: Mapping[str, Box], vehicle: Vehicle) -> None:
    if not (limits := vehicle.balance) or not (centre := centre_of_gravity(placements, boxes_by_id)):
        return
    for axis, at, least, most in (
        ("x", centre.x, limits.min_x_mm, limits.max_x_mm),
        ("y", centre.y, limits.min_y_mm, limits.max_y_mm),
        ("z", centre.z, 0, limits.max_z_mm),
    ):
        if not least <= at <= most:
            raise BrokenRule(f"the centre of gravity is at {axis} = {at:g} mm, outside {least} to {most} mm")


def _meetings(
    low: Corners, high: Corners, other_low: Corners, other_high: Corners
) -> Iterator[tuple[Indices, Indices, NDArray[np.bool_]]]:
    """Some cuboids, some other cuboids, and a matrix of which cut into which.

    They come in batches of neighbours, each compared only with what reaches into its bounds, which keeps time and
    memory far from quadratic.
    """
    count = low.shape[1]
    band = np.empty(count, np.intp)
    band[np.argsort(low[Z], kind="stable")] = np.arange(count) // math.isqrt(count * _BATCH)
    nearby = np.lexsort((low[Y], band))
    for first in range(0, count, _BATCH):
        batch = nearby[first : first + _BATCH]
        starts, ends = low[:, batch, None], high[:, batch, None]
        others = np.flatnonzero(((other_low < ends.max(axis=1)) & (other_high > starts.min(axis=1))).all(axis=0))
        meet = np.ones((len(batch), len(others)), bool)
        for axis in (X, Y, Z):
            meet &= starts[axis] < other_high[axis][others]
            meet &= ends[axis] > other_low[axis][others]
        yield batch, others, meet


def _pairs(batch: Indices, others: Indices, meet: NDArray[np.bool_]) -> tuple[Indices, Indices]:
    rows, columns = np.divmod(np.flatnonzero(meet), max(1, len(others)))
    one, other = batch[rows], others[columns]
    return one[one != other], other[one != other]


def _refuse(broken: NDArray[np.bool_], rule: str, boxes: list[Box], *culprits: Indices) -> None:
    if broken.any():
        raise BrokenRule(rule.format(*(boxes[indices[broken.argmax()]].id for indices in culprits)))
