"""No sender, receiver or site can starve the others."""

import json
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
from bson import ObjectId

from crossdock.bus import Bus, Work
from crossdock.cli.client import site_path
from crossdock.settings import Settings
from crossdock.store import floors, snapshots
from crossdock.store.floors import Refolding
from crossdock.store.plans import NEWS
from crossdock.tasks import news
from crossdock.tasks.context import Context
from tests.builders import announced, box, configured, event, fold, scanned, tick
from tests.stack import until
from tests.system.test_intake import entries
from tests.system.test_monitoring import receiver  # noqa: F401


def test_a_large_batch_gets_its_turn_among_single_scans(stack):
    small, large = stack.store(database="turns"), stack.store(database="turns")
    small.log.append("s", entries("s", configured()))
    done = threading.Event()

    def scan():
        sent = 0
        while not done.is_set():
            sent += small.log.append("s", entries("s", scanned("A")))[0].count("accepted")
        return sent

    with ThreadPoolExecutor(1) as pool:
        scanning = pool.submit(scan)
        try:
            until(lambda: small.log.end("s").seq > 10)
            verdicts, seq = large.log.append("s", entries("s", *[scanned("B")] * 5000))
            until(lambda: small.log.end("s").seq > seq)
        finally:
            done.set()
    assert verdicts == ["accepted"] * 5000
    assert small.log.end("s").seq == 5001 + scanning.result()


def test_a_writer_that_died_in_its_turn_is_passed_over(stack):
    store = stack.store(database="dead-writer")
    store.database.turns.insert_one({"_id": "s", "waiting": [ObjectId()]})
    assert store.log.append("s", entries("s", configured())) == (["accepted"], 1)
    assert store.database.turns.find_one()["waiting"] == []


@contextmanager
def dawdling_receiver():
    """It never ends its answer, and is never silent for long. Gives its URL, and the connections that are open."""
    open_now = []

    def dawdle(connection):
        open_now.append(connection)
        with connection, suppress(OSError):
            while True:
                connection.sendall(b"HTTP/1.1 102 Processing\r\n\r\n")
                time.sleep(0.1)
        open_now.remove(connection)

    def accept():
        with suppress(OSError):
            while True:
                threading.Thread(target=dawdle, args=[server.accept()[0]], daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=accept, daemon=True).start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}/", open_now
        server.shutdown(socket.SHUT_RDWR)


def release_a_load(stack, site):
    stack.send(site, announced("T1", "09:00", [box("A")]), scanned("A", "09:10"), tick("12:01"))


def test_a_receiver_that_never_answers_fails_in_time_and_holds_up_no_other(stack, receiver):  # noqa: F811
    slow, other = stack.new_site(), stack.new_site()
    url, got = receiver
    with dawdling_receiver() as (slow_url, open_now):
        hooks = [stack.http.post(site_path(slow, "webhooks"), json={"url": slow_url}).json() for _ in range(3)]
        stack.http.post(site_path(other, "webhooks"), json={"url": url})
        release_a_load(stack, slow)
        until(lambda: len(open_now) == 3)
        release_a_load(stack, other)
        until(lambda: any(json.loads(body)["type"] == "release" for _, body in got[1:]))
        failed = until(lambda: [hook for hook in stack.get(slow, "webhooks") if hook["attempts"]])
    assert failed[0]["error"] == "the receiver gave no final answer within 3 s"
    for hook in hooks:
        stack.http.delete(site_path(slow, "webhooks"), params={"id": hook["id"]})


def test_an_impossible_address_is_refused_and_a_stored_one_shows_its_error(stack):
    site = stack.new_site()
    refused = stack.http.post(site_path(site, "webhooks"), json={"url": "http://receiver..invalid/"})
    assert (refused.status_code, "check its dots" in refused.json()["detail"]) == (422, True)
    hooks = stack.store().hooks
    hook = hooks.create(site, "http://127.0.0.1:99999/", delivered=0)
    release_a_load(stack, site)
    until(lambda: stack.get(site, "webhooks")[0]["attempts"])
    assert stack.get(site, "webhooks")[0]["error"]
    hooks.delete(site, hook.id)


