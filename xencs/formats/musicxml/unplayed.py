"""Which of MusicXML's elements are applied, and which are harmless. Any other is left out."""

from xml.etree.ElementTree import Element

from xencs.base.omissions import leave_out
from xencs.score.timbres import FORCES

SUDDEN = ("sf", "sfz", "sffz", "fz", "rf", "rfz")
_HOLDERS = """measure note notations articulations ornaments technical dynamics direction
    direction-type attributes measure-style transpose sound play barline"""
_APPLIED = """pitch unpitched rest chord grace cue duration tie tied voice staff instrument
    accidental notehead lyric backup forward divisions time offset glissando slide chromatic
    diatonic octave-change measure-repeat repeat ending segno coda accent strong-accent tremolo
    harmonic words symbol wedge pedal metronome swing rehearsal"""
# An octave line or a key changes no <pitch>.
_OF_PRINTING = """type dot stem beam time-modification tuplet notehead-text key clef staves
    staff-details part-symbol instruments for-part directive multiple-rest bar-style print level
    footnote bookmark link grouping listen listening dashes bracket octave-shift
    eyeglasses image principal-voice staff-divide wavy-line accidental-mark"""
_OF_FINGERING = """slur non-arpeggiate fingering string fret pluck up-bow down-bow thumb-position
    heel toe hammer-on pull-off tap hole open open-string harp-pedals scordatura tenuto stress
    unstress other-play midi-device"""
_OF_SOUNDS = """tempo dynamics dacapo segno dalsegno coda tocoda fine forward-repeat damper-pedal
    pizzicato divisions id pan elevation time-only"""
_OPENED = set(_HOLDERS.split())
_KNOWN = {*f"{_APPLIED} {_OF_PRINTING} {_OF_FINGERING}".split(), *FORCES, *SUDDEN}
_NAMES = {
    "harmony": "chord symbols",
    "figured-bass": "figured basses",
    "trill-mark": "trills",
    "arpeggiate": "arpeggios",
    "double": "doublings at the octave",
    "midi-instrument": "changes of instrument",
    "instrument-change": "changes of instrument",
    "slash": "bars of slashes",
    "beat-repeat": "signs that repeat a beat",
    "fermata": "fermatas",
    "mordent": "mordents",
    "inverted-mordent": "mordents",
    "other-direction": "other directions",
}


def count(element: Element) -> None:
    """All within it that is neither applied nor harmless."""
    for child in element:
        if child.tag in _OPENED:
            count(child)
        elif child.tag not in _KNOWN:
            name = _NAMES.get(child.tag, child.tag[:40].replace("-", " ") + " marks")
            leave_out("other dynamics" if element.tag == "dynamics" else name)
        if child.attrib:
            _count_attributes(child)


def _count_attributes(element: Element) -> None:
    if element.tag == "sound":
        for key in sorted(element.attrib.keys() - set(_OF_SOUNDS.split())):
            leave_out(f"settings of {key[:40]}", element.get(key) not in ("no", "0"))
    leave_out("limits to certain times through a repeat", "time-only" in element.attrib)
    leave_out("ties that let a note ring", element.get("type") == "let-ring")
    if element.tag == "note":
        shifts = {element.get(key, "0") for key in ("attack", "release")}
        leave_out("early or late attacks and releases", shifts != {"0"})
