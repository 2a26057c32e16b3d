# Made by docs/update.py.
from typing import Any, Literal

from xencs.models.analogique.recipe import Analogique as _Analogique
from xencs.models.audio.recipe import Audio as _Audio
from xencs.models.gendy.recipe import Gendy as _Gendy
from xencs.models.grains.recipe import Grains as _Grains
from xencs.models.instrument.recipe import Instrument as _Instrument
from xencs.models.knet.recipe import Knet as _Knet
from xencs.models.melody.recipe import ScaleMelody as _ScaleMelody
from xencs.models.sieve.pitches import SievePitch as _SievePitch
from xencs.models.sieve.rhythm import SieveRhythm as _SieveRhythm
from xencs.models.st.recipe import St as _St
from xencs.models.tartyp.recipe import Tartyp as _Tartyp
from xencs.models.upic.recipe import Upic as _Upic
from xencs.models.walk.recipe import Walk as _Walk
from xencs.models.written.recipe import Notes as _Notes
from xencs.piece.piece import Piece as _Piece

class Analogique(_Analogique):
    """Screens of sine grains or of strings, chained by Xenakis's matrix of transitions.

    Args:
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share of the strings (0 to 1)
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        screens: screens in a protocol; 30, or as many as --protocol has (1 to 28800)
        start: the first screen
        protocol: play these screens, or "tape"; repeats to fill --screens
        plan: protocols in turn, such as "E:30 P0A P1C", or "xenakis"
        matrix: your own transition matrix, in CSV or TOML
        screen_table: your own regions and screens, in TOML
        screen_length: 0.5 s for grains, 1.11 s for strings (0.01 to 60 s; may be a stream)
        part: strings, or grains (a, b, both)
        timbre: the strings' techniques (skin, wood, metal, mallet, harp, bell, organ, sine,
            arco, tremolo, pizzicato, legno, flute, reed, brass, piano, marimba, xylophone,
            glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves, cowbell,
            triangle, hihat, cymbal, tamtam, maracas)
        grains: opcode, unless a scale, a place or your sounds call for another (opcode,
            poisson, tape, recording)
        tapes: your own sounds, low to high
        grain_length: length of a grain (0.001 to 1 s)
        window: a grain's envelope (sinc, hann, hamming, blackman, triangle, gaussian,
            rectangle)
        recording: one sound file to cut the grains from
        position: where in the recording; line(0, 1) if not given (0 to 1; may be a stream)
        fit: how its grains reach their regions; filter if not given (filter, transpose)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
        places: which of them each have a place of their own (grains, cells)
    """
    def __init__(
        self,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        screens: int | str | None = None,
        start: Any = "A",
        protocol: Any = None,
        plan: Any = None,
        matrix: Any = None,
        screen_table: Any = None,
        screen_length: Any = None,
        part: Literal["a", "b", "both"] | str = "b",
        timbre: Any = "arco,pizzicato,legno",
        grains: Literal["opcode", "poisson", "tape", "recording"] | str | None = None,
        tapes: Any = None,
        grain_length: Any = 0.04,
        window: Literal["sinc", "hann", "hamming", "blackman", "triangle", "gaussian", "rectangle"]
        | str = "sinc",
        recording: Any = None,
        position: Any = None,
        fit: Literal["filter", "transpose"] | str | None = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
        places: Literal["grains", "cells"] | str = "grains",
    ) -> None: ...

