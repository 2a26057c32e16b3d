"""What comes before the music: the preface, and a drawn key to the drums and the signs."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xencs.formats.engraving.ly.notes import HEADS, pitch, quoted
from xencs.formats.notation.document import Book
from xencs.formats.notation.heading import Key

_QUARTER_TONES = (".//accidental[.='quarter-sharp']", ".//accidental[.='quarter-flat']")
# What shows that a score has the sign; an example; and its meaning.
_SIGNS = (
    (_QUARTER_TONES, "gih'!4 beh'!", "A quarter tone higher, and a quarter tone lower."),
    ((".//lyric",), 'b\'4_\\markup\\cents"+14c"', "So many cents from the written pitch."),
    (
        (".//notehead[@parentheses='yes']",),
        "e'4\\glissando \\onTheWay g' \\goal b'",
        "A glissando. Bare stems mark the beats. A note in brackets is reached, not attacked.",
    ),
    ((".//tremolo",), "b'4:32", "An unmeasured tremolo."),
    ((".//harmonic",), "e''4\\flageolet", "A harmonic, at the pitch that sounds."),
    (
        (".//notehead[@filled='yes']",),
        "\\stemless f'4\\- \\lineEnd r8 \\tick \\stemless e''8",
        "Space is time, and the ticks are beats. A note is held for as long as its line.",
    ),
    (
        (".//pedal",),
        "g'4\\sustainOn b'\\sustainOff\\sustainOn d''\\sustainOff",
        "The sustaining pedal goes down, is changed, and lifts.",
    ),
    (
        (".//staves[.!='1'][.!='2']",),
        "b'8[ \\headless c'' d'']",
        "Each branch keeps to one staff. At a bare stem, another branch has the same key.",
    ),
)
_ACCIDENTALS = "An accidental holds in its octave to the end of the bar."


def _paragraph(text: str) -> str:
    return f"\\markup\\paragraph{{{' '.join(map(quoted, text.split()))}}}"


def _example(music: str) -> str:
    return f"\\score{{ \\new Staff \\with{{ \\inTheKey }}{{ \\cadenzaOn {music} }} \\keyLayout }}"


def _drums(key: Key) -> Iterator[str]:
    for staff, instruments in key:
        yield from [_paragraph(f"{staff}:")] if staff else []
        cells = []
        for name, kits in instruments:
            heads = (HEADS.get(k.head, "") + pitch(k.place[0], int(k.place[1])) + "4" for k in kits)
            music = _example(f"\\drumPlaces \\stemUp {' '.join(heads)}")
            cells.append(f"\\drumCell {music} {quoted(name)}")
        yield f"\\markup\\override #'(baseline-skip . 12)\\wordwrap{{{' '.join(cells)}}}"


def _signs(score: Element) -> Iterator[str]:
    """Those that the score has."""
    for paths, music, meaning in _SIGNS:
        if any(score.find(path) is not None for path in paths):
            yield f"\\markup\\signRow {_example(music)} {quoted(meaning)}"


def matter(book: Book, score: Element) -> list[str]:
    """A part has only the key."""
    has_accidentals = not book.player and score.find(".//accidental") is not None
    lines = [*book.preface, *[_ACCIDENTALS] * has_accidentals]
    return [*map(_paragraph, lines), *_drums(book.drum_key), *_signs(score)]
