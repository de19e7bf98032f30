"""A program that reads a workbook on standard input and writes its visible sheets, pickled, to standard output.

It runs apart because calamine lays out a sheet's whole extent in memory, and aborts the process if it cannot. One stray
cell in a far corner, or a damaged file, must not take a service down. It imports nothing of ours, to start quickly.
"""

import io
import pickle
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 2**30
TOO_LARGE = 3

Sheets = dict[str, list[list[Any]]]


def read(data: bytes, most_rows: int, most_cells: int) -> Sheets:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            rows, columns = (last + 1 for last in sheet.end or (-1, -1))
            most_rows, most_cells = most_rows - rows, most_cells - rows * columns
            if min(most_rows, most_cells) < 0:
                raise MemoryError
            sheets[about.name] = sheet.to_python(skip_empty_area=False)
    with suppress(zipfile.BadZipFile, KeyError):  # only .xlsx has these parts
        restore_zeros(zipfile.ZipFile(io.BytesIO(data)), sheets)
    return sheets


def restore_zeros(archive: zipfile.ZipFile, sheets: Sheets) -> None:
    """Store 002 is often the number 2 in the format 000, and calamine gives only the number."""

    def part(name: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(name.lstrip("/"))).findall(path)

    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in part("xl/styles.xml", "{*}numFmts/{*}numFmt")}
    styles = (codes.get(style.get("numFmtId"), "") for style in part("xl/styles.xml", "{*}cellXfs/{*}xf"))
    widths = {str(index): len(code) for index, code in enumerate(styles) if re.fullmatch("0{2,30}", code)}
    if not widths:
        return
    files = {link.get("Id"): link.attrib["Target"] for link in part("xl/_rels/workbook.xml.rels", "*")}
    for sheet in part("xl/workbook.xml", "{*}sheets/{*}sheet"):
        rows = sheets.get(sheet.attrib["name"], [])
        file = files[next(value for key, value in sheet.items() if key.endswith("}id"))]
        for cell in part(file if file.startswith("/") else f"xl/{file}", "{*}sheetData/*/{*}c[@s][{*}v]"):
            place = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))
            if rows and place and (width := widths.get(cell.attrib["s"])):
                row = rows[int(place[2]) - 1]
                column = sum((ord(c) - ord("A") + 1) * 26**power for power, c in enumerate(place[1][::-1])) - 1
                if type(value := row[column]) in (int, float) and 0 <= value < 1e15 and value == int(value):
                    row[column] = str(int(value)).zfill(width)


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    try:
        pickle.dump(read(sys.stdin.buffer.read(), *map(int, sys.argv[1:])), sys.stdout.buffer)
    except MemoryError:
        sys.exit(TOO_LARGE)
