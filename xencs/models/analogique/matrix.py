"""The matrix of transition probabilities, read by columns: a column is the current screen."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from string import ascii_uppercase
from typing import Any

import numpy as np

from xencs.base import kinds
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, quote, warn
from xencs.base.files import PathLike, locate, read_bytes, read_toml, table
from xencs.base.omissions import reading
from xencs.score.figure import Drawn

# Formalized Music, chapter III: the chance of going to state 0, from state 0 and from state 1.
RHO, SIGMA = (0.2, 0.8), (0.85, 0.4)
# For each of f, g and d: the matrix that each state of the other two variables selects.
COUPLING = (
    {1: (SIGMA, RHO), 2: (RHO, SIGMA)},
    {0: (RHO, SIGMA), 2: (RHO, SIGMA)},
    {0: (RHO, SIGMA), 1: (RHO, SIGMA)},
)
TOLERANCE = 0.011
"""How far from 1 a sum of rounded probabilities may be."""


def _transition(now: Sequence[int], then: Sequence[int]) -> float:
    """Each variable moves by the mean of the two matrices selected; the three chances multiply."""
    to_zero = [
        sum(choice[now[other]][now[variable]] for other, choice in selectors.items()) / 2
        for variable, selectors in enumerate(COUPLING)
    ]
    return prod(1 - p if state else p for p, state in zip(to_zero, then, strict=True))


@dataclass(frozen=True, slots=True)
class Matrix(Drawn):
    """`rows[i][j]` is the probability that screen j is followed by screen i.

    >>> matrix = Matrix.xenakis()
    >>> round(matrix.probability("A", "B"), 3), round(matrix.mean_entropy, 2)
    (0.084, 2.62)
    """

    rows: tuple[tuple[float, ...], ...]

    @staticmethod
    def xenakis() -> "Matrix":
        states = list(product((0, 1), repeat=3))
        return Matrix(tuple(tuple(_transition(now, then) for now in states) for then in states))

    @staticmethod
    def read(source: "PathLike | Sequence[Sequence[float]] | Floats | Matrix") -> "Matrix":
        """From rows of numbers, a table, or a TOML file with a `matrix` key."""
        if isinstance(source, Matrix):
            return source
        if isinstance(source, list | tuple | np.ndarray):
            return _checked(source, "the matrix")
        path = locate(source)
        if path.suffix.lower() == ".toml":
            data = read_toml(path)
            with at(path):
                return _checked(table(data, needs="matrix")["matrix"], str(path))
        from xencs.formats.tables.sheets import text_of_table

        saved = read_bytes(path)
        with reading(path):
            return _checked(_from_csv(text_of_table(saved)), str(path))

    @property
    def letters(self) -> str:
        return ascii_uppercase[: len(self.rows)]

    @property
    def array(self) -> Floats:
        """The probabilities, each column summing to exactly 1."""
        values = np.array(self.rows)
        return np.asarray(values / values.sum(axis=0))

    def probability(self, current: str, following: str) -> float:
        return float(self.array[self.letters.index(following), self.letters.index(current)])

    @property
    def equilibrium(self) -> Floats:
        """Each screen's share of the long run, from an even start."""
        # Standing still half the time changes no share, and makes a periodic chain settle.
        power = (self.array + np.eye(len(self.rows))) / 2
        for _ in range(50):
            power = power @ power
            power /= power.sum(axis=0)
        return np.asarray(power.mean(axis=1))

    @property
    def entropy(self) -> Floats:
        """Of each column, in bits."""
        p = self.array
        return np.asarray(-(p * np.log2(np.where(p > 0, p, 1))).sum(axis=0) + 0.0)

    @property
    def mean_entropy(self) -> float:
        return float(self.equilibrium @ self.entropy)

    def distances(self, steps: int) -> Floats:
        """From each screen, the total variation from equilibrium after 0, 1 … `steps` steps."""
        powers = np.array([np.linalg.matrix_power(self.array, n) for n in range(steps + 1)])
        return np.asarray(np.abs(powers - self.equilibrium[:, None]).sum(axis=1).T / 2)

    def __repr__(self) -> str:
        rows = (" ".join(f"{p:.3f}" for p in row) for row in self.rows)
        return "\n".join(
            ["  " + "     ".join(self.letters), *map("{} {}".format, self.letters, rows)]
        )

    def stored(self) -> list[list[float]]:
        return [list(row) for row in self.rows]


