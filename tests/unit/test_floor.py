from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from crossdock.floor import Floor
from crossdock.floor.records import History
from crossdock.floor.shift import shift_result
from tests.builders import announced, at, box, configured, event, fold, scanned, tick


def kinds(floor):
    return {name for name in floor.exceptions if not name.startswith("late_truck")}


def clock(floor, moment):
    return f"{floor.local(moment):%d %H:%M}"


def released(load, names, time=None, destination="North"):
    placements = [
        {"box": n, "x": 500 * i, "y": 0, "z": 0, "dx": 500, "dy": 500, "dz": 500} for i, n in enumerate(names)
    ]
    return event("load.released", time, load=load, destination=destination, placements=placements)


def booked(truck, eta="10:00", time=None):
    return event("truck.announced", time, truck=truck, direction="outbound", destination="North", eta=at(eta))


def staged(*names):
    return [configured(), announced("T1", "09:00", [box(n) for n in names]), *(scanned(n, "09:10") for n in names)]


def test_a_box_is_due_by_its_trucks_first_eta_and_must_leave_by_its_scan():
    floor = fold(
        configured(),
        announced("T1", "11:00", [box("A"), box("B")]),
        announced("T1", "13:00", [box("A"), box("B")]),
        scanned("A", "12:00:00"),
        scanned("B", "12:00:01"),
        scanned("A", "12:05"),
    )
    times = [(clock(floor, item.due), clock(floor, item.leave_by)) for item in floor.staged("North")]
    assert times == [("10 12:00", "10 12:00"), ("10 12:00", "11 12:00")]
    assert floor.trucks["T1"].scanned == 2


def test_a_scan_before_its_manifest_ends_the_same():
    manifest = announced("T1", "09:00", [box("A"), box("B", side=None), box("C")], "08:30")
    later = [
        event("truck.arrived", "09:00", truck="T1"),
        event("truck.docked", "09:01", truck="T1", door="D1"),
        scanned("A", "09:10", truck="T1"),
        scanned("B", "09:11", truck="T1", length_mm=100, width_mm=200, height_mm=300),
        event("truck.departed", "09:20", truck="T1"),
        tick("12:30"),
    ]
    in_order, overtaken = fold(configured(), manifest, *later), fold(configured(), *later, manifest)
    for floor in (in_order, overtaken):
        assert kinds(floor) == {"short:C"}
    results = [shift_result(floor, []).model_dump(exclude={"exceptions"}) for floor in (in_order, overtaken)]
    assert results[0] == results[1]
    facts = [[(i.box, i.staged_at, i.leave_by, i.due) for i in f.staged("North")] for f in (in_order, overtaken)]
    assert facts[0] == facts[1]


def test_missing_sizes_come_from_the_product_or_the_default_until_a_scan_corrects_them():
    products = [{"code": "P9", "length_mm": 10, "width_mm": 20, "height_mm": 30, "weight_kg": 2}]
    manifest = [box("A", side=None), box("B", side=None, product="P9", weight_kg=5), box("C")]
    floor = fold(configured(products=products), announced("T1", "09:00", manifest))
    seen = [(i.box.length_mm, i.box.weight_kg, i.estimated) for i in floor.expected("North")]
    assert seen == [(600, 10, True), (10, 5, True), (500, 0, False)]
    sizes = {"length_mm": 70, "width_mm": 80, "height_mm": 90}
    fold(
        scanned("A", "09:10"), scanned("A", "09:11", **sizes), scanned("C", "09:12", weight_kg=3, **sizes), floor=floor
    )
    assert [(i.box.length_mm, i.box.weight_kg, i.estimated) for i in floor.staged("North")] == [
        (70, 0, False),
        (500, 3, False),
    ]


def test_an_alias_added_later_gives_held_boxes_their_lane_and_the_next_cutoff():
    floor = fold(configured(), announced("T1", "09:00", [box("A", "Store  002")]), scanned("A", "09:10"))
    assert (kinds(floor), floor.staged("North")) == ({"no_lane:A"}, [])
    lanes = [{"destination": "North", "vehicle": "van", "cutoffs": ["12:00"], "aliases": ["store 002"]}]
    fold(configured("13:00", lanes=lanes), floor=floor)
    assert (kinds(floor), clock(floor, floor.staged("North")[0].leave_by)) == (set(), "11 12:00")


