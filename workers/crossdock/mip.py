"""The one adapter to PuLP and CBC.

It owns the CBC process, because CBC overruns its limit and outlives its parent, and it reads CBC's own verdict,
because PuLP says "Optimal" at a time limit too. Models always minimise: warm starts misbehave otherwise.
"""

import logging
import math
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import pulp

from crossdock.problems.budget import STEPS_PER_SECOND, Meter
from crossdock.processes import die_with_parent

Variable: TypeAlias = Any
Expression: TypeAlias = Any

SECONDS_PER_TERM = 5e-6  # to build one coefficient in PuLP and write it out
NODES_PER_SECOND = 200  # what a budget in steps buys
_HUNG_SECONDS = 120  # with a budget in steps, only a hung CBC is killed

outcomes: Counter[str] = Counter()  # how this process's runs of CBC ended, for the metrics
log = logging.getLogger(__name__)


def total(terms: Iterable[Expression]) -> Expression:
    return pulp.lpSum(terms)


def weighted(terms: Iterable[tuple[Variable, float]]) -> Expression:
    """The sum of variable × coefficient, each variable once. Far faster than `total` of products."""
    return pulp.LpAffineExpression(terms)


def affordable(terms: float, meter: Meter) -> bool:
    """Whether a model with that many coefficients can be built with two thirds of the budget left to solve it."""
    return terms * SECONDS_PER_TERM <= meter.left / 3


@dataclass(frozen=True)
class Solution:
    """`optimal` and `infeasible` are proven. `unknown` means that CBC found nothing in time, or failed."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    value: float = math.inf
    bound: float | None = None
    values: Mapping[str, float] = field(default_factory=dict)

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    def __getitem__(self, variable: Variable) -> float:
        return self.values.get(variable.name, variable.lowBound or 0.0)

    def whole(self, variable: Variable) -> int:
        return round(self[variable])


class Model:
    """A mixed-integer program. It may be solved again after more constraints or another objective."""

    def __init__(self) -> None:
        self._problem = pulp.LpProblem("model", pulp.LpMinimize)
        self._variables = self._terms = 0
        self._constant = 0.0
        self._contradicted = False
        self._anchor = self.continuous(0, 0)  # MPS needs a column in the objective, even if that is constant
        self.minimise(0)

    def continuous(self, low: float | None = 0, high: float | None = None) -> Variable:
        return self._variable(low, high, pulp.LpContinuous)

    def integer(self, low: float | None = 0, high: float | None = None) -> Variable:
        return self._variable(low, high, pulp.LpInteger)

    def binary(self) -> Variable:
        return self.integer(0, 1)

    def _variable(self, low: float | None, high: float | None, kind: str) -> Variable:
        self._variables += 1
        return self._problem.add_variable(f"v{self._variables:07d}", low, high, kind)

    def require(self, constraint: Any) -> None:
        if isinstance(constraint, bool):
            self._contradicted |= not constraint
        elif not len(constraint):
            self._contradicted |= not constraint.valid(1e-9)
        else:
            self._terms += len(constraint)
            self._problem.addConstraint(constraint)

    def minimise(self, objective: Expression) -> None:
        expression = total([objective, self._anchor])
        self._constant = expression.constant
        self._problem.setObjective(expression - self._constant)

    def solve(
        self, meter: Meter, start: Mapping[Variable, float] | None = None, seed: int = 0, options: Iterable[str] = ()
    ) -> Solution:
        """Run CBC on what is left of the meter. `start` is a warm start, and `options` are CBC's own. Never raises."""
        if self._contradicted:
            return Solution("infeasible")
        meter.spend(self._terms * SECONDS_PER_TERM * STEPS_PER_SECOND)
        if meter.done:
            return Solution("unknown")
        try:
            _remove_orphaned_folders()
            with tempfile.TemporaryDirectory(prefix=f"crossdock-cbc-{os.getpid()}-") as folder:
                solution = self._run(
                    Path(folder), meter, start or {}, ["-randomCbcSeed", str(seed % 2**30 + 1), *options]
                )
        except subprocess.TimeoutExpired:
            outcomes["killed"] += 1
            return Solution("unknown")
        except (OSError, ValueError, IndexError, subprocess.CalledProcessError) as error:
            log.warning("CBC failed: %s", error)
            outcomes["failed"] += 1
            return Solution("unknown")
        outcomes[solution.status] += 1
        return solution

    def _run(self, folder: Path, meter: Meter, start: Mapping[Variable, float], options: list[str]) -> Solution:
        used = self._problem.writeMPS(str(folder / "model.mps"))
        command = [os.environ.get("CROSSDOCK_CBC") or pulp.PULP_CBC_CMD.pulp_cbc_path, "model.mps"]
        if start:
            rows = (f"{i} {column.name} {start[column]}\n" for i, column in enumerate(used) if column in start)
            (folder / "start.txt").write_text("Stopped on time - objective value 0\n" + "".join(rows))
            command += ["-mips", "start.txt"]
        if meter.timed:
            command += ["-timeMode", "elapsed", "-sec", f"{max(0.01, 0.85 * meter.left - 0.03):.3f}"]
        else:
            command += ["-maxNodes", str(math.ceil(meter.left * NODES_PER_SECOND))]
        output = subprocess.run(
            [*command, *options, "-solve", "-solution", "solution.txt"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            check=True,
            timeout=meter.left if meter.timed else _HUNG_SECONDS + 20 * meter.left,
            preexec_fn=die_with_parent,
        ).stdout
        meter.spend(10 + (_figure(output, "Enumerated nodes") or 0) * STEPS_PER_SECOND / NODES_PER_SECOND)
        return self._read((folder / "solution.txt").read_text(), output, used)

    def _read(self, text: str, output: str, used: list[Variable]) -> Solution:
        verdict, *rows = text.splitlines()
        if "infeasible" in verdict.lower():
            # CBC also says this when the clock stops its preprocessing, which proves nothing.
            limit, took = re.search(r"-sec ([\d.]+)", output), re.search(r"Wallclock seconds\):\s+([\d.]+)", output)
            return Solution("unknown" if limit and took and float(took[1]) >= float(limit[1]) - 0.01 else "infeasible")
        bound = _figure(output, "Lower bound")
        bound = bound + self._constant if bound is not None and abs(bound) < 1e30 else None
        if not verdict.startswith(("Optimal", "Stopped")) or "no integer solution" in verdict:
            return Solution("unknown", bound=bound)
        value = float(verdict.split()[-1]) + self._constant
        values = dict.fromkeys((column.name for column in used), 0.0)
        values |= {cells[-3]: float(cells[-2]) for cells in map(str.split, rows)}
        if verdict.startswith("Optimal"):
            return Solution("optimal", value, value, values)
        return Solution("feasible", value, bound, values) if value < 1e30 else Solution("unknown", bound=bound)


def _figure(output: str, label: str) -> float | None:
    found = re.search(rf"^{label}:\s+(\S+)", output, re.MULTILINE)
    return float(found[1]) if found else None


def _remove_orphaned_folders() -> None:
    """A process that was killed in mid-solve could not remove its own."""
    for folder in Path(tempfile.gettempdir()).glob("crossdock-cbc-[0-9]*-*"):
        try:
            os.kill(int(folder.name.split("-")[2]), 0)
        except ProcessLookupError:
            shutil.rmtree(folder, ignore_errors=True)
        except (PermissionError, ValueError):
            continue
