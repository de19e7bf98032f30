"""`crossdock solve dispatch` on the 47 Ivancic problems, with arrival periods and without, judged by the referee.

    python -m tests.benchmarks.dispatch [--methods] [--policies]

The referee runs the command on each folder, one case after another: 1 s a case with periods, 2 s without. Trucks are
the total, and the mean period is the mean of the cases' volume-weighted means. `--methods` adds the thesis's methods
on the same cases; the MIP is left out, since nearly all have more boxes than it takes. `--policies` adds the
simulation under late shipments, 10 runs of every fourth case, which the product's own checker judges.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from statistics import fmean

DEFAULTS = [
    ("dispatch", 1, "", "≤ 864 trucks, mean period ≤ 6.6"),
    ("dispatch-fleet", 2, "", "≤ 695 trucks"),
]
METHODS = [
    ("dispatch", 1, "--method ddh --packer george-robinson", "the thesis: 866 and 7.44"),
    ("dispatch", 1, "--method ddh", ""),
    ("dispatch", 1, "--method optimal-stopping", ""),
    ("dispatch-fleet", 2, "--packer george-robinson --method ddh", ""),
]


def judged(data, folder, seconds, flags):
    command = [sys.executable, data / "referee", "score", data / "cases" / folder, "--time-limit", str(seconds)]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run([*command, *flags.split()], capture_output=True, text=True, env=os.environ | {"PATH": path})
    if run.returncode:
        sys.exit(f"{folder} {flags}: {run.stderr}")
    trucks = re.search(r"^trucks: total (\d+)", run.stdout, re.MULTILINE)[1]
    return trucks, re.search(r"^mean_period: .* mean (\S+)", run.stdout, re.MULTILINE)[1]


def print_policies(data):
    from crossdock.dispatch import compare_policies
    from crossdock.problems.loads import LoadProblem

    files = sorted((data / "cases" / "dispatch").glob("*.json"))[::4]
    problems = [LoadProblem.parse(json.loads(file.read_text())) for file in files]
    print(f"\n| β | Policy | Trucks in {len(files)} cases | Mean period |\n| --- | --- | --- | --- |")
    for beta in (0.5, 0.9):
        for rows in zip(*(compare_policies(problem, beta, 10) for problem in problems), strict=True):
            trucks, period = sum(row.trucks for row in rows), fmean(row.mean_period for row in rows)
            print(f"| {beta} | {rows[0].policy} | {trucks:.1f} | {period:.2f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--methods", action="store_true")
    parser.add_argument("--policies", action="store_true")
    options = parser.parse_args()
    if not (folder := os.environ.get("CROSSDOCK_TEST_DATA")):
        print("Skipped: CROSSDOCK_TEST_DATA does not name the folder of cases and the referee.")
        return
    data = Path(folder).resolve()
    print("| Cases | Time for each | Method | Trucks | Mean period | Target |\n| --- | --- | --- | --- | --- | --- |")
    for cases, seconds, flags, target in DEFAULTS + METHODS * options.methods:
        trucks, period = judged(data, cases, seconds, flags)
        print(f"| {cases} | {seconds} s | `{flags or 'default'}` | {trucks} | {period} | {target} |", flush=True)
    if options.policies:
        print_policies(data)


if __name__ == "__main__":
    main()
