"""The first and last temperatures of a run on door sequences or on a priority list.

Each is scaled to what a move typically costs under the objective, so that the units of a problem do not matter.
Too hot a start wastes the budget on a random walk, and too cold a one stays near the first schedule.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crossdock.doors.instance import Instance, Objective


@dataclass(frozen=True)
class TemperatureParams:
    # Tardy products: a multiple of one part of a mean truck's units at first, and of one part of the units that turn
    # tardy together at last. A part is at least one unit.
    tardy_hot: float = 1.5
    tardy_hot_parts: float = 40
    tardy_cold: float = 0.25
    tardy_cold_parts: float = 6
    # Storage time: a share of what it costs to move a mean truck by its occupancy.
    storage_hot: float = 0.4
    storage_cold: float = 0.06
    # With more trucks than this, each gets fewer moves, so storage time is annealed colder.
    storage_full_heat_trucks: int = 24
    # The other objectives count time: the mean occupancy, divided by these.
    max_lateness_hot_parts: float = 10
    max_lateness_cold_parts: float = 60
    # The largest lateness is settled to the unit, so it ends this cold, unless that is finer than this many parts.
    max_lateness_coldest: float = 0.5
    max_lateness_finest_parts: float = 5000
    earliness_tardiness_hot_parts: float = 7
    earliness_tardiness_cold_parts: float = 120
    # While no run has kept all deadlines: a share of the cost of overrunning one by the mean occupancy, which is hot
    # enough to trade one overrun for another.
    infeasible_hot: float = 0.25


class Temperatures(NamedTuple):
    hot: float
    cold: float


def mean_occupancy(instance: Instance) -> float:
    return max(1.0, float(instance.trucks["duration"].mean()) + instance.changeover)


def temperatures(instance: Instance, still_infeasible: bool, params: TemperatureParams) -> Temperatures:
    hot, cold = _for_objective(instance, params)
    if still_infeasible:
        hot = max(hot, instance.overrun_cost * mean_occupancy(instance) * params.infeasible_hot)
    return Temperatures(hot, cold)


def _for_objective(instance: Instance, params: TemperatureParams) -> Temperatures:
    occupancy = mean_occupancy(instance)
    match instance.objective:
        case Objective.TARDY_PRODUCTS:
            return Temperatures(
                hot=max(1.0, _mean_units(instance) / params.tardy_hot_parts) * params.tardy_hot,
                cold=max(1.0, _mean_step(instance) / params.tardy_cold_parts) * params.tardy_cold,
            )
        case Objective.STORAGE_TIME:
            move_cost = occupancy * np.abs(instance.trucks["wait_cost"]).mean()
            heat = min(1, params.storage_full_heat_trucks / instance.truck_count)
            return Temperatures(move_cost * params.storage_hot * heat, move_cost * params.storage_cold * heat**2)
        case Objective.MAX_LATENESS:
            coldest = max(params.max_lateness_coldest, occupancy / params.max_lateness_finest_parts)
            return Temperatures(
                hot=occupancy / params.max_lateness_hot_parts,
                cold=min(coldest, occupancy / params.max_lateness_cold_parts),
            )
        case _:
            return Temperatures(
                hot=occupancy / params.earliness_tardiness_hot_parts,
                cold=occupancy / params.earliness_tardiness_cold_parts,
            )


def _mean_units(instance: Instance) -> float:
    """A step function's last breakpoint counts all of its truck's units."""
    ends = instance.at_door["end_breakpoint"]
    return float(instance.breakpoints["total"][ends[ends > 0] - 1].mean())


def _mean_step(instance: Instance) -> float:
    """The units that turn tardy at one breakpoint."""
    step_functions = np.count_nonzero(instance.at_door["end_breakpoint"] > instance.at_door["first_breakpoint"])
    return float(_mean_units(instance) * step_functions / len(instance.breakpoints))
