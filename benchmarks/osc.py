"""A request for a path, against a bare python-osc echo server. Both are on loopback."""

import json
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from pythonosc.osc_message_builder import build_msg

from benchmarks.harness import Result, xencs

ECHO = """
import json
from pythonosc import dispatcher, osc_server
routes = dispatcher.Dispatcher()
routes.set_default_handler(lambda *message: message)
server = osc_server.BlockingOSCUDPServer(("127.0.0.1", 0), routes)
print(json.dumps({"port": server.server_address[1]}), flush=True)
server.serve_forever()
"""


@contextmanager
def _running(command: list[str]) -> Iterator[tuple[socket.socket, int]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            with socket.socket(type=socket.SOCK_DGRAM) as client:
                client.connect(("127.0.0.1", json.loads(process.stdout.readline())["port"]))
                client.settimeout(5)
                yield client, process.pid
        finally:
            process.terminate()


def _trips(client: socket.socket, count: int, address: str, *atoms: object) -> list[float]:
    packet, times = build_msg(address, list(atoms)).dgram, []
    for _ in range(count):
        began = time.perf_counter()
        client.send(packet)
        assert client.recv(65536).startswith(address.encode())
        times.append(time.perf_counter() - began)
    return times


def _megabytes(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1000


def results() -> Iterator[Result]:
    with (
        _running(xencs("serve --port 0 --seed 1 --json")) as (ours, pid),
        _running([sys.executable, "-c", ECHO]) as (echo, _),
    ):
        for request in (("/tartyp/path", "balanced"), ("/knet/path", "horizon", 4)):
            rounds = [[_trips(each, 500, *request) for each in (ours, echo)] for _ in range(20)]
            mine, bare = np.percentile(rounds, 99, axis=(0, 2)) * 1e6
            name = f"OSC {request[0]}: 99th percentile over an echo"
            yield Result(name, mine / bare, None, 3, f"{mine:.0f} µs against {bare:.0f} µs")
        before = _megabytes(pid)
        _trips(ours, 100_000, "/tartyp/path", "balanced")
        name, after = "OSC: memory after 100,000 requests", _megabytes(pid)
        yield Result(name, after / before, None, 1.02, f"{after:.1f} MB against {before:.1f} MB")
