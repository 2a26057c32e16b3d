"""Eight live GENDY voices for an hour of sound, on no device; and how soon JACK plays a change."""

import json
import os
import socket
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from pythonosc.osc_message_builder import build_msg

from benchmarks.harness import ENGINES, XENCS, Result
from tests import jack_ear
from xencs.csound import engines
from xencs.live.performer import Performer
from xencs.models.gendy.live import patch

HOUR = 3600


def _megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def _measure(engine: str) -> tuple[float, float, float]:
    """The share of a core, and the memory after a minute and after the hour."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Performer(patch(voices=8, seed=1), engine, Path(folder)).open() as run,
    ):
        began, memory = time.process_time(), []
        for seconds in (60, HOUR):
            while run.frames < seconds * run.sr:
                run.advance()
            memory.append(_megabytes())
        return (time.process_time() - began) / HOUR, memory[0], memory[1]


def _delay(engine: str) -> float:
    """The median seconds from sending /set until a second JACK client has the louder sound."""
    line = f"gendy --live --pitch A5 --driver jack --port 0 --json --engine {engine}"
    name, delays = f"xencs-benchmark-{os.getpid()}", []
    with (
        mock.patch.dict(os.environ, JACK_DEFAULT_SERVER=name, JACK_NO_AUDIO_RESERVATION="1"),
        jack_ear.server(name, 256),
        socket.socket(type=socket.SOCK_DGRAM) as door,
        subprocess.Popen([XENCS, *line.split()], stdout=subprocess.PIPE) as player,
    ):
        try:
            door.connect(("127.0.0.1", json.loads(player.stdout.readline())["port"]))
            with jack_ear.listening() as wait_for:
                for _ in range(21):
                    door.send(build_msg("/set", ["gain", -40]).dgram)
                    wait_for(1e-5, 0.005)
                    time.sleep(0.2)  # For the glide to end.
                    sent = time.monotonic()
                    door.send(build_msg("/set", ["gain", 6]).dgram)
                    delays.append(wait_for(0.05, 1) - sent)
        finally:
            player.terminate()
    return statistics.median(delays)


def results() -> Iterator[Result]:
    for engine in ENGINES:
        share, before, after = engines.aside(_measure, engine)
        yield Result(
            f"Eight live GENDY voices, {engine}: of a core", 100 * share, None, 50, "", "%"
        )
        detail = f"{after:.1f} MB against {before:.1f} MB"
        yield Result(f"Live memory after an hour, {engine}", after / before, None, 1.02, detail)
        yield Result(
            f"A live change is heard, {engine}", 1000 * _delay(engine), None, 50, "", " ms"
        )
