"""A composer's orchestra with the notes of xencs, as one .csd."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xencs.csound.clock import Clock
from xencs.csound.statements import Statements
from xencs.csound.templating import template
from xencs.score import Program, Score


def search_options(folder: object) -> list[str]:
    """For Csound to find files in a folder; none if it would take the name apart."""
    if re.search(r'[;"#<\n]|(?<!^.):', str(folder)):
        return []
    return [f"--env:{name}+={folder}" for name in ("SSDIR", "INCDIR", "SADIR", "MFDIR")]


def is_portable(program: Program) -> bool:
    """Whether its .csd can name the folder of its files: <CsOptions> takes only plain words."""
    return not program.folder or bool(re.fullmatch(r"(?a)(\w:)?[\w./\\+-]+", str(program.folder)))


def text(score: Score, end: float, ending: str = ".csd", heading: Sequence[str] = ()) -> str:
    """It stops at `end` seconds. With a `heading` it is for export, and names its files' folder."""
    program, clock = score.source, Clock(score.sr, 1, score.frames)
    assert isinstance(program, Program)
    parts = [Statements.of(part, clock, None) for part in score.parts]
    parts = [replace(p, lengths=np.array([end])) if p.part.lingers else p for p in parts]
    finds = search_options(program.folder) if heading and program.folder else []
    options = [*program.options, *(finds if is_portable(program) else [])]
    return template(f"program{ending}.j2").render(
        heading=heading, program=program, options=options, parts=parts, seed=score.seed, end=end
    )
