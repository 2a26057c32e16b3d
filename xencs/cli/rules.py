"""xencs rules"""

import json
from pathlib import Path
from typing import Annotated

import typer

from xencs.base import kinds, limits
from xencs.base.errors import about
from xencs.base.files import write_text
from xencs.cli import output
from xencs.cli.output import setting
from xencs.composing.recipe import draw_seed
from xencs.theory.chance import Chance
from xencs.theory.grammars import Language
from xencs.theory.grammars.rules import Counts, generate, read_rules

OwnLanguage = Annotated[str | None, setting("--language", "FILE", "your own classes and grammars")]
Seed = Annotated[str | None, setting("--seed", "N", "drawn if not given")]


def read_seed(seed: str | None) -> int:
    with about("seed"):
        return draw_seed() if seed is None else int(kinds.SEED.read(seed))


def rules(
    source: Annotated[
        str, typer.Argument(metavar="GRAMMAR", help="its name, or a file of rules to check")
    ] = "balanced",
    counts: Annotated[
        str | None, setting("--counts", "ALL,START,END", "how many rules of each kind")
    ] = None,
    paths: Annotated[str, setting("--paths", "N", "paths to show [3]")] = "3",
    language: OwnLanguage = None,
    seed: Seed = None,
    file: Annotated[
        str | None, output.option("-o", "--output", metavar="PATH", help="write the rules")
    ] = None,
    as_json: output.Json = False,
) -> None:
    """Generate a legal rule set, or check your own, and show paths through it.

    Examples:
      xencs rules balanced --counts 20,2,5 --seed 1 -o balanced.txt
      xencs rules balanced.txt --paths 10
    """
    own, number = Language.read(language or {}), read_seed(seed)
    with about("paths"):
        size = kinds.whole(0, limits.PATH).read(paths)
    if "." in source or Path(source).is_file():
        sets = list(read_rules(source, own).values())
    else:
        grammar = own.grammar(source)
        with about("counts"):
            wanted = counts and Counts.read(counts)
            sets = [generate(grammar, wanted, Chance(number, "rules", grammar.name))]
    text, chance = "\n".join(map(str, sets)), Chance(number, "paths")
    found = [each.derive(chance, 24) for each in sets for _ in range(size)]
    if file:
        write_text(Path(file).expanduser(), text)
    listed = [str(rule) for each in sets for rule in each.rules]
    report = {"seed": number, "rules": listed, "paths": found, "files": [file] if file else []}
    lines = [text, f"# seed {number}", *(f"# {' '.join(path)}" for path in found)]
    print(json.dumps(report) if as_json else "\n".join(lines))
