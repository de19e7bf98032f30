"""Crews and vehicles in problem files, the bounds, and what a result says beyond its value."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from crossdock.checks import BrokenRule
from crossdock.checks.doors import score
from crossdock.cli import build
from crossdock.doors import schedule_doors, study_mixed_doors
from crossdock.doors.bounds.time_prices import time_price_bound
from crossdock.doors.bounds.workload import workload_bound
from crossdock.doors.exact.recombination import recombine
from crossdock.doors.from_problem import to_instance
from crossdock.doors.instance import Schedule
from crossdock.doors.preprocessing import horizon
from crossdock.doors.result import Result, evaluate
from crossdock.doors.search.door_pairs.search import suits_door_pairs
from crossdock.doors.search.multi_start import search
from crossdock.doors.studies.door_modes import modes_for, with_modes
from crossdock.errors import InputError
from crossdock.problems.budget import Budget
from crossdock.problems.doors import DoorProblem, DoorSchedule, Slot, SwapSearchOptions
from tests.generators import doors as generators
from tests.unit.test_doors_solvers import AMPLE, OBJECTIVES, assert_exact, drawn, two_trucks, waves


def four_loads(**fields):
    """Four trucks of 10, all due at 10, with a door each."""
    return DoorProblem.parse(
        {
            "objective": "max_lateness",
            "doors": [{"id": f"D{k}", "mode": "outbound"} for k in range(4)],
            "trucks": [{"id": f"T{k}", "direction": "outbound", "duration": 10, "due": 10} for k in range(4)],
            "changeover": 3,
        }
        | fields
    )


@pytest.mark.parametrize(("crews", "value"), [(None, 0), (4, 0), (2, 10), (1, 30)])
def test_a_crew_goes_to_another_door_without_waiting_for_the_changeover(crews, value):
    result = schedule_doors(four_loads(crews=crews), Budget(steps=500))
    assert (result.value, result.status) == (value, "optimal")


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("objective", "method"),
    [
        ("tardy_products", "tsfd-mto"),
        ("max_lateness", "linear-order"),
        ("earliness_tardiness", "default"),
        ("storage_time", "f2"),
    ],
)
def test_one_crew_matches_brute_force(objective, method, seed):
    problem = drawn(objective, seed, inbound=2 + (objective == "tardy_products"), slack=5, crews=1)
    assert_exact(problem, {"default", method})


@pytest.mark.parametrize("method", ["search", "sa", "tabu"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_searches_keep_to_the_crews_and_the_doors(objective, method):
    """`schedule_doors` checks what it finds. Above 24 trucks, storage time is searched on start times."""
    problems = [drawn(objective, seed, 5 * seed + 3, 13, seed == 1, slack=90, doors=5, crews=2) for seed in range(3)]
    assert all(schedule_doors(problem, Budget(steps=12), method=method).value is not None for problem in problems)


def test_the_checker_counts_the_crews():
    slots = [Slot(truck=f"T{k}", door=f"D{k}", start=start, end=start + 10) for k, start in enumerate([0, 0, 9, 10])]
    assert score(four_loads(crews=3), slots) == 10
    with pytest.raises(BrokenRule, match="worked at 9"):
        score(four_loads(crews=2), slots)


def test_crews_that_cannot_be_had_or_planned_get_a_reason():
    assert schedule_doors(four_loads(crews=0), AMPLE).reason == "there is no crew to work truck T0"
    with pytest.raises(InputError, match="crews is -1"):
        four_loads(crews=-1)
    with pytest.raises(InputError, match="method mip cannot take crews"):
        schedule_doors(four_loads(crews=2), AMPLE, method="mip")


def test_a_door_takes_only_its_vehicles():
    doors = [{"id": "dock", "mode": "outbound"}, {"id": "ramp", "mode": "outbound", "vehicles": ["van"]}]
    trucks = [dict(truck) | {"vehicle": "trailer"} for truck in four_loads().trucks[:2]]
    problem = four_loads(doors=doors, trucks=trucks)
    slots = schedule_doors(problem, AMPLE).assignments
    assert [(slot.door, slot.tardiness) for slot in slots] == [("dock", 0), ("dock", 13)]
    with pytest.raises(BrokenRule, match="none of the vehicles"):
        score(problem, [slots[0], slots[1].model_copy(update={"door": "ramp"})])
    assert schedule_doors(four_loads(doors=doors[1:], trucks=trucks)).reason.endswith("truck T0, a trailer")


def test_the_workload_bounds_the_lateness():
    """Two doors need 4 × 13 between them, less their last changeovers."""
    assert workload_bound(to_instance(four_loads(doors=four_loads().doors[:2]))) == 13


@pytest.mark.parametrize("crews", [None, 2])
@pytest.mark.parametrize("products", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_bound_passes_a_schedule(objective, products, crews):
    """The bound is told of a far worse incumbent, so that it does not stop at the real one."""
    bounds = []
    for seed in range(6):
        open_supplies = products and objective != "tardy_products"
        instance = to_instance(drawn(objective, seed, 6, 5, open_supplies, slack=14, doors=4, crews=crews))
        found = search(instance, Result(), Budget(steps=8).start(), seed)
        worse = Result(value=2 * found.value + 10, schedule=found.schedule)
        bounds.append(max(workload_bound(instance), time_price_bound(instance, worse, Budget(steps=8).start())))
        assert bounds[-1] <= found.value
    assert max(bounds) > 0 or objective == "storage_time"  # where these trucks can nearly all start together


def test_the_horizon_shares_the_work_among_the_doors():
    instance = to_instance(DoorProblem.parse(generators.tardy_products(20, 5, seed=0)))
    assert horizon(instance) == instance.occupancy.sum() // 5


def test_a_result_names_the_tardy_shipments_and_the_wait_for_them():
    """B goes first. A is off at 20, so 4 of its 7 trips make it by 24, and the last comes at 27."""
    problem = two_trucks({"units": 7}, {"units": 13}, transfer=1, units_per_trip=1)
    result = schedule_doors(problem, AMPLE)
    assert [(each.source, each.tardy_units, each.late_by) for each in result.tardy] == [("A", 3, 3)]
    assert [dict(each) for each in result.departures] == [
        {"truck": "X", "due": 24, "units": 20, "on_time": 0.85, "loaded_at": 24, "wait": 3}
    ]


def test_a_result_says_how_early_or_late_each_truck_is():
    trucks = [dict(truck) | {"earliest": 100, "due": 100} for truck in four_loads().trucks[:3]]
    result = schedule_doors(four_loads(objective="earliness_tardiness", trucks=trucks, crews=1), AMPLE)
    assert [(slot.earliness, slot.tardiness) for slot in result.assignments] == [(10, 0), (0, 0), (0, 10)]


@pytest.mark.parametrize(
    ("method", "option"),
    [
        ("sa", {"temperature": 1e6}),
        ("sa", {"cooling": 0.1}),
        ("tabu", {"neighbours": 1}),
        ("tabu", {"tabu_tenure": 500}),
    ],
)
def test_the_papers_searches_heed_their_options(method, option):
    problem = DoorProblem.parse(generators.tardy_products(10, 3, seed=0))
    results = [
        schedule_doors(problem, Budget(steps=30), method=method, options=SwapSearchOptions(**given))
        for given in ({}, option)
    ]
    assert results[0].assignments != results[1].assignments


def test_the_command_shows_tardy_units_and_refuses_an_option_of_another_method(tmp_path):
    path = tmp_path / "p.json"
    path.write_text(two_trucks({"units": 7}, {"units": 13}, transfer=1, units_per_trip=1).model_dump_json())
    command = ["solve", "doors", str(path), "--time-limit", "0.1", "--method", "sa"]
    shown = CliRunner().invoke(build(), [*command, "--cooling", "0.8"], catch_exceptions=False).stdout
    assert shown.splitlines()[-1].split() == ["X", "24", "85.0%", "3", "3", "from", "A"]
    with pytest.raises(InputError, match="neighbours is for the method tabu"):
        CliRunner().invoke(build(), [*command, "--neighbours", "3"], catch_exceptions=False)


def test_a_schedule_keeps_its_starts_on_fewer_mixed_doors():
    """It mixes two doors as it stands. Two doors for each wave, of three, need only share one."""
    problem = waves(["mixed"] * 3)
    slots = [
        Slot(truck=f"{side}{k}", door=f"D{k}", start=start, end=start + 10)
        for side, start in (("in", 0), ("out", 10))
        for k in range(2)
    ]
    schedule = DoorSchedule(status="feasible", method="", assignments=slots)
    assert modes_for(problem, schedule, AMPLE.start(), seed=0) == ["inbound", "outbound", "mixed"]


def test_the_study_of_mixed_doors_keeps_to_the_crews():
    """Three crews leave one of the four trucks waiting, at any doors. With no limit, two doors a side would give 0."""
    trucks = [{"id": f"in{k}", "direction": "inbound", "duration": 10, "deadline": 10} for k in range(2)]
    trucks += [dict(truck) for truck in four_loads().trucks[:2]]
    study = study_mixed_doors(with_modes(four_loads(trucks=trucks, crews=3), ["mixed"] * 4), AMPLE)
    assert (study.best, study.fewest, study.proven) == (10, 0, True)


def one_departure(durations, doors, due):
    """Each truck brings one unit, and all leave together."""
    trucks = [{"id": f"T{k}", "direction": "inbound", "duration": each} for k, each in enumerate(durations)]
    return DoorProblem.parse(
        {
            "objective": "tardy_products",
            "doors": [*({"id": f"I{k}", "mode": "inbound"} for k in range(doors)), {"id": "O", "mode": "outbound"}],
            "trucks": [*trucks, {"id": "X", "direction": "outbound", "duration": 0, "door": "O", "due": due}],
            "shipments": [{"from": truck["id"], "to": "X", "units": 1} for truck in trucks],
        }
    )


def test_pairs_of_doors_fill_the_time_before_a_departure_exactly():
    """The durations add up to 3 × 100, and only an exact split has every truck in time."""
    problem = one_departure([51, 33, 16, 47, 29, 24, 41, 38, 21], doors=3, due=100)
    assert suits_door_pairs(to_instance(problem))
    assert schedule_doors(problem, Budget(steps=5), method="search").value == 0


def test_cbc_joins_the_doors_that_several_schedules_got_right():
    """Each schedule fills one door exactly, and has a truck end too late at another."""
    instance = to_instance(one_departure([1, 9, 2, 8, 3, 7], doors=3, due=10))
    first = Schedule(door=np.array([0, 0, 1, 2, 2, 1]), start=np.array([0, 1, 0, 0, 8, 2]))
    second = Schedule(door=np.array([0, 1, 1, 0, 2, 2]), start=np.array([0, 0, 9, 1, 0, 3]))
    third = Schedule(door=np.array([0, 1, 2, 2, 1, 0]), start=np.array([0, 0, 0, 2, 9, 1]))
    incumbent = evaluate(instance, first)
    assert (incumbent.value, recombine(instance, incumbent, [first, second, third], AMPLE.start(), 0).value) == (1, 0)


@pytest.fixture
def ten_mixed_doors(test_data):
    return DoorProblem.parse(json.loads((test_data / "cases/doors/storage-time-030x10.json").read_text()))


def test_the_study_finds_that_a_few_mixed_doors_do_as_well_as_ten(ten_mixed_doors):
    """As the search leaves them, its schedules mix nearly every door."""
    study = study_mixed_doors(ten_mixed_doors, Budget(steps=300), seed=2, within=1)
    assert study.fewest <= 3
    assert study.layouts[-1].value <= 1.01 * study.best


def test_the_search_does_nearly_as_well_where_only_some_doors_are_mixed(ten_mixed_doors):
    """These doors allow a schedule of 3,787, which is within 1% of the best that is known for ten mixed ones."""
    problem = with_modes(ten_mixed_doors, ["inbound"] * 4 + ["outbound"] * 3 + ["mixed"] * 3)
    values = [schedule_doors(problem, Budget(steps=600), seed=seed, method="search").value for seed in range(3)]
    assert np.mean(values) <= 1.02 * 3787
