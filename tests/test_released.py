"""What programs written against a release import and call."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from interface import interface

import xencs
from xencs import moved
from xencs.models import MODELS, recipe_class

IMPORTS = {
    "xencs": "AbstractScale Analogique Gendy InputError Instrument Interval Isography KeyboardMap "
    "Knet KnetFamily KnetGraph Language Layer Matrix Piece Pitch RenderError RuleSet Scale "
    "ScaleMelody Screens Sieve SievePitch SieveRhythm St Stream Take Tartyp Tuning Walk "
    "WeightedSieve XencsError XencsWarning analyse load metabolae passages read_kbm read_scl "
    "render kinds scales streams",
    "xencs.analogique": "Analogique Matrix Screens",
    "xencs.cli": "app main run",
    "xencs.errors": "InputError RenderError XencsError XencsWarning about at quote suggest warn",
    "xencs.gendy": "Gendy",
    "xencs.instrument.recipe": "Instrument",
    "xencs.kinds": "Kind choice real seconds several whole",
    "xencs.knets": "Isography KnetFamily KnetGraph",
    "xencs.models": "MODELS recipe_class",
    "xencs.notes": "Line Played",
    "xencs.piece": "Take load render",
    "xencs.recipe": "Recipe param",
    "xencs.scales": "AbstractScale Edge KeyboardMap Network Node Scale Tuning read_kbm read_scl",
    "xencs.score": "Orchestra Part Score",
    "xencs.sieve": "Fit NOMOS_ALPHA Residual Sieve WeightedSieve metabolae",
    "xencs.sieve.rhythm": "SieveRhythm",
    "xencs.streams": "Stream arcsine cauchy choose cycle degrees exponential gaussian hold "
    "hyperbolic knet layer line logistic markov mask oscillate points poisson quantise shuffle "
    "sieve sine uniform walk wander widths",
    "xencs.tartyp": "Grammar Language Rule RuleSet",
}


@pytest.mark.parametrize("module", IMPORTS)
def test_a_released_import_works_as_the_first_line_of_a_program(module):
    line = f"from {module} import {', '.join(IMPORTS[module].split())}"
    done = subprocess.run([sys.executable, "-W", "error", "-c", line], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("old", moved.MOVED)
def test_an_old_name_gives_the_module_itself(old):
    assert import_module(f"xencs.{old}") is sys.modules[f"xencs.{moved.MOVED[old]}"]


def test_classes_are_the_same_by_either_road():
    from xencs.errors import InputError
    from xencs.gendy.recipe import Gendy

    assert (Gendy, InputError) == (xencs.Gendy, xencs.InputError)
    assert pickle.loads(b"cxencs.pitch\nPitch\n.") is xencs.Pitch
    with pytest.raises(ModuleNotFoundError):
        import_module("xencs.gendy.nothing")


def breaks(old, new):
    """What a call that fitted the old signature could trip over in the new one."""
    old, new = ([word.partition("=") for word in words.split()] for words in (old, new))
    defaults = {name.lstrip("*"): (sign, default) for name, sign, default in new}
    for name, sign, default in old:
        now = defaults.get(name.lstrip("*"))
        if now is None or (sign and default != "…" and now != (sign, default)):
            yield name + sign + default
    in_order, now_in_order = ([name for name, *_ in w if name[0] != "*"] for w in (old, new))
    if now_in_order[: len(in_order)] != in_order:
        yield "the order"
    known = {name.lstrip("*") for name, *_ in old}
    yield from (
        f"needs {key}" for key, (sign, _) in defaults.items() if not sign and key not in known
    )


def test_a_change_of_signature_is_told_from_an_addition():
    assert not list(breaks("a b=1 *c=None", "a=2 b=1 d=3 c=None *e=4"))
    assert list(breaks("a b=1 *c", "b=2 a d")) == ["b=1", "*c", "the order", "needs d"]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_every_released_name_signature_and_flag_is_kept(release):
    released = json.loads(
        (Path(__file__).parent / f"fixtures/interface-{release}.json").read_bytes()
    )
    now, lost = interface(), []
    for group, members in released.items():
        for member, words in members.items():
            found = now.get(group, {}).get(member)
            faults = (
                ["gone"]
                if found is None
                else list(breaks(words, found))
                if words or not member
                else []
            )
            lost += [f"{group} {member}: {fault}" for fault in faults]
    assert lost == [] and len(released) > 80


def sample_recipes():
    names = [name for name in MODELS if name not in ("instrument", "notes", "audio", "upic")]
    layers = {"a": xencs.Layer(xencs.Knet(mpe=True), pan="line(0, 1)")}
    return [*(recipe_class(name)() for name in names), xencs.Piece(layers=layers, title="Étude")]


@pytest.mark.parametrize("recipe", sample_recipes(), ids=lambda recipe: recipe.model)
def test_a_recipe_has_pydantics_methods(recipe):
    model, text = type(recipe), recipe.model_dump_json()
    assert (
        model.model_validate(recipe.model_dump(exclude_unset=True) | {"seed": recipe.seed}).stored()
        == recipe.stored()
    )
    assert model.model_validate_json(text.encode()).stored() == recipe.stored() == json.loads(text)
    assert model.model_validate(recipe) is recipe
    schema = model.model_json_schema()
    jsonschema.Draft7Validator.check_schema(schema)
    assert schema["title"] == model.__name__ and list(schema["properties"]) == list(
        model.model_fields
    )
    assert schema.get("required") == (["layers"] if recipe.model == "piece" else None)


def test_they_give_what_pydantic_gave():
    """The right values are those of release 0.1."""
    recipe = xencs.Gendy.model_validate({"voices": "4", "seed": 1, "sr": 44100})
    assert recipe == xencs.Gendy(voices=4, seed=1) == recipe.model_copy(deep=True)
    assert recipe.model_dump(exclude_unset=True) == {"seed": 1, "sr": 44100, "voices": 4}
    assert recipe.model_dump_json(exclude_defaults=True) == '{"seed":1,"voices":4}'
    assert recipe.dict(include={"sr", "preset", "seed"}, exclude={"seed"}, exclude_none=True) == {
        "sr": 44100
    }
    assert recipe.model_dump_json(include={"seed"}, indent=1) == '{\n "seed": 1\n}'
    assert xencs.Gendy.model_json_schema()["properties"]["sr"] == {
        "default": 44100,
        "description": "sample rate",
        "maximum": 192000,
        "minimum": 8000,
        "title": "Sr",
        "type": "integer",
        "x-group": "Output",
    }
    for bad in ('{"voices": 0}', '{"vioces": 1}', "{", "3"):
        with pytest.raises(ValueError, match=r"voices|valid JSON|a table"):
            xencs.Gendy.model_validate_json(bad)


def test_a_score_is_still_built_from_parts_and_read_as_it_was():
    from xencs.recipe import Recipe

    from xencs.score import Orchestra, Part, Score

    knet = xencs.Knet(duration=1, seed=1, reverb=0, tempo=90, mpe=True)
    made = knet.score()
    assert (made.tempo, made.layout.mpe, made.passage, made.block) == (90, True, None, 32)
    assert (made.written_tempos(), made.layout.finest) == ({0: 90}, 64)
    whole = xencs.Piece(layers={"a": knet.with_(metre="3/4")}).score()
    assert list(map(str, whole.layout.metre)) == ["3/4"]
    assert made.columns()[0] == "start" and not hasattr(made, "nothing")

    class Again(Recipe):
        model = "again"

        def compose(self, chance):
            parts = tuple(Part(p.name, "", p.notes, p.fields, staff=p.staff) for p in made.parts)
            orchestra = Orchestra(made.orchestra.files, data={"channels": 1})
            return Score(
                "Again", 44100, made.duration, 1, parts, orchestra, gain=made.gain, tempo=90
            )

    again = xencs.Take(Again(seed=1))
    assert np.array_equal(again.audio, xencs.Take(knet).audio)
    assert again.score.tempo == 90 and len(again.score.staves()) == 1