def _checked(given: Any, name: str) -> Matrix:
    rows = []
    for index, row in enumerate(kinds.items(given, 26), 1):
        with at(f"row {index}"):
            rows.append(kinds.several(kinds.FRACTION, 26).read(kinds.items(row, 26)))
    for index, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InputError(f"there are {len(rows)} rows, but row {index} has {len(row)} numbers")
    values = np.array(rows)
    columns_off, rows_off = (np.abs(values.sum(axis=axis) - 1) for axis in (0, 1))
    if columns_off.max() > TOLERANCE:
        if rows_off.max() > TOLERANCE:
            by_rows = (rows_off > TOLERANCE).sum() < (columns_off > TOLERANCE).sum()
            worst = int((rows_off if by_rows else columns_off).argmax())
            raise InputError(
                f"neither all columns nor all rows sum to 1: {'row' if by_rows else 'column'} "
                f"{ascii_uppercase[worst]} sums to {values.sum(axis=int(by_rows))[worst]:.4g}"
            )
        warn(f"{name}: the rows sum to 1, not the columns, so a row is read as the current screen")
        values = values.T
    elif rows_off.max() <= TOLERANCE and not np.allclose(values, values.T) and name != "the matrix":
        warn(f"{name}: rows and columns both sum to 1; a column is read as the current screen")
    return Matrix(tuple(map(tuple, values.tolist())))


def _probability(cell: str) -> float | None:
    text = cell.replace(",", ".").lstrip("'")
    try:
        return kinds.number(text[:-1]) / 100 if text.endswith("%") else kinds.number(text)
    except InputError:
        return None


def _split(line: str) -> list[str]:
    """The filled cells of a line. A comma divides only where nothing else does."""
    line = kinds.tidy(line.replace("\t", ";")).strip()
    delimiter = next((mark for mark in ";|," if mark in line), " ")
    if delimiter == "," and re.fullmatch(r"(\w +)?(\d+(,\d+)? +)+\d+(,\d+)?", line):
        delimiter = " "
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(str(error)) from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    while cells and not cells[0]:
        cells.pop(0)
    return cells


def _lettered(labels: Sequence[str]) -> list[str]:
    """Letters for labels that count from 0 or 1, as 0 1 2 or V1 V2 V3; else nothing."""
    found = [re.fullmatch(r"\D*(\d\d?)", label) for label in labels]
    numbers = [int(each[1]) for each in found if each]
    first = min(numbers, default=0)
    if first > 1 or len(labels) > 26 or sorted(numbers) != list(range(first, first + len(labels))):
        return []
    return [ascii_uppercase[number - first] for number in numbers]


def _unnumbered(
    rows: list[list[float]], above: list[str], beside: list[str]
) -> tuple[list[list[float]], list[str], list[str]]:
    """Without the numbers that pandas and R put above and beside a table.

    Only a line that keeps the table from being square is taken for labels.
    """
    if len(rows[0]) == len(rows) - 1 and (heading := _lettered([*map(kinds.show, rows[0])])):
        beside = beside[1:] if len(beside) in (1, len(rows)) else beside
        rows, above = rows[1:], heading
    is_wide = all(len(row) == len(rows) + 1 for row in rows)
    if is_wide and (index := _lettered([kinds.show(row[0]) for row in rows])):
        rows, beside = [row[1:] for row in rows], index
    return rows, above, _lettered(beside) or beside


def _from_csv(text: str) -> list[list[float]]:
    """Numbers, with or without letters or numbers above and beside them, in any order."""
    rows: list[list[float]] = []
    above: list[str] = []
    beside: list[str] = []
    for line_number, line in enumerate(text.split("\n"), 1):
        with at(f"line {line_number}"):
            cells = _split(line)
            values = [_probability(cell) for cell in cells]
            if not cells or cells[0].startswith("#"):
                continue
            numbers = sum(value is not None for value in values)
            if not numbers or (not rows and numbers < (len(cells) - 1) / 2):
                letters = [cell.upper() for cell in cells if re.fullmatch("[A-Za-z]", cell)]
                above = letters if len(letters) >= len(cells) - 1 and letters else above
                counted = _lettered(cells) or _lettered(cells[1:])
                above = counted if len(counted) > 1 else above
                continue
            if values[0] is None:
                if cells[0].lower() in ("total", "sum"):
                    continue
                beside.append(cells[0].upper())
                cells, values = cells[1:], values[1:]
            if None in values:
                raise InputError(f"{quote(cells[values.index(None)])} is not a number")
            rows.append([value for value in values if value is not None])
            if len(rows) > 27:  # One may be a heading.
                raise InputError("a matrix has at most 26 rows, A to Z")
    if not rows:
        raise InputError("there are no numbers in it")
    rows, above, beside = _unnumbered(rows, above, beside)
    if len(rows) > 26:
        raise InputError("a matrix has at most 26 rows, A to Z")
    letters = list(ascii_uppercase[: len(rows)])
    if all(len(row) == len(rows) for row in rows):
        for labels in (above, beside):
            if labels and sorted(labels) != letters:
                raise InputError(f"the labels {' '.join(labels)} are not {' '.join(letters)}")
        down, across = beside or above or letters, above or beside or letters
        rows = [[rows[down.index(i)][across.index(j)] for j in letters] for i in letters]
    return rows
