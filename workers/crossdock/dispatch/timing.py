"""When a given number of vehicles should leave so that freight waits least, with freight taken as a fluid."""

import numpy as np

from crossdock.dispatch.stopping import Floats

_ROUNDING = 1e-9


def first_departure(minutes: Floats, arrived: Floats, vehicles: int) -> int:
    """The index of the moment at which the lane should first be cleared, for the least waiting in all.

    `arrived` is the truckloads that have come by each of `minutes`, and all must be gone at the last. A vehicle leaves
    as soon as it is full, so the only choice is when to clear the lane with one that is not.
    """
    count = len(minutes)
    # Row 0 is the lane as it stands, and row i + 1 the lane if it was last cleared at moment i.
    since = arrived - np.concatenate([[0], arrived])[:, None]
    later = np.arange(count) >= np.arange(count + 1)[:, None]
    backlog = np.where(later, since % 1, 0) * np.diff(minutes, append=minutes[-1])
    waiting = np.where(later, np.cumsum(backlog, axis=1) - backlog, np.inf)
    needed = np.ceil(since - _ROUNDING).clip(0).astype(int)
    finished = arrived >= arrived[-1]
    least = np.full((vehicles + 1, count), np.inf)  # by vehicles still to spend and the moment of the last clearing
    least[:, finished] = 0
    for spare in range(1, vehicles + 1):
        left = spare - needed
        options = np.where((left >= 0) & (needed > 0), waiting + least[left.clip(0), np.arange(count)], np.inf)
        least[spare] = np.where(finished, 0, options[1:].min(axis=1))
    return int(options[0].argmin()) if np.isfinite(options[0].min()) else count - 1
