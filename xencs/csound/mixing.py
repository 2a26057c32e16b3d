"""Several scores in one orchestra: each has names of its own, and an instrument to mix it."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.files import distinct
from xencs.csound.templating import template
from xencs.score import Part, Track

_TOKEN = re.compile(r';[^\n]*|//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|\b[A-Za-z_]\w*', re.DOTALL)
_DEFINED = re.compile(r"(?m)^[ \t]*(?:instr|opcode|#define)[ \t]+\+?(\w+)")
_GLOBAL = re.compile(r"(?m)^[ \t]*((?:g[ikaSf]\w*[\[\], \t]+)*g[ikaSf]\w*)")


def suffixes(tracks: Sequence[Track]) -> list[str]:
    names = (unicodedata.normalize("NFD", track.name) for track in tracks)
    plain = ("_".join(re.findall(r"[A-Za-z0-9]+", name))[:24] or "layer" for name in names)
    return [f"_{name}" for name in distinct(plain, "_")]


def _beams(times: Floats, gains: Floats) -> Part:
    corner, source, channel = np.nonzero((gains[:-1] != 0) | (gains[1:] != 0))
    notes = {
        "start": times[corner],
        "duration": times[corner + 1] - times[corner],
        "from": source + 1,
        "to": channel + 1,
        "gain": gains[corner, source, channel],
        "end gain": gains[corner + 1, source, channel],
    }
    return Part("place", "Beam", notes, tuple(notes)[2:], aligned=True)


def parts(track: Track) -> list[Part]:
    mix = Part("mix", "MixLayer", standing=True)
    if track.gains is not None:
        return [mix, _beams(track.times, track.gains)]
    if not track.moves:
        return [mix]
    notes = {"start": track.times[:-1], "duration": np.diff(track.times)}
    for name, values in (("level", track.level), ("pan", track.pan)):
        notes |= {name: values[:-1], f"end {name}": values[1:]}
    return [Part("level and position", "MoveLayer", notes, tuple(notes)[2:], aligned=True), mix]


def code(
    track: Track, suffix: str, sections: list[str], before: Sequence[str], bus: str, channels: int
) -> list[str]:
    """A section that holds nothing but opcodes with no state is written once, for all tracks."""
    source = "layer.orc.j2" if track.gains is None else "beam.orc.j2"
    mixer = template(source).render(track=track, channels=channels, bus=bus)

    def is_shared(section: str) -> bool:
        return not re.search(r"(?m)^instr|\bg[ika][A-Z]|LoadPage|^; ===", section)

    own = "\n".join([*(section for section in sections if not is_shared(section)), mixer])
    names = {*_DEFINED.findall(own), *re.findall(r"\w+", " ".join(_GLOBAL.findall(own)))}

    def renamed(found: re.Match[str]) -> str:
        name = found[0].strip('"')
        return found[0].replace(name, name + suffix) if name in names else found[0]

    shared = [section for section in sections if is_shared(section) and section not in before]
    heading = template("banner.orc.j2").render(title=f"Layer: {track.name}")
    return [*shared, heading, _TOKEN.sub(renamed, own)]
