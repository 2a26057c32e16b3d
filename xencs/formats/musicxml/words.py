"""What a direction's words ask for."""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from xencs.base import kinds

# In quarter notes: by name, Unicode, SMuFL, and the letters of Finale's and Sibelius's fonts.
_SPELLINGS = {
    8: "breve",
    4: "whole semibreve w \U0001d15d \ueca2 \ue1d2",
    2: "half minim h \U0001d15e \ueca3 \ue1d3",
    1: "quarter crotchet q \U0001d15f ♩ \ueca5 \ue1d5",
    0.5: "eighth quaver 8th e \U0001d160 ♪ \ueca7 \ue1d7",
    0.25: "16th semiquaver x \U0001d161 \ueca9 \ue1d9",
    0.125: "32nd",
    0.0625: "64th",
}
UNITS = {name: length for length, names in _SPELLINGS.items() for name in names.split()}
_VALUE = rf"(?<![^\W\d])(dotted )?({'|'.join(UNITS)})(?: note)?(?![^\W\d]) ?([.k\uecb7\ue1e7]?)"
_NUMBER = r"(\d{2,3}(?:[.,]\d+)?)(?!\d)"
_ABOUT = r"(?:(?:c|ca|circa|approx|about|env|~)\.? ?)?"
_SIGNS = {"segno": "\U0001d10b\ue047", "coda": "\U0001d10c\ue048"}
JUMPS = {
    "dacapo": r"\bd\.? ?c\b|\bda capo",
    "dalsegno": r"\bd\.? ?s\b|\bdal segno",
    "tocoda": rf"^(to|al|alla|à la|zur) ?(coda|[{_SIGNS['coda']}]|$)",
    "fine": r"^\W*(fine|fin|ende)\W*$",
    "coda": rf"^\W*coda\W*(\d|i*)$|^[{_SIGNS['coda']}]$",
    "segno": rf"^segno$|^[{_SIGNS['segno']}]$",
}


@lru_cache(1024)
def amount(text: str | None, usual: float) -> float:
    return kinds.number(text.replace(",", ".")) if text and text.strip() else usual


def words_of(direction: Element) -> str:
    """On one line. A note that is set as a symbol is given by its name."""
    pieces = [each.text or "" for each in direction.iter() if each.tag in ("words", "symbol")]
    text = " ".join(" ".join(pieces).replace("metAugmentationDot", ".").split())
    return re.sub(r"\b(?:metNote|note)(Whole|Half|Quarter|8th|16th)(?:Up)?\b", r"\1", text)


def jump_in(words: str) -> str:
    """As <sound> would name it.

    >>> [jump_in(text) for text in ("D.S. al Coda", "To Coda", "Fine", "finely")]
    ['dalsegno', 'tocoda', 'fine', '']
    """
    return next((name for name, form in JUMPS.items() if re.search(form, words.lower())), "")


def _length(dotted: str, unit: str, dot: str) -> float:
    return UNITS[unit] * (1.5 if dotted or dot else 1)


def tempo_in(words: str) -> float:
    """In quarter notes a minute; or 0.

    >>> [tempo_in(text) for text in ("Lento (q = 60)", "♩. = c. 40", "92 bpm", "Largo")]
    [60.0, 60.0, 92.0, 0]
    """
    if found := re.search(rf"{_VALUE} ?[=≈] ?{_ABOUT}{_NUMBER}(?!th|nd)", words.lower()):
        return amount(found[4], 0) * _length(*found.groups()[:3])
    found = re.search(rf"{_NUMBER} ?bpm|\b(?:bpm|tempo) ?[=:]? ?{_NUMBER}", words.lower())
    return amount(found[1] or found[2], 0) if found else 0


def relation_in(words: str) -> float:
    """By how much the tempo is multiplied; or 0. The old value is on the left.

    >>> relation_in("♩ = ♩."), relation_in("(h = q)")
    (1.5, 0.5)
    """
    found = re.search(rf"{_VALUE} ?= ?{_VALUE}", words.lower())
    return _length(*found.groups()[3:]) / _length(*found.groups()[:3]) if found else 0
