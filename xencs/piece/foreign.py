"""Taking a file as it stands: anyone's .csd, or an output of ours with its recipe."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from xencs import limits
from xencs.csound import run
from xencs.errors import InputError, RenderError
from xencs.figure import Panel, Spectrogram
from xencs.files import PathLike, decode, locate, read_bytes, slug
from xencs.piece import stored
from xencs.piece.take import Take
from xencs.recipe import AUDIO
from xencs.sound import Sound


class CsdTake(Take):
    """A .csd that xencs did not write, or that was edited since. It has no recipe and no score."""

    def __init__(
        self,
        path: Path,
        data: bytes,
        engine: str,
        progress: run.Progress | None,
        duration: float | None,
    ) -> None:
        self.files = []
        self._path, self._text, self._longest = path, decode(data), duration
        self._is_plain = self._text.encode() == data
        self._engine, self._progress = engine, progress
        if not re.search("<CsoundSynthesi[sz]er>", self._text):
            raise InputError("there is no <CsoundSynthesizer> tag in it", place=str(path))
        score = re.search(r"<CsScore[^>]*>(.*)</CsScore>", self._text, re.DOTALL)
        if not duration and (not score or re.search(r"(?m)^[ \t]*[fie][^;\n]*\sz\b", score[1])):
            cause = "its score never ends; say how much to render with --duration"
            raise InputError(cause, place=str(path))

    @property
    def name(self) -> str:
        return slug(self._path.stem)

    @property
    def sr(self) -> int:
        return self._sound.sr

    @property
    def duration(self) -> float:
        return self._sound.duration

    @cached_property
    def _csd(self) -> Path:
        if self._is_plain:
            return self._path
        copy = self._folder / f"{self.name}.csd"
        copy.write_text(self._text, encoding="utf-8", newline="\n")
        return copy

    def _perform(self, engine: str) -> Sound:
        folder = self._path.parent.absolute()
        options = [f"--env:{name}+={folder}" for name in ("SSDIR", "INCDIR", "SADIR", "MFDIR")]
        longest = self._longest or limits.SECONDS + 1
        try:
            sound = run.render(
                [(self._csd, slice(None))],
                self._folder,
                engine,
                self._progress,
                options=options,
                longest=longest,
            )
        except RenderError as error:
            message = str(error).replace(str(self._csd.absolute()), str(self._path))
            raise RenderError(f"{self._path}: {message}{self._line(message)}") from None
        if sound.duration > limits.SECONDS:
            cause = f"it plays past the limit of {limits.SECONDS:,} seconds; give --duration"
            raise InputError(cause, place=str(self._path))
        return sound

    def _line(self, message: str) -> str:
        """The line that Csound names, as it stands in the file."""
        lines, found = self._text.split("\n"), re.search(r"\bline:? (\d+)", message)
        if not found or not 0 < int(found[1]) <= len(lines):
            return ""
        return f"\n{found[1]:>6} | {lines[int(found[1]) - 1].strip()[:200]}"

    def _check_sizes(self, endings: set[str]) -> None:
        """Its length is not known until it has played."""

    def _facts(self) -> dict[str, Any]:
        return {"seed": None}

    def _formats(self) -> Sequence[str]:
        return (*AUDIO, ".png", ".svg")

    def _title(self) -> str:
        return self._path.name

    def _panels(self) -> Sequence[Panel]:
        return [Spectrogram()]

    def _stamp(self) -> str:
        return ""

    def _data_files(self) -> Iterable[Path]:
        return ()


def open_take(
    source: PathLike,
    engine: str = "auto",
    progress: run.Progress | None = None,
    *,
    duration: float | None = None,
    **changes: Any,
) -> Take:
    """`changes` replace values of the recipe; `duration` stops a .csd that has none."""
    path = locate(source)
    if (ending := path.suffix.lower()) == ".csd":
        data = read_bytes(path, limits.CSD_BYTES)
        if duration or not stored.split_csd(decode(data))[1]:
            for key in changes:
                raise InputError("is set by the .csd itself, which has no recipe", key=key)
            return CsdTake(path, data, engine, progress, duration)
    elif duration:
        raise InputError("is only for a .csd; a recipe has its own length", key="duration")
    recipe = stored.load(path)
    recipe, name = recipe.with_(**changes) if changes else recipe, path.stem * (ending == ".toml")
    return Take(recipe, engine=engine, progress=progress, name=name)
