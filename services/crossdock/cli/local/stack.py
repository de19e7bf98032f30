"""The whole stack: both servers, the three services and the workers."""

import fcntl
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from urllib.parse import urlsplit

import httpx
from pymongo.errors import PyMongoError

from crossdock.bus import QUEUES
from crossdock.cli.client import SERVICES
from crossdock.cli.local import servers
from crossdock.cli.local.supervisor import CROSSDOCK, Supervisor, supervising
from crossdock.cli.options import out
from crossdock.errors import InputError
from crossdock.settings import SERVERS_FILE, Settings
from crossdock.store import Store
from crossdock.web.access import require_keys_for


@contextmanager
def running(settings: Settings, host: str, port: int) -> Iterator[Supervisor]:
    """Start everything, say where it is, and stop it all on leaving the block."""
    folder = settings.data_dir
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    (folder / "logs").mkdir(exist_ok=True)
    with _holding(settings), supervising(folder / "logs") as supervisor:
        for offset, name in enumerate(SERVICES):
            if not servers.is_free(host, port + offset):
                raise InputError(f"port {port + offset}, for the {name}, is in use; choose another --port")
        urls = {
            "mongo_url": settings.mongo_url or servers.start_mongo(supervisor, folder),
            "redis_url": settings.redis_url or servers.start_redis(supervisor, folder),
        }
        _check(settings.model_copy(update=urls), host)
        servers.write_private(folder / SERVERS_FILE, json.dumps(urls))
        environment = {f"CROSSDOCK_{name.upper()}": url for name, url in urls.items()}
        for offset, name in enumerate(SERVICES):
            supervisor.start(
                name, [*CROSSDOCK, "serve", name, "--host", host, "--port", str(port + offset)], environment
            )
        start_workers(supervisor, environment)
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        addresses = {name: f"http://{shown}:{port + offset}" for offset, name in enumerate(SERVICES)}
        with httpx.Client(trust_env=False) as client:
            for name, address in addresses.items():
                supervisor.wait_for(name, partial(_is_healthy, client, address))
        mongo, redis = (urlsplit(url).netloc.rpartition("@")[2] for url in urls.values())  # without the passwords
        for name, place in (addresses | {"MongoDB": mongo, "Redis": redis, "data, logs": str(folder)}).items():
            out.print(f"{name:<11}{place}", soft_wrap=True)
        yield supervisor


def start_workers(supervisor: Supervisor, environment: dict[str, str]) -> None:
    """One for each queue, so that none holds up another, and more for packing where there are cores for it."""
    lanes = min(4, max(2, (os.cpu_count() or 1) // 2))
    for queue in QUEUES:
        for copy in range(1, lanes + 1 if queue == "lanes" else 2):
            supervisor.start(f"worker-{queue}-{copy}", [*CROSSDOCK, "worker", "--queue", queue], environment)


def _check(settings: Settings, host: str) -> None:
    """Say at once what would otherwise stop each service in turn."""
    store = Store(settings)
    try:
        store.prepare()
        require_keys_for(host, store)
    except PyMongoError as error:
        raise InputError(f"MongoDB does not answer ({type(error).__name__}); check CROSSDOCK_MONGO_URL") from None
    finally:
        store.client.close()


def _is_healthy(client: httpx.Client, address: str) -> bool:
    with suppress(httpx.HTTPError):
        return client.get(f"{address}/healthz").is_success
    return False


@contextmanager
def _holding(settings: Settings) -> Iterator[None]:
    with (settings.data_dir / "lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            message = f"{settings.data_dir} is in use by another crossdock (process {lock.read()})"
            raise InputError(f"{message}; stop it, or choose another --data-dir") from None
        lock.truncate(0)
        lock.write(str(os.getpid()))
        lock.flush()
        try:
            yield
        finally:
            (settings.data_dir / SERVERS_FILE).unlink(missing_ok=True)
