"""The `speakers` parameter: halls by name, or from a file."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, quote
from xencs.base.files import locate
from xencs.base.inputs import note_read
from xencs.base.kinds import Kind
from xencs.score.hall import Hall, Speaker

NAMES = "stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file"


def _ring(count: int) -> tuple[Speaker, ...]:
    return tuple(Speaker(360 * n / count) for n in range(count))


_PLACES = {
    "stereo": (Speaker(30), Speaker(-30)),
    "quad": (Speaker(45), Speaker(-45), Speaker(135), Speaker(-135)),
    "5.1": (Speaker(30), Speaker(-30), Speaker(0), None, Speaker(110), Speaker(-110)),
}
STEREO = Hall("stereo", _PLACES["stereo"])
_BINAURAL = Hall("binaural", order=3)


def _named(text: str) -> Hall | None:
    if (name := text.strip().lower().replace(",", ".")) in _PLACES:
        return Hall(name, _PLACES[name])
    if name == _BINAURAL.name:
        return _BINAURAL
    if not (found := re.fullmatch(r"(ring|ambix)[:\s-]*([\d.]*)", name)):
        return None
    if found[1] == "ambix":
        order = kinds.whole(1, 3).read(found[2] or 1)
        return Hall(f"ambix:{order}", order=order)
    if not found[2]:
        raise InputError("say how many loudspeakers, as in ring:8")
    count = kinds.whole(3, limits.SPEAKERS).read(found[2])
    return Hall(f"ring:{count}", _ring(count))


def _read(value: Any) -> Hall:
    if isinstance(value, Hall):
        return value
    is_text = isinstance(value, str | os.PathLike | float)
    if is_text and (hall := _named(str(value))):
        return hall
    from xencs.formats.halls import speakers

    if not is_text:
        return speakers.hall_of(value)
    path = locate(re.sub("(?i)^binaural:", "", str(value)))
    if not path.suffix and not path.is_file():
        raise InputError(f"{quote(value)} is not known; choose {NAMES}")
    if path.suffix.lower() != ".sofa":
        return speakers.read_hall(path)
    if not path.is_file():
        raise InputError("there is no such file", place=str(path))
    note_read(path)
    return replace(_BINAURAL, sofa=Path(os.path.abspath(path)))


def _store(hall: Hall) -> Any:
    places = [list(each) if each else "none" for each in hall.speakers]
    return str(hall.sofa) if hall.sofa else hall.name or places


SPEAKERS = Kind(_read, "LAYOUT", _store, {"type": ["string", "array", "number"]})
