import gc
import json
import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import partial

import jack_ear
import numpy as np
import pytest
import soundfile
from hypothesis import settings

from xencs import RenderError
from xencs.cli import run
from xencs.csound import engines

pytest.register_assert_rewrite("promises")
settings.register_profile("quick", max_examples=60, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

HAS_WHEEL = (sys.platform, platform.machine()) in {
    ("linux", "x86_64"),
    ("darwin", "arm64"),
    ("darwin", "x86_64"),
    ("win32", "AMD64"),
}


def pytest_collection_finish():
    """What has been imported stays, so the garbage collector need not go through it again."""
    gc.freeze()
    gc.set_threshold(50_000)


def lacking(what):
    (pytest.fail if os.environ.get("XENCS_TEST_EVERYTHING") else pytest.skip)(f"needs {what}")


@pytest.fixture
def program():
    return lambda name: shutil.which(name) or lacking(name)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    """Every test starts with no stems."""
    home = tmp_path_factory.getbasetemp() / "cache"
    shutil.rmtree(home / "xencs" / "stems", ignore_errors=True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    monkeypatch.delenv("XENCS_CACHE_LIMIT", raising=False)
    return home / "xencs" / "stems"


@pytest.fixture(params=["ctcsound", "bundled"] if HAS_WHEEL else ["ctcsound"])
def engine(request):
    try:
        engines.version(request.param)
    except RenderError:
        lacking(request.param)
    return request.param


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def xencs(capfd):
    """Run a command line in this process. Words split at spaces, except in later arguments."""

    def call(line, *more):
        capfd.readouterr()
        status = run([*line.split(), *map(str, more)])
        return Outcome(status, *capfd.readouterr())

    return call


@pytest.fixture
def refused(xencs):
    """The message of a command that must exit 2 and print nothing else."""

    def call(line, *more):
        outcome = xencs(line, *more)
        assert (outcome.status, outcome.out) == (2, ""), outcome
        assert outcome.err.startswith("error: ")
        return outcome.err

    return call


@pytest.fixture
def stock(engine, program, tmp_path):
    """Render files by the engine's own command, from another folder, with none of our code."""

    def call(*files):
        out = tmp_path / "elsewhere" / "stock.wav"
        out.parent.mkdir(exist_ok=True)
        paths = [str(tmp_path / file) for file in files]
        if engine == "ctcsound":
            command = [program("csound"), "-f", "-o", out, *paths]
        else:
            script = "import cycsound, sys; c = cycsound.Csound(); assert not c.compile(*sys.argv)"
            script += "; c.start()"
            script += "\nwhile not c.perform_ksmps(): pass\ndel c"
            command = [sys.executable, "-c", script, "-f", "-o", out, *paths]
        subprocess.run(command, cwd=out.parent, check=True, capture_output=True, timeout=120)
        return soundfile.read(out, dtype=np.float32, always_2d=True)[0]

    return call


@pytest.fixture
def jack(program, monkeypatch):
    """Inside `with jack(period)`, a dummy server of this test's own runs at 48 kHz."""
    monkeypatch.setenv("JACK_DEFAULT_SERVER", name := f"xencs-test-{os.getpid()}")
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    program("jackd")
    return partial(jack_ear.server, name)
