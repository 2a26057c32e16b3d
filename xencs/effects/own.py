"""`csound("mine.orc")`: a composer's orchestra as an effect."""

import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from xencs.base.errors import InputError, at, quote, suggest, warn
from xencs.base.files import locate
from xencs.base.kinds import Kind
from xencs.base.parameters import param
from xencs.effects.effect import Effect, Setting, lines
from xencs.formats import csound
from xencs.formats.orchestra.orc import Orc
from xencs.score import Part
from xencs.score.chain import OwnLink
from xencs.score.code import Code
from xencs.score.sources import CLASSIC
from xencs.theory.streams.core import Stream
from xencs.theory.streams.parameter import Varying, varying

_VALUE = varying(-1e12, 1e12)
_STARTED = re.compile(r"\b(?:alwayson|turnon|schedule|event(?:_i)?\W+i)\W+(\w+)")
_CHANNEL = re.compile(r'\bchnget(?::[ik])?[ \t(]+"(\w+)"')
_RATES = re.compile(r"--(?:sample-rate|control-rate|ksmps)|-[rk]")
_CONTROL = """
; XencsControl moves the control channel p4 from p5 to p6 in p7 seconds.
instr XencsControl
  chnset line:k(p5, p7, p6), strget(p4)
endin
"""


class OwnFile(NamedTuple):
    path: Path
    orc: Orc

    @staticmethod
    def read(value: Any) -> "OwnFile":
        if isinstance(value, OwnFile):
            return value
        orc, path = Orc.read(value), locate(value)
        if "live audio" not in csound.live_inputs(csound.uncommented(orc.code.text)):
            cause = "it does not listen; an effect reads its sound with in, ins or inch"
            raise InputError(cause, place=str(path))
        return OwnFile(Path(os.path.abspath(path)), orc)


class Csound(Effect):
    """Your own orchestra, unchanged. Any other value is sent to the control channel of its name."""

    file: Annotated[OwnFile, Kind(OwnFile.read, "FILE")] = param(..., "an .orc or a .csd")
    instr: Annotated[str | None, Kind(str, "NAME")] = param(None, "the one instrument to play")
    controls: Annotated[tuple[tuple[str, Stream], ...], Kind(tuple, "")] = param((), "")

    @classmethod
    def value_names(cls) -> list[str]:
        return ["file", "instr", "mix"]

    @classmethod
    def of(cls, *given: Any, **named: Any) -> Self:
        others = {key: named.pop(key) for key in list(named) if key not in cls.value_names()}
        effect = super().of(*given, **named)
        known = {name.lower(): name for name in csound.strings(effect.file.orc.code.text)}
        controls = []
        for key, value in others.items():
            with at(f"csound({effect.file.path.name}), {key}"):
                if key not in known:
                    cure = suggest(key, [*cls.value_names(), *known])
                    raise InputError(f"the orchestra has no channel {quote(key)}; {cure}")
                controls.append((known[key], _VALUE.read(value)))
        with at(f"csound({effect.file.path.name})"):
            effect._played()
        return effect.model_copy(update={"controls": tuple(controls)})

    def _words(self, folder: Path | None) -> list[str]:
        return [*super()._words(folder), *(f"{key}={value}" for key, value in self.controls)]

    def _streams(self) -> dict[str, tuple[Varying, Stream]]:
        return super()._streams() | {key: (_VALUE, value) for key, value in self.controls}

    def _played(self) -> list[str]:
        """Those that its score plays; or else all that it does not start itself."""
        orc = self.file.orc
        if self.instr:
            return [orc.instr(self.instr).name]
        started = _STARTED.findall(csound.uncommented(orc.code.text))
        scored = [name for name in orc.instruments if orc.examples.notes(name)]
        return scored or [name for name in orc.instruments if name not in started]

    def _note(self, name: str) -> Part:
        """With the p-fields of its first note. It rings on, unless it shapes itself by p3."""
        fields = next(iter(self.file.orc.examples.notes(name)), ())[1:]
        values = (each.strip('"') if each.startswith('"') else float(each) for each in fields)
        notes = {f"p{number}": np.array([value]) for number, value in enumerate(values, 4)}
        lingers = not self.file.orc.instr(name).uses_duration
        return Part(f"instr {name}", name, notes, tuple(notes), standing=True, lingers=lingers)

    def _warn_of_unset(self) -> None:
        code = csound.uncommented(self.file.orc.code.text)
        for name, readings in Counter(_CHANNEL.findall(code)).items():
            is_only_read = code.count(f'"{name}"') == readings
            if is_only_read and name not in dict(self.controls):
                cure = f'give it a value, as csound("{self.file.path.name}", {name}=…)'
                warn(f"{self.file.path.name} reads the channel {quote(name)}, which is 0; {cure}")

    def own_link(self, setting: Setting) -> OwnLink:
        self._warn_of_unset()
        orc, curves, sr = self.file.orc, self.curves(setting), setting.score.sr
        parts, starts = [self._note(name) for name in self._played()], ""
        for key, _ in self.controls:
            starts += f'chnset {curves[key].values[0]:.6f}, "{key}"\n'
            if curves[key].moves:
                notes = lines(curves[key], setting.seconds)
                notes = {"channel": np.full(len(notes["start"]), key), **notes}
                notes["seconds"] = notes["duration"]  # A passage may cut the note short.
                parts.append(Part(key, "XencsControl", notes, ("channel", "from", "to", "seconds")))
        first = orc.instr([*self._played(), *orc.instruments][0])
        program = orc.program(tuple(parts), first, sr, CLASSIC)
        code = program.code.text + (f"\n{starts}{_CONTROL}" if starts else "")
        rates = (f"--sample-rate={sr}", f"--ksmps={orc.block}")
        options = (*(each for each in program.options if not _RATES.match(each)), *rates)
        program = replace(program, code=Code(code, program.code.origins), options=options)
        return OwnLink(self.file.path.name, program, orc.channels, curves["mix"])