class Gendy(_Gendy):
    """Waveforms whose breakpoints move by random walks. Commas give each voice its own value.

    Args:
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        duration: length; 20, or that of the longest voice with --field-count (0.01 to 14400 s)
        voices: voices at once (1 to 64)
        field: time fields: a mean length, or a stream of lengths (0.002 to 14400 s; may be a
            stream)
        field_count: time fields in each voice (1 to 30000)
        activity: the chance that a field sounds (0 to 1; may be a stream)
        fade: at a field's edges (0 to 60 s)
        generators: concatenate the waveforms of a set of so many (1 to 1000)
        set: bands of --freq, or whole GENDYs from commas or ranges (bands, listed, drawn)
        pick: each waveform's generator, from 1 (1 to 1001; may be a stream)
        pick_ahead: waveforms picked at each look at the clock (1 to 1000)
        sections: a list of tables, each with the keys that differ in one section
        points: breakpoints (2 to 256; may be a stream)
        freq: barriers in Hz (0.1 to 96000 Hz; may be a stream)
        segment: or barriers in samples a segment (1 to 1000000; may be a stream)
        pitch: or an exact pitch (may be a stream)
        amplitude: ± barrier (0 to 1; may be a stream)
        order: 1 as in 1977, 2 as in 1991 (1 to 2)
        time_primary: ± barrier of the primary walk (may be a stream)
        amp_primary: ± barrier of the primary walk (may be a stream)
        time_step: the largest step (may be a stream)
        amp_step: the largest step (may be a stream)
        time_law: with an optional :SCALE (uniform, gaussian, cauchy, logistic, hyperbolic,
            arcsine, exponential, poisson)
        amp_law: with an optional :SCALE (uniform, gaussian, cauchy, logistic, hyperbolic,
            arcsine, exponential, poisson)
        shape: first amplitudes (sine, triangle, square, saw, random, zero)
        time_shape: first lengths (random, sine, middle, shortest, longest)
        fractional: segments need not last whole samples
        pressure: 1971: no walks, but each amplitude from this (-1000000000 to 1000000000; may
            be a stream)
        spacing: and each length in samples from this (1 to 1000000; may be a stream)
        channels: output channels (1 to 8)
        space: how to fill them (spread, delay, seeds, amplitudes, panning)
        spread: width over the channels (0 to 1)
        keep_dc: do not remove DC
        walk: who makes the breakpoints (python, csound)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
    """
    def __init__(
        self,
        *,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        duration: Any = None,
        voices: int | str = 3,
        field: Any = None,
        field_count: int | str | None = None,
        activity: Any = 0.7,
        fade: Any = 0.01,
        generators: int | str = 1,
        set: Literal["bands", "listed", "drawn"] | str | None = None,
        pick: Any = None,
        pick_ahead: int | str = 1,
        sections: Any = None,
        points: Any = 12,
        freq: Any = "60:600",
        segment: Any = None,
        pitch: Any = None,
        amplitude: Any = 1,
        order: Any = 2,
        time_primary: Any = "3%",
        amp_primary: Any = "4%",
        time_step: Any = "5%",
        amp_step: Any = "5%",
        time_law: Any = "uniform",
        amp_law: Any = "uniform",
        shape: Literal["sine", "triangle", "square", "saw", "random", "zero"] | str = "sine",
        time_shape: Literal["random", "sine", "middle", "shortest", "longest"] | str = "random",
        fractional: bool | str = False,
        pressure: Any = None,
        spacing: Any = 8,
        channels: int | str = 1,
        space: Literal["spread", "delay", "seeds", "amplitudes", "panning"] | str = "spread",
        spread: float | str = 1,
        keep_dc: bool | str = False,
        walk: Literal["python", "csound"] | str = "python",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
    ) -> None: ...

