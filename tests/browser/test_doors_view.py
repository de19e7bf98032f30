"""The timeline and the yard. The site is in Berlin and the browser in Auckland."""

import re
from datetime import datetime

from playwright.sync_api import expect

from tests.builders import announced, at, box, event, scanned, tick


def bar(page, truck):
    return page.locator(f'.bar[data-truck="{truck}"]')


def door_of(plan, truck):
    return next(slot["door"] for slot in plan["doors"]["assignments"] if slot["truck"] == truck)


def cargo(truck, boxes=120):
    return [box(f"{truck}-{n}", side=100) for n in range(boxes)]


def drag(page, source, door, sideways=0):
    source.hover()
    start, row = source.bounding_box(), page.locator(f'[data-door="{door}"] .track').bounding_box()
    x = min(start["x"] + start["width"] / 2 + sideways, row["x"] + row["width"] - 5)
    page.mouse.down()
    page.mouse.move(x, row["y"] + row["height"] / 2, steps=3)
    page.mouse.up()


def test_a_visit_is_recorded_from_its_eta_to_its_departure(dock, page):
    dock.open("doors")
    expect(page.get_by_text("No truck is announced.")).to_be_visible()
    dock.send(announced("T1", "08:30", cargo("T1")))
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(r"expected, planned at D[12], 08:30 to 08:50"))

    bar(page, "T1").click()
    page.get_by_label("New ETA").fill(at("08:45"))
    page.get_by_role("button", name="Change ETA").click()
    expect(bar(page, "T1")).to_have_accessible_name(re.compile("08:45 to 09:05"))

    page.get_by_role("button", name="Arrived: T1").click()
    dock.logged("truck.arrived")
    door = door_of(dock.send(tick("08:07")), "T1")
    expect(page.get_by_role("list", name="Waiting")).to_contain_text(re.compile(f"T1.*waited 7 min.*{door}now"))

    page.get_by_role("button", name="Dock T1").click()
    assert dock.logged("truck.docked")[0]["door"] == door
    dock.send(scanned("T1-0"), scanned("T1-1"))
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(f"docked at {door}.*2 of 120"))

    bar(page, "T1").click()
    page.get_by_role("button", name="Record departure").click()
    expect(page.get_by_text("118 boxes not scanned yet will count as short.")).to_be_visible()
    page.get_by_role("button", name="Record departure anyway").click()
    expect(bar(page, "T1")).to_have_accessible_name(re.compile("departed"))


def test_dragging_pins_a_truck_to_a_door_that_takes_it(dock, page):
    other = {"D1": "D2", "D2": "D1"}[first := door_of(dock.send(announced("T1", "08:10", cargo("T1"))), "T1")]
    dock.open("doors")
    page.get_by_role("radio", name="2 h").check()
    drag(page, bar(page, "T1"), "D3")
    expect(page.get_by_text("Not pinned: D3 takes no inbound trucks.")).to_be_visible()

    half_an_hour = page.locator(".track").first.bounding_box()["width"] / 4
    drag(page, bar(page, "T1"), other, half_an_hour)
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(f"planned at {other}, 08:40.*pinned"))
    expect(page.get_by_role("dialog")).to_have_count(0)

    drag(page, page.get_by_role("list", name="Expected").locator(".truck"), first)
    by_bar, from_yard = dock.logged("truck.pinned", 2)
    assert datetime.fromisoformat(by_bar["start"]) == datetime.fromisoformat(at("08:40+01:00"))
    assert (by_bar["door"], from_yard["door"], "start" in from_yard) == (other, first, False)


def test_the_keyboard_pins_and_unpins_a_truck(dock, page):
    first = door_of(dock.send(announced("T1", "08:10", cargo("T1"))), "T1")
    other, arrow = ("D2", "ArrowDown") if first == "D1" else ("D1", "ArrowUp")
    dock.open("doors")
    bar(page, "T1").focus()
    for key in ("ArrowRight", "Escape", arrow, "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.get_by_text(f"Pin T1 to {other} at 08:20?")).to_be_visible()
    page.keyboard.press("Enter")
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(f"planned at {other}, 08:20.*pinned"))
    expect(bar(page, "T1")).to_be_focused()

    page.keyboard.press("Enter")
    page.get_by_role("button", name="Unpin").press("Enter")
    expect(bar(page, "T1")).not_to_have_accessible_name(re.compile("pinned"))
    assert len(dock.logged("truck.pinned")) == 1


def test_closing_a_door_shows_the_closure_and_what_moved(dock, page):
    first = door_of(dock.send(announced("T1", "11:00", cargo("T1"), "10:50")), "T1")
    dock.open("doors")
    expect(page.get_by_role("img", name="Cut-off at 12:00 for North")).to_be_visible()
    page.get_by_role("button", name=f"Door {first}, inbound").click()
    page.get_by_label("Closed until").fill(at("13:00"))
    page.get_by_role("button", name="Close the door").click()
    expect(page.locator(f'[data-door="{first}"]')).to_contain_text("Closed until 13:00")
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(f"moved from {first}"))
    expect(page.get_by_role("region", name="Just moved")).to_contain_text(f"{first} is closed")

    page.get_by_role("button", name=f"Door {first}, inbound").click()
    page.get_by_role("button", name="Open the door").click()
    expect(page.locator(f'[data-door="{first}"]')).not_to_contain_text("Closed")


def test_a_truck_added_by_hand_keeps_its_name_as_text(dock, page):
    name = '<b>x</b> "&amp; <img src=x>'
    dock.open("doors")
    page.get_by_role("button", name="Add a truck").click()
    page.get_by_label("Plate or trailer number").fill(name)
    page.get_by_role("button", name="Add the truck").click()
    expect(page.get_by_role("list", name="Waiting")).to_contain_text(name)
    expect(page.locator(".track .bar b")).to_have_text(name)
    assert [logged["truck"] for logged in dock.logged("truck.arrived")] == [name]


def test_looking_back_shows_the_floor_and_plans_of_then(dock, page):
    door = door_of(dock.send(announced("T1", "09:00", cargo("T1"), "08:30")), "T1")
    dock.send(event("truck.docked", "09:10", truck="T1", door=door), scanned("T1-0", "09:11"), tick("09:20"))
    dock.open("doors")
    expect(bar(page, "T1")).to_have_accessible_name(re.compile("docked"))

    page.get_by_role("button", name="Look back").click()
    page.get_by_label("Date and time").fill(at("08:45"))
    page.get_by_role("button", name="Go", exact=True).click()
    expect(bar(page, "T1")).to_have_accessible_name(re.compile(f"expected, planned at {door}, 09:00"))
    expect(page.get_by_text("Looking back 35 min")).to_be_visible()
    expect(page.get_by_role("button", name=re.compile("Arrived|Add a truck"))).to_have_count(0)

    page.get_by_role("link", name="Lanes").click()
    expect(page.get_by_label("Lane North")).to_contain_text("0 staged")
    page.get_by_label("Time shown").press("End")
    expect(page.get_by_label("Lane North")).to_contain_text("1 staged")
    page.get_by_role("button", name="Back to now").click()
    expect(page.get_by_text("Live", exact=True)).to_be_visible()
