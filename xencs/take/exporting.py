"""A score as Csound files to take away. What one orchestra cannot make, it plays from a .wav."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from xencs.base.files import slug
from xencs.base.frozen import frozen
from xencs.base.inputs import key_of
from xencs.csound import program
from xencs.csound.clock import Clock
from xencs.csound.writer import Script
from xencs.score import Mix, Program, Recording, Score, Track
from xencs.score.sound import Sound
from xencs.take.linked import playing
from xencs.take.mix import Request, Signal, edges_of, most_frames, with_ring
from xencs.take.recorder import Recorder
from xencs.take.stems.stem import Crew
from xencs.take.stems.workshop import Workshop


@frozen
class OwnScript:
    """A composer's orchestra and its notes, which need nothing else."""

    score: Score
    data_files: Sequence[Path] = ()

    def text(self, ending: str, heading: Sequence[str]) -> Iterator[str]:
        yield program.text(self.score, self.score.duration, ending, heading)


Export = Script | OwnScript


def _file_name(name: str) -> str:
    return slug(name).encode("ascii", "ignore").decode().strip("-") or "layer"


def _script(score: Score, workshop: Workshop) -> Script:
    return workshop.writer.script(score, Clock.of(score), is_export=True)


def _bare_sound(score: Score, workshop: Workshop, layer: str) -> tuple[Sound, Signal]:
    """Of its source, before its gain and its chain."""
    bare, clock = replace(score, gain=1, chain=()), Clock.of(score)
    edges = edges_of(range(most_frames(bare, clock.frames)), score.channels)
    signal = Signal(Request(bare, clock, edges, workshop, layer))
    with Crew(stem for _, stem in signal.stems()):
        return Recorder(workshop.scratch.new(".raw")).record(signal.whole(), score.sr), signal


def _converted(score: Score, workshop: Workshop) -> Score:
    """A recording, played from a .wav of just what is heard of it."""
    why = f"This is {score.title}, cut and brought to this speed, rate and number of channels."
    sound, _ = _bare_sound(score, workshop, "")
    name = _file_name(Path(score.title).stem)
    source = playing(sound, workshop.scratch, name, why)
    return replace(score, source=source, duration=sound.duration, seed=1)


def _rendered(score: Score, workshop: Workshop, layer: str) -> tuple[Sound, float, int]:
    """A program's sound, the seconds for which Csound runs it, and its own sample rate."""
    sound, signal = _bare_sound(score, workshop, layer)
    ((_, stem),) = signal.stems()
    return sound, stem.facts["seconds"], stem.facts["own_sr"]


def _beside(score: Score, sound: Sound, seconds: float, workshop: Workshop, layer: str) -> Score:
    """A program gets a .csd of its own, and is played from what that gives."""
    name = _file_name(layer)
    text = program.text(score, seconds, heading=[f"{layer}, before its gain and placing."])
    csd = workshop.scratch.folder / f"{name}-{key_of(text)[:16]}.csd"
    csd.write_text(text, encoding="utf-8", newline="\n")
    why = f"This orchestra needs a Csound to itself. It is in {csd.name}, which makes this sound."
    source = playing(sound, workshop.scratch, name, why)
    orchestra = replace(source.orchestra, beside=(*source.orchestra.beside, csd))
    source = replace(source, orchestra=orchestra)
    return replace(score, source=source, duration=sound.duration, seed=1)


def _in_one_orchestra(score: Score, workshop: Workshop, layer: str = "", name: str = "") -> Score:
    """With a .wav for each source, however deep, that cannot share the orchestra."""

    def of_track(track: Track) -> Score:
        if not track.is_heard:
            return track.score
        return _in_one_orchestra(track.score, workshop, layer or track.layer, layer or track.name)

    match score.source:
        case Recording():
            return _converted(score, workshop)
        case Program():
            sound, seconds, _ = _rendered(score, workshop, layer)
            return _beside(score, sound, seconds, workshop, name)
        case Mix(before):
            score = score.with_each_track(of_track)
            ends = [
                round(track.start * score.sr) + track.score.frames
                for old, track in zip(before, score.tracks, strict=True)
                if old.is_heard and old.score.has_program
            ]
            return replace(score, duration=with_ring(score, Clock.of(score), ends) / score.sr)
    return score


def is_bare_program(score: Score) -> bool:
    return isinstance(score.source, Program) and score.gain == 1 and not score.chain


def of_score(score: Score, workshop: Workshop) -> Export:
    """An engine is needed only if there is a composer's own code."""
    if not isinstance(score.source, Program):
        return _script(_in_one_orchestra(score, workshop), workshop)
    sound, seconds, own_sr = _rendered(score, workshop, "main")
    if is_bare_program(score) and own_sr == score.sr and program.is_portable(score.source):
        return OwnScript(replace(score, duration=seconds))
    return _script(_beside(score, sound, seconds, workshop, "main"), workshop)


def of_sound(title: str, sound: Sound, workshop: Workshop, name: str, why: str) -> Export:
    """A .csd that only plays the finished sound, and says why."""
    source = playing(sound, workshop.scratch, name, why)
    return _script(Score(title, sound.sr, sound.duration, sound.channels, source), workshop)


def why_mixed_beforehand(score: Score) -> str:
    """Why one orchestra cannot make it, if its channels are the cause."""
    if score.hall and score.hall.is_binaural:
        return "This is for headphones. With other speakers, the .csd holds the instruments."
    if any(each.channels > score.channels for each in score.scores()):
        return "A layer has more channels than the hall, and so is mixed beforehand."
    return ""


def untried(score: Score) -> OwnScript:
    source = score.source
    assert isinstance(source, Program)
    return OwnScript(
        score if source.has_full_scale else replace(score, source=source.at_full_scale(1))
    )
