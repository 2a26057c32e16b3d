"""An SVG file as a recipe holds it: its strokes, and what a page of ours says of itself."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, warn
from xencs.base.files import locate, read_bytes, table
from xencs.base.kinds import Kind
from xencs.base.omissions import reading
from xencs.models.upic.arcs import USUAL, Arc, Voice, read_item
from xencs.models.upic.shapes import ENVELOPE, ENVELOPES, WAVEFORMS
from xencs.theory.pitch import PITCH_RANGE, Pitch

if TYPE_CHECKING:
    from xencs.formats.svg.reader import Stroke

DURATION = kinds.seconds(0.006)


def _read_range(value: Any) -> tuple[Pitch, Pitch]:
    low, high = PITCH_RANGE.read(value)
    if low.midi == high.midi:
        raise InputError("needs a bottom and a top, such as C2:C7")
    return low, high


RANGE = replace(PITCH_RANGE, read=_read_range)


def _data(text: str) -> Any:
    try:
        return json.loads(text) if text[:1] in "[{" else text
    except (ValueError, RecursionError):
        raise InputError("a data-xencs attribute is damaged") from None


def _own_shape(value: Any) -> Any:
    """A page may not name a recording, since nothing outside it is read."""
    return value if isinstance(value, list) else kinds.pick(value, [*WAVEFORMS, *ENVELOPES])


def _voice(text: str) -> Voice:
    values = table(_data(text))
    shapes = {key: _own_shape(values[key]) for key in ("waveform", "envelope") if key in values}
    return read_item(Voice, values | shapes)


@dataclass(frozen=True)
class Drawing:
    path: Path
    digest: str
    strokes: "tuple[Stroke, ...]" = field(compare=False, repr=False)

    def said(self, key: str, kind: Kind) -> Any:
        """What the page says of itself, or None."""
        text = self.strokes[0].marks.get(key)
        with at(f"{self.path.name}, its {key}"):
            return None if text is None else kind.read(text)

    def _is_by_layer(self, by: str) -> bool:
        if by != "auto":
            return by == "layer"
        has_voices = any("voice" in stroke.marks for stroke in self.strokes)
        return has_voices or len({stroke.colour for stroke in self.strokes}) == 1

    def voices(self, by: str) -> dict[str, Voice]:
        """Those that its layers carry."""
        texts = {s.layer: s.marks["voice"] for s in self.strokes if "voice" in s.marks}
        with at(self.path.name):
            return {name: _voice(text) for name, text in texts.items() if self._is_by_layer(by)}

    def arcs(self, by: str) -> list[tuple[Arc, Floats]]:
        """Each stroke's curves, beside an arc that has all but its points."""
        pen = self.said("pen", kinds.real(1e-9, 1)) or max(s.width for s in self.strokes)
        is_by_layer, found = self._is_by_layer(by), []
        # Where one colour and no layer tells voices apart, the colour still names the only one.
        is_by_layer &= by == "layer" or any(stroke.layer for stroke in self.strokes)
        for stroke in self.strokes:
            voice = (stroke.layer or USUAL) if is_by_layer else stroke.colour
            intensity = min(10, stroke.width / pen) if stroke.width else 1
            text, modulator = stroke.marks.get("envelope"), stroke.marks.get("modulator")
            with at(self.path.name):
                envelope = ENVELOPE.read(_own_shape(_data(text))) if text else None
            found.append(
                (Arc((), voice, intensity, stroke.name, envelope, modulator), stroke.curves)
            )
        return found


def _read(value: Any) -> Drawing:
    if isinstance(value, Drawing):
        return value
    given = table(value, ["path", "digest"], "path") if isinstance(value, Mapping) else {}
    path = locate(given.get("path", value))
    data = read_bytes(path, limits.SVG_BYTES)
    digest = hashlib.sha256(data).hexdigest()[:16]
    if given.get("digest", digest) != digest:
        warn(f"{path} has changed since this recipe was made, so the take will differ")
    from xencs.formats.svg import reader as svg_reader

    with reading(path):
        return Drawing(Path(os.path.abspath(path)), digest, tuple(svg_reader.read(data)))


PAGE = Kind(
    _read,
    "PAGE.svg",
    lambda page: {"path": str(page.path), "digest": page.digest},
    {"type": ["string", "object"]},
)
