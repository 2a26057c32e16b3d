"""Reading Csound's own files: .csd, .orc and .sco. Nothing here needs an engine."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from xencs.base import limits
from xencs.base.errors import InputError
from xencs.base.files import read_text
from xencs.formats import cabbage
from xencs.score.code import Code, Origin

STRING = r'"(?:[^"\\\n]|\\.)*"'
_ASIDE = re.compile(rf"(?s)({STRING}|\{{\{{.*?\}}\}})|;[^\n]*|//[^\n]*|/\*.*?\*/")
_INCLUDE = re.compile(r'(?m)^[ \t]*#include[ \t]*"([^"\n]+)".*')
_MACRO = re.compile(r"(?s)#define[ \t]+(\w+)(\([^)]*\))?\s*#((?:[^#\\]|\\.)*)#")
_FIELD = re.compile(rf"{STRING}|\[(?:[^][]|\[[^][]*\])*\]|[^\s,]+")
_WORLDLY = re.compile(
    r"\b(?:dates?|rtclock|readclock|system(?:_i)?|urandom|lfsr|filevalid|directory|ftsamplebank|pwd"
    r"|getcfg|sensekey|OSC\w+|(?:st|sock)(?:recv|send)s?|serial\w+|arduino\w+|websocket|link_\w+"
    r"|py\w+|lua_\w+|fluid\w+|dssi\w+|faust\w+|hdf5\w+|image(?:load|save)|compile(?:csd|orc))\b"
    r"|\breadfi?[ \t(]+[A-Za-z]"  # Csound does not say which file that opens.
)
_LIVE = {
    "live audio": re.compile(r"\b(?:inch|ins|inq|inh|ino)\b|\b(?:a\w*\s+in\s*$|in\(\))", re.M),
    "MIDI": re.compile(
        r"\b(?:(?:cps|amp|oct|pch)midib?|notnum|midiin|veloc|midic\d+|ctrl(?:7|14|21)|midictrl)\b"
    ),
}


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def uncommented(text: str, *, strings: bool = True) -> str:
    """With spaces for its comments, so that all else keeps its place; and for its strings too."""
    return _ASIDE.sub(lambda found: found[1] if found[1] and strings else _blank(found[0]), text)


def expanded(text: str, joint: str = "\n") -> str:
    """With its macros put in, as far as that is plain. `joint` is for the lines of each."""
    macros = {name: (re.findall(r"\w+", names), body) for name, names, body in _MACRO.findall(text)}

    def called(found: re.Match[str]) -> str:
        names, body = macros.get(found[1], ([], f"${found[1]}"))
        if not names:
            return joint.join(body.strip().split("\n")) + (found[2] or "")
        given = dict(zip(names, re.split("['#]", (found[2] or "")[1:-1]), strict=False))
        body = re.sub(r"\$(\w+)\.?", lambda name: given.get(name[1], name[0]), body)
        return joint.join(body.strip().split("\n"))

    for _ in range(4 if macros else 0):
        text = re.sub(r"\$(\w+)(?:\.|(\([^()\n]*\)))?", called, text)
        limits.check(len(text), limits.CSD_BYTES, "characters from macros")
    return text


def without_macros(text: str) -> str:
    return _MACRO.sub("", expanded(text))


def element(text: str, tag: str) -> re.Match[str] | None:
    """A part of a .csd. Its group 1 is the contents."""
    return re.search(rf"(?ims)^[^;\n<]*?(?:<[^<>\n]*>\s*)*?<{tag}\b[^>]*>(.*?)</{tag}>", text)


def included(text: str, path: Path, line: int = 1, depth: int = 0) -> Code:
    """Text from a line of a file, with what it includes put in. Any other #include is Csound's."""
    limits.check(depth, 8, "levels of #include")
    pieces, origins, done, lines = list[str](), [Origin(1, str(path), line)], 0, 1
    for found in _INCLUDE.finditer(uncommented(text)):
        file = path.parent / found[1]
        if not file.is_file():
            continue
        inner = included(read_text(file), file, depth=depth + 1)
        lines += text.count("\n", done, found.start())
        origins += [each._replace(first=each.first + lines - 1) for each in inner.origins]
        lines += inner.text.count("\n")
        origins.append(Origin(lines + 1, str(path), line + text.count("\n", 0, found.end()) + 1))
        pieces += [text[done : found.start()], inner.text]
        done = found.end(1) + 1
        limits.check(sum(map(len, pieces)), limits.TEXT_BYTES, "characters of included code")
    return Code("".join([*pieces, text[done:]]), tuple(origins))


