"""A recipe: a model's validated, frozen parameters and a seed.

Flags, piece files and Python all build the same object, so each parameter's default, limit and
help are written once, here and in the models.
"""

import os
import shlex
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from inspect import Signature
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from xencs.base import kinds, limits
from xencs.base.errors import about, hushed, warn
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.base.parameters import param as param
from xencs.base.parameters import within
from xencs.composing.clips import Clips, among_layers
from xencs.composing.groups import DELIVERY, EFFECTS, SPACE
from xencs.composing.halls import NAMES, SPEAKERS, STEREO
from xencs.composing.places import AZIMUTH, DISTANCE, ELEVATION, EXTENT, KINDS, Places
from xencs.composing.pydantic_names import PydanticNames
from xencs.composing.signature import Docstring, signature
from xencs.effects.sounds import LayerSound
from xencs.formats.endings import AUDIO as AUDIO
from xencs.formats.endings import SOUND as SOUND
from xencs.score import Listing, Score
from xencs.score.chain import tail_of
from xencs.score.hall import Hall
from xencs.score.moments import or_name
from xencs.score.passage import passage_of
from xencs.theory.chance import Chance, Neighbours
from xencs.theory.streams.core import Draw, Stream

if TYPE_CHECKING:
    from xencs.effects.effect import Effect

FILE_ONLY = "File"
"""The group of a parameter too large for a flag."""


def draw_seed() -> int:
    return int.from_bytes(os.urandom(4), "big") % 1_000_000


PASSAGE = ("from", "to")
FINISH = ("loudness", "ceiling", "bits", "split")
"""What is done to the finished sound."""
_DEPTHS = ("16", "24", "float")
BITS = Kind(
    lambda value: kinds.pick(kinds.word(value), _DEPTHS),
    "|".join(_DEPTHS),
    lambda bits: int(bits) if bits.isdigit() else bits,
    {"enum": [16, 24, *_DEPTHS]},
    ", ".join(_DEPTHS),
    _DEPTHS,
)
PLACE = tuple(KINDS)
MOMENT = kinds.seconds(0, limits.SECONDS + 60)
_EDGE = or_name(MOMENT)


def _read_effects(value: Any) -> "tuple[Effect, ...] | None":
    from xencs.effects import chain

    return chain.read(value) or None


_CHAIN = Kind(
    _read_effects, "EFFECT,…", lambda given: list(map(str, given)), {"type": ["string", "array"]}
)


