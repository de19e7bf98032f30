"""Runs of the door search under a time limit, on a clock that the test winds."""

from itertools import count
from types import SimpleNamespace

import pytest

from crossdock.doors.from_problem import to_instance
from crossdock.doors.result import Result
from crossdock.doors.search.annealing import cooling
from crossdock.doors.search.multi_start import SearchParams, search
from crossdock.doors.search.pacing import PacedMeter, repeatable
from crossdock.problems.budget import Budget
from crossdock.problems.doors import DoorProblem
from tests.generators import doors as generators


@pytest.fixture
def one_second(monkeypatch):
    """A meter on a clock that moves by `tick` whenever it is read."""

    def start(tick):
        monkeypatch.setattr("crossdock.problems.budget.time", SimpleNamespace(monotonic=count(0, tick).__next__))
        return Budget(seconds=1).start()

    return start


@pytest.mark.parametrize("objective", ["tardy_products", "max_lateness", "earliness_tardiness", "storage_time"])
def test_the_speed_of_the_machine_does_not_change_a_run(one_second, objective):
    instance = to_instance(DoorProblem.parse(getattr(generators, objective)(12, 4, seed=0)))
    params = SearchParams(max_runs=4, seconds_per_pair=1e-5)
    fast, slow = (search(instance, Result(), one_second(tick), 0, params).schedule for tick in (1e-6, 1e-4))
    assert (fast.door.tolist(), fast.start.tolist()) == (slow.door.tolist(), slow.start.tolist())


def test_a_run_on_a_slow_machine_ends_cold_and_in_time(one_second):
    meter = one_second(tick=0.01)
    stages = list(cooling(PacedMeter(1, meter), hot=100, cold=1, stages=1000))
    assert sum(stage.steps for stage in stages) < 100
    assert stages[0].temperature > 90
    assert stages[-1].temperature < 1.2
    assert meter.used < 1.05


def test_a_little_more_set_up_leaves_the_length_of_a_run(one_second):
    share = one_second(tick=0.02).share(0.5)
    assert (share.seconds, share.nominal_seconds) == (0.49, 0.5)
    assert repeatable(1.04) == repeatable(1.01) == 1
    assert repeatable(0) == 0
