"""`crossdock mixed-doors` and `crossdock unloading-order`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from crossdock.cli.options import AsJson, Seed, err, out, print_json, read_problem
from crossdock.problems.budget import Budget
from crossdock.problems.doors import DoorProblem

app = typer.Typer()

File = Annotated[Path, typer.Argument(help="A door problem.", show_default=False)]
EachLimit = Annotated[float, typer.Option(help="Seconds for each schedule that the study needs.")]
Within = Annotated[float, typer.Option(min=0, max=1000, help="Count a value within this many percent as the best.")]


@app.command()
def mixed_doors(
    file: File, time_limit: EachLimit = 1, within: Within = 0, seed: Seed = 0, as_json: AsJson = False
) -> None:
    """Show what each further dual-purpose door gains, and the fewest that keep the best value."""
    from crossdock.doors import study_mixed_doors, warm_up

    budget, problem = Budget(seconds=time_limit), read_problem(file, DoorProblem)
    with err.status(f"Trying about {2 * len(problem.doors)} layouts"):
        warm_up()
        study = study_mixed_doors(problem, budget, seed=seed, within=within)
    if as_json:
        print_json(study)
        return
    table, before = Table("Mixed", "Inbound", "Outbound", problem.objective, "Gain", "Status", box=None), None
    for layout in study.layouts:
        gain = None if before is None or layout.value is None else before - layout.value
        cells = (layout.mixed, layout.inbound, layout.outbound, layout.value, gain, layout.status)
        table.add_row(*("" if cell is None else str(cell) for cell in cells))
        before = layout.value
    out.print(table)
    if study.fewest is None:
        out.print("No layout gave a schedule.")
    else:
        keep = f"come within {within:g}% of" if within else "keep"
        proof = "proven" if study.proven else "not proven"
        out.print(f"Fewest mixed doors that {keep} the best value, {study.best}: {study.fewest} ({proof}).")


@app.command()
def unloading_order(file: File, time_limit: EachLimit = 2, seed: Seed = 0, as_json: AsJson = False) -> None:
    """Show what a door schedule gains from knowing the order in which shipments come off."""
    from crossdock.doors import study_unloading_order, warm_up

    budget, problem = Budget(seconds=time_limit), read_problem(file, DoorProblem)
    warm_up()
    study = study_unloading_order(problem, budget, seed=seed)
    if as_json:
        print_json(study)
        return
    for knowledge, value in (("known", study.known), ("unknown", study.unknown)):
        out.print(
            f"With the order {knowledge}: " + ("no schedule" if value is None else f"{problem.objective} {value}")
        )
    if study.unknown and study.known is not None:
        gain = study.unknown - study.known
        out.print(
            f"Knowing it gains {gain} ({gain / study.unknown:.1%}). The plan without it expected {study.expected}."
        )
