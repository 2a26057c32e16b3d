"""The parameters of MIDI and notation, which note models and pieces share."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar

from xencs.base import kinds
from xencs.base.errors import InputError, about, warn
from xencs.base.kinds import Kind
from xencs.composing.groups import SCORE
from xencs.composing.playable.loosening import LIMITS
from xencs.composing.recipe import Recipe, param
from xencs.score import Listing, Score
from xencs.score.abilities import Loosened
from xencs.score.ensemble.people import player_of
from xencs.score.layout import OF_BARS, Layout, Metre
from xencs.score.paper import read_paper
from xencs.theory.chance import Neighbours


def _one_of(*numbers: int) -> Kind:
    def read(value: Any) -> int:
        if (number := kinds.integer(value)) not in numbers:
            raise InputError(f"{number} is not one of {', '.join(map(str, numbers))}")
        return number

    return Kind(read, "N", schema={"type": "integer", "enum": list(numbers)})


def _read_metres(value: Any) -> tuple[Metre, ...]:
    return tuple(map(Metre.read, [value] if isinstance(value, Metre) else kinds.items(value)))


def _store_metres(metres: tuple[Metre, ...]) -> list[str]:
    return [str(metre) for metre in metres]


METRES = Kind(_read_metres, "N/N,…", _store_metres, {"type": ["string", "array"]})
SWITCHES = ("mpe", "transposed_score", "with_parts")
_PASSED_ON = (*SWITCHES, *OF_BARS, "title", "composer", "paper", "staff_size")
_LATER = ("only", "notation", "paper", "staff_size", "playable", "limits")


def _shared_by(listing: Listing) -> Layout:
    """A piece takes from its first layer of notes whatever it is not told itself."""
    firsts = (inset.listing.layout for inset in listing.written()[:1])
    keys = {*_PASSED_ON, "has_pulse"} - {"notation"}
    taken = {key: getattr(own, key) for own in firsts for key in keys}
    return replace(listing.layout, **taken)


class Notated(Recipe):
    mpe: Annotated[bool, kinds.SWITCH] = param(False, "MIDI with a channel for each note", SCORE)
    metre: Annotated[tuple[Metre, ...] | None, METRES] = param(
        None, "bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4", SCORE
    )
    written_tempo: Annotated[float | None, kinds.real(10, 400, "BPM")] = param(
        None, "quarter notes a minute on the page; else the music's own", SCORE
    )
    finest: Annotated[int | None, _one_of(4, 8, 16, 32, 64)] = param(
        None, "the shortest value: 4, 8, 16, 32 or 64; else 64", SCORE
    )
    tuplets: Annotated[tuple[int, ...] | None, kinds.several(_one_of(0, 3, 5, 7, 9))] = param(
        None, "those allowed of 3,5,7,9, or 0 for none; else all", SCORE
    )
    notation: Annotated[str | None, kinds.choice("measured", "space-time")] = param(
        None, "note values, or stemless notes placed by their time", SCORE
    )
    transposed_score: Annotated[bool, kinds.SWITCH] = param(
        False, "the score as the players read it, not at concert pitch", SCORE
    )
    with_parts: Annotated[bool, kinds.SWITCH] = param(
        False, "a file for each player too, beside a .pdf or .musicxml", SCORE
    )
    title: Annotated[str, kinds.TEXT] = param("", "at the head of the score", SCORE)
    composer: Annotated[str, kinds.TEXT] = param("", "at the head of the score", SCORE)
    paper: Annotated[str | None, Kind(read_paper, "NAME")] = param(
        None, "such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble", SCORE
    )
    staff_size: Annotated[float | None, kinds.real(2, 12, "MM", " mm")] = param(
        None, "a staff's height; else by the ensemble", SCORE
    )
    playable: Annotated[bool, kinds.SWITCH] = param(
        False, "mend what the players cannot do, in the sound too", SCORE
    )
    limits: Annotated[Loosened | None, LIMITS] = param(
        None, "what the players can do, such as reach=16,cello.stretch=5", SCORE
    )
    only: Annotated[str | None, kinds.choice("players", "tape", "click")] = param(
        None, "what is heard: the written layers, the others, or the beats", SCORE
    )
    _seldom_given: ClassVar = (*Recipe._seldom_given, *_LATER)

    def score(self, neighbours: Neighbours | None = None) -> Score:
        score = super().score(neighbours)
        for key in (key for key in ("playable", "limits") if getattr(self, key)):
            if not any(map(player_of, replace(score.listing, passage=None).staves())):
                warn(f"{key} has no effect without players")
        if not self.only:
            return score
        from xencs.composing import rehearsal

        with about("only"):
            if self.only == "click":
                return rehearsal.click(score, self.gain if isinstance(self.gain, float) else 0)
            return rehearsal.alone(score, is_written=self.only == "players")

    def _laid_out(self, listing: Listing) -> Listing:
        keys = (*_PASSED_ON, "playable", "limits")
        given = {key: value for key in keys if (value := getattr(self, key))}
        given.update(dict.fromkeys(self.switched_off(), False))
        return replace(
            listing, layout=replace(_shared_by(listing), **given, given=frozenset(given))
        )

    def switched_off(self) -> list[str]:
        """The switches that overrule those of its layers."""
        return []
