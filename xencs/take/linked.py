"""Sound that is made already, as a source for Csound: for an export, or to go through a link."""

from collections.abc import Iterable, Iterator

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.inputs import file_digest
from xencs.base.scratch import Scratch
from xencs.csound.clock import Clock
from xencs.csound.stretches import Stretch
from xencs.formats.audio.writer import write_wav
from xencs.score import Orchestra, Part, Score, Synthesis
from xencs.score.chain import Link, Shape
from xencs.score.sound import Sound
from xencs.score.sources import whole_blocks
from xencs.take.recorder import Recorder
from xencs.take.stems.stem import Crew, SynthesisStem
from xencs.take.stems.workshop import Workshop


def playing(sound: Sound, scratch: Scratch, name: str, why: str) -> Synthesis:
    """An instrument that plays the sound, from a .wav that is named after its contents."""
    write_wav(sound, spare := scratch.new(".wav"), floats=True)
    path = spare.replace(spare.with_stem(f"{name}-{file_digest(spare)[:16]}"))
    data = {"file": path.name, "channels": sound.channels, "why": why}
    orchestra = Orchestra(("recording.orc.j2",), data=data, beside=(path,))
    return Synthesis((Part("recording", "Recording", standing=True),), orchestra)


def through_csound(
    blocks: Iterable[Floats], link: Link, shape: Shape, workshop: Workshop, layer: str
) -> Iterator[Floats]:
    """Blocks of the same sizes, after the Csound code that an export has for the link.

    All that goes in is read first. What comes out is a stem, and so is cached like any other.
    """
    sizes: list[int] = []

    def measured(block: Floats) -> Floats:
        sizes.append(len(block))
        return block

    sound = Recorder(workshop.scratch.new(".raw")).record(map(measured, blocks), shape.sr)
    source = playing(sound, workshop.scratch, "input", "")
    sound.reels[0].path.unlink()
    score = Score(
        "", shape.sr, sound.duration, shape.channels, source, chain=(link,), hall=shape.hall
    )
    clock = Clock(shape.sr, shape.block, whole_blocks(sound.frames, shape.block))
    script = workshop.writer.script(score, clock)
    stem = SynthesisStem(workshop, layer, Stretch(script, 0, clock.frames), sound.frames)
    with Crew([stem]):
        for first, size in zip(np.cumsum([0, *sizes]).tolist(), sizes, strict=False):
            block = stem.read(first, size)
            if first + size == sound.frames:
                stem.finish()
            yield block
