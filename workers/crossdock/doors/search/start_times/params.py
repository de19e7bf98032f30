"""What can be tuned in the search on start times."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple


class Move(IntEnum):
    SWAP = 0  # two trucks exchange their starts
    SHIFT = 1  # one truck starts a little earlier or later


class MoveWeights(NamedTuple):
    """How often each Move is drawn, in the same order."""

    swap: int = 2
    shift: int = 6


class MoveParams(NamedTuple):
    """Kernels read these, so all must stay whole numbers."""

    weights: MoveWeights = MoveWeights()
    # The longest shift, in occupancies of the truck.
    max_shift: int = 3
    # A shift is by up to all, a half, a quarter, … of that: this many scales. Short shifts pass more often.
    shift_scales: int = 7
    # A swap wants a partner that starts within this many occupancies. After so many draws it takes the last.
    partner_reach: int = 2
    partner_draws: int = 8
    # A moved truck pulls along those that it had no slack to, each with a chance of level ÷ certain_pull_level. The
    # level is drawn from 0 to pull_levels − 1, so some moves break a group up and others keep it whole.
    pull_levels: int = 7
    certain_pull_level: int = 4
    # A move stops spreading along the precedences beyond this many trucks. Larger ones are slow and seldom pass.
    max_moved: int = 12
    # How often a truck that has a choice changes its pool, and not its start.
    change_pool_one_in: int = 3
    # How often another then makes way for it, and the draws to find one that is there at the time.
    make_way_one_in: int = 2
    make_way_draws: int = 30
    # A move that would have to end more overload than this to pass is rejected without a look at the pools.
    max_relief: int = 40


@dataclass(frozen=True)
class StartTimeParams:
    """Temperatures, penalties and prices are multiples of the mean cost of moving a truck by one unit of time."""

    moves: MoveParams = field(default_factory=MoveParams)
    # The occupancy for which the temperatures are given. Time is counted in coarser units until the mean is below
    # four times this, as the time that a move takes grows with it.
    usual_occupancy: int = 20
    # With more pools × moments than this, updating the prices would take the whole budget.
    max_profile_cells: int = 200_000
    # The prices are updated once in each stage.
    cooling_stages: int = 200
    hot: float = 1.1
    cold: float = 0.1
    # For one door too many for one unit of time. A low penalty lets trucks pass each other, and a high one is feasible.
    first_penalty: float = 0.4
    last_penalty: float = 10.0
    # In each stage, a moment's price rises by this for each door too many, and falls by it for each free door.
    price_step: float = 0.012
    # No more doors than this count, so that one crowded stage does not swing the price.
    max_price_doors: int = 3
    # An overloaded moment's step is larger by this share of the penalty.
    overload_price_step: float = 0.01
    # And by this share, once half the budget has gone with no feasible schedule.
    urgent_overload_price_step: float = 0.25
