"""xencs analyse, xencs matrix"""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from xencs.base.errors import InputError
from xencs.cli import output
from xencs.cli.output import setting
from xencs.models.analogique import Matrix, picture

_SETTLED, _PATIENCE = 0.01, 200


def _rows(letters: str, rows: Iterable[tuple[str, Sequence[Any]]], form: str) -> list[str]:
    lines = [(name, [format(cell, form) for cell in cells]) for name, cells in rows]
    return [
        f"{name:<8}" + "".join(f"{c:>6}" for c in cells)
        for name, cells in [("", [*letters]), *lines]
    ]


def analyse(
    file: Annotated[str, typer.Argument(metavar="FILE", help="any audio")],
    screen_length: Annotated[str, setting("--screen-length", "TIME", "[0.5]")] = "0.5",
    screen_table: Annotated[
        str | None, setting("--screen-table", "FILE", "your own screens")
    ] = None,
    own: Annotated[str | None, setting("--matrix", "FILE", "your own matrix")] = None,
    discover: Annotated[bool, setting("--discover", "", "find the screens, with no table")] = False,
    groups: Annotated[
        str | None, setting("--groups", "N", "screens to discover; as many as the matrix has")
    ] = None,
    outputs: Annotated[
        list[str] | None,
        output.option("-o", "--output", metavar="PATH", help=".png or .svg; .toml for the table"),
    ] = None,
    as_json: output.Json = False,
) -> None:
    """Name the screens of Analogique B in a recording, from its sound alone.

    Examples:
      xencs analyse take.wav -o heard.png
      xencs analyse take.wav --discover -o table.toml
    """
    from xencs.take.analysis import hearing

    if not discover and any(path.lower().endswith(".toml") for path in outputs or ()):
        raise InputError("a table is written only with --discover", key="output")
    with hearing(file, screen_length, screen_table, own, discover, groups) as (found, sound):
        files = output.draw(
            outputs, Path(file).name, found.panels, sound=sound, texts={".toml": found.table}
        )
    stretches, letters = found.stretches, found.matrix.letters
    if as_json:
        report = {key: getattr(found, key) for key in ("protocol", "confidence", "start", "grains")}
        report |= {
            "times": found.times,
            "screen_length": found.screen_length,
            "screens": found.screens.stored() if discover and found.screens else None,
            "fits": bool(found.protocol),
            "stretches": [each._asdict() for each in stretches],
        }
        print(json.dumps(report | {"transitions": found.transitions.tolist(), "files": files}))
    elif not found.protocol:
        print("This audio fits no screen.")
    else:
        names = [each.name for each in stretches for _ in range(each.screens)]
        print(" seconds  screen  confidence  stretch")
        for row in zip(found.times, found.protocol, found.confidence, names, strict=True):
            print("{:8.2f}  {:<6}  {:10.2f}  {}".format(*row))
        seen = _rows(letters, zip(letters, found.transitions.tolist(), strict=True), "d")
        odds = _rows(letters, zip(letters, found.matrix.rows, strict=True), ".2f")
        print("\nTransitions heard, and the matrix. A column is a screen, a row what follows.")
        print(*(f"{a}   {b[8:]}" for a, b in zip(seen, odds, strict=True)), "", sep="\n")
        plan = [f"{each.name}:{each.screens}" for each in stretches]
        output.print_facts({"protocol": found.protocol, "plan": plan, "grains": found.grains})
        if not discover and found.protocol.count("?") > len(found.protocol) / 2:
            print("Most of these screens are not the table's. --discover finds a tape's own.")
        for path in files:
            print(f"{'wrote':<10} {path}")


def matrix(
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="CSV or TOML; else Xenakis's")
    ] = None,
    outputs: output.Pictures = None,
    as_json: output.Json = False,
) -> None:
    """Report a matrix's equilibrium, its entropy, and how it returns from a perturbation.

    Examples:
      xencs matrix -o matrix.png
    """
    odds = Matrix.read(file) if file else Matrix.xenakis()
    letters, distances = odds.letters, odds.distances(_PATIENCE)
    steps = [int(row.argmax()) if row[-1] else None for row in distances < _SETTLED]
    report = {
        "matrix": odds.stored(),
        "equilibrium": odds.equilibrium.tolist(),
        "entropy": odds.entropy.tolist(),
        "mean_entropy": odds.mean_entropy,
        "return": steps,
        "distances": distances[:, :11].tolist(),
        "files": output.draw(outputs, "Matrix", lambda: picture.of_matrix(odds)),
    }
    if as_json:
        print(json.dumps(report))
        return
    facts = [("share", odds.equilibrium.tolist()), ("bits", odds.entropy.tolist())]
    print(
        *_rows(letters, [*zip(letters, odds.rows, strict=True), ("", []), *facts], ".3f"), sep="\n"
    )
    print(_rows(letters, [("return", ["-" if n is None else n for n in steps])], "")[1])
    print(f"\nA column is a screen. The mean entropy is {odds.mean_entropy:.3f} bits.")
    print("The return is the screens it takes to come within 1% of equilibrium.")
