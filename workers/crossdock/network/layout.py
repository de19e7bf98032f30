"""Where each place lies on a map."""

import numpy as np

from crossdock.network.dock_kernels import Floats
from crossdock.problems.places import Geography

_SMOOTHING_ROUNDS = 150


def positions(problem: Geography) -> tuple[Floats, str]:
    """East and north for each place, on one scale, and a remark for the map if they are not true positions."""
    places = problem.places
    if all(place.x is not None for place in places):
        return np.array([(place.x, place.y) for place in places], dtype=float), ""
    if all(place.latitude is not None for place in places):
        east, north = np.array([(place.longitude, place.latitude) for place in places], dtype=float).T
        east = (east - east[0] + 180) % 360 - 180  # a region may span the date line
        return np.column_stack([east * np.cos(np.radians(north.mean())), north]), ""
    return _from_distances(problem), "Positions are inferred from the table of distances."


def _from_distances(problem: Geography) -> Floats:
    """Stress majorisation: each place moves, round by round, to where its known distances would put it."""
    number = {place.id: i for i, place in enumerate(problem.places)}
    legs = [(number[a.id], number[b.id], problem.distance(a, b)) for a, b in problem.legs()]
    points = np.random.default_rng(0).random((len(number), 2))
    if not legs:
        return points
    starts, ends, lengths = map(np.array, zip(*legs, strict=True))
    starts, ends, lengths = np.r_[starts, ends], np.r_[ends, starts], np.r_[lengths, lengths]
    degree = np.bincount(starts, minlength=len(points))
    for _ in range(_SMOOTHING_ROUNDS):
        away = points[starts] - points[ends]
        wanted = points[ends] + away * (lengths / np.maximum(np.hypot(*away.T), 1e-12))[:, None]
        pulled = np.column_stack([np.bincount(starts, axis, len(points)) / degree for axis in wanted.T])
        points = (points + pulled) / 2
    return points
