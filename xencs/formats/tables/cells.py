"""The cells of a table, as spreadsheets, pandas and R save them and as people type them."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote

EMPTY = ("", "na", "n/a", "nan", "null", "none", "-", "#n/a")
DELIMITERS = ";\t,| "
"""In the order in which they are tried."""
_CHUNK = 50_000
_BOTH = ",."
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|#+$)")
"""But not a spreadsheet's error, such as #DIV/0!, or a number too wide for its column."""


def text_of(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from reading it as a formula."""
    cell = kinds.tidy(cell).strip()
    return "" if cell.lower() in ("na", "nan", "null") else re.sub(r"^'(?=[-=+@\d.])", "", cell)


def split(line: str, delimiter: str) -> list[str]:
    """Nothing, if it cannot be split. `chunks` then says why."""
    lines = [line.strip() if delimiter == " " else line]
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


@dataclass(frozen=True, slots=True)
class Chunk:
    """Rows of a table, by column."""

    places: Sequence[int]
    """The number of each row's line."""
    columns: dict[str, Sequence[str]]
    decimal: str
    """The sign that the table is seen to use; or both; or nothing if it shows none."""
    unit: str = "line"

    def fault(self, row: int, name: str, cause: str) -> InputError:
        return InputError(cause, place=f"{self.unit} {self.places[row]}", key=name)

    def _plain(self, cell: str) -> str:
        """With a point for its decimal sign, and nothing between its thousands."""
        if re.fullmatch(r"[-+]?\d{1,3}([ ']\d{3})+([.,]\d*)?", cell):
            cell = re.sub("[ ']", "", cell)
        is_doubtful = self.decimal == _BOTH or (not self.decimal and "," in cell)
        if is_doubtful and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
            cure = "use one decimal sign throughout, and none between thousands"
            raise InputError(f"{quote(cell)} may be thousands or a decimal; {cure}")
        is_mixed = "." in cell and "," in cell
        decimal = max(".,", key=cell.rfind) if is_mixed else self.decimal
        thousands = {".": ",", ",": "."}.get(decimal, "")
        if thousands and re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?", cell
        ):
            cell = cell.replace(thousands, "")
        return cell.replace(",", ".")

    def numbers(self, name: str, read: Callable[[str], float] = kinds.number) -> Floats:
        """NaN where a cell is empty. `read` is for whatever is not a plain number."""
        cells = self.columns[name]
        try:
            if "," not in self.decimal and np.isfinite(plain := np.array(cells, float)).all():
                return plain
        except ValueError:
            pass
        known: dict[str, float] = {}
        for row, cell in enumerate(cells):
            if cell not in known:
                try:
                    text = text_of(cell)
                    known[cell] = np.nan if text.lower() in EMPTY else read(self._plain(text))
                except InputError as error:
                    raise self.fault(row, name, str(error)) from None
        return np.array([known[cell] for cell in cells], float)

    def words(self, name: str) -> list[str]:
        known = {cell: text_of(cell) for cell in set(self.columns[name])}
        return [known[cell] for cell in self.columns[name]]


def _decimal(text: str, delimiter: str) -> str:
    """By a number that cannot be thousands. Between semicolons, a point may well be those."""
    cells = (cell for line in text[:200_000].split("\n")[:2000] for cell in split(line, delimiter))
    sure = r"[-+]?(?:0[.,]\d+|\d*[.,](?:\d{1,2}|\d{4,})|\d{4,}[.,]\d+)"
    signs = {max(".,", key=cell.rfind) for cell in cells if re.fullmatch(sure, cell.strip())}
    return "".join(sorted(signs)) or (_BOTH if delimiter == ";" else "")


def chunks(text: str, first_line: int, names: Sequence[str], delimiter: str) -> Iterator[Chunk]:
    """Of the text below a table's heading. A column with no name is left out."""
    lines = io.StringIO(text) if delimiter != " " else map(str.strip, io.StringIO(text))
    reader, decimal = (
        csv.reader(lines, delimiter=delimiter, skipinitialspace=True),
        _decimal(text, delimiter),
    )
    filled = (
        (reader.line_num + first_line - 1, row)
        for row in reader
        if "".join(row).strip() and not _COMMENT.match(row[0])
    )
    try:
        while batch := list(islice(filled, _CHUNK)):
            places, rows = zip(*batch, strict=True)
            columns = list(zip_longest(*rows, fillvalue=""))
            for column in columns[len(names) :]:
                if extra := [
                    place for place, cell in zip(places, column, strict=True) if cell.strip()
                ]:
                    cure = "; is a decimal comma splitting a number?" if delimiter == "," else ""
                    raise InputError(
                        f"it has more cells than the heading{cure}", place=f"line {extra[0]}"
                    )
            named = zip_longest(names, columns[: len(names)], fillvalue=("",) * len(rows))
            yield Chunk(places, {str(name): cells for name, cells in named if name}, decimal)
    except csv.Error as error:
        raise InputError(str(error), place=f"line {reader.line_num + first_line - 1}") from None
