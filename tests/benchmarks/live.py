"""The running system under load: `python -m tests.benchmarks.live [intake] [delays] [days]`.

Everything shares the machine's cores: the senders, both servers, the services and the workers.

intake  Scans of announced boxes, as batches of 200 on 4 connections and as single requests on 50. The workers plan
        meanwhile. Only acknowledged scans count. Then the single requests again, with 100 streams open.
delays  The reference shift at 60 times real speed through its three busiest hours, with the crew. A delay runs from the
        commit of the oldest event that a plan answers to the storing of that plan, as the workers log it. Memory is
        the peak sum over all processes. A restart runs from `crossdock up` until a new event has its plans.
days    The same on the tenth day, after eight more days fed at full speed. It takes a quarter of an hour.
"""

import asyncio
import gzip
import json
import os
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from statistics import quantiles

import psutil

from crossdock.replay.feed import feed
from crossdock.replay.log import Log
from tests.stack import Stack

SITE = "parcels"
BUSY = ("16:00", "19:00")


def day(shift, number, site=SITE):
    """The shift, that many days later and under new ids."""

    def renamed(name):
        return f"{name}.{number}"

    for event in shift:
        event = event | {"site": site, "id": renamed(event["id"])}
        for field in event.keys() & {"time", "eta", "until"}:
            event[field] = (datetime.fromisoformat(event[field]) + timedelta(number)).isoformat()
        for field in event.keys() & {"box", "truck"}:
            event[field] = renamed(event[field])
        if "boxes" in event:
            event["boxes"] = [box | {"id": renamed(box["id"])} for box in event["boxes"]]
        yield event


async def post_all(port, bodies, connections):
    """A bare HTTP client, so that the sender takes little of the machine."""
    queue = iter(bodies)

    async def send():
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for body in queue:
            writer.write(
                b"POST /v1/events HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
            )
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(head.split(b"content-length: ")[1].split(b"\r")[0]))
        writer.close()

    await asyncio.gather(*(send() for _ in range(connections)))


async def listen(port, site):
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(f"GET /v1/sites/{site}/stream HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    try:
        while await reader.read(1 << 16):
            pass
    finally:
        writer.close()


async def scans_a_second(stack, site, bodies, count, connections, streams):
    listeners = [asyncio.create_task(listen(stack.port, site)) for _ in range(streams)]
    await asyncio.sleep(1)
    began = time.monotonic()
    await post_all(stack.port + 2, bodies, connections)
    assert not any(listener.done() for listener in listeners)
    return count / (time.monotonic() - began)


def intake(shift, folder):
    print("| Intake | Scans a second |\n| --- | --- |")
    runs = [
        ("Batches of 200", 200, 4, 0),
        ("Single requests", 1, 50, 0),
        ("Single requests, 100 streams open", 1, 50, 100),
    ]
    with Stack(folder / "intake") as stack:
        for number, (name, size, connections, streams) in enumerate(runs):
            events = list(day(shift, 0, site := f"site-{number}"))
            stack.client.send([event for event in events if event["type"] in ("site.configured", "truck.announced")])
            stack.settled(site)
            scans = [json.dumps(event).encode() for event in events if event["type"] == "box.scanned"]
            bodies = [b"\n".join(scans[start : start + size]) for start in range(0, len(scans), size)]
            rate = asyncio.run(scans_a_second(stack, site, bodies, len(scans), connections, streams))
            print(f"| {name} | {rate:,.0f} |", flush=True)
            stack.settled(site)
    print()


@contextmanager
def peak_memory(stack):
    """Resident sizes count shared libraries once for each process; proportional ones do not."""
    peak, done = {"rss": 0, "pss": 0}, threading.Event()

    def watch():
        while not done.wait(5):
            with suppress(psutil.Error):
                sizes = [each.memory_full_info() for each in [psutil.Process(stack.process.pid), *stack.children()]]
                peak.update(
                    {kind: max(most, sum(getattr(size, kind) for size in sizes)) for kind, most in peak.items()}
                )

    threading.Thread(target=watch, daemon=True).start()
    yield peak
    done.set()


def delays(stack, queue, first, last):
    files = (stack.folder / "logs").glob(f"worker-{queue}-*.log*")
    lines = [json.loads(line) for file in files for line in file.read_text().splitlines() if '"delay_s"' in line]
    return [line["delay_s"] for line in lines if first < line["first_seq"] <= last]


def measure_day(stack, events, name):
    busy = [event for event in events if BUSY[0] <= event["time"][11:16] < BUSY[1]]
    stack.client.send(events[: events.index(busy[0])])
    first = stack.settled(SITE)["seq"]
    setup = events[0] | {"id": busy[0]["id"] + "-again", "time": busy[0]["time"]}
    with peak_memory(stack) as peak:
        feed(Log([setup, *busy]), stack.client, speed=60, crew=True)
        last = next(e["seq"] for e in stack.events(SITE) if e["id"] == busy[-1]["id"])
        feed(Log(events), stack.client, crew=True)
    figures = [quantiles(delays(stack, queue, first + 1, last), n=20)[-1] for queue in ("doors", "lanes")]
    stack.stop()
    began = time.monotonic()
    stack.start()
    stack.send(SITE, {key: value for key, value in events[0].items() if key not in ("id", "time")})
    stack.settled(SITE)
    restart, memory = time.monotonic() - began, f"{peak['rss'] / 1e9:.2f} GB ({peak['pss'] / 1e9:.2f} GB)"
    print(f"| {name} | {figures[0]:.2f} s | {figures[1]:.2f} s | {memory} | {restart:.1f} s |", flush=True)


def main(parts):
    if not (data := os.environ.get("CROSSDOCK_TEST_DATA")):
        print("live: CROSSDOCK_TEST_DATA is not set")
        return
    with gzip.open(Path(data) / "cases/shift/parcels.ndjson.gz") as file:
        shift = [json.loads(line) for line in file]
    with tempfile.TemporaryDirectory() as folder:
        if "intake" in parts:
            intake(shift, Path(folder))
        if {"delays", "days"} & set(parts):
            print("| Day | Doors, 95% within | Lanes, 95% within | Memory, resident (proportional) | Restart |")
            print("| --- | --- | --- | --- | --- |")
            with Stack(Path(folder) / "days") as stack:
                measure_day(stack, list(day(shift, 0)), "First")
                if "days" in parts:
                    for number in range(1, 9):
                        feed(Log(list(day(shift, number))), stack.client, crew=True)
                    measure_day(stack, list(day(shift, 9)), "Tenth")


if __name__ == "__main__":
    main(sys.argv[1:] or ["intake", "delays"])
