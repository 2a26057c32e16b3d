"""From a Score to a .csd that people can read, or to an .orc and a .sco."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import field, replace
from itertools import chain
from pathlib import Path

import numpy as np
import xxhash

from xencs.base.files import resource
from xencs.base.frozen import frozen
from xencs.csound import library, mixing
from xencs.csound.clock import Clock
from xencs.csound.pages import Shelf, shelve
from xencs.csound.statements import Statements
from xencs.csound.templating import template
from xencs.score import Mix, Orchestra, Part, Score, Synthesis
from xencs.score.chain import Link
from xencs.score.sources import whole_blocks

FIRST_TABLE = 1000
_FIRST_FEED = 2
Filer = Callable[[Score], Path]
"""Gives a .wav of a score's sound, which is named after its contents."""


@frozen
class Script:
    """A score made ready for Csound, with its data files written."""

    score: Score
    clock: Clock
    code: str
    parts: tuple[Statements, ...]
    shelves: tuple[Shelf, ...]
    feeds: tuple[Path, ...] = ()

    @property
    def _own_files(self) -> list[Path]:
        pages = (shelf.file for shelf in self.shelves if shelf.file)
        sources = (score.source for score in self.score.scores())
        others = (file for s in sources if isinstance(s, Synthesis) for file in s.orchestra.beside)
        return [*pages, *others]

    @property
    def data_files(self) -> list[Path]:
        return list(dict.fromkeys([*self._own_files, *self.feeds]))

    def file_options(self) -> list[str]:
        """They tell Csound where the files are, unless this is an export, which names them."""
        numbered = [*((1, file) for file in self._own_files), *enumerate(self.feeds, _FIRST_FEED)]
        return [f"--strset{number}={file}" for number, file in numbered]

    def digest(self) -> str:
        """Of all that Csound is given, without the cost of writing it out."""
        # A data file's name holds the checksum of its contents.
        files = [file.name for file in self.data_files]
        head = repr([self.code, self.clock, self.score.channels, self.score.seed, files])
        state = xxhash.xxh3_128(head.encode(errors="surrogateescape"))
        columns = [(p.instruments, p.starts, p.lengths, *p.fields.values()) for p in self.parts]
        tables = [np.append(*table) for shelf in self.shelves for table in shelf.tables]
        for array in chain(*columns, tables):
            state.update(repr((array.shape, array.dtype)).encode() + array.tobytes())
        return state.hexdigest()

    def text(self, ending: str, heading: Sequence[str] = ()) -> Iterator[str]:
        """The .csd, .orc or .sco, in pieces."""
        return template(f"piece{ending}.j2").generate(heading=heading, script=self)


def _sections(orchestra: Orchestra, shelf: Shelf | None = None, **setting: object) -> list[str]:
    """Its constants and instruments. `setting` is for the templates, beside its own data."""
    sections = []
    if orchestra.constants:
        sections.append(template("constants.orc.j2").render(constants=orchestra.constants))
    if shelf:
        sections.append(template("pages.orc.j2").render(setting, shelf=shelf))
    for name in map(str, orchestra.files):
        if name.endswith(".j2"):
            sections.append(template(name).render(orchestra.data, **setting))
        else:
            sections.append((resource("orchestras") / name).read_text(encoding="utf-8"))
    return sections


def _instruments(score: Score, bus: str) -> Synthesis:
    """What plays its source at its gain: its own parts, or for a mix the sum of its tracks."""
    source = score.source
    if isinstance(source, Mix):
        orchestra = Orchestra(("master.orc.j2",), data={"channels": score.channels, "bus": bus})
        source = Synthesis((Part("master", "Master", standing=True),), orchestra)
    assert isinstance(source, Synthesis), "take/exporting.py replaces programs and recordings"
    constants = (("giGain", score.gain, "overall level"), *source.orchestra.constants)
    return replace(source, orchestra=replace(source.orchestra, constants=constants))


def _effects(score: Score, clock: Clock) -> Iterator[Synthesis]:
    """Its chain, and then its level."""
    for link in score.chain:
        assert isinstance(link, Link), "take/exporting.py replaces a composer's own effects"
        yield link.csound(clock.shape(score))
    if score.level != 1:
        constants = (("giLevel", score.level, "the level after the effects"),)
        orchestra = Orchestra(("level.orc.j2",), constants, {"channels": score.channels})
        yield Synthesis((Part("level", "Level", standing=True),), orchestra)


