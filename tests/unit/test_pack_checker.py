"""Each rule of a load, broken on purpose."""

import pytest

from crossdock.checks import BrokenRule
from crossdock.checks.loads import check_load, check_result
from crossdock.freight import Balance, Box, Placement, Vehicle
from crossdock.problems.loads import LoadProblem, LoadResult

VAN = Vehicle(length_mm=100, width_mm=100, height_mm=100, max_weight_kg=50)


def box(name, length=10, **more):
    return Box(id=name, length_mm=length, width_mm=10, height_mm=10, **more)


BOXES = {
    each.id: each
    for each in (
        box("plain", weight_kg=4),
        box("heavy", weight_kg=30),
        box("weak", max_top_kg=5),
        box("glass", max_top_kg=0),
        box("first", stop=1),
        box("second", stop=2),
        box("long", 20, turn=False, weight_kg=10),
    )
}


def at(name, x=0, y=0, z=0):
    return Placement(name, x, y, z, BOXES[name].length_mm, 10, 10)


@pytest.mark.parametrize(
    ("placements", "message"),
    [
        ([Placement("ghost", 0, 0, 0, 1, 1, 1)], "ghost is unknown"),
        ([Placement("long", 0, 0, 0, 10, 20, 10)], "may not stand"),
        ([Placement("long", 0, 0, 0, 10, 10, 20)], "may not stand"),
        ([at("plain", y=91)], "sticks out"),
        ([at("plain"), at("weak", 9, 9)], "overlaps"),
        ([at("heavy"), at("heavy", 10)], "payload"),
        ([at("plain"), at("plain", z=11)], "too little support"),
        ([at("plain"), at("plain", 3, z=10)], "too little support"),
        ([at("weak", z=10), at("plain")], "weak is loaded before box plain"),
        ([at("plain", 50, 9), at("weak")], "weak is walled in by box plain"),
        ([at("glass"), at("weak", z=10)], "may carry nothing"),
        ([at("weak"), at("plain", z=10), at("plain", z=20)], "weak carries 8 kg"),
        ([at("weak", 4), at("plain", 14), at("long", 2, z=10)], "weak carries 5.55"),
        ([at("first"), at("second", 50)], "first is behind box second"),
        ([at("first"), at("plain", z=10)], "plain is on box first"),
    ],
)
def test_a_broken_rule_is_named(placements, message):
    with pytest.raises(BrokenRule, match=message):
        check_load(placements, BOXES, VAN, 0.8)


@pytest.mark.parametrize(
    ("placements", "min_support"),
    [
        ([at("plain"), at("plain", 2, z=10)], 0.8),
        ([at("weak"), at("weak", 10), at("long", z=10)], 1),
        ([at("plain", 50, 10), at("weak")], 1),
        ([at("plain", 50, z=40), at("plain", z=40)], 0),
        ([at("second"), at("first", z=10), at("first", 10)], 1),
    ],
)
def test_a_load_on_the_edge_of_a_rule_passes(placements, min_support):
    check_load(placements, BOXES, VAN, min_support)


def test_balance_binds_only_once_a_box_is_added():
    van = VAN.model_copy(update={"balance": Balance(min_x_mm=40)})
    check_load([at("plain")], BOXES, van, 1, loaded=1)
    with pytest.raises(BrokenRule, match="x = 5 mm"):
        check_load([at("plain")], BOXES, van, 1)


def test_one_overlap_is_found_among_thousands_of_boxes():
    cubes = [
        Placement("cube", x, y, z, 5, 5, 5) for x in range(0, 75, 5) for z in range(0, 75, 5) for y in range(0, 75, 5)
    ]
    boxes = {"cube": Box(id="cube", length_mm=5, width_mm=5, height_mm=5)}
    check_load(cubes, boxes, VAN, 1)
    with pytest.raises(BrokenRule, match="overlaps"):
        check_load([*cubes, Placement("cube", 74, 74, 35, 5, 5, 5)], boxes, VAN, 0)


@pytest.mark.parametrize(
    ("loads", "periods", "loaded", "message"),
    [
        ([[at("plain"), at("plain", 10), at("plain", 20)]], None, [], "3 are accounted for, but 2 exist"),
        ([[at("plain"), at("plain", 10)]], [1], [], "ready in period 2 but leaves in period 1"),
        ([[at("plain")]], [2], [], "fits a vehicle but is not shipped"),
        ([[at("plain")]], None, [at("plain", 10)], "already loaded"),
    ],
)
def test_a_result_answers_its_problem(loads, periods, loaded, message):
    problem = LoadProblem(vehicle=VAN, boxes=[box("plain", quantity=2, period=2)], periods=2, loaded=loaded)
    with pytest.raises(BrokenRule, match=message):
        check_result(problem, LoadResult.of(problem, loads, "default", periods))
