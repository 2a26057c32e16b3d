"""Running a .csd that xencs did not write, in a process of its own; and wording its errors."""

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from xencs.base import kinds, limits
from xencs.base.cores import every
from xencs.base.errors import RenderError, at
from xencs.base.frozen import frozen
from xencs.score.code import Code

_TICK = 0.25
_COMPILED = 100_000
"""Csound may take a second longer to begin, for every so many bytes of a .csd."""
_OTHER = {"ctcsound": ("bundled", "Csound 7"), "bundled": ("ctcsound", "Csound 6")}


@frozen
class Order:
    engine: str
    csd: str
    folder: str
    """Where it runs, so that it finds the files beside it, whatever that folder is called."""
    out: str
    """For the frames, as floats with full scale 1."""
    most: float
    """Seconds after which it is stopped."""
    least: float = 0
    patience: float = 1e9
    """It is also stopped by so many seconds of silence after `least`."""
    sr: int | None = None
    options: tuple[str, ...] = ()
    input: str = ""
    """A sound file for it to hear."""


def cited(message: str, source: Code, csd: str) -> str:
    """Csound's message, with the user's file and line in place of those that Csound saw."""
    lines, shown = source.text.split("\n"), ""

    def cite(found: re.Match[str]) -> str:
        nonlocal shown
        file, line = source.place(number := int(found[1]))
        if not 0 < number <= len(lines) or not file:
            return ""
        shown = shown or f"\n{line:>6} | {lines[number - 1].strip()[:200]}"
        return f"{file}, line {line}"

    # A line of a file that Csound itself included is counted in that file.
    inner = re.search(rf"from file (?!\*string\*|{re.escape(csd)} )(.+?) \(\d+\)", message)
    message = re.sub(r"(?m) *from file .+? \(\d+\),?(\w+\t.*)?", "", message)
    if inner:
        message = re.sub(r"\bline:? (\d+)", lambda found: f"{inner[1]}, line {found[1]}", message)
    else:
        message = re.sub(r"\b[Ll]ine:? (\d+)", cite, message)
    message = message.replace(csd, source.place(len(lines))[0])
    return "\n".join(line for line in message.split("\n") if line.strip()) + shown


class CsoundProcess:
    def __init__(self, order: Order) -> None:
        self._order, self._idle = order, -os.path.getsize(order.csd) / _COMPILED
        with at("XENCS_STALL_LIMIT"):
            given = os.environ.get("XENCS_STALL_LIMIT") or limits.STALL
            self._stall_limit = kinds.seconds(1, 10**6).read(given)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "xencs.csound.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            text=True,
        )

    def stop(self) -> None:
        self._process.kill()

    def _hint(self) -> str:
        """The two Csounds differ in their language."""
        engine, name = _OTHER[self._order.engine]
        with suppress(RenderError):
            CsoundProcess(replace(self._order, engine=engine, most=0))._outcome(lambda news: None)
            return f"\n  {name} can read it: try --engine {engine}"
        return ""

    def _tick(self) -> None:
        """Its seconds are counted one by one, so that a computer's sleep is not among them."""
        self._idle += _TICK
        if self._idle > self._stall_limit:
            self.stop()

    def _outcome(self, heard: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
        reached = 0.0
        with self._process as process, every(_TICK, self._tick):
            assert process.stdin and process.stdout
            try:
                with suppress(OSError):
                    print(json.dumps(asdict(self._order)), file=process.stdin, flush=True)
                for news in map(json.loads, process.stdout):
                    self._idle = min(self._idle, 0) if "opened" in news else 0
                    if "error" in news:
                        raise RenderError(news["error"])
                    if "outcome" in news:
                        return dict(news["outcome"])
                    if "progress" in news:
                        reached = news["progress"]
                    else:
                        heard(news)
                status = process.wait()
            finally:
                process.kill()
        if self._idle > self._stall_limit:
            raise RenderError(
                f"Csound made no progress for {self._stall_limit:g} s, near {reached:.3g} s into "
                "the music, and was stopped. Is a loop endless? XENCS_STALL_LIMIT allows longer"
            )
        how = signal.strsignal(-status) if status < 0 else f"status {status}"
        raise RenderError(f"Csound crashed ({how})")

    def outcome(self, source: Code, heard: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
        """Waits for it. `source` is the .csd's text; `heard` is told its shape and its files."""
        try:
            return self._outcome(heard)
        except RenderError as error:
            is_syntax = re.search(
                "(?i)syntax error|pars(er|ing) fail|failed to compile", str(error)
            )
            hint = self._hint() if is_syntax else ""
            raise RenderError(cited(str(error), source, self._order.csd) + hint) from None
