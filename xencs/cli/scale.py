"""xencs scale show, list, derive and search"""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about
from xencs.base.files import write_text
from xencs.cli import output
from xencs.cli.output import setting
from xencs.theory.pitch import PITCH, PITCH_RANGE, Pitch, split_tonic
from xencs.theory.scales import KeyboardMap, Scale, library
from xencs.theory.scales.free import NETWORKS, IntervalNetwork
from xencs.theory.scales.network import DOWN, UP, read_direction
from xencs.theory.scales.picture import graphs, unfolded
from xencs.theory.scales.scala import archive
from xencs.theory.scales.search import passages
from xencs.theory.scales.sources import read_network

_ABOUT = "a name, a sieve formula, or a .scl or .toml file"
Named = Annotated[str, typer.Argument(metavar="SCALE", help=_ABOUT)]


def _show_free(
    network: IntervalNetwork,
    tonic: Pitch,
    moves: str | None,
    seed: int | None,
    outputs: list[str] | None,
    as_json: bool,
) -> None:
    with about("moves"):
        steps: int | list[str] = kinds.items(moves) if moves else 0
        if moves and moves.isdecimal() and moves not in {move.name for move in network.moves}:
            steps = kinds.integer(moves)
        path = network.walk(steps, tonic, seed=seed or 0)
    stops = [{"move": s.move, "node": s.node, "pitches": list(map(str, s.pitches))} for s in path]
    name, rows = f"{tonic.name} {network.name}", network.table()["moves"]
    files = output.draw(outputs, name, lambda: [unfolded(network, tonic)])
    if as_json:
        print(json.dumps({"scale": name, "moves": rows, "path": stops, "files": files}))
        return
    output.print_facts({"network": name} | ({"files": files} if files else {}))
    print(f"\n{'move':<10}{'from':<10}{'to':<10}{'interval':<10}weight")
    for move in network.moves:
        ends = f"{move.source:<9} {move.target:<9}"
        print(f"{move.name:<9} {ends} {move.interval!s:<9} {move.weight:g}")
    if moves:
        print()
        for stop in path:
            print(f"{stop.move or 'start':<9}", *stop.pitches)


def show(
    name: Named,
    tonic: Annotated[str | None, setting("--tonic", "PITCH", "its tonic [C4]")] = None,
    kbm: Annotated[str | None, setting("--kbm", "FILE", "or a Scala keyboard map")] = None,
    span: Annotated[str | None, setting("--range", "LO:HI", "the pitches; else a cycle")] = None,
    direction: Annotated[str, setting("--direction", "up|down", "the pathway [up]")] = UP,
    seed: Annotated[str | None, setting("--seed", "N", "choose branches by their weights")] = None,
    outputs: Annotated[
        list[str] | None,
        output.option("-o", "--output", metavar="PATH", help="a .png, a .svg or a .scl"),
    ] = None,
    as_json: output.Json = False,
    moves: Annotated[str | None, setting("--moves", "N|NAME,…", "walk a free-form network")] = None,
) -> None:
    """Print a scale's pitches, draw its network, or write it as a Scala file.

    Examples:
      xencs scale show melodic-minor --tonic G3 -o network.svg
      xencs scale show "5@0|7@0 by 50c" --range C3:C5 -o sieve.scl
      xencs scale show tonnetz-triads --moves P,L,R
    """
    with about("tonic"):
        pitch = None if tonic is None else PITCH.read(tonic)
    with about("range"):
        low, high = PITCH_RANGE.read(span) if span else (None, None)
    with about("direction"):
        way = read_direction(direction)
    with about("seed"):
        number = None if seed is None else kinds.SEED.read(seed)
    named, kind = split_tonic(name)
    network, pitch = read_network(kind), pitch or Pitch.read(named or "C4")
    if isinstance(network, IntervalNetwork):
        for key, given in (("kbm", kbm), ("range", span), ("direction", way != UP)):
            if given:
                raise InputError("has no effect on a free-form network", key=key)
        if seed and not moves:
            raise InputError("has no effect on a free-form network without --moves", key="seed")
        _show_free(network, pitch, moves, number, outputs, as_json)
        return
    if moves:
        raise InputError("only a free-form network, such as tonnetz, has these", key="moves")
    keys = KeyboardMap.read(kbm) if kbm else None
    scale = Scale(network, pitch, kbm=keys)
    pitches = scale.pitches(low, high, way, seed=number)
    back = scale.pitches(low, high, DOWN if way == UP else UP, seed=number)
    facts: dict[str, Any] = {
        "scale": scale.name,
        "pitches": list(map(str, pitches)),
        "frequencies": [each.frequency for each in pitches],
        "cents": [round(100 * (each.midi - scale.tonic.midi), 6) for each in pitches],
        "degrees": scale.degrees(low, high, way, seed=number),
        "period": round(100 * scale.abstract.period, 6),
    }
    if [p.midi for p in back[::-1]] != [p.midi for p in pitches]:
        facts[DOWN if way == UP else UP] = list(map(str, back))
    if keys:
        table = Scale(network).tuning().frequencies(keys).tolist()
        facts["keys"] = [hz if 0 < hz < float("inf") else None for hz in table]
    texts = {".scl": lambda: scale.tuning(way).text()}
    facts["files"] = output.draw(outputs, scale.name, lambda: graphs(scale), texts=texts)
    if as_json:
        print(json.dumps(facts))
        return
    columns = [facts.pop(key) for key in ("degrees", "pitches", "cents", "frequencies")]
    facts["period"] = f"{facts['period']:g} cents"
    output.print_facts({key: value for key, value in facts.items() if value and key != "keys"})
    print(f"\ndegree  {'pitch':<12}{'cents':>9}{'Hz':>11}")
    for degree, label, cents, hz in zip(*columns, strict=True):
        print(f"{degree:>6}  {label:<12}{cents:>9.1f}{hz:>11.3f}")


