"""A composer's orchestra: what it has, what it leaves open, and what it needs around it."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from xencs.base import kinds
from xencs.base.errors import InputError, about, at
from xencs.base.files import locate, read_text, table
from xencs.base.kinds import Kind
from xencs.formats import csound
from xencs.formats.orchestra.examples import Examples
from xencs.formats.orchestra.seeds import unclocked
from xencs.score import Part, Program
from xencs.score.code import Code

_SETTING = re.compile(r"(?m)^[ \t]*(sr|kr|ksmps|nchnls|0dbfs)[ \t]*(?:=|init\b)[ \t]*(.*)")
_INSTR = re.compile(r"(?s)(?<![\w$])instr(?![A-Za-z_])[ \t]*([^\n]*)(.*?)\bendin\b")
_OPTIONS = {"--sample-rate": "sr", "-r": "sr", "--control-rate": "kr", "-k": "kr"}
_OPTIONS |= {"--ksmps": "ksmps", "--nchnls": "nchnls", "--0dbfs": "0dbfs"}
_BEARING = re.compile(
    r"(--(?:sample-rate|control-rate|ksmps|nchnls|0dbfs)=|-[rk])(\d[\d.]*)"
    r"|--omacro:\w+=[\w.-]+|--sample-accurate|--limiter(?:=[\d.]+)?"
)
_OPENS_FILES = re.compile(
    r'"[^"\n]*(?:\.\w{2,5}|/)"|#include|\b(?:diskin|soundin|mp3in|file[a-z]+\b|fin[ik]?\b|readk'
    r"|readf|ftload|sfload|pvoc|pvread|pvsf|pvadd|lpread|ATS|adsyn\b|p?convolve|directory|hrtf)"
)
_SCHEDULES = re.compile(r"\b(?:sched\w+|event(?:_i)?|scoreline(?:_i)?|turnon|readscore|nstance)\b")


class Instr(NamedTuple):
    name: str
    line: int
    body: str
    """With no comments."""

    @property
    def last_field(self) -> int:
        return max(map(int, re.findall(r"\bp(\d{1,4})\b", self.body)), default=3)

    @property
    def uses_duration(self) -> bool:
        return bool(re.search(r"\bp3\b", self.body))

    def label(self, field: int) -> str:
        """The variable that a p-field first goes into."""
        found = re.search(rf"(?m)^[ \t]*(\w+)[^\n]*\bp{field}\b", self.body)
        return found[1] if found and re.match("[igkS]", found[1]) and found[1] != "if" else ""


@dataclass(frozen=True)
class Orc:
    code: Code
    examples: Examples
    options: tuple[str, ...] = ()
    folder: Path | None = None

    @staticmethod
    def read(source: Any) -> "Orc":
        """From an .orc or a .csd with all that it includes, from code, or as it was stored."""
        if isinstance(source, Orc):
            return source
        if isinstance(source, Mapping):
            given = table(source, ["code", "score", "options", "folder"], "code")
            words = tuple(map(str, kinds.items(given["options"]))) if "options" in given else ()
            texts = Code(kinds.text(given["code"])), kinds.text(given.get("score", ""))
            folder = locate(given["folder"]) if "folder" in given else None
            return Orc._of(csound.Document(*texts, words), folder)
        if isinstance(source, str) and "\n" in source:
            return Orc._of(csound.Document.of(source), None)
        path = locate(source)
        text = read_text(path)
        with at(source):
            return Orc._of(csound.Document.of(text, path), path.parent)

    @staticmethod
    def _of(document: csound.Document, folder: Path | None) -> "Orc":
        csound.check_tags(document.orchestra.text + document.score)
        examples, code = Examples.read(document.score), csound.uncommented(document.orchestra.text)
        opens = (
            _OPENS_FILES.search(code) or examples.names_files or re.search(r"\bS\w* .*\bp\d", code)
        )
        # A long option and its value may be two words.
        words = re.sub(r"(?<=-[rk]) ", "", " ".join(document.options)).split()
        orc = Orc(
            document.orchestra,
            examples,
            tuple(word for word in words if _BEARING.fullmatch(word)),
            Path(os.path.abspath(folder)) if folder and opens else None,
        )
        if not orc.instruments:
            raise InputError("there is no instr in it")
        with about("nchnls"):
            kinds.CHANNELS.read(orc.header.get("nchnls", 1))
        return orc

    def stored(self) -> str | dict[str, Any]:
        more = {"score": self.examples.text(), "options": list(self.options)}
        more = {key: value for key, value in more.items() if value}
        more |= {"folder": str(self.folder)} if self.folder else {}
        return {"code": self.code.text, **more} if more else self.code.text

    @cached_property
    def _plain(self) -> str:
        return csound.expanded(csound.uncommented(self.code.text, strings=False), joint=" ")

    @cached_property
    def header(self) -> dict[str, str]:
        """Its settings, as they are written."""
        found = {key: value.strip() for key, value in _SETTING.findall(self._plain)}
        matches = (_BEARING.fullmatch(option) for option in self.options)
        return found | {_OPTIONS[m[1].rstrip("=")]: m[2] for m in matches if m and m[1]}

    @cached_property
    def instruments(self) -> dict[str, Instr]:
        return {
            name: Instr(name, 1 + self._plain.count("\n", 0, found.start()), found[2])
            for found in _INSTR.finditer(self._plain)
            for word in re.findall(r"\w+", found[1])
            if (name := str(int(word)) if word.isdigit() else word)
        }

    @property
    def channels(self) -> int:
        stereo = re.search(r"(?m)^[ \t]*(outs\b|out\b[^\n(]*,)", self._plain)
        return int(kinds.CHANNELS.read(self.header.get("nchnls", 2 if stereo else 1)))

    @property
    def block(self) -> int:
        """Its ksmps, or Csound's own if that cannot be told."""
        with suppress(ValueError, KeyError, ZeroDivisionError):
            if "ksmps" in self.header:
                return round(float(self.header["ksmps"]))
            return round(float(self.header.get("sr", 44100)) / float(self.header["kr"]))
        return 10

    def instr(self, given: Any) -> Instr:
        return self.instruments[kinds.pick(str(given), self.instruments)]

    def program(
        self, parts: tuple[Part, ...], played: Instr, sr: int, full_scale: float | None
    ) -> Program:
        wanted = {"nchnls": self.channels, "0dbfs": full_scale}
        wanted |= {} if "kr" in self.header else {"sr": sr}
        return Program(
            parts,
            Code(unclocked(self.code.text), self.code.origins),
            self.examples.tables(played.name),
            self.options,
            tuple((k, v) for k, v in reversed(wanted.items()) if v and k not in self.header),
            self.folder,
            has_full_scale=bool(full_scale) or "0dbfs" in self.header,
            is_closed=csound.is_closed(self.code.text),
            schedules=bool(_SCHEDULES.search(self._plain)),
        )


ORC = Kind(Orc.read, "FILE", Orc.stored, {"type": ["string", "object"]})
