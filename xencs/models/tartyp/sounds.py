"""Users' sounds by class, and the signatures and envelopes that the paper takes from them."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from xencs.base.arrays import Floats
from xencs.base.errors import InputError, quote, warn
from xencs.composing.clips import Clips
from xencs.composing.notes import LOUDNESS
from xencs.theory.chance import Chance
from xencs.theory.grammars.language import Language, plain

BINS = 64
_HOP = 0.005
_NOISE_SECONDS = 5


def by_class(clips: Clips, language: Language) -> dict[str, list[int]]:
    """A file's class is its subfolder's name, or how its own name begins: N/a.wav, Zx-2.wav."""
    known, found, strays = {plain(name): name for name in language.classes}, defaultdict(list), []
    for index, clip in enumerate(clips.clips):
        folder, _, file = unicodedata.normalize("NFC", clip.name).rpartition("/")
        stem = plain(file.rpartition(".")[0])
        beginnings = [stem[: end.start()] for end in re.finditer(r"[_.\d]|$", stem)]
        if name := next((known[n] for n in (plain(folder), *beginnings[::-1]) if n in known), None):
            found[name].append(index)
        else:
            strays.append(clip.name)
    cure = f"name a file or its folder after one, such as {next(iter(language.classes))}-1.wav"
    if not found:
        raise InputError(f"no sound belongs to a class; {cure}", key="sounds")
    if strays:
        warn(
            f"{len(strays)} sounds have no class and are left out, {quote(strays[0])} first; {cure}"
        )
    return dict(found)


def signature(samples: Floats) -> Floats:
    """The mean magnitude in each of 64 bins."""
    size = 2 * BINS
    frames = np.append(samples, np.zeros(-len(samples) % size)).reshape(-1, size)
    power = np.abs(np.fft.rfft(frames * np.hanning(size))[:, :BINS]) ** 2
    return np.asarray(np.sqrt(power.mean(axis=0)))


def envelope(samples: Floats, sr: int) -> Floats:
    """The RMS over 15 ms, every 5 ms."""
    hop = round(_HOP * sr)
    power = np.append(samples**2, np.zeros(-len(samples) % hop + hop)).reshape(-1, hop).mean(axis=1)
    return np.asarray(np.sqrt(np.convolve(power, np.ones(3) / 3)[1:-1]))


def _filter(shape: Floats, source: Floats) -> Floats:
    """An impulse response with a signature's shape, which gives an input an RMS of 1."""
    response = np.roll(np.fft.irfft(np.append(shape, 0)), BINS) * np.hanning(2 * BINS + 1)[:-1]
    rms = np.sqrt(np.mean(np.convolve(source, response) ** 2))
    return np.asarray(response / max(rms, 1e-12))


def _joined(source: Clips, sr: int) -> Floats:
    sound = np.concatenate([clip.samples(sr) for clip in source.clips])
    if not sound.any():
        raise InputError("the sound is silent", key="input")
    return sound


def carrier(source: Clips | None, sr: int, chance: Chance) -> Floats:
    """What frames are imposed on, with an RMS of 1 at its loudest: the input, or white noise."""
    sound = _joined(source, sr) if source else chance.uniform(_NOISE_SECONDS * sr) - 0.5
    return np.asarray(sound / envelope(sound, sr).max())


@dataclass(frozen=True, slots=True)
class Shelved:
    """The tables that Csound needs, and for each clip its table and its length."""

    tables: list[Floats]
    index: dict[int, int]
    seconds: dict[int, float]
    level: float

    @staticmethod
    def of(clips: Clips, used: list[int], source: Clips | None, sr: int) -> "Shelved":
        """With a source, table 0 is the input, and each clip has a filter and an envelope."""
        heard = [clips.clips[number].samples(sr) for number in used]
        seconds = {number: len(each) / sr for number, each in zip(used, heard, strict=True)}
        rms = np.sqrt(sum(float(each @ each) for each in heard) / sum(map(len, heard)))
        tables, peak, places = heard, max(np.abs(each).max() for each in heard), range(len(used))
        if source:
            sound = _joined(source, sr)
            excerpt = sound[np.abs(sound).argmax() // (10 * sr) * 10 * sr :][: 10 * sr]
            pairs = [(_filter(signature(each), excerpt), envelope(each, sr)) for each in heard]
            tables, places = (
                [sound, *(t for pair in pairs for t in pair)],
                range(1, 2 * len(used), 2),
            )
            peak = max(np.abs(np.convolve(excerpt, a)).max() * b.max() for a, b in pairs)
        level = min(LOUDNESS / max(rms, 1e-6), 0.7 / max(peak, 1e-6))
        return Shelved(tables, dict(zip(used, places, strict=True)), seconds, float(level))
