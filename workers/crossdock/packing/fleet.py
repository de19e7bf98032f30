"""Loading every box into the fewest vehicles."""

import random
from collections.abc import Sequence

import numpy as np

from crossdock.freight import Box, Placement, Vehicle
from crossdock.packing.cargo import Cargo, Loaded
from crossdock.packing.filling import fill
from crossdock.problems.budget import Meter


def fewest_vehicles(
    boxes: Sequence[Box], vehicle: Vehicle, min_support: float, meter: Meter, *, seed: int = 0, loaded: Loaded = ()
) -> list[list[Placement]]:
    """Loads for all the boxes that fit a vehicle. The first begins with the `loaded` placements."""
    cargo, chance = Cargo(boxes, vehicle, min_support), random.Random(seed)
    stock, loads = cargo.quantities.copy(), []
    aboard = loaded
    while stock.any() or aboard:
        share = meter.share(1 / (1 + stock @ cargo.volumes / vehicle.volume))
        rows = fill(cargo, stock, cargo.volumes, share, chance, aboard)
        if not len(rows) and not aboard:
            break
        loads.append(rows)
        stock -= np.bincount(rows["kind"], minlength=len(stock))
        aboard = ()
    named = cargo.name(loads)
    if loaded:
        named[0][:0] = [placement for _, placement in loaded]
    return named
