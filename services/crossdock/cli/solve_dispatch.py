"""`crossdock solve dispatch`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from crossdock.cli.options import AsJson, Files, Seed, TimeLimit, out, print_json, read_problem
from crossdock.errors import InputError

Packer = Annotated[str, typer.Option(help="What fills each vehicle: default, george-robinson or chen.")]
AlphaVol = Annotated[float | None, typer.Option(help="DDH sends a load that is this many times the average fill.")]
AlphaTr = Annotated[float | None, typer.Option(help="DDH and the MIP may use this many times the fewest trucks.")]
Reliability = Annotated[float, typer.Option(help="Optimal stopping: the chance that a due shipment comes in a period.")]
EmptyCost = Annotated[float, typer.Option(help="Optimal stopping: the cost of an empty vehicle, in whole horizons.")]

app = typer.Typer()


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Say which file a solver refused."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@app.command()
def dispatch(
    files: Files,
    time_limit: TimeLimit = 2.0,
    seed: Seed = 0,
    method: Annotated[str, typer.Option(help="default, ddh, optimal-stopping or mip.")] = "default",
    packer: Packer = "default",
    alpha_vol: AlphaVol = None,
    alpha_tr: AlphaTr = None,
    reliability: Reliability = 0.9,
    empty_cost: EmptyCost = 4.0,
    weights: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="TIME TRUCKS", help="The MIP's weights, in place of trucks first. As printed: 1 1."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Ship boxes that arrive over time: fewest trucks first, then as early as can be."""
    from crossdock import dispatch as engine
    from crossdock.problems.budget import Budget
    from crossdock.problems.loads import LoadProblem
    from crossdock.problems.policy import Thresholds

    if method in ("george-robinson", "chen"):  # the thesis's pairing: its packers under its heuristic
        method, packer = "ddh", method
    budget = Budget(seconds=time_limit)
    settings = {"alpha_vol": alpha_vol, "alpha_tr": alpha_tr, "reliability": reliability, "empty_cost": empty_cost}
    thresholds = Thresholds.parse(settings)
    problems = [read_problem(path, LoadProblem) for path in files]
    engine.warm_up()
    for path, problem in zip(files, problems, strict=True):
        with naming(path):
            result = engine.dispatch(
                problem, budget, seed=seed, method=method, packer=packer, thresholds=thresholds, weights=weights
            )
        if as_json:
            print_json(result)
            continue
        trucks = "1 truck" if result.trucks == 1 else f"{result.trucks} trucks"
        out.print(f"{path.name}: {trucks}, mean period {result.mean_period:.2f} ({result.method}, {result.status})")
        table = Table("Truck", "Period", "Boxes", "Fill", "Weight", box=None)
        for number, load in enumerate(result.loads, 1):
            cells = number, load.period, len(load.placements), f"{load.fill:.1f}%", f"{load.weight_kg:,.0f} kg"
            table.add_row(*map(str, cells))
        if len(files) == 1 and result.loads:
            out.print(table)
        for left in result.left:
            out.print(f"Left: {left.quantity} × {left.box}: {left.reason}", soft_wrap=True)
