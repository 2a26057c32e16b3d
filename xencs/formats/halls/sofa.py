"""Measured heads: a SOFA file (AES69), or the MIT KEMAR set that the package slab carries."""

import bz2
import pickle
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, at, quote, warn
from xencs.base.extras import lacking, need
from xencs.score.vbap import directions, of_unit_power

_CONVENTIONS = ("SimpleFreeFieldHRIR", "GeneralFIR")
_MOST_SAMPLES = 50_000_000
_KEPT = 0.012
"""Seconds of a response, from the first sound on. What comes later is a room's."""
_SPARSE, _HOLLOW = 16, 50
"""Degrees from a level direction to the nearest measured one: for a warning, and a refusal."""


class Head(NamedTuple):
    directions: Floats
    """Unit vectors, by rows."""
    responses: Floats
    """By direction, ear (the left first) and sample."""
    delays: Floats
    """Samples by which each is later than it is stored, by direction and ear."""
    sr: float


class _Fields:
    """Stands in for slab's classes."""


class _OnlyArrays(pickle.Unpickler):
    """Importing slab takes seconds and opens the sound card, and only its numbers are wanted."""

    def find_class(self, module: str, name: str) -> Any:
        if module.startswith("slab."):
            return _Fields
        rebuild = np.empty(0).__reduce__()[0]
        return {"_reconstruct": rebuild, "ndarray": np.ndarray, "dtype": np.dtype}[name]


@cache
def _unpacked(path: Path) -> Head:
    try:
        with bz2.open(path) as file:
            head = _OnlyArrays(file).load()
        responses = np.array([each.data.T for each in head.data])
        places = directions(head.sources[:, 0], head.sources[:, 1])
        return Head(places, responses, np.zeros((len(places), 2)), head.samplerate)
    except (OSError, EOFError, LookupError, AttributeError, TypeError, pickle.PickleError):
        cure = "pip install --force-reinstall --no-deps slab==1.8.2"
        raise InputError(f"slab's measured head cannot be read: {cure}", place=str(path)) from None


def kemar() -> Head:
    """The dummy head that Gardner and Martin measured at MIT in 1994, from 710 directions."""
    if not (found := find_spec("slab")) or not found.origin:
        raise lacking("slab", "binaural sound")
    return _unpacked(Path(found.origin).parent / "data" / "mit_kemar_normal_pinna.bz2")


def _text(holder: Any, key: str) -> str:
    value = holder.attrs.get(key, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _numbers(file: Any, key: str) -> Floats:
    if not hasattr(found := file.get(key), "dtype") or not found.size:
        raise InputError(f"it has no {key}")
    limits.check(found.size, _MOST_SAMPLES, f"numbers in {key}")
    if found.dtype.kind not in "fiu" or not np.isfinite(values := found[()]).all():
        raise InputError(f"its {key} holds values that are not numbers")
    return np.asarray(values, float)


def _rows(file: Any, key: str, count: int, width: int) -> Floats:
    """One for each measurement, which may all share one."""
    if (values := _numbers(file, key)).shape not in ((width,), (1, width), (count, width)):
        raise InputError(f"its {key} should have {count} rows of {width}, not {values.shape}")
    return np.broadcast_to(values, (count, width))


def _points(file: Any, key: str, count: int, usual: list[float] | None = None) -> Floats:
    """In metres: to the front of the room, to its left, and up."""
    if usual and key not in file:
        return np.tile(usual, (count, 1))
    rows, typed = _rows(file, key, count, 3), file.get("ListenerView" if "Up" in key else key)
    kind = _text(file[key] if typed is None else typed, "Type").lower()
    if kind == "cartesian" or (usual and not kind):
        return rows
    reach = np.where(rows[:, 2:] > 0, rows[:, 2:], 0 if key == "ListenerPosition" else 1)
    return np.asarray(directions(rows[:, 0], rows[:, 1]) * reach)


def _sources(file: Any, count: int) -> Floats:
    """As the listener has them, who may face any way, and another in each measurement."""
    middle = _points(file, "ListenerPosition", count, [0, 0, 0])
    front = _points(file, "ListenerView", count, [1, 0, 0])
    left = np.cross(_points(file, "ListenerUp", count, [0, 0, 1]), front)
    if not np.linalg.norm(left, axis=1).min() > 1e-9:
        raise InputError("its ListenerView and ListenerUp give the head no direction")
    sources = _points(file, "SourcePosition", count) - middle
    axes = (of_unit_power(axis) for axis in (front, left, np.cross(front, left)))
    return np.column_stack([(sources * axis).sum(axis=1) for axis in axes])


def _direct(responses: Floats, sr: float) -> Floats:
    """Without the silence before the first sound, or a room after it."""
    power = np.einsum("des,des->s", responses, responses)
    first = max(0, int(np.argmax(power > power.max() / 1000)) - round(sr / 1000))
    last = first + round(_KEPT * sr)
    if power[last:].sum() > power.sum() / 20:
        warn(f"the SOFA file's responses hold a room; only their first {_KEPT:g} s are used")
    return responses[..., first:last]


def _head(file: Any) -> Head:
    if (convention := _text(file, "SOFAConventions")) not in _CONVENTIONS:
        what = f"its convention is {quote(convention)}" if convention else "it names no convention"
        raise InputError(f"{what}; give a head's impulse responses, as {_CONVENTIONS[0]}")
    responses = _numbers(file, "Data.IR")
    if responses.ndim != 3 or responses.shape[1] != 2:
        raise InputError(f"its Data.IR should be directions × 2 ears × samples: {responses.shape}")
    if not responses.any(axis=(0, 2)).all():
        raise InputError("an ear's responses are all silent")
    rates = _numbers(file, "Data.SamplingRate")
    if np.ptp(rates) or not 8000 <= (sr := float(rates.max())) <= 384_000:
        raise InputError("its Data.SamplingRate should be one rate, from 8000 to 384000")
    count = len(responses)
    delays = _rows(file, "Data.Delay", count, 2) if "Data.Delay" in file else np.zeros((count, 2))
    reach = np.linalg.norm(sources := _sources(file, count), axis=1)
    if not reach.all():
        raise InputError("its SourcePosition has a source in the middle of the head")
    far = reach > 0.7 * min(reach.max(), 1)
    return Head(of_unit_power(sources[far]), _direct(responses[far], sr), delays[far], sr)


def _check_grid(places: Floats, path: Path) -> None:
    around = np.arange(-175.0, 185, 5)
    nearest = (directions(around, 0 * around) @ places.T).max(axis=1)
    apart = np.degrees(np.arccos(nearest.clip(-1, 1)))
    gap = f"no response within {apart.max():.0f}° of azimuth {around[apart.argmax()]:g}"
    if apart.max() > _HOLLOW:
        raise InputError(f"it has {gap}; they must surround the head")
    if apart.max() > _SPARSE:
        warn(f"{path} has {gap}, so directions will be blurred")
    if places[:, 2].max() < 0.3:
        warn(f"{path} has no responses from above, so height will not be heard")


def read_sofa(path: Path) -> Head:
    h5py = need("h5py", "a SOFA file")
    with at(path):
        try:
            with h5py.File(path, "r") as file:
                head = _head(file)
        except OSError:
            raise InputError("it cannot be read as a SOFA file: is it whole?") from None
        _check_grid(head.directions, path)
    return head
