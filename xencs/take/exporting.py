"""A score as Csound files to take away. What one orchestra cannot make, it plays from a .wav."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.files import slug
from xencs.csound import program
from xencs.csound.clock import Clock
from xencs.csound.writer import Script, Writer
from xencs.formats.audio import writer as audio
from xencs.score import Orchestra, Part, Score, Track
from xencs.score.sound import Sound
from xencs.take.mix import BLOCK, with_ring
from xencs.take.recorder import Recorder
from xencs.take.scratch import Scratch
from xencs.take.stems.cache import checksum, key_of
from xencs.take.stems.stem import Crew, Workshop


@dataclass(frozen=True, slots=True)
class OwnScript:
    """A composer's orchestra and its notes, which need nothing else."""

    score: Score
    data_files: Sequence[Path] = ()

    def text(self, ending: str, heading: Sequence[str]) -> Iterator[str]:
        yield program.text(self.score, self.score.duration, ending, heading)


Export = Script | OwnScript


def _recorded(score: Score, sound: Sound, scratch: Scratch, name: str, why: str) -> Score:
    """A score that plays the sound, from a file that is named after its contents."""
    audio.write_wav(sound, spare := scratch.new(".wav"), floats=True)
    with spare.open("rb") as file:
        mark = checksum(file, spare.stat().st_size)[:8].hex()
    path = spare.replace(spare.with_stem(f"{name}-{mark}"))
    data = {"file": path.name, "channels": sound.channels, "why": why}
    return Score(
        score.title,
        sound.sr,
        sound.duration,
        sound.channels,
        (Part("recording", "Recording", standing=True),),
        Orchestra(("recording.orc.j2",), data=data, beside=(path,)),
    )


def of_passage(score: Score, sound: Sound, scratch: Scratch) -> Score:
    why = "Csound can only start at the beginning, and this is a passage of a longer take."
    return _recorded(score, sound, scratch, "passage", why)


def _played(score: Score, workshop: Workshop, layer: str) -> tuple[Sound, Mapping[str, Any]]:
    from xencs.take.stems.programs import ProgramStem

    stem = ProgramStem(workshop, layer, score, float("inf"))
    with Crew([stem]):
        frames = stem.length()
        blocks = (stem.read(at, min(BLOCK, frames - at)) for at in range(0, frames, BLOCK))
        return Recorder(workshop.scratch.new(".raw")).record(blocks, score.sr), stem.facts


def _as_stem(score: Score, sound: Sound, seconds: float, scratch: Scratch, layer: str) -> Score:
    """It gets a .csd of its own, and is played from what that gives."""
    name = _plain(layer)
    text = program.text(score, seconds, heading=[f"{layer}, before its gain and placing."])
    csd = scratch.folder / f"{name}-{key_of(text)[:16]}.csd"
    csd.write_text(text, encoding="utf-8", newline="\n")
    why = f"This orchestra needs a Csound to itself. It is in {csd.name}, which makes this sound."
    stem = _recorded(score, sound, scratch, name, why)
    beside = (*stem.orchestra.beside, csd)
    return replace(stem, gain=score.gain, orchestra=replace(stem.orchestra, beside=beside))


def _converted(score: Score, scratch: Scratch) -> Score:
    """A recording, as it is heard before its gain and placing."""
    from xencs.take.playback import Playback

    def blocks() -> Iterator[Floats]:
        playback = Playback(score, 0)
        for at in range(0, score.frames, BLOCK):
            playback.add(block := np.zeros((min(BLOCK, score.frames - at), score.channels), "f4"))
            yield block

    sound = Recorder(scratch.new(".raw")).record(blocks(), score.sr)
    why = f"This is {score.title}, cut and brought to this speed, rate and number of channels."
    return replace(
        _recorded(score, sound, scratch, _plain(Path(score.title).stem), why), gain=score.gain
    )


def _plain(name: str) -> str:
    return slug(name).encode("ascii", "ignore").decode().strip("-") or "layer"


def exported(
    score: Score, writer: Writer, scratch: Scratch, workshop: Callable[[], Workshop]
) -> Export:
    """The workshop, and so an engine, is asked for only if there is a composer's own code."""
    if score.recording:
        return writer.whole(_converted(score, scratch))
    if own := score.orchestra.program:
        sound, facts = _played(score, workshop(), "main")
        if score.gain == 1 and facts["own_sr"] == score.sr and program.is_portable(own):
            return OwnScript(replace(score, duration=facts["seconds"]))
        return writer.whole(_as_stem(score, sound, facts["seconds"], scratch, "main"))
    return writer.whole(_playable(score, scratch, workshop))


def _playable(
    score: Score, scratch: Scratch, workshop: Callable[[], Workshop], layer: str = ""
) -> Score:
    """With a .wav for each track, however deep, that cannot share the orchestra."""
    tracks, ends = list(score.tracks), []
    for number, track in enumerate(tracks):
        own, name = track.score, layer or track.layer
        if not track.is_heard:
            continue
        if own.orchestra.program:
            sound, facts = _played(own, workshop(), name or "main")
            own = _as_stem(own, sound, facts["seconds"], scratch, layer or track.name)
        else:
            own = (
                _converted(own, scratch)
                if own.recording
                else _playable(own, scratch, workshop, name)
            )
        if any(each.orchestra.program for each in track.score.scores()):
            ends.append(round(track.start * score.sr) + own.frames)
        # A source in a hall stays where its path ended for as long as it rings.
        last = max(track.times[-1], own.duration)
        is_longer = track.gains is not None and last > track.times[-1]
        tracks[number] = replace(_held(track, last) if is_longer else track, score=own)
    if ends:
        score = replace(score, duration=with_ring(score, Clock.of(score), ends) / score.sr)
    return replace(score, tracks=tuple(tracks))


def _held(track: Track, until: float) -> Track:
    assert track.gains is not None
    gains = np.concatenate([track.gains, track.gains[-1:]])
    return replace(track, times=np.append(track.times, until), gains=gains)


def why_not_live(score: Score) -> str:
    """Why one orchestra cannot make it, if its channels are the cause."""
    if score.hall and score.hall.is_binaural:
        return "This is for headphones. With other speakers, the .csd holds the instruments."
    if any(each.channels > score.channels for each in score.scores()):
        return "A layer has more channels than the hall, and so is mixed beforehand."
    return ""


def of_sound(score: Score, sound: Sound, scratch: Scratch) -> Score:
    return _recorded(score, sound, scratch, "mix", why_not_live(score))


def untried(score: Score) -> OwnScript:
    from xencs.take.stems.programs import with_full_scale

    is_known = score.orchestra.program and score.orchestra.program.has_full_scale
    return OwnScript(score if is_known else with_full_scale(score, 1))
