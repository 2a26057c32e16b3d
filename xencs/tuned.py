"""The parameters by which any model is tuned to a scale. The scales load only when one is given."""

from typing import TYPE_CHECKING, Annotated, Any

from xencs.arrays import Floats
from xencs.errors import InputError, about
from xencs.kinds import Kind
from xencs.pitch import PITCH, Pitch, split_tonic
from xencs.recipe import Recipe, param

if TYPE_CHECKING:
    from xencs.scales import Scale


def _read_scale(value: Any) -> Any:
    from xencs.scales import Scale, sources

    if isinstance(value, Scale):
        raise InputError("give the Scale's .abstract here, and its .tonic as the tonic")
    return sources.read_scale(value)


def _store_scale(scale: Any) -> str:
    from xencs.scales.sources import stored

    return stored(scale)


def _read_keys(value: Any) -> Any:
    from xencs.scales import KeyboardMap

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

    def concrete(self) -> "Scale | None":
        if not self.scale:
            return None
        from xencs.scales import Scale

        with about("kbm"):
            return Scale(self.scale, self.tonic, kbm=self.kbm)

    def tune(self, midi: Floats) -> Floats:
        scale = self.concrete()
        return scale.quantise(midi) if scale else midi
