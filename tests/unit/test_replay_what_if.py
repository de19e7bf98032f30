"""What-if, scenarios, comparisons and the report. Unless said, a box takes a minute and a changeover five."""

import json
import random
from html.parser import HTMLParser

import pytest
from typer.testing import CliRunner

from crossdock.cli import build
from crossdock.errors import InputError
from crossdock.events import as_json, parse_event
from crossdock.replay.comparison import compare, figure
from crossdock.replay.files import write_log
from crossdock.replay.generator import Dock, generate
from crossdock.replay.log import Log
from crossdock.replay.replaying import replay
from crossdock.replay.report import html_report
from crossdock.replay.scenario import Scenario
from crossdock.replay.script import read_script
from crossdock.replay.simulation import what_if
from tests.builders import announced, at, box, configured, event, fold, scanned

RULES = ("planned", "first-come", "most-urgent")
ONE_DOOR = [{"id": "D1", "mode": "inbound"}, {"id": "D3", "mode": "outbound"}]
SMALL = Dock(doors=3, trucks=12, boxes=15, late=0.5)


def trip(truck, arrival, destination, count, told="08:00", recorded="13:00", prefix=None):
    """A truck that the log unloads late, at `recorded`."""
    names = [f"{prefix or truck}{number}" for number in range(count)]
    return [
        announced(truck, arrival, [box(name, destination, 100) for name in names], told),
        event("truck.arrived", arrival, truck=truck),
        *(scanned(name, recorded, truck=truck) for name in names),
        event("truck.departed", recorded, truck=truck),
    ]


def shift(*events, **set_up):
    config = configured(**{"doors": ONE_DOOR, "handling": {"unload_s_per_box": 60}} | set_up)
    return Log({"site": "test"} | each for each in sorted([config, *events], key=lambda each: each["time"]))


def dockings(result):
    return [(v.truck, v.door, f"{v.docked_at:%H:%M}") for v in result.visits if v.direction == "inbound"]


def played(log, **scenario):
    events = []
    result = what_if(log, Scenario(**scenario), effort=0.2, record=events.append)
    return result, [as_json(each) for each in events]


def test_most_urgent_saves_the_boxes_that_first_come_misses():
    """A holds the door until 11:25. B (30 boxes, due at 18:00) came before C (10 boxes, due at 12:00)."""
    log = shift(*trip("A", "11:00", "South", 20), *trip("B", "11:05", "South", 30), *trip("C", "11:10", "North", 10))
    first_come, most_urgent = (played(log, doors=rule)[0] for rule in RULES[1:])
    assert dockings(first_come) == [("A", "D1", "11:00"), ("B", "D1", "11:25"), ("C", "D1", "12:00")]
    assert dockings(most_urgent) == [("A", "D1", "11:00"), ("C", "D1", "11:25"), ("B", "D1", "11:40")]
    assert (first_come.kpis.missed, most_urgent.kpis.missed) == (10, 0)


def test_most_urgent_does_not_hurry_a_truck_whose_boxes_are_lost():
    log = shift(*trip("A", "11:50", "South", 10), *trip("B", "11:51", "North", 5), *trip("C", "11:52", "South", 5))
    assert [truck for truck, _, _ in dockings(played(log, doors="most-urgent")[0])] == ["A", "C", "B"]


@pytest.mark.parametrize(("told", "missed"), [("08:00", [0, 10, 10]), ("11:20", [10, 10, 10])])
def test_the_planner_keeps_a_door_for_a_truck_that_it_knows_of_and_only_then(told, missed):
    """A would hold the door from 11:15 to 12:20. B comes at 11:25 with boxes that are due at 12:00."""
    log = shift(*trip("A", "11:15", "South", 60), *trip("B", "11:25", "North", 10, told))
    assert [played(log, doors=rule)[0].kpis.missed for rule in RULES] == missed


def test_nothing_before_a_moment_depends_on_what_comes_after_it():
    events, moment = list(generate(SMALL)), "2026-03-10T16:30"
    late = {each["truck"] for each in events if each["type"] == "truck.arrived" and each["time"] >= moment}
    other = [each for each in events if not (each["time"] >= moment and each.get("truck") in late)]
    (_, whole), (_, cut) = played(Log(events)), played(Log(other))
    assert whole != cut
    assert [each for each in whole if each["time"] < moment] == [each for each in cut if each["time"] < moment]


