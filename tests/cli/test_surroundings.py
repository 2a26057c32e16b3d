"""Full disks, signals, and what differs on Windows and macOS, as far as it can be tried here."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import xencs as x
from xencs.base import extras, files, leftovers
from xencs.base.scratch import Scratch
from xencs.csound import devices, diagnosis
from xencs.formats.endings import EVERY
from xencs.live import server

LONG = "gendy --duration 20m --voices 16 --no-cache -o a.wav"


@pytest.fixture(scope="module")
def take():
    made = x.Take(x.Knet(duration=2, seed=1))
    assert made.peak and made.csd
    return made


@pytest.mark.parametrize("ending", EVERY)
def test_a_full_disk_is_named_for_every_format(take, monkeypatch, ending):
    if not os.path.exists("/dev/full"):
        pytest.skip("needs /dev/full")
    monkeypatch.setattr(files, "partial_name", lambda: "full")
    monkeypatch.setattr(
        Path, "touch", lambda path: path.is_symlink() or path.symlink_to("/dev/full")
    )
    with pytest.raises(x.RenderError, match=r"^a\.[a-z3.]+: cannot be written: no space left"):
        take.save(f"a{ending}")
    assert os.listdir() == []


def rendering(**more):
    """Once its temporary folder has something in it."""
    Path("tmp").mkdir()
    command = [sys.executable, "-m", "xencs", *LONG.split()]
    process = subprocess.Popen(command, env=os.environ | {"TMPDIR": os.path.abspath("tmp")}, **more)
    while not list(Path("tmp").glob("*/*.raw")):
        assert process.poll() is None
        time.sleep(0.02)
    return process


def test_a_closed_terminal_leaves_nothing():
    with rendering(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as process:
        process.send_signal(signal.SIGHUP)
    assert (process.returncode, os.listdir(), os.listdir("tmp")) == (130, ["tmp"], [])


def test_what_a_kill_leaves_is_cleared_later_and_nohup_is_heeded(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", os.path.abspath("tmp"))
    with rendering(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        process.send_signal(signal.SIGHUP)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.5)
        with Scratch():
            assert len(os.listdir("tmp")) == 2
        process.kill()
    dead = files.partial_name().replace(f"-{os.getpid()}-", f"-{process.pid}-")
    kept = {files.partial_name(), dead.replace(leftovers.owner().split("-")[1], "elsewhere")}
    for name in (dead, *kept):
        Path(name).touch()
    x.render(x.Knet(duration=1), "b.wav").close()
    assert (set(os.listdir()), os.listdir("tmp")) == ({"tmp", "b.wav", *kept}, [])


@pytest.mark.parametrize(
    "how", ["knet --duration 1 --play -o a.wav", "gendy --live --for 1 --port 0"]
)
def test_a_driver_that_the_engine_lacks_is_named(xencs, engine, monkeypatch, how):
    monkeypatch.setitem(devices.DRIVERS, "mme", "mme")
    told = xencs(f"{how} --driver mme --engine {engine}")
    assert (
        told.status == 1 and f"the engine {engine} has no driver for mme; it has alsa" in told.err
    )


def test_on_windows_a_file_that_a_player_holds_is_named_before_the_render(monkeypatch, refused):
    def held(path, mode="r", *more, **named):
        if mode == "r+b":
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *more, **named)

    opened = Path.open
    Path("a.wav").write_text("old")
    monkeypatch.setattr(files, "_LOCKS_OPEN_FILES", True)
    monkeypatch.setattr(Path, "open", held)
    assert "a.wav: cannot be written: another program has it open" in refused(LONG)
    assert Path("a.wav").read_text() == "old"


def test_on_windows_live_playing_gets_ascii_paths(xencs, monkeypatch):
    x.render(x.Knet(duration=1), "é.mid")
    monkeypatch.setattr("xencs.base.scratch._NEEDS_ASCII", True)
    live = "gendy --live --offline --for 0.1 -o a.wav"
    assert "é.mid: Csound cannot open it on Windows" in xencs(f"{live} --midi é.mid").err
    Path("Zoë").mkdir()
    monkeypatch.setattr("tempfile.tempdir", os.path.abspath("Zoë"))
    assert all("set TMPDIR" in xencs(line).err for line in (live, "devices"))


def test_the_hint_for_pip_has_quotes_that_every_shell_knows():
    assert str(extras.lacking("h5py", "it")).endswith('pip install "xencs[binaural]"')


def test_the_osc_server_can_send_its_longest_reply_where_buffers_begin_small(monkeypatch):
    class Small(socket.socket):
        def __init__(self, *given):
            super().__init__(*given)
            self.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 9216)

    monkeypatch.setattr(socket, "socket", Small)
    with server.listen("127.0.0.1", 0) as door:
        assert door.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF) > 65536


def test_csound_is_found_in_homebrew_on_apple_silicon(monkeypatch):
    framework = Path("brew/opt/csound/Frameworks/CsoundLib64.framework/CsoundLib64")
    framework.parent.mkdir(parents=True)
    for path in (framework, framework.parents[2] / "lib/libcsnd6.6.0.dylib"):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    monkeypatch.setenv("HOMEBREW_PREFIX", "brew")
    monkeypatch.setattr(diagnosis, "_as_ctypes_finds", lambda name: None)
    assert diagnosis.find_library("CsoundLib64") is None
    monkeypatch.setattr(sys, "platform", "darwin")
    assert diagnosis.find_library("CsoundLib64") == str(framework)
    assert diagnosis.find_library("csnd6.6.0") == "brew/opt/csound/lib/libcsnd6.6.0.dylib"
