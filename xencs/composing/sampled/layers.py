"""A SoundFont's zone in seconds and samples, as templates/sampled.orc.j2 plays it."""

from typing import NamedTuple

import numpy as np

from xencs.base.arrays import Array, Floats
from xencs.base.errors import InputError
from xencs.base.omissions import leave_out
from xencs.formats.audio.soundfont import Gen, SoundFont, Zone

LONGEST_RING = 6.0
_COARSE = 32768
_PADDING = 46
"""The silent points that follow every sample. A loop may be said to end among them."""
_UNTIL_RELEASE = 3
_SEMITONE, _LATE = 100, -6000
"""In cents and timecents: beyond a vibrato or a tone colour, and beyond 30 ms."""


class Layer(NamedTuple):
    start: int
    end: int
    loop_start: int
    """From `start`."""
    loop_length: int
    """0 if it has no loop."""
    speed: float
    """Samples a second at 440 Hz."""
    tracking: float
    """1 if it follows the note's pitch, 0 for a drum."""
    level: float
    attack: float
    hold: float
    decay: float
    """Like `release`, the seconds in which it would fall by 100 dB."""
    sustain: float
    """In dB below the peak."""
    release: float
    cutoff: float
    sweep: float
    """The octaves by which the second envelope raises the cutoff."""
    sweep_attack: float
    sweep_hold: float
    sweep_decay: float
    sweep_sustain: float
    leaves_loop: bool
    """Whether it plays on to its sample's end once its note is over."""

    def speed_at(self, key: float) -> float:
        return float(self.speed * 2 ** ((key - 69) / 12 * self.tracking))

    def ring(self, lowest_key: float) -> float:
        """Seconds after its note's end by which it is over, or 70 dB down."""
        length = (self.end - self.start) / self.speed_at(lowest_key)
        goes_on = self.loop_length and not self.leaves_loop
        return min(0.7 * self.release, LONGEST_RING, np.inf if goes_on else length)

    def sketch(self, samples: Array, key: float, times: Floats) -> Floats:
        """Its sound without the filter: enough to judge its level by."""
        at = times * self.speed_at(key)
        if self.loop_length:
            looped = self.loop_start + (at - self.loop_start) % self.loop_length
            at = np.minimum(at, looped)
        fall = (100 * (times - self.attack - self.hold) / self.decay).clip(0, self.sustain)
        envelope = np.minimum(times / self.attack, 1) * 10 ** (-fall / 20)
        wave = np.interp(at, np.arange(len(samples)), samples / 32768, right=0)
        return np.asarray(self.level * envelope * wave)


def _seconds(timecents: float) -> float:
    return float(2 ** (np.clip(timecents, -12000, 8000) / 1200))


def _leave_out(zone: Zone) -> None:
    """Resonance, tremolo, slight vibrato, panning and effects only colour a note."""
    bends = (Gen.WOBBLE, Gen.VIBRATO, Gen.SWEEP_OF_PITCH)
    leave_out("bends of a semitone or more", max(abs(zone[each]) for each in bends) >= _SEMITONE)
    leave_out("delayed attacks", zone[Gen.DELAY] > _LATE)
    leave_out("fixed velocities", zone[Gen.VELOCITY] >= 0)


def layer_of(font: SoundFont, zone: Zone, key: float, *, is_drum: bool, rings: bool) -> Layer:
    """For notes about `key`. One that `rings` is not damped when its note ends."""
    sample = zone.sample
    start = sample.start + zone[Gen.START] + _COARSE * zone[Gen.START_COARSE]
    end = min(sample.end + zone[Gen.END] + _COARSE * zone[Gen.END_COARSE], font.count)
    if not 0 <= start < end - 1 or not sample.rate:
        cause = "this SoundFont is damaged: a sample is empty, or lies outside the file"
        raise InputError(cause, place=str(font.path))
    first = sample.loop_start + zone[Gen.LOOP_START] + _COARSE * zone[Gen.LOOP_START_COARSE]
    last = sample.loop_end + zone[Gen.LOOP_END] + _COARSE * zone[Gen.LOOP_END_COARSE]
    first, last = max(first, start), min(last if last <= end + _PADDING else end, font.count)
    if end < last and not font.samples(end, last).any():  # Else it is the end that is misplaced.
        last = end
    if loops := bool(zone[Gen.MODE] & 1 and first < last):
        end = max(end, last)
    leave_out("loops that lie outside their sample", zone[Gen.MODE] & 1 and not loops)
    if is_fixed := 0 <= zone[Gen.KEY] < 128:
        key = zone[Gen.KEY]
    is_fixed |= is_drum
    if not is_drum:
        _leave_out(zone)
    root = zone[Gen.ROOT] if zone[Gen.ROOT] >= 0 else sample.root if sample.root < 128 else 60
    tracking = float(np.clip(zone[Gen.CENTS_PER_KEY] / 100, 0, 12))
    semitones = ((key if is_fixed else 69) - root) * tracking + zone[Gen.SEMITONES]
    semitones += (zone[Gen.CENTS] + sample.cents) / 100
    decay = _seconds(zone[Gen.DECAY] + zone[Gen.DECAY_BY_KEY] * (60 - key))
    release = max(_seconds(zone[Gen.RELEASE]), 0.03)
    if rings:
        release = max(release, min(decay, 4)) if loops else 100
    return Layer(
        start,
        end,
        first - start if loops else 0,
        last - first if loops else 0,
        sample.rate * 2 ** (float(np.clip(semitones, -144, 144)) / 12),
        0 if is_fixed else tracking,
        # Fonts are voiced for synthesisers that take 0.4 of the stated attenuation.
        10 ** (-0.4 * float(np.clip(zone[Gen.ATTENUATION], 0, 1440)) / 200),
        _seconds(zone[Gen.ATTACK]),
        _seconds(zone[Gen.HOLD] + zone[Gen.HOLD_BY_KEY] * (60 - key)),
        decay,
        float(np.clip(zone[Gen.SUSTAIN] / 10, 0, 100)),
        release,
        8.176 * 2 ** (float(np.clip(zone[Gen.CUTOFF], 1500, 13500)) / 1200),
        float(np.clip(zone[Gen.SWEEP] / 1200, -10, 10)),
        _seconds(zone[Gen.SWEEP_ATTACK]),
        _seconds(zone[Gen.SWEEP_HOLD]),
        _seconds(zone[Gen.SWEEP_DECAY] + zone[Gen.SWEEP_DECAY_BY_KEY] * (60 - key)),
        1 - float(np.clip(zone[Gen.SWEEP_SUSTAIN] / 1000, 0, 1)),
        loops and zone[Gen.MODE] & 3 == _UNTIL_RELEASE,
    )