class SieveRhythm(_SieveRhythm):
    """Sieves as a polyrhythm, each on a skin, a wood or a metal.

    Args:
        formulas: one for each voice; or major, nomos-alpha, a-r, psappha
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        duration: length, before the last notes ring (0.01 to 14400 s)
        tempo: beats a minute (4 to 2000; may be a stream)
        pulse: divisor,multiplier,accent; several as (4,1,1)(4,3,0.5)
        level: each note's amplitude (0 to 1; may be a stream)
        articulation: slots are rests, or lengthen the note (attack, sustain)
        length: integers in the segment; one period if not given (1 to 1000000)
        select: how to read the segment (cycle, oscillate, choose, shuffle, wander)
        pulse_select: how to read the pulses (cycle, oscillate, choose, shuffle, wander)
        accents: sieves of the accented pulses, for the voices in turn
        unaccented: the force of the other strokes (0.01 to 1)
        drums: how many drums the voices have, in turn (1 to 12)
        drum_select: which is struck; by width, a lower one before a longer gap (width, cycle,
            oscillate, choose, shuffle, wander)
        timbre: the voices' instruments, in turn (skin, wood, metal, mallet, harp, bell, organ,
            sine, arco, tremolo, pizzicato, legno, flute, reed, brass, piano, marimba,
            xylophone, glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves,
            cowbell, triangle, hihat, cymbal, tamtam, maracas)
        pitch: the voices' pitches, in turn (may be a stream)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        formulas: Any = "psappha",
        *more: Any,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        duration: Any = 20,
        tempo: Any = 120,
        pulse: Any = "4,1,1",
        level: Any = 1,
        articulation: Literal["attack", "sustain"] | str = "attack",
        length: int | str | None = None,
        select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "cycle",
        pulse_select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "cycle",
        accents: Any = None,
        unaccented: float | str = 0.35,
        drums: Any = 1,
        drum_select: Literal["width", "cycle", "oscillate", "choose", "shuffle", "wander"]
        | str = "width",
        timbre: Any = "skin,wood,metal",
        pitch: Any = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class SievePitch(_SievePitch):
    """Sieves as pitches. Several follow one another, or with --weights sound together.

    Args:
        formulas: or major, nomos-alpha, a-r, psappha
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        duration: length, before the last notes ring (0.01 to 14400 s)
        tempo: beats a minute (4 to 2000; may be a stream)
        pulse: divisor,multiplier,accent; several as (4,1,1)(4,3,0.5)
        level: each note's amplitude (0 to 1; may be a stream)
        rhythm: the sieve of pulses that sound
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        range: the pitches
        origin: the pitch of 0; the lowest if not given
        unit: the step, as semitones or 50c
        ranges: a range for each formula
        origins: an origin for each formula
        units: a step for each formula
        texture: what to play (scale, chords, cloud, held)
        select: how to read the pitches (cycle, oscillate, choose, shuffle, wander)
        pitch: play the sieve's nearest pitch to this (may be a stream)
        weights: one for each formula: Tipei's weighted sieve (0 to 1000000000000)
        voices: notes in a chord, or all (1 to 64)
        density: notes a second in a cloud (0.01 to 2000; may be a stream)
        timbre: the instrument (skin, wood, metal, mallet, harp, bell, organ, sine, arco,
            tremolo, pizzicato, legno, flute, reed, brass, piano, marimba, xylophone,
            glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves, cowbell,
            triangle, hihat, cymbal, tamtam, maracas)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        formulas: Any = "major",
        *more: Any,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        duration: Any = 20,
        tempo: Any = 120,
        pulse: Any = "4,1,1",
        level: Any = 1,
        rhythm: Any = "1@0",
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        range: Any = "C3:C6",
        origin: Any = None,
        unit: Any = 1,
        ranges: Any = None,
        origins: Any = None,
        units: Any = None,
        texture: Literal["scale", "chords", "cloud", "held"] | str = "scale",
        select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str | None = None,
        pitch: Any = None,
        weights: Any = None,
        voices: Any = 4,
        density: Any = 10,
        timbre: Any = "mallet",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class ScaleMelody(_ScaleMelody):
    """A melody that walks a scale, obeying its directions and weights.

    Args:
        scale: a name, a sieve formula, or a .scl or .toml file
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        duration: length, before the last notes ring (0.01 to 14400 s)
        tempo: beats a minute (4 to 2000; may be a stream)
        pulse: divisor,multiplier,accent; several as (4,1,1)(4,3,0.5)
        level: each note's amplitude (0 to 1; may be a stream)
        rhythm: the sieve of pulses that sound
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        range: the pitches; two octaves from a fourth below the tonic
        stride: degrees in a move; negative to go back (-24 to 24; may be a stream)
        turn: the chance of changing direction (0 to 1; may be a stream)
        pitch: follow this by the nearest pitches, and do not walk (may be a stream)
        moves: a free-form network's moves, in turn; else by their weights
        timbre: the instrument (skin, wood, metal, mallet, harp, bell, organ, sine, arco,
            tremolo, pizzicato, legno, flute, reed, brass, piano, marimba, xylophone,
            glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves, cowbell,
            triangle, hihat, cymbal, tamtam, maracas)
        drone: the level of a held tonic (0 to 1)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        scale: Any = "melodic-minor",
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        duration: Any = 20,
        tempo: Any = 120,
        pulse: Any = "4,1,1",
        level: Any = 1,
        rhythm: Any = "1@0",
        tonic: Any = "C4",
        kbm: Any = None,
        range: Any = None,
        stride: Any = 1,
        turn: Any = 0.25,
        pitch: Any = None,
        moves: Any = None,
        timbre: Any = "mallet",
        drone: float | str = 0,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class Tartyp(_Tartyp):
    """Schaeffer's sound objects, in an order that a hierarchy of grammars derives.

    Args:
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        duration: length, before the room rings (0.01 to 14400 s)
        language: your own classes and grammars, in TOML
        grammar: the grammar at the top; else the first, table
        rules: your own rule sets
        counts: rules to generate, at the top or as balanced=20,2,5
        renew: paths after which a rule set is generated anew (1 to 10000)
        longest: terminals after which a path heads for its end; 0: never (0 to 10000)
        catalogue: play every class once
        pitch: of each sound (may be a stream)
        level: each sound's amplitude (0 to 1; may be a stream)
        stretch: times each synthesised length (0.1 to 20; may be a stream)
        sounds: a folder of sounds by class
        input: a sound to impose the classes' spectra and envelopes on
        signature: the spectra; else mean with sounds, frames without (frames, mean)
        weft: how the class T is made (blocks, woven)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
    """
    def __init__(
        self,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        duration: Any = 20,
        language: Any = None,
        grammar: Any = None,
        rules: Any = None,
        counts: Any = None,
        renew: int | str | None = None,
        longest: int | str = 4,
        catalogue: bool | str = False,
        pitch: Any = "C3:C6",
        level: Any = "0.6:1",
        stretch: Any = 1,
        sounds: Any = None,
        input: Any = None,
        signature: Literal["frames", "mean"] | str | None = None,
        weft: Literal["blocks", "woven"] | str = "blocks",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
    ) -> None: ...

class Knet(_Knet):
    """A random path through isographic pitch-class sets. The defaults are Neuman's example.

    Args:
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        duration: length, before the last notes ring (0.01 to 14400 s)
        tempo: beats a minute (4 to 2000; may be a stream)
        pulse: of the sets: divisor,multiplier,accent
        level: each note's amplitude (0 to 1; may be a stream)
        rhythm: the sieve of pulses that sound
        set: the first set, bass first
        u: for each new set: 1, 11, 5 or 7
        j: what its I labels gain
        bass: its first member
        graph: edges, as Tac,Iab,Ibc
        start: the path's first set
        end: its last
        horizon: its most steps; else the duration's (1 to 10000)
        repeats: its most copies of a set (1 to 10000)
        both_ways: hyper-T may go backwards
        texture: what to play (chords, arpeggios)
        notes: in an arpeggio (1 to 64)
        select: their order (cycle, oscillate, choose, shuffle, wander)
        range: the pitches
        timbre: the instrument (skin, wood, metal, mallet, harp, bell, organ, sine, arco,
            tremolo, pizzicato, legno, flute, reed, brass, piano, marimba, xylophone,
            glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves, cowbell,
            triangle, hihat, cymbal, tamtam, maracas)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        duration: Any = 20,
        tempo: Any = 120,
        pulse: Any = "1,2,1",
        level: Any = 1,
        rhythm: Any = "1@0",
        set: Any = "3,10,4",
        u: Any = None,
        j: Any = None,
        bass: Any = None,
        graph: Any = None,
        start: Any = None,
        end: Any = None,
        horizon: int | str | None = None,
        repeats: int | str | None = None,
        both_ways: bool | str = False,
        texture: Literal["chords", "arpeggios"] | str = "chords",
        notes: int | str = 6,
        select: Literal["cycle", "oscillate", "choose", "shuffle", "wander"] | str = "oscillate",
        range: Any = "C3:C6",
        timbre: Any = "mallet",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class Walk(_Walk):
    """Random walks read as pitch on a grid, in glissandi. Commas give each voice its own.

    Args:
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        scale: the grid: any scale, or none
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        duration: length, before the last notes ring (0.01 to 14400 s)
        voices: voices at once (1 to 64)
        order: 2 if the steps move its speed (1 to 2)
        step: the largest, in semitones (0 to 120; may be a stream)
        law: the steps' law (uniform, gaussian, cauchy, logistic, hyperbolic, arcsine,
            exponential, poisson)
        barriers: turning ones reverse its speed, so it does not cling to them (elastic,
            turning)
        branching: branches a second from each line, while a voice is free (0 to 100; may be a
            stream)
        pace: from step to step (0.01 to 600 s; may be a stream)
        phrase: from rest to rest (0.01 to 600 s; may be a stream)
        rest: between phrases (0 to 600 s; may be a stream)
        range: the barriers (may be a stream)
        glide: slide from step to step
        timbre: the instruments (skin, wood, metal, mallet, harp, bell, organ, sine, arco,
            tremolo, pizzicato, legno, flute, reed, brass, piano, marimba, xylophone,
            glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves, cowbell,
            triangle, hihat, cymbal, tamtam, maracas)
        level: at a phrase's start, middle and end (0 to 1; may be a stream)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        scale: Any = "quarter-tone",
        tonic: Any = "C4",
        kbm: Any = None,
        duration: Any = 20,
        voices: int | str = 1,
        order: int | str = 2,
        step: Any = 0.8,
        law: Literal[
            "uniform",
            "gaussian",
            "cauchy",
            "logistic",
            "hyperbolic",
            "arcsine",
            "exponential",
            "poisson",
        ]
        | str = "uniform",
        barriers: Literal["elastic", "turning"] | str = "elastic",
        branching: Any = None,
        pace: Any = 0.125,
        phrase: Any = "2:6",
        rest: Any = "0.1:0.6",
        range: Any = "G3:E6",
        glide: bool | str = True,
        timbre: Any = "arco",
        level: Any = "0.5:1",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class Upic(_Upic):
    """A drawing as sound: every stroke of an SVG page is an arc of pitch against time.

    Args:
        page: a drawing from any vector editor
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        arcs: each a voice, an intensity and points
        surfaces: straight arcs between two guide lines
        voices: the sound of each, by its name, layer or colour
        duration: from left to right; else the page's own, or 20 s (0.006 to 14400 s)
        range: from bottom to top; else the page's own, or C2:C7
        voice_by: what picks a stroke's voice (auto, colour, layer)
        stretch: multiplies all times: 2 is twice as slow (0.001 to 1000)
        mirror: backwards, or upside down (time, pitch, both)
        rotate: anticlockwise (-360 to 360)
        waveform: for each voice: sine, triangle, square, saw, pulse, values or a sound file
            (sine, triangle, square, saw, pulse)
        envelope: for each voice: flat, arch, rise, fall, percussive, values or a sound file
            (flat, arch, rise, fall, percussive)
        timbre: or an instrument for each voice (skin, wood, metal, mallet, harp, bell, organ,
            sine, arco, tremolo, pizzicato, legno, flute, reed, brass, piano, marimba,
            xylophone, glockenspiel, timpani, bassdrum, snare, tom, conga, bongo, claves,
            cowbell, triangle, hihat, cymbal, tamtam, maracas)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        page: Any = None,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        arcs: Any = None,
        surfaces: Any = None,
        voices: Any = None,
        duration: Any = None,
        range: Any = None,
        voice_by: Literal["auto", "colour", "layer"] | str = "auto",
        stretch: float | str = 1,
        mirror: Literal["time", "pitch", "both"] | str | None = None,
        rotate: float | str = 0,
        waveform: Any = None,
        envelope: Any = None,
        timbre: Any = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class St(_St):
    """Xenakis's Stochastic Music Program: sections of a density, and notes for an ensemble.

    Args:
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        ensemble: quartet, mixed, or your own TOML
        duration: length, before the last notes end (0.01 to 14400 s)
        section_length: a section's mean length, DELTA (0.1 to 14400 s)
        longest_section: ALIM; else three means (0.1 to 14400 s)
        density: notes a second: V3, and V3·e^(KTE-1); or one stream (0.001 to 500; may be a
            stream)
        moves: a move of density or pitch that would leave its range (turned, redrawn)
        glissando: deviation, in semitones a second (0 to 200)
        fastest: its limit, VITLIM (0 to 1000)
        glissando_law: how that deviation goes with the density (steady, rising, free, falling)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        ensemble: Any = "quartet",
        duration: Any = 20,
        section_length: Any = 4,
        longest_section: Any = None,
        density: Any = "2:20",
        moves: Literal["turned", "redrawn"] | str = "turned",
        glissando: float | str = 6,
        fastest: float | str = 24,
        glissando_law: Literal["steady", "rising", "free", "falling"] | str = "steady",
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class Notes(_Notes):
    """Your own notes: a table of events, a MIDI file or MusicXML.

    Args:
        file: a table needs only start, duration and pitch
        channels: output channels (1 to 8)
        spread: width over the channels (0 to 1)
        reverb: the room's share (0 to 1)
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        parts: only these, by name or number
        stretch: multiplies all times: 2 is twice as slow (0.001 to 1000)
        repeats: play a score's repeats
        transpose: before any retuning
        retune: to the scale's nearest pitch, or a degree to each key from the tonic (nearest,
            keys)
        timbre: for each part in turn; else as the file has it (skin, wood, metal, mallet, harp,
            bell, organ, sine, arco, tremolo, pizzicato, legno, flute, reed, brass, piano,
            marimba, xylophone, glockenspiel, timpani, bassdrum, snare, tom, conga, bongo,
            claves, cowbell, triangle, hihat, cymbal, tamtam, maracas)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        title: at the head of the score
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
        players: instruments by name, such as flute,violin,piano
        change_time: left to a string player between bow, fingers and wood (0 to 10 s)
        soundfont: sampled instruments: an .sf2, an installed one's name, or auto
        pedal: hold a piano's pedal, and change it after so long (0.1 to 600 s; may be a stream)
        technique: written for the players: mute, sul ponticello, sul tasto, harmonics
        text: words above each player's first note
    """
    def __init__(
        self,
        file: Any,
        *,
        channels: int | str = 1,
        spread: float | str = 1,
        reverb: float | str = 0.2,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        parts: Any = None,
        stretch: float | str = 1,
        repeats: bool | str = True,
        transpose: Any = 0,
        retune: Literal["nearest", "keys"] | str = "nearest",
        timbre: Any = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        title: Any = "",
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
        players: Any = None,
        change_time: Any = 0,
        soundfont: Any = None,
        pedal: Any = None,
        technique: Any = None,
        text: Any = None,
    ) -> None: ...

class Audio(_Audio):
    """A recording on a tape machine: cut, reversed, looped, stretched, or at a speed that moves.

    In a piece it lies among the other layers, and may play one of them.

    Args:
        file: any sound file
        offset: where in it to begin (0 to 1000000 s)
        length: how much of it to play; else all the rest (0.001 to 1000000 s)
        speed: as on a tape: 0.5 is twice as long and an octave lower (0.015625 to 64; may be a
            stream)
        stretch: 2 is twice as long, at the same pitch (0.0625 to 1000; may be a stream)
        reverse: backwards
        loop: again and again, for the duration
        crossfade: of the loop's end into its beginning, in the file's time (0 to 14400 s)
        duration: how long it is heard; else until the tape runs out (0.001 to 14400 s)
        channels: output channels; else its own (1 to 8)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
    """
    def __init__(
        self,
        file: Any,
        *,
        offset: Any = 0,
        length: Any = None,
        speed: Any = 1,
        stretch: Any = 1,
        reverse: bool | str = False,
        loop: bool | str = False,
        crossfade: Any = 0.05,
        duration: Any = None,
        channels: int | str | None = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
    ) -> None: ...

class Grains(_Grains):
    """A granulator: short grains of a recording, as thick and as scattered as you like.

    With no file, the grains are cut from the crackling of embers.

    Args:
        file: any sound file
        scale: tune to a scale: a name, a sieve, a .scl or a .toml
        tonic: the scale's tonic
        kbm: or a Scala keyboard map
        duration: in which grains begin (0.01 to 14400 s)
        density: grains a second (0 to 10000; may be a stream)
        onsets: how they are timed
        grain_length: of each grain (0.001 to 10 s; may be a stream)
        window: a grain's envelope (hann, flat, percussive, swell)
        position: of a grain's middle: 0 is the beginning, and 1 the end (0 to 1; may be a
            stream)
        scatter: how far it may lie to either side of that (0 to 600 s; may be a stream)
        reverse: the share that play backwards (0 to 1; may be a stream)
        transpose: in semitones (-72 to 48; may be a stream)
        pitch: the recording's own, for a scale; else the tonic
        level: of each grain (-120 to 24 dB; may be a stream)
        accumulate: more grains are louder
        offset: where its part begins (0 to 1000000 s)
        length: of the part of the file that is used; else all the rest (0.001 to 600 s)
        channels: output channels (1 to 8)
        spread: how widely the grains are placed (0 to 1; may be a stream)
        reverb: the share of a room (0 to 1)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
    """
    def __init__(
        self,
        file: Any = None,
        *,
        scale: Any = None,
        tonic: Any = "C4",
        kbm: Any = None,
        duration: Any = 10,
        density: Any = 60,
        onsets: Any = "poisson",
        grain_length: Any = 0.1,
        window: Literal["hann", "flat", "percussive", "swell"] | str = "hann",
        position: Any = "line(0, 1)",
        scatter: Any = 0.01,
        reverse: Any = 0,
        transpose: Any = 0,
        pitch: Any = None,
        level: Any = 0,
        accumulate: bool | str = False,
        offset: Any = 0,
        length: Any = None,
        channels: int | str = 2,
        spread: Any = 1,
        reverb: float | str = 0,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
    ) -> None: ...

class Instrument(_Instrument):
    """Notes for your own Csound instrument, with a stream for each p-field.

    Args:
        orc: your .orc or .csd; xencs orchestra lists what it has
        instr: the one to play; else the first
        duration: length, before the last notes end (0.01 to 14400 s)
        pace: from one note's start to the next (0.0005 to 14400 s; may be a stream)
        density: or notes a second, by chance (0.01 to 2000; may be a stream)
        note_length: p3; else until the next note (0.0005 to 14400 s; may be a stream)
        notes: or the notes of a file, or in a piece of layer(NAME)
        fields: p4 onwards; else as in its own score. Pitches come as Hz, or as MIDI numbers in
            a field named pitch (may be a stream)
        always: instruments that run throughout, such as a reverb; else those that it needs
        tail: after the last note's end; longer if it still rings (0 to 600 s)
        full_scale: its 0dbfs, if it sets none: 1 or 32768; else found by a trial (1e-06 to
            2147483648)
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB (-120 to 60 dB)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
    """
    def __init__(
        self,
        orc: Any,
        *,
        instr: Any = None,
        duration: Any = 20,
        pace: Any = 0.25,
        density: Any = None,
        note_length: Any = None,
        notes: Any = None,
        fields: Any = None,
        always: Any = None,
        tail: Any = 1,
        full_scale: float | str | None = None,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: float | str = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
    ) -> None: ...

class Piece(_Piece):
    """Layers of any models, each a recipe or a Layer, under their names.

    Args:
        title: shown in the .csd, the picture and the score
        channels: output channels; else as many as the widest layer has (1 to 8)
        reverb: a room around all the layers (0 to 1)
        form: the sections in order, or a table of the rules, counts and longest of a grammar
        solo: the only layers to be heard
        players: its ensemble, on which the layers draw
        marks: named moments, such as { A = 0, B = "2:03" }
        lead: the layers whose bars count where layers overlap
        tape: layers of notes that are not for players
        layers: the layers, by name
        preset: start from a preset (xencs presets lists them)
        seed: the same seed gives the same piece; else drawn (from 0)
        sr: sample rate (8000 to 192000)
        gain: level in dB, before its effects; may be a stream (-120 to 60 dB; may be a stream)
        from_: only this passage (0 to 14460 s)
        to: only this passage (0 to 14460 s)
        effects: in order, such as lowpass(line(200, 8000))
        speakers: stereo, quad, 5.1, ring:N, ambix:ORDER, binaural, or a file
        azimuth: degrees: 0 is in front, and 90 to the left (-1000000000 to 1000000000; may be a
            stream)
        elevation: degrees: 90 is overhead (-1000000000 to 1000000000; may be a stream)
        distance: 1 is at the loudspeakers, 0 is everywhere, and 2 is 6 dB softer (0 to 1000;
            may be a stream)
        extent: its width, in degrees (0 to 360; may be a stream)
        loudness: the level of the finished take, by BS.1770 (-60 to -1 LUFS)
        ceiling: the highest true peak; -1 if only a loudness is given (-60 to 0 dB)
        bits: of a sample; 16 are dithered (16, 24, float)
        split: a mono file for each channel
        mpe: MIDI with a channel for each note
        metre: bars in turn, such as 5/8,7/16 or 3+2+2/8; else 4/4
        written_tempo: quarter notes a minute on the page; else the music's own (10 to 400)
        finest: the shortest value: 4, 8, 16, 32 or 64; else 64
        tuplets: those allowed of 3,5,7,9, or 0 for none; else all
        notation: note values, or stemless notes placed by their time (measured, space-time)
        transposed_score: the score as the players read it, not at concert pitch
        with_parts: a file for each player too, beside a .pdf or .musicxml
        composer: at the head of the score
        paper: such as A4, B4, letter, A3 landscape or 240x320; else by the ensemble
        staff_size: a staff's height; else by the ensemble (2 to 12 mm)
        playable: mend what the players cannot do, in the sound too
        limits: what the players can do, such as reach=16,cello.stretch=5
        only: what is heard: the written layers, the others, or the beats (players, tape, click)
    """
    def __init__(
        self,
        *,
        title: Any = "",
        channels: int | str | None = None,
        reverb: float | str = 0,
        form: Any = None,
        solo: Any = None,
        players: Any = None,
        marks: Any = None,
        lead: Any = None,
        tape: Any = None,
        layers: Any,
        preset: Any = None,
        seed: int | str | None = None,
        sr: int | str = 44100,
        gain: Any = 0,
        from_: Any = None,
        to: Any = None,
        effects: Any = None,
        speakers: Any = None,
        azimuth: Any = None,
        elevation: Any = None,
        distance: Any = None,
        extent: Any = None,
        loudness: float | str | None = None,
        ceiling: float | str | None = None,
        bits: Literal["16", "24", "float"] | str = "24",
        split: bool | str = False,
        mpe: bool | str = False,
        metre: Any = None,
        written_tempo: float | str | None = None,
        finest: int | str | None = None,
        tuplets: Any = None,
        notation: Literal["measured", "space-time"] | str | None = None,
        transposed_score: bool | str = False,
        with_parts: bool | str = False,
        composer: Any = "",
        paper: Any = None,
        staff_size: float | str | None = None,
        playable: bool | str = False,
        limits: Any = None,
        only: Literal["players", "tape", "click"] | str | None = None,
    ) -> None: ...
