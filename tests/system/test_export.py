"""`crossdock export` and `crossdock import` against the real stack."""

import json
import uuid

import pytest

from crossdock.replay.feed import feed
from crossdock.replay.files import write_log
from crossdock.replay.generator import Dock, generate
from crossdock.replay.log import Log
from crossdock.replay.replaying import replay


@pytest.fixture(scope="module")
def site(stack):
    """A finished shift, with cut-offs at 17:00, 20:00 and 20:50."""
    name = f"export/{uuid.uuid4().hex[:8]}"
    events = generate(Dock(site=name, doors=3, lanes=2, trucks=5, boxes=10), seed=1)
    feed(Log(e for e in events if e["type"] != "clock.ticked" or e["time"][14:16] == "59"), stack.client, crew=True)
    return name


def replayed(path):
    return json.loads(replay(Log(path)).model_dump_json())


def test_an_export_replays_to_the_live_result_and_an_import_releases_nothing_anew(stack, site, tmp_path):
    done = stack.run("export", "--site", site, "--out", path := tmp_path / "site.ndjson.gz")
    assert done.returncode == 0, done.stderr
    live, result = stack.get(site, "loads"), replayed(path)
    assert len(live["loads"]) >= 2
    assert {name: result[name] for name in live} == live

    refused = stack.run("import", path)
    assert (refused.returncode, "exists already" in refused.stderr) == (1, True)

    copy = f"{site}-copy"
    write_log(path, (entry.data | {"site": copy} for entry in Log(path).entries()))
    done = stack.run("import", path)
    assert done.returncode == 0, done.stderr
    stack.settled(copy)
    assert list(Log(stack.events(copy))) == list(Log(event | {"site": copy} for event in stack.events(site)))
    assert stack.get(copy, "loads") == live | {"site": copy}


def test_a_period_replays_to_the_loads_of_that_period(stack, site, tmp_path):
    done = stack.run("export", "--site", site, "--since", "17:01")
    assert done.returncode == 0, done.stderr
    (path := tmp_path / "evening.ndjson").write_text(done.stdout)
    live = stack.get(site, "loads", since="2026-03-10T17:01")
    assert 0 < len(live["loads"]) < len(stack.get(site, "loads")["loads"])
    assert replayed(path)["loads"] == live["loads"]


def test_an_unknown_site_is_refused_and_no_file_is_touched(stack, site, tmp_path):
    (path := tmp_path / "earlier").write_text("kept")
    done = stack.run("export", "--site", "nowhere", "--out", path)
    assert (done.returncode, site in done.stderr, path.read_text()) == (1, True, "kept")
