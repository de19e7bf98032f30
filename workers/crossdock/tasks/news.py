"""The quick task: fold a site's news, publish it, and ask for the replans that it calls for."""

import json
import logging
from typing import Any

from pydantic_core import to_jsonable_python

from crossdock.bus import Work
from crossdock.events import as_json
from crossdock.floor import Floor
from crossdock.floor.records import Corrected, DockException, LoadChange, News, ReleasedLoad
from crossdock.store.bulletins import Bulletin, Kind
from crossdock.store.floors import FAR_BEHIND
from crossdock.store.plans import DOORS, LANE, NEWS
from crossdock.tasks import hooks
from crossdock.tasks.context import Context

log = logging.getLogger(__name__)


def run(context: Context, work: Work) -> None:
    """One turn. A long log takes many, and between them the site goes to the back of the queue."""
    store, site = context.store, work.site
    if (end := store.log.end(site)) is None or end.importing:
        return
    with store.floors.turn(site) as (floor, left):
        progress = store.plans.progress(site)
        touched = {DOORS: floor.doors_touched} | {LANE + name: lane.touched for name, lane in floor.lanes.items()}
        behind = [part for part, seq in touched.items() if progress[part].as_of < seq]
        was_refolding = progress[NEWS].refolded is not None
        refolding = left > (0 if was_refolding else FAR_BEHIND)  # to the end, so that no planner has to fold
        if progress[NEWS].current < floor.seq:
            _publish(context, floor, progress[NEWS].current)
            store.plans.folded(site, floor.seq, list(touched))
            fields = {"site": site, "first_seq": progress[NEWS].current + 1, "seq": floor.seq, "replans": behind}
            log.info("news folded", extra=fields)
        store.floors.forget_news(site)
        store.plans.advance(site, [part for part in touched if part not in behind], floor.seq)
        if refolding or was_refolding:
            store.floors.snapshot(site, every=1)  # for the other processes, and for this one if it is killed
            store.plans.refolded(site, floor.seq if refolding else None)
        else:
            store.floors.snapshot(site, context.settings.snapshot_events)
        # Last, so that after an undo the planners take the snapshot, and need not each fold the floor again.
        for part in [] if refolding else behind:
            if not progress[part].backing_off:
                context.bus.request(Work("doors" if part == DOORS else "lanes", site, part))
    if left:
        context.bus.request_last(work)  # the sweeper or a sender may have asked for it early in this turn


def _publish(context: Context, floor: Floor, after: int) -> None:
    site = floor.config.site
    news = context.store.floors.news(site, after)
    if bulletins := [_bulletin(floor, seq, item) for seq, item in news if _still_so(floor, item)]:
        context.store.bulletins.publish(site, bulletins)
        hooks.request(context, site)


def _still_so(floor: Floor, item: News) -> bool:
    if not isinstance(item, DockException):
        return True
    return item.id in floor.exceptions and floor.exceptions[item.id].seq == item.seq


def _bulletin(floor: Floor, seq: int, item: News) -> Bulletin:
    kind: Kind
    match item:
        case DockException():
            kind, key, data = "exception", f"{seq}:{item.id}", to_jsonable_python(floor.shown(item))
        case ReleasedLoad():
            kind, key, data = "release", f"{seq}:{item.id}", _brief(floor, item)
        case LoadChange():
            kind, key = "load", f"{seq}:{item.change}:{item.load.id}"
            data = _brief(floor, item.load) | {"change": item.change}
        case Corrected():
            kind, key, data = "correction", str(seq), as_json(item.event)
    return Bulletin(kind, f"{kind}:{key}", NEWS, seq, json.dumps(data | {"seq": seq}))


def _brief(floor: Floor, load: ReleasedLoad) -> dict[str, Any]:
    return {**to_jsonable_python(floor.shown(load), exclude={"placements"}), "boxes": load.box_ids}
