"""Replay and what-if on the recorded shifts, judged by the referee.

    python -m tests.benchmarks.shifts [replay] [what-if] [--ten-days]

Each row is one run of the command in a process of its own, with the kernels already compiled. Its time includes
start-up, and its memory is the process's peak, with the result in it.

`replay` runs both shifts with --crew. `what-if` plays the reference shift (parcels) under each door rule, as it is and
with its two mixed doors made outbound; those figures are simulated, and the referee judges each result against the
log that the run wrote. `--ten-days` replays the reference shift ten days running, with new ids each day.
"""

import argparse
import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from crossdock.replay.files import write_log

SITES = {"As it is": [], "Mixed doors made outbound": ["--set", "doors.D08,D09.mode=outbound"]}
RULES = ("planned", "first-come", "most-urgent")
WARM_UP = "from crossdock import doors, packing; doors.warm_up(live_only=True); packing.warm_up()"


class Run:
    def __init__(self, data, folder, arguments, judged_by):
        began, path = time.monotonic(), folder / "result.json"
        with path.open("wb") as file:
            process = subprocess.Popen([sys.executable, "-m", "crossdock.cli", *arguments, "--json"], stdout=file)
            _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit(f"crossdock {arguments} failed")
        self.seconds, self.cpu = time.monotonic() - began, usage.ru_utime + usage.ru_stime
        self.megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        verdict = subprocess.run([sys.executable, data / "referee", "shift", judged_by, path], stdout=subprocess.PIPE)
        verdict.check_returncode()
        result = json.loads(path.read_bytes())
        self.left = sum(box["state"] == "staged" for box in result["left"])
        self.figures = result["kpis"] | json.loads(verdict.stdout) | {"plan_changes": result["plan_changes"]}

    def cells(self, *names):
        values = (self.figures[name] for name in names)
        return ["–" if v is None else f"{v:,.1f}" if isinstance(v, float) else f"{v:,}" for v in values]


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def head(*names):
    print()
    row(*names)
    row(*["---"] * len(names))


def ten_days(log):
    events = [json.loads(line) for line in gzip.decompress(log.read_bytes()).splitlines()]
    yield events[0]
    for day in range(10):
        for event in events[1:]:
            later = {
                name: (datetime.fromisoformat(event[name]) + timedelta(day)).isoformat()
                for name in event.keys() & {"time", "eta", "until"}
            }
            later |= {name: f"{event[name]}.{day}" for name in event.keys() & {"id", "truck", "box"}}
            if "boxes" in event:
                later["boxes"] = [box | {"id": f"{box['id']}.{day}"} for box in event["boxes"]]
            yield event | later


def print_replays(data, folder, logs):
    references = json.loads((data / "cases/shift.references.json").read_text())
    names = ("trucks", "fill", "mean_wait_min", "missed", "stranded")
    head("Replay", "Trucks", "Fill, %", "On the floor, min", "Missed", "Stranded", "Time, s", "CPU, s", "Memory, MB")
    for name, log in logs.items():
        run = Run(data, folder, ["replay", log, "--crew"], log)
        row(name, *run.cells(*names), f"{run.seconds:.0f}", f"{run.cpu:.0f}", f"{run.megabytes:.0f}")
        if name in references:
            row(f"{name}, held to the cut-off", *(f"{references[name]['baseline'][n]:,}" for n in names), "", "", "")


def print_what_ifs(data, folder, log):
    names = ("missed", "trucks", "fill", "mean_wait_min", "truck_wait_min", "max_truck_wait_min", "plan_changes")
    waiting = "Trucks' waiting, min", "Longest, min"
    head("Site", "Doors", "Missed", "Trucks", "Fill, %", "On the floor, min", *waiting, "Plan changes", "Left in lanes")
    for site, changes in SITES.items():
        for rule in RULES:
            played = folder / "played.ndjson.gz"
            run = Run(data, folder, ["what-if", log, "--doors", rule, *changes, "--out", played], played)
            row(site, rule, *run.cells(*names), f"{run.left:,}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="replay|what-if")
    parser.add_argument("--ten-days", action="store_true")
    options = parser.parse_args()
    if not (parts := set(options.parts or ["replay", "what-if"])) <= {"replay", "what-if"}:
        parser.error("the parts are replay and what-if")
    if not os.environ.get("CROSSDOCK_TEST_DATA"):
        print("Skipped: CROSSDOCK_TEST_DATA does not name the folder of cases and the referee.")
        return
    data = Path(os.environ["CROSSDOCK_TEST_DATA"])
    logs = {name: data / f"cases/shift/{name}.ndjson.gz" for name in ("air-cargo", "parcels")}
    # In another process: a child's peak memory is never reported as less than its parent's was at the fork.
    subprocess.run([sys.executable, "-c", WARM_UP], check=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.ten_days:
            write_log(longer := folder / "ten-days.ndjson.gz", ten_days(logs["parcels"]))
            logs["parcels, ten days"] = longer
        if "replay" in parts or options.ten_days:
            print_replays(data, folder, logs)
        if "what-if" in parts:
            print_what_ifs(data, folder, logs["parcels"])


if __name__ == "__main__":
    main()
