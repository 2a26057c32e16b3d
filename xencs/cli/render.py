"""xencs render"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from xencs.base import kinds
from xencs.base.errors import InputError, XencsError, about
from xencs.base.inputs import Inputs, note_read, noting
from xencs.cli import output
from xencs.cli.output import option
from xencs.composing.halls import NAMES
from xencs.composing.recipe import draw_seed
from xencs.take import Take, open_take

_EDGE = "only this passage; a mark, a layer, a section or a bar may stand for a time"


def render(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="a piece (.toml), any .csd or .orc, or audio from xencs"
        ),
    ],
    sco: Annotated[
        str | None, typer.Argument(metavar="SCO", help="an .orc's score; else the one beside it")
    ] = None,
    outputs: output.Outputs = None,
    seed: Annotated[str | None, option("--seed", metavar="N", help="another seed")] = None,
    sr: Annotated[str | None, option("--sr", metavar="N", help="another sample rate")] = None,
    gain: Annotated[str | None, option("--gain", metavar="DB", help="another level in dB")] = None,
    speakers: Annotated[
        str | None, option("--speakers", metavar="LAYOUT", help=f"another hall: {NAMES}")
    ] = None,
    duration: Annotated[
        str | None, option("--duration", metavar="TIME", help="stop a .csd after this long")
    ] = None,
    from_: Annotated[str | None, option("--from", metavar="TIME|NAME", help=_EDGE)] = None,
    to: Annotated[str | None, option("--to", metavar="TIME|NAME", help=_EDGE)] = None,
    only: Annotated[
        str | None, option("--only", metavar="players|tape|click", help="what is heard")
    ] = None,
    solo: Annotated[
        list[str] | None, option("--solo", metavar="LAYER", help="only this layer; repeatable")
    ] = None,
    stems: Annotated[bool, option("--stems", help="each layer alone too, beside the mix")] = False,
    watch: Annotated[bool, option("--watch", help="render again whenever a file is saved")] = False,
    loudness: output.Loudness = None,
    ceiling: output.Ceiling = None,
    bits: output.Bits = None,
    split: output.Split = None,
    engine: output.Engine = "auto",
    play: output.Play = False,
    driver: output.Driver = None,
    device: output.Device = None,
    no_cache: output.NoCache = False,
    as_json: output.Json = False,
    quiet: output.Quiet = False,
) -> None:
    """Render a piece or a .csd, or make a take again from the recipe inside it.

    Examples:
      xencs render piece.toml --stems
      xencs render piece.toml --from 2:00 --to 2:30 --solo bells --watch --play
      xencs render piece.toml --only click --from "bar 17"
      xencs render take.wav -o again.wav
      xencs render old.orc old.sco --gain -6
      xencs render take.csd --seed 8 -o another.flac
    """
    given: dict[str, Any] = {"seed": seed, "sr": sr, "gain": gain}
    given |= {"from": from_, "to": to, "solo": solo or None, "only": only}
    given["speakers"] = speakers
    given |= {"loudness": loudness, "ceiling": ceiling, "bits": bits, "split": split}
    changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    with about("duration"):
        longest = None if duration is None else kinds.seconds(0.001).read(duration)
    delivery = output.Delivery(
        outputs, engine, play, driver, device, no_cache, as_json, quiet, stems
    )
    drawn = draw_seed()

    def make(bar: output.Bar) -> Take:
        opened = partial(
            open_take, file, engine, bar, sco=sco, duration=longest, cache=not no_cache
        )
        take = opened(**changes)
        if watch and hasattr(take, "recipe") and "seed" not in take.recipe.model_fields_set:
            return opened(seed=drawn, **changes)
        return take

    if watch:
        _watch(lambda: delivery.deliver(make), Path(file), outputs or [])
    delivery.deliver(make)


def _watch(once: Callable[[], list[str] | None], file: Path, outputs: list[str]) -> NoReturn:
    """An error is shown, and then it waits for the next save like any other."""
    if any(Path(path).resolve() == file.resolve() for path in outputs):
        raise InputError("cannot be both watched and written", place=str(file))
    while True:
        redone = None
        with noting(Inputs()) as inputs:
            note_read(file)
            try:
                redone = once()
            except XencsError as error:
                print(f"error: {error}", file=sys.stderr)
        sys.stdout.flush()
        news = "" if redone is None else f"redid {', '.join(redone) or 'no layer'}; "
        print(f"{news}watching {file}; Ctrl-C stops", file=sys.stderr, flush=True)
        while inputs.hold():
            time.sleep(0.2)
        time.sleep(0.1)  # Editors save in several steps.