def test_cutoffs_follow_the_clocks_change():
    lanes = [{"destination": "North", "vehicle": "van", "cutoffs": ["12:00"]}]
    floor = fold(configured("2026-03-28T12:30", lanes=lanes))
    assert floor.lanes["North"].cutoff - floor.now == timedelta(hours=22, minutes=30)


def test_on_the_wall_clock_a_senders_time_moves_nothing():
    stamp = {"received_at": "2026-03-10T08:00:00Z"}
    floor = fold(
        configured("2030-01-01T00:00", clock="wall") | stamp, tick("2031-01-01T00:00") | stamp, scanned("A", "23:00")
    )
    assert floor.now == datetime.fromisoformat(stamp["received_at"])


@pytest.mark.parametrize("names", [["A"], ["B", "A"], ["B", "B"], ["B", "nobody"]])
def test_a_release_of_a_box_that_is_not_staged_is_void(names):
    floor = fold(*staged("A", "B"), released("L1", ["A"]), released("L2", names))
    assert (list(floor.loads), kinds(floor), list(floor.lanes["North"].staged)) == (["L1"], {"void_release:L2"}, ["B"])


def test_a_release_that_a_later_scan_has_made_too_heavy_is_void():
    van = {"id": "van", "length_mm": 2000, "width_mm": 1000, "height_mm": 1000, "max_weight_kg": 100}
    weighed = [scanned(name, weight_kg=60) for name in "AB"]
    floor = fold(*staged("A", "B"), configured(vehicles=[van]), *weighed, released("L1", ["A", "B"]))
    assert "120 kg are more than the payload" in floor.exceptions["void_release:L1"].message


def test_a_load_is_its_own_truck_until_a_booked_one_takes_it():
    floor = fold(*staged("A"), released("L1", ["A"]))
    assert floor.trucks["L1"].load == "L1"
    fold(booked("X"), floor=floor)
    assert ("L1" in floor.trucks, floor.trucks["X"].load) == (False, "L1")
    fold(event("truck.cancelled", truck="X"), floor=floor)
    assert (floor.trucks["L1"].state, floor.loads["L1"].truck) == ("expected", "L1")


def test_load_scans_warn_of_the_wrong_truck_and_of_boxes_left_behind():
    floor = fold(*staged("A", "B", "C"), released("L1", ["A", "B"]), scanned("A", step="load", truck="X"))
    fold(scanned("C", step="load", truck="X"), floor=floor)
    assert kinds(floor) == {"wrong_truck:A", "wrong_truck:C"}
    fold(event("truck.docked", truck="X", door="D3", load="L1"), event("truck.departed", truck="X"), floor=floor)
    assert (kinds(floor), floor.loads["L1"].aboard) == ({"not_loaded:B"}, ["A", "C"])


def test_a_truck_docked_twice_or_late_is_an_exception():
    floor = fold(configured(), announced("T1", "09:00", []), tick("09:20"))
    assert set(floor.exceptions) == {"late_truck:T1"}
    fold(*(event("truck.docked", truck="T1", door=door) for door in ("D1", "D2")), floor=floor)
    assert (set(floor.exceptions), floor.trucks["T1"].door) == ({"conflict:T1"}, "D2")


def test_days_of_the_same_labels_leave_the_floor_small_and_the_history_whole():
    outcomes, floor = [], fold(configured())
    for day in range(11, 21):
        date = f"2026-03-{day}T"
        fold(
            announced("T1", date + "09:00", [box("A"), box(f"lost{day}")], date + "08:00"),
            floor=floor,
            outcomes=outcomes,
        )
        rest = [scanned("A"), event("truck.departed", truck="T1"), released(f"L{day}", ["A"], date + "11:00")]
        fold(*rest, event("truck.departed", date + "22:00", truck=f"L{day}"), floor=floor, outcomes=outcomes)
    kpis = shift_result(floor, [outcome for outcome in outcomes if isinstance(outcome, History)]).kpis
    assert (kpis.trucks, kpis.short, kpis.mean_wait_min, kpis.missed) == (10, 10, 180, 0)
    assert (len(floor.loads), len(floor.boxes), len(floor.trucks)) == (1, 4, 1)


