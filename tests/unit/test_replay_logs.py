"""Reading logs as people and crashes leave them."""

import gzip
import json

import pytest

from crossdock.errors import InputError
from crossdock.replay.files import write_log
from crossdock.replay.log import Log, with_ids
from tests.builders import announced, box, configured, scanned, tick

EVENTS = [
    each | {"id": f"e{number}", "site": "Köln"}
    for number, each in enumerate(
        [configured(), announced("T\u2028", "09:00", [box("a")]), scanned("a"), tick("12:01")]
    )
]
LINES = [json.dumps(each, ensure_ascii=False) for each in EVENTS]
TEXT = "\n".join(LINES) + "\n"


@pytest.fixture
def read(tmp_path):
    def opened(content, **options):
        (path := tmp_path / "log").write_bytes(content if isinstance(content, bytes) else content.encode())
        return Log(path, **options)

    return opened


def data(log):
    return [entry.data for entry in log.entries()]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TEXT.rstrip(), id="no last newline"),
        pytest.param("\ufeff" + TEXT, id="byte-order mark"),
        pytest.param("\n\ufeff".join(LINES), id="joined files"),
        pytest.param(TEXT.replace("\n", "\r\n"), id="CRLF"),
        pytest.param("\n  \n" + TEXT.replace("\n", "\n\n"), id="blank lines"),
        pytest.param(TEXT.encode("utf-16"), id="UTF-16"),
        pytest.param(gzip.compress(("\ufeff" + TEXT).encode()), id="gzip"),
        pytest.param(json.dumps(EVENTS), id="array"),
        pytest.param("\ufeff" + json.dumps(EVENTS, indent=2).replace("\n", "\r\n"), id="indented array"),
        pytest.param("\n".join(json.dumps(each, indent=2) for each in EVENTS), id="indented objects"),
        pytest.param(TEXT + TEXT, id="repeated"),
        pytest.param(TEXT + json.dumps(EVENTS[2] | {"seq": 9, "truck": None}), id="repeated with stamps"),
    ],
)
def test_every_form_gives_the_same_events(read, content):
    log = read(content)
    assert (data(log), len(log), log.warnings) == (EVENTS, 4, [])


@pytest.mark.parametrize(
    ("line", "why"),
    [
        (b'{"type": ', "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"7", "a JSON object"),
        (b'{"site": "K\xf6ln", "type": "clock.ticked"}', "not UTF-8"),
        (json.dumps(EVENTS[2] | {"id": "new", "step": "up"}).encode(), "step is 'up'"),
        (json.dumps(EVENTS[0] | {"release": "manual"}).encode(), "id e0 is already"),
    ],
    ids=range(6),
)
def test_a_broken_line_is_named_or_skipped_and_counted(read, line, why):
    first, *rest = TEXT.encode().split(b"\n")
    content = b"\n".join([first, b"", line, *rest[:2], line, *rest[2:]])
    with pytest.raises(InputError, match=f"line 3: .*{why}.*2 invalid lines with --skip-invalid"):
        read(content)
    log = read(content, skip_invalid=True)
    assert (data(log), log.skipped) == (EVENTS, 2)
    assert "(3, 6)" in log.warnings[0]


def test_a_broken_item_of_an_array_is_named_by_its_line_and_the_rest_is_read(read):
    content = "[\n" + ",\n".join([LINES[0], "{oops}", *LINES[1:]]) + "\n]"
    with pytest.raises(InputError, match="line 3: it is not JSON"):
        read(content)
    assert data(read(content, skip_invalid=True)) == EVENTS


def test_a_fault_in_the_middle_of_a_one_line_array_does_not_pass_for_a_crash(read):
    with pytest.raises(InputError, match="nothing after it could be read"):
        read(json.dumps(EVENTS).replace('"e2"', "e2"))


@pytest.mark.parametrize(
    "content",
    [TEXT[:-20], TEXT.encode()[: TEXT.encode().rindex(b"\xb6")], json.dumps(EVENTS, indent=1)[:-30]],
    ids=["line", "character", "array"],
)
def test_a_last_line_cut_off_by_a_crash_is_a_warning(read, content):
    log = read(content)
    assert (data(log), log.skipped) == (EVENTS[:-1], 0)
    assert "ends in the middle of line" in log.warnings[0]


def test_a_gzip_file_cut_short_gives_what_it_holds(read):
    log = read(gzip.compress(TEXT.encode(), 0)[:-30])
    assert (data(log), len(log.warnings)) == (EVENTS[:-1], 1)


@pytest.mark.parametrize(
    ("content", "why"),
    [("", "no events"), ("[]", "no events"), ("a;b", "line 1"), (b"\x1f\x8b" + b"x" * 40, "damaged gzip")],
)
def test_what_is_no_log_is_refused(read, content, why):
    with pytest.raises(InputError, match=why):
        read(content)


def test_one_of_several_sites_is_chosen(read):
    content = TEXT + TEXT.replace("Köln", "Bonn")
    with pytest.raises(InputError, match=r"several sites \(Köln, Bonn\); choose one with --site"):
        read(content).only_site()
    assert data(read(content, site="Köln")) == EVENTS
    with pytest.raises(InputError, match="no events for site Ulm; it has Bonn, Köln"):
        read(content, site="Ulm")


def test_a_log_with_no_set_up_says_so_and_can_be_given_one():
    with pytest.raises(InputError, match=r"no site\.configured for Köln; give it one with --config"):
        Log(EVENTS[1:]).only_site()
    log = Log(EVENTS[3:], config=configured("23:00", site="elsewhere"))
    given, _ = log
    assert (log.only_site(), len(log), given.site, f"{given.time:%H:%M}") == ("Köln", 2, "Köln", "12:01")


def test_events_before_the_set_up_are_invalid_as_they_are_live():
    with pytest.raises(InputError, match=r"line 1: it comes before the first site\.configured"):
        Log(EVENTS[::-1])
    assert len(Log(EVENTS[::-1], skip_invalid=True)) == 1


def test_a_log_that_grows_is_read_as_it_was_checked(read, tmp_path):
    log = read(TEXT)
    (tmp_path / "log").write_text(TEXT + "{half", encoding="utf-8")
    assert data(log) == EVENTS


def test_made_up_ids_repeat_only_for_events_with_a_time():
    log = Log({"site": "s"} | each for each in [tick("09:00"), tick("09:00"), scanned("a")])
    first, second = ([entry.data["id"] for entry in with_ids(log.entries())] for _ in range(2))
    assert len(set(first)) == 3
    assert [one == other for one, other in zip(first, second, strict=True)] == [True, True, False]


def test_a_failed_write_leaves_the_earlier_file(tmp_path):
    write_log(path := tmp_path / "log.gz", EVENTS)
    with pytest.raises(ZeroDivisionError):
        write_log(path, ({"n": 1 / n} for n in (1, 0)))
    assert (data(Log(path)), list(tmp_path.iterdir())) == (EVENTS, [path])