@frozen
class _Draft:
    """What a script gathers while it is written."""

    is_export: bool
    filer: Filer | None
    shelves: list[Shelf] = field(default_factory=list)
    feeds: list[Path] = field(default_factory=list)

    def setting(self, orchestra: Orchestra) -> dict[str, object]:
        if not orchestra.feed:
            return {"is_export": self.is_export}
        assert self.filer
        self.feeds.append(file := self.filer(orchestra.feed))
        told = f"strget({_FIRST_FEED + len(self.feeds) - 1})"
        return {"is_export": self.is_export, "feed": f'"{file.name}"' if self.is_export else told}


@frozen
class Writer:
    """Writes the scripts of one take. Data files go to `folder`, with names that start with `stem`.

    A data file is named after its contents, not after the .csd: the .csd's text then does not
    depend on where it is saved, and a new take never spoils an older one's data.
    """

    folder: Path
    stem: str
    _shelved: dict[object, Shelf] = field(default_factory=dict)

    def _shelf(self, source: Synthesis, block: int) -> Shelf | None:
        """Pages are slow to make, so the stems and the export share them where they can."""
        pages = next((part.pages for part in source.parts if part.pages), None)
        if pages and (pages, block) not in self._shelved:
            self._shelved[pages, block] = shelve(pages(block), self.folder / f"{self.stem}.data")
        return self._shelved.get((pages, block))

    def script(
        self, score: Score, clock: Clock, *, is_export: bool = False, filer: Filer | None = None
    ) -> Script:
        """The score, its chain and all its tracks in one orchestra.

        An export names its data files. Otherwise Csound is told where they are when it starts.
        """
        draft = _Draft(is_export, filer)
        laps = Clock.of(score.bare()).block // clock.block if score.dry else 0
        sections, parts = self._joined(score, clock, draft, "mix", laps)
        played = {name for part in parts for name in part.instruments.tolist()}
        code = library.needed("\n".join(sections), played)
        return Script(score, clock, code, tuple(parts), tuple(draft.shelves), tuple(draft.feeds))

    def _joined(
        self, score: Score, clock: Clock, draft: _Draft, bus: str, laps: int
    ) -> tuple[list[str], list[Statements]]:
        """Its sections and statements, in order: an instrument hears only those above it.

        Its tracks are mixed in channels named after `bus`. `laps` is 0 unless it shares its
        orchestra: then it is the blocks of that in one block of its own.
        """
        sections: list[str] = []
        statements: list[Statements] = []
        for track, suffix in zip(score.tracks, mixing.suffixes(score.tracks), strict=True):
            if not track.is_heard:
                continue
            own, own_laps = clock.shared(track.score), clock.apart(track.score).block // clock.block
            code, notes = self._joined(track.score, own, draft, bus + suffix, own_laps)
            sections += mixing.code(track, suffix, code, sections, bus)
            notes += [Statements.of(part, own, None) for part in mixing.parts(track, own)]
            start = round(track.start * clock.sr / clock.block)
            statements += [each.moved(start, clock).renamed(track.name, suffix) for each in notes]
        source, shelves = _instruments(score, bus), draft.shelves
        assert source.gains is None or not draft.is_export
        shelf = self._shelf(
            source, clock.block * (laps if source.pages_fit_any_block and laps else 1)
        )
        if shelf:
            shelves.append(
                shelf := shelf.from_table(shelves[-1].next_table if shelves else FIRST_TABLE)
            )
        sections += _sections(source.orchestra, shelf, **draft.setting(source.orchestra), laps=laps)
        dry = clock
        if score.dry:  # Rendered by itself, the source ends with a block of its own.
            frames = whole_blocks(score.bare().frames, clock.block * max(laps, 1))
            dry = replace(clock, frames=min(frames, clock.frames))
        parts = [part for part in source.parts if part.notes or part.pages or part.standing]
        statements += [Statements.of(part, dry, shelf) for part in parts]
        for effect in _effects(score, clock):
            code = _sections(effect.orchestra, None, **draft.setting(effect.orchestra))
            sections += [each for each in code if each not in sections]
            statements += [Statements.of(part, clock, None) for part in effect.parts]
        return sections, statements
