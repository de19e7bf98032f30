"""Chromium, and the console's page in it."""

import os
import shutil
import subprocess
from contextlib import contextmanager, suppress
from urllib.parse import urlencode

import httpx
from playwright.sync_api import sync_playwright

from crossdock.cli.local.servers import free_port
from tests.stack import CROSSDOCK, clean_environment, until

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
NO_CHROMIUM = "no Chromium on PATH; install it, or give its path in CHROMIUM"
DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 360, "height": 640}


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"])
        yield browser
        browser.close()


def address(base, site, view, **query):
    return f"{base}/#/{view}?{urlencode({'site': site, **query})}"


class Console:
    """One more copy of the console service, which a test may stop, or give a database of its own."""

    def __init__(self, **settings):
        self.settings, self.port = settings, free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        command = [*CROSSDOCK, "serve", "console", "--port", str(self.port)]
        self.process = subprocess.Popen(command, env=clean_environment(**self.settings))
        until(self._answers)
        return self

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None, "the console ended"
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/healthz", trust_env=False).is_success
