"""`crossdock solve pack`, judged by the referee, and the packer on real freight.

    python -m tests.benchmarks.packing [--methods]

The first table is the referee's: it runs the command on each folder, one case after another. `pack` and
`pack-unsupported` are the first two problems of each of Bischoff and Ratcliff's 15 classes; the packer was tuned on
other problems of those classes. `--methods` adds George and Robinson's walls.

In the second, each lane of a shift is packed as a whole into the fewest vehicles, as if all its boxes were there at
once, in 0.3 s a lane. The packer was tuned on samples of this freight. The referee's rules judge each load.

The third is one load of 20,000 boxes, in a process of its own: its time against a limit of 2 s, and its peak memory.
"""

import argparse
import gzip
import json
import os
import random
import resource
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

from crossdock.freight import Box, Vehicle
from crossdock.problems.budget import Budget
from crossdock.problems.loads import LoadProblem

TARGETS = {"pack": "≥ 90%", "pack-unsupported": "≥ 94%"}


def print_cases(data, methods):
    from score import score

    def judged(cases, seconds, method):
        flags = ["--time-limit", str(seconds), "--method", method]
        return list(score(data / "cases" / cases, flags, str(Path(sys.executable).with_name("crossdock"))))

    print("| Cases | Time for each | Method | Result | Target |\n| --- | --- | --- | --- | --- |")
    for method in methods:
        for cases, target in TARGETS.items():
            fill = fmean(figures["fill"] for _, figures, _ in judged(cases, 2, method))
            print(f"| {cases} | 2 s | {method} | mean fill {fill:.2f}% | {target} |", flush=True)
        rows = judged("pack-small", 1, method)
        met = sum(all(figures[key] >= value for key, value in reference.items()) for _, figures, reference in rows)
        print(f"| pack-small | 1 s | {method} | {met} of {len(rows)} references met | all |", flush=True)


def print_lanes(data):
    from loads import check_load

    from crossdock.packing import fewest_vehicles, warm_up

    warm_up()
    print("\n| Freight | Boxes | Vehicles | Bound by volume and weight |\n| --- | --- | --- | --- |")
    references = json.loads((data / "cases/shift.references.json").read_text())
    for shift in ("parcels", "air-cargo"):
        with gzip.open(data / f"cases/shift/{shift}.ndjson.gz") as file:
            site, *events = map(json.loads, file)
        lanes, vehicle, vehicles = defaultdict(dict), site["vehicles"][0], 0
        for box in (box for event in events for box in event.get("boxes", ())):
            lanes[box.pop("destination")][box["id"]] = box
        for lane in lanes.values():
            boxes, meter = [Box(**box) for box in lane.values()], Budget(seconds=0.3).start()
            loads = fewest_vehicles(boxes, Vehicle(**vehicle), site["min_support"], meter)
            for load in loads:
                check_load([asdict(placement) for placement in load], lane, vehicle, site["min_support"])
            if sorted(placement.box for load in loads for placement in load) != sorted(lane):
                sys.exit(f"{shift}: a lane's boxes are not each loaded once")
            vehicles += len(loads)
        count, bound = sum(map(len, lanes.values())), references[shift]["trucks_bound"]
        print(f"| {shift} | {count:,} | {vehicles} | {bound} |", flush=True)


def large_load(kinds):
    from crossdock.packing import pack, warm_up

    chance, sides = random.Random(1), ("length", "width", "height")
    boxes = [
        {f"{side}_mm": chance.randint(90, 240) for side in sides}
        | {"id": f"B{number}", "quantity": 20_000 // kinds, "weight_kg": 1, "max_top_kg": 60, "vertical": sides}
        for number in range(kinds)
    ]
    trailer = {"length_mm": 13600, "width_mm": 2450, "height_mm": 2700}
    problem = LoadProblem.parse({"vehicle": trailer, "boxes": boxes})
    warm_up()
    began = time.monotonic()
    load = pack(problem, Budget(seconds=2)).loads[0]
    seconds, peak = time.monotonic() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return f"| {kinds:,} | {len(load.placements):,} | {load.fill:.1f}% | {seconds:.2f} s | {megabytes:.0f} MB |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--methods", action="store_true")
    options = parser.parse_args()
    if not (folder := os.environ.get("CROSSDOCK_TEST_DATA")):
        print("Skipped: CROSSDOCK_TEST_DATA does not name the folder of cases and the referee.")
        return
    data = Path(folder).resolve()
    sys.path.append(str(data / "referee"))
    print_cases(data, ["default", "george-robinson"] if options.methods else ["default"])
    print_lanes(data)
    print("\n| Kinds in 20,000 boxes | Loaded | Fill | Time (≤ 2.2 s) | Memory (≤ 500 MB) |\n|" + " --- |" * 5)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for row in pool.map(large_load, (20, 20_000)):
            print(row, flush=True)


if __name__ == "__main__":
    main()
