"""All that a scale can be read from: a name, a sieve, a Scala tuning, or a network in TOML."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about, at, quote, suggest
from xencs.base.files import locate, parse_toml, read_text, table
from xencs.theory.pitch import Interval, Pitch, midi_number
from xencs.theory.scales import library
from xencs.theory.scales.abstract import AbstractScale
from xencs.theory.scales.free import NETWORKS, IntervalNetwork, exact
from xencs.theory.scales.network import Edge, Network, Node
from xencs.theory.scales.scala import ENDINGS, KeyboardMap, Tuning, archive, is_contents, read_scl
from xencs.theory.sieve.repertoire import NAMED
from xencs.theory.sieve.sieve import SIEVE, Sieve

_FORMS = (("steps",), ("ascending", "descending"), ("nodes", "edges"))
_KEYS = ("name", "tonic", "dominant", "altered", *(key for form in _FORMS for key in form))
_DEGREE = kinds.whole(1, limits.DEGREES)


def _unspelled(semitones: Sequence[float], name: str, source: str) -> AbstractScale:
    steps = [Interval.of(b - a) for a, b in pairwise(semitones)]
    return AbstractScale(Network.of_steps(steps), name, spelled=False, source=source)


def of_tuning(tuning: Tuning, name: str = "") -> AbstractScale:
    semitones = [0, *(cents / 100 for cents in tuning.cents)]
    return _unspelled(
        semitones, name or tuning.description[:60] or "tuning", tuning.text(exact=True)
    )


def mapped(tuning: Tuning, keys: KeyboardMap, name: str) -> tuple[AbstractScale, Pitch]:
    """The scale that the mapped keys play, and its tonic: the first of them from the middle."""
    size = len(keys.degrees) or len(tuning.terms)
    cents = [keys.cents(tuning, keys.middle + n) for n in range(2 * size)]
    cents = [each for each in cents if not math.isnan(each)]
    cents = cents[: len(cents) // 2 + 1]
    tonic = midi_number(keys.frequency) + (cents[0] - keys.cents(tuning, keys.reference)) / 100
    played = Tuning.of_cents([each - cents[0] for each in cents[1:]], name)
    return of_tuning(played), Pitch.read(float(tonic))


def of_sieve(sieve: Sieve, unit: Any = 1) -> AbstractScale:
    """The tonic is the sieve's first point from 0, and the cycle its least period."""
    step, period = Interval.read(unit).semitones, sieve.least_period
    kinds.within(step, 0.01, 48, " semitones")
    limits.check(period, limits.NOTES, "steps in the sieve's period")
    points = sieve.segment(range(period)).tolist()
    if not points:
        raise InputError(f"{quote(str(sieve))} has no points")
    limits.check(len(points), limits.DEGREES, "degrees")
    name = str(sieve) if step == 1 else f"{sieve} by {kinds.show(step)}"
    return _unspelled([step * point for point in (*points, points[0] + period)], name, name)


def _rows(data: Any, what: str, keys: str, needs: str) -> list[tuple[str, dict[str, Any]]]:
    rows = []
    for number, row in enumerate(kinds.items(data, 4 * limits.DEGREES), 1):
        with at(place := f"{what} {number}"):
            rows.append((place, table(row, keys.split(), needs)))
    return rows


def _name(value: Any) -> str:
    return str(value).strip().lower()


def _network(data: Mapping[str, Any]) -> Network:
    given = tuple(key for form in _FORMS for key in form if key in data)
    if given not in _FORMS:
        raise InputError("give steps, or ascending and descending, or nodes and edges")
    if "steps" in data:
        with about("steps"):
            return Network.of_steps(kinds.items(data["steps"], limits.DEGREES))
    if "ascending" in data:
        return Network.of_pathways(*(kinds.items(data[key], limits.DEGREES) for key in given))
    nodes, edges = [], []
    for place, row in _rows(data["nodes"], "node", "name degree weight", "name degree"):
        with at(place):
            nodes.append(Node(_name(row.pop("name")), **row))
    for place, row in _rows(
        data["edges"], "edge", "from to interval direction", "from to interval"
    ):
        with at(place):
            edges.append(Edge(_name(row.pop("from")), _name(row.pop("to")), **row))
    return Network(tuple(sorted(nodes, key=lambda node: node.degree)), tuple(edges))


