"""A lane's checked loads, which hold still from one replan to the next."""

import hashlib
import logging
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import takewhile

from crossdock.checks import BrokenRule
from crossdock.checks.loads import check_load
from crossdock.floor.state import FloorBox
from crossdock.freight import Placement, Vehicle
from crossdock.packing import fewest_vehicles, fill_vehicle
from crossdock.plans.lanes import Proposal
from crossdock.problems.budget import Meter

Placements = list[Placement]

log = logging.getLogger(__name__)


def _due(item: FloorBox) -> float:
    return item.due.timestamp() if item.due else 0


class Loader:
    """Packs some of a lane's staged boxes. Every load that it gives has passed the checker."""

    def __init__(self, items: Sequence[FloorBox], vehicle: Vehicle, min_support: float, seed: int) -> None:
        self.items, self.vehicle, self.min_support, self.seed = items, vehicle, min_support, seed
        self.boxes = {item.box.id: item.box for item in items}

    def volume(self, load: Placements) -> float:
        return sum(placement.volume for placement in load) / self.vehicle.volume

    def weight_kg(self, load: Placements) -> float:
        return sum(self.boxes[placement.box].weight_kg for placement in load)

    def passes_over(self, load: Placements) -> bool:
        """Whether a box stays behind that is due before one that goes."""
        aboard = {placement.box for placement in load}
        latest = max((_due(item) for item in self.items if item.box.id in aboard), default=0)
        return any(_due(item) < latest for item in self.items if item.box.id not in aboard)

    def better(self, kept: Placements, fresh: Placements, gain: float) -> Placements:
        """The load with more of the earliest due. If they are alike in that, `fresh` must be fuller by `gain`."""
        for due in sorted({_due(item) for item in self.items})[:-1]:
            urgent = {item.box.id for item in self.items if _due(item) == due}
            old, new = (sum(at.volume for at in load if at.box in urgent) for load in (kept, fresh))
            if old != new:
                return kept if old > new else fresh
        return fresh if self.volume(fresh) > self.volume(kept) + gain else kept

    def keep(self, earlier: Proposal) -> Placements:
        """As much of an earlier proposal as still stands, now that boxes may have left or been measured."""
        load = list(takewhile(lambda placement: placement.box in self.boxes, earlier.placements))
        try:
            self._check(load)
        except BrokenRule:
            return []
        return load

    def fill(self, meter: Meter, around: Sequence[Placement] = ()) -> Placements:
        """One load that begins with `around`. Where boxes must stay behind, the earliest due go first."""
        aboard = {placement.box for placement in around}
        others = [item for item in self.items if item.box.id not in aboard]
        if not others:
            return list(around)
        boxes, loaded = [item.box for item in others], [(self.boxes[at.box], at) for at in around]
        rank = {item.box.id: _due(item) for item in others}
        freight = boxes, self.vehicle, self.min_support, meter
        return self._checked(
            lambda: [fill_vehicle(*freight, seed=self.seed, loaded=loaded, rank=rank, awkward_first=True)],
            lambda: [list(around) or fill_vehicle(*freight, method="george-robinson")],
        )[0]

    def ship_all(self, meter: Meter) -> list[Placements]:
        """The fewest loads that take every box. Only limits on the centre of gravity can keep one back."""
        boxes = list(self.boxes.values())
        return self._checked(
            lambda: fewest_vehicles(boxes, self.vehicle, self.min_support, meter, seed=self.seed),
            lambda: self._walls(meter),
        )

    def _walls(self, meter: Meter) -> list[Placements]:
        loads, left = [], dict(self.boxes)
        while load := fill_vehicle([*left.values()], self.vehicle, self.min_support, meter, method="george-robinson"):
            loads.append(load)
            for placement in load:
                del left[placement.box]
        return loads

    def _checked(
        self, pack: Callable[[], list[Placements]], fallback: Callable[[], list[Placements]]
    ) -> list[Placements]:
        try:
            return [self._check(load) for load in pack()]
        except Exception:  # a packer that fails must cost quality, never the plan
            log.exception("The packer failed, so a plainer one stands in")
            return [self._check(load) for load in fallback()]

    def _check(self, load: Placements) -> Placements:
        check_load(load, self.boxes, self.vehicle, self.min_support)
        return load

    def proposal(self, load: Placements, cutoff: datetime | None = None) -> Proposal:
        places = repr([(at.box, at.x, at.y, at.z, at.dx, at.dy, at.dz) for at in load])
        return Proposal(
            id=hashlib.sha256(places.encode(errors="backslashreplace")).hexdigest()[:16],
            placements=load,
            fill=round(100 * self.volume(load), 2),
            weight_kg=round(self.weight_kg(load), 3),
            cutoff=cutoff,
        )
