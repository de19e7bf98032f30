"""Log files as text: NDJSON or a JSON array, gzipped or not, in any Unicode encoding."""

import gzip
import io
import json
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from crossdock.errors import InputError

_BETWEEN_VALUES = re.compile(r"[\s,\[\]\ufeff\x1a]*")
_UNDECODED = re.compile("[\udc80-\udcff]")
_PADDING = " \t\r\n\ufeff\x00\x1a\x1e"


@dataclass(frozen=True)
class Broken:
    """In place of a value that is not JSON. `cut_off` if the file ends inside it."""

    message: str
    cut_off: bool = False


def read_values(path: Path) -> Iterator[tuple[int, Any]]:
    """Each JSON value in the file, or a Broken, with the number of the line that it starts on."""
    lines = ((number, line) for number, line in enumerate(_lines(path), 1) if line.strip(_PADDING))
    for index, (number, line) in enumerate(lines):
        if index == 0 and (line.strip(_PADDING) == "{" or line.lstrip(_PADDING).startswith("[")):
            yield from _document("".join(_lines(path)))
            return
        try:
            yield number, _decoded(json.loads(line.strip(_PADDING)), line)
        except (ValueError, RecursionError) as error:
            yield number, Broken(_why(error), cut_off=not line.endswith("\n"))


def _document(text: str) -> Iterator[tuple[int, Any]]:
    """An array, or objects that run over several lines. After a broken one, go on at the next of like indent."""
    decoder, position, number, counted = json.JSONDecoder(), 0, 1, 0
    while (gap := _BETWEEN_VALUES.match(text, position)) and (start := gap.end()) < len(text):
        number, counted = number + text.count("\n", counted, start), start
        try:
            value, position = decoder.raw_decode(text, start)
            yield number, _decoded(value, text[start:position])
        except (ValueError, RecursionError) as error:
            indent = text[text.rfind("\n", 0, start) + 1 : start].replace("[", "")
            position = text.find(f"\n{indent}{{", start)
            closed = text.rstrip(_PADDING).endswith("]")
            if position < 0 and closed:
                yield number, Broken(f"{_why(error)}, and nothing after it could be read")
            else:
                yield number, Broken(_why(error), cut_off=position < 0)
            if position < 0:
                return


def _decoded(value: Any, text: str) -> Any:
    if not text.isascii() and _UNDECODED.search(text):
        return Broken("it is not UTF-8 text; save the file as UTF-8")
    return value


def _why(error: Exception) -> str:
    where = (
        f"{error.msg.removesuffix(' at')} at column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
    )
    return f"it is not JSON ({where or 'too large or too deeply nested'})"


def _lines(path: Path) -> Iterator[str]:
    """A gzip stream that a crash cut short gives what it holds, and then a piece of a line."""
    with ExitStack() as stack:
        file: Any = stack.enter_context(path.open("rb"))
        if file.peek(2).startswith(b"\x1f\x8b"):
            file = stack.enter_context(gzip.open(file))
        try:
            encoding = json.detect_encoding(file.peek(4)[:4])
            errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
            yield from io.TextIOWrapper(file, encoding, errors)
        except EOFError:
            yield "…"
        except (zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{path} is a damaged gzip file ({error}); copy it again") from None


@contextmanager
def writing(path: Path | None) -> Iterator[Callable[[Mapping[str, Any]], object]]:
    """Gives a function that writes one event, to standard output if there is no path, and gzipped for `.gz`."""
    with ExitStack() as stack:
        file: IO[bytes] | gzip.GzipFile = sys.stdout.buffer
        if path and str(path) != "-":
            file = stack.enter_context(whole_file(path))
            if path.suffix == ".gz":
                file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
        yield lambda event: file.write(json.dumps(event, ensure_ascii=False).encode() + b"\n")
        file.flush()


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A file that appears only when it is whole, so that a failure leaves an earlier one as it was."""
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
        with path.open("wb") as file:
            yield file
        return
    if not path.parent.is_dir():
        raise InputError(f"{path.parent} is not a folder; create it, or write somewhere else")
    part = path.resolve().with_name(f".{path.name}.part")
    try:
        with part.open("wb") as file:
            yield file
        part.replace(path.resolve())
    finally:
        part.unlink(missing_ok=True)


def write_log(path: Path | None, events: Iterable[Mapping[str, Any]]) -> int:
    """Gives the number of events written."""
    count = 0
    with writing(path) as write:
        for event in events:
            write(event)
            count += 1
    return count
