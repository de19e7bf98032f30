"""The commands that run the system."""

import importlib
from typing import Annotated, Literal

import typer

from crossdock.cli.options import DEFAULT_PORT, DataDir, Port, out
from crossdock.errors import InputError

app = typer.Typer()
Host = Annotated[str, typer.Option(help="The address to listen on. Any but loopback needs keys.")]
_MODULES = {"console": "crossdock.console.app", "arrivals": "crossdock.arrivals", "scans": "crossdock.scans"}


@app.command()
def up(data_dir: DataDir = None, port: Port = DEFAULT_PORT, host: Host = "127.0.0.1") -> None:
    """Start MongoDB, Redis, the services and the workers, until Ctrl-C."""
    from crossdock.cli.local.stack import running
    from crossdock.settings import Settings

    with running(Settings.load(data_dir), host, port) as supervisor:
        out.print(
            "Ready. Ctrl-C stops everything.\nOn the first start, plans wait a minute for the solvers to compile."
        )
        supervisor.run()


@app.command()
def serve(
    name: Literal["console", "arrivals", "scans"],
    port: Annotated[int | None, typer.Option(min=1, max=65535, show_default="8400, 8401 or 8402")] = None,
    host: Host = "127.0.0.1",
    data_dir: DataDir = None,
) -> None:
    """Run one service."""
    from crossdock import logs
    from crossdock.settings import Settings
    from crossdock.web import app as web

    settings = Settings.load(data_dir).connected()
    logs.configure(name, settings.log_level)
    service = importlib.import_module(_MODULES[name]).create(settings)
    web.serve(service, host, port or DEFAULT_PORT + list(_MODULES).index(name))


@app.command()
def worker(
    queue: Annotated[list[str] | None, typer.Option(help="news, doors, lanes, hooks or jobs; may be repeated.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Run one worker on the given queues, or else a worker for each queue."""
    from crossdock import logs
    from crossdock.bus import QUEUES
    from crossdock.settings import Settings

    settings = Settings.load(data_dir).connected()
    if unknown := set(queue or ()) - set(QUEUES):
        raise InputError(f"there is no queue {min(unknown)}; give one of {', '.join(QUEUES)}")
    if queue:
        from crossdock.tasks.worker import Worker

        logs.configure(f"worker-{'+'.join(queue)}", settings.log_level)
        Worker(settings, list(dict.fromkeys(queue))).run()
        return
    from crossdock.cli.local.stack import start_workers
    from crossdock.cli.local.supervisor import supervising

    with supervising(None) as supervisor:
        start_workers(supervisor, {"CROSSDOCK_DATA_DIR": str(settings.data_dir)})
        supervisor.run()
