"""A real stack for tests and benchmarks, started as a user would."""

import json
import os
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress

import httpx
import psutil

from crossdock.cli.client import Client
from crossdock.cli.local.servers import free_port, is_free
from crossdock.processes import die_with_parent
from crossdock.settings import Settings
from crossdock.store import Store
from tests import builders

CROSSDOCK = [sys.executable, "-m", "crossdock.cli"]
PATIENCE_S = 180  # not a measure of speed: only a test that would hang waits this long


def until(condition, seconds=PATIENCE_S):
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def three_free_ports():
    while True:
        port = free_port()
        if is_free("127.0.0.1", port + 1) and is_free("127.0.0.1", port + 2):
            return port


def clean_environment(**settings):
    """Ours, without any address or key that could lead a test to a real system."""
    kept = ("CROSSDOCK_CACHE_DIR", "CROSSDOCK_TEST_DATA")
    environment = {name: value for name, value in os.environ.items() if name in kept or "CROSSDOCK" not in name}
    return environment | {f"CROSSDOCK_{name.upper()}": str(value) for name, value in settings.items()}


def crossdock(*arguments, **settings):
    command = [*CROSSDOCK, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=clean_environment(**settings), timeout=600)


class Stack:
    """`crossdock up` in a folder. Keyword arguments are settings."""

    def __init__(self, folder, **settings):
        self.folder, self.port, self.settings = folder, three_free_ports(), settings
        self.url = f"http://127.0.0.1:{self.port}"
        self.client = Client(self.port)
        self.http = httpx.Client(base_url=self.url, timeout=60, trust_env=False)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        command = [*CROSSDOCK, "up", "--data-dir", str(self.folder), "--port", str(self.port)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=clean_environment(**self.settings)
        )
        self.said = ""
        while "Ready" not in self.said:
            line = self.process.stdout.readline()
            assert line, f"up ended: {self.said}"
            self.said += line
        return self

    def stop(self, number=signal.SIGTERM):
        if self.process.returncode is None:
            self.process.send_signal(number)
            self.process.communicate(timeout=60)

    def children(self, *words):
        """Our own processes that have all these words in their command."""
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                if child.status() != psutil.STATUS_ZOMBIE and all(w in " ".join(child.cmdline()) for w in words):
                    found.append(child)
        return found

    @property
    def servers(self):
        """The settings mongo_url and redis_url."""
        return json.loads((self.folder / "servers.json").read_text())

    def store(self, **settings):
        store = Store(Settings(**self.servers, **settings))
        store.prepare()
        return store

    def run(self, *arguments, **settings):
        """Run a command against this stack."""
        return crossdock(*arguments, "--port", self.port, **settings)

    def new_site(self, **fields):
        """Set up a site of the test's own: see `tests.builders.configured`."""
        site = fields.pop("site", None) or f"site-{uuid.uuid4().hex[:8]}"
        self.send(site, builders.configured(**fields))
        return site

    def send(self, site, *events):
        receipt = self.client.send([{"id": uuid.uuid4().hex, **event, "site": site} for event in events])
        assert receipt["rejected"] == []
        return receipt["seq"]

    def get(self, site, what, **params):
        return self.client.get(site, what, **params).json()

    def events(self, site):
        return [json.loads(line) for line in self.client.get(site, "events").text.splitlines()]

    def settled(self, site, seconds=PATIENCE_S):
        """The plan, once no event waits for a replan."""
        return until(lambda: (plan := self.get(site, "plan"))["as_of"] == plan["seq"] and plan, seconds)


@contextmanager
def process(command, **settings):
    """One of our commands as a plain process, ended on leaving the block."""
    command = [*CROSSDOCK, *map(str, command[1:])] if command[0] == "crossdock" else command
    with subprocess.Popen(command, env=clean_environment(**settings), preexec_fn=die_with_parent) as running:
        try:
            yield running
        finally:
            running.kill()


def answers(url):
    with suppress(httpx.TransportError):
        return httpx.get(url, trust_env=False).is_success
    return False


@contextmanager
def service(name, **settings):
    """`crossdock serve` on a free port. Gives a client for it."""
    url = f"http://127.0.0.1:{(port := free_port())}"
    with process(["crossdock", "serve", name, "--port", port], **settings):
        until(lambda: answers(f"{url}/healthz"))
        with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
            yield client


def referee(kind, problem, result, folder):
    """The independent referee's figures. Raises if it finds a broken rule."""
    (file := folder / "result.json").write_text(json.dumps(result))
    command = [sys.executable, f"{os.environ['CROSSDOCK_TEST_DATA']}/referee", kind, problem, file]
    judged = subprocess.run(command, capture_output=True, text=True)
    assert judged.returncode == 0, judged.stderr
    return json.loads(judged.stdout)
