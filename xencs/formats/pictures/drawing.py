"""Drawing a figure's panels, one under another, as PNG or SVG."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import matplotlib

from xencs.formats.pictures.painters import PAINTERS, paint_sound
from xencs.formats.pictures.sheet import Sheet
from xencs.score.figure import Panel, Spectrogram
from xencs.score.sound import Sound

_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # A dollar sign in a title is text.
    "axes.edgecolor": "#8894a0",
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "svg.hashsalt": "xencs",
    "svg.fonttype": "none",
}


def draw(
    panels: Sequence[Panel],
    target: Path | IO[bytes],
    ending: str,
    *,
    title: str,
    sound: Sound | None = None,
    start: float = 0,
) -> None:
    """`start` is the time of the sound's first sample."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sheet = Sheet(sound.duration if sound else 1, start)
        for panel in panels:
            if not isinstance(panel, Spectrogram):
                PAINTERS[type(panel)](sheet, panel)
            elif sound:
                paint_sound(sheet, sound)
        undated = {"Date": None} if ending == ".svg" else None
        sheet.finish(title).savefig(target, format=ending[1:], dpi=110, metadata=undated)
