"""Choosing among the loads found: a covering problem, with a row for each kind and a column for each load."""

import numpy as np

from crossdock.mip import Model, affordable, total, weighted
from crossdock.packing.tables import TINY, Table
from crossdock.problems.budget import Meter

_PIVOT_STEPS = 0.03


class Patterns:
    """Loads by how many of each kind they hold. Each may be used any number of times."""

    def __init__(self, kinds: int) -> None:
        self._kinds = kinds
        self._known = set[bytes]()
        self.loads: list[Table] = []
        self.counts: list[Table] = []

    def add(self, rows: Table) -> Table:
        """Note a load, and give its counts."""
        counts = np.bincount(rows["kind"], minlength=self._kinds)
        if len(rows) and counts.tobytes() not in self._known:
            self._known.add(counts.tobytes())
            self.loads.append(rows)
            self.counts.append(counts)
        return counts

    def relax(self, stock: Table, meter: Meter) -> tuple[Table, Table]:
        """Cover the stock with fractions of loads. Give each load's use, and each kind's price in vehicles.

        This is the simplex method on the dual, since starting CBC takes longer than a whole round of pricing.
        """
        loads, kinds = len(self.counts), self._kinds
        table = np.zeros((loads + 1, kinds + 1))
        table[:-1, :-1], table[-1, :-1] = np.minimum(self.counts, stock), -stock
        table[:-1, -1] = 1 + np.arange(loads) * 1e-10  # no ties, so no cycling
        columns, rows = np.arange(kinds), np.arange(kinds, kinds + loads)
        while table[-1, column := table[-1, :-1].argmin()] < -TINY:
            entering = table[:, column].copy()
            row = (entering[:-1] / np.maximum(table[:-1, -1], 1e-14)).argmax()
            if (pivot := entering[row]) <= TINY:
                break
            leaving = table[row] / pivot
            table -= np.outer(entering, leaving)
            table[row], table[:, column] = leaving, -entering / pivot
            table[row, column] = 1 / pivot
            columns[column], rows[row] = rows[row], columns[column]
            meter.spend(_PIVOT_STEPS)
        primal, dual = np.zeros(kinds + loads), np.zeros(kinds + loads)
        primal[columns], dual[rows] = table[-1, :-1], table[:-1, -1]
        return np.maximum(0, primal[kinds:]), np.maximum(0, dual[:kinds])

    def cover(self, stock: Table, most: int, meter: Meter, seed: int) -> list[int]:
        """The numbers of the fewest loads, up to `most`, in which CBC finds the whole stock. Otherwise none."""
        counts = np.minimum(self.counts, stock)
        if not affordable(int(np.count_nonzero(counts)) + 2000, meter):
            return []
        model = Model()
        uses = [model.integer(0, most) for _ in self.counts]
        for kind in np.flatnonzero(stock):
            holders = np.flatnonzero(counts[:, kind])
            model.require(weighted((uses[load], int(counts[load, kind])) for load in holders) >= int(stock[kind]))
        model.require(total(uses) <= most)
        model.minimise(total(uses))
        solution = model.solve(meter, seed=seed)
        return [load for load, use in enumerate(uses) for _ in range(solution.whole(use))] if solution.found else []
