"""Music as a page of arcs: SVG that an editor can change and `xencs upic` can play."""

import colorsys
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

from xencs.base import limits
from xencs.base.arrays import Columns
from xencs.formats.svg.names import INKSCAPE, OURS
from xencs.score import Score
from xencs.theory.pitch import HIGHEST, LOWEST, midi_number

_WIDTH, _HEIGHT, _PEN = 1600, 900, 4
"""In pixels. The pen is that of an arc of intensity 1."""
_LEVELS = ("level_start", "level_middle", "level_end")


class Sheet(NamedTuple):
    """Voices and arcs are plain data, as in a piece file."""

    duration: float
    voices: Mapping[str, Mapping[str, Any]]
    arcs: Sequence[Mapping[str, Any]]
    range: tuple[float, float] | None = None


def _gestures(notes: Columns) -> Iterator[tuple[int, dict[str, Any]]]:
    """An arc for each phrase, and for each note that is in none; with its first row."""
    count, pitch = len(notes["start"]), notes["pitch"]
    goal = midi_number(notes["glide"]) if "glide" in notes else pitch
    phrase = notes.get("phrase", np.zeros(count)) * ("glide" in notes)
    keys = np.where(phrase > 0, phrase, -1 - np.arange(count))
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        first, last = rows[0], rows[-1]
        points = np.column_stack([notes["start"][rows], pitch[rows]]).tolist()
        points.append([notes["start"][last] + notes["duration"][last], goal[last]])
        swell = notes["amplitude"][[first, rows[len(rows) // 2], last]]
        if len(rows) == 1 and _LEVELS[0] in notes:
            swell = swell * [notes[key][first] for key in _LEVELS]
        arc = {"points": points, "intensity": float(swell.max())}
        if np.ptp(swell):
            arc["envelope"] = (swell / swell.max()).round(3).tolist()
        yield first, arc


def sheet_of(score: Score) -> Sheet:
    """A voice for each part, and for each timbre within it."""
    voices: dict[str, dict[str, Any]] = {}
    arcs: list[dict[str, Any]] = []
    for part in score.staves():
        timbres, player = part.notes["timbre"], part.staff and part.staff.player
        is_mixed = len(set(timbres.tolist())) > 1
        for row, arc in _gestures(part.notes):
            name = f"{part.name} {timbres[row]}" if is_mixed else part.name
            voices[name] = {"timbre": str(timbres[row]), "pan": float(part.notes["pan"][row])}
            if player and not player.drums:
                voices[name]["players"] = [player.key]
            arcs.append(arc | {"voice": name})
    end = max(arc["points"][-1][0] for arc in arcs)
    return Sheet(end if score.listing.passage else max(end, score.length or 0), voices, arcs)


def _octaves(sheet: Sheet) -> tuple[float, float]:
    """From C to C, with room to draw above and below."""
    pitches = [pitch for arc in sheet.arcs for _, pitch in arc["points"]]
    low, high = 12 * math.floor(min(pitches) / 12 - 0.1), 12 * math.ceil(max(pitches) / 12 + 0.1)
    return max(low, LOWEST), min(high, HIGHEST)


def _quoted(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
    return quoteattr(re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", " ", text))


def _paper(duration: float, low: float, high: float) -> Iterator[str]:
    yield (
        f'<g inkscape:groupmode="layer" inkscape:label="paper" {OURS}guide="true"'
        ' sodipodi:insensitive="true" font-size="12" font-family="sans-serif" fill="#888">'
    )
    yield f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="white"/>'
    for pitch in range(math.ceil(low), math.floor(high) + 1):
        y, shade = _HEIGHT * (high - pitch) / (high - low), "#eee" if pitch % 12 else "#bbb"
        yield f'<path d="M0 {y:.3f}H{_WIDTH}" stroke="{shade}" stroke-width="0.5"/>'
        if not pitch % 12:
            yield f'<text x="3" y="{y - 3:.3f}">C{pitch // 12 - 1}</text>'
    step = next(n for n in (0.1, 0.5, 1, 5, 10, 30, 60, 600) if duration / n <= 40)
    for time in np.arange(step, duration, step):
        x = _WIDTH * time / duration
        yield f'<path d="M{x:.3f} 0V{_HEIGHT}" stroke="#ddd" stroke-width="0.5"/>'
        yield f'<text x="{x + 3:.3f}" y="12">{time:g} s</text>'
    yield "</g>"


def _lines(sheet: Sheet) -> Iterator[str]:
    low, high = sheet.range or _octaves(sheet)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{INKSCAPE}"'
    yield '  xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
    yield f'  width="{_WIDTH}" height="{_HEIGHT}" viewBox="0 0 {_WIDTH} {_HEIGHT}"'
    yield f'  {OURS}duration="{sheet.duration:.6f}" {OURS}range="{low:.10g}:{high:.10g}"'
    yield f'  {OURS}pen="{_PEN / _HEIGHT:.9f}">'
    yield from _paper(sheet.duration, low, high)
    paths: dict[str, list[str]] = {name: [] for name in sheet.voices}
    scale = _WIDTH / sheet.duration, _HEIGHT / (low - high)
    for arc in sheet.arcs:
        points = (np.array(arc["points"]) - [0, high]) * scale
        course = " ".join(f"{x:.8g},{y:.7g}" for x, y in points.tolist())
        keys = {"name": "inkscape:label"} | {k: OURS + k for k in ("envelope", "modulator")}
        more = "".join(f" {keys[key]}={_quoted(arc[key])}" for key in keys if key in arc)
        width = _PEN * arc["intensity"]
        paths[arc["voice"]].append(f'<path d="M{course}" stroke-width="{width:.5g}"{more}/>')
    for number, (name, voice) in enumerate(sheet.voices.items()):
        shares = colorsys.hsv_to_rgb((0.6 + 0.382 * number) % 1, 0.85, 0.7)
        colour = bytes(round(255 * share) for share in shares).hex()
        yield (
            f'<g inkscape:groupmode="layer" inkscape:label={_quoted(name)} fill="none"'
            f' stroke="#{colour}" stroke-linejoin="round" {OURS}voice={_quoted(voice)}>'
        )
        yield from paths[name]
        yield "</g>"
    yield "</svg>\n"


def write(sheet: Sheet, path: Path) -> None:
    limits.check(len(sheet.arcs), limits.ARCS, "arcs on a page")
    points = sum(len(arc["points"]) for arc in sheet.arcs)
    limits.check(2 * points, limits.SVG_NUMBERS, "numbers in paths")
    path.write_text("\n".join(_lines(sheet)), encoding="utf-8", newline="\n")