class Recipe(PydanticNames):
    """What every model's recipe shares. A subclass adds parameters and `compose`."""

    __signature__: ClassVar[Signature]
    model: ClassVar[str]
    """The model's name: its command, and its `model` key in a piece file."""
    examples: ClassVar[tuple[str, ...]] = ()
    presets: ClassVar[Mapping[str, tuple[str, Mapping[str, Any]]]] = {}
    """For each name, a description and the values that it gives."""
    positional: ClassVar[str] = ""
    """The parameter that the command takes without a flag."""
    _seldom_given: ClassVar[tuple[str, ...]] = ("effects", *PASSAGE, *FINISH)

    preset: Annotated[str | None, Kind(kinds.text, "NAME")] = param(
        None, "start from a preset (xencs presets lists them)", "Output"
    )
    seed: Annotated[int, kinds.SEED] = param(
        draw_seed, "the same seed gives the same piece; else drawn", "Output"
    )
    sr: Annotated[int, kinds.whole(8000, 192_000)] = param(44100, "sample rate", "Output")
    gain: Annotated[float, kinds.real(-120, 60, "DB", " dB")] = param(0, "level in dB", "Output")
    effects: Annotated[tuple[Any, ...] | None, _CHAIN] = param(
        None, "in order, such as lowpass(line(200, 8000))", EFFECTS
    )
    speakers: Annotated[Hall | None, SPEAKERS] = param(None, NAMES, SPACE)
    azimuth: Annotated[Stream | None, AZIMUTH] = param(
        None, "degrees: 0 is in front, and 90 to the left", SPACE
    )
    elevation: Annotated[Stream | None, ELEVATION] = param(None, "degrees: 90 is overhead", SPACE)
    distance: Annotated[Stream | None, DISTANCE] = param(
        None, "1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer", SPACE
    )
    extent: Annotated[Stream | None, EXTENT] = param(None, "its width, in degrees", SPACE)
    loudness: Annotated[float | None, kinds.real(-60, -1, "LUFS", " LUFS")] = param(
        None, "the level of the finished take, by BS.1770", DELIVERY
    )
    ceiling: Annotated[float | None, kinds.real(-60, 0, "DB", " dB")] = param(
        None, "the highest true peak; -1 if only a loudness is given", DELIVERY
    )
    bits: Annotated[str, BITS] = param("24", "of a sample; 16 are dithered", DELIVERY)
    split: Annotated[bool, kinds.SWITCH] = param(False, "a mono file for each channel", DELIVERY)
    from_: Annotated[float | str | None, _EDGE] = param(None, "only this passage", "Output")
    to: Annotated[float | str | None, _EDGE] = param(None, "only this passage", "Output")

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "model" in vars(cls):
            cls.__doc__ = Docstring(cls.__doc__)  # type: ignore[assignment]
            cls.__signature__ = signature(cls.model_fields, cls.positional)

    def __init__(self, /, *given: Any, **values: Any) -> None:
        if given and not self.positional:
            raise TypeError(f"{type(self).__name__} takes only keyword arguments")
        if given:
            values[self.positional] = given[0] if len(given) == 1 else given
        values = table(values, type(self).model_fields)
        if not kinds.is_nothing(values.get("preset")):
            with about("preset"):
                values["preset"] = kinds.pick(values["preset"], self.presets)
            values = {**self.presets[values["preset"]][1], **values}
        if values.get("seed", 0) is None:
            del values["seed"]
        super().__init__(**values)
        if not self.names_a_moment:
            passage_of(Listing(), self.from_, self.to)
        self.check()

    @property
    def names_a_moment(self) -> bool:
        """Whether its passage can only be found by composing."""
        return isinstance(self.from_, str) or isinstance(self.to, str)

    @property
    def passage(self) -> tuple[float, float] | None:
        """From `from` to `to` in seconds, if either is given."""
        if not self.names_a_moment:
            return passage_of(Listing(), self.from_, self.to)
        with hushed():
            return self.score().listing.passage

    def check(self) -> None:
        """Raise InputError where parameters, each valid alone, do not go together."""

    def idle(self) -> dict[str, str]:
        """Parameters that the others leave with nothing to do, and what each would need.

        They are warned of, not refused, since released pieces may have them.
        """
        return {}

    def _warn_of_idle(self) -> None:
        idle = {key: need for key, need in self.idle().items() if key in self.model_fields_set}
        for key in sorted(idle.keys() & self.changed().keys()) if idle else ():
            warn(f"{key} has no effect without {idle[key]}")

    def compose(self, chance: Chance) -> Score:
        raise NotImplementedError

    @property
    def name(self) -> str:
        """What its files are called, before the seed."""
        return self.model

    @property
    def channel_count(self) -> int:
        return self.hall.outputs if self.hall else int(getattr(self, "channels", None) or 1)

    @property
    def hall(self) -> Hall | None:
        """Music that has a place but no `speakers` is heard in stereo."""
        has_place = any(getattr(self, key) for key in PLACE)
        return self.speakers or (STEREO if has_place else None)

    def in_hall(
        self, score: Score, chance: Chance, stage: Callable[[Score, Places], Score] | None = None
    ) -> Score:
        """The score at the recipe's places, if it has any and is not there yet.

        `compose` calls this only if it has more to do afterwards, or its own way to `stage` it.
        """
        if not self.hall or score.hall:
            return score
        from xencs.composing.staged_notes import staged

        draw = Draw(chance.child("place"), score.length or score.duration)
        places = Places(self.hall, {key: getattr(self, key) for key in PLACE}, draw)
        figure = partial(places.with_plan, score.figure)
        placed = (stage or staged)(score, places)
        return replace(placed, length=score.length, facts=score.facts, figure=figure)

    def fewest_notes(self) -> float:
        """Where composing is slow: so that too many for notation are refused beforehand."""
        return 0

    def formats(self) -> tuple[str, ...]:
        """The file endings that this recipe can be written to."""
        return SOUND

    def score(self, neighbours: Neighbours | None = None) -> Score:
        """Compose the piece: plain data, the same every time."""
        self._warn_of_idle()
        chance = Chance(self.seed, neighbours=neighbours)
        composed = self._hearing_layers(chance).compose(chance)
        score = self._finished(self.in_hall(composed, chance), chance)
        limits.check(score.duration, limits.SECONDS + 60, "seconds of sound")
        listing = self._laid_out(score.listing)
        if passage := passage_of(listing, self.from_, self.to):
            listing = replace(listing, passage=passage)
        return replace(score, listing=listing, seed=chance.child("csound").seed())

    def naming_layers(self) -> dict[str, Any]:
        """The values in which another layer's sound may stand."""
        return {key: value for key, value in self if isinstance(value, Clips | LayerSound)}

    def _hearing_layers(self, chance: Chance) -> Self:
        """Values that need the samples of a layer are read again, now that it is composed."""
        heard = {}
        for key, value in self.naming_layers().items():
            if any(clips.layer for clips in within(value, Clips)):
                with about(key), among_layers(chance):
                    heard[key] = self.kind(key).read(self.kind(key).store(value))
        return self.model_copy(update=heard) if heard else self

    @property
    def follows(self) -> str | None:
        """The layer that it starts with, in a piece that does not say when it starts."""
        return None

    def _finished(self, score: Score, chance: Chance) -> Score:
        """Through its effects, and then at its gain."""
        gain = 10 ** (self.gain / 20)
        if not self.effects:
            return replace(score, gain=score.gain * gain)
        return replace(self._with_effects(score, chance), level=gain)

    def _laid_out(self, listing: Listing) -> Listing:
        """With whatever the recipe says of how it is written."""
        return listing

    def _with_effects(self, score: Score, chance: Chance) -> Score:
        """Their tails lengthen the sound, but not the music: what follows it is not moved."""
        if not self.effects:
            return score
        from xencs.effects.chain import links

        length = score.length or score.duration
        with about("effects"):
            chain = tuple(links(self.effects, Draw(chance.child("effects"), length), score))
        return replace(
            score,
            chain=(*score.chain, *chain),
            duration=score.duration + tail_of(chain),
            dry=score.duration,
            length=length,
        )

    @classmethod
    def summary(cls) -> str:
        """The first paragraph of its docstring."""
        return (cls.__doc__ or "").partition("\n\n")[0] or f"The model {cls.model}."

    @classmethod
    def group(cls, key: str) -> str:
        return cls.model_fields[key].group or "Options"

    @classmethod
    def kind(cls, key: str) -> Kind:
        return cls.model_fields[key].kind

    def stored(self) -> dict[str, Any]:
        """Every parameter as plain data, defaults and the contents of files included.

        Effects, a passage, a finish and the like are there only if they are asked for.
        """
        fields = type(self).model_fields
        return {
            key: None if value is None else self.kind(key).store(value)
            for key, value in self
            if key not in self._seldom_given or value != fields[key].default
        }

    def with_(self, **changes: Any) -> Self:
        """The same recipe with some parameters changed."""
        changes = table(changes)
        keys = self.changed() if "preset" in changes else self.model_fields_set | {"seed"}
        return type(self)(**({key: value for key, value in self if key in keys} | changes))

    def changed(self) -> dict[str, Any]:
        """The stored values that differ from the preset's or the default."""
        base = self.presets[self.preset][1] if self.preset else {}
        result = {}
        for key, value in self.stored().items():
            usual = base.get(key, type(self).model_fields[key].default)
            if key != "seed" and usual is not None and not self.is_required(key):
                usual = self.kind(key).store(self.kind(key).read(usual))
            if value != usual:
                result[key] = value
        return result

    def is_changed(self, key: str) -> bool:
        """Whether a value is neither the default nor the preset's. A stored recipe gives all."""
        declared = self.model_fields[key]
        preset = self.presets[self.preset][1] if self.preset else {}
        usual = [declared.default, preset.get(key, declared.default)]
        values = [getattr(self, key), *map(declared.read, usual)]
        mine, *others = (None if each is None else declared.kind.store(each) for each in values)
        return mine not in others

    @classmethod
    def is_required(cls, key: str) -> bool:
        return cls.model_fields[key].is_required()

    def command(self) -> str | None:
        """The command line that makes this recipe, if it needs no file."""
        changed = self.changed()
        words = ["xencs", *self.model.split()]
        for key in sorted(changed, key=lambda key: (key != self.positional, key == "seed")):
            value, flag = changed[key], key.replace("_", "-")
            members = value if isinstance(value, list) else [value]
            if any(isinstance(member, dict | list) or "\n" in str(member) for member in members):
                return None
            if key == self.positional:
                words += map(kinds.word, members)
            elif isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
            else:
                words += [f"--{flag}", kinds.word(value)]
        return shlex.join(words)

    def __repr__(self) -> str:
        shown = ", ".join(f"{key}={value!r}" for key, value in self.changed().items())
        return f"{type(self).__name__}({shown})"

    __str__ = __repr__