def _of_table(given: Any, name: str) -> AbstractScale | IntervalNetwork:
    if "moves" in table(given):
        return IntervalNetwork.of_table(given, name)
    data = table(given, _KEYS)
    degrees = {}
    for key in {"tonic", "dominant"} & set(data):
        with about(key):
            degrees[f"{key}_degree"] = _DEGREE.read(data[key])
    with about("altered"):
        pairs = table(data.get("altered", {})).items()
        altered = {_DEGREE.read(degree): Interval.read(by) for degree, by in pairs}
    return AbstractScale(_network(data), str(data.get("name", name)), altered=altered, **degrees)


def _of_text(value: str) -> AbstractScale | IntervalNetwork:
    formula, _, unit = (part.strip() for part in re.sub(r"(?i)\sby\s", "\0", value).partition("\0"))
    if not unit:
        with suppress(InputError):
            return library.named(kinds.pick(value, [*library.NAMES, *library.ALIASES]))
        with suppress(InputError):
            return IntervalNetwork.named(value)
        if value.lower() in (known := archive()):
            return of_tuning(read_scl(known[value.lower()]), value)
    if re.search(r"[@|&]|^\d+$", formula) or formula.lower() in NAMED:
        return of_sieve(SIEVE.read(formula), unit or 1)
    cure = suggest(value, [*library.NAMES, *NETWORKS, *NAMED, *archive()])
    if not archive():
        cure += '. For the Scala archive: pip install "xencs[notation]"'
    raise InputError(f"there is no scale {quote(value)}; {cure}")


def read_scale(value: Any) -> AbstractScale:
    found = read_network(value)
    if isinstance(found, IntervalNetwork):
        cause = f"{quote(found.name)} is a free-form network, which has no degrees"
        raise InputError(f"{cause}; walk it with `scale melody`, `scale show` or IntervalNetwork")
    return found


def read_network(value: Any) -> AbstractScale | IntervalNetwork:
    """A scale, or a free-form network."""
    if isinstance(value, AbstractScale | IntervalNetwork):
        return value
    if isinstance(value, Tuning):
        return of_tuning(value)
    if isinstance(value, Sieve):
        return of_sieve(value)
    if isinstance(value, Network):
        return AbstractScale(value)
    if isinstance(value, Mapping):
        return _of_table(value, "scale")
    if isinstance(value, str) and value.startswith("{") and '":' in value:
        with suppress(json.JSONDecodeError, RecursionError):
            return _of_table(json.loads(value), "scale")
    if isinstance(value, str) and is_contents(value.strip()):
        return of_tuning(Tuning.parse(value))
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{quote(value)} is not a scale's name, formula or file")
    path = locate(value)
    if path.suffix.lower() == ".toml":
        data = parse_toml(read_text(path), path)
        with at(path):
            return _of_table(data, path.stem)
    if path.suffix.lower() in ENDINGS:
        tuning = read_scl(value)
        with at(path):
            return of_tuning(tuning)
    return _of_text(str(value).strip())


def stored(scale: AbstractScale | IntervalNetwork) -> str:
    """Text that `read_network` turns into the same scale, with no file at hand."""
    if isinstance(scale, IntervalNetwork):
        return scale.stored()
    if scale.source and scale == read_scale(scale.source):
        return scale.source
    nodes = [{"name": n.name, "degree": n.degree, "weight": n.weight} for n in scale.network.nodes]
    edges = [
        {"from": e.lower, "to": e.upper, "interval": exact(e.interval), "direction": e.direction}
        for e in scale.network.edges
    ]
    data = {"name": scale.name, "tonic": scale.tonic_degree, "nodes": nodes, "edges": edges}
    if scale.dominant_degree:
        data["dominant"] = scale.dominant_degree
    return json.dumps(data | {"altered": {d: exact(by) for d, by in scale.altered.items()}})
