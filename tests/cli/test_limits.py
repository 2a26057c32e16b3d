import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from past_limits import LINES, prepare, under_a_gigabyte

XENCS = [sys.executable, "-m", "xencs"]


@pytest.mark.parametrize("line", LINES, ids=lambda line: line[:60])
def test_past_a_limit(line):
    prepare()
    done = under_a_gigabyte(line)
    assert done.returncode == 2 and re.search("limit|at most", done.stderr), done.stderr


def test_a_take_too_large_for_the_disk_is_refused_at_once(xencs, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=5e10))
    done = xencs("analogique --screens 28000 --channels 8 --sr 192000 -o a.wav")
    assert done.status == 1 and "needs 86 GB" in done.err and "50 GB free" in done.err


@pytest.mark.parametrize(
    "ending", ["wav", "flac", "ogg", "csd", "csv", "json", "mid", "musicxml", "png", "toml"]
)
def test_a_full_disk_loses_nothing(ending):
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    Path(f"a.{ending}").write_text("old")
    command = [*XENCS, "knet", "-o", f"a.{ending}"]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(
        command, preexec_fn=small_disk, env=environment, capture_output=True, text=True
    )
    assert (
        done.returncode == 1
        and done.stderr.startswith("error: ")
        and "Traceback" not in done.stderr
    )
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.parametrize(
    "line", ["sieve show 1@0 --range 0:99999", "scale list a", "knet -o a.mid", "schema"]
)
def test_a_closed_pipe(line):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*XENCS, *line.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_paths_with_spaces_and_accents(xencs, engine, stock, monkeypatch, tmp_path):
    folder = tmp_path / "mes pièces n° 1"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    outputs = [word for end in ("csd", "toml", "flac") for word in ("-o", folder / f"été 1.{end}")]
    assert xencs(f"gendy --engine {engine} --duration 9", *outputs).status == 0
    assert stock(folder / "été 1.csd").any()
    assert xencs(f"batch --engine {engine} --out-dir", folder, folder / "été 1.toml").status == 0
    assert xencs("analyse", folder / "été 1.flac").status == 0


def test_shell_completion():
    def offered(words):
        shell = {"_XENCS_COMPLETE": "complete_bash", "COMP_WORDS": words}
        environment = os.environ | shell | {"COMP_CWORD": str(words.count(" "))}
        return subprocess.run(XENCS, env=environment, capture_output=True, text=True).stdout.split()

    assert offered("xencs an") == ["analogique", "analyse"]
    assert offered("xencs scale me") == ["melody"]
    assert offered("xencs walk --preset m") == ["mikka"]
    assert "--ensemble" in offered("xencs st --e")


def test_every_help_is_short_and_ends_with_examples(xencs):
    from xencs.cli.commands import TOOLS
    from xencs.models import MODELS

    for name in (*MODELS, *TOOLS):
        text = xencs(f"{name} --help").out
        assert text.count("\n") <= 66 and f"Examples:\n  xencs {name}" in text


def test_a_read_only_folder(refused, monkeypatch):
    """The system's refusal is stood in for, since root may write anywhere."""

    def deny(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", deny)
    for line in ("knet -o out/a.wav", "scale show major -o out/a.scl", "rules -o out/a.txt"):
        assert "cannot be written: permission denied" in refused(line)
