"""The sound devices that Csound can play on."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from string import digits
from typing import NamedTuple

from xencs.base import kinds
from xencs.base.errors import RenderError, about
from xencs.base.frozen import frozen
from xencs.base.scratch import Scratch
from xencs.csound import engines
from xencs.csound.run import Run
from xencs.csound.templating import template

# The name that people know, and Csound's. The first is the usual one.
DRIVERS = {
    "linux": {"alsa": "alsa", "jack": "jack", "pulse": "pulse", "portaudio": "portaudio"},
    "darwin": {"portaudio": "portaudio", "coreaudio": "auhal", "jack": "jack"},
}.get(sys.platform, {"portaudio": "portaudio", "mme": "mme", "jack": "jack"})
_ALIASES = {"portaudio": ("pa_bl", "pa_cb")}


class Device(NamedTuple):
    driver: str
    device: str
    """As --device takes it."""
    name: str


@frozen
class Output:
    """Where to play. With no device, it is the driver's usual one."""

    driver: str
    device: str

    @staticmethod
    def of(driver: str | None, device: str | int | None) -> "Output":
        with about("driver"):
            known = kinds.pick(driver, DRIVERS) if driver else next(iter(DRIVERS))
        return Output(known, "" if device is None else _short(str(device)))

    def options(self) -> list[str]:
        joint = ":" if self.device and not self.device.isdecimal() else ""
        return [f"-+rtaudio={DRIVERS[self.driver]}", f"-odac{joint}{self.device}"]

    def check(self, engine: str) -> None:
        """Csound would use another driver in place of one that it lacks, without a word."""
        if self.driver not in (known := engines.aside(_drivers, engine)):
            cure = f"it has {', '.join(known) or 'none'}"
            raise RenderError(f"the engine {engine} has no driver for {self.driver}; {cure}")

    def __str__(self) -> str:
        return f"{self.driver} {self.device}".strip()


def jack_rate(error: RenderError) -> int | None:
    """The sample rate that JACK insists on, if that is why Csound could not start."""
    found = re.search(r"JACK sample rate (\d+)", str(error))
    return int(found[1]) if found else None


def _short(device: str) -> str:
    return device.removeprefix("dac").removeprefix(":")


@contextmanager
def without_stderr() -> Iterator[None]:
    """ALSA and JACK complain straight to the standard error file, past Csound's messages."""
    sys.stderr.flush()
    kept = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


def _found(driver: str, said: str) -> Iterator[Device]:
    """From what --devices prints: Csound 7's binding fails on its own list."""
    outputs = dict(re.findall(r"(?m)^ *\d+: (\S+) \((.*)\)(?: \[ch.*)?$", said))
    yield Device(driver, "", "its usual device")
    if driver == "jack":  # It lists ports; a device is those whose names start alike.
        clients = Counter(name.rstrip(digits) for name in outputs.values())
        yield from (Device(driver, name, f"{count} ports") for name, count in clients.items())
    else:
        yield from (Device(driver, _short(device), name) for device, name in outputs.items())


def _asked(engine: str, *options: str) -> Run:
    with without_stderr(), Scratch() as folder:
        text = template("play.csd.j2").render(sr=48000, block=64, channels=2)
        (csd := folder / "devices.csd").write_text(text, encoding="utf-8")
        return Run(engine, ["-n", *options], csd)


def _drivers(engine: str) -> list[str]:
    with _asked(engine, "-+rtaudio=null") as run:
        modules = set(run.csound.drivers())
    return [name for name, own in DRIVERS.items() if modules & {own, *_ALIASES.get(own, ())}]


def _devices(engine: str) -> list[Device]:
    found: list[Device] = []
    for driver in _drivers(engine):
        options = f"-+rtaudio={DRIVERS[driver]}", "--devices=out"
        with without_stderr(), suppress(RenderError), _asked(engine, *options) as run:
            found += _found(driver, run.said)
    return found


def devices(engine: str) -> list[Device]:
    """Of the drivers that this engine has."""
    return engines.aside(_devices, engine)
