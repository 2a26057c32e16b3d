import csv
import json
import os
import signal
import subprocess
import sys
import time
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PIL import Image

from xencs import Analogique, XencsWarning, load, render

COMMAND = [sys.executable, "-m", "xencs"]
TONE = """<CsoundSynthesizer>
<CsOptions>
-odac -3
</CsOptions>
<CsInstruments>
sr = 48000
ksmps = 48
nchnls = 2
0dbfs = 1
instr 1
  aTone poscil 0.5, 1000 ; déjà vu
  outs aTone, aTone
endin
</CsInstruments>
<CsScore>
i 1 0 0.5
</CsScore>
</CsoundSynthesizer>
"""


def test_the_main_job(engine):
    done = subprocess.run(
        [*COMMAND, "analogique", "--screens", "30", "--json", "--engine", engine],
        capture_output=True,
        check=True,
    )
    report = json.loads(done.stdout)
    assert done.stderr == b""
    stem = f"renders/analogique-{report['seed']}"
    assert report["files"] == [f"{stem}.wav", f"{stem}.csd"]
    assert (report["duration"], len(report["protocol"])) == (15, 30)
    with wave.open(f"{stem}.wav") as sound:
        assert (sound.getnframes(), sound.getframerate()) == (661_500, 44100)


@pytest.mark.parametrize("grains", ["opcode", "poisson"])
def test_a_seed_gives_the_same_bytes(xencs, engine, grains):
    for name, seed in (("a", 0), ("b", 0), ("c", 1)):
        line = f"analogique --screens 3 --grains {grains} --engine {engine} --seed {seed}"
        assert xencs(f"{line} -o {name}.wav -o {name}.csd --quiet").out == ""
    for ending in ("wav", "csd"):
        a, b, c = (Path(f"{name}.{ending}").read_bytes() for name in "abc")
        assert a == b != c


@pytest.mark.parametrize("ending", ["wav", "flac", "ogg", "csd", "orc", "json"])
def test_an_output_makes_itself_again_without_its_inputs(xencs, ending):
    Path("m.toml").write_text("matrix = " + str((np.ones((8, 8)) / 8).tolist()) + "\n[sets]\n")
    line = "analogique --screens 3 --grains poisson --matrix m.toml --screen-table m.toml"
    seed = xencs(f"{line} -o first.wav -o take.{ending} --json").json["seed"]
    os.remove("m.toml")
    assert xencs(f"render take.{ending} -o again.wav --json").json["seed"] == seed
    assert Path("again.wav").read_bytes() == Path("first.wav").read_bytes()


def test_the_command_in_the_heading_makes_the_same_csd(xencs):
    import shlex

    xencs("analogique --window hann --screen-length 250ms -o a.csd --plan", "E:3 P'B:2")
    command = shlex.split(Path("a.csd").read_text().splitlines()[3].lstrip("; "))
    xencs("", *command[1:], "-o", "b.csd")
    assert Path("a.csd").read_text() == Path("b.csd").read_text()


def test_an_edited_csd_is_rendered_as_edited(xencs):
    xencs("analogique --screens 2 --seed 1 -o a.csd -o a.wav")
    Path("a.csd").write_text(Path("a.csd").read_text().replace(") / 10", ") / 20"))
    xencs("render a.csd -o b.wav")
    assert soundfile.read("b.wav")[0] == pytest.approx(soundfile.read("a.wav")[0] / 2, abs=1e-6)
    assert "no xencs recipe" in xencs("render b.wav").err


def test_a_later_format_is_refused_by_name(xencs, refused):
    xencs("analogique --screens 1 -o a.wav")
    Path("a.wav").write_bytes(Path("a.wav").read_bytes().replace(b'"xencs": 1', b'"xencs": 9'))
    assert "format 9" in refused("render a.wav")


def test_audio_formats_agree():
    take = render(Analogique(screens=2, seed=1), "a.wav", "a.FLAC", "a.ogg")
    for name, error in (("a.wav", 1e-7), ("a.FLAC", 2e-7), ("a.ogg", 0.1)):
        assert np.abs(soundfile.read(name, always_2d=True)[0] - take.audio).max() < error
        assert load(name) == take.recipe


def test_nothing_clips_silently():
    with pytest.warns(XencsWarning, match="past full scale"):
        take = render(Analogique(protocol="B", gain=20, seed=1), "a.wav", "a.flac")
    assert np.array_equal(soundfile.read("a.wav", always_2d=True)[0], take.audio)
    scaled = soundfile.read("a.flac", always_2d=True)[0] * take.peak / 0.999
    assert np.abs(scaled - take.audio).max() < 1e-5


def test_grain_tables_and_pictures(xencs):
    xencs("analogique --screens 2 --grains poisson -o a.csv -o a.json -o a.png -o a.svg")
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert list(rows[0])[:4] == ["start", "duration", "frequency", "amplitude"]
    grains = json.loads(Path("a.json").read_text())["events"]
    assert [float(row["start"]) for row in rows] == [grain["start"] for grain in grains]
    assert 700 < len(rows) < 1050
    assert np.asarray(Image.open("a.png")).std() > 20
    assert ">H</text>" in Path("a.svg").read_text()


