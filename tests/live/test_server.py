import json
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from xencs import KnetFamily, Language, Matrix, RuleSet
from xencs.live.answers import Session
from xencs.live.server import replies

SESSION = Session(1, Language.schaeffer(), {})


@contextmanager
def serving(*options):
    command = [sys.executable, "-m", "xencs", "serve", "--port", "0", "--json", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            said = json.loads(server.stdout.readline())
            assert said["host"] == "127.0.0.1"
            yield said["port"]
        finally:
            server.terminate()
    assert server.returncode == 130


@pytest.fixture(scope="module")
def port():
    with serving() as number:
        yield number


@pytest.fixture
def ask(port):
    with socket.socket(type=socket.SOCK_DGRAM) as client:
        client.connect(("127.0.0.1", port))
        client.settimeout(60)

        def call(request, *atoms):
            client.send(request if isinstance(request, bytes) else build_msg(request, atoms).dgram)
            reply = OscMessage(client.recv(65536))
            return reply.params if reply.address == request else [reply.address, *reply.params]

        yield call


def test_rules_and_paths(ask):
    _, *lines = ask("/tartyp/rules", "balanced", 20.0, 2, 5)
    rules = RuleSet.read("\n".join(lines))
    assert len(lines) == 20
    assert all(rules.derives(ask("/tartyp/path", "balanced")[1:]) for _ in range(20))
    assert set(ask("/tartyp/sounds")[1:]) <= set(Language.schaeffer().classes)
    assert ask("/tartyp/load", "sample -> DEFINITE COMPLEX") == ["sample"]
    assert ask("/tartyp/sounds", "sample") == ["sample", "En", "Ex"]


def test_knets_sieves_and_screens(ask):
    made = ask("/knet/make", "set", 3, 10, 4, "u", 11, 1, "j", 2, 6, "bass", 4, 6)
    assert made == [3, 3, 10, 4, 4, 9, 3, 6, 1, 7]
    path = ask("/knet/path", "end", 6, 1, 7, "horizon", 4)
    assert path[-3:] == [6, 1, 7]
    assert KnetFamily().allows([path[n : n + 3] for n in range(1, len(path), 3)])
    assert ask("/sieve/segment", "3@0|4@1", 0, 9) == [0, 1, 3, 5, 6, 9]
    assert ask("/analogique/cells", "B")[:5] == pytest.approx([42, 63, 50, 60, 35.1])
    first, again = (ask("/seed", 5) + ask("/analogique/next", 30) for _ in range(2))
    assert first == again and len(set(first)) > 4


def test_the_chain_of_screens_goes_on_from_the_last_that_was_given():
    # In this matrix each screen leads to the next for certain.
    session = Session(1, Language.schaeffer(), {})
    session.matrix = Matrix(np.roll(np.eye(8), 1, axis=0).tolist())
    asked = [[3], [], [2, "G"], [1]]
    answers = ["".join(session.answer("/analogique/next", atoms)) for atoms in asked]
    assert answers == ["BCD", "E", "HA", "B"]


def test_answers_go_to_the_reply_port():
    with socket.socket(type=socket.SOCK_DGRAM) as door, socket.socket(type=door.type) as back:
        back.bind(("127.0.0.1", 0))
        back.settimeout(60)
        with serving("--reply-port", str(back.getsockname()[1])) as port:
            door.sendto(build_msg("/sieve/segment", ["3@0", 0, 6]).dgram, ("127.0.0.1", port))
            assert OscMessage(back.recv(999)).params == [0, 3, 6]


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ((b"hello",), "not an OSC message"),
        ((b"/ping\0\0\0,s\0\0abc",), "damaged"),
        ((b"#bundle\0" + bytes(8) + b"\xff\xff\xff\xfc",), "not an OSC message"),
        (("/ping", "x" * 20_000), "past the limit"),
        (("/tartyp/paht",), 'did you mean "/tartyp/path"'),
        (("/seed",), "it takes: seed"),
        (("/tartyp/load", "rules.txt"), 'no "->"'),
        (("/sieve/segment", "3@0", 0, 10**8), "at most"),
        (("/knet/path", "horizon", float("nan")), "finite"),
    ],
)
def test_a_bad_message_gets_an_error_and_the_server_goes_on(ask, message, words):
    address, _, cause = ask(*message)
    assert address == "/error" and words in cause
    assert ask("/ping") == []


WORDS = st.sampled_from(["set", "u", "end", "horizon", "graph", "balanced", "3@1", "A", ""])


@given(
    st.sampled_from(list(SESSION.addresses)),
    st.lists(WORDS | st.integers(-9, 20) | st.floats(width=32) | st.booleans(), max_size=6),
)
def test_no_message_finds_a_fault_of_ours(address, atoms):
    (reply,) = replies(SESSION, build_msg(address, atoms).dgram)
    assert b"internal error" not in reply


def test_the_patch_in_real_pd(program, port):
    patch = Path(__file__).parents[2] / "docs" / "xencs.pd"
    Path("xencs.pd").write_text(patch.read_text().replace("7400", str(port)))
    requests = [
        line.split(maxsplit=4)[4][:-1] for line in patch.read_text().splitlines() if " /" in line
    ]
    sends = "".join(rf" \; xencs {request}" for request in [*requests, "/nothing 1"])
    Path("driver.pd").write_text(
        "#N canvas 0 0 300 300 12;\n#X obj 0 0 loadbang;\n#X obj 0 0 delay 100;\n"
        f"#X msg 0 0{sends};\n#X connect 0 0 1 0;\n#X connect 1 0 2 0;\n"
    )
    command = [program("pd"), "-nogui", "-noaudio", "-nomidi", "-nrt", "xencs.pd", "driver.pd"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as pd:
        try:
            said = ""
            while "/nothing" not in said and pd.poll() is None:  # The last request.
                said += pd.stderr.readline()
        finally:
            pd.kill()
    for answer in (
        "tartyp: rules balanced",
        "tartyp: path balanced",
        "knet: make 3 3 10 4 4 9 3 6 1 7",
        "knet: path 3",
        "sieve: segment 0 1 3 5 6 9 12",
        "analogique: next",
        "error: /nothing",
    ):
        assert answer in said


def test_symbols_and_characters_are_strings(ask):
    formula = b"/sieve/segment\0\0,Sii\0\0\0\0" + b"3@0|4@1\0" + bytes(4) + (9).to_bytes(4)
    assert ask(formula) == ["/sieve/segment", 0, 1, 3, 5, 6, 9]
    cells = b"/analogique/cells\0\0\0,c\0\0"
    assert ask(cells + b"\0\0\0B")[1:] == ask("/analogique/cells", "B")
    assert "damaged" in ask(cells + b"\xff\xff\xff\xff")[-1]
