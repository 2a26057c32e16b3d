"""What an orchestra's own score shows of it: its tables, and notes that suit its instruments."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from xencs.base.errors import InputError
from xencs.base.units import NUMBER
from xencs.formats import csound
from xencs.formats.csound import Statement
from xencs.theory.streams.core import Stream

MOST = 32
"""Notes that are kept for each instrument."""
_FROM_FILES = ("1", "23", "28", "43", "44", "49")


def _value(field: str, above: str) -> str:
    """As a plain number or string. A field that is carried or ramped is as in the note above."""
    if field.startswith('"') or re.fullmatch(NUMBER, field):
        return field
    try:
        value = Stream.read(field.replace("[", "(").replace("]", ")")).constant()
    except InputError:
        return above
    return repr(value) if value is not None and field.startswith("[") else above


def _kept(score: str) -> Iterator[Statement]:
    latest: dict[str, tuple[str, ...]] = {}
    counts, name = Counter[str](), ""
    for kind, fields in csound.statements(score):
        if kind == "e":
            return
        if kind == "t" and {*fields[1::2]} - {"60"}:
            yield Statement(kind, fields)
        if kind == "f" and len(fields) > 3 and not re.fullmatch(r"-.*|0*\.?0*", fields[0]):
            yield Statement("f", (fields[0], "0", *fields[2:]))
        if kind == "i":
            if fields and fields[0] != ".":
                name = re.sub(r"^0+(?=\d)|\.\d*$", "", fields[0].strip('"'))
            above, given = latest.get(name, ()), fields[2:]
            stops = "!" in given
            given = given[: given.index("!")] if stops else given
            own = tuple(
                _value(field, (*above, *["0"] * len(given))[n]) for n, field in enumerate(given)
            )
            latest[name] = own if stops else own + above[len(own) :]
            if re.fullmatch(r"\w+", name) and latest[name] and counts[name] < MOST:
                counts[name] += 1
                yield Statement("i", (name if name.isdigit() else f'"{name}"', "0", *latest[name]))


@dataclass(frozen=True, slots=True)
class Examples:
    statements: tuple[Statement, ...] = ()
    has_tempo: bool = field(default=False, compare=False)
    """Whether the score's lengths are beats that are not seconds."""

    @staticmethod
    def read(score: str) -> "Examples":
        kept = list(_kept(score))
        timeless = tuple(each for each in kept if each.kind != "t")
        return Examples(timeless, has_tempo=len(timeless) < len(kept))

    def text(self) -> str:
        """As a score that reads back as the same."""
        return "".join(f"{line}\n" for line in self.statements)

    @property
    def names_files(self) -> bool:
        return any(
            '"' in "".join(fields[1:]) or (kind == "f" and fields[3].lstrip("-0") in _FROM_FILES)
            for kind, fields in self.statements
        )

    def notes(self, instr: str) -> list[tuple[str, ...]]:
        """From p3 on."""
        return [f[2:] for kind, f in self.statements if kind == "i" and f[0].strip('"') == instr]

    def tables(self, instr: str) -> str:
        """Where a table is made again, it is as the instrument first finds it."""
        found: dict[str, Statement] = {}
        has_played = False
        for statement in self.statements:
            name = statement.fields[0].strip('"').lstrip("0")
            if statement.kind == "i":
                has_played = has_played or name == instr
            elif name not in found or not has_played:
                found[name] = statement
        return "".join(f"{line}\n" for line in found.values())
