"""xencs presets, xencs schema"""

import json
from typing import Annotated

import typer

from xencs.base.errors import InputError, quote, suggest
from xencs.cli import output
from xencs.models import recipe_class, summaries


def presets(
    model: Annotated[
        list[str] | None, typer.Argument(metavar="MODEL", help="only this model's")
    ] = None,
    as_json: output.Json = False,
) -> None:
    """List the presets. Use one with --preset; any other option overrides its values.

    Examples:
      xencs presets
      xencs presets analogique --json
    """
    wanted = " ".join(model or [])
    names = [name for name in summaries() if name.startswith(wanted)]
    if not names:
        raise InputError(f"there is no model {quote(wanted)}; {suggest(wanted, summaries())}")
    found = {
        name: {preset: about for preset, (about, _) in recipe_class(name).presets.items()}
        for name in names
    }
    if as_json:
        print(json.dumps(found))
        return
    for name, table in found.items():
        if table:
            print(f"xencs {name} --preset")
        for preset, about in table.items():
            print(f"  {preset:<16}{about}")


def schema() -> None:
    """Print the JSON Schema of piece files, which gives editors completion.

    Examples:
      xencs schema > piece.schema.json
    """
    from xencs.piece.schema import piece_schema

    print(json.dumps(piece_schema(), indent=1))
