"""One reading of the database for many callers."""

import asyncio
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class SharedReads(Generic[T]):
    """Callers who ask for the same key share a reading, begun at most `slack` seconds before they asked."""

    def __init__(self) -> None:
        self._readings: dict[Any, tuple[float, asyncio.Future[T]]] = {}

    async def get(self, key: Any, read: Callable[[], T], slack: float = 0) -> T:
        asked = time.monotonic() - slack
        while True:
            began, reading = self._readings.get(key, (0.0, None))
            if reading and began >= asked:
                return await asyncio.shield(reading)
            if reading and not reading.done():
                await asyncio.shield(reading)  # its failure is ours too: we would only wait for the same one again
            else:
                self._readings = {
                    k: old for k, old in self._readings.items() if not old[1].done() or old[0] > asked - 60
                }
                self._readings[key] = (time.monotonic(), asyncio.ensure_future(asyncio.to_thread(read)))
