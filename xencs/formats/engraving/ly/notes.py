"""Notes, rests and texts as LilyPond writes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from xml.etree.ElementTree import Element

from xencs.base.errors import on_one_line
from xencs.formats.notation.elements import NOTE_TYPES
from xencs.score.bars import QUARTER
from xencs.theory.pitch import LETTERS

Event = tuple[int, int, str]
"""A tick, a length and a text."""
_ALTERS = {-2: "eses", -1: "es", -0.5: "eh", 0: "", 0.5: "ih", 1: "is", 2: "isis"}
HEADS = {"x": "\\metal ", "triangle": "\\wood ", "diamond": "\\bell ", "circle-x": "\\gong "}
_VALUES = {name: 4 * QUARTER // ticks for ticks, name in NOTE_TYPES.items()}
_SIGNS = {
    "tied[@type='start']": "~",
    "slur[@type='stop']": ")",
    "slur[@type='start']": "(",
    "slide[@type='start']": "\\glissando",
    "articulations/accent": "->",
    "technical/harmonic": "\\flageolet",
}


def quoted(text: str) -> str:
    r"""Within quotes, nothing else has a meaning.

    >>> print(quoted('a "b" \\c #(d)'))
    "a \"b\" \\c #(d)"
    """
    return '"' + on_one_line(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


@cache
def lasting(ticks: int) -> str:
    """Any length, as a scaled quarter note.

    >>> lasting(QUARTER * 5 // 3)
    '4*5/3'
    """
    return f"4*{Fraction(ticks, QUARTER)}"


def pitch(step: str, octave: int, alter: float = 0) -> str:
    """
    >>> pitch("E", 5, -0.5), pitch("C", 2)
    ("eeh''", 'c,')
    """
    return step.lower() + _ALTERS[alter] + "'" * (octave - 3) + "," * (3 - octave)


def _head(note: Element) -> str:
    if (place := note.find("unpitched")) is not None:
        name = pitch(place[0].text or "", int(place[1].text or 0))
        return HEADS.get(note.findtext("notehead", ""), "") + name
    step, alter, octave = (note.findtext(f"pitch/{tag}") for tag in ("step", "alter", "octave"))
    name = pitch(step or "", int(octave or 0), float(alter or 0))
    return name + "!" * (note.find("accidental") is not None)


@dataclass(slots=True)
class Sound:
    """A chord or a rest."""

    notes: list[Element]
    start: int
    length: int
    goal: Element | None = None
    """A grace note at which its glissando ends."""
    stems: str = ""
    """If it opens its voice's bar: what sets the way of the stems."""
    is_many_bars: bool = False
    is_aside: bool = False
    """Whether it must stand clear of another voice's flag."""
    is_on_beam: bool = False
    """If it opens a tuplet: whether one beam joins all of it."""

    @property
    def first(self) -> Element:
        return self.notes[0]

    @property
    def is_rest(self) -> bool:
        return self.first.find("rest") is not None

    @property
    def is_hidden(self) -> bool:
        return self.first.get("print-object") == "no"

    @property
    def is_stemless(self) -> bool:
        return self.first.findtext("stem") == "none"

    @property
    def has_line(self) -> bool:
        """Whether it is a stemless note that is held for longer than its head is wide."""
        is_held = self.length > QUARTER // 6 or self.has("tie[@type='start']")
        is_head = self.is_stemless and not self.is_hidden and not self.has("notehead[@parentheses]")
        return is_head and is_held and not self.has("notations/slide[@type='start']")

    @property
    def has_flag(self) -> bool:
        is_short = _VALUES.get(self.first.findtext("type", ""), 1) > 4
        return is_short and not self.has("beam")

    def places(self) -> list[int]:
        """Of its heads, in lines and spaces from C0."""
        heads = (head for n in self.notes for head in n if head.tag in ("pitch", "unpitched"))
        return [LETTERS.index(head[0].text or "") + 7 * int(head[-1].text or 0) for head in heads]

    def has(self, path: str) -> bool:
        return self.first.find(path) is not None

    def _value(self) -> str:
        return str(_VALUES[self.first.findtext("type", "")]) + "." * self.has("dot")

    def _heads(self) -> str:
        heads = list(map(_head, self.notes))
        return heads[0] if len(heads) == 1 else f"<{' '.join(heads)}>"

    def _signs(self) -> str:
        signs, notations = "", self.first.find("notations")
        if notations is not None:
            if strokes := notations.findtext("ornaments/tremolo"):
                value = _VALUES[self.first.findtext("type", "")]
                signs = ":32" if self.is_stemless else f":{max(value, 4) * 2 ** int(strokes)}"
            signs += "".join(s for path, s in _SIGNS.items() if notations.find(path) is not None)
        signs += {"begin": "[", "end": "]"}.get(self.first.findtext("beam", ""), "")
        cents = self.first.findtext("lyric/text")
        return signs + (f"_\\markup\\cents{quoted(cents)}" if cents else "")

    def _body(self, is_sliding: bool) -> str:
        if self.has("rest[@measure='yes']"):
            manner = (
                "\\restClear " * self.stems.startswith("\\voice") + "\\wide " * self.is_many_bars
            )
            return f"{manner}R{lasting(self.length)}"
        if self.is_hidden:
            return f"s{self._value()}"
        if self.is_rest:
            return f"r{self._value()}"
        manner, value = "\\trembling " * self.has("notations/ornaments/tremolo"), self._value()
        if self.has("notehead[@parentheses='yes']"):
            manner += "\\goal "
        elif self.first.findtext("notehead") == "none":
            manner += "\\onTheWay " if is_sliding else "\\headless "
        if self.is_stemless:
            manner, value = f"\\stemless {manner}", lasting(self.length)
        if self.goal is None:
            return f"{manner}{self._heads()}{value}{self._signs()}"
        # A grace note would have no room of its own, so the two share the time.
        goal = f"\\stemless \\goal {_head(self.goal)}{value}*1/2"
        return f"{manner}{self._heads()}{value}*1/2{self._signs()} {goal}"

    def text(self, is_sliding: bool, ends_line: bool) -> str:
        """Given whether a glissando is on its way, and whether a stemless note's line ends here."""
        body, value = self._body(is_sliding) + "\\-" * self.has_line, self._value
        if ends_line and self.is_rest:
            body = f"\\lineEnd r{value()}"
        elif ends_line:
            body = f"\\after {value()}*15/16 {{ \\lineEnd r{value()}*1/16 }} {body}"
        return self._in_tuplet("\\aside " * self.is_aside + body)

    def _in_tuplet(self, text: str) -> str:
        if self.has("notations/tuplet[@type='start']"):
            actual, normal, *_ = (each.text for each in self.first.iterfind("time-modification/*"))
            # A number on a beam has no bracket by which it could be kept clear of other signs.
            clear = "\\clear " * (not self.is_on_beam)
            text = f"{clear}\\tuplet {actual}/{normal} {{ {text}"
        return text + " }" * self.has("notations/tuplet[@type='stop']")


def sequence(events: Sequence[Event], start: int, end: int) -> str:
    """With skips in the gaps. They are in the order of time."""
    pieces, now = [], start
    for tick, length, text in (*events, (end, 0, "")):
        pieces += [f"s{lasting(tick - now)}"] if tick > now else []
        pieces.append(text)
        now = max(now, tick + length)
    return "\n".join(pieces)
