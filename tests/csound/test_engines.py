import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from xencs.base import scratch
from xencs.csound import diagnosis as trouble
from xencs.csound import engines

COMMAND = [sys.executable, "-m", "xencs"]


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_with_no_engine_a_csd_is_written_and_doctor_has_the_cure():
    start = (
        "import sys; sys.modules.update(ctcsound=None, cycsound=None); from xencs.cli import run;"
    )
    assert python(start + "sys.exit(run(['analogique', '-o', 'a.csd']))").returncode == 0
    assert "To get it" in python(start + "run(['analogique'])").stderr
    doctor = python(start + "sys.exit(run(['doctor']))")
    assert (doctor.returncode, "none works" in doctor.stdout) == (1, True)


def test_a_picture_can_follow_a_render_on_either_engine(engine):
    code = f"import xencs; xencs.render(xencs.Analogique(screens=1), 'a.png', engine='{engine}')"
    assert python(code).stderr == ""
    assert Path("a.png").exists()


def test_rendering_leaves_the_callers_arithmetic_alone(xencs, engine):
    assert xencs(f"analogique --screens 1 --engine {engine}").status == 0
    assert sys.float_info.min / 4 > 0


def test_one_process_can_render_hundreds_of_takes(engine):
    script = f"""if True:
        import xencs
        recipe = xencs.Analogique(screens=1, screen_length=0.05)
        for _ in range(360):
            with xencs.Take(recipe, engine="{engine}", cache=False) as take:
                assert take.peak"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def broken(line, **raising):
    """Run a command line where importing each named binding raises something."""
    Path("bindings").mkdir(exist_ok=True)
    for name, error in raising.items():
        Path("bindings", f"{name}.py").write_text(f"raise {error}\n")
    path = os.pathsep.join([os.path.abspath("bindings"), *sys.path])
    env = os.environ | {"PYTHONPATH": path, "XENCS_ENGINE": ""}
    return subprocess.run([*COMMAND, *line.split()], env=env, capture_output=True, text=True)


def test_files_that_need_no_engine_are_written_when_the_audio_cannot_be(xencs):
    line, error = "analogique --screens 1 --seed 1", "OSError('no library')"
    done = broken(f"{line} -o t.wav -o t.csd -o t.png -o t.csv", ctcsound=error, cycsound=error)
    assert done.returncode == 1 and "wrote t.csd, t.csv, but not t.wav, t.png" in done.stderr
    assert re.search(r"ctcsound 6\.\d+", done.stderr) and "no library" in done.stderr
    assert sorted(path.name for path in Path().glob("*t.*")) == ["t.csd", "t.csv"]
    xencs(f"{line} -o whole.csd")
    assert Path("t.csd").read_bytes() == Path("whole.csd").read_bytes()


@pytest.mark.parametrize("engine", ["bundled"], indirect=True)
def test_any_failure_to_import_falls_back(engine):
    done = broken("analogique --screens 1 -o t.wav --json", ctcsound="RuntimeError('no library')")
    assert json.loads(done.stdout)["engine"] == "bundled" and Path("t.wav").exists()


@pytest.mark.parametrize("engine", ["ctcsound"], indirect=True)
def test_doctor_gives_the_versions_of_a_binding_and_a_library_that_disagree(engine):
    done = broken("doctor --json", ctcsound="AttributeError('undefined symbol: csoundNewer')")
    said = json.loads(done.stdout)["ctcsound"]
    assert metadata.version("ctcsound") in said and f"Csound {engines.version(engine)}" in said
    assert "csoundNewer" in said and "not found" not in said


def test_windows_with_no_csound_is_not_told_of_a_type_error(monkeypatch):
    monkeypatch.setattr(trouble, "_library", lambda: None)
    said = trouble.of_installed(TypeError("argument of type 'NoneType' is not iterable"))
    assert "was not found" in said and "NoneType" not in said


def test_a_workers_libraries_see_neither_of_its_pipes():
    script = """if True:
        import os
        from xencs.csound.pipes import private_pipes
        orders, answers = private_pipes()
        os.write(1, b"chatter")
        answers.write(os.read(0, 9) + b"|" + orders.read())
        answers.flush()"""
    done = subprocess.run([sys.executable, "-c", script], input=b"order", capture_output=True)
    assert done.stdout == b"|order"


def test_csound_gets_an_ascii_folder_where_it_needs_one(xencs, monkeypatch, tmp_path):
    for name in ("Zoë", "shared"):
        Path(name).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "Zoë"))
    monkeypatch.setattr(scratch, "_NEEDS_ASCII", True)
    monkeypatch.setattr(scratch, "_short_name", str)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "lost"))
    monkeypatch.setenv("PUBLIC", str(tmp_path / "shared"))
    assert scratch.Scratch().folder.parent == tmp_path / "shared"
    assert xencs("analogique --screens 1").status == 0
    monkeypatch.delenv("PUBLIC")
    assert "set TMPDIR" in xencs("analogique --screens 1").err


def test_compiling_writes_nothing_to_standard_output(engine):
    script = "import xencs\nfor n in range(40):\n"
    script += f"    xencs.Take(xencs.Knet(seed=n), cache=False, engine={engine!r}).peak"
    assert subprocess.check_output([sys.executable, "-c", script]) == b""
