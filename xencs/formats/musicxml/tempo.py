"""A score's tempos, from its sounds, its metronome marks and its words."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from xencs.formats.musicxml.words import UNITS, amount, relation_in, tempo_in

USUAL = 120.0


class Change(NamedTuple):
    """To so many quarter notes a minute; or by a ratio; or, with neither, to the first tempo."""

    tempo: float = 0
    ratio: float = 0


def _values(mark: Element) -> list[float]:
    """The lengths in a metronome mark: one before its number, or two that are equal."""
    lengths: list[float] = []
    for each in mark:
        dots = len(each.findall("beat-unit-dot") + each.findall("metronome-dot"))
        if each.tag == "beat-unit":
            lengths.append(unit := UNITS.get((each.text or "").strip(), 1))
        elif each.tag == "beat-unit-dot" and lengths:
            lengths[-1] += (unit := unit / 2)
        elif each.tag == "beat-unit-tied" and lengths:
            lengths[-1] += sum(_values(each))
        elif each.tag == "metronome-note":
            length = UNITS.get(each.findtext("metronome-type", "").strip(), 1) * (2 - 0.5**dots)
            tuplet = (each.findtext(f"metronome-tuplet/{n}-notes") for n in ("actual", "normal"))
            actual, normal = (amount(count, 1) or 1 for count in tuplet)
            lengths.append(length * normal / actual)
    return lengths


def _of_metronome(mark: Element) -> Change | None:
    values, number = _values(mark), re.search(r"\d{1,4}([.,]\d+)?", mark.findtext("per-minute", ""))
    if number and (tempo := amount(number[0], 0) * (values or [1])[0]):
        return Change(tempo)
    return Change(ratio=values[1] / values[0]) if len(values) == 2 and not number else None


def change_in(direction: Element, words: str) -> Change | None:
    """What is to be played comes before what is printed."""
    tempos = [amount(sound.get("tempo"), 0) for sound in direction.iter("sound")]
    steps = direction.iterfind("play/other-play[@type='tempo']")  # Ours, within an accelerando.
    tempos += [amount(step.text, 0) for step in steps]
    changes = [Change(tempo) for tempo in tempos if tempo > 0]
    changes += filter(None, map(_of_metronome, direction.iter("metronome")))
    if "=" in words or re.search(r"\d", words):
        changes += [each for each in (Change(tempo_in(words), relation_in(words)),) if any(each)]
    if re.match(
        r"(?i)\W*(tempo (i|1|1o|1º|1°|primo)|(1er|primo|erstes) (tempo|mouv\w*))(?![\w=])", words
    ):
        changes.append(Change())
    return changes[0] if changes else None


def tempos(changes: Iterable[tuple[float, Change]]) -> dict[float, float]:
    """From each beat on. Of several changes at one beat, the last that has a number counts."""
    found = {0.0: USUAL}
    ranked = sorted(changes, key=lambda each: (each[0], each[1].tempo > 0))
    for beat, change in dict(ranked).items():
        now = found[next(reversed(found))]
        found[beat] = change.tempo or now * change.ratio or found[0]
    return found