@pytest.mark.parametrize("rule", RULES)
def test_mixed_doors_serve_every_rule(rule):
    doors = [{"id": "D2", "mode": "mixed"}, *ONE_DOOR]
    log = shift(*trip("A", "09:00", "South", 20), *trip("B", "09:01", "South", 20), doors=doors)
    assert [start for _, _, start in dockings(played(log, doors=rule)[0])] == ["09:00", "09:01"]
    changed, _ = played(log, doors=rule, set=["doors.D2.mode=outbound"])
    assert dockings(changed) == [("A", "D1", "09:00"), ("B", "D1", "09:25")]


@pytest.mark.parametrize("rule", RULES)
def test_a_closing_door_lets_its_truck_finish_and_an_unscanned_box_stays_missing(rule):
    first = [each for each in trip("A", "09:00", "South", 4) if each.get("box") != "A1"]
    closure = event("door.closed", "09:01", door="D1"), event("door.opened", "10:00", door="D1")
    result, events = played(
        shift(*first, scanned("A0", "13:00"), *closure, *trip("B", "09:02", "South", 1)), doors=rule
    )
    scans = [(each["box"], each["time"][11:19]) for each in events if each.get("step") == "unload"]
    assert scans == [("A0", "09:01:00"), ("A2", "09:02:00"), ("A3", "09:03:00"), ("B0", "10:01:00")]
    assert f"{result.visits[0].departed_at:%H:%M:%S}" == "09:03:00"
    assert [(left.box, left.state) for left in result.left] == [("A1", "short")]


@pytest.mark.parametrize("rule", RULES)
def test_a_door_that_never_opens_ends_the_shift_with_a_note(rule):
    result, _ = played(shift(event("door.closed", "08:30", door="D1"), *trip("A", "09:00", "North", 1)), doors=rule)
    assert (dockings(result), result.notes) == ([], ["inbound trucks that never got a door, since none was open: 1"])


def test_two_visits_of_one_truck_stay_apart_when_the_first_is_delayed():
    first = trip("T", "09:00", "South", 2, recorded="09:10", prefix="a")
    second = trip("T", "10:00", "South", 2, told="09:20", prefix="b")
    result, _ = played(shift(event("door.closed", "08:30", door="D1", until=at("11:00")), *first, *second))
    assert (sorted(truck for truck, _, _ in dockings(result)), result.kpis.boxes) == (["T", "T (2)"], 4)


def test_boxes_on_no_manifest_and_on_a_late_correction_are_not_lost():
    correction = announced("A", "09:00", [box("A0", "South", 100), box("added", "South")], "12:00")
    labelled = scanned("labelled", "12:30", truck="A", destination="South")
    loose = scanned("loose", "10:00", destination="South")
    result, _ = played(shift(correction, labelled, loose, scanned("added", "12:30"), *trip("A", "09:00", "South", 1)))
    assert sorted(p.box for load in result.loads for p in load.placements) == ["A0", "added", "labelled", "loose"]


def test_a_log_of_announcements_alone_is_played_as_a_forecast():
    booked = event("truck.announced", "08:00", truck="OUT", direction="outbound", destination="North", eta=at("12:30"))
    result, _ = played(shift(announced("A", "09:00", [box("a"), box("b")], "08:00"), booked))
    assert [(v.truck, f"{v.docked_at:%H:%M}") for v in result.visits] == [("A", "09:00"), ("OUT", "12:30")]
    assert (result.kpis.boxes, result.kpis.missed) == (2, 0)


@pytest.mark.parametrize("rule", RULES)
def test_the_new_log_breaks_no_rule_and_replays_to_the_same_result(rule):
    result, events = played(Log(generate(SMALL)), doors=rule)
    fold(*events, outcomes=(outcomes := []))
    again = replay(Log(events))
    assert (again.kpis, again.loads, again.visits) == (result.kpis, result.loads, result.visits)
    assert {getattr(found, "kind", "short") for found in outcomes} <= {"short", "oversize", "surplus", "late_truck"}
    assert [each["time"] for each in events] == sorted(each["time"] for each in events)
    assert all(load.departed_at for load in result.loads)


