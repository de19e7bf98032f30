"""`crossdock solve doors`."""

from typing import Annotated

import typer
from rich.table import Table

from crossdock.cli.options import AsJson, Chart, Files, Seed, TimeLimit, out, print_json, read_problem
from crossdock.errors import InputError
from crossdock.problems.budget import Budget
from crossdock.problems.doors import DoorProblem, DoorSchedule

app = typer.Typer()

METHOD_HELP = (
    "default, search, sa, tabu or mip for any objective; tsfd, tsfd+, tsfd++, tsfd-m, tsfd-mt or tsfd-mto for "
    "tardy_products; linear, linear-order or linear-order+ for max_lateness; f1 or f2 for storage_time."
)


@app.command()
def doors(
    files: Files,
    time_limit: TimeLimit = 2,
    seed: Seed = 0,
    method: Annotated[str, typer.Option(help=METHOD_HELP)] = "default",
    chart: Chart = None,
    as_json: AsJson = False,
) -> None:
    """Give each truck a door and a start."""
    from crossdock.doors import gantt, schedule_doors, warm_up

    if chart and len(files) > 1:
        raise InputError("--chart draws one schedule; give one file")
    budget, problems = Budget(seconds=time_limit), [read_problem(path, DoorProblem) for path in files]
    warm_up()
    for path, problem in zip(files, problems, strict=True):
        schedule = schedule_doors(problem, budget, seed=seed, method=method)
        if as_json:
            print_json(schedule)
        else:
            _show(str(path), problem, schedule)
        if chart:
            chart.write_text(gantt(problem, schedule), encoding="utf-8")


def _show(name: str, problem: DoorProblem, schedule: DoorSchedule) -> None:
    if schedule.value is None:
        out.print(f"{name}: {schedule.status}: {schedule.reason}", soft_wrap=True)
        return
    proof = "optimal" if schedule.status == "optimal" else f"feasible, no schedule is below {schedule.bound}"
    out.print(f"{name}: {problem.objective} {schedule.value} ({proof}), by {schedule.method}", soft_wrap=True)
    queues = Table("Door", "Trucks", box=None)
    for door in problem.doors:
        if slots := [slot for slot in schedule.assignments if slot.door == door.id]:
            queues.add_row(door.id, ", ".join(f"{slot.truck} {slot.start}–{slot.end}" for slot in slots))
    out.print(queues)
    if schedule.shipments:
        supplies = Table("Truck", "Takes", box=None)
        for truck in problem.trucks:
            if taken := [shipment for shipment in schedule.shipments if shipment.target == truck.id]:
                supplies.add_row(truck.id, ", ".join(f"{s.units} {s.product} from {s.source}" for s in taken))
        out.print(supplies)
