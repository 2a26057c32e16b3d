"""Drawing a figure's panels, one under another, as PNG or SVG."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from xencs.export import spectrum
from xencs.figure import Grids, Panel, Spectrogram, Strip
from xencs.sound import Sound

WIDTH, LEFT, RIGHT = 12.0, 1.15, 0.3  # inches
INK = "#22303c"
_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # A dollar sign in a title is text.
    "axes.edgecolor": "#8894a0",
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "svg.hashsalt": "xencs",
    "svg.fonttype": "none",
}


def colour(index: int) -> Any:
    return matplotlib.colormaps["tab10"](index % 10)


def printable(text: str, length: int = 110) -> str:
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= length else line[: length - 1] + "…"


class Sheet:
    """A page that grows downwards, measured in inches."""

    def __init__(self, duration: float) -> None:
        self.figure, self.duration, self.depth = Figure(), duration, 0.55
        self._boxes: list[tuple[Axes, float, float, float, float]] = []

    def axes(self, height: float, column: int = 0, across: int = 1) -> Axes:
        """Axes at the present depth, which the caller moves on."""
        gap = 0.55
        width = (WIDTH - LEFT - RIGHT + gap) / across
        axes = self.figure.add_axes((0, 0, 1, 1), label=str(len(self._boxes)))
        self._boxes.append((axes, LEFT + column * width, self.depth, width - gap, height))
        return axes

    def timeline(self, height: float, label: str, *, ticks: bool) -> Axes:
        axes = self.axes(height)
        axes.set_xlim(0, self.duration)
        axes.set_ylabel(printable(label, 16), rotation=90 if height > 1 else 0, va="center")
        axes.yaxis.set_label_coords(-0.055, 0.5)
        if ticks:
            axes.set_xlabel("seconds")
        else:
            axes.set_xticks([])
        self.depth += height + (0.65 if ticks else 0.07)
        return axes

    def caption(self, text: str) -> None:
        axes = self.axes(0.2)
        axes.set_axis_off()
        axes.text(0, 0.5, printable(text, 160), fontsize=10, va="center")
        self.depth += 0.3

    def finish(self, title: str) -> Figure:
        self.figure.set_size_inches(WIDTH, self.depth)
        for axes, left, top, width, height in self._boxes:
            bottom = 1 - (top + height) / self.depth
            axes.set_position((left / WIDTH, bottom, width / WIDTH, height / self.depth))
        self.figure.text(LEFT / WIDTH, 1 - 0.33 / self.depth, printable(title), fontsize=12)
        return self.figure


def _strip(sheet: Sheet, strip: Strip) -> None:
    axes = sheet.timeline(0.28, strip.title, ticks=False)
    names = {name: index for index, name in enumerate(sorted(set(strip.labels)))}
    widths = strip.ends - strip.starts
    axes.broken_barh(
        list(zip(strip.starts, widths, strict=True)),
        (0, 1),
        facecolors=[colour(names[label]) for label in strip.labels],
        alpha=0.35,
        edgecolor="white",
        linewidth=0.6 if len(widths) < 200 else 0,
    )
    inches = widths / sheet.duration * (WIDTH - LEFT - RIGHT)
    for start, width, room, label in zip(strip.starts, widths, inches, strip.labels, strict=True):
        if (size := min(9, 105 * room / max(len(label), 1))) >= 5:
            text = printable(label)
            axes.text(start + width / 2, 0.47, text, ha="center", va="center", fontsize=size)
    axes.set(ylim=(0, 1), yticks=[])


def _sound(sheet: Sheet, sound: Sound) -> None:
    axes = sheet.timeline(3.0, "Hz", ticks=False)
    edges, levels = spectrum.spectrogram(sound, 1160, 330)
    top = max(levels.max(), -60)
    extent = (0, sound.duration, np.log2(edges[0]), np.log2(edges[-1]))
    axes.imshow(
        levels, cmap="magma", vmin=top - 70, vmax=top, origin="lower", aspect="auto", extent=extent
    )
    marks = [hz for hz in (50, 100, 200, 500, 1000, 2000, 5000, 10000) if hz < edges[-1]]
    axes.set_yticks(np.log2(marks), [str(hz) for hz in marks])
    axes.set_xlim(0, sheet.duration)
    axes = sheet.timeline(0.7, "wave", ticks=True)
    axes.fill_between(*spectrum.outline(sound, 1200), color=INK, linewidth=0.3)
    reach = max(1, sound.peak)
    axes.set(ylim=(-reach, reach), yticks=[-1, 0, 1])


def _grids(sheet: Sheet, panel: Grids) -> None:
    sheet.caption(panel.caption)
    top = max(np.nanmax(grid.values, initial=1e-9) for grid in panel.grids)
    for at in range(0, len(panel.grids), panel.across):
        row = panel.grids[at : at + panel.across]
        height = min(4.0, 0.23 * max(len(grid.rows) for grid in row))
        sheet.depth += 0.22
        for column, grid in enumerate(row):
            axes = sheet.axes(height, column, panel.across)
            shade = np.sqrt(grid.values / top)
            axes.pcolormesh(shade, cmap="Blues", vmin=-0.15, vmax=1.1)
            for (y, x), value in np.ndenumerate(grid.values):
                if not np.isnan(value):
                    ink = "white" if shade[y, x] > 0.62 else INK
                    text = format(value, panel.number_format)
                    axes.text(x + 0.5, y + 0.5, text, ha="center", va="center", c=ink, size=7.5)
            for axis, labels in ((axes.xaxis, grid.columns), (axes.yaxis, grid.rows)):
                axis.set_ticks(np.arange(len(labels)) + 0.5, labels, fontsize=7.5)
                axis.set_ticks(np.arange(len(labels) + 1), minor=True)
            axes.grid(which="minor", color="#d0d6dc", linewidth=0.5)
            axes.tick_params(which="both", length=0)
            axes.invert_yaxis()
            axes.set_title(printable(grid.title), pad=3)
        sheet.depth += height + 0.27
    sheet.depth += 0.15


_PAINTERS: dict[type, Callable[[Sheet, Any], None]] = {Strip: _strip, Grids: _grids}


def draw(
    panels: Sequence[Panel],
    target: Path | IO[bytes],
    ending: str,
    *,
    title: str,
    sound: Sound | None = None,
) -> None:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sheet = Sheet(sound.duration if sound else 1)
        for panel in panels:
            if not isinstance(panel, Spectrogram):
                _PAINTERS[type(panel)](sheet, panel)
            elif sound:
                _sound(sheet, sound)
        undated = {"Date": None} if ending == ".svg" else None
        sheet.finish(title).savefig(target, format=ending[1:], dpi=110, metadata=undated)
