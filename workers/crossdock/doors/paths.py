"""The best run of trucks through one door, when a truck earns a reward and may come any number of times."""

from crossdock.doors.inlining import kernel
from crossdock.doors.yard import NOBODY, Array


@kernel
def cheapest_paths(costs: Array, stays: Array, rewards: Array, onward: Array, chosen: Array, visits: Array) -> float:
    """Sum each door's shortest path through `costs` [door, start, truck], and count each truck's visits."""
    total, (doors, length, trucks) = 0.0, costs.shape
    for door in range(doors):
        for time in range(length - 1, -1, -1):
            least, choice = onward[time + 1], NOBODY
            for truck in range(trucks):
                cost = costs[door, time, truck] - rewards[truck] + onward[min(length, time + stays[truck])]
                if cost < least:
                    least, choice = cost, truck
            onward[time], chosen[time] = least, choice
        total += onward[0]
        time = 0
        while time < length:
            if chosen[time] == NOBODY:
                time += 1
            else:
                visits[chosen[time]] += 1
                time += stays[chosen[time]]
    return total
