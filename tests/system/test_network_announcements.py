"""A network plan's announcements, given to `feed` and to `what-if` as they are written."""

import json
import uuid

import pytest

from tests.stack import crossdock
from tests.unit.test_network_commands import NETWORK


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    folder, site = tmp_path_factory.mktemp("network"), f"dock-{uuid.uuid4().hex[:8]}"
    (problem := folder / "problem.json").write_text(
        json.dumps(NETWORK | {"crossdocks": [{"id": site, "x": 0, "y": 0}]})
    )
    run = crossdock("solve", "network", problem, "--announce", folder, "--start", "2026-03-10T06:00")
    assert run.returncode == 0, run.stderr
    return folder / f"{site}.ndjson"


def test_feed_gives_every_announced_truck_a_door(stack, log):
    for _ in range(2):
        run = stack.run("feed", log)
        assert run.returncode == 0, run.stderr
    slots = stack.settled(log.stem)["doors"]["assignments"]
    assert sorted(slot["truck"] for slot in slots) == ["IN1-S1", "IN2-S2", "OUT1-C1", "OUT2-C1"]
    assert len(stack.events(log.stem)) == 5


def test_what_if_ships_every_box_in_the_planned_trucks(log):
    run = crossdock("what-if", log, "--json")
    assert run.returncode == 0, run.stderr
    result = json.loads(run.stdout)
    assert sorted(sorted(p["box"] for p in load["placements"]) for load in result["loads"]) == [["B1"], ["B2", "B3"]]
    assert (result["kpis"]["missed"], result["left"]) == (0, [])
