"""What is written above and below the notes, as MusicXML."""

from html import escape
from typing import NamedTuple

from xencs.base.errors import on_one_line

UNSEEN = "&#8203;"
"""A space of no width."""


class Mark(NamedTuple):
    tick: int
    xml: str
    closes: bool = False
    """Whether it belongs to what comes before its tick, as a hairpin's end does."""
    is_seen: bool = True


def plain(text: str) -> str:
    return escape(on_one_line(text[:200]), quote=False)


def direction(place: str, *kinds: str, staff: int = 1, sound: str = "") -> str:
    inner = "".join(f"<direction-type>{kind}</direction-type>" for kind in kinds)
    return f'<direction placement="{place}">{inner}<staff>{staff}</staff>{sound}</direction>'


def words(text: str) -> str:
    return direction("above", f"<words>{plain(text)}</words>")


def small_words(text: str) -> str:
    return direction("above", f'<words font-size="8" font-style="italic">{plain(text)}</words>')


def pedal(kind: str, staff: int) -> str:
    return direction("below", f'<pedal type="{kind}" line="yes" sign="no"/>', staff=staff)


def clock(seconds: float) -> str:
    """
    >>> clock(7), clock(123.46), clock(59.99)
    ('0:07', '2:03.5', '1:00')
    """
    minutes, tenths = divmod(round(seconds * 10), 600)
    return f"{minutes}:{tenths / 10:04.1f}".removesuffix(".0")


def dynamic(name: str) -> str:
    return direction("below", f"<dynamics><{name}/></dynamics>")


def wedge(kind: str) -> str:
    return direction("below", f'<wedge type="{kind}"/>')


def rehearsal(name: str, is_on_bar_line: bool) -> str:
    side = "" if is_on_bar_line else ' halign="left"'
    return direction("above", f"<rehearsal{side}>{plain(name)}</rehearsal>")


def in_voice(mark: Mark, voice: int) -> Mark:
    """On a staff that two players share, the first has the marks above it."""
    xml = mark.xml.replace('"below"', '"above"') if voice == 1 else mark.xml
    xml = xml.replace("<wedge ", f'<wedge number="{voice}" ')
    return mark._replace(xml=xml.replace("<staff>", f"<voice>{voice}</voice><staff>"))


def _sound(tempo: float) -> str:
    return f'<sound tempo="{tempo:.9g}"/>'


def playback(tempo: float) -> str:
    """A tempo that is played and not seen. With no word at all, MuseScore would print its own."""
    return direction("above", f"<words>{UNSEEN}</words>", sound=_sound(tempo))


def metronome(shown: float, tempo: float, in_halves: bool, word: str) -> str:
    """Some programs play what is printed, so a mark that is rounded is followed by the truth."""
    unit, quarters = ("half", 2) if in_halves else ("quarter", 1)
    count = max(round(shown / quarters), 1)
    mark = f"<beat-unit>{unit}</beat-unit><per-minute>{count}</per-minute>"
    xml = direction("above", f"<metronome>{mark}</metronome>", sound=_sound(tempo))
    if word:
        xml += direction("above", f'<words font-style="italic">{word}</words>')
    return xml if count * quarters == tempo else xml + playback(tempo)
