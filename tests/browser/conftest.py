import pytest
from playwright.sync_api import expect

from crossdock.console.app import STATIC
from tests.browser.driver import CHROMIUM, DESKTOP, NO_CHROMIUM, address, chromium
from tests.stack import until

PATIENCE_MS = 45_000


# Playwright holds the thread's event loop while it runs, so it must not outlast this package.
@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        pytest.skip(NO_CHROMIUM)
    assert (STATIC / "index.html").exists(), "the console is not bundled; run `npm run build` in services/frontend"
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A page far from the site's time zone. A script error or a breach of the security policy fails the test."""
    context = browser.new_context(viewport=DESKTOP, timezone_id="Pacific/Auckland", locale="en-US")
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script("addEventListener('securitypolicyviolation', e => reportError(e.violatedDirective))")
    faults = []
    context.on("weberror", lambda fault: faults.append(fault.error))
    yield context.new_page()
    context.close()
    assert faults == []


class Dock:
    """A site of the test's own on the shared stack, and a page that shows it."""

    def __init__(self, stack, page, **set_up):
        self.stack, self.page, self.site = stack, page, stack.new_site(**set_up)

    def send(self, *events):
        if events:
            self.stack.send(self.site, *events)
        return self.stack.settled(self.site)

    def open(self, view, **query):
        self.page.goto(address(self.stack.url, self.site, view, **query))

    def logged(self, kind, count=1):
        """The log's events of a type, once there are at least `count`."""

        def found():
            self.page.wait_for_timeout(1)  # lets Playwright run the test's routes
            return [event for event in self.stack.events(self.site) if event["type"] == kind]

        until(lambda: len(found()) >= count, PATIENCE_MS / 1000)
        return found()

    def release(self, lane):
        """Release the lane's proposal as another operator would, and give the load."""
        [proposal] = next(x for x in self.send()["lanes"] if x["destination"] == lane)["proposals"]
        wanted = {"destination": lane, "proposal": proposal["id"]}
        self.stack.http.post(f"/v1/sites/{self.site}/release", json=wanted).raise_for_status()
        self.stack.settled(self.site)
        return self.logged("load.released")[-1]


@pytest.fixture
def new_dock(page, stack):
    return lambda **set_up: Dock(stack, page, **{"release": "manual"} | set_up)


@pytest.fixture
def dock(new_dock):
    return new_dock()