def test_a_scenario_changes_doors_vehicles_cut_offs_and_thresholds():
    changes = [
        "doors.D1,D2.mode=mixed", "doors.D3=none", "doors.+7.5.mode=outbound", "vehicles.van.length_mm=3000",
        "lanes.*.cutoffs=9:30, 18:00", "lanes.South.alpha_vol=0.9", "handling.changeover_s=60", "min_support=1",
    ]  # fmt: skip
    site = Scenario(dispatch="when-full", set=changes).site(parse_event(configured(site="s")))
    assert [(door.id, door.mode) for door in site.doors] == [("D1", "mixed"), ("D2", "mixed"), ("7.5", "outbound")]
    assert (site.vehicles[0].length_mm, site.handling.changeover_s, site.min_support) == (3000, 60, 1)
    assert [(lane.policy, str(lane.cutoffs[0]), lane.alpha_vol) for lane in site.lanes] == [
        ("when-full", "09:30:00", None),
        ("when-full", "09:30:00", 0.9),
    ]


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ("doors.D9.mode=mixed", r"no D9; write \+D9"),
        ("doors.D3.mode=inbound", "no door takes outbound"),
        ("doors.D1.mod=mixed", "mod is not a known field"),
        ("doors.D1=mixed", "names no field"),
        ("doors=7", "not a change"),
        ("lanes.North.vehicle=bus", "bus is unknown"),
        ("clock=wall", "not a change"),
        ("min_support", "not a change"),
    ],
)
def test_a_bad_change_is_refused(change, why):
    with pytest.raises(InputError, match=why):
        Scenario(set=[change, "doors.*.x_m=0"]).site(parse_event(configured(site="s")))


def test_a_later_cut_off_is_played_out_past_the_logs_end():
    result, _ = played(shift(*trip("A", "11:59", "North", 3)), dispatch="at-cutoff", set=["lanes.North.cutoffs=20:00"])
    assert ([f"{load.released_at:%H:%M}" for load in result.loads], result.kpis.missed) == (["20:00"], 0)


def test_drawn_delays_are_the_logs_own():
    script = read_script(Log(generate(SMALL)))
    drawn = script.with_other_delays(random.Random(1))
    before, after = ([each.arrival - each.truck.first_eta for each in one.trips] for one in (script, drawn))
    assert before != after
    assert set(after[3:]) <= set(before)  # the first few cannot come before the shift opens


def test_an_interval_is_students():
    """Mean 3, standard deviation √2.5, and t = 2.776 for four degrees of freedom."""
    assert (figure([1, 2, 3, 4, 5]).low, figure([1, 2, 3, 4, 5]).high, figure([3]).high) == (1.04, 4.96, None)


def test_runs_give_the_same_answer_in_parallel_and_each_scenario_the_same_delays():
    log = shift(*trip("A", "11:00", "North", 30), *trip("B", "11:10", "North", 30))
    twins = [Scenario(name=name, doors="first-come") for name in "ab"]
    alone, together = (compare(log, twins, runs=3, jobs=jobs, effort=0.1) for jobs in (1, 2))
    assert alone.model_dump_json() == together.model_dump_json()
    assert alone.scenarios[0].figures == alone.scenarios[1].figures
    assert len(set(alone.scenarios[0].figures["truck_wait_min"].values)) == 3


def test_the_report_stands_alone_and_keeps_users_text_as_text():
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            parts.update([tag, *(name for name, _ in attributes)])

        def handle_data(self, data):
            texts.append(data)

    name, parts, texts = '"><script src=x>', set(), []
    log = shift(*trip(name, "09:00", "North", 2), *trip("B", "09:01", "North", 2))
    Page().feed(html_report(compare(log, [Scenario(name=name)], runs=2, recorded=True, jobs=1, effort=0.1)))
    assert {"svg", "rect", "path", "table"} <= parts
    assert not parts & {"script", "src", "href"}
    assert {name, "as recorded", "Missed boxes", "Plan changes"} <= set(texts)


def test_the_command_writes_a_log_or_compares_a_files_scenarios(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(build(), ["what-if", str(log), *map(str, arguments)], catch_exceptions=False).stdout

    write_log(log := tmp_path / "log", (each.data for each in shift(*trip("[red]", "11:55", "North", 9)).entries()))
    one = json.loads(run("--doors", "first-come", "--out", new := tmp_path / "new.gz", "--json"))
    assert one["kpis"] == replay(Log(new)).kpis.model_dump()
    (scenarios := tmp_path / "s.toml").write_text(
        '[[scenario]]\nname = "[red]"\n[[scenario]]\nname = "later"\nset = ["lanes.North.cutoffs=12:30"]'
    )
    table = run("--scenarios", scenarios, "--jobs", 1, "--report", tmp_path / "r.html")
    assert "[red]" in table
    assert next(line.split() for line in table.splitlines() if "Missed" in line)[2:] == ["4", "0"]
    assert "later" in (tmp_path / "r.html").read_text()
    with pytest.raises(InputError, match="a file of their own"):
        run("--out", log)
