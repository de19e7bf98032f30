"""The `crossdock` command.

Each module here with an `app` adds its commands. They import solvers and servers inside the command, so that
`--help` and the light commands start quickly.
"""

import gc
import importlib
import pkgutil
import sys

import typer

from crossdock.errors import InputError


def build() -> typer.Typer:
    app = typer.Typer(help="Plan a cross-dock: lanes, loads and doors.", no_args_is_help=True, add_completion=False)
    solve = typer.Typer(help="Solve problem files, with no servers.", no_args_is_help=True)
    for found in pkgutil.iter_modules(__path__):
        if commands := getattr(importlib.import_module(f"{__name__}.{found.name}"), "app", None):
            (solve if found.name.startswith("solve_") else app).add_typer(commands)
    app.add_typer(solve, name="solve")
    return app


def main() -> None:
    gc.set_threshold(50_000, 20, 20)  # a floor is many small objects in no cycles, and full collections stall intake
    try:
        typer.main.get_command(build())(prog_name="crossdock")
    except InputError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
