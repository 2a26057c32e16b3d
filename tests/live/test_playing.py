"""The live files, measured on the real engines against the offline models."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import soundfile
from jack_ear import listening
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from xencs.csound import engines
from xencs.live import server
from xencs.live.desk import Desk
from xencs.live.performer import Performer
from xencs.models.analogique import Matrix
from xencs.models.analogique import live as analogique
from xencs.models.gendy import live as gendy
from xencs.models.sieve import live as sieve

MODELS = ("analogique", "gendy", "sieve rhythm")


def running(patch, engine, work):
    """`work` is given the run and its desk. Gives its result, and the sound."""
    performer = Performer(patch, engine, Path.cwd(), records=True)

    def perform(_):
        with performer.open() as run:
            return work(run, Desk(performer.patch, run))

    result = engines.aside(perform, engine)
    return result, np.fromfile(performer.tape, np.float32)


def until(run, seconds):
    while run.frames < seconds * run.sr:
        run.advance()


def recorded(xencs, line, *more):
    outcome = xencs(f"{line} --live --offline --seed 1 -o live.wav", *more)
    assert outcome.status == 0, outcome.err
    return soundfile.read("live.wav")[0]


def pitch(sound, sr=44100):
    spectrum = np.abs(np.fft.rfft(sound * np.hanning(len(sound)), 2**20))
    return spectrum.argmax() * sr / 2**20


def write_midi(*events):
    """Each event is its ticks since the last, at 100 a second, and its bytes."""
    track = b"".join(map(bytes, events)) + b"\x7f\xff\x2f\0"
    head = b"MThd\0\0\0\6\0\0\0\1\0\x32MTrk"
    Path("keys.mid").write_bytes(head + len(track).to_bytes(4, "big") + track)


@pytest.mark.parametrize("model", MODELS)
def test_the_file_plays_with_none_of_our_code(xencs, stock, engine, model):
    assert xencs(f"{model} --live --seed 1 --channels 2 -o a.csd").status == 0
    text = Path("a.csd").read_text()
    assert os.listdir() == ["a.csd"] and len(text) < 16_000
    Path("a.csd").write_text(text.replace("-odac", "-W --omacro:SECONDS=1"))
    stock("a.csd")
    sound, sr = soundfile.read("elsewhere/stock.wav")
    assert len(sound) / sr == pytest.approx(1, abs=0.02)
    assert sound.std(axis=0).min() > 0.005


def screens(engine, count, **controls):
    def work(run, desk):
        for name, value in controls.items():
            desk.write(name, value)
        seen = []
        for number in range(count):
            until(run, (number + 0.4) * 0.032)
            seen.append(round(desk.read("now")) - 1)
        return np.array(seen)

    patch = analogique.patch(seed=1, sr=32000, screen_length=0.032)
    return running(patch, engine, work)[0]


def test_transitions_fit_the_matrix(engine):
    seen, counts = screens(engine, 2500, density=0), np.zeros((8, 8))
    np.add.at(counts, (seen[1:], seen[:-1]), 1)
    expected = Matrix.xenakis().array * counts.sum(axis=0)
    # Chi-squared with 56 degrees of freedom passes 94.5 once in a thousand times.
    assert ((counts - expected) ** 2 / expected).sum() < 94.5


def test_perturbations(engine):
    assert set(screens(engine, 30, density=0, perturbation=1, screen=3)[1:]) == {2}
    seen = screens(engine, 800, density=0, perturbation=2, screen=3)
    shares = np.bincount(seen, minlength=8) / len(seen)
    assert shares == pytest.approx(Matrix.xenakis().array[:, 2], abs=0.05)


def test_a_screen_has_the_spectrum_of_the_offline_one(xencs, engine):
    def work(run, desk):
        desk.write("perturbation", 1)
        until(run, 6)

    def octaves(sound):
        power = np.abs(np.fft.rfft(sound[:264_600])) ** 2
        return 10 * np.log10(np.add.reduceat(power, 6 * 60 * 2 ** np.arange(8)))

    _, live = running(analogique.patch(seed=1, start="B"), engine, work)
    xencs("analogique --protocol B --screens 12 --grains poisson --seed 1 -o b.wav")
    offline = octaves(soundfile.read("b.wav")[0])
    heard = offline > offline.max() - 25
    assert octaves(live)[heard] == pytest.approx(offline[heard], abs=4)


@pytest.mark.parametrize("walk", ["--order 2", "--order 1", "--order 1 --amp-law cauchy"])
def test_walks_fit_the_offline_ones(xencs, engine, walk):
    def statistics(sound):
        # With segments of one length, every 40th sample is a breakpoint.
        bends = np.abs(np.diff(sound[4000:164_000], 2, append=[0, 0]))[:-40].reshape(-1, 40)
        values = sound[4001 + bends.sum(axis=0).argmax() : -4000 : 40] / np.abs(sound).max()
        moves = values[6:] - values[:-6]
        return values.std(), np.median(abs(moves)), np.corrcoef(moves[6:], moves[:-6])[0, 1]

    line = f"gendy --voices 1 --points 6 --segment 40:40 --keep-dc --amp-step 20% {walk}"
    live = statistics(recorded(xencs, f"{line} --for 10 --engine {engine}"))
    assert xencs(f"{line} --duration 10 --seed 1 -o b.wav").status == 0
    offline = statistics(soundfile.read("b.wav")[0])
    assert live[:2] == pytest.approx(offline[:2], rel=0.15)
    assert live[2] == pytest.approx(offline[2], abs=0.06)


def test_periods_fit_the_offline_ones(xencs, engine):
    def statistics(sound):
        rises = np.flatnonzero((sound[:-1] < 0) & (sound[1:] >= 0))
        periods = np.diff(rises)[10:-10]
        return periods.mean(), periods.std(), np.diff(periods).std()

    line = "gendy --voices 1 --points 4 --freq 200:400 --keep-dc --amp-step 0 --time-primary 10%"
    live = statistics(recorded(xencs, f"{line} --for 15 --engine {engine}"))
    assert xencs(f"{line} --duration 15 --seed 1 -o b.wav").status == 0
    assert live == pytest.approx(statistics(soundfile.read("b.wav")[0]), rel=0.12)


def test_onsets_are_the_offline_ones(xencs, engine):
    def onsets(sound):
        loud = np.flatnonzero(np.abs(sound) > 1e-4)
        return loud[np.diff(loud, prepend=-9999) > 800] / 44100

    line = "sieve rhythm 3@0|7@2 --timbre wood --reverb 0 --tempo 131 --pulse (2,1,1)(3,2,0.5)"
    live = onsets(recorded(xencs, f"{line} --for 9 --engine {engine}"))
    assert xencs(f"{line} --duration 9 --seed 1 -o b.wav").status == 0
    offline = onsets(soundfile.read("b.wav")[0])
    assert len(live) > 12 and live - live[0] == pytest.approx(offline - offline[0], abs=0.001)


def test_a_keyboard_plays_in_a_tuning_and_a_knob_turns(xencs, engine):
    Path("a.scl").write_text("Thirds\n3\n7/6\n3/2\n2/1\n")
    write_midi([0, 0xB0, 1, 0], [20, 0x90, 70, 100], [100, 0x80, 70, 0])
    line = "gendy --scale a.scl --tonic A4 --amp-step 0 --midi keys.mid --cc 1=voices --for 1.6"
    sound = recorded(xencs, f"{line} --engine {engine}")
    assert pitch(sound[13_000:50_000]) == pytest.approx(440 * 7 / 6, rel=5e-4)
    assert np.abs(sound[-4000:]).max() < 1e-4


@pytest.mark.parametrize("model", [analogique, gendy, sieve])
@pytest.mark.parametrize("wild", [-1e9, 1e9])
def test_wild_values_stay_below_full_scale(engine, model, wild):
    patch = model.patch(seed=1)

    def work(run, desk):
        until(run, 0.1)
        for control in patch.controls:
            desk.write(control.name, 1e9 if control.name == "gain" else wild)
        until(run, 0.5)

    assert 0.01 < np.abs(running(patch, engine, work)[1]).max() < 1


def test_a_change_glides_and_stops_at_the_edge(engine):
    def work(run, desk):
        until(run, 0.2)
        desk.write("gain", 1000)
        until(run, 0.5)

    patch = gendy.patch(seed=1, voices=1, pitch="A5", amp_step=0, amplitude=0.1)
    sound = np.abs(running(patch, engine, work)[1])
    before = sound[6000:8800].max()
    assert sound[8832:8900].max() < 2 * before
    assert 20 * np.log10(sound[-4000:].max() / before) == pytest.approx(24, abs=0.5)


def test_osc_answers(engine):
    asked = [("/set", ["tempo", 9999]), ("/get", ["tempo"]), ("/set", ["tempi", 1])]
    asked += [("/set", ["tempo", float("nan")]), ("/set", ["tempo"]), ("/sit", [])]

    def work(run, desk):
        run.advance()
        packets = (server.replies(desk, build_msg(*each).dgram) for each in asked)
        return [OscMessage(next(each)) for each in packets]

    answers = running(sieve.patch(seed=1), engine, work)[0]
    assert answers[0].params == answers[1].params == ["tempo", 600]
    assert {answer.address for answer in answers[2:]} == {"/error"}
    assert not any("internal" in answer.params[1] for answer in answers[2:])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("gendy --live --points line(4,9) -o a.csd", "--points: a live control starts from"),
        ("gendy --live --generators 3 -o a.csd", "--generators: cannot be played live"),
        ("analogique --live --part a -o a.csd", "--part: cannot be played live"),
        ("analogique --live -o a.mid", "cannot write that format"),
        ("analogique --live --offline -o a.wav", "needs --for"),
        ("analogique --live --for 1 -o a.csd", "nothing is played"),
        ("analogique --for 1", "--for: is only for --live"),
        ("sieve rhythm --live --cc 1=nothing -o a.csd", "--cc"),
        ("sieve rhythm 20011@0 --live -o a.csd", "one round"),
    ],
)
def test_refusals(refused, line, cause):
    assert cause in refused(line)


def test_a_setting_that_is_not_honoured_is_warned_of(xencs):
    assert "bits has no effect with --live" in xencs("gendy --live --bits 16 -o a.csd").err


def test_a_recording_has_the_header_of_a_take(xencs):
    recorded(xencs, "gendy --channels 4 --for 0.1")
    assert xencs("gendy --channels 4 --duration 0.1 -o take.wav").status == 0
    live, take = (
        Path(name).read_bytes().split(b"fmt ")[1][:44] for name in ("live.wav", "take.wav")
    )
    assert live == take and soundfile.info("live.wav").format == "WAVEX"


def test_the_longest_round_plays(xencs, engine):
    assert recorded(xencs, f"sieve rhythm 4000@0 --for 0.1 --engine {engine}").max() > 0.1


@pytest.mark.parametrize("shape", ["sine", "triangle", "square", "saw"])
def test_the_first_waveform_is_the_offline_one(xencs, engine, shape):
    def harmonics(sound):
        sizes = np.abs(np.fft.rfft(sound[4800:9600]))[40:240:40]
        return sizes / sizes[0]

    line = f"gendy --voices 1 --segment 10:10 --amp-step 0 --keep-dc --shape {shape}"
    live = harmonics(recorded(xencs, f"{line} --for 0.3 --engine {engine}"))
    assert xencs(f"{line} --duration 0.3 --seed 1 -o b.wav").status == 0
    assert live == pytest.approx(harmonics(soundfile.read("b.wav")[0]), abs=0.002)


@contextmanager
def process(command, **options):
    with subprocess.Popen(command, **options) as child:
        try:
            yield child
        finally:
            child.terminate()


def test_a_change_is_heard_on_jack_and_ctrl_c_keeps_it(engine, jack):
    line = f"gendy --live --pitch A5 --driver jack --port 0 --json --engine {engine} -o a.wav"
    # A job in the background inherits an order to ignore Ctrl-C.
    heeding = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with (
        jack(256),
        socket.socket(type=socket.SOCK_DGRAM) as door,
        socket.socket(type=socket.SOCK_DGRAM) as back,
    ):
        back.bind(("127.0.0.1", 0))
        line += f" --reply-port {back.getsockname()[1]}"
        command = [sys.executable, "-m", "xencs", *line.split()]
        with process(command, stdout=subprocess.PIPE, **heeding) as player:
            door.connect(("127.0.0.1", json.loads(player.stdout.readline())["port"]))
            back.settimeout(60)
            with listening() as wait_for:
                for gain, peaks in ((-40, (1e-5, 0.005)), (6, (0.3, 1))):
                    door.send(build_msg("/set", ["gain", gain]).dgram)
                    assert OscMessage(back.recv(999)).params == ["gain", gain]
                    wait_for(*peaks)
            player.send_signal(signal.SIGINT)
            assert player.wait() == 0
    sound, sr = soundfile.read("a.wav")
    assert sr == 48000 and np.abs(sound).max() > 0.3
