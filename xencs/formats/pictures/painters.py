"""A painter for each kind of panel."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from xencs.formats.pictures import spectrum
from xencs.formats.pictures.plan import paint_plan
from xencs.formats.pictures.sheet import (
    FAINT,
    INK,
    LEFT,
    RIGHT,
    WIDTH,
    Sheet,
    colour,
    printable,
    wrapped,
)
from xencs.score.figure import Graph, Grids, Lanes, Moments, Paper, Plan, Plots, Roll, Strip
from xencs.score.sound import Sound

_MARKED = "#12a05c"
_MANY = 3000
"""Past so many shapes, an SVG holds them as an image."""
_MOST_NAMES = 64
"""Of lanes, or in a legend."""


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
            axes.text(
                start + width / 2, 0.47, text, ha="center", va="center", fontsize=size, clip_on=True
            )
    axes.set(ylim=(0, 1), yticks=[])


def _moments(sheet: Sheet, panel: Moments) -> None:
    """The lines are green, which neither the paper nor the spectrogram is."""
    for time, name in panel.marks if sheet.timelines else ():
        if sheet.times[0] <= time <= sheet.times[1]:
            for axes in sheet.timelines:
                axes.axvline(time, color=_MARKED, linewidth=0.9, linestyle="--")
            top = sheet.timelines[0]
            place = top.get_xaxis_transform()
            top.text(
                time,
                1,
                printable(name[:30]),
                transform=place,
                va="bottom",
                c=_MARKED,
                weight="bold",
            )


def paint_sound(sheet: Sheet, sound: Sound) -> None:
    axes = sheet.timeline(3.0, "Hz", ticks=False)
    edges, levels = spectrum.spectrogram(sound, 1160, 330)
    top = max(levels.max(), -60)
    extent = (*sheet.times, np.log2(edges[0]), np.log2(edges[-1]))
    axes.imshow(
        levels, cmap="magma", vmin=top - 70, vmax=top, origin="lower", aspect="auto", extent=extent
    )
    marks = [hz for hz in (50, 100, 200, 500, 1000, 2000, 5000, 10000) if hz < edges[-1]]
    axes.set_yticks(np.log2(marks), [str(hz) for hz in marks])
    axes.set_xlim(*sheet.times)
    axes = sheet.timeline(0.7, "wave", ticks=True)
    times, lows, highs = spectrum.outline(sound, 1200)
    axes.fill_between(times + sheet.times[0], lows, highs, color=INK, linewidth=0.3)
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
            axes.grid(which="minor", color=FAINT, linewidth=0.5)
            axes.tick_params(which="both", length=0)
            axes.invert_yaxis()
            axes.set_title(printable(grid.title), pad=3)
        sheet.depth += height + 0.27
    sheet.depth += 0.15


def _lanes(sheet: Sheet, panel: Lanes) -> None:
    count = len(panel.lanes)
    names = sheet.labels([name for name, _, _ in panel.lanes], 8)
    lines = 1 + max((name.count("\n") for name in names), default=0)
    each = max(0.25 if count < 6 else 0, 0.14 * lines)
    axes = sheet.timeline(min(0.14 * _MOST_NAMES, max(0.3, each * count)), "", ticks=False)
    for row, (name, starts, ends) in enumerate(panel.lanes):
        bars = np.column_stack([starts, (ends - starts) * (1 - panel.gap)])[:50_000].tolist()
        look: Any = {"color": sheet.colour_of(name), "rasterized": len(bars) > _MANY}
        axes.broken_barh(bars, (row - 0.36, 0.72), linewidth=0, **look)
    step = 1 + count // (_MOST_NAMES + 1)
    axes.set_yticks(range(0, count, step), names[::step], fontsize=8)
    axes.set_ylim(count - 0.4, -0.6)


def _roll(sheet: Sheet, panel: Roll) -> None:
    names = list(dict.fromkeys(trace.name for trace in panel.traces))
    if 1 < len(names) <= _MOST_NAMES:
        sheet.legend(names)
    axes = sheet.timeline(3.0, "pitch", ticks=False)
    many = sum(len(trace.starts) for trace in panel.traces) > _MANY
    for trace in panel.traces:
        corners = [trace.starts, trace.pitches, trace.ends, trace.pitches + trace.rise]
        look: Any = {"color": sheet.colour_of(trace.name), "rasterized": many}
        strokes: Any = np.column_stack(corners).reshape(-1, 2, 2)
        if trace.is_curve:  # Thin, and behind the notes.
            axes.add_collection(LineCollection(strokes, linewidth=0.6, zorder=1.6, **look))
            continue
        axes.add_collection(LineCollection(strokes, linewidth=1.3, **look))
        plain = trace.rise == 0
        axes.plot(trace.starts[plain], trace.pitches[plain], ".", markersize=3 - many, **look)
    heard = np.concatenate([[t.pitches, t.pitches + t.rise] for t in panel.traces], axis=1)
    low, high = int(heard.min()) // 12 * 12, (int(heard.max() - 0.01) // 12 + 1) * 12
    octaves = range(low, high + 1, 12)
    axes.set_yticks(octaves, [f"C{midi // 12 - 1}" for midi in octaves])
    axes.set(xlim=sheet.times, ylim=(low - 1, high + 1))
    axes.grid(axis="y", color=FAINT, linewidth=0.5)


def _paper(sheet: Sheet, panel: Paper) -> None:
    sheet.caption(panel.caption)
    rows, size = panel.marks.shape
    height = 0.15 * rows + 0.1
    axes = sheet.axes(height)
    y, x = np.nonzero(panel.marks)
    inks = ["#c0392b" if row == rows - 1 else INK for row in y]
    axes.scatter(x, y, s=min(24, (620 / size) ** 2), c=inks, linewidths=0, zorder=3)
    step = next(n for n in (1, 5, 10, 20, 50, 240) if size / n * len(str(panel.first)) ** 0.7 < 30)
    places = range(-panel.first % step, size, step)
    axes.set_xticks(places, [str(panel.first + place) for place in places], fontsize=7.5)
    axes.set_xticks(range(size), minor=True)
    axes.set_yticks(range(rows), sheet.labels(panel.names, 7.5), fontsize=7.5)
    axes.grid(which="both", color=FAINT, linewidth=0.5)
    axes.tick_params(which="both", length=0)
    axes.set(xlim=(-1, size), ylim=(rows - 0.3, -0.7))
    sheet.depth += height + 0.4


def _plots(sheet: Sheet, panel: Plots) -> None:
    sheet.depth += 0.25
    for column, plot in enumerate(panel.plots):
        axes = sheet.axes(1.7, column, len(panel.plots))
        for index, (name, x, y) in enumerate(plot.curves):
            axes.plot(x, y, color=colour(index), linewidth=0.9, label=name)
        for guide in plot.guides:
            axes.axhline(guide, color=INK, linewidth=0.7, linestyle="--")
        axes.set(title=plot.title, xlabel=plot.x_label)
        axes.margins(x=0)
        if any(name for name, _, _ in plot.curves):
            axes.legend(loc="upper right", ncols=4, fontsize=7, frameon=False)
    sheet.depth += 2.3


def _graph(sheet: Sheet, panel: Graph) -> None:
    if panel.caption:
        sheet.caption(panel.caption)
    if panel.on_timeline:
        axes, across = sheet.timeline(panel.height, "", ticks=False), sheet.duration
    else:
        axes, across = sheet.axes(panel.height), 1
        sheet.depth += panel.height + 0.2
    axes.set(xlim=sheet.times if panel.on_timeline else (0, 1), ylim=(0, 1))
    axes.set_axis_off()
    size = 6.5 if panel.on_timeline or len(panel.nodes) > 24 else 9
    boxes = []
    left, right = axes.get_xlim()
    for index, (label, x, y) in enumerate(panel.nodes):
        fill = "#f6d9a8" if index in panel.marked else "#e8eef4"
        box = {"boxstyle": "round,pad=0.3", "fc": fill, "ec": INK, "lw": 0.6} if label else None
        text = "\n".join(wrapped(line, size, 1.7) for line in label.split("\n"))
        where: Any = {"ha": "center", "va": "center", "clip_on": not left <= x <= right}
        boxes.append(axes.text(x, y, text, size=size, bbox=box, **where))
    inches = np.array([(WIDTH - LEFT - RIGHT) / across, panel.height])
    for arrow in panel.arrows:
        tail, head = (np.array(panel.nodes[end][1:]) for end in (arrow.source, arrow.target))
        look = {
            "arrowstyle": ("-", "-|>", "<|-|>")[arrow.heads],
            "connectionstyle": f"arc3,rad={arrow.bend}",
            "patchA": boxes[arrow.source].get_bbox_patch(),
            "patchB": boxes[arrow.target].get_bbox_patch(),
            "color": INK,
            "lw": 0.8 if arrow.heads else 0.4,
        }
        axes.annotate("", tuple(head), tuple(tail), arrowprops=look, zorder=4)
        if arrow.label:
            dx, dy = (head - tail) * inches
            aside = 2 * arrow.along * (1 - arrow.along) * arrow.bend * np.array([dy, -dx])
            x, y = tail + (head - tail) * arrow.along + aside / inches
            white = {"fc": "white", "ec": "none", "pad": 0.8}
            where = {"ha": "center", "va": "center", "zorder": 5}
            axes.text(x, y, arrow.label, size=size - 1, color="#c0392b", bbox=white, **where)


PAINTERS: dict[type, Callable[[Sheet, Any], None]] = {
    Moments: _moments,
    Plan: paint_plan,
    Strip: _strip,
    Grids: _grids,
    Lanes: _lanes,
    Roll: _roll,
    Paper: _paper,
    Plots: _plots,
    Graph: _graph,
}
