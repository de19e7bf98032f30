"""What a task is given."""

from collections.abc import Callable
from dataclasses import dataclass

from crossdock.bus import Bus, Work
from crossdock.settings import Settings
from crossdock.store import Store
from crossdock.store.plans import NEWS


@dataclass(frozen=True)
class Context:
    settings: Settings
    store: Store
    bus: Bus

    def wake(self, site: str) -> None:
        self.bus.request(Work("news", site, NEWS))


Task = Callable[[Context, Work], None]
