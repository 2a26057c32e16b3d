"""Playing, by capture: ALSA writes what it is sent to a file, and JACK runs on a dummy device."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from measure import peak_frequency

import xencs as x

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sets up ALSA")
XENCS = [sys.executable, "-m", "xencs"]


@pytest.fixture
def alsa(tmp_path, monkeypatch):
    """Two devices, each writing to a file of its name."""
    lines = [
        f'pcm.!{name} {{ type file; slave.pcm {{ type null }}; file "{tmp_path}/{name}" }}'
        for name in ("default", "other")
    ]
    Path("alsa.conf").write_text("\n".join(lines))
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "alsa.conf"))
    return lambda name="default": np.fromfile(name, "<i2").reshape(-1, 2) / 32768


def run(line):
    return subprocess.run([*XENCS, *line.split()], capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("device", ["default", "other"])
def test_what_is_played_is_what_is_saved(engine, alsa, device):
    chosen = "--driver alsa --device other" if device == "other" else ""
    done = run(f"knet --duration 3 --channels 2 --play -o a.wav --engine {engine} {chosen}")
    assert (done.returncode, done.stderr) == (0, "")
    saved = soundfile.read("a.wav")[0]
    assert np.abs(alsa(device)[: len(saved)] - saved).max() < 1e-4


def test_with_no_device_the_files_are_still_written(engine, alsa):
    done = run(f"analogique --screens 1 --play --device none -o a.wav --engine {engine}")
    assert done.returncode == 1 and Path("a.wav").exists()
    assert done.stderr.startswith("error: cannot play: no sound device")
    assert done.stderr.count("\n") == 1


def test_playing_starts_long_before_the_render_ends(alsa, own_cache):
    line = "st --duration 2h --density 20 --seed 1 --play -o a.flac"
    with subprocess.Popen([*XENCS, *line.split()]) as process:
        try:
            while process.poll() is None and not (
                os.path.exists("default") and os.path.getsize("default") > 4 * 44100
            ):
                time.sleep(0.02)
            assert len(list(own_cache.glob("*"))) < 30  # Of about 300.
        finally:
            process.terminate()
    assert process.returncode == 130 and np.fromfile("default", "<i2").any()


def test_nothing_past_full_scale_is_sent(alsa):
    assert run("knet --duration 3 --gain 30 --play -o a.wav").returncode == 0
    heard = np.abs(alsa())
    assert heard.max() > 0.9 and (heard > 0.999).sum() < 20  # Scaled, and not cut off.


def test_jack_at_another_rate(engine, jack):
    x.render(x.Walk(duration=4, timbre="sine", range="A4", rest=0, phrase=9, seed=1), "a.toml")
    with jack():
        assert "system:playback_" in run(f"devices --engine {engine}").stdout
        line = f"render a.toml --play --driver jack --device system:playback_ --engine {engine}"
        with subprocess.Popen([*XENCS, *line.split()]) as player:
            links = ""
            while player.poll() is None and "system:playback_2\n   xencs" not in links:
                time.sleep(0.05)
                links = subprocess.run(["jack_lsp", "-c"], capture_output=True, text=True).stdout
            record = ["jack_rec", "-f", "heard.wav", "-d", "2", "xencs:output1"]
            subprocess.run(record, check=True, capture_output=True, timeout=30)
        assert player.returncode == 0
    heard, sr = soundfile.read("heard.wav")
    assert sr == 48000 and peak_frequency(heard, sr) == pytest.approx(440, rel=2e-3)
