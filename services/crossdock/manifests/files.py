"""Tell what kind of file this is, from its content, and hand it to its reader."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crossdock.freight import Box
from crossdock.manifests import spreadsheets
from crossdock.manifests.columns import Vocabulary
from crossdock.manifests.decoding import decode
from crossdock.manifests.reading import MAX_FILE_BYTES, Fault, Options, Reading, TooLarge, Unreadable
from crossdock.manifests.tables import WORKBOOK_SIGNATURES, delimited_table, workbook_tables


def read_boxes(path: Path, options: Options | None = None) -> tuple[list[Box], list[str]]:
    """The boxes in a spreadsheet that needs to give only their sizes, and any warnings. Raises InputError."""
    options, reading, boxes = options or Options(), Reading(), []
    data = file_bytes(path)
    with _collecting(reading):
        vocabulary = Vocabulary(options.mapping)
        if data.startswith(WORKBOOK_SIGNATURES):
            tables = workbook_tables(data, options.sheet, vocabulary, reading)
        else:
            tables = [delimited_table(decode(data, options.encoding, reading), vocabulary, reading)]
        boxes = spreadsheets.read_freight(tables, options, reading)
    reading.check(path)
    return boxes, reading.warnings


def file_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise TooLarge(f"{path} is larger than {MAX_FILE_BYTES >> 20} MB; split it")
    return data


@contextmanager
def _collecting(reading: Reading) -> Iterator[None]:
    """An error that ends the reading joins those found before it."""
    try:
        yield
    except Unreadable as error:
        reading.errors.append(Fault(error.where, str(error), error.option))
    reading.close()
