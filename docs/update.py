"""python docs/update.py rewrites the tables that come from the code; --images, the pictures."""

import inspect
import re
import runpy
import shlex
import sys
from collections import Counter
from pathlib import Path

from xencs.base import kinds, limits
from xencs.cli import run
from xencs.composing.groups import FOLDED
from xencs.composing.recipe import Recipe
from xencs.effects.chain import EFFECTS
from xencs.models import recipe_class
from xencs.piece.layer import PLACING
from xencs.piece.piece import Piece
from xencs.score.abilities import Limits
from xencs.score.players import players
from xencs.theory.pitch import Pitch
from xencs.theory.streams.core import NAMES, function, parameters

DOCS = Path(__file__).parent
IMAGES = {
    "analogique": "analogique --preset tape --grains poisson --seed 1",
    "confluence": f"render {shlex.quote(str(DOCS.parent))}/renders/confluence.toml",
    "gendy": "gendy --field 1.5 --seed 1",
    "tartyp": "tartyp --duration 30 --seed 2",
    "knet": "knet --seed 1",
    "st": "st --preset quartet --duration 30 --seed 1",
    "walk": "walk --preset mikka --seed 1",
    "space": "analogique --screens 24 --seed 1 --azimuth circle(6) --extent line(0,200) "
    "--elevation line(0,30):line(5,80) --speakers ring:8",
    "scale": "scale show melodic-minor",
    "sieve": "sieve rhythm psappha 5@0 --pulse 2,1,1 --tempo 152 --duration 15.7 --seed 1",
}


def _table(head: list[str], rows: list[list[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |\n" for row in lines)


def _parameters(name: str) -> str:
    """Of a model; or of a folded group, by its page's name."""
    page = name if name in FOLDED.values() else None
    model, rows = Piece if name == "piece" else recipe_class("walk" if page else name), []
    for key, field in model.model_fields.items():
        if FOLDED.get(field.group) == page and (page or key not in Recipe.model_fields):
            kind = model.kind(key)
            default = (
                ""
                if field.default in (None, "") or field.is_required()
                else f"`{kinds.word(field.default)}`"
            )
            meaning = f"{field.description}" + (f" ({kind.limit})" if kind.limit else "")
            rows.append([f"`{key}`" + " ~" * ("~" in kind.metavar), default, meaning])
    presets = [[f"`{preset}`", about] for preset, (about, _) in model.presets.items() if not page]
    tables = [_table(["parameter", "default", "meaning"], rows)]
    return "\n".join(tables + [_table(["preset", "what it is"], presets)] * bool(presets))


def _streams() -> str:
    rows = []
    for name in NAMES:
        words = [
            key if default is inspect.Parameter.empty else f"{key}={kinds.word(default)}"
            for key, _, default in parameters(name)
        ]
        rows.append([f"`{name}({', '.join(words)})`", " ".join(function(name).__doc__.split())])
    return _table(["stream", "gives"], rows)


def _effects() -> str:
    rows = []
    for name, effect in EFFECTS.items():
        words, meanings = [], []
        for key in effect.value_names():
            field = effect.model_fields[key]
            if key == "mix" and field.default == 1:
                continue
            has_default = not field.is_required() and field.default is not None
            words.append(f"{key}={kinds.word(field.default)}" if has_default else key)
            limit = f" ({field.kind.limit})" if field.kind.limit else ""
            mark = " ~" * ("~" in field.kind.metavar)
            meanings += [f"`{key}`{mark}: {field.description}{limit}"] * (key != "mix")
        about = " ".join(effect.__doc__.split())
        rows.append([f"`{name}({', '.join(words)})`", about, "<br>".join(meanings)])
    return _table(["effect", "what it does", "values"], rows)


def _placing() -> str:
    rows = [
        [f"`{key}`", "" if d is None else f"`{d}`", about] for key, (_, d, about) in PLACING.items()
    ]
    return _table(["key", "default", "meaning"], rows)


def _players() -> str:
    families: dict[str, list[str]] = {}
    for key, each in players().items():
        drums = " to ".join(map(str, sorted({len(each.drums), len(each.drums + each.more)})))
        reach = drums if each.drums else f"{Pitch.of(each.low)}-{Pitch.of(each.high)}"
        families.setdefault(each.family, []).append(f"`{key}` ({reach})")
    rows = [[family, ", ".join(members)] for family, members in families.items()]
    return _table(["family", "players, with their sounding ranges or their number of drums"], rows)


def _limits() -> str:
    rows = re.findall(r"(?m)^([A-Z_]+) = .*  # (.*)", inspect.getsource(limits))
    return _table(
        ["at most", "what"], [[limits.figure(getattr(limits, n)), what] for n, what in rows]
    )


def _abilities() -> str:
    fields = re.findall(r'(\w+): float = .*\n +"""(.*)\."""', inspect.getsource(Limits))
    rows = []
    for name, meaning in fields:
        families: dict[str, dict[str, str]] = {}
        for key, each in players().items():
            value = getattr(each.limits, name)
            shown = str(Pitch.of(value)) if name == "pizzicato" and value < 128 else f"{value:g}"
            families.setdefault(each.family, {})[key] = shown * each.has_limit(name)
        cells = []
        for family, values in families.items():
            usual = Counter(values.values()).most_common(1)[0][0]
            cells += [f"{family} {usual}"] * bool(usual)
            cells += [f"{key} {value}" for key, value in values.items() if value != usual]
        rows.append([f"`{name}`", meaning[0].lower() + meaning[1:], ", ".join(cells)])
    return _table(["limit", "meaning", "value"], rows)


TABLES = {
    "abilities": _abilities,
    "effects": _effects,
    "streams": _streams,
    "placing": _placing,
    "limits": _limits,
    "players": _players,
}


def updated(text: str) -> str:
    def fill(found: re.Match[str]) -> str:
        body = _parameters(found[3]) if found[3] else TABLES[found[2]]()
        return f"{found[1]}{body}<!-- end -->"

    pattern = r"(<!-- (parameters: ([\w ]+)|\w+) -->\n).*?<!-- end -->"
    return re.sub(pattern, fill, text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(updated(page.read_text(encoding="utf-8")), encoding="utf-8")
    for stub, text in runpy.run_path(str(DOCS / "stubs.py"))["stubs"]().items():
        stub.write_text(text, encoding="utf-8")
    for name, line in IMAGES.items() if "--images" in sys.argv else ():
        from PIL import Image

        path = DOCS / "images" / f"{name}.png"
        assert run([*shlex.split(line), "-o", str(path)]) == 0
        Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)
