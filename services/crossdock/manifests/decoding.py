"""From a file's bytes to its text."""

import codecs
import re
import unicodedata

from crossdock.manifests.reading import Reading, Unreadable, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# The letters of each code page's main languages. A few names are too little for a statistical detector, which
# then tends to pick an exotic page.
_WESTERN = ("äöüßéè", "àâæçéèêëîïôœùûüÿ", "áàâãçéêíñóôõúü", "àèéìòù", "åäöæøé")
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", ("ąćęłńóśźż", "áčďéěíľňóôřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    ("cp1254", ("çğıi\u0307öşü",)),
    ("cp850", _WESTERN),
    ("mac_roman", _WESTERN),
)
_SIGNS = "×°ºª€£–—\xa0’"
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_CYRILLIC = re.compile("(?:(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+) )+")
_TOO_FEW_BYTES = 60
_BINARY = re.compile(rb"[\x01-\x08]")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][\x40-\x7b\x7d-\xff]{0,80}")


def decode(data: bytes, encoding: str | None, reading: Reading, declared: str | None = None) -> str:
    """`encoding` is the user's word. `declared` is the file's own, which is often wrong where it is really UTF-8."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or encoding or _wide(data)
    if name is None and b"\x00" in data and _BINARY.search(data):
        raise Unreadable("the file is not text or a workbook; give CSV, Excel, X12 856, DESADV or EPCIS JSON")
    name = name or _narrow(data, declared, reading)
    try:
        text = data.decode(name)
        text.encode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Unreadable(
            f"a character here is not {name}; type it again, or name the encoding", "encoding", f"line {line}"
        ) from None
    except (LookupError, ValueError):
        raise Unreadable(f"{shown(name)} is no encoding; name one, such as utf-8 or cp1252,", "encoding") from None
    # Old systems pad with NUL and end a file with Ctrl-Z, and files joined end to end keep their marks.
    return unicodedata.normalize("NFC", text.replace("\x00", "").replace("\ufeff", "").rstrip("\x1a"))


def _wide(data: bytes) -> str | None:
    """UTF-16 with no mark shows in the zero bytes of its digits and separators."""
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow(data: bytes, declared: str | None, reading: Reading) -> str:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        start = max(0, error.start - 40)
    else:
        return "utf-8"
    if declared:
        return declared
    sample = data[:1_000_000].decode(errors="replace")
    if len(re.findall("[^\x00-\x7f]", sample)) > 3 * sample.count("\ufffd"):
        return "utf-8"  # with a stray byte, whose line the error will name
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data, start, start + 200_000)))[:300]
    name = _code_page(b" ".join(words))
    example = shown(words[0].decode(name, errors="replace"))
    reading.warn("", f"the text is not UTF-8 and was read as {name}; if {example} is wrong, set the encoding option")
    return name


def _code_page(words: bytes) -> str:
    scores = [(_likeness(words.decode(name, errors="replace"), alphabets), name) for name, alphabets in _ALPHABETS]
    score, name = max(scores, key=lambda pair: pair[0] + 0.3 * (pair[1] == "cp1252") * _is_western(words))
    if score >= 0.6:
        return name
    if len(words) < _TOO_FEW_BYTES and _CYRILLIC.fullmatch(words.decode("cp1251", errors="replace") + " "):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    if best and best.encoding == "cp949" and len(words) < _TOO_FEW_BYTES:
        raise Unreadable("the text may be Korean or Chinese; name its encoding, such as cp949 or gbk,", "encoding")
    return best.encoding if best else name


def _is_western(words: bytes) -> bool:
    """Several western languages may share one file."""
    return _likeness(words.decode("cp1252", errors="replace"), ("".join(_WESTERN),)) == 1


def _likeness(text: str, alphabets: tuple[str, ...]) -> float:
    """The share of the words that could be of one language."""
    words = [word for word in re.split(f"[ -@[-`{{-~{_SIGNS}]", text) if not word.isascii()]
    regular = [w.lower() for w in words if w[1:] in (w[1:].lower(), w[1:].upper()) and not re.search("[^ -~]{4}", w)]
    fitting = (sum(all(c.isascii() or c in letters for c in word) for word in regular) for letters in alphabets)
    return max(fitting) / len(words) if words else 1
