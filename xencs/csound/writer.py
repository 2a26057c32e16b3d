"""From a Score to a .csd that people can read, or to an .orc and a .sco."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xencs.base.files import resource
from xencs.csound import library, mixing
from xencs.csound.clock import Clock
from xencs.csound.pages import Shelf, shelve
from xencs.csound.statements import Statements
from xencs.csound.templating import template
from xencs.score import Part, Score

FIRST_TABLE = 1000
_ROOM = Part("reverb", "Room", standing=True)
_MASTER = Part("master", "Master", standing=True)


@dataclass(frozen=True, slots=True)
class Script:
    """A score made ready for Csound, with its data files written."""

    score: Score
    clock: Clock
    code: str
    parts: tuple[Statements, ...]
    shelves: tuple[Shelf, ...]

    @property
    def data_files(self) -> list[Path]:
        pages = (shelf.file for shelf in self.shelves if shelf.file)
        others = (file for score in self.score.scores() for file in score.orchestra.beside)
        return list(dict.fromkeys([*pages, *others]))

    def text(self, ending: str, heading: Sequence[str] = ()) -> Iterator[str]:
        """The .csd, .orc or .sco, in pieces."""
        return template(f"piece{ending}.j2").generate(heading=heading, script=self)


def _sections(score: Score, shelf: Shelf | None, *, is_export: bool, laps: int = 0) -> list[str]:
    """The score's constants and instruments.

    `laps` is given if it shares its orchestra: the blocks of that in one block of its own.
    """
    constants = [("giGain", score.gain, "overall level"), *score.orchestra.constants]
    if score.reverb:
        constants.append(("giReverb", score.reverb, "the room's share"))
    sections = [template("constants.orc.j2").render(constants=constants)]
    if shelf:
        sections.append(template("pages.orc.j2").render(shelf=shelf, is_export=is_export))
    for name in score.orchestra.files:
        if name.endswith(".j2"):
            sections.append(template(name).render(score.orchestra.data, laps=laps))
        else:
            sections.append((resource("orchestras") / name).read_text(encoding="utf-8"))
    return sections


def _code(sections: Sequence[str], parts: Sequence[Statements]) -> str:
    played = {name for part in parts for name in part.instruments.tolist()}
    return library.needed("\n".join(sections), played)


def _played(score: Score) -> list[Part]:
    """A part may be only a listing of what another plays."""
    return [part for part in score.parts if part.notes or part.pages or part.standing]


@dataclass(frozen=True, slots=True)
class Writer:
    """Writes the scripts of one take. Data files go to `folder`, with names that start with `stem`.

    A data file is named after its contents, not after the .csd: the .csd's text then does not
    depend on where it is saved, and a new take never spoils an older one's data.
    """

    folder: Path
    stem: str
    _shelved: dict[object, Shelf] = field(default_factory=dict)

    def _shelf(self, score: Score, block: int, first_table: int) -> Shelf | None:
        pages = next((part.pages for part in score.parts if part.pages), None)
        if not pages:
            return None
        if (key := (pages, block, first_table)) not in self._shelved:
            file = self.folder / f"{self.stem}.data"
            self._shelved[key] = shelve(pages(block), file, first_table)
        return self._shelved[key]

    def dry(self, score: Score, clock: Clock) -> Script:
        """A score's own parts with no gain and no room, which its stem leaves for later."""
        score, shelf = (
            replace(score, gain=1, reverb=0),
            self._shelf(score, clock.block, FIRST_TABLE),
        )
        parts = tuple(Statements.of(part, clock, shelf) for part in _played(score))
        code = _code(_sections(score, shelf, is_export=False), parts)
        return Script(score, clock, code, parts, (shelf,) if shelf else ())

    def whole(self, score: Score) -> Script:
        """The score and all its tracks in one orchestra."""
        clock, shelves = Clock.of(score), list[Shelf]()
        sections, parts = self._joined(score, clock, shelves, bus="mix")
        return Script(score, clock, _code(sections, parts), tuple(parts), tuple(shelves))

    def _joined(
        self, score: Score, clock: Clock, shelves: list[Shelf], bus: str, laps: int = 0
    ) -> tuple[list[str], list[Statements]]:
        """Its sections and statements. Its tracks are mixed in channels named after `bus`."""
        sections: list[str] = []
        parts: list[Statements] = []
        for track, suffix in zip(score.tracks, mixing.suffixes(score.tracks), strict=True):
            if not track.is_heard:
                continue
            own = clock.shared(track.score)
            own_laps = clock.apart(track.score).block // clock.block
            code, notes = self._joined(track.score, own, shelves, bus + suffix, own_laps)
            sections += mixing.code(track, suffix, code, sections, bus, score.channels)
            notes += [Statements.of(part, own, None) for part in mixing.parts(track)]
            start = round(track.start * clock.sr / clock.block)
            parts += [each.moved(start, clock).renamed(track.name, suffix) for each in notes]
        shelf = self._shelf(score, clock.block, shelves[-1].next_table if shelves else FIRST_TABLE)
        shelves += filter(None, [shelf])
        sections += _sections(score, shelf, is_export=True, laps=laps)
        played = _played(score)
        # These come last, since they hear only the instruments above them.
        for part, is_there in ((_MASTER, score.tracks), (_ROOM, score.reverb)):
            if is_there:
                name = "hall" if score.hall and part is _ROOM else part.instrument.lower()
                data = {"channels": score.channels, "bus": bus, "hall": score.hall, "sr": score.sr}
                sections.append(template(f"{name}.orc.j2").render(data))
                played.append(part)
        return sections, parts + [Statements.of(part, clock, shelf) for part in played]
