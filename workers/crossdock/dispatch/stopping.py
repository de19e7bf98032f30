"""The optimal-stopping recursion for one truck (Castellucci's thesis, §3.1.1).

A state is the set of shipments that have arrived, as the bits of a number.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
MOST_SHIPMENTS = 10


def stopping_rule(
    fills: Floats, due: Sequence[int], periods: int, reliability: float, empty_cost: float
) -> tuple[NDArray[np.bool_], Floats]:
    """For each period (from 0) and state, whether to load, and the expected cost from there on.

    `fills` is the share of the vehicle that each state can fill, and shipment i may arrive from period `due[i]` on.
    An empty vehicle costs `empty_cost` like any other empty space, since by (3.4) leaving with nothing would be free.
    """
    loading = 1 / periods + empty_cost * (1 - fills)  # (3.1)
    load, cost = np.ones((periods, len(fills)), bool), np.tile(loading, (periods, 1))  # (3.6)
    for period in reversed(range(periods - 1)):
        ahead = cost[period + 1].copy()
        for shipment, first in enumerate(due):
            if first <= period + 1:  # (3.8); arrivals are independent, so average over one at a time
                halves = ahead.reshape(-1, 2, 1 << shipment)
                halves[:, 0] += reliability * (halves[:, 1] - halves[:, 0])
        waiting = 1 / periods + ahead  # (3.2)
        load[period] = (loading <= waiting) & (fills > 0)
        cost[period] = np.where(load[period], loading, waiting)  # (3.7)
    return load, cost


def totals(amounts: Iterable[float]) -> Floats:
    """The sum of the shipments' amounts in each state."""
    sums = np.zeros(1)
    for amount in amounts:
        sums = np.concatenate([sums, sums + amount])
    return sums


def advance(chances: Floats, due: Sequence[int], period: int, reliability: float) -> Floats:
    """The probability of each state in a period, from that in the period before."""
    chances = chances.copy()
    for shipment, first in enumerate(due):
        if first <= period:
            halves = chances.reshape(-1, 2, 1 << shipment)
            halves[:, 1] += reliability * halves[:, 0]
            halves[:, 0] *= 1 - reliability
    return chances
