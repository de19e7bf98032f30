"""Damaged input gets a clear error or valid events, and never anything else."""

import io
import json
import os
import random
import re
import zipfile
from contextlib import suppress
from datetime import datetime

import pytest

from crossdock.errors import InputError
from crossdock.events import parse_event
from crossdock.manifests import parse_vehicle, read_boxes, read_manifest
from crossdock.manifests.reading import TooLarge
from tests.unit.test_manifest_notices import DESPATCH_ADVICE, EPCIS, SHIP_NOTICE
from tests.unit.test_manifest_spreadsheets import HEADER, workbook

ROUNDS = int(os.environ.get("CROSSDOCK_DAMAGE_ROUNDS", 500))
SHEET = """Trailer: T0
Truck;ETA date;ETA time;Box;Store;Dims (in);Height;UOM;Total weight (kg);Qty;Vertical;Turn;Stop;SKU;Max top (lb)
T1;24.03.2026;14:30;A;Köln;48 x 40 x 5 1/2;30;cm;1.310,5;2;any;yes;1;P;5
;;;106141412345678908;Lyon;1'6" x 2ft x 3;1;m;2,5;1;height;no;2;Q;0
T2;Mar 25 2026;2 pm +01:00;C;Lyon;1x2x3;4;in;1;1
Total;;;;;;;;1.313
"""
JUNK = ["", "0", "-1", "1e999", "9" * 30, "9" * 5000, "x" * 300, "nan", "٣", "²", "1/0", ".", ",", "1,100", "99991231"]
JUNK += [
    '"',
    "'",
    "\n",
    "\r",
    "\t",
    "\x00",
    "\x1b",
    "*",
    "~",
    "+",
    ":",
    "?",
    ";",
    "é",
    "\U0001f69a",
    "\\ud800",
    "[",
    "{",
]
JUNK += ["null", "[]", "{}", "true", "ISA", "UNA", "HL", "CPS", "ST", "24:00", "00000000", "9999-12-31", "Total", "kg"]


def damaged(data, rng):
    pieces = re.split(rb"(\W)", data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        match rng.randrange(8):
            case 0:
                pieces[at + 1 : at + rng.choice([2, 10, 40, 9999])] = []
            case 1:
                pieces[at:at] = pieces[other : other + rng.randrange(30)]
            case 2:
                pieces[at] = rng.randbytes(rng.randrange(4))
            case 3:
                pieces[at] = pieces[other]
            case _:
                pieces[at] = rng.choice(JUNK).encode()
    return b"".join(pieces)


def check(data):
    with suppress(TooLarge):
        reading = read_manifest(data)
        assert bool(reading.errors) != bool(reading.events) or (reading.format == "epcis" and reading.warnings)
        for text in [*map(str, reading.errors), *reading.warnings]:
            assert text.isprintable(), text
            assert len(text) < 2500
        for event in reading.events:
            parse_event(json.loads(json.dumps(event | {"site": "s"}, allow_nan=False)))


@pytest.mark.parametrize("text", [SHEET, SHIP_NOTICE, DESPATCH_ADVICE, EPCIS], ids=["csv", "x12", "desadv", "epcis"])
def test_damaged_text(text):
    assert read_manifest(text.encode()).events
    rng = random.Random(1)
    for _ in range(ROUNDS):
        check(damaged(text.encode(), rng))


def test_damaged_workbooks():
    data = workbook([HEADER, ["T", datetime(2026, 3, 24, 14, 30), "A", "X", 600, 400, 300, 12.5]])
    rng, original = random.Random(2), zipfile.ZipFile(io.BytesIO(data))
    for _ in range(ROUNDS // 50):
        check(damaged(data, rng))
        with zipfile.ZipFile(rebuilt := io.BytesIO(), "w") as archive:
            for name in original.namelist():
                archive.writestr(name, damaged(original.read(name), rng) if "sheet1" in name else original.read(name))
        check(rebuilt.getvalue())
    check(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + rng.randbytes(2000))


def test_damaged_boxes_and_vehicles(tmp_path):
    rng, outcomes = random.Random(3), set()
    for _ in range(ROUNDS // 2):
        (path := tmp_path / "boxes.csv").write_bytes(damaged(SHEET.encode(), rng))
        vehicle = damaged(b"13.6 x 2.45 x 2.7 m, 24000 kg", rng).decode(errors="replace")
        for read, given in ((read_boxes, path), (parse_vehicle, vehicle)):
            try:
                outcomes.add((read, bool(read(given))))
            except InputError:
                outcomes.add((read, False))
    assert len(outcomes) == 4
