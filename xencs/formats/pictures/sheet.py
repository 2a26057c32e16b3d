"""The page that panels are drawn on."""

import re
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from xencs.base.errors import on_one_line

WIDTH, LEFT, RIGHT = 12.0, 1.15, 0.3  # inches
INK, FAINT = "#22303c", "#d0d6dc"
_ROOM = WIDTH - LEFT - RIGHT
_LONGEST = 4000
"""Characters of one text."""


def colour(index: int) -> Any:
    """Ten strong colours, and then their tints."""
    return matplotlib.colormaps["tab20"](2 * index % 20 + index // 10 % 2)


def printable(text: str) -> str:
    line = on_one_line(text)
    return line if len(line) <= _LONGEST else line[: _LONGEST - 1] + "…"


def inches(text: str, size: float) -> float:
    """The width of its longest line."""
    font = FontProperties(size=size)
    measure = text_to_path.get_text_width_height_descent
    return max(measure(line, font, ismath=False)[0] for line in text.split("\n")) / 72


def wrapped(text: str, size: float, room: float) -> str:
    """In lines of at most `room` inches, broken after a space or a formula's operator."""
    text = printable(text)
    if inches(text, size) <= room:
        return text
    lines, used = [""], 0.0
    for word in re.findall(r"[^ |&^]+[ |&^]*|[ |&^]+", text):
        for part in [word] if inches(word, size) <= room else word:
            width = inches(part, size)
            if used + width > room:
                lines, used = [*lines, ""], 0
            lines[-1] += part
            used += width
    return "\n".join(line.rstrip() for line in lines)


class Sheet:
    """A page that grows downwards, measured in inches."""

    def __init__(self, duration: float, start: float = 0) -> None:
        self.times = start, start + duration
        self.figure, self.duration, self.depth = Figure(), duration, 0.55
        self._boxes: list[tuple[Axes, float, float, float, float]] = []
        self._names: dict[str, int] = {}
        self._margin = LEFT
        self.timelines: list[Axes] = []

    def colour_of(self, name: str) -> Any:
        """A layer or a voice keeps its colour from panel to panel."""
        return colour(self._names.setdefault(name, len(self._names)))

    def labels(self, names: Sequence[str], size: float) -> list[str]:
        """To go left of a panel. The page widens to hold them."""
        labels = [wrapped(name, size, 5) for name in names]
        self._margin = max([self._margin, *(inches(label, size) + 0.25 for label in labels)])
        return labels

    def legend(self, names: Sequence[str]) -> None:
        """Names in their colours, in as many rows as they need."""
        axes, x, row = self.axes(0.17), 0.0, 0
        axes.set_axis_off()
        axes.set(xlim=(0, _ROOM), ylim=(1, 0))
        for name in names:
            text = wrapped(name, 7.5, _ROOM - 0.2)
            width = inches(text, 7.5) + 0.35
            if x and x + width > _ROOM:
                x, row = 0, row + 1
            axes.plot(x + 0.05, row + 0.5, "s", ms=5, color=self.colour_of(name), clip_on=False)
            axes.text(x + 0.15, row + 0.2, text, size=7.5, va="top")
            x, row = x + width, row + text.count("\n")
        self.depth += 0.17 * (row + 1) + 0.04

    def axes(self, height: float, column: int = 0, across: int = 1) -> Axes:
        """Axes at the present depth, which the caller moves on."""
        gap = 0.55
        width = (WIDTH - LEFT - RIGHT + gap) / across
        axes = self.figure.add_axes((0, 0, 1, 1), label=str(len(self._boxes)))
        self._boxes.append((axes, LEFT + column * width, self.depth, width - gap, height))
        return axes

    def timeline(self, height: float, label: str, *, ticks: bool) -> Axes:
        axes = self.axes(height)
        axes.set_xlim(*self.times)
        self.timelines.append(axes)
        axes.set_ylabel(printable(label), rotation=90 if height > 1 else 0, va="center")
        axes.yaxis.set_label_coords(-0.055, 0.5)
        if ticks:
            axes.set_xlabel("seconds")
        else:
            axes.set_xticks([])
        self.depth += height + (0.65 if ticks else 0.07)
        return axes

    def caption(self, text: str) -> None:
        lines = wrapped(text, 10, _ROOM * 0.98)
        height = 0.2 + 0.17 * lines.count("\n")
        axes = self.axes(height)
        axes.set_axis_off()
        axes.text(0, 0.5, lines, fontsize=10, va="center")
        self.depth += height + 0.1

    def finish(self, title: str) -> Figure:
        lines = wrapped(title, 12, _ROOM * 0.98)
        wider, lower = self._margin - LEFT, 0.2 * lines.count("\n") if title else -0.4
        across, down = WIDTH + wider, self.depth + lower
        self.figure.set_size_inches(across, down)
        for axes, left, top, width, height in self._boxes:
            bottom = 1 - (top + lower + height) / down
            axes.set_position(((left + wider) / across, bottom, width / across, height / down))
        self.figure.text(self._margin / across, 1 - (0.33 + lower) / down, lines, fontsize=12)
        return self.figure
