"""The panels of a picture, as plain data. Models choose them; formats/pictures/ draws them."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NamedTuple

from xencs.base.arrays import Bools, Floats
from xencs.score.hall import Hall


class Strip(NamedTuple):
    """Labelled stretches of time. Equal labels share a colour."""

    title: str
    starts: Floats
    ends: Floats
    labels: Sequence[str]


class Spectrogram(NamedTuple):
    """Where the sound's waveform and spectrogram go."""


class Grid(NamedTuple):
    """Numbers in rows and columns; NaN is an empty cell. Row 0 is at the top."""

    title: str
    values: Floats
    columns: Sequence[str]
    rows: Sequence[str]


class Grids(NamedTuple):
    """Small tables side by side, shaded on one scale."""

    caption: str
    grids: Sequence[Grid]
    across: int
    number_format: str = "g"


class Lanes(NamedTuple):
    """When each voice sounds: its name, starts and ends."""

    lanes: Sequence[tuple[str, Floats, Floats]]
    gap: float = 0.1
    """The share of each bar left blank, to tell it from the next."""


class Trace(NamedTuple):
    """A player's notes. `rise` is in semitones from a note's start to its end."""

    name: str
    starts: Floats
    ends: Floats
    pitches: Floats
    rise: Floats
    is_curve: bool = False
    """Whether these are readings of one moving pitch, not notes."""


class Roll(NamedTuple):
    """Pitch against time. Traces of one name share a colour, which is also their lane's."""

    traces: Sequence[Trace]


class Paper(NamedTuple):
    """Graph paper: a row of points and slots for each name, from the integer `first`."""

    caption: str
    names: Sequence[str]
    marks: Bools
    first: int


class Plot(NamedTuple):
    """Curves, each a name with x and y, and dashed horizontal guides."""

    title: str
    curves: Sequence[tuple[str, Floats, Floats]]
    x_label: str
    guides: Sequence[float] = ()


class Plots(NamedTuple):
    """Side by side."""

    plots: Sequence[Plot]


class Arrow(NamedTuple):
    """Between two nodes, by their indices. `bend` curves it to its right."""

    source: int
    target: int
    label: str = ""
    heads: int = 1
    bend: float = 0
    along: float = 0.5
    """Where its label is."""


class Graph(NamedTuple):
    """Nodes, each a label with x and y from 0 to 1. On a timeline, x is in seconds."""

    caption: str
    nodes: Sequence[tuple[str, float, float]]
    arrows: Sequence[Arrow]
    height: float
    marked: Sequence[int] = ()
    on_timeline: bool = False


class Route(NamedTuple):
    """Places in the order of time: of a source that moves, or else of separate events."""

    name: str
    times: Floats
    azimuth: Floats
    elevation: Floats
    distance: Floats
    is_line: bool


class Plan(NamedTuple):
    """Routes over the loudspeakers."""

    hall: Hall
    routes: Sequence[Route]


class Moments(NamedTuple):
    """Named lines through all the panels above it that show time."""

    marks: Sequence[tuple[float, str]]


Panel = Moments | Plan | Strip | Spectrogram | Grids | Lanes | Roll | Paper | Plots | Graph


class Figure:
    """Panels from top to bottom. A function stands for panels that are slow to work out."""

    def __init__(self, *items: Panel | Callable[[], Sequence[Panel]]) -> None:
        self._items = items

    def __call__(self) -> list[Panel]:
        return [panel for item in self._items for panel in (item() if callable(item) else [item])]


class Drawn:
    """A value that a notebook shows as a picture. take/notebook.py chooses its panels."""

    __slots__ = ()

    def _repr_png_(self) -> bytes:
        # Found by name, as the notebook calls from above what may not import the painters.
        return bytes(import_module("xencs.take.notebook").png(self))
