"""What a batch is to make: a job for each file, setting and seed."""

import hashlib
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from xencs import __version__
from xencs.base import commas, kinds, limits
from xencs.base.errors import InputError, at, hushed, quote, warn
from xencs.base.files import distinct, read_bytes, slug
from xencs.base.inputs import Inputs, noting
from xencs.composing.recipe import Recipe
from xencs.formats.csound import partner
from xencs.piece import stored
from xencs.piece.piece import Piece
from xencs.take import open_take
from xencs.take.foreign import Foreign
from xencs.theory.streams.syntax import split

Sweeps = Mapping[str, Sequence[str]]


@dataclass(frozen=True, slots=True)
class Job:
    """All that a worker needs, since it may see none of the user's files."""

    name: str
    source: str
    recipe: Recipe | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)
    """With no recipe: a .csd, and then the files beside it that it names."""
    settings: Mapping[str, str] = field(default_factory=dict)
    formats: tuple[str, ...] = ()
    engine: str = "auto"
    cache: bool = True
    error: str = ""
    """Why it could not even be read."""
    finish: Mapping[str, Any] = field(default_factory=dict)
    """With no recipe: its loudness, ceiling, bits and split."""
    read: tuple[str, ...] = ()
    """The digests of the files that were read for the recipe, such as a SoundFont."""

    @property
    def key(self) -> str:
        """Changes whenever the take would."""
        made_of = [hashlib.sha256(data).hexdigest() for data in self.files.values()]
        made_of += [stored.stamp(self.recipe)] if self.recipe else []
        made_of += [repr(self.finish)] if self.finish else []
        made_of += self.read
        return stored.digest(repr([made_of, self.formats, self.engine, __version__]))


def read_seeds(text: str) -> list[int]:
    """
    >>> read_seeds("1:3, 7")
    [1, 2, 3, 7]
    """
    spans = [kinds.span(kinds.SEED).read(item) for item in kinds.items(text)]
    limits.check(sum(high - low + 1 for low, high in spans), limits.TAKES, "seeds")
    return list(dict.fromkeys(seed for low, high in spans for seed in range(low, high + 1)))


def read_sweeps(settings: Sequence[str]) -> Sweeps:
    sweeps = {}
    for setting in settings:
        key, sign, values = setting.partition("=")
        if not sign or not values.strip():
            raise InputError(
                f"{quote(setting)} has no values; write screens=10,20 or LAYER.KEY=1,2"
            )
        sweeps[key.strip()] = [value.strip() for value in split(values, ",")]
    return sweeps


def _varied(recipe: Recipe, settings: Mapping[str, str]) -> Recipe:
    for path, value in settings.items():
        layer, _, key = path.rpartition(".")
        if layer and isinstance(recipe, Piece):
            recipe = recipe.with_layer(layer, **{key: value})
        else:
            recipe = recipe.with_(**{path.removeprefix("main."): value})
    return recipe


def _watch_commas(recipe: Recipe, sweeps: Sweeps) -> None:
    """Two values such as 92,5 may have been meant as one."""
    for key, values in sweeps.items():
        if (one := commas.pointed(",".join(values))) != ",".join(values):
            with suppress(InputError):
                with hushed():
                    _varied(recipe, {key: one})
                warn(f"{key}={','.join(values)} is read as two values; for a decimal write {one}")


def _beside(path: Path) -> dict[str, bytes]:
    pair = (partner(path, ending) for ending in (".orc", ".sco") if path.suffix.lower() != ".csd")
    files = {file.name: read_bytes(file, limits.CSD_BYTES) for file in (path, *filter(None, pair))}
    for name in re.findall(
        r'"((?:[\w -]+/)*[\w -][\w. -]{0,99})"', b"".join(files.values()).decode("latin-1")
    ):
        if (path.parent / name).is_file():
            files[name] = read_bytes(path.parent / name, limits.CSD_BYTES)
    return files


def _of_file(
    path: Path, name: str, seeds: Sequence[int], sweeps: Sweeps, finish: Mapping[str, Any]
) -> Iterator[Job]:
    try:
        with noting(Inputs()) as inputs:
            take = open_take(path, **finish)
    except InputError as error:
        yield Job(name, path.name, error=str(error))
        return
    if isinstance(take.music, Foreign):
        yield Job(name, path.name, files=_beside(path), finish=finish)
        return
    inputs.digests.pop(os.path.abspath(path), None)  # Its comments change no take.
    _watch_commas(take.recipe, sweeps)
    # A seed drawn afresh would never be up to date.
    own = take.recipe.seed if "seed" in take.recipe.model_fields_set else 1
    for values in product(*sweeps.values()):
        settings = dict(zip(sweeps, values, strict=True))
        words = [slug("-".join(re.sub("^-", "minus", v) for v in values))] if values else []
        try:
            with at(path), noting(Inputs(inputs.digests)) as own_inputs:
                recipe = _varied(take.recipe, settings)
        except InputError as error:
            yield Job("-".join([name, *words]), path.name, settings=settings, error=str(error))
            continue
        for seed in seeds or [recipe.seed if "seed" in settings else own]:
            seeded = recipe.model_copy(update={"seed": seed})
            title, read = "-".join([name, *words, str(seed)[:60]]), own_inputs.digests.values()
            yield Job(title, path.name, seeded, settings=settings, read=tuple(read))


def plan(
    files: Sequence[Path],
    seeds: Sequence[int],
    sweeps: Sweeps,
    finish: Mapping[str, Any] | None = None,
    **shared: Any,
) -> list[Job]:
    count = len(files) * max(1, len(seeds)) * math.prod(map(len, sweeps.values()))
    limits.check(count, limits.TAKES, "takes")
    stems = zip(files, distinct(slug(file.stem) for file in files), strict=True)
    jobs = [
        job for file, stem in stems for job in _of_file(file, stem, seeds, sweeps, finish or {})
    ]
    names = distinct(job.name for job in jobs)
    return [replace(job, name=name, **shared) for job, name in zip(jobs, names, strict=True)]
