"""The panel that shows where sounds are: from above, and against time."""

from typing import Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.formats.pictures.sheet import FAINT, INK, Sheet
from xencs.score.figure import Plan, Route
from xencs.score.vbap import angles, directions

_FURTHEST = 1.45
_MOST_POINTS = 6000


def _from_above(azimuth: Floats, elevation: Floats, distance: Floats | float) -> Floats:
    """The front is up, and the zenith in the middle."""
    front, left, _ = directions(azimuth, elevation).T * np.minimum(distance, _FURTHEST)
    return np.array([-left, front])


def _draw(axes: Any, x: Floats, y: Floats, route: Route, tint: Any) -> None:
    style = {"linewidth": 1} if route.is_line else {"linestyle": "", "marker": ".", "markersize": 2}
    axes.plot(x, y, color=tint, alpha=0.75, **style)
    if route.is_line:
        axes.plot(x[:1], y[:1], color=tint, marker="o", markersize=4)


def _speakers(axes: Any, plan: Plan) -> None:
    axes.plot(*_from_above(np.linspace(0, 360, 121), np.zeros(121), 1), color=FAINT, zorder=0)
    axes.plot(0, 0, marker="^", color=FAINT, markersize=9, zorder=0)
    for channel, speaker in enumerate(plan.hall.speakers, 1):
        if speaker:
            x, y = _from_above(np.array([speaker.azimuth]), np.array([speaker.elevation]), 1.14)
            box = {"boxstyle": "round,pad=0.2", "facecolor": INK, "linewidth": 0}
            axes.text(x[0], y[0], channel, color="w", size=7, ha="center", va="center", bbox=box)
    axes.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), aspect=1)
    axes.set_title(f"{plan.hall.name or 'The hall'}, from above; the front is up")
    axes.set_axis_off()


def paint_plan(sheet: Sheet, plan: Plan) -> None:
    names = list(dict.fromkeys(route.name for route in plan.routes))
    if len(names) > 1:
        sheet.legend(names)
    sheet.depth += 0.25
    above, around, up = (sheet.axes(3.2, column, 3) for column in range(3))
    _speakers(above, plan)
    for route in plan.routes:
        kept = slice(None, None, len(route.times) // _MOST_POINTS + 1)
        tint = sheet.colour_of(route.name)
        place = route.azimuth[kept], route.elevation[kept]
        x, y = _from_above(*place, route.distance[kept])
        _draw(above, x, y, route, tint)
        azimuth, elevation = angles(directions(*place))
        if route.is_line:  # No stroke across the panel where the angle wraps.
            azimuth[1:][np.abs(np.diff(azimuth)) > 180] = np.nan
        _draw(around, route.times[kept], azimuth, route, tint)
        _draw(up, route.times[kept], elevation, route, tint)
    for axes, title, reach in ((around, "azimuth; left is up", 180), (up, "elevation", 90)):
        axes.set(
            title=title, xlabel="seconds", xlim=sheet.times, ylim=(-reach * 1.05, reach * 1.05)
        )
        axes.set_yticks(np.linspace(-reach, reach, 5))
    sheet.depth += 3.85
