"""A take: what a program holds of a piece of music, and the ways to get one."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xencs.base import kinds, limits
from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote, warn
from xencs.base.files import PathLike, distinct, locate, read_text, slug, table
from xencs.composing.recipe import Recipe
from xencs.formats.endings import NOTES
from xencs.piece import stored
from xencs.score import Score
from xencs.take import saving
from xencs.take.composed import Composed
from xencs.take.music import Means, Music, Progress

if TYPE_CHECKING:
    from xencs.composing.playable.problems import Problem
    from xencs.take.foreign import File


class Take:
    """What `render` returns. In a notebook it plays and draws itself."""

    def __init__(
        self,
        recipe: Recipe | Music,
        *,
        engine: str = "auto",
        progress: Progress | None = None,
        name: str = "",
        cache: bool = True,
    ) -> None:
        means = Means(engine, progress, cache)
        self.music = recipe if isinstance(recipe, Music) else Composed(recipe, means, name)
        self.files: list[Path] = []
        """Everything that `save` has written."""

    @property
    def _composed(self) -> Composed:
        if not isinstance(self.music, Composed):
            raise AttributeError("a .csd that xencs did not write has no recipe and no score")
        return self.music

    @property
    def recipe(self) -> Recipe:
        """Once it has been rendered, with whatever a trial had to settle."""
        return self._composed.recipe

    @property
    def score(self) -> Score:
        return self._composed.written

    @property
    def name(self) -> str:
        """The default name of its files."""
        return self.music.name

    @property
    def sr(self) -> int:
        return self.music.sr

    @property
    def duration(self) -> float:
        return self.music.duration

    @property
    def audio(self) -> Floats:
        """The samples, frames by channels, full scale = 1."""
        return self.music.sound.read()

    @property
    def peak(self) -> float:
        return self.music.sound.peak

    @property
    def csd(self) -> str:
        return self.music.csd.read_text(encoding="utf-8")

    def problems(self) -> "list[Problem]":
        """What its players cannot do."""
        return list(self._composed.problems)

    def play(self, *, driver: str | None = None, device: str | int | None = None) -> None:
        """It starts as soon as the first seconds exist."""
        with self.music.playing(driver, device):
            pass

    def save(self, *paths: PathLike) -> list[Path]:
        """Write files, each in the format of its ending. If one fails, none is touched.

        With no engine, those that need none are written before the error is raised.
        """
        written = saving.save(self.music, [Path(path).expanduser() for path in paths])
        self.files += written
        return written

    def save_stems(self, path: PathLike) -> list[Path]:
        """Each layer alone, as NAME-LAYER beside an audio `path`. They sum to the mix."""
        from xencs.piece.piece import Piece

        target, written = Path(path).expanduser(), []
        if not isinstance(recipe := getattr(self, "recipe", None), Piece):
            raise InputError("only a piece with layers has stems", key="stems")
        if recipe.only == "click":
            raise InputError("a click has no stems", key="stems")
        for layer, name in zip(recipe.layers, distinct(map(slug, recipe.layers)), strict=True):
            if layer in recipe.solo if recipe.solo else not recipe.layers[layer].mute:
                with Take(self._composed.alone(layer)) as stem:
                    written += stem.save(target.with_stem(f"{target.stem}-{name}"))
        self.files += written
        return written

    def report(self) -> dict[str, Any]:
        """What --json prints."""
        report = {"duration": self.duration, "sr": self.sr, **self.music.facts()}
        if self.music.has_sound:
            report |= {
                "channels": self.music.sound.channels,
                "peak": round(self.peak, 6),
                "engine": self.music.engine,
            }
            if "layers" in report:
                redone = self.music.workshop.rendered
                report["rendered"] = [name for name in report["layers"] if name in redone]
        return report | self.music.reported | {"files": [str(path) for path in self.files]}

    def close(self) -> None:
        """Free the scratch files now, not when the take is forgotten."""
        self.music.close()

    def __enter__(self) -> "Take":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Take {self.name}, {self.duration:g} s>"

    def _repr_html_(self) -> str:
        from xencs.take import notebook

        return notebook.page(self.music)


def _changed(recipe: Recipe, changes: dict[str, Any]) -> Recipe:
    if "solo" in changes and recipe.model != "piece":
        if kinds.items(changes["solo"]) != ["main"]:
            raise InputError('this take has only one layer, "main"', key="solo")
        changes = {key: value for key, value in changes.items() if key != "solo"}
    if "only" in changes and "only" not in recipe.model_fields:
        raise InputError("this take has no notes for players, so it is all tape", key="only")
    changed = recipe.with_(**changes) if changes else recipe
    if isinstance(changed.gain, float) and not isinstance(recipe.gain, int | float):
        kept = f"{recipe.gain} + {changed.gain:g}".replace("+ -", "- ")
        warn(f'this gain replaces one that moves; to keep that, give "{kept}"')
    return changed


def _foreign(path: Path, sco: Path | None, as_it_stands: bool) -> "File | None":
    """The file, unless it is as xencs wrote it, or is no Csound file at all."""
    from xencs.formats.csound import partner
    from xencs.take.foreign import File

    ending = path.suffix.lower()
    if sco and ending != ".orc":
        raise InputError("only an .orc is followed by a .sco", place=str(path))
    if ending == ".csd":
        file = File.csd(path)
        return file if as_it_stands or not stored.split_csd(file.source.text)[1] else None
    if ending not in (".orc", ".sco"):
        return None
    orc = path if ending == ".orc" else partner(path, ".orc")
    notes = sco or (path if ending == ".sco" else partner(path, ".sco"))
    is_ours = orc == path and stored.split_csd(read_text(path, limits.CSD_BYTES))[1]
    if is_ours and not (
        sco or as_it_stands or (notes and stored.is_edited(read_text(notes, limits.CSD_BYTES)))
    ):
        return None
    if not orc or not notes:
        other = path.with_suffix(".sco" if orc else ".orc").name
        cure = ", or let xencs instrument make the notes" if orc else ""
        raise InputError(f"there is no {other} beside it; give both files{cure}", place=str(path))
    return File.pair(orc, notes)


def open_take(
    source: PathLike,
    engine: str = "auto",
    progress: Progress | None = None,
    *,
    sco: PathLike | None = None,
    duration: float | None = None,
    cache: bool = True,
    **changes: Any,
) -> Take:
    """`changes` replace values of the recipe; `duration` stops a .csd that has none."""
    from xencs.piece.loading import load
    from xencs.take.foreign import Foreign

    path, changes = locate(source), table(changes)
    ending = path.suffix.lower()
    if file := _foreign(path, locate(sco) if sco else None, bool(duration)):
        return Take(Foreign(file, Means(engine, progress, cache), duration, changes))
    if duration:
        raise InputError("is only for a .csd; a recipe has its own length", key="duration")
    name = path.stem if ending == ".toml" else ""
    if ending in NOTES:
        from xencs.take.edited import recipe_of

        recipe = _changed(recipe_of(path), changes)
    else:
        recipe = _changed(load(path), changes)
    if "solo" in changes and recipe.model == "piece":
        name = "-".join([name or recipe.name, *recipe.stored()["solo"]])
    return Take(recipe, engine=engine, progress=progress, name=name, cache=cache)


def render(
    source: Recipe | PathLike,
    *outputs: PathLike,
    engine: str = "auto",
    cache: bool = True,
    **changes: Any,
) -> Take:
    """Make a take of a recipe, or of a file that holds one, or of any .csd; save any `outputs`.

    `changes` replace values of the recipe, as `from_=60, to=90, solo="bells"` do.
    """
    if isinstance(source, Recipe):
        take = Take(_changed(source, table(changes)), engine=engine, cache=cache)
    elif isinstance(source, str | os.PathLike):
        take = open_take(source, engine, cache=cache, **changes)
    else:
        raise InputError(
            f"expected a recipe such as Gendy(), a Piece or a file, not {quote(source)}"
        )
    take.save(*outputs)
    return take