@pytest.fixture
def long_log(stack, monkeypatch, request):
    """Starts news workers on a log of 31 events. A turn folds one commit of 3, and more than 5 is far behind."""
    monkeypatch.setattr(floors, "_TURN_S", 0)
    monkeypatch.setattr(floors, "FAR_BEHIND", 5)
    monkeypatch.setattr(news, "FAR_BEHIND", 5)
    settings = Settings(**stack.servers, database=request.node.name[:40])
    bus = Bus(settings.redis_url.removesuffix("0") + "8")
    bus.redis.flushdb()

    def start_worker():
        store = stack.store(database=settings.database)
        store.floors.keep_news = True
        return Context(settings, store, bus)

    log = start_worker().store.log
    log.append("s", entries("s", configured()))
    for number in range(10):
        log.append("s", entries("s", *(scanned(f"stray-{number}-{each}") for each in range(3))))
    return start_worker


def test_a_long_log_is_folded_in_turns_and_a_new_worker_carries_on_from_the_last(long_log):
    work, worker, steps = Work("news", "s", NEWS), long_log(), []
    for _ in range(4):
        news.run(worker, work)
        steps.append(worker.store.plans.part("s", NEWS).refolded)
    assert steps == [1, 4, 7, 10]
    assert worker.bus.is_waiting(work)
    assert not worker.bus.is_waiting(Work("doors", "s", "doors"))

    worker = long_log()
    news.run(worker, work)
    assert worker.store.plans.part("s", NEWS).refolded == 13
    for _ in range(6):
        news.run(worker, work)
    assert worker.store.plans.progress("s")[NEWS].current == 31
    assert worker.store.plans.part("s", NEWS).refolded is None
    assert worker.bus.is_waiting(Work("doors", "s", "doors"))
    assert len(worker.store.bulletins.after("s", 0)) == 30


def test_a_site_that_asks_during_a_turn_comes_before_the_next_turn(long_log):
    worker = long_log()
    worker.wake("s")
    worker.wake("other")
    news.run(worker, Work("news", "s", NEWS))
    in_turn = reversed(worker.bus.redis.lrange("news", 0, -1))
    assert [json.loads(json.loads(message)["headers"]["work"])[1] for message in in_turn] == ["other", "s"]


def test_a_reader_is_told_how_far_the_refold_is_and_then_starts_from_its_snapshot(long_log):
    worker, reader = long_log(), long_log().store
    for _ in range(4):
        news.run(worker, Work("news", "s", NEWS))
    with pytest.raises(Refolding, match="32% is done"), reader.floors.current("s", patience=0):
        pass
    for _ in range(7):
        news.run(worker, Work("news", "s", NEWS))
    reader.database.commits.delete_one({"first": 2})
    with reader.floors.current("s", patience=0) as floor:
        assert (floor.seq, len(floor.strays)) == (31, 30)


def test_after_an_undo_a_planner_takes_the_snapshot_and_folds_nothing_again(long_log):
    worker, planner = long_log(), long_log().store
    log = worker.store.log
    log.append("s", entries("s", scanned("slip") | {"id": "slip"}))
    with planner.floors.current("s") as floor:
        assert len(floor.strays) == 31
    log.append("s", entries("s", event("event.retracted", event="slip")))
    while worker.store.plans.part("s", NEWS).current < 33:
        news.run(worker, Work("news", "s", NEWS))
    planner.database.commits.delete_many({"last": {"$lte": 32}})  # which a refold would need
    with planner.floors.current("s") as floor:
        assert (floor.seq, len(floor.strays)) == (33, 30)


def test_a_floor_that_is_too_large_for_a_snapshot_is_not_tried_again_until_it_shrinks(stack, monkeypatch, caplog):
    store = stack.store(database="too-large")
    monkeypatch.setattr(snapshots, "_MOST_BYTES", 10)
    floor = fold(configured(site="s"), announced("T1", "09:00", [box("A"), box("B")]))
    store.floors.snapshots.save(floor, None)
    monkeypatch.undo()
    store.floors.snapshots.save(floor, None)
    assert "too large for a snapshot" in caplog.text
    assert store.floors.snapshots.last("s").seq == 0
    del floor.boxes["B"]
    store.floors.snapshots.save(floor, None)
    assert store.floors.snapshots.last("s").seq == 2
