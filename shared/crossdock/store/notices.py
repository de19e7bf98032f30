"""Notices: each new plan, release and exception, numbered by site.

The stream, the webhooks and looking back all read this one sequence.
"""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from pymongo.errors import BulkWriteError, ExecutionTimeout

from crossdock.store.documents import FORMAT, Collection, Document, known

Kind = Literal["doors", "lane", "release", "exception"]


@dataclass(frozen=True)
class Notice:
    """`key` makes publishing safe to repeat. `moves` marks a door plan that changes some truck's door."""

    kind: Kind
    key: str
    part: str
    as_of: int
    data: str
    moves: bool = False
    number: int = 0

    def payload(self) -> Document:
        return dict(json.loads(self.data))


class Notices:
    def __init__(self, notices: Collection) -> None:
        self._notices = notices

    def prepare(self) -> None:
        self._notices.create_index(["site", "number"], unique=True)
        self._notices.create_index(["site", "key"], unique=True)
        self._notices.create_index(["site", "part", "as_of", "number"])
        self._notices.create_index(["site", "as_of"], partialFilterExpression={"moves": True}, name="moves")

    def last(self, site: str) -> int:
        found = self._notices.find_one({"site": site}, ["number"], sort=[("number", -1)])
        return found["number"] if found else 0

    def publish(self, site: str, notices: list[Notice]) -> None:
        for start in range(0, len(notices), 500):
            self._publish(site, list({notice.key: notice for notice in notices[start : start + 500]}.values()))

    def _publish(self, site: str, notices: list[Notice]) -> None:
        for _ in range(100):
            first, common = self.last(site) + 1, {"format": FORMAT, "site": site, "stored": datetime.now(UTC)}
            try:
                self._notices.insert_many([vars(n) | common | {"number": i} for i, n in enumerate(notices, first)])
                return
            except BulkWriteError as error:
                if any(fault["code"] != 11000 for fault in error.details["writeErrors"]):
                    raise
            done = set(self._notices.distinct("key", {"site": site, "key": {"$in": [n.key for n in notices]}}))
            if not (notices := [notice for notice in notices if notice.key not in done]):
                return
        raise ExecutionTimeout("other writers kept taking the next notice's number")

    def after(self, site: str, number: int, limit: int = 200) -> list[Notice]:
        return self._find({"site": site, "number": {"$gt": number}}, [("number", 1)], limit)

    def plan_at(self, site: str, part: str, seq: int) -> Notice | None:
        """The last plan that was made of the log up to `seq`."""
        found = self._find({"site": site, "part": part, "as_of": {"$lte": seq}}, [("as_of", -1), ("number", -1)], 1)
        return found[0] if found else None

    def moves(self, site: str, seq: int, limit: int) -> list[Notice]:
        """The last door plans up to `seq` that moved a truck, newest first."""
        return self._find({"site": site, "moves": True, "as_of": {"$lte": seq}}, [("as_of", -1)], limit)

    def prune(self, site: str, before: datetime, delivered: int | None) -> None:
        """Drop old notices, but not the last, which carries the count, nor any that a webhook has yet to get."""
        last = self.last(site) - 1
        through = last if delivered is None else min(last, delivered)
        oldest = self._notices.find({"site": site, "number": {"$lte": through}}, ["stored"], sort=[("number", 1)])
        if old := [found["_id"] for found in oldest.limit(5000) if found["stored"] < before]:
            self._notices.delete_many({"_id": {"$in": old}})

    def _find(self, query: Document, order: list[tuple[str, int]], limit: int) -> list[Notice]:
        found = map(known, self._notices.find(query, sort=order, limit=limit))
        return [Notice(**{name: document[name] for name in Notice.__dataclass_fields__}) for document in found]
