import pytest
from hypothesis import given
from hypothesis import strategies as st

from crossdock.barcodes import box_key, check_digit

SSCC = "106141412345678908"  # GS1's own example, for urn:epc:id:sscc:0614141.1234567890
WRONG = SSCC[:-1] + "1"
GTIN = "09506000134352"


@pytest.mark.parametrize(
    "scan",
    [
        SSCC,
        f"00{SSCC}",
        f"(00){SSCC}",
        f"[00]{SSCC}",
        "(00) 1 0614141 234567890 8",
        f"]C100{SSCC}",
        f"]C1{SSCC}",
        f"]C1(00){SSCC}",
        f"]d200{SSCC}10LOT7\x1d3712",
        f"]d202{GTIN}3712\x1d00{SSCC}",
        f"\x1d00{SSCC}",
        f"02{GTIN}10LOT7<GS>00{SSCC}",
        f"00{SSCC}02{GTIN}3712",
        f"(02){GTIN}(37)12(00){SSCC}",
        f"00{SSCC}\r\n",
        f"https://id.gs1.org/00/{SSCC}",
        f"]Q1HTTPS://EXAMPLE.COM/TRACK/00/{SSCC}?02={GTIN}",
        "urn:epc:id:sscc:0614141.1234567890",
        "urn:epc:tag:sscc-96:3.0614141.1234567890",
    ],
)
def test_every_spelling_of_an_sscc_has_one_key(scan):
    assert box_key(scan) == SSCC


@pytest.mark.parametrize("scan", [WRONG, f"00{WRONG}", f"(00){WRONG}", f"]C100{WRONG}10A", f"]d202{GTIN}00{WRONG}"])
def test_a_wrong_check_digit_still_finds_its_box(scan):
    assert box_key(scan) == WRONG


@pytest.mark.parametrize(
    "label",
    ["A1001", "00123", "]", "box 7", "003401234500000017", f"00{SSCC}91", f"00{WRONG}1077", "9400111899223197428490"],
)
def test_other_ids_stay_as_they_are(label):
    assert box_key(label) == label


def test_a_scanner_s_prefix_is_no_part_of_an_id():
    assert box_key("]C0A1001") == "A1001"


def test_check_digit():
    assert (check_digit(SSCC[:-1]), check_digit(GTIN[:-1])) == (SSCC[-1], GTIN[-1])


@given(
    st.lists(
        st.sampled_from(["]C1", "00", SSCC, "(", ")", "\x1d", "17", "310", "999999", " ", "é", "٣"])
        | st.integers(0).map(str)
    )
)
def test_any_text_has_a_key(parts):
    label = "".join(parts)
    assert bool(box_key(label)) == bool(label)
