import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import xencs as x
from xencs.base.files import PARTIAL
from xencs.take.stems.cache import Cache

LAYERS = {
    "grains": x.Analogique(screens=3),
    "voices": x.Layer(x.Gendy(duration=12), pan=0.2),
    "chords": x.Layer(x.Knet(duration=2), at=1),
}
PIECE = x.Piece(layers=LAYERS, reverb=0.2, seed=1)
XENCS = [sys.executable, "-m", "xencs"]


def redone(recipe, **options):
    take = x.Take(recipe, **options)
    assert np.array_equal(take.audio, x.Take(recipe, cache=False, **options).audio)
    return take.report()["rendered"]


def test_only_a_layer_whose_content_changed_is_rendered_again():
    assert redone(PIECE) == list(LAYERS)
    assert redone(PIECE) == []
    assert redone(PIECE.with_(reverb=0.4, gain=-3, title="Other")) == []
    for change in ({"at": 2.345}, {"gain": -7}, {"pan": "line(0, 1)"}, {"fade_in": 1}):
        assert redone(PIECE.with_layer("voices", **change)) == []
    assert redone(PIECE.with_layer("chords", reverb=0.5, at=0.123)) == []
    assert redone(PIECE.with_layer("chords", timbre="harp")) == ["chords"]
    assert redone(PIECE.with_layer("voices", points=7)) == ["voices"]


def test_an_engine_and_a_release_have_stems_of_their_own(engine, monkeypatch):
    assert redone(PIECE, engine=engine) == list(LAYERS)
    monkeypatch.setattr("xencs.take.stems.workshop.__version__", "9")
    assert redone(PIECE, engine=engine) == list(LAYERS)


def test_no_cache_neither_reads_nor_writes(own_cache, xencs):
    x.render(PIECE, "a.toml")
    assert xencs("render a.toml --no-cache").status == 0 and not own_cache.exists()
    xencs("render a.toml")
    assert xencs("render a.toml --no-cache --json").json["rendered"] == list(LAYERS)


@pytest.mark.parametrize("cache", [True, False])
def test_stems_render_nothing_again(cache, monkeypatch):
    take = x.render(PIECE, "a.wav", cache=cache)
    monkeypatch.setattr("xencs.csound.run.Run", None)
    assert len(take.save_stems("a.wav")) == 3


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: data[:4000] + bytes(4000) + data[8000:],
        lambda data: data + b"more",
    ],
    ids=["cut", "empty", "zeroed", "longer"],
)
def test_a_damaged_entry_is_made_again(own_cache, harm):
    redone(PIECE)
    for path in own_cache.iterdir():
        path.write_bytes(harm(path.read_bytes()))
    assert redone(PIECE) == list(LAYERS)
    assert redone(PIECE) == []


def test_a_cache_that_cannot_be_written_costs_only_time(monkeypatch, tmp_path):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a file"))
    assert redone(PIECE) == redone(PIECE) == list(LAYERS)


