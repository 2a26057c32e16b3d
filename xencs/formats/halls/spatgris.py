"""The speaker setups of SpatGRIS, in the three formats that it has had."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from xencs.base import kinds
from xencs.base.errors import InputError, at
from xencs.base.omissions import leave_out
from xencs.formats.halls.rows import Row, Rows

_CUBE = "1"


def _numbers(element: Element, *keys: str) -> list[float]:
    return [kinds.number(element.get(key, 0)) for key in keys]


def _shared(speaker: Element, channel: str | None) -> Row:
    """A direct output is not panned to: it is a subwoofer's, as a rule."""
    is_direct = speaker.get("DIRECT_OUT_ONLY", speaker.get("DirectOut")) in ("1", "true")
    is_muted = speaker.get("IO_STATE", speaker.get("STATE")) == "muted"
    leave_out("muted loudspeakers", is_muted)
    settings = {f'"{key}"': speaker.get(key) for key in ("GAIN", "Gain", "DelayCompensation")}
    return {"channel": channel, "lfe": is_direct or is_muted, **settings}


def _at(right: float, front: float, up: float) -> Row:
    return {"x": front, "y": -right, "z": up}


def _by_angles(speaker: Element, is_cube: bool) -> Row:
    """Its azimuth turns to the right. In a cube, its zenith stands for a height from 0 to 1."""
    height = "Zenith" if "Zenith" in speaker.attrib else "Elevation"
    reach = "Radius" if "Radius" in speaker.attrib else "Distance"
    azimuth, zenith, radius = _numbers(speaker, "Azimuth", height, reach)
    if not is_cube:
        return {"azimuth": 180 - (180 + azimuth) % 360, "elevation": zenith, "distance": radius}
    turn = math.radians(azimuth)
    return _at(radius * math.sin(turn), radius * math.cos(turn), zenith / 90)


def _in_group(speaker: Element, group: Element) -> Row:
    if any(_numbers(group, "YAW", "PITCH", "ROLL")):
        cure = "ungroup it in SpatGRIS, or give a table of azimuths and elevations"
        raise InputError(f"it is in a group that is turned, which cannot be read; {cure}")
    texts = (each.get("CARTESIAN_POSITION", "0,0,0").strip("() ") for each in (speaker, group))
    own, shared = (list(map(kinds.number, text.split(","))) for text in texts)
    if len(own) != 3 or len(shared) != 3:
        raise InputError("its position is not three numbers")
    return _at(*(a + b for a, b in zip(own, shared, strict=True)))


def _speakers(root: Element) -> Iterator[tuple[Element, Element]]:
    for group in root.iter():
        yield from (
            (each, group) for each in group if re.fullmatch(r"(?i)speaker(_\d+)?", each.tag)
        )


def of_setup(root: Element) -> Rows:
    if root.tag not in ("SpeakerSetup", "SPEAKER_SETUP"):
        raise InputError(
            f"this is not a speaker setup of SpatGRIS: it opens with <{root.tag[:40]}>"
        )
    rows = {}
    for number, (speaker, group) in enumerate(_speakers(root), 1):
        with at(place := f"loudspeaker {number}"):
            if speaker.tag == "Speaker":
                channel = speaker.get("OutputPatch")
                where = _by_angles(speaker, root.get("SpatMode") == _CUBE)
            elif speaker.tag == "SPEAKER":
                channel, where = speaker.get("SPEAKER_PATCH_ID"), _in_group(speaker, group)
            else:
                position = next(speaker.iter("POSITION"), speaker)
                channel, where = speaker.tag[8:], _at(*_numbers(position, "X", "Y", "Z"))
        rows[place] = _shared(speaker, channel) | where
    return rows
