"""Anyone's .csd, or .orc and .sco, played as it stands."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, RenderError, about, at
from xencs.base.files import decode, read_bytes, read_text, slug
from xencs.base.frozen import frozen
from xencs.composing.recipe import FINISH, MOMENT, PASSAGE, Recipe
from xencs.csound.process import Order
from xencs.csound.program import search_options
from xencs.formats import csound
from xencs.formats.endings import AUDIO, PICTURES
from xencs.score.code import Code, Origin
from xencs.score.sound import Sound
from xencs.take.music import Means, Music, passage_name
from xencs.take.sources import BLOCK
from xencs.take.stems.programs import ProcessStem
from xencs.take.stems.stem import Crew
from xencs.take.stems.workshop import Workshop

_ENDS_ITSELF = re.compile(r'\bevent(_i)?\W+e"|\bexitnow\b|\b(scoreline(_i)?|readscore)\W+e\b')
_ENDS_A_NOTE = re.compile(r"\bturnoff|\bp3\s*=")
_SILENCE = 120
"""Seconds of it after which a score that has no end of its own is taken never to end."""
_NEVER = "its score never ends; say how much to render with --duration"


@frozen
class File:
    """A .csd, or a pair joined into one."""

    path: Path
    source: Code
    is_as_saved: bool = False
    """Whether Csound can be given the file itself."""

    @staticmethod
    def csd(path: Path) -> "File":
        text = decode(data := read_bytes(path, limits.CSD_BYTES))
        if not re.search("(?i)<CsoundSynthesi[sz]er>", text):
            raise InputError("there is no <CsoundSynthesizer> tag in it", place=str(path))
        source = Code(text, (Origin(1, str(path), 1),))
        if "<cabbage>" in text.lower() and (orchestra := csound.element(text, "CsInstruments")):
            with at(path):
                first = text.find("\n", orchestra.start(1)) + 1
                source = csound.outside_cabbage(source, first, text, orchestra[1])
        return File(path, source, source.text.encode() == data)

    @staticmethod
    def pair(orc: Path, sco: Path) -> "File":
        code, score = read_text(orc, limits.CSD_BYTES), read_text(sco, limits.CSD_BYTES)
        above = f"<CsoundSynthesizer>\n<CsInstruments>\n{code}\n</CsInstruments>\n<CsScore>\n"
        origins = (
            Origin(1, "", 1),
            Origin(3, str(orc), 1),
            Origin(above.count("\n") + 1, str(sco), 1),
        )
        return File(orc, Code(f"{above}{score}\n</CsScore>\n</CsoundSynthesizer>\n", origins))

    def is_open_ended(self) -> bool:
        """Whether only its orchestra can end it. Refuses one that is empty or has no such means."""
        if re.search(r"(?i)<CsScore\s+bin|<CsMidifile|^[^;\n]* -F", self.source.text):
            return False
        document = csound.Document.of(self.source.text, self.path)
        code = csound.uncommented(document.orchestra.text)
        score = csound.uncommented(document.score).strip()
        ends = {
            statement.kind
            for statement in csound.statements(score)
            if statement.kind in "fie" and _is_far(statement)
        }
        if score and not ends:
            return False
        if _ENDS_ITSELF.search(code) or (ends == {"i"} and _ENDS_A_NOTE.search(code)):
            return True
        is_empty = not score and not re.search(r"\b(sched\w+|event_i|alwayson|scoreline_i)\b", code)
        raise InputError("its score is empty" if is_empty else _NEVER, place=str(self.path))


def _is_far(statement: csound.Statement) -> bool:
    times = statement.fields[:1] if statement.kind == "e" else statement.fields[1:3]
    times = times[:1] if statement.kind == "f" else times
    return any(
        t == "z" or (re.fullmatch(r"\d+\.?\d*", t) and float(t) > 2 * limits.SECONDS) for t in times
    )


class _Whole(ProcessStem):
    """It may do anything at all, so it is never kept."""

    sr = 0

    def __init__(self, workshop: Workshop, source: Code, order: Callable[[Path], Order]) -> None:
        super().__init__(workshop, "main")
        self._source, self._order = source, order

    def _makings(self) -> tuple[str, ...]:
        return ()

    def _started(self, shape: Mapping[str, int]) -> None:
        self.channels, self.sr = shape["channels"], shape["sr"]

    def _render(self, path: Path) -> Mapping[str, Any]:
        return self._run(self._order(path), self._source) | {"is_whole": False}


class Foreign(Music):
    def __init__(self, file: File, means: Means, duration: Any, changes: Mapping[str, Any]) -> None:
        if others := [key for key in changes if key not in (*PASSAGE, *FINISH, "gain", "sr")]:
            raise InputError("is set by the file itself, which has no recipe", key=others[0])
        for key in changes.keys() & PASSAGE:
            with about(key):  # Such a file has no names for its moments.
                _ = kinds.is_nothing(changes[key]) or MOMENT.read(changes[key])
        super().__init__(Recipe(**changes), means)
        self._file, self._duration, self._changes = file, duration, changes
        self._gain = np.float32(10 ** (self.given.gain / 20))
        self._sr = self.given.sr if "sr" in changes else None
        with about("duration"):
            longest = kinds.seconds(0.001).read(duration) if duration else math.inf
        self._longest = min(longest, self.passage[1] if self.passage else math.inf)
        self._is_open_ended = self._longest == math.inf and file.is_open_ended()
        self.name = slug(file.path.stem) + passage_name(self.given)
        self.formats = (*AUDIO, *PICTURES)

    @property
    def title(self) -> str:
        return self._file.path.name

    def whole(self) -> "Foreign | None":
        if not self.passage:
            return None
        changes = {key: value for key, value in self._changes.items() if key not in PASSAGE}
        music = Foreign(self._file, self.means, self._duration, changes)
        music._workshop = self.workshop
        return music

    @property
    def is_closed(self) -> bool:
        return csound.is_closed(self._file.source.text)

    def _why_silent(self) -> str:
        code = csound.uncommented(self._file.source.text, strings=False)
        wanted = csound.live_inputs(code) | ({"MIDI"} if "--midi-key" in code else set())
        if not wanted:
            return ""
        cure = "; xencs instrument can give it notes" if "MIDI" in wanted else ""
        return f": it waits for {' or '.join(sorted(wanted))}, which a render does not have{cure}"

    def facts(self) -> dict[str, Any]:
        return {"seed": None}

    def _make_csd(self) -> Path:
        if self._file.is_as_saved:
            return self._file.path.absolute()
        copy = self.scratch.new(".csd")
        copy.write_text(self._file.source.text, encoding="utf-8", newline="\n")
        return copy

    def _order(self, out: Path) -> Order:
        return Order(
            self.engine,
            str(self.csd),
            str(self._file.path.parent.absolute()),
            str(out),
            most=min(self._longest + 0.1, limits.SECONDS + 1),
            patience=_SILENCE if self._is_open_ended else math.inf,
            sr=self._sr,
            options=tuple(search_options(Path.cwd())),
        )

    def _check(self, outcome: Mapping[str, Any]) -> None:
        place = str(self._file.path)
        if not outcome["frames"]:
            raise InputError("its score is empty: no note in it has a length", place=place)
        if not outcome["has_ended"] and self._longest == math.inf:
            late = f"it plays past the limit of {limits.SECONDS:,} seconds; give --duration"
            raise InputError(_NEVER if self._is_open_ended else late, place=place)
        for notice in outcome["notices"]:
            self.workshop.notices["main", f"{place}: Csound says: {notice}"] = None

    def _blocks(self, stem: _Whole) -> Iterator[Floats]:
        last = self._longest * stem.sr + 0.5
        now = round(self.passage[0] * stem.sr) if self.passage else 0
        while (count := int(min(BLOCK, last - now, stem.ready(now + BLOCK) - now))) > 0:
            yield stem.read(now, count) * self._gain
            now += count
        stem.finish()
        self._check(stem.facts)

    def perform(self, record: Callable[[Iterable[Floats], int], Sound]) -> Sound:
        stem = _Whole(self.workshop, self._file.source, self._order)
        try:
            with Crew([stem]):
                stem.wait_until(lambda: bool(stem.sr))
                return record(self._blocks(stem), stem.sr)
        except RenderError as error:
            raise RenderError(f"{self._file.path}: {error}") from None
