"""xencs speakers"""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

import typer

from xencs.cli import output
from xencs.cli.output import option
from xencs.composing.halls import NAMES, SPEAKERS
from xencs.models.written.recipe import Notes
from xencs.score.hall import Hall, Speaker
from xencs.score.vbap import Ring
from xencs.take import Take

_DIRECTIONS = {
    "front": Speaker(0),
    "front left": Speaker(45),
    "left": Speaker(90),
    "back left": Speaker(135),
    "back": Speaker(180),
    "back right": Speaker(-135),
    "right": Speaker(-90),
    "front right": Speaker(-45),
    "above": Speaker(0, 90),
    "below": Speaker(0, -90),
}
_ROLL, _STROKE, _PAUSE = 12, 0.04, 0.7


class Pip(NamedTuple):
    start: float
    duration: float
    pitch: float
    timbre: str
    force: float


def _call(number: int, now: float) -> Iterator[Pip]:
    """A drum roll, a long low pip for each ten, and a short high one for each unit, in fives."""
    yield from (Pip(now + n * _STROKE, _STROKE, 55, "snare", 0.5) for n in range(_ROLL))
    now += 1
    for _ in range(number // 10):
        yield Pip(now, 0.4, 64, "reed", 0.5)
        now += 0.6
    for unit in range(number % 10):
        yield Pip(now + 0.3 * (unit + unit // 5), 0.1, 81, "reed", 0.5)


def _turns(hall: Hall) -> tuple[list[dict[str, Any]], list[tuple[Pip, Speaker]]]:
    """A row for each channel or direction, and the notes with their places."""
    rows, notes, now = [], list[tuple[Pip, Speaker]](), 0.2
    named = _DIRECTIONS.items() if hall.order else (("", each) for each in hall.speakers)
    for number, (name, place) in enumerate(named, 1):
        row: dict[str, Any] = {"number": number} | ({"name": name} if name else {})
        if place:
            azimuth = 180 - (180 - place.azimuth) % 360
            row |= {"azimuth": azimuth, "elevation": place.elevation, "start": round(now, 2)}
            # A ring would spread a raised sound, even if it hangs at that height itself.
            is_level = not hall.order and isinstance(hall.panner, Ring)
            notes += [
                (n, Speaker(place.azimuth) if is_level else place) for n in _call(number, now)
            ]
            now = notes[-1][0].start + notes[-1][0].duration + _PAUSE
        rows.append(row)
    return rows, notes


def _recipe(hall: Hall, placed: list[tuple[Pip, Speaker]], **more: Any) -> Notes:
    notes, places = zip(*placed, strict=True)
    columns = dict(zip(Pip._fields, map(list, zip(*notes, strict=True)), strict=True))
    azimuth, elevation = (
        f"cycle({', '.join(f'{angle:.9f}'.rstrip('0').rstrip('.') for angle in angles)})"
        for angles in zip(*places, strict=True)
    )
    file = {"title": f"speakers {hall.name}".strip(), "columns": columns}
    return Notes(
        file, speakers=hall, azimuth=azimuth, elevation=elevation, reverb=0, seed=1, **more
    )


def _print(hall: Hall, rows: list[dict[str, Any]]) -> None:
    print(f"{'pips' if hall.order else 'channel':>7}  azimuth  elevation     from")
    for row in rows:
        if "start" in row:
            where = f"{row['azimuth']:7.4g}  {row['elevation']:9.4g}  {row['start']:5.1f} s"
        else:
            where = "silent: an LFE, or not connected"
        print(f"{row['number']:7}  {where}  {row.get('name', '')}".rstrip(), flush=True)


def speakers(
    layout: Annotated[str, typer.Argument(metavar="LAYOUT", help=NAMES)],
    outputs: output.Outputs = None,
    sr: Annotated[str, option("--sr", metavar="N", help="sample rate [44100]")] = "44100",
    gain: Annotated[str, option("--gain", metavar="DB", help="level in dB [-6]")] = "-6",
    engine: output.Engine = "auto",
    play: output.Play = False,
    driver: output.Driver = None,
    device: output.Device = None,
    as_json: output.Json = False,
    quiet: output.Quiet = False,
) -> None:
    """Sound each loudspeaker in turn: a drum roll, then its channel's number in pips.

    A long low pip counts ten, and a short high one counts one. An LFE stays silent.
    AmbiX and binaural get ten named directions. Azimuth 90 is to the left.

    Examples:
      xencs speakers 5.1 -o test.wav
      xencs speakers hall.csv --play
    """
    delivery = output.Delivery(
        outputs=outputs,
        engine=engine,
        play=play,
        driver=driver,
        device=device,
        no_cache=False,
        as_json=as_json,
        quiet=quiet,
    )
    rows, notes = _turns(hall := SPEAKERS.read(layout))
    recipe = _recipe(hall, notes, sr=sr, gain=gain)

    def make(bar: output.Bar) -> Take:
        take = Take(recipe, engine=engine, progress=bar)
        if as_json:
            take.music.reported["turns"] = rows
        return take

    if not as_json and not quiet:
        _print(hall, rows)
    delivery.deliver(make)
