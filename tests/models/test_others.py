"""Models of other packages, found by their entry points."""

import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import soundfile

import xencs as x
from xencs import models
from xencs.studio.session import Session

DRIPS = '''
from pathlib import Path
from typing import Annotated

import numpy as np

from xencs import kinds
from xencs.composing import Line, Played, Recipe, param
from xencs.score import Orchestra, Part, Score, Synthesis


class Drips(Played):
    """Bells at random."""

    model = "drips"
    presets = {"few": ("two bells", {"count": 2})}
    count: Annotated[int, kinds.whole(1, 99)] = param(4, "how many")

    def compose(self, chance):
        pitch = 60 + 24 * chance.uniform(self.count)
        line = Line("a", "wood", np.arange(self.count) / 4, 1, pitch)
        return self.perform("Drips", [line], chance)


class Hum(Recipe):
    model = "sieve hum"

    def compose(self, chance):
        part = Part("hum", "Hum", {"start": np.zeros(1), "duration": np.ones(1)})
        source = Synthesis((part,), Orchestra((Path(__file__).with_name("hum.orc"),)))
        return Score("Hum", self.sr, 1, 1, source)


class Unnamed(Drips):
    pass


class Idle(Recipe):
    model = "idle"


class Render(Drips):
    model = "render"
'''
BROKEN = {
    "missing = nowhere:Model": "ModuleNotFoundError",
    "quits = quitter:Model": "SystemExit: 3",
    "plain = drips:np": "not a subclass",
    "unnamed = drips:Unnamed": 'must say model = "unnamed"',
    "idle = drips:Idle": "no compose method",
    "gendy = drips:Drips": "another model has that name",
    "render = drips:Render": "has no command",
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays a package out as pip does."""

    def call(*entries):
        (info := tmp_path / "site" / "drips-1.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: drips\nVersion: 1\n")
        lines = ["[xencs.models]", "drips = drips:Drips", *entries]
        (info / "entry_points.txt").write_text("\n".join(lines))
        (info.parent / "drips.py").write_text(DRIPS)
        (info.parent / "quitter.py").write_text("raise SystemExit(3)")
        (info.parent / "hum.orc").write_text("instr Hum\n  out poscil(0.5 * giGain, 100)\nendin\n")
        monkeypatch.syspath_prepend(info.parent)
        monkeypatch.setenv("PYTHONPATH", str(info.parent), prepend=os.pathsep)
        models.others.cache_clear()

    yield call
    sys.modules.pop("drips", None)
    models.others.cache_clear()


def test_it_gets_a_command_and_its_outputs_render_again(install, xencs):
    install()
    assert xencs("drips --count 3 --seed 1 -o a.wav -o a.mid --json").json["notes"] == 3
    assert "drips          Bells at random." in xencs("--help").out
    assert "how many [4]" in xencs("drips --help").out
    assert xencs("presets drips --json").json == {"drips": {"few": "two bells"}}
    command = [sys.executable, "-m", "xencs", "render", "a.wav", "-o", "b.wav", "--no-cache"]
    subprocess.run(command, check=True, capture_output=True)
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()


def test_it_may_bring_its_own_csound_and_join_a_group(install, xencs):
    install("sieve hum = drips:Hum")
    assert xencs("sieve hum --gain -6 -o a.wav").status == 0
    assert soundfile.read("a.wav")[0].max() == pytest.approx(0.25, abs=0.001)
    assert "sieve hum      The model sieve hum." in xencs("sieve").out


def test_it_has_a_place_in_pieces_batches_and_the_studio(install, xencs):
    install()
    Path("a.toml").write_text('seed = 1\n[layers.a]\nmodel = "Drips"\ncount = 2\npan = 0')
    assert xencs("batch a.toml --set a.count=1,2 --jobs 1 --json").json["rendered"] == 2
    schema = json.loads(xencs("schema").out)
    jsonschema.validate({"layers": {"a": {"model": "drips", "count": 2}}}, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"layers": {"a": {"model": "drips", "count": 200}}}, schema)
    session = Session(Path("a.toml").absolute())
    session.add("b", "drips", 1)
    state = session.state()
    assert state["models"]["drips"] == "Bells at random."
    assert [len(layer["clips"][0]["notes"]) for layer in state["layers"]] == [2, 4]
    assert "count" in [
        field["key"] for group in state["layers"][1]["form"] for field in group["fields"]
    ]


@pytest.mark.parametrize(("entry", "cause"), BROKEN.items())
def test_a_broken_one_costs_a_warning(install, xencs, entry, cause):
    install(entry)
    assert xencs("knet --duration 1 -o a.csv").err == ""
    outcome = xencs("drips -o a.csv")
    assert outcome.status == 0 and outcome.err.count("warning: ") == 1
    assert f'the model "{entry.split()[0]}"' in outcome.err and cause in outcome.err


def test_an_output_of_one_that_is_not_installed_says_so():
    Path("a.toml").write_text('[layers.a]\nmodel = "drips"')
    with pytest.raises(x.InputError, match=r'"drips" is unknown; .* or install the package'):
        x.load("a.toml")
