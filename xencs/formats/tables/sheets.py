"""A table's text, from a text file or from a spreadsheet's own format."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from functools import reduce

from xencs.base import limits
from xencs.base.errors import InputError
from xencs.base.extras import need
from xencs.base.files import decode
from xencs.base.omissions import leave_out

_ZIP, _OLD_EXCEL = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")
_NO_VALUE = re.compile(rb' t="e"|value-type="error"|(?<! t="str">)<f>[^<]*</f>(?:<v ?/>|<v></v>)')


def _shown(cell: object) -> str:
    """A spreadsheet makes a time of day, or a duration, of what is typed with a colon."""
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _merged(sheet: bytes) -> int:
    """The rows below the first, of every block of merged cells."""
    blocks = re.findall(rb'<mergeCell ref="[A-Z]+(\d+):[A-Z]+(\d+)"', sheet)
    blocks += [(1, rows) for rows in re.findall(rb'number-rows-spanned="(\d+)"', sheet)]
    return sum(int(last) - int(first) for first, last in blocks)


def _look_inside(data: bytes) -> None:
    """The library holds a sheet as a whole rectangle, and reads some cells as empty ones."""
    bundle = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in bundle.infolist())
    limits.check(size, limits.NOTES_BYTES, "bytes when unpacked")
    for name in filter(_SHEET.fullmatch, bundle.namelist()):
        text = bundle.read(name)
        leave_out("cells with an error or with no result", len(_NO_VALUE.findall(text)))
        leave_out("cells that are merged with one above", _merged(text))
        if corner := re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"', text):
            columns = reduce(lambda count, letter: 26 * count + letter - 64, corner[1], 0)
            limits.check(columns * int(corner[2]), limits.CELLS, "cells")


def _sheets(data: bytes) -> dict[str, list[list[object]]]:
    calamine = need("python_calamine", "a spreadsheet")
    try:
        if data.startswith(_ZIP):
            _look_inside(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (zipfile.BadZipFile, zlib.error, RuntimeError, calamine.CalamineError):
        cure = "save it as .xlsx, .ods or .csv, with no password"
        raise InputError(f"it cannot be read as a spreadsheet; {cure}") from None


def text_of_table(data: bytes) -> str:
    """Of a spreadsheet: its first sheet that is not empty, with tabs between the cells."""
    if not data.startswith((_ZIP, _OLD_EXCEL)):
        if "\0" in (text := decode(data)):
            raise InputError("this is neither a text file nor a spreadsheet")
        return text
    filled = [(name, rows) for name, rows in _sheets(data).items() if any(map(any, rows))]
    for name, _ in filled[1:]:
        leave_out("further sheets", example=name)
    writer = csv.writer(lines := io.StringIO(), delimiter="\t", lineterminator="\n")
    writer.writerows(map(_shown, row) for _, rows in filled[:1] for row in rows)
    return lines.getvalue()
