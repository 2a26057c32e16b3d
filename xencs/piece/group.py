"""A piece as a layer of another."""

import os
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

from xencs.base import limits
from xencs.base.context import holding
from xencs.base.errors import InputError, about, quote, warn
from xencs.base.files import locate
from xencs.base.frozen import frozen
from xencs.base.kinds import Kind
from xencs.composing.mix import mixed, plain_track
from xencs.composing.recipe import FINISH, PASSAGE, PLACE, Recipe, param
from xencs.score import Score
from xencs.theory.chance import Chance

_OF_A_TAKE = ("only", *PASSAGE, *FINISH)
_opening: ContextVar[tuple[Path | None, ...]] = ContextVar("opening", default=())
"""The files that are being read, from the outermost in. None stands for a piece written out."""


@frozen
class Included:
    """A piece, held whole, so that an output needs no other file to be made again."""

    piece: Recipe
    has_seed: bool
    """If not, it takes its layer's, and so is new at each return."""
    path: Path | None = None

    is_sealed = True

    @staticmethod
    def read(value: Any) -> "Included":
        if isinstance(value, Included):
            return value
        if isinstance(value, Recipe):
            return Included._of(value)
        path = None if isinstance(value, Mapping) else Path(os.path.realpath(locate(value)))
        outer = _opening.get()
        if path and path in outer:
            names = (quote(each.name) for each in (*outer[outer.index(path) :], path) if each)
            raise InputError(f"pieces hold each other in a circle: {' holds '.join(names)}")
        limits.check(len(outer) + 1, limits.PIECES, "levels of pieces within pieces")
        with holding(_opening, (*outer, path)):
            # A piece has layers and a layer a piece, so one of the two must load the other late.
            loading = import_module("xencs.piece.loading")
            return Included._of(loading.load(value) if path else loading.of_table(value), path)

    @staticmethod
    def _of(piece: Recipe, path: Path | None = None) -> "Included":
        has_seed = "seed" in piece.model_fields_set
        if unused := [key for key in _OF_A_TAKE if key in piece.changed()]:
            name = path.name if path else "a piece"
            warn(f"{name} is a layer here, so its {', '.join(unused)} has no effect")
            piece = piece.with_(**{key: piece.model_fields[key].default for key in unused})
        return Included(piece, has_seed, path)

    def stored(self) -> dict[str, Any]:
        values = {"model": self.piece.model, **self.piece.stored()}
        for layer in values.get("layers", {}).values():  # TOML cannot say that these are None.
            for key in [key for key in ("after", "section", "pan") if layer[key] is None]:
                del layer[key]
        return {key: value for key, value in values.items() if self.has_seed or key != "seed"}

    def mended(self, loosened: Any) -> "Included":
        if "playable" not in self.piece.model_fields:
            return self
        both = (*(getattr(self.piece, "limits", None) or ()), *(loosened or ())) or None
        return replace(self, piece=self.piece.model_copy(update={"playable": True, "limits": both}))


PIECE = Kind(Included.read, "FILE", Included.stored, {"type": ["string", "object"]})


class Group(Recipe):
    """Another piece, with its own form, room and effects, as one layer."""

    model = "piece"

    file: Annotated[Included, PIECE] = param(..., "a piece file, or an output of xencs")

    def __init__(self, /, **values: Any) -> None:
        """A `seed` given here replaces the piece's own."""
        super().__init__(**values)
        if "seed" in self.model_fields_set:
            self.__dict__["file"] = replace(self.file, has_seed=False)

    def _piece(self) -> Recipe:
        """It is in this hall; unless this layer has a place, which it then takes as a whole."""
        piece, is_placed = self.file.piece, any(getattr(self, key) for key in PLACE)
        seed = piece.seed if self.file.has_seed else self.seed
        with about("file"):
            return piece.with_(sr=self.sr, speakers=None if is_placed else self.speakers, seed=seed)

    @property
    def channel_count(self) -> int:
        return self.hall.outputs if self.hall else self._piece().channel_count

    def formats(self) -> tuple[str, ...]:
        return self.file.piece.formats()

    def compose(self, chance: Chance) -> Score:
        """It is the one track of a mix, so that what is done here follows its own effects."""
        piece = self._piece()
        with about("file"):
            score = piece.score()
        score = replace(score, listing=replace(score.listing, is_group=piece.model == "piece"))
        around = mixed(score.title, [plain_track("piece", score)], score.channels)
        insets = (i._replace(name=i.name.removeprefix("piece: ")) for i in around.listing.insets)
        listing = replace(around.listing, insets=tuple(insets), is_group=True)
        return replace(around, listing=listing, hall=piece.speakers, figure=score.figure)
