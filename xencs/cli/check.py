"""xencs check"""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from xencs.base.errors import InputError
from xencs.cli import output
from xencs.cli.output import setting
from xencs.take import Take, open_take


@contextmanager
def _opened(file: str, changes: dict[str, Any]) -> Iterator[Take]:
    with open_take(file, **changes) as take:
        if ".mid" not in take.music.formats:
            raise InputError("it has no notes for players", place=file)
        yield take


def check(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="a piece, a take, a table, MIDI or MusicXML")
    ],
    seed: Annotated[str | None, setting("--seed", "N", "another seed")] = None,
    limits: Annotated[
        str | None, setting("--limits", "NAME=X,…", "beside the file's own, such as reach=16")
    ] = None,
    as_json: output.Json = False,
) -> None:
    """List what the players cannot do, by player and bar. The exit status is 1 if there is any.

    Examples:
      xencs check piece.toml
      xencs check piece.toml --limits "reach=16, cello.stretch=5" --json
    """
    changes: dict[str, Any] = {"seed": seed} if seed else {}
    if limits:
        with _opened(file, changes) as take:
            changes["limits"] = ", ".join([*take.recipe.stored().get("limits", ()), limits])
    with _opened(file, changes) as take:
        found, facts = take.problems(), take.music.facts()
    if as_json:
        mended = {key: facts[key] for key in ("seed", "mended") if key in facts}
        print(json.dumps({**mended, "problems": [each._asdict() for each in found]}))
    else:
        width = max((len(each.player) for each in found), default=0)
        for each in found:
            print(f"{each.player:<{width}}  bar {each.bar:<4} {each.kind:<11}{each.text}")
        output.print_facts({"mended": output.counted(facts["mended"])} if "mended" in facts else {})
        output.print_facts({"problems": output.counted(Counter(each.kind for each in found))})
    raise typer.Exit(1 if found else 0)
