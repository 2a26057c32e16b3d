"""`xencs grains`: a recording, or another layer, as a cloud of grains."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar

from xencs.base import kinds, limits
from xencs.base.errors import InputError, about
from xencs.base.kinds import Kind
from xencs.composing.places import Places
from xencs.composing.recipe import param
from xencs.composing.staging import as_a_whole
from xencs.composing.tuned import Tuned
from xencs.effects.room import room_of
from xencs.effects.sounds import SOUND as FILE
from xencs.effects.sounds import Footage, LayerSound, SoundFile
from xencs.models.grains.cloud import WINDOWS, Cloud
from xencs.models.grains.embers import embers
from xencs.models.grains.presets import PRESETS
from xencs.score import Score
from xencs.score.chain import tail_of
from xencs.theory.chance import Chance
from xencs.theory.pitch import PITCH, Pitch
from xencs.theory.sieve.sieve import SIEVE, Sieve
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS, varying

_TIMINGS = ("poisson", "regular")


def _read_onsets(value: Any) -> str | Sieve:
    is_word = isinstance(value, str) and value.strip().isalpha()
    onsets: str | Sieve = kinds.pick(value.strip(), _TIMINGS) if is_word else SIEVE.read(value)
    return onsets


_ONSETS = Kind(
    _read_onsets,
    "poisson|regular|SIEVE",
    lambda onsets: onsets if isinstance(onsets, str) else SIEVE.store(onsets),
)


_SHARE = replace(LEVELS, read=lambda v: LEVELS.read(int(v) if isinstance(v, bool) else v))
"""Or true or false, as `audio` has it."""


class Grains(Tuned):
    """A granulator: short grains of a recording, as thick and as scattered as you like.

    With no file, the grains are cut from the crackling of embers.
    """

    model = "grains"
    positional = "file"
    presets: ClassVar = PRESETS
    examples = (
        "xencs grains voice.flac --duration 20 --density 200 --position 0.3:0.35 -o held.wav",
        "xencs grains --preset concret-ph -o embers.wav",
    )

    file: Annotated[SoundFile | LayerSound | None, FILE] = param(None, "any sound file")
    duration: Annotated[float, kinds.seconds(0.01)] = param(10, "in which grains begin", "Grains")
    density: Annotated[Stream, varying(0, 10_000)] = param(60, "grains a second", "Grains")
    onsets: Annotated[str | Sieve, _ONSETS] = param("poisson", "how they are timed", "Grains")
    grain_length: Annotated[Stream, varying(0.001, 10, "TIME", " s")] = param(
        0.1, "of each grain", "Grains"
    )
    window: Annotated[str, kinds.choice(*WINDOWS)] = param("hann", "a grain's envelope", "Grains")
    position: Annotated[Stream, LEVELS] = param(
        "line(0, 1)", "of a grain's middle: 0 is the beginning, and 1 the end", "Grains"
    )
    scatter: Annotated[Stream, varying(0, limits.CLIP_SECONDS, "TIME", " s")] = param(
        0.01, "how far it may lie to either side of that", "Grains"
    )
    reverse: Annotated[Stream, _SHARE] = param(0, "the share that play backwards", "Grains")
    transpose: Annotated[Stream, varying(-72, 48)] = param(0, "in semitones", "Pitch")
    pitch: Annotated[Pitch | None, PITCH] = param(
        None, "the recording's own, for a scale; else the tonic", "Pitch"
    )
    level: Annotated[Stream, varying(-120, 24, "DB", " dB")] = param(0, "of each grain", "Sound")
    accumulate: Annotated[bool, kinds.SWITCH] = param(False, "more grains are louder", "Sound")
    offset: Annotated[float, kinds.seconds(0, 10**6)] = param(0, "where its part begins", "Sound")
    length: Annotated[float | None, kinds.seconds(0.001, limits.CLIP_SECONDS)] = param(
        None, "of the part of the file that is used; else all the rest", "Sound"
    )
    channels: Annotated[int, kinds.CHANNELS] = param(2, "output channels", "Sound")
    spread: Annotated[Stream, LEVELS] = param(1, "how widely the grains are placed", "Sound")
    reverb: Annotated[float, kinds.FRACTION] = param(0, "the share of a room", "Sound")

    @property
    def name(self) -> str:
        return f"grains-{self.file.path.stem}" if isinstance(self.file, SoundFile) else "grains"

    def idle(self) -> dict[str, str]:
        idle = super().idle() | ({"spread": "more channels"} if self.channel_count == 1 else {})
        idle |= {} if self.file else dict.fromkeys(("offset", "length"), "a file")
        if self.scale and not (self.pitch or self.kbm) and self.transpose.constant() == 0:
            idle["scale"] = "a transpose or a pitch"
        return idle | ({"tonic": "a pitch"} if self.scale and not (self.pitch or self.kbm) else {})

    def check(self) -> None:
        if isinstance(self.file, SoundFile):
            self._source(Chance(0))

    def _source(self, chance: Chance) -> Score:
        """In one channel."""
        if not self.file:
            return embers(self.sr)
        with about("file"):
            footage = Footage.of(self.file, chance)
        seconds = footage.left(self.offset, self.length)
        if seconds > limits.CLIP_SECONDS:
            cause = f"{seconds:.0f} seconds are past the limit of {limits.CLIP_SECONDS}"
            raise InputError(f"{cause}; choose a part with offset and length", key="file")
        return footage.cut(self.sr, 1, self.offset, seconds)

    def compose(self, chance: Chance) -> Score:
        cloud = Cloud(
            self._source(chance),
            self,
            Draw(chance.child("grains"), self.duration),
            self.onsets,
            self.window,
            (self.pitch or self.tonic).midi,
            self.accumulate,
            self.channels,
        )

        def staged(_: Score, places: Places) -> Score:
            """Grains that all keep to one path go into the hall as one sound."""
            if places.is_point and not places.is_drawn:
                return as_a_whole(replace(cloud, channels=1).score(), places)
            return places.heard(cloud.in_hall(places).score())

        score = self.in_hall(cloud.score(), chance, staged)
        chain = room_of(self.reverb)
        return replace(score, chain=chain, duration=score.duration + tail_of(chain))
