"""The search over start times, from Python."""

import numpy as np

from crossdock.doors import profiles
from crossdock.doors.building import Finding
from crossdock.doors.cooling import cool, new_dice
from crossdock.doors.ranges import door_pools, seat, start_ranges
from crossdock.doors.yard import Array, Schedule, Yard
from crossdock.problems.budget import Meter

MOVES_PER_STEP = 2000
USUAL_STAY = 20  # the figures below are for trucks that stay this long; longer stays are counted in coarser units
STAGES = 200
HOT, COLD = 1.5, 0.1  # these and the next are multiples of the mean cost of moving a truck by a unit of time
FIRST_PENALTY, LAST_PENALTY = 0.4, 20.0
RENT_RISE = 0.007


def search_starts(yard: Yard, meter: Meter, seed: int) -> tuple[Finding, Array]:
    """For costs that are linear in the starts. Also gives the last starts tried, which may overbook the doors."""
    grain = max(1, int((yard.trucks["duration"].mean() + yard.changeover) / USUAL_STAY / 2))
    coarse, pool_of_door = _coarsened(yard, grain), door_pools(yard)
    earliest, latest = start_ranges(coarse)
    stays = np.maximum(1, coarse.trucks["duration"])
    if (earliest > latest).any() or (latest + stays).max() * (pool_of_door.max() + 1) > 200_000:
        return Finding(), yard.trucks["release"]
    profile = _all_earliest(coarse, pool_of_door, earliest, latest, seed)
    unit = max(1.0, np.abs(yard.trucks["wait_cost"]).mean())
    hot, rents = unit * HOT * stays.mean() / USUAL_STAY, np.zeros(profile.room.shape)
    for temperature, steps in cool(meter, hot, hot * COLD / HOT, STAGES):
        penalty = unit * FIRST_PENALTY * (LAST_PENALTY / FIRST_PENALTY) ** (meter.used / meter.seconds)
        profiles.anneal(coarse, profile, temperature, penalty, int(steps * MOVES_PER_STEP))
        # With no schedule yet at half time, a moment that stays overbooked must soon cost more than any move.
        urgent = profile.totals["best"][0] == np.inf and meter.used > meter.left
        rise = (unit * RENT_RISE + penalty * (0.25 if urgent else 0.01) * (profile.room < 0)) * -profile.room.clip(
            -3, 3
        )
        rents = np.maximum(0, rents + rise)
        profile.rent[:, 1:] = rents.cumsum(axis=1)
        meter.spend(0.03 + rents.size / 50_000)
    if profile.totals["best"][0] == np.inf:
        return Finding(), profile.spots["start"] * grain
    starts = profile.best["start"] * grain
    return Finding.of(yard, Schedule(seat(yard, pool_of_door, profile.best["pool"], starts), starts)), starts


def _coarsened(yard: Yard, grain: int) -> Yard:
    """Round every time the safe way, so that a schedule in the coarse yard is one in the real yard too."""
    trucks, links = yard.trucks.copy(), yard.links.copy()
    trucks["duration"] += yard.changeover
    for times in (trucks["duration"], trucks["release"], links["offset"]):
        times[:] = -(-times // grain)
    trucks["latest"] //= grain
    return yard._replace(trucks=trucks, links=links, changeover=0)


def _all_earliest(yard: Yard, pool_of_door: Array, earliest: Array, latest: Array, seed: int) -> profiles.Profile:
    pools, stays = pool_of_door[yard.choices], np.maximum(1, yard.trucks["duration"])
    spots = np.zeros(len(stays), profiles.SPOT)
    spots["pool"], spots["start"], spots["earliest"], spots["latest"] = pools[:, 0], earliest, earliest, latest
    room = np.repeat(np.bincount(pool_of_door)[:, None], (latest + stays).max(), axis=1).astype(np.int16)
    for pool, start, stay in zip(pools[:, 0], earliest, stays, strict=True):
        room[pool, start : start + stay] -= 1
    totals = np.zeros(1, profiles.TOTALS)
    totals["overbooked"], totals["best"] = -room.clip(max=0).sum(), np.inf
    return profiles.Profile(
        spots=spots,
        best=spots.copy(),
        pools=pools,
        room=room,
        rent=np.zeros((len(room), room.shape[1] + 1)),
        outgoing=yard.links[np.argsort(yard.links["source"], kind="stable")],
        moved=np.zeros(len(stays), profiles.MOVED),
        totals=totals,
        dice=new_dice(seed),
    )
