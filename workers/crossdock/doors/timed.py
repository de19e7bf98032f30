"""The time-indexed MIPs: TSFD+ and TSFD++, the LINEAR family, F1 and F2. Doors that are alike share their variables."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from crossdock import mip
from crossdock.doors.building import prices
from crossdock.doors.formulation import Formulation, product_terms
from crossdock.doors.ranges import door_pools, seat, start_ranges
from crossdock.doors.yard import Schedule, Yard

TERMS_PER_VARIABLE = 10


def timed_terms(yard: Yard, ceiling: float, *, virtual_trucks: bool = False, each_moment: bool = False) -> float:
    """About how many coefficients the model has."""
    earliest, latest = start_ranges(yard, ceiling)
    spans, pools = (latest - earliest + 1.0).clip(0), np.unique(door_pools(yard), return_index=True)[1]
    variables = spans * np.isfinite(yard.berths["fee"][:, pools]).sum(axis=1)
    sources, targets = yard.links["source"], yard.links["target"]
    extra = virtual_trucks * TERMS_PER_VARIABLE * variables[sources] + each_moment * spans[targets] * variables[sources]
    moments = len(pools) * float(latest.max() + yard.trucks["duration"].max() + yard.changeover)
    rows = len(yard.links) * len(pools) ** 2
    return float(TERMS_PER_VARIABLE * (variables.sum() + moments) + extra.sum() + rows + product_terms(yard))


class Timed(Formulation):
    """A variable for each truck, pool of doors and start. A pool goes by the number of its first door.

    With `open_sizes`, how many doors a pool has is a variable. With `virtual_trucks`, each shipment of an
    inbound truck docks as a truck of its own. `each_moment` asks for precedence moment by moment.
    """

    def __init__(
        self,
        yard: Yard,
        ceiling: float,
        *,
        open_sizes: bool = False,
        virtual_trucks: bool = False,
        each_moment: bool = False,
    ) -> None:
        super().__init__(yard, ceiling)
        _, first_doors, pools, counts = np.unique(door_pools(yard), True, True, True)
        self._pool_of_door = first_doors[pools]
        sizes = [self.model.integer() for _ in counts] if open_sizes else counts.tolist()
        self.sizes = dict(zip(first_doors.tolist(), sizes, strict=True))
        self._flow = defaultdict[tuple[int, int], list[tuple[mip.Variable, int]]](list)
        self._instants: list[tuple[int, int, mip.Variable]] = []
        self._unloaded: dict[tuple[int, int], mip.Expression] = {}
        self.options = [self._dock(truck, virtual_trucks) for truck in range(len(self.start))]
        self._capacity()
        for source, target, offset, trips in yard.links.tolist():
            self.after(source, target, self._unloaded.get((source, offset), self.start[source] + offset), trips)
            if each_moment:
                self._disaggregate(source, target, offset)
        self.products()

    def _dock(self, truck: int, virtual: bool) -> dict[tuple[int, int], mip.Variable]:
        stay, links = self.stays[truck], self.yard.links
        cuts = sorted({cut for cut in links["offset"][links["source"] == truck].tolist() if 0 < cut < stay and virtual})
        self.at[truck] = {p: self.model.binary() for p in self.sizes if np.isfinite(self.yard.berths["fee"][truck, p])}
        self.model.require(mip.total(self.at[truck].values()) == 1)  # V(11), V(24), B(7)
        pieces = [self._piece(truck, begin, end) for begin, end in pairwise([0, *cuts, stay])]
        return pieces[0]

    def _piece(self, truck: int, begin: int, end: int) -> dict[tuple[int, int], mip.Variable]:
        """The part of a truck's stay from `begin` to `end`. V(39) and V(40) keep the parts together."""
        times = range(self.earliest[truck] + begin, self.latest[truck] + begin + 1)
        options = {(pool, time): self.model.binary() for pool in self.at[truck] for time in times}
        for pool, there in self.at[truck].items():
            self.model.require(mip.weighted((options[pool, time], 1) for time in times) == there)
        start = mip.weighted((option, time) for (_, time), option in options.items())
        self.model.require(start == self.start[truck] + begin)
        if end < self.stays[truck]:
            self._unloaded[truck, end] = start + (end - begin)
        for (pool, time), option in options.items():
            if end == begin:
                self._instants.append((pool, time, option))
            else:
                self._flow[pool, time].append((option, 1))
                self._flow[pool, time + end - begin].append((option, -1))
        return options

    def _capacity(self) -> None:
        """V(12), V(25) and B(10), as a running count of busy doors: the same relaxation in far fewer terms."""
        busy: dict[tuple[int, int], mip.Variable] = {}
        for pool, time in sorted({*self._flow, *((pool, time) for pool, time, _ in self._instants)}):
            busy[pool, time] = self.model.continuous()
            change = mip.weighted(self._flow[pool, time])
            self.model.require(busy[pool, time] == change + busy.get((pool, -1), 0))
            self.model.require(busy[pool, time] <= self.sizes[pool])
            busy[pool, -1] = busy[pool, time]
        for pool, time, option in self._instants:
            starting = mip.weighted(term for term in self._flow[pool, time] if term[1] > 0)
            self.model.require(option + busy[pool, time] - starting <= self.sizes[pool])

    def _disaggregate(self, source: int, target: int, offset: int) -> None:
        """B(13), in the stronger form that sums both trucks' starts up to the moment."""
        for moment in range(self.earliest[target], min(self.latest[target], self.latest[source] + offset)):
            unloading = ((x, 1) for (_, time), x in self.options[source].items() if time + offset <= moment)
            loading = ((y, -1) for (_, time), y in self.options[target].items() if time <= moment)
            self.model.require(mip.weighted([*unloading, *loading]) >= 0)

    def tabulated(self) -> mip.Expression:
        """V(16) to V(18): each variable's cost is worked out beforehand."""
        if self.yard.minimax or self.yard.trucks["wait_cost"].any():
            return self.objective()
        terms: list[tuple[mip.Variable, float]] = []
        for truck, options in enumerate(self.options):
            pools, times = np.array(list(options), np.int64).reshape(-1, 2).T
            terms += zip(options.values(), prices(self.yard, truck, pools, times).tolist(), strict=True)
        return mip.weighted(term for term in terms if term[1])

    def chosen(self, solution: mip.Solution) -> list[tuple[int, int]]:
        """Each truck's pool and start."""
        return [max(options, key=lambda key: solution[options[key]]) for options in self.options]

    def schedule(self, solution: mip.Solution) -> Schedule:
        pools, starts = np.array(self.chosen(solution)).T.copy()
        return Schedule(seat(self.yard, self._pool_of_door, pools, starts), starts)
