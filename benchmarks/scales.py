"""Ten thousand steps through C melodic minor, against music21."""

from collections.abc import Iterator

from music21 import scale

from benchmarks.harness import Result, against, best
from xencs import Scale

STEPS = [1, 1, 1, -1, 1, 1, 1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, -1, -1, -1] * 500


def _theirs() -> None:
    minor = scale.MelodicMinorScale("c4")
    pitch = minor.tonic
    for step in STEPS:
        way = scale.Direction.ASCENDING if step > 0 else scale.Direction.DESCENDING
        pitch = minor.nextPitch(pitch, way)


def results() -> Iterator[Result]:
    ours, theirs = best(lambda: Scale("melodic minor").walk(STEPS), 9), best(_theirs, 1)
    name = "Scale walk: speed-up over music21"
    yield Result(name, theirs / ours, 50, None, against(ours, theirs))
