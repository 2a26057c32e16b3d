"""Whom the server answers, where it reads and writes, and what it renders."""

import shutil
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from xencs import render
from xencs.studio.server import application
from xencs.studio.session import Session
from xencs.studio.sounds import Cancelled
from xencs.take.saving import WRITERS

HOME = "http://127.0.0.1:8400"
WALK = 'seed = 1\n[layers.a]\nmodel = "walk"\nduration = 2\n'
NOTES = "start,duration,pitch\n0,1,60\n"


def opened(text=WALK):
    Path("own").mkdir(exist_ok=True)
    Path("own/piece.toml").write_text(text)
    return Session(Path("own/piece.toml"))


def client_of(session):
    return application(session, "token", 8400).test_client()


def save(session, name, ending):
    body = {"name": name, "ending": ending}
    return client_of(session).post(f"{HOME}/token/api/save", json=body)


@pytest.mark.parametrize(
    ("token", "headers"),
    [
        ("wrong", {}),
        ("é", {}),
        ("token", {"Host": "other.invalid:8400"}),
        ("token", {"Origin": "http://other.invalid"}),
        ("token", {"Origin": "http://127.0.0.1:8401"}),
        ("token", {"Origin": "null"}),
    ],
)
def test_only_its_own_page_is_answered(token, headers):
    client = client_of(opened())
    for path in ("", "main.js", "api/state"):
        assert client.get(f"{HOME}/{token}/{path}", headers=headers).status_code == 403
    answer = client.post(f"{HOME}/{token}/api/edit/remove", json={"layer": "a"}, headers=headers)
    assert answer.status_code == 403 and Path("own/piece.toml").read_text() == WALK
    assert client.get(f"{HOME}/token/api/state", headers={"Origin": HOME}).json["layers"]


@pytest.mark.parametrize("name", ["../notes.csv", "link.csv", "ABSOLUTE"])
def test_files_outside_the_folder_are_not_read(name):
    Path("notes.csv").write_text(NOTES)
    session = opened('[layers.a]\nmodel = "notes"\nfile = "inside.csv"\n')
    Path("own/link.csv").symlink_to("../notes.csv")
    assert "cannot be read" in session.state()["error"]["cause"]
    Path("own/inside.csv").write_text(NOTES)
    assert session.state()["error"] is None
    session.set("a", {"file": name.replace("ABSOLUTE", str(Path("notes.csv").absolute()))}, {})
    error = session.state()["error"]
    assert error["key"] == "file" and "outside the piece's folder" in error["cause"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [('fout "../out.wav", 14, a1', "outside"), ('i1 system_i 1, "true"', "other programs")],
)
def test_a_program_that_reaches_out_is_not_run(line, cause):
    session = opened('[layers.a]\nmodel = "instrument"\norc = "a.orc"\n')
    Path("own/a.orc").write_text(f"instr 1\na1 oscili 0.1, 440\n{line}\nout a1\nendin\n")
    state = session.state()
    assert cause in state["error"]["cause"] and state["good"] is None
    assert save(session, "x", ".wav").status_code == 400 and not Path("out.wav").exists()


def test_a_program_and_its_files_within_the_folder_play():
    gallery = Path(__file__).parents[2] / "renders"
    session = opened((gallery / "rain.toml").read_text())
    for name in ("rain.orc", "rain.scl"):
        shutil.copy(gallery / name, "own")
    assert soundfile.read(session.sounds.sound(session.refresh(), (1, 3), "page"))[0].any()


def test_nothing_is_saved_outside_the_folder():
    session = opened()
    assert save(session, "../../x", ".csv").json["files"] == ["renders/x.csv"]
    Path("own/renders/x.sco").symlink_to("../../x.sco")
    assert save(session, "x", ".orc").status_code == 400
    shutil.rmtree("own/renders")
    Path("own/renders").symlink_to("..")
    assert save(session, "x", ".csv").status_code == 400
    assert [path.name for path in Path().iterdir()] == ["own"]


def test_every_format_is_offered_and_saved():
    session = opened()
    assert set(session.state()["formats"]) == set(WRITERS)
    for ending in WRITERS:
        assert Path("own", save(session, "x", ending).json["files"][0]).stat().st_size


def test_a_passage_sounds_as_the_command_renders_it():
    session = opened(f'reverb = 0.2\n{WALK}[layers.b]\nmodel = "knet"\nat = 1\nduration = 2\n')
    heard, _ = soundfile.read(session.sounds.sound(session.refresh(), (0.5, 2), "page"))
    expected = render("own/piece.toml", from_=0.5, to=2).audio[:, 0]
    assert np.abs(heard - expected).max() < 1e-4 < expected.max()


def test_a_hall_is_heard_in_stereo():
    session = opened(f'speakers = "ring:8"\n{WALK}azimuth = 90\n')
    heard, _ = soundfile.read(session.sounds.sound(session.refresh(), None, "page"))
    left, right = heard.std(axis=0)
    assert left > 2 * right


@pytest.mark.parametrize(("pan", "side"), [(0, 0), (1, 1)])
def test_so_is_a_line_with_its_first_channel_on_the_left(pan, side):
    session = opened(f"channels = 4\n{WALK}pan = {pan}\n")
    heard, _ = soundfile.read(session.sounds.sound(session.refresh(), None, "page"))
    assert heard[:, side].std() > 0.01 and not heard[:, 1 - side].any()


def test_a_newer_change_cancels_an_older_render():
    session, outcome = opened(WALK.replace("= 2", "= 3000\nvoices = 8")), []

    def long_render():
        with pytest.raises(Cancelled):
            session.sounds.sound(session.refresh(), None, "page")
        outcome.append("cancelled")

    (thread := threading.Thread(target=long_render)).start()
    while thread.is_alive() and not session.sounds.progress:
        time.sleep(0.01)
    session.set("a", {"duration": 1}, {})
    session.state()
    thread.join()
    assert outcome == ["cancelled"] and session.sounds.progress < 0.9


def test_the_command_refuses_what_it_cannot_open(refused, monkeypatch):
    assert ".toml" in refused("studio take.wav")
    assert "--port" in refused("studio --port 70000")
    monkeypatch.setitem(sys.modules, "flask", None)
    assert "xencs[studio]" in refused("studio")
    assert not list(Path().iterdir())
