"""A ten-minute quartet as MusicXML, against its MIDI file."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, against, best
from xencs import St
from xencs.formats import notation
from xencs.formats.midi import writer as midi


def results() -> Iterator[Result]:
    score = St(duration=600, density="1:8", seed=3).score()
    ours = best(lambda: notation.write(score, Path("a.musicxml")))
    theirs = best(lambda: midi.write(score, Path("a.mid")))
    name = "Ten-minute quartet: MusicXML's time over MIDI's"
    yield Result(name, ours / theirs, None, 5, against(ours, theirs))
