"""From what a scanner or a manifest calls a box to the key that the floor knows it by."""

import re

_GROUP_SEPARATOR = "\x1d"
_SYMBOLOGY = re.compile(r"\][A-Za-z][0-9A-Za-z](?=.)")
_GS1_SYMBOLOGIES = ("]C1", "]d2", "]Q3", "]e0", "]J1")
_SPELT_OUT_SEPARATOR = re.compile(r"<GS>|\{GS\}|<FNC1>|\u241d")
_PLAIN = re.compile(r"(?:00)?([0-9]{18})")
_LEADING = re.compile(r"00([0-9]{18})")
_BRACKETED = re.compile(r"[(\[]00[)\]]([0-9]{18})(?![0-9])")
_DIGITAL_LINK = re.compile(r"https?://[^?#]+/(?:00|sscc)/([0-9]{18})/?(?:[?#]|$)", re.IGNORECASE)
_EPC = re.compile(r"urn:epc:(?:id:sscc:|tag:sscc-96:[0-7]\.)(?=[0-9.]{18}$)([0-9]{6,12})\.([0-9])([0-9]+)")
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_LONGEST_BARCODE = 400


def box_key(label: str) -> str:
    """The same key for every spelling of one label: the 18 digits of its SSCC if it has one. Never raises."""
    if len(label) <= 18 and label[:1] != "]":
        return label.strip() or label
    text = label.strip()
    bare = text[3:] if _SYMBOLOGY.match(text) else text
    return _sscc(bare, declared=text.startswith(_GS1_SYMBOLOGIES)) or bare or label


def is_sscc(key: str) -> bool:
    """Whether a key has the form of an SSCC, whatever its check digit."""
    return len(key) == 18 and key.isascii() and key.isdigit()


def check_digit(digits: str) -> str:
    """The digit that GS1 puts after these."""
    values = digits.encode().translate(_DIGIT_VALUES)
    return str(-(3 * sum(values[::-2]) + sum(values[-2::-2])) % 10)


def _sscc(text: str, declared: bool) -> str | None:
    if found := _PLAIN.fullmatch(text) or _DIGITAL_LINK.match(text):
        return found[1]
    if found := _EPC.fullmatch(text):
        company, extension, serial = found.groups()
        return (digits := extension + company + serial) + check_digit(digits)
    text = _SPELT_OUT_SEPARATOR.sub(_GROUP_SEPARATOR, text).replace(" ", "")
    if found := _BRACKETED.search(text) if text.startswith(("(", "[")) else _PLAIN.fullmatch(text):
        return found[1]
    return _among_elements(text.strip(_GROUP_SEPARATOR), declared or _GROUP_SEPARATOR in text)


def _among_elements(text: str, declared: bool) -> str | None:
    """The SSCC in a run of GS1 element strings.

    A long tracking number can look like such a run, and two boxes must never share a key. So unless the scanner
    declared the text to be GS1, all of it has to parse and the check digit has to be right.
    """
    if declared and (found := _LEADING.match(text)):
        return found[1]
    if len(text) > _LONGEST_BARCODE or not text[:2].isdigit() or not _LEADING.search(text):
        return None
    # biip takes a fifth of a second to import, and most sites never get here.
    from biip import ParseError
    from biip.gs1_messages import GS1Message

    try:
        element = GS1Message.parse(text).element_strings.get(ai="00")
    except (ParseError, ValueError, ArithmeticError):
        return None
    if element is None or not is_sscc(element.value):
        return None
    return element.value if declared or check_digit(element.value[:-1]) == element.value[-1] else None
