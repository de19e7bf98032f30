"""The Python face of the kernels: it allocates their tables and counts their work."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from crossdock.packing import tables
from crossdock.packing.blocks import appraise_blocks, index_blocks, join_blocks, make_grids, measure_rows
from crossdock.packing.cargo import Cargo, Loaded, kinds_aboard
from crossdock.packing.greedy import branch, unfold
from crossdock.packing.styles import Style
from crossdock.packing.tables import CHUNK, CURVE, Job, State, Table, Trail
from crossdock.problems.budget import STEPS_PER_SECOND, Meter

WORK_PER_STEP = 5.5e5  # of the kernels' count
_MOST_SPACES = 4096
_GROWTHS = (1.0, 1.3, 2.0, 4.0, 1e5, 0.0)
_CALL_STEPS, _BLOCK_STEPS, _PAIR_STEPS, _SETUP_STEPS = 0.04, 1e-4, 1e-5, 0.25


@dataclass(frozen=True, slots=True)
class Trial:
    """A finished load. The first `kept` moves are in balance once shifted, and are worth `value`.

    `promise` steers the search: it also counts the other moves, less for how far they upset the balance.
    """

    moves: Table
    kept: int
    shift_x: int
    shift_y: int
    complete: bool
    value: float
    promise: float


class Builder:
    """Builds loads of some kinds of a cargo, whose `quantity`, `tier` and `value` the caller has set."""

    def __init__(self, cargo: Cargo, kinds: Table, meter: Meter, most_grids: int, loaded: Loaded = ()) -> None:
        if not cargo.min_support:  # weights are passed down in one sweep, so a box must follow those under it
            loaded = sorted(loaded, key=lambda pair: pair[1].z)
        self.aboard = len(loaded)
        self.kinds = kinds = np.concatenate([kinds, kinds_aboard(loaded)]) if loaded else kinds.copy()
        self.rules = cargo.rules(kinds)
        kinds["tier"][len(kinds) - self.aboard :] = self.rules["tiers"]
        kinds["first_slot"] = np.cumsum(kinds["quantity"]) - kinds["quantity"]
        self.start = np.array([(0, at.x, at.y, at.z, 0) for _, at in loaded], tables.MOVE)
        self.boxes = int(self.rules["boxes"][0])
        room = cargo.vehicle.length_mm, cargo.vehicle.width_mm, cargo.vehicle.height_mm
        self._usable = np.zeros((3, max(room) + 1), np.int32)
        measure_rows(kinds, self._usable)
        self.usable_volume = math.prod(self._usable[range(3), room].tolist())
        self._blocks, self._parts = self._grids = self._make_grids(most_grids)
        self._trail = _trail(self.boxes)
        meter.spend(_SETUP_STEPS + _BLOCK_STEPS * len(self._blocks))

    def _make_grids(self, most: int) -> tuple[Table, Table]:
        """Every grid if they are few, or else a thinner choice of them."""
        room = most + 6 * len(self.kinds)
        blocks, parts = np.empty(room, tables.BLOCK), np.empty(room, tables.PART)
        counts = (make_grids(self.rules[0], self.kinds, blocks, parts, growth) for growth in _GROWTHS)
        count = next(count for count in counts if count >= 0)
        return blocks[:count], parts[:count]

    def join(self, most: int, min_fill: float, meter: Meter) -> None:
        """Add up to `most` blocks of unlike boxes to the grids. They count from the next `prepare`."""
        count = len(self._grids[0])
        blocks, parts = np.empty(count + most, tables.BLOCK), np.empty(count + 6 * most, tables.PART)
        blocks[:count], parts[:count] = self._grids
        known = np.zeros(2 << len(blocks).bit_length(), np.int64)
        tries = int(meter.left * STEPS_PER_SECOND / _PAIR_STEPS)
        count, tried = join_blocks(self.rules[0], self.kinds, blocks, parts, count, known, min_fill, tries)
        self._blocks, self._parts = blocks[:count], parts
        meter.spend(_PAIR_STEPS * tried)

    def prepare(self, style: Style, appeal: Table, values: Table, meter: Meter) -> None:
        """Rank the blocks by their kinds' appeal. Earlier trials mean nothing after this."""
        self.kinds["appeal"][: len(appeal)], self.kinds["value"][: len(values)] = appeal, values
        settings = style.table(free=not self.rules["ordered"][0] and not self.rules["limited"][0])
        appraise_blocks(self.kinds, self._blocks, self._parts, settings[0])
        if self.aboard:  # those keep their order
            self._blocks["merit"][self._blocks["tier"] == self.rules["tiers"]] = 0
        blocks = self._blocks.take(np.lexsort((-self._blocks["merit"], self._blocks["tier"])))
        self.start["block"] = np.arange(len(blocks) - self.aboard, len(blocks))
        chunks = -(-len(blocks) // CHUNK)
        self._job = Job(
            rules=self.rules,
            style=settings,
            kinds=self.kinds,
            blocks=blocks,
            parts=self._parts,
            tier_starts=np.searchsorted(blocks["tier"], np.arange(self.rules["tiers"][0] + 1)),
            gauges=np.zeros((chunks, 3, CHUNK), np.float32),
            summaries=np.empty(chunks, tables.SUMMARY),
            slots=np.zeros(self.boxes + 1, np.int64),
            users=np.empty(blocks["parts"].sum(), np.uint32),
            usable=self._discounted(style.scarcity),
            curves=_curves(style.fit / style.cover, style.strength / style.cover),
        )
        self._heights = np.empty((chunks, CHUNK), np.int16)
        index_blocks(self._job, self._heights)
        self._state, self._saved = self._new_state(), self._new_state()
        meter.spend(_SETUP_STEPS + 2 * _BLOCK_STEPS * len(blocks))

    def _discounted(self, scarcity: float) -> Table:
        """The usable lengths, less where few of the boxes are thin enough."""
        if not scarcity:
            return self._usable
        kinds = self.kinds[: len(self.kinds) - self.aboard]
        sides = np.array([kinds["length"], kinds["width"], kinds["height"]])
        thin = np.bincount(sides.min(axis=0), sides.prod(axis=0) * kinds["quantity"], self._usable.shape[1]).cumsum()
        return np.asarray(self._usable * (thin / thin[-1]) ** scarcity, np.int32)

    def _new_state(self) -> State:
        return State(
            tally=np.zeros(1, tables.TALLY),
            spaces=np.empty(_MOST_SPACES, tables.SPACE),
            stock=np.empty(len(self.kinds), np.int64),
            heights=np.empty_like(self._heights),
            lowest=np.empty(len(self._heights), np.int16),
            slack=np.empty(self.boxes),
        )

    def branch(self, moves: Table, first: int, end: int, meter: Meter, seconds: float) -> list[Trial]:
        """Finish the load after `moves` greedily, with each of the next choices from `first` up to `end`.

        After about `seconds` of work, the load in hand ends where it is.
        """
        outcomes, paths = np.empty(end, tables.OUTCOME), np.empty((end - first, self.boxes), tables.MOVE)
        picks, most_work = np.empty(end + 1, tables.PICK), int(min(seconds, 1e6) * STEPS_PER_SECOND * WORK_PER_STEP)
        state = self._job, self._state, self._saved, self._trail, self._heights
        count = branch(*state, moves, picks, first, most_work, outcomes, paths)
        meter.spend(_CALL_STEPS + int(self._trail.survey["work"][0]) / WORK_PER_STEP)
        return [
            Trial(path[:length].copy(), kept, shift_x, shift_y, boxes == self.boxes, value, promise)
            for path, (length, kept, shift_x, shift_y, boxes, value, promise) in zip(
                paths, outcomes[:count].tolist(), strict=False
            )
        ]

    def unfold(self, trial: Trial) -> Table:
        """A row (kind, x, y, z, dx, dy, dz) for each box that a trial adds, in loading order."""
        moves = trial.moves[: max(trial.kept, self.aboard)]
        boxes = np.empty(self._job.blocks["boxes"][moves["block"][self.aboard :]].sum(), tables.PART)
        unfold(self._job, self._trail, moves, self.aboard, np.empty(len(moves), np.int64), boxes)
        boxes["x"] += trial.shift_x
        boxes["y"] += trial.shift_y
        return boxes


def _trail(boxes: int) -> Trail:
    return Trail(
        moves=np.empty(boxes + 1, tables.MOVE),
        placed=np.zeros(boxes + 1, tables.PLACED),
        stacks=np.empty(boxes, tables.STACK),
        contacts=np.empty(4 * boxes, tables.CONTACT),  # the contacts at each level form a planar, bipartite graph
        survey=np.zeros(1, tables.SURVEY),
        near=np.empty(boxes, tables.SPACE),
        level=np.empty(boxes, tables.SPACE),
        queue=np.empty(max(boxes, _MOST_SPACES) + 1, np.int64),
        added=np.zeros(boxes),
        spare=np.empty(_MOST_SPACES + 1, tables.SPACE),
        hopes=np.empty(CHUNK, np.float32),
    )


@lru_cache(maxsize=8)
def _curves(*powers: float) -> Table:
    """Powers of 0 to 1 as a table, which is far quicker. None is 0, so that any block beats an empty space."""
    return np.array([np.linspace(0.01, 1, CURVE + 1) ** power for power in powers])
