"""From an audio file to the screens in it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from xencs.base import kinds
from xencs.base.errors import InputError, about
from xencs.base.files import PathLike, locate
from xencs.formats.audio.reader import recording
from xencs.models.analogique import Matrix, Screens, analysis
from xencs.score.sound import Sound
from xencs.take.take import Take


@contextmanager
def hearing(
    path: PathLike | Take,
    screen_length: Any,
    screen_table: Any,
    matrix: Any,
    discover: bool = False,
    groups: Any = None,
) -> Iterator[tuple[analysis.Analysis, Sound]]:
    with about("screen_length"):
        length = kinds.seconds(0.1, 10).read(screen_length)
    screens = Screens.read(screen_table or {})
    odds = Matrix.xenakis() if matrix is None else Matrix.read(matrix)
    with about("groups"):
        if groups is not None and not discover:
            raise InputError("is only for discovering screens")
        count = len(odds.rows) if groups is None else groups
        count = kinds.whole(2, 26).read(count) if discover else None
        if groups is not None and matrix is not None and count != len(odds.rows):
            raise InputError(f"the matrix has {len(odds.rows)} screens, not {count}")
    with (
        nullcontext(path.music.sound)
        if isinstance(path, Take)
        else recording(locate(path)) as sound
    ):
        yield analysis.analyse(sound, screens, odds, length, count), sound


def analyse(
    path: PathLike | Take,
    *,
    screen_length: Any = 0.5,
    screen_table: Any = None,
    matrix: Any = None,
    discover: bool = False,
    groups: Any = None,
) -> analysis.Analysis:
    """The screens of Analogique B in an audio file or a take, heard from its samples alone.

    With `discover`, no table is assumed: the frames are sorted into `groups` screens.
    """
    with hearing(path, screen_length, screen_table, matrix, discover, groups) as (found, _):
        return found
