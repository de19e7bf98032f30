import pytest

from crossdock.events import MODELS, InvalidEvent, as_json, parse_event
from tests.builders import announced, box, configured, event, scanned

LANE = {"destination": "North", "vehicle": "van", "cutoffs": ["12:00"]}


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        (announced("T", "09:00", [box("P1", height_mm=0)]), "boxes.0.height_mm", "box P1: height_mm is 0; give a size"),
        (announced("T", "09:00", [box("P1", side=30_001)]), "boxes.0.length_mm", "from 1 to 30000"),
        (announced("T", "09:00", [box("P1", width_mm=True)]), "boxes.0.width_mm", "box P1"),
        (announced("T", "09:00", [box("P1", width_mm=1.5)]), "boxes.0.width_mm", "whole millimetres"),
        (announced("T", "09:00", [box("P1", weight_kg=float("nan"))]), "boxes.0.weight_kg", "finite"),
        (announced("T", "09:00", [box("P1", vertical=["top"])]), "boxes.0.vertical.0", "'length', 'width' or"),
        (announced("T", "09:00", [box("P1", max_top_kgs=0)]), "boxes.0.max_top_kgs", "not a known field"),
        (announced("T", "09:00", [box("P1"), box("P1")]), "boxes", "box P1 is listed twice"),
        (announced("T", "09:00", [box(f"P{n}") for n in range(20_001)]), "boxes", "at most 20000"),
        (event("truck.announced", truck="T", direction="outbound", eta="2026-03-10T09:00"), "destination", "needs a"),
        (event("truck.eta_changed", truck="T", eta=1430), "eta", "ISO 8601"),
        (event("truck.eta_changed", truck="T", eta="2026-03-10"), "eta", "ISO 8601"),
        (event("truck.eta_changed", truck="T", eta="9999-12-31T23:59"), "eta", "to 2199"),
        (event("truck.arrived"), "truck", "truck is missing"),
        (event("truck.vanished"), "type", "give one of site.configured"),
        ({"type": ["box.scanned"]}, "type", "give one of"),
        (scanned("x" * 201), "box", "at most 200"),
        (scanned("\ud800"), "box", "box is"),
        (configured(timezone="../etc/passwd"), "timezone", "IANA"),
        (configured(timezone="Europe"), "timezone", "IANA"),
        (configured(lanes=[LANE | {"vehicle": "bus"}]), "lanes", "lane North: vehicle bus is unknown"),
        (configured(lanes=[LANE | {"cutoffs": ["25:00"]}]), "lanes.0.cutoffs.0", "lane North: cutoffs.0 is '25:00'"),
        (configured(lanes=[LANE, LANE]), "lanes", "destination North is listed twice"),
    ],
)
def test_an_invalid_event_names_its_field_and_the_remedy(data, field, words):
    with pytest.raises(InvalidEvent) as refused:
        parse_event({"site": "s", **data})
    assert refused.value.field == field
    assert words in str(refused.value)


def test_an_event_survives_being_written_and_read():
    for data in (configured(), announced("T", "09:00", [box("A", turn=False), box("B", side=None)]), scanned("A")):
        parsed = parse_event({"site": "s", **data})
        assert type(parsed) is MODELS[data["type"]]
        assert parse_event(as_json(parsed)) == parsed
