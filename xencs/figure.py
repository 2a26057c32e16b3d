"""The panels of a picture, as plain data. Models choose them; export/picture.py draws them."""

from collections.abc import Sequence
from dataclasses import dataclass

from xencs.arrays import Floats


@dataclass(frozen=True, slots=True)
class Strip:
    """Labelled stretches of time. Equal labels share a colour."""

    title: str
    starts: Floats
    ends: Floats
    labels: Sequence[str]


@dataclass(frozen=True, slots=True)
class Spectrogram:
    """Where the sound's waveform and spectrogram go."""


@dataclass(frozen=True, slots=True)
class Grid:
    """Numbers in rows and columns; NaN is an empty cell. Row 0 is at the top."""

    title: str
    values: Floats
    columns: Sequence[str]
    rows: Sequence[str]


@dataclass(frozen=True, slots=True)
class Grids:
    """Small tables side by side, shaded on one scale."""

    caption: str
    grids: Sequence[Grid]
    across: int
    number_format: str = "g"


Panel = Strip | Spectrogram | Grids
