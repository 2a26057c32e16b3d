"""Several scores in one orchestra: each has names of its own, and an instrument to mix it."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from xencs.base.files import distinct
from xencs.csound.clock import Clock
from xencs.csound.templating import template
from xencs.score import Part, Track

_TOKEN = re.compile(r';[^\n]*|//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|\b[A-Za-z_]\w*', re.DOTALL)
_DEFINED = re.compile(r"(?m)^[ \t]*(?:instr|opcode|#define)[ \t]+\+?(\w+)")
_GLOBAL = re.compile(r"(?m)^[ \t]*((?:g[ikaSf]\w*[\[\], \t]+)*g[ikaSf]\w*)")


def suffixes(tracks: Sequence[Track]) -> list[str]:
    names = (unicodedata.normalize("NFD", track.name) for track in tracks)
    plain = ("_".join(re.findall(r"[A-Za-z0-9]+", name))[:24] or "layer" for name in names)
    return [f"_{name}" for name in distinct(plain, "_")]


def parts(track: Track, clock: Clock) -> list[Part]:
    """Its placing: a note for each straight line of each route. `clock` is the track's own."""
    routes, corners, gains = track.placing
    times = np.append(corners, max(clock.frames, corners[-1])) / clock.sr
    gains = np.vstack([gains, gains[-1:]]) / track.fader.values.max()
    corner, route = np.nonzero((gains[:-1] != 0) | (gains[1:] != 0))
    notes = {
        "start": times[corner],
        "duration": times[corner + 1] - times[corner],
        "from": routes[route, 0] + 1,
        "to": routes[route, 1] + 1,
        "gain": gains[corner, route],
        "end gain": gains[corner + 1, route],
    }
    sending = Part("placing", "Send", notes, tuple(notes)[2:], aligned=True)
    return [Part("mix", "MixLayer", standing=True), sending]


def code(
    track: Track, suffix: str, sections: list[str], before: Sequence[str], bus: str
) -> list[str]:
    """A section that holds nothing but opcodes with no state is written once, for all tracks."""
    mixer = template("placing.orc.j2").render(
        channels=track.score.channels, level=track.fader.values.max(), bus=bus
    )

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
