"""Keeping reads and writes within the piece's folder, wherever its links lead."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xencs.base.errors import InputError, about, quote
from xencs.base.files import relative_to
from xencs.base.inputs import Inputs, noting
from xencs.composing.sampled import fonts
from xencs.formats.csound import STRING, expanded, uncommented
from xencs.piece.layer import in_layer
from xencs.piece.piece import Piece

_OWN = Path(__file__).resolve().parent.parent
"""Presets read tables that come with xencs."""
_RUNS_COMMANDS = re.compile(r"\b(system(?:_i)?|pyl?(?:run|exec|eval|call\w?)[it]?)\b")


def check_within(folder: Path, path: Path) -> None:
    if not Path(os.path.realpath(path)).is_relative_to(folder):
        cause = "is outside the piece's folder, which the studio keeps to; copy it there"
        raise InputError(f"{quote(path.name)} {cause}")


def _is_installed(path: Path) -> bool:
    """A SoundFont of the system's is an instrument, which a piece asks for by name."""
    return path.suffix.lower() == ".sf2" and path in fonts.installed().values()


class Reads(Inputs):
    """The files that a piece reads. Each is noted before it is opened, so it can be refused."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder

    def add(self, name: str, digest: str | None = None) -> None:
        path = Path(name)
        is_ours = Path(os.path.realpath(path)).is_relative_to(_OWN) or _is_installed(path)
        if path.is_absolute() and not is_ours and digest != "":
            check_within(self._folder, path)
        super().add(name, digest)


@contextmanager
def confined(folder: Path, reads: Reads | None = None) -> Iterator[None]:
    with relative_to(folder), noting(Reads(folder) if reads is None else reads):
        yield


def _texts(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for member in data.values() if isinstance(data, dict) else data:
            yield from _texts(member)


def _check_code(code: str, folder: Path, home: Path) -> None:
    code = uncommented(expanded(code))
    if found := _RUNS_COMMANDS.search(uncommented(code, strings=False)):
        raise InputError(f"the studio does not run {found[1]}, which starts other programs")
    for quoted, braced in re.findall(rf"(?s)({STRING})|\{{\{{(.*?)\}}\}}", code):
        check_within(folder, home / (quoted[1:-1] or braced).replace("\0", ""))


def check_programs(piece: Piece, folder: Path) -> None:
    """Csound opens files by itself, so the names in a program are looked at before it runs."""
    for name, layer in piece.layers.items():
        if orc := getattr(layer.recipe, "orc", None):
            with in_layer(name), about("orc"):
                home = Path(orc.folder or folder)
                check_within(folder, home)
                for code in _texts(layer.recipe.stored()):
                    _check_code(code, folder, home)
