"""`crossdock solve pack`."""

from typing import Annotated

import typer

from crossdock.cli.options import AsJson, Files, Seed, TimeLimit, out, print_json, read_problem

app = typer.Typer()


@app.command()
def pack(
    files: Files,
    time_limit: TimeLimit = 2.0,
    seed: Seed = 0,
    method: Annotated[str, typer.Option(help="default, george-robinson or chen.")] = "default",
    as_json: AsJson = False,
) -> None:
    """Fill one vehicle with the most volume."""
    from crossdock import packing
    from crossdock.problems.budget import Budget
    from crossdock.problems.loads import LoadProblem

    budget = Budget(seconds=time_limit)
    problems = [read_problem(path, LoadProblem) for path in files]
    packing.warm_up()
    for path, problem in zip(files, problems, strict=True):
        result = packing.pack(problem, budget, seed=seed, method=method)
        if as_json:
            print_json(result)
        else:
            out.print(f"{path.name}: {sum(load.fill for load in result.loads):.1f}% full")
