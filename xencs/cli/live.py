"""--live on a model's command."""

import ipaddress
import json
import logging
import math
import socket
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any

from xencs.base import kinds
from xencs.base.errors import InputError, about, warn
from xencs.base.files import Staging, check_writable
from xencs.base.scratch import Scratch, for_csound
from xencs.cli import output
from xencs.composing.patch import Patch
from xencs.csound import engines
from xencs.csound.devices import Output
from xencs.formats.audio.writer import LOSSY
from xencs.formats.endings import AUDIO
from xencs.live import script, server
from xencs.live.performer import Performer

_RECORDINGS = [ending for ending in AUDIO if ending not in LOSSY]
_PLAYING = ("for_", "offline", "port", "host", "reply_port", "midi", "buffer", "driver", "device")
_OF_DEVICES = ("port", "host", "reply_port", "buffer", "driver", "device", "play")


def _refuse(flags: dict[str, Any], keys: tuple[str, ...], cause: str) -> None:
    for key in keys:
        if flags[key]:
            raise InputError(cause, key=key.rstrip("_"))


def _midi(given: str | None, driver: str | None) -> list[str]:
    if not given:
        return []
    if given.lower().endswith((".mid", ".midi")):
        path = Path(given).expanduser()
        try:
            with path.open("rb") as file:
                is_midi = file.read(4) == b"MThd"
        except OSError:
            raise InputError(f"{given} cannot be read", key="midi") from None
        if not is_midi:
            raise InputError(f"{given} is not a MIDI file", key="midi")
        return ["-+rtmidi=null", f"-F{for_csound(path)}"]
    module = driver if driver in ("jack", "alsa") else "portmidi"
    return [f"-+rtmidi={module}", f"-M{given}"]


def _door(flags: dict[str, Any]) -> tuple[socket.socket, int | None]:
    with about("port"):
        number = kinds.whole(0, 65535).read(flags["port"] or 7400)
    with about("reply_port"):
        back = kinds.whole(1, 65535).read(flags["reply_port"]) if flags["reply_port"] else None
        if back == number:
            raise InputError("must differ from the port, or xencs would answer itself")
    door = server.listen(flags["host"] or "127.0.0.1", number)
    if not ipaddress.ip_address(address := door.getsockname()[0]).is_loopback:
        warn(f"anyone who can reach {address} can play this instrument")
    # python-osc logs each unknown type of argument, and a stranger could fill a disk with that.
    logging.disable(logging.WARNING)
    return door, back


def _report(patch: Patch, knobs: script.Knobs, flags: dict[str, Any], **facts: Any) -> None:
    numbers = {control.name: number for number, control in knobs.items()}
    if flags["as_json"]:
        controls = {
            c.name: {"default": c.default, "low": c.low, "high": c.high, "cc": numbers.get(c.name)}
            for c in patch.controls
        }
        print(json.dumps({**facts, "controls": controls}), flush=True)
    elif not flags["quiet"]:
        for c in patch.controls:
            span = f"{c.low:g} to {c.high:g}"
            knob = f"CC {numbers[c.name]}" if c.name in numbers else ""
            print(f"{c.name:<14} {c.default:<8.5g} {span:<14} {knob:<7} {c.help}")
        output.print_facts(facts)
        print("Ctrl-C stops it\n" if "port" in facts else "", end="", flush=True)


def _paths(flags: dict[str, Any]) -> list[Path]:
    paths = [Path(path).expanduser() for path in flags["outputs"] or ()]
    for path in paths:
        if path.suffix.lower() not in (".csd", *_RECORDINGS):
            cause = f"--live cannot write that format; choose from .csd {' '.join(_RECORDINGS)}"
            raise InputError(cause, place=str(path))
    return paths


def _perform(
    patch: Patch, knobs: script.Knobs, flags: dict[str, Any], sounds: list[Path], **facts: Any
) -> None:
    with about("for"):
        seconds = kinds.seconds(0.01).read(flags["for_"]) if flags["for_"] else math.inf
    with about("buffer"):
        buffer = kinds.whole(256, 16384).read(flags["buffer"] or Performer.buffer)
    device = None if flags["offline"] else Output.of(flags["driver"], flags["device"])
    engine, midi = (
        engines.choose(flags["engine"]),
        _midi(flags["midi"], device.driver if device else None),
    )
    with ExitStack() as stack:
        # A path that cannot be written must fail before the performance, not after it.
        check_writable(sounds)
        door, back = _door(flags) if device else (None, None)
        if door:
            facts["host"], facts["port"] = stack.enter_context(door).getsockname()[:2]
        folder = stack.enter_context(Scratch())
        performer = Performer(patch, engine, folder, device, knobs, midi, bool(sounds), buffer)
        try:
            performer.play(seconds, door, back, lambda: _report(patch, knobs, flags, **facts))
        finally:
            for path in sounds if performer.frames else ():
                performer.save(path, seconds)


def play(module: str, values: dict[str, Any], flags: dict[str, Any]) -> None:
    """`module` makes the model's patch from `values`."""
    patch = import_module(module).patch(**values)
    with about("cc"):
        knobs = script.read_knobs(patch, flags["cc"])
    paths = _paths(flags)
    sounds = [path for path in paths if path.suffix.lower() != ".csd"]
    only_writes = bool(paths) and not sounds and not flags["play"]
    _refuse(flags, ("no_cache",), "has no meaning with --live")
    if only_writes:
        _refuse(flags, _PLAYING, "with only a .csd to write, nothing is played; add --play")
    elif flags["offline"]:
        _refuse(flags, _OF_DEVICES, "has no meaning with --offline")
        if not (flags["for_"] and sounds):
            raise InputError("needs --for, and a sound file as -o", key="offline")
    for path in paths:
        if path not in sounds:
            with Staging() as staging, staging.file(path) as spare:
                spare.write_text(script.text(patch, knobs), encoding="utf-8", newline="\n")
    facts = {"seed": values["seed"], "files": list(map(str, paths))}
    if only_writes:
        _report(patch, knobs, flags, **facts)
    else:
        _perform(patch, knobs, flags, sounds, **facts)
