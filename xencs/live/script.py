"""The text of a live .csd."""

from collections.abc import Mapping
from pathlib import Path

from xencs.base import kinds
from xencs.base.errors import InputError, quote
from xencs.base.files import resource
from xencs.composing.patch import Control, Patch
from xencs.csound import library
from xencs.csound.templating import template
from xencs.score.timbres import TIMBRES

Knobs = Mapping[int, Control]
_FREE = range(20, 32)
"""MIDI controllers to which the standard gives no meaning."""


def find(patch: Patch, name: object) -> Control:
    controls = {control.name: control for control in patch.controls}
    return controls[kinds.pick(name, controls)]


def read_knobs(patch: Patch, given: str | None = None) -> Knobs:
    """From "1=density,7=gain". If none are given, the first controls take the free numbers."""
    if given is None:
        return dict(zip(_FREE, patch.controls, strict=False))
    knobs: dict[int, Control] = {}
    for pair in given.split(","):
        text, sign, name = pair.partition("=")
        if not sign:
            raise InputError(f"{quote(pair)} is not NUMBER=CONTROL, such as 7=gain")
        if (number := kinds.whole(0, 119).read(text)) in knobs:
            raise InputError(f"controller {number} is given twice")
        knobs[number] = find(patch, name.strip())
    return knobs


def _instruments(timbres: tuple[str, ...]) -> str:
    if not timbres:
        return ""
    files = dict.fromkeys(["notes.orc", *(TIMBRES[timbre].file for timbre in timbres)])
    code = "\n".join((resource("orchestras") / file).read_text(encoding="utf-8") for file in files)
    return library.needed(code, [timbre.capitalize() for timbre in timbres])


def text(patch: Patch, knobs: Knobs | None = None, tape: Path | None = None) -> str:
    """With a `tape`, it also writes what it plays there, as raw floats."""
    return template(patch.template).render(
        patch.data,
        patch=patch,
        knobs=read_knobs(patch) if knobs is None else knobs,
        instruments=_instruments(patch.timbres),
        tape=tape and tape.as_posix(),
    )
