"""A part's staves: their voices, and the signs that stand above, below and on them."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from xencs.formats.engraving.ly import signs
from xencs.formats.engraving.ly.notes import Event, Sound, quoted, sequence
from xencs.score.bars import Bar

_STEMS = {"up": ("\\voiceOne", "\\voiceThree"), "down": ("\\voiceTwo", "\\voiceFour")}
NAME_WIDTH = 16
"""Letters, from which a staff's name takes another line."""


def _clear_flags(sounds: Sequence[Sound]) -> None:
    """Where two voices cross, LilyPond leaves room for their heads, but not for a flag."""
    downs = {sound.start: sound for sound in sounds if sound.first.findtext("stem") == "down"}
    for up in (sound for sound in sounds if sound.first.findtext("stem") == "up"):
        if (down := downs.get(up.start)) and (up.has_flag or down.has_flag):
            up.is_aside = (
                min(up.places()) <= max(down.places()) + 1 and up.places() != down.places()
            )


def _find_beamed_tuplets(sounds: Sequence[Sound]) -> None:
    starts = [n for n, sound in enumerate(sounds) if sound.has("notations/tuplet[@type='start']")]
    stops = [n for n, sound in enumerate(sounds) if sound.has("notations/tuplet[@type='stop']")]
    for start, stop in zip(starts, stops, strict=True):
        beams = [sound.first.findtext("beam") for sound in sounds[start : stop + 1]]
        sounds[start].is_on_beam = beams[0] is not None and "end" not in beams[:-1]


def _way(sounds: Sequence[Sound]) -> str:
    """Up or down, if their stems are given one."""
    ways = (sound.first.findtext("stem", "") for sound in sounds)
    return next((way for way in ways if way in _STEMS), "")


def _voice(sounds: Sequence[Sound]) -> list[Event]:
    """A stemless note that is held has a line, which ends at the next note or an unseen rest."""
    events, stems, is_sliding, has_line = list[Event](), "\\oneVoice", False, False
    for sound, then in zip(sounds, [*sounds[1:], None], strict=True):
        has_line = has_line if sound.is_hidden else sound.has_line
        # LilyPond would draw the line on through a note that begins a tie.
        is_last = not then or then.start > sound.start + sound.length or then.has("notations/tied")
        ends_line = has_line and (
            sound.is_rest or (is_last and not sound.has("tie[@type='start']"))
        )
        text, has_line = sound.text(is_sliding, ends_line), has_line and not ends_line
        if sound.has("notations/slide"):
            is_sliding = sound.has("notations/slide[@type='start']") and sound.goal is None
        if sound.stems not in ("", stems):
            text = f"{(stems := sound.stems)} {text}"
        # A gap is quicker for LilyPond than many skips.
        if not text.startswith("s") or sound.has("time-modification"):
            events.append((sound.start, sound.length, text))
    return events


def name_markup(name: str) -> str:
    lines = " ".join(map(quoted, textwrap.wrap(name, NAME_WIDTH, max_lines=3, placeholder="…")))
    return f"\\markup\\staffName{{{lines}}}"