BOXES, TRUCKS = st.sampled_from("ABCD"), st.sampled_from(["T1", "T2", "L1", "L2"])
DOORS, PLACES = st.sampled_from(["D1", "D3", "D9"]), st.sampled_from(["North", "North", "South", "West"])
MANIFESTS = st.lists(
    st.builds(box, BOXES, PLACES, st.sampled_from([500, 500, None, 5000])), unique_by=lambda b: b["id"]
)
LOADS = st.sampled_from(["L1", "L2"])
EVENTS = st.one_of(
    st.builds(announced, TRUCKS, st.just("09:00"), MANIFESTS),
    st.builds(booked, TRUCKS),
    st.builds(scanned, BOXES),
    st.builds(scanned, BOXES, step=st.sampled_from(["load", "unload"]), truck=TRUCKS, destination=st.none() | PLACES),
    st.builds(released, LOADS, st.lists(BOXES, min_size=1, max_size=2)),
    st.builds(
        event, st.sampled_from(["truck.arrived", "truck.departed", "truck.cancelled", "truck.unpinned"]), truck=TRUCKS
    ),
    st.builds(event, st.just("truck.docked"), truck=TRUCKS, door=DOORS, load=st.none() | LOADS),
    st.builds(event, st.just("truck.pinned"), truck=TRUCKS, door=DOORS),
    st.builds(event, st.sampled_from(["door.closed", "door.opened"]), door=DOORS),
    st.builds(lambda name: event("exception.acknowledged", exception=f"oversize:{name}"), BOXES),
    st.sampled_from([configured(), configured(lanes=[], doors=[]), configured(release="manual")]),
)


@settings(max_examples=150)
@given(st.lists(st.tuples(EVENTS, st.sampled_from([0, 0, 0, 0, 1, 13, 80])), min_size=15, max_size=50))
def test_any_events_in_any_order_leave_a_sound_floor(steps):
    floor, moment = fold(*staged("A", "B")), datetime(2026, 3, 10, 10)
    for data, hours in steps:
        moment += timedelta(hours=hours)
        fold(data | {"time": moment.isoformat()}, floor=floor)
        assert not [e.message for e in floor.exceptions.values() if e.subject.startswith("event ")]
        in_lanes = sorted(key for lane in floor.lanes.values() for key in lane.staged)
        assert in_lanes == sorted(key for key, item in floor.boxes.items() if item.state == "staged")
        assert all(item.state == "expected" for name in floor.lanes for item in floor.expected(name))
        in_loads = sorted(name for load in floor.loads.values() for name in load.box_ids)
        assert in_loads == sorted(key for key, item in floor.boxes.items() if item.load)
        for load in floor.loads.values():
            assert load.departed_at or (floor.trucks[load.truck].active and floor.trucks[load.truck].load == load.id)
    snapshot = TypeAdapter(Floor)
    assert snapshot.validate_json(snapshot.dump_json(floor, exclude_unset=True)) == floor


def test_an_exception_calls_a_box_what_the_site_does():
    floor = fold(configured(boxes_called="pallets"), scanned("Box 7"))
    assert floor.exceptions["surplus:Box 7"].message == "Pallet Box 7 was scanned, but is on no manifest."


def test_the_lanes_of_a_large_site_are_reviewed_in_groups_and_each_every_five_minutes():
    lanes = [{"destination": f"L{number}", "vehicle": "van", "cutoffs": ["12:00"]} for number in range(70)]
    boxes = [box(f"B{number}", f"L{number}") for number in range(70)]
    floor = fold(configured("07:59", lanes=lanes), announced("T1", "09:00", boxes))
    reviewed = []
    for minute in range(6):
        fold(tick(f"08:0{minute}"), floor=floor)
        reviewed.append(sum(lane.touched == floor.seq for lane in floor.lanes.values()))
    assert reviewed == [30, 30, 10, 0, 0, 30]
