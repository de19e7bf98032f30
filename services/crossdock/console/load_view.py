"""One load, and one box, in full."""

from dataclasses import asdict

from crossdock.barcodes import box_key
from crossdock.console.shapes import BoxView, LoadView, PlacedBox
from crossdock.floor import Floor
from crossdock.floor.state import FloorBox
from crossdock.freight import Placement
from crossdock.plans.doors import DoorPlan
from crossdock.plans.lanes import LanePlan
from crossdock.problems.loads import centre_of_gravity
from crossdock.store import Store
from crossdock.store.plans import DOORS


def released(store: Store, floor: Floor, name: str) -> LoadView | None:
    load = floor.loads.get(name) or store.floors.retired_load(floor, name)
    if load is None:
        return None
    on_floor = name in floor.loads
    items = _items(floor, load.placements) if on_floor else {}
    estimated = set(load.estimated)
    return LoadView(
        id=load.id,
        destination=load.destination,
        released_at=floor.local(load.released_at),
        reason=load.reason,
        truck=load.truck,
        door=_door(store, floor, load.truck) if on_floor else None,
        vehicle=load.vehicle,
        fill=load.fill,
        weight_kg=load.weight_kg,
        centre_of_gravity=_centre(load.placements, items),
        placements=[_placed(p, items.get(p.box), p.box in estimated) for p in load.placements],
        loaded=[n for n, p in enumerate(load.placements) if p.box in items and items[p.box].state == "loaded"],
    )


def proposed(floor: Floor, plan: LanePlan | None, name: str | None) -> LoadView | None:
    proposal = next((p for p in plan.proposals if name in (None, p.id)), None) if plan else None
    if plan is None or proposal is None or plan.destination not in floor.lanes:
        return None
    items = _items(floor, proposal.placements)
    return LoadView(
        id=proposal.id,
        destination=plan.destination,
        released_at=None,
        reason=plan.reason,
        truck=None,
        door=None,
        vehicle=floor.lanes[plan.destination].vehicle,
        fill=proposal.fill,
        weight_kg=proposal.weight_kg,
        centre_of_gravity=_centre(proposal.placements, items),
        placements=[_placed(p, items.get(p.box)) for p in proposal.placements],
    )


def box(store: Store, floor: Floor, label: str) -> BoxView | None:
    key = box_key(label)
    if (item := floor.boxes.get(key)) is None:
        return None
    trouble = floor.exceptions.get(f"no_lane:{item.box.id}") or floor.exceptions.get(f"oversize:{item.box.id}")
    view = BoxView(
        box=item.box.id,
        state=item.state,
        destination=item.destination,
        estimated=item.estimated,
        problem=trouble.message if trouble else None,
        due=floor.local(item.due) if item.due else None,
    )
    if load := floor.loads.get(item.load or ""):
        index = next(index for index, placed in enumerate(load.placements) if box_key(placed.box) == key)
        view.load, view.truck, view.door = load.id, load.truck, _door(store, floor, load.truck)
        view.position, view.of, view.placement = index + 1, len(load.placements), _placed(load.placements[index], item)
    return view


def _items(floor: Floor, placements: list[Placement]) -> dict[str, FloorBox]:
    return {placed.box: item for placed in placements if (item := floor.boxes.get(box_key(placed.box)))}


def _placed(placement: Placement, item: FloorBox | None, estimated: bool = False) -> PlacedBox:
    """Once a load has left the floor, only its placements are kept."""
    return PlacedBox(
        **asdict(placement),
        weight_kg=item.box.weight_kg if item else None,
        max_top_kg=item.box.max_top_kg if item else None,
        stop=item.box.stop if item else None,
        estimated=item.estimated if item else estimated,
    )


def _centre(placements: list[Placement], items: dict[str, FloorBox]) -> tuple[int, int, int] | None:
    known = len(items) == len(placements)
    centre = centre_of_gravity(placements, {name: item.box for name, item in items.items()}) if known else None
    return (round(centre.x), round(centre.y), round(centre.z)) if centre else None


def _door(store: Store, floor: Floor, name: str) -> str | None:
    """Where the truck stands, or else where it is planned."""
    if (truck := floor.trucks.get(name)) and truck.door:
        return truck.door
    brief = store.plans.part(floor.config.site, DOORS).brief
    slots = DoorPlan.model_validate_json(brief).assignments if brief else []
    return next((slot.door for slot in slots if slot.truck == name), None)
