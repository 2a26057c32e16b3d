"""xencs render"""

from typing import Annotated

import typer

from xencs import kinds
from xencs.cli import output
from xencs.cli.output import option
from xencs.errors import about


def render(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="any .csd, or a .wav, .flac or .ogg from xencs")
    ],
    outputs: output.Outputs = None,
    seed: Annotated[str | None, option("--seed", metavar="N", help="another seed")] = None,
    sr: Annotated[str | None, option("--sr", metavar="N", help="another sample rate")] = None,
    gain: Annotated[str | None, option("--gain", metavar="DB", help="another level in dB")] = None,
    duration: Annotated[
        str | None, option("--duration", metavar="TIME", help="stop a .csd after this long")
    ] = None,
    engine: output.Engine = "auto",
    play: output.Play = False,
    as_json: output.Json = False,
    quiet: output.Quiet = False,
) -> None:
    """Render a .csd, or make a take again from the recipe inside it.

    Examples:
      xencs render take.wav -o again.wav
      xencs render take.csd --seed 8 -o another.flac
    """
    from xencs.piece.foreign import open_take

    given = {"seed": seed, "sr": sr, "gain": gain}
    changes = {key: value for key, value in given.items() if value is not None}
    with about("duration"):
        longest = None if duration is None else kinds.seconds(0.001).read(duration)
    output.deliver(
        lambda bar: open_take(file, engine, bar, duration=longest, **changes),
        outputs,
        engine=engine,
        play=play,
        as_json=as_json,
        quiet=quiet,
    )