def test_a_full_disk_leaves_nothing_half_written(own_cache, monkeypatch):
    def full(source, target):
        Path(target).write_bytes(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("xencs.take.stems.cache.os.link", full)
    monkeypatch.setattr("xencs.take.stems.cache.shutil.copyfile", full)
    assert redone(PIECE) == list(LAYERS)
    assert not list(own_cache.iterdir())


def test_the_longest_unused_leave_first(monkeypatch, xencs):
    def piece(seed):
        return x.Piece(layers={"a": x.Analogique(screens=4)}, seed=seed)

    monkeypatch.setenv("XENCS_CACHE_LIMIT", "0.8 MB")  # Two of 0.35 MB.
    for seed, is_made in ((1, True), (2, True), (1, False), (3, True), (1, False), (2, True)):
        time.sleep(0.02)
        assert bool(redone(piece(seed))) == is_made
    shown = xencs("cache --json").json
    assert (shown["stems"], shown["limit"]) == (2, 800_000) and shown["bytes"] > 700_000
    assert redone(PIECE) and Cache().usage()[1] <= 800_000
    assert xencs("cache --clear --json").json["bytes"] == 0
    monkeypatch.setenv("XENCS_CACHE_LIMIT", "lots")
    assert "XENCS_CACHE_LIMIT" in xencs("cache").err


def test_a_kill_and_two_processes_at_once(own_cache, tmp_path):
    long = PIECE.with_layer("chords", duration=100)
    x.render(long, "a.toml", "right.wav", cache=False)
    environment = os.environ | {"TMPDIR": str(tmp_path)}

    def start(name):
        return subprocess.Popen([*XENCS, "render", "a.toml", "-o", name], env=environment)

    with start("killed.wav") as process:
        while process.poll() is None and not list(own_cache.glob("*")):
            time.sleep(0.002)
        process.send_signal(signal.SIGKILL)
    assert [each.wait() for each in [start("a.wav"), start("b.wav")]] == [0, 0]
    assert len({Path(f"{name}.wav").read_bytes() for name in ("a", "b", "right")}) == 1


def test_a_sweep_over_one_layer_adds_only_that_layers_stems(xencs):
    x.render(PIECE, "a.toml", "a.wav")
    before, _ = Cache().usage()
    assert xencs("batch a.toml --set chords.timbre=harp,bell,organ --jobs 1").status == 0
    assert Cache().usage()[0] == before + 3


def test_watch_says_what_it_redid():
    x.render(PIECE, "a.toml")
    command = [*XENCS, "render", "a.toml", "--watch", "--quiet"]
    with subprocess.Popen(command, stderr=-1, text=True) as process:
        try:
            assert process.stderr.readline().startswith("redid ")
            x.render(PIECE.with_layer("chords", timbre="harp"), "a.toml")
            assert process.stderr.readline().startswith("redid chords; watching")
            x.render(PIECE.with_layer("chords", at=2), "a.toml")
            assert process.stderr.readline().startswith("redid no layer; watching")
        finally:
            process.terminate()


def kept(cache, key, size=100):
    Path("samples").unlink(missing_ok=True)
    Path("samples").write_bytes(bytes(size))
    cache.keep(key, Path("samples"), {"size": size})


def test_an_entry_that_was_checked_is_checked_again_once_it_is_replaced(own_cache):
    kept(cache := Cache(), "a")
    assert cache.facts("a")["size"] == 100
    (path,) = own_cache.iterdir()
    path.with_stem("b").write_bytes(path.read_bytes())
    Path("harmed").write_bytes(b"!" + path.read_bytes()[1:])
    Path("harmed").replace(path)
    assert cache.facts("a") is cache.facts("b") is None


def test_it_is_trimmed_as_it_grows_and_loses_only_its_own_old_files(own_cache, monkeypatch):
    monkeypatch.setenv("XENCS_CACHE_LIMIT", "1k")
    own_cache.mkdir(parents=True)
    names = [f".old{PARTIAL}", f".new{PARTIAL}", "notes.txt", "old.stem"]
    for name in names:
        (own_cache / name).write_text("?")
        os.utime(own_cache / name, None if "new" in name else (0, 0))
    kept(cache := Cache(), "large", 1001)
    cache.trim()
    assert sorted(os.listdir(own_cache)) == sorted(names)
    kept(cache, "small")
    assert sorted(os.listdir(own_cache)) == [*names[1:], "small.stem"]


def test_it_works_where_files_cannot_be_linked(monkeypatch):
    def refuse(*_):
        raise OSError

    monkeypatch.setattr(os, "link", refuse)
    assert [redone(PIECE), redone(PIECE)] == [list(LAYERS), []]
    files = x.render(PIECE, "a.csd", to=0.1).files
    assert len(files) == 2 and files[1].stat().st_size > 17_000
