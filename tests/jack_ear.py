"""A dummy JACK server, and a client that listens to xencs on it."""

import ctypes
import queue
import subprocess
import time
from contextlib import contextmanager


@contextmanager
def server(name, period=1024):
    """At 48 kHz. Clients find it by JACK_DEFAULT_SERVER."""
    command = ["jackd", "--no-realtime", "-n", name, "-d", "dummy", "-r48000", f"-p{period}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as jackd:
        try:
            subprocess.run(["jack_wait", "-w", "-t", "60"], check=True, capture_output=True)
            yield
        finally:
            jackd.terminate()


@contextmanager
def listening():
    """Gives a function that waits for a period whose peak is between two levels, and says when."""
    jack = ctypes.CDLL("libjack.so.0")
    for function in (jack.jack_client_open, jack.jack_port_register):
        function.restype = ctypes.c_void_p
    jack.jack_port_get_buffer.restype = ctypes.POINTER(ctypes.c_float)
    client = ctypes.c_void_p(jack.jack_client_open(b"ear", 1, None))
    kind, is_input = b"32 bit float mono audio", ctypes.c_ulong(1)
    ear = ctypes.c_void_p(jack.jack_port_register(client, b"in", kind, is_input, ctypes.c_ulong(0)))
    periods = queue.SimpleQueue()

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_uint32, ctypes.c_void_p)
    def hear(count, _):
        samples = jack.jack_port_get_buffer(ear, count)[:count]
        periods.put((time.monotonic(), max(map(abs, samples))))
        return 0

    def wait_for(low, high):
        asked = time.monotonic()
        while True:
            when, peak = periods.get()
            if when > asked and low < peak < high:
                return when

    jack.jack_set_process_callback(client, hear, None)
    jack.jack_activate(client)
    try:
        assert jack.jack_connect(client, b"xencs:output1", b"ear:in") == 0
        yield wait_for
    finally:
        jack.jack_client_close(client)
