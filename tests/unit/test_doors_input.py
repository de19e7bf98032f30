"""Door problems as users write them, the checker, and the commands."""

import copy
import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from crossdock.checks import BrokenRule
from crossdock.checks.doors import score
from crossdock.cli import build
from crossdock.doors import schedule_doors
from crossdock.errors import InputError
from crossdock.problems.doors import DoorProblem, Shipment, Slot

PROBLEM = {
    "objective": "max_lateness",
    "doors": [{"id": "I", "mode": "inbound"}, {"id": "O", "mode": "outbound"}],
    "trucks": [
        {"id": "A", "direction": "inbound", "duration": 10, "release": 2, "deadline": 40, "products": {"P": 5}},
        {"id": "B", "direction": "inbound", "duration": 4},
        {"id": "X", "direction": "outbound", "duration": 6, "earliest": 20, "due": 20, "products": {"P": 5}},
    ],
    "shipments": [{"from": "A", "to": "X", "units": 5, "unloaded_after": 8}],
    "transfer": {"I": {"O": 3}},
    "units_per_trip": 2,
    "changeover": 1,
}


def changed(*edits):
    data = copy.deepcopy(PROBLEM)
    for *path, last, value in edits:
        part = data
        for step in path:
            part = part[step]
        part[last] = value
    return data


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([("shipments", 0, "to", "Z")], "shipment A → Z: truck Z is unknown"),
        ([("shipments", 0, "to", "B")], "truck B is not outbound"),
        ([("shipments", 0, "units", 0)], "shipments.0.units is 0"),
        ([("transfer", "I", "Q", 1)], "transfer: door Q is unknown"),
        ([("transfer", {"I": {}})], "no time from door I to door O"),
        ([("transfer", "I", "O", -1)], "transfer.I.O is -1"),
        ([("transfer", "soon")], "transfer is 'soon'"),
        ([("trucks", 0, "door", "Q")], "truck A: door Q is unknown"),
        ([("trucks", 0, "door", "O")], "truck A: door O takes no inbound trucks"),
        ([("trucks", 0, "deadline", 11)], "truck A: release 2 and deadline 11 are too close for its duration of 10"),
        ([("trucks", 0, "duration", 1.5)], "truck A: duration is 1.5"),
        ([("trucks", 0, "dedline", 9)], "truck A: dedline is not a known field"),
        ([("trucks", 1, "id", "A")], "truck A is listed twice"),
        ([("trucks", 2, "after", {"truck": "Z"})], "truck X: after Z: unknown"),
        ([("trucks", 2, "earliest", 21)], "truck X: earliest 21 is after due 20"),
        ([("objective", "tardy_products")], "truck X: tardy_products needs a door and a due"),
        ([("shipments", None), ("trucks", 2, "products", "P", 6)], "product P: inbound trucks bring 5 units, but .* 6"),
    ],
)
def test_bad_input_is_named(edits, message):
    with pytest.raises(InputError, match=message):
        DoorProblem.parse(changed(*edits))


def test_a_method_must_suit_the_objective():
    with pytest.raises(InputError, match="method f1 is for storage_time"):
        schedule_doors(DoorProblem.parse(PROBLEM), method="f1")


def slots(**starts):
    placed = {"A": ("I", 2, 10), "B": ("I", 13, 4), "X": ("O", 19, 6)}
    return [
        Slot(truck=name, door=door, start=starts.get(name, start), end=starts.get(name, start) + duration)
        for name, (door, start, duration) in placed.items()
    ]


def test_the_four_objectives():
    """A's three trips arrive at 13, 16 and 19, and X ends at 25."""
    for objective, value in (("max_lateness", 5), ("earliness_tardiness", 5), ("storage_time", 5 * 17)):
        assert score(DoorProblem.parse(changed(("objective", objective))), slots()) == value
    tardy = DoorProblem.parse(changed(("objective", "tardy_products"), ("trucks", 2, "door", "O")))
    assert [score(tardy, slots(A=start, B=20)[:2]) for start in (3, 4, 7)] == [0, 1, 3]


@pytest.mark.parametrize(
    ("edits", "starts", "complaint"),
    [
        ([], {"A": 1}, "before its release"),
        ([], {"A": 31, "X": 60}, "after its deadline"),
        ([], {"B": 12}, "too close"),
        ([], {"X": 18}, "before the goods"),
        ([("trucks", 2, "after", {"truck": "B", "gap": 3})], {}, "trailer"),
        ([("doors", 0, "mode", "outbound"), ("transfer", 3)], {}, "may not use"),
        ([("objective", "storage_time")], {"X": 1}, "before its supplier"),
        ([("shipments", None)], {}, "off by 1 units of P"),
    ],
)
def test_the_checker_refuses_a_broken_schedule(edits, starts, complaint):
    with pytest.raises(BrokenRule, match=complaint):
        score(
            DoorProblem.parse(changed(*edits)),
            slots(**starts),
            [Shipment(source="A", target="X", product="P", units=4)],
        )


def run(tmp_path, data, command, *flags):
    (tmp_path / "doors.json").write_text(json.dumps(data))
    result = CliRunner().invoke(build(), [*command.split(), str(tmp_path / "doors.json"), "--time-limit", "60", *flags])
    assert result.exit_code == 0, result.exception
    return result.stdout


def test_the_command_gives_json_and_a_chart_in_which_names_stay_text(tmp_path):
    name = "<b>&[red]\x01"
    data = changed(("trucks", 1, "id", name), ("shipments", None))
    answer = json.loads(run(tmp_path, data, "solve doors", "--json", "--chart", str(tmp_path / "doors.svg")))
    assert (answer["value"], answer["status"]) == (7, "optimal")
    assert answer["shipments"] == [{"from": "A", "to": "X", "units": 5, "product": "P"}]
    titles = [title.text for title in ElementTree.parse(tmp_path / "doors.svg").findall(".//{*}title")]
    assert "X at O: 21 to 27, due 20" in titles
    assert any(title.startswith("<b>&[red]\ufffd at I") for title in titles)
    assert "<b>&[red]" in run(tmp_path, data, "solve doors")


def test_the_studies_speak_to_people(tmp_path):
    assert "keep the best value, 5: 0 (proven)" in run(tmp_path, changed(("transfer", 3)), "mixed-doors")
    assert "With the order known: max_lateness 5" in run(tmp_path, PROBLEM, "unloading-order")
