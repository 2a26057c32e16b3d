"""A score as Csound files to take away. What one orchestra cannot make, it plays from a .wav."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from xencs.base.frozen import frozen
from xencs.base.inputs import key_of
from xencs.csound import program
from xencs.csound.clock import Clock
from xencs.csound.writer import Script
from xencs.score import Excerpt, Mix, Program, Recording, Score, Synthesis, Tape, Track
from xencs.score.chain import OwnLink, tail_of
from xencs.score.sound import Sound
from xencs.score.sources import mix_block, whole_blocks
from xencs.take.linked import playing
from xencs.take.mix import Signal, filed
from xencs.take.sources import edges_of, most_frames, with_ring
from xencs.take.stems.bounce import Bounce, file_name, named_wav
from xencs.take.stems.workshop import Workshop


@frozen
class OwnScript:
    """A composer's orchestra and its notes, which need nothing else."""

    score: Score
    data_files: Sequence[Path] = ()

    def text(self, ending: str, heading: Sequence[str]) -> Iterator[str]:
        yield program.text(self.score, self.score.duration, ending, heading)


Export = Script | OwnScript


def _script(score: Score, workshop: Workshop, like: Score | None = None) -> Script:
    """Effects keep the control block that they have in `like`, the score that was rendered."""
    clock = Clock.of(score)
    if like and like.dry:
        block = Clock.of(like).shape(like).block
        clock = Clock(score.sr, block, whole_blocks(score.frames, block))
    return workshop.writer.script(score, clock, is_export=True, filer=partial(filed, workshop, ""))


def _playing(sound: Sound, workshop: Workshop, name: str, why: str) -> Synthesis:
    return playing(sound.channels, why, named_wav(sound, workshop.scratch, name))


def _bounced(score: Score, workshop: Workshop, layer: str) -> Bounce:
    return Bounce(Signal.alone(score, None, workshop, layer), score, workshop)


def _played_by(score: Score, source: Synthesis, seconds: float) -> Score:
    """With another source, which lasts so long."""
    if not score.dry:
        return replace(score, source=source, duration=seconds, seed=1)
    duration = seconds + tail_of(score.chain)
    return replace(score, source=source, duration=duration, dry=seconds, seed=1)


def _converted(score: Score, workshop: Workshop, layer: str) -> Score:
    """A recording, played from a .wav of just what is heard of it."""
    why = f"This is {score.title}, cut and brought to this speed, rate and number of channels."
    sound = _bounced(score.bare(), workshop, layer).sound()
    return _played_by(score, _playing(sound, workshop, Path(score.title).stem, why), sound.duration)


def _after_own_effects(score: Score, workshop: Workshop, layer: str, name: str) -> Score:
    """Played from a .wav of what comes out of the last of a composer's own effects."""
    *_, (place, own) = ((n, x) for n, x in enumerate(score.chain, 1) if isinstance(x, OwnLink))
    done, rest = score.chain[:place], score.chain[place:]
    before = replace(score, duration=score.duration - tail_of(rest), chain=done, level=1)
    if name:  # It is a track, so its notes fall on the control blocks of a mix.
        clock = Clock(score.sr, mix_block(score.sr), 0)
        edges = edges_of(range(most_frames(before, before.frames)), score.channels)
        signal = Signal.in_mix(before, clock, edges, workshop, layer)
        sound = Bounce(signal, before, workshop).sound()
    else:
        sound = _bounced(before, workshop, layer).sound()
    why = f"This is the sound after the effect {own.name}, which needs a Csound to itself."
    source = _playing(sound, workshop, name or "main", why)
    return _played_by(replace(score, gain=1, chain=rest), source, sound.duration)


def _rendered(score: Score, workshop: Workshop, layer: str) -> tuple[Sound, float, int]:
    """A program's sound, the seconds for which Csound runs it, and its own sample rate."""
    sound = (bounce := _bounced(score.bare(), workshop, layer)).sound()
    ((_, stem),) = bounce.signal.stems()
    return sound, stem.facts["seconds"], stem.facts["own_sr"]


def _beside(score: Score, sound: Sound, seconds: float, workshop: Workshop, layer: str) -> Score:
    """A program gets a .csd of its own, and is played from what that gives."""
    name = file_name(layer)
    text = program.text(score.bare(), seconds, heading=[f"{layer}, before its gain and placing."])
    csd = workshop.scratch.folder / f"{name}-{key_of(text)[:16]}.csd"
    csd.write_text(text, encoding="utf-8", newline="\n")
    why = f"This orchestra needs a Csound to itself. It is in {csd.name}, which makes this sound."
    source = _playing(sound, workshop, name, why)
    orchestra = replace(source.orchestra, beside=(*source.orchestra.beside, csd))
    return _played_by(score, replace(source, orchestra=orchestra), sound.duration)


def _has_own_effect(score: Score) -> bool:
    return any(isinstance(link, OwnLink) for link in score.chain)


def _in_one_orchestra(score: Score, workshop: Workshop, layer: str = "", name: str = "") -> Score:
    """With a .wav for each source, however deep, that cannot share the orchestra."""

    def of_track(track: Track) -> Score:
        if not track.is_heard:
            return track.score
        return _in_one_orchestra(track.score, workshop, layer or track.layer, layer or track.name)

    if _has_own_effect(score):
        return _after_own_effects(score, workshop, layer, name)
    match score.source:
        case Recording() | Tape() | Excerpt():
            return _converted(score, workshop, layer)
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
            duration = with_ring(score, Clock.of(score), ends) / score.sr
            dry = score.dry and score.dry + duration - score.duration
            return replace(score, duration=duration, dry=dry)
    return score


def is_bare_program(score: Score) -> bool:
    return isinstance(score.source, Program) and score.gain == 1 and not score.chain


def of_score(score: Score, workshop: Workshop) -> Export:
    """An engine is needed only for a composer's own code, or a sound that another one reads."""
    if not isinstance(score.source, Program) or _has_own_effect(score):
        return _script(_in_one_orchestra(score, workshop), workshop, score)
    sound, seconds, own_sr = _rendered(score, workshop, "main")
    if is_bare_program(score) and own_sr == score.sr and program.is_portable(score.source):
        return OwnScript(replace(score, duration=seconds))
    return _script(_beside(score, sound, seconds, workshop, "main"), workshop, score)


def of_sound(title: str, sound: Sound, workshop: Workshop, name: str, why: str) -> Export:
    """A .csd that only plays the finished sound, and says why."""
    source = _playing(sound, workshop, name, why)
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