def partner(path: Path, ending: str) -> Path | None:
    """The .sco beside an .orc, or the .orc beside a .sco."""
    names = (path.with_suffix(each) for each in (ending, ending.upper()))
    return next((name for name in names if name.is_file()), None)


def outside_cabbage(code: Code, at: int, csd: str, orchestra: str) -> Code:
    """If the .csd has widgets: with what they would give its orchestra, which begins `at`."""
    if not (lines := cabbage.preamble(csd, uncommented(orchestra, strings=False))):
        return code
    return replace(code, text=code.text[:at] + cabbage.without_looks(code.text[at:])).inserted(
        at, lines
    )


@dataclass(frozen=True, slots=True)
class Document:
    """A .csd, or an .orc with the .sco beside it."""

    orchestra: Code
    score: str = ""
    options: tuple[str, ...] = ()

    @staticmethod
    def of(text: str, path: Path | None = None) -> "Document":
        """With no `path`, nothing is included."""

        def whole(start: int, end: int) -> Code:
            part = text[start:end]
            line = 1 + text.count("\n", 0, start + len(part) - len(part.lstrip("\n")))
            part = part.strip("\n") + "\n"
            return included(part, path, line) if path else Code(part)

        if not (orchestra := element(text, "CsInstruments")):
            sco = path and partner(path, ".sco")
            score = included(read_text(sco, limits.CSD_BYTES), sco).text if sco else ""
            return Document(whole(0, len(text)), score)
        options, words = element(text, "CsOptions"), []
        with suppress(ValueError):
            words = shlex.split(uncommented(options[1]), comments=True) if options else []
        notes = element(text, "CsScore")
        is_plain = notes and not re.search(r"(?i)<CsScore\s+bin", notes[0])
        score = whole(*notes.span(1)).text if notes and is_plain else ""
        code = whole(*orchestra.span(1))
        return Document(outside_cabbage(code, 0, text, code.text), score, tuple(words))


class Statement(NamedTuple):
    """Of a score: its letter, and its fields as they are written."""

    kind: str
    fields: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join([self.kind, *self.fields])


def statements(score: str) -> Iterator[Statement]:
    """A line that starts with no letter goes on with the statement above it."""
    text = without_macros(uncommented(score)).replace("\\\n", " ")
    for found in re.finditer(r"(?m)^[ \t]*([a-zA-Z])(.*(?:\n[ \t]*(?:[-+.\d\[\"].*)?$)*)", text):
        yield Statement(found[1], tuple(_FIELD.findall(found[2])))


def check_tags(code: str) -> None:
    if re.search(r"</?Cs[A-Za-z]+[ >]", uncommented(code)) or re.search(r"(?i)</Cs[a-z]+>", code):
        raise InputError("the code holds a tag that would end a .csd")


def strings(text: str) -> list[str]:
    """Those in an orchestra, a score or a .csd that could be the name of a file."""
    options = element(text, "CsOptions")
    code = expanded(uncommented(text.replace(options[0], "") if options else text))
    found = dict.fromkeys(each[1:-1] for each in re.findall(STRING, code))
    return [each for each in found if re.fullmatch(r"[^%\0]{1,255}(?<![/\\ ])", each)]


def is_closed(code: str) -> bool:
    """Whether it asks nothing of the world but files whose names can be known."""
    return not _WORLDLY.search(expanded(uncommented(code, strings=False), joint=" "))


def live_inputs(code: str) -> set[str]:
    """What it listens to that a render does not have."""
    return {what for what, form in _LIVE.items() if form.search(code)}