def test_a_take_shows_itself_in_a_notebook():
    page = render(Analogique(screens=1, seed=1))._repr_html_()
    assert "data:audio/ogg;base64,T2dnUw" in page
    assert "data:image/png;base64,iVBOR" in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--screens 0", "--screens: must be at least 1"),
        ("--screens -5", "--screens: must be at least 1"),
        ("--screens 1e12", "--screens: must be at most"),
        ("--screens 2.5", "not a whole number"),
        ("--start Z", '--start: there is no screen "Z"'),
        ("--protocol ABZ", 'no screen "Z"'),
        ("--plan P2A", "is not E, P0X or P'X"),
        ("--matrix bad.csv", "column A sums to 0.7"),
        ("--matrix none.csv", "no such file"),
        ("--sr 22050", "too low for frequency region 16"),
        ("--seed -1", "--seed: must be at least 0"),
        ("--grain-length nan", "not a time"),
        ("--grains poison", 'did you mean "poisson"'),
        ("--engine fast", "--engine"),
        ("--screen 3", "No such option"),
        ("-o bad.csv/a.wav", "cannot be written"),
        ("-o a.mp3", "choose from .wav"),
    ],
)
def test_bad_input_gets_one_line(refused, arguments, cause):
    Path("bad.csv").write_text("0.5,0.6\n0.2,0.4\n")
    message = refused(f"analogique {arguments}")
    assert cause in message
    assert message.count("\n") == 1
    assert os.listdir() == ["bad.csv"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_anyones_csd(xencs, engine, encoding):
    Path("tone.csd").write_bytes(TONE.replace("\n", "\r\n").encode(encoding))
    assert xencs(f"render tone.csd --engine {engine} --json").json["files"] == ["renders/tone.wav"]
    audio, sr = soundfile.read("renders/tone.wav")
    assert (audio.shape, sr) == ((24000, 2), 48000)
    assert audio.max() == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize("fault", ["wobble 0.5, 1000", "poscil 0.5, 1000, 77"])
def test_csounds_error_shows_its_line_and_the_old_output_survives(xencs, engine, fault):
    Path("tone.csd").write_text(TONE.replace("poscil 0.5, 1000", fault), encoding="utf-8")
    Path("kept.wav").write_text("precious")
    outcome = xencs(f"render tone.csd -o kept.wav --engine {engine}")
    assert outcome.status == 1
    assert f"11 | aTone {fault}" in outcome.err
    assert Path("kept.wav").read_text() == "precious"
    assert sorted(os.listdir()) == ["kept.wav", "tone.csd"]


def test_an_endless_csd_needs_a_duration(xencs, refused):
    Path("live.csd").write_text(TONE.replace("i 1 0 0.5", "i 1 0 -1\nf 0 z"), encoding="utf-8")
    assert "never ends" in refused("render live.csd")
    assert xencs("render live.csd --duration 2 --json").json["duration"] == 2


@pytest.mark.parametrize("job", ["analogique --screens 20000", "render stuck.csd"])
def test_ctrl_c_stops_and_leaves_nothing(engine, job, tmp_path):
    stuck = TONE.replace("  outs", "again:\n  kgoto again\n  outs")
    Path("stuck.csd").write_text(stuck, encoding="utf-8")
    Path("scratch").mkdir()
    process = subprocess.Popen(
        [*COMMAND, *job.split(), "-o", "a.wav", "--engine", engine],
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while process.poll() is None and not list(Path("scratch").glob("*/0.raw")):
            time.sleep(0.05)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=20)[1] == b""
    finally:
        process.kill()
    assert process.returncode == 130
    assert sorted(map(str, Path().rglob("*"))) == ["scratch", "stuck.csd"]


@pytest.mark.skipif(sys.platform != "linux", reason="sets up ALSA")
@pytest.mark.parametrize("has_device", [True, False])
def test_play(engine, has_device, tmp_path):
    device = f'pcm.!default {{ type file; slave.pcm {{ type null }}; file "{tmp_path}/heard" }}'
    Path("alsa.conf").write_text(device if has_device else "")
    done = subprocess.run(
        [*COMMAND, "analogique", "--screens", "1", "--play", "-o", "a.wav", "--engine", engine],
        env=os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")},
        capture_output=True,
        text=True,
        timeout=60,
    )
    if has_device:
        heard = np.fromfile("heard", "<i2")[::2][:22050] / 32768
        assert np.abs(heard - soundfile.read("a.wav")[0]).max() < 1e-3
    else:
        assert done.returncode == 1
        assert done.stderr.startswith("error: cannot play: no sound device")
        assert done.stderr.count("\n") == 1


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


def test_doctor(xencs, engine):
    assert xencs("doctor --json").json[engine].startswith("Csound ")


def test_help_imports_nothing_heavy():
    code = "import sys; from xencs.cli import run; run(['--help']); print(*sys.modules)"
    assert not {"numpy", "jinja2", "rich", "matplotlib"} & set(python(code).stdout.split())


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
        recipe = xencs.Instrument("instr 1\\nout a(0.1)\\nendin\\n", duration=0.01, tail=0)
        for _ in range(360):
            with xencs.Take(recipe, engine="{engine}") as take:
                assert take.peak"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