class Staves:
    def __init__(self, part: Element, bars: Sequence[Bar], rests: Mapping[int, int]) -> None:
        """`rests` has the first tick and the length of each multi-bar rest."""
        self.count = int(part.findtext(".//staves", "1"))
        self.is_tape = part.findtext(".//staff-lines") == "1"
        self._has_drums = part.find(".//unpitched") is not None
        self.above = list[tuple[int, Element]]()
        """The marks of the whole system."""
        self.sounds = defaultdict[tuple[int, int, bool], list[Sound]](list)
        """By staff, voice, and whether it is a cue."""
        self._signs = defaultdict[tuple[int, str], list[Event]](list)
        self._span, self._rests, resting_until = (bars[0].start, bars[-1].end), rests, 0
        for measure, bar in zip(part, bars, strict=True):
            resting_until = max(resting_until, bar.start + rests.get(bar.start, 0))
            self._read(measure, bar.start, bar.start < resting_until)
        attacks = {sound.start for sound in self.every_sound() if not sound.is_rest}
        self._attacks = sorted(attacks)
        self._silent = set() if self.is_tape else {bar.start for bar in bars} - attacks

    def _read(self, measure: Element, start: int, is_resting: bool) -> None:
        now, voices = start, defaultdict[tuple[int, int, bool], list[Sound]](list)
        for element in measure:
            length = int(element.findtext("duration", "0"))
            if element.tag == "note":
                staff, voice = (int(element.findtext(tag, "1")) for tag in ("staff", "voice"))
                own = voices[staff, voice, element.find("cue") is not None]
                if element.find("grace") is not None:
                    own[-1].goal = element
                elif element.find("chord") is not None:
                    own[-1].notes.append(element)
                else:
                    own.append(Sound([element], now, length))
                    now += length
            elif element.tag in ("backup", "forward"):
                now += length if element.tag == "forward" else -length
            elif element.tag == "direction":
                self._read_direction(element, now)
            for clef in element.iterfind("clef"):
                self._signs[int(clef.get("number", 1)), ""].append((now, 0, signs.clef(clef)))
        if not is_resting:
            self._keep(voices)
            if self.is_tape and voices[1, 1, False][0].is_hidden:
                self.keep_shown(start)
        elif start in self._rests and not self.is_tape:
            self._keep(
                {
                    key: [Sound(own[0].notes, start, self._rests[start], is_many_bars=True)]
                    for key, own in voices.items()
                }
            )

    def _read_direction(self, direction: Element, tick: int) -> None:
        sign, side = direction[0][0], "^" if direction.get("placement") == "above" else "_"
        is_pace = sign.text in ("accel.", "rit.") and "font-style" in sign.attrib
        if is_pace or sign.tag in ("metronome", "rehearsal"):
            self.above.append((tick, sign))
        elif direction.find("sound") is None:
            key = int(direction.findtext("staff", "1")), direction.findtext("voice", "")
            self._signs[key].append((tick, 0, signs.direction(sign, side)))

    def _keep(self, voices: Mapping[tuple[int, int, bool], list[Sound]]) -> None:
        """Those of one bar. A bar's rest stands on the side that the other voice leaves free."""
        for _, same in groupby(voices.items(), lambda each: each[0][0]):
            own = dict(same)
            ways = [_way(sounds) for sounds in own.values()]
            for number, (key, sounds) in enumerate(own.items()):
                way = ways[number] or ("down" if "up" in ways else "up")
                if len(own) > 1:
                    mode = _STEMS[way][way in ways[:number]]
                else:
                    mode = "\\oneVoice" + "\\stemUp" * (ways[number] == "up")
                sounds[0].stems = mode
                _find_beamed_tuplets(sounds)
                self.sounds[key] += sounds
            if len(own) > 1:
                _clear_flags([sound for sounds in own.values() for sound in sounds])

    def every_sound(self) -> Iterator[Sound]:
        return (sound for voice in self.sounds.values() for sound in voice)

    def keep_shown(self, tick: int) -> None:
        """Though it has no note there."""
        self._signs[1, ""].append((tick, 0, "<>^\\markup\\null"))

    def _staff(self, number: int, settings: str) -> str:
        voices = [
            f"\\new {'CueVoice' if is_cue else 'Voice'} {{ {sequence(_voice(own), *self._span)} }}"
            for (staff, _, is_cue), own in self.sounds.items()
            if staff == number
        ]
        for (staff, _), own in self._signs.items():
            if staff == number:
                events = signs.arranged(own, self._attacks, self._silent)
                voices.append(f"\\new Signs {{ {sequence(events, *self._span)} }}")
        settings += "\\oneLine " * self.is_tape
        settings += "\\whenNeeded " * (1 < number < self.count + self._has_drums)
        return "\n".join([f"\\new Staff \\with {{ {settings}}} <<", *voices, ">>"])

    def text(self, settings: str) -> str:
        if self.count == 1:
            return self._staff(1, settings)
        staves = (self._staff(number + 1, "") for number in range(self.count))
        return "\n".join([f"\\new PianoStaff \\with {{ {settings}}} <<", *staves, ">>"])
