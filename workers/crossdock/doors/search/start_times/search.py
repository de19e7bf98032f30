"""The annealing loop on start times, with its penalty and its prices for overloading the doors."""

import numpy as np

from crossdock.doors.inlining import kernel
from crossdock.doors.instance import Array, Instance, Schedule
from crossdock.doors.preprocessing import door_pools, doors_within_pools, start_windows
from crossdock.doors.result import Result, evaluate
from crossdock.doors.search.annealing import cooling, metropolis_threshold, new_rng
from crossdock.doors.search.start_times.moves import keeps_precedences, make_random_move
from crossdock.doors.search.start_times.params import MoveParams, StartTimeParams
from crossdock.doors.search.start_times.profile import (
    CREWS,
    Profile,
    book_move,
    earliest_profile,
    end_move,
    profile_occupancy,
)
from crossdock.problems.budget import Meter

# Counted work: the moves, and an update of the prices, which takes a fixed part of a step and more for each price.
MOVES_PER_STEP = 2700
STEPS_PER_PRICE_UPDATE = 0.03
PRICES_PER_STEP = 50_000

DEFAULTS = StartTimeParams()


def search_start_times(
    instance: Instance, meter: Meter, seed: int, params: StartTimeParams = DEFAULTS
) -> tuple[Result, Array]:
    """The result, and its starts. With no feasible schedule they are the last starts tried, for another to repair."""
    mean_occupancy = instance.trucks["duration"].mean() + instance.changeover
    time_unit = max(1, int(mean_occupancy / params.usual_occupancy / 2))
    coarse = _coarsened(instance, time_unit)
    windows = start_windows(coarse)
    pool_of_door = door_pools(instance)
    length = (windows.latest + profile_occupancy(coarse)).max()
    too_large = length * (pool_of_door.max() + 1) > params.max_profile_cells
    if too_large or (windows.earliest > windows.latest).any():
        return Result(), instance.trucks["release"]
    crew_times = -(-instance.trucks["duration"] // time_unit) * bool(instance.crew_count)
    profile = earliest_profile(coarse, pool_of_door, windows, crew_times, length)
    _cool(coarse, profile, meter, new_rng(seed), params)
    if not _found_feasible(profile):
        return Result(), profile.placed["start"] * time_unit
    starts = profile.best["start"] * time_unit
    doors = doors_within_pools(instance, pool_of_door, profile.best["pool"], starts)
    return evaluate(instance, Schedule(doors, starts)), starts


def _coarsened(instance: Instance, time_unit: int) -> Instance:
    """Round every time the safe way, so that a schedule of the coarse instance is one of the real instance too."""

    def rounded_up(times: Array) -> Array:
        return -(-times // time_unit)

    trucks = instance.trucks.copy()
    trucks["duration"] = rounded_up(instance.occupancy)
    trucks["release"] = rounded_up(trucks["release"])
    trucks["latest_start"] //= time_unit
    precedences = instance.precedences.copy()
    precedences["offset"] = rounded_up(precedences["offset"])
    return instance._replace(trucks=trucks, precedences=precedences, changeover=0)


def _found_feasible(profile: Profile) -> bool:
    return bool(profile.totals["best_cost"][0] < np.inf)


def _cool(instance: Instance, profile: Profile, meter: Meter, rng: Array, params: StartTimeParams) -> None:
    """As the temperature falls, raise the penalty geometrically, and let the prices follow the load."""
    cost_unit = max(1.0, np.abs(instance.trucks["wait_cost"]).mean())
    hot = cost_unit * params.hot * profile_occupancy(instance).mean() / params.usual_occupancy
    cold = hot * params.cold / params.hot
    penalty_growth = params.last_penalty / params.first_penalty
    prices = np.zeros(profile.free_doors.shape)
    for temperature, steps in cooling(meter, hot, cold, params.cooling_stages):
        penalty = cost_unit * params.first_penalty * penalty_growth ** (meter.used / meter.seconds)
        _anneal(instance, profile, rng, params.moves, temperature, penalty, int(steps * MOVES_PER_STEP))

        urgent = meter.used > meter.left and not _found_feasible(profile)
        overload_step = penalty * (params.urgent_overload_price_step if urgent else params.overload_price_step)
        price_steps = cost_unit * params.price_step + np.where(profile.free_doors < 0, overload_step, 0.0)
        free_doors = profile.free_doors.clip(-params.max_price_doors, params.max_price_doors)
        prices = np.maximum(0, prices - price_steps * free_doors)
        profile.cumulative_price[:, 1:] = prices.cumsum(axis=1)
        meter.spend(STEPS_PER_PRICE_UPDATE + prices.size / PRICES_PER_STEP)


@kernel
def _anneal(
    instance: Instance, profile: Profile, rng: Array, params: MoveParams, temperature: float, penalty: float, moves: int
) -> None:
    """Try that many moves. A move's change in overload is the dearest part to work out, so that comes last."""
    totals = profile.totals[0]
    price = profile.cumulative_price
    for _ in range(moves):
        make_random_move(instance, profile, rng, params)
        cost_delta = 0.0
        price_delta = 0.0
        feasible = True
        for k in range(totals.moved):
            old = profile.undo_log[k]
            new = profile.placed[old.truck]
            cost_delta += instance.trucks[old.truck].wait_cost * (new.start - old.start)
            price_delta += price[new.pool, new.start + new.occupancy] - price[new.pool, new.start]
            price_delta -= price[old.pool, old.start + new.occupancy] - price[old.pool, old.start]
            if new.crew_time:
                price_delta += price[CREWS, new.start + new.crew_time] - price[CREWS, new.start]
                price_delta -= price[CREWS, old.start + new.crew_time] - price[CREWS, old.start]
            feasible = feasible and keeps_precedences(instance, profile, old.truck)
        penalty_allowed = metropolis_threshold(rng, temperature) - cost_delta - price_delta
        most_penalty_saved = penalty * min(totals.overload, params.max_relief)

        accepted = False
        if feasible and penalty_allowed + most_penalty_saved >= 0:
            overload_delta = book_move(profile, 1)
            accepted = penalty * overload_delta <= penalty_allowed
            if accepted:
                totals.cost += cost_delta
                totals.overload += overload_delta
            else:
                book_move(profile, -1)
        end_move(profile, accepted)

        if totals.overload == 0 and totals.cost < totals.best_cost:
            totals.best_cost = totals.cost
            for truck in range(len(profile.placed)):
                profile.best[truck] = profile.placed[truck]