def names(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="search the Scala archive too")] = "",
    as_json: output.Json = False,
) -> None:
    """List the scales that have names.

    Examples:
      xencs scale list
      xencs scale list slendro
    """
    found = [
        name
        for name in (*library.NAMES, *NETWORKS, *(archive() if text else ()))
        if text.lower() in name
    ]
    print(json.dumps({"scales": found}) if as_json else "\n".join(found))


def derive(
    name: Named,
    pitches: Annotated[list[str], typer.Argument(metavar="PITCH…", help="names, MIDI or Hz")],
    as_json: output.Json = False,
) -> None:
    """Find the tonics on which a kind of scale holds most of some pitches.

    Examples:
      xencs scale derive major C4 G4 B4 F2
    """
    ranked = Scale(name).derive_ranked(" ".join(pitches))[:5]
    rows = [{"scale": s.name, "tonic": str(s.tonic), "matched": count} for count, s in ranked]
    lines = (f"{row['matched']:>3} matched  {row['scale']}" for row in rows)
    print(json.dumps({"scales": rows}) if as_json else "\n".join(lines))


def search(
    file: Annotated[str, typer.Argument(metavar="FILE", help="MIDI, MusicXML or a table of notes")],
    name: Named = "major",
    tonic: Annotated[str | None, setting("--tonic", "PITCH,…", "tonics to try [C4]")] = None,
    least: Annotated[str, setting("--least", "N", "degrees in a passage [4]")] = "4",
    labelled: Annotated[
        str | None,
        output.option("-o", "--output", metavar="PATH", help="a .musicxml, with the degrees"),
    ] = None,
    as_json: output.Json = False,
) -> None:
    """Find consecutive scale passages in a melody, and label their degrees.

    Examples:
      xencs scale search quartet.musicxml major --tonic G,D --least 5 -o labelled.musicxml
    """
    from xencs.formats.melodies import label, read_melodies

    with about("tonic"):
        tonics = kinds.several(PITCH, 48).read(tonic) if tonic else [None]
    with about("least"):
        size = kinds.whole(2, limits.DEGREES).read(least)
    scales, (melodies, page) = [Scale(name, each) for each in tonics], read_melodies(file)
    if labelled and (page is None or Path(labelled).suffix.lower() != ".musicxml"):
        raise InputError("labels go from a MusicXML file to a .musicxml", place=labelled)
    rows: list[dict[str, Any]] = []
    for melody in melodies:
        for scale in scales:
            spelled = page is not None and scale.abstract.spelled
            for found in passages(melody.pitches, scale, least=size, spelled=spelled):
                row = {"part": melody.name, "at": melody.places[found.first], "scale": scale.name}
                more = {"pitches": list(map(str, found.pitches)), "degrees": found.degrees}
                rows.append(row | {"direction": found.direction, "note": found.first + 1} | more)
                for note, degree in zip(melody.notes[found.first :], found.degrees, strict=False):
                    label(note, f"{scale.tonic.name}^{degree}")
    if labelled and page:
        from xencs.formats.musicxml.file import text

        write_text(Path(labelled), text(page.score))
    if as_json:
        print(json.dumps({"passages": rows, "files": [labelled] if labelled else []}))
        return
    for each in rows:
        notes = " ".join(map("{}^{}".format, each["pitches"], each["degrees"]))
        print(f"{each['part']}, {each['at']}: {each['scale']}, {each['direction']}: {notes}")
    print("1 passage" if len(rows) == 1 else f"{len(rows)} passages")
