"""The best run of trucks through one door, when a truck earns a reward and may come any number of times."""

from crossdock.doors.inlining import kernel
from crossdock.doors.yard import NOBODY, Array, Yard


@kernel
def cheapest_paths(yard: Yard, rewards: Array, onward: Array, chosen: Array, visits: Array) -> float:
    """Sum the shortest paths through Yard.table's times over all doors, and count each truck's visits."""
    total, length = 0.0, yard.table.shape[2]
    for door in range(len(yard.opens)):
        for time in range(length - 1, -1, -1):
            least, choice = onward[time + 1], NOBODY
            for truck in range(len(yard.trucks)):
                it = yard.trucks[truck]
                cost = yard.table[truck, door, time] + yard.berths[truck, door].fee - rewards[truck]
                cost += onward[min(length, time + it.duration + yard.changeover)]
                if cost < least and it.release <= time <= it.latest:
                    least, choice = cost, truck
            onward[time], chosen[time] = least, choice
        total += onward[0]
        time = 0
        while time < length:
            if chosen[time] == NOBODY:
                time += 1
            else:
                visits[chosen[time]] += 1
                time += yard.trucks[chosen[time]].duration + yard.changeover
    return total
