"""The parameters by which any model is tuned to a scale. The scales load only when one is given."""

from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any

from xencs.base.arrays import Floats
from xencs.base.errors import about
from xencs.base.kinds import Kind
from xencs.composing.recipe import Recipe, param
from xencs.theory.pitch import PITCH, Pitch, split_tonic

if TYPE_CHECKING:
    from xencs.theory.scales import Scale


def _read_scale(value: Any) -> Any:
    from xencs.theory.scales.scale import read_abstract

    return read_abstract(value)


def _store_scale(scale: Any) -> str:
    from xencs.theory.scales.sources import stored

    return stored(scale)


def _read_keys(value: Any) -> Any:
    from xencs.theory.scales import KeyboardMap

    return KeyboardMap.read(value)


SCALE = Kind(_read_scale, "SCALE", _store_scale, {"type": ["string", "object"]})
KEYS = Kind(_read_keys, "FILE", lambda keys: keys.text())


class Tuned(Recipe):
    """A recipe whose pitches can move to the nearest of a scale."""

    scale: Annotated[Any | None, SCALE] = param(
        None, "tune to a scale: a name, a sieve, a .scl or a .toml", "Pitch"
    )
    tonic: Annotated[Pitch, PITCH] = param("C4", "the scale's tonic", "Pitch")
    kbm: Annotated[Any | None, KEYS] = param(None, "or a Scala keyboard map", "Pitch")

    def __init__(self, /, *given: Any, **values: Any) -> None:
        """A Scale, or a name such as "G major", stands for both `scale` and `tonic`."""
        if given and self.positional == "scale":
            values["scale"], given = given[0], ()
        named, scale = split_tonic(values.get("scale"))
        if hasattr(scale, "abstract"):
            named, scale = scale.tonic, scale.abstract
        if named:
            values = {"tonic": named, **values, "scale": scale}
        super().__init__(*given, **values)

    def idle(self) -> dict[str, str]:
        return super().idle() | ({} if self.scale else dict.fromkeys(("tonic", "kbm"), "a scale"))

    @cached_property
    def _concrete(self) -> "Scale":
        from xencs.theory.scales import Scale

        with about("kbm"):
            return Scale(self.scale, self.tonic, kbm=self.kbm)

    def concrete(self) -> "Scale | None":
        return self._concrete if self.scale else None

    def tune(self, midi: Floats) -> Floats:
        return self._concrete.quantise(midi) if self.scale else midi
