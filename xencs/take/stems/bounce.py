"""Sound that other sound is made from: it is recorded first, and known by its content."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Protocol

from xencs.base.arrays import Floats
from xencs.base.files import slug
from xencs.base.inputs import file_digest, key_of
from xencs.base.scratch import Scratch
from xencs.formats.audio.writer import write_wav
from xencs.score import Score
from xencs.score.sound import Sound
from xencs.take.recorder import Recorder
from xencs.take.stems.stem import Crew, Stem
from xencs.take.stems.workshop import Workshop


class Readable(Protocol):
    """As a Signal is."""

    def stems(self) -> Iterator[tuple[int, Stem]]: ...
    def key(self) -> str: ...
    def frames(self) -> int: ...
    def whole(self) -> Iterator[Floats]: ...
    def blocks(self) -> Iterator[Floats]: ...


def file_name(name: str) -> str:
    return slug(name).encode("ascii", "ignore").decode().strip("-") or "layer"


def named_wav(sound: Sound, scratch: Scratch, name: str) -> Path:
    """Its name ends with a digest of its contents."""
    write_wav(sound, spare := scratch.new(".wav"), floats=True)
    return spare.replace(spare.with_stem(f"{file_name(name)}-{file_digest(spare)[:16]}"))


class Bounce:
    """Nothing is rendered until the sound is asked for, or a key that only the sound can give."""

    def __init__(
        self, signal: Readable, score: Score, workshop: Workshop, *, is_padded: bool = False
    ) -> None:
        """If it `is_padded`, it goes on past the score's end, for as long as the signal does."""
        self.signal, self.score, self._workshop = signal, score, workshop
        self._blocks = signal.blocks if is_padded else signal.whole
        self._sound: Sound | None = None

    def sound(self) -> Sound:
        if not self._sound:
            recorder = Recorder(self._workshop.scratch.new(".raw"))
            with Crew(stem for _, stem in sorted(self.signal.stems(), key=lambda each: each[0])):
                self._sound = recorder.record(self._blocks(), self.score.sr)
        return self._sound

    def key(self) -> str:
        if not self.score.has_program:
            return self.signal.key()
        return key_of(file_digest(self.sound().reels[0].path), str(self.score.channels))

    @property
    def is_lasting(self) -> bool:
        """Whether its key will stand for the same sound in another take."""
        stems = (stem for _, stem in self.signal.stems())
        return self.score.has_program or all(stem.facts.get("is_lasting", True) for stem in stems)

    def named_wav(self, name: str) -> Path:
        path = named_wav(self.sound(), self._workshop.scratch, Path(name).stem)
        self.close()
        return path

    def close(self) -> None:
        for _, stem in self.signal.stems():
            stem.close()
        if self._sound:
            self._sound.reels[0].path.unlink(missing_ok=True)


class MadeStem(Stem):
    """So many frames, which a subclass makes from a bounce."""

    is_source = False

    def __init__(self, workshop: Workshop, layer: str, bounce: Bounce, span: range) -> None:
        super().__init__(workshop, layer)
        self.start, self.frames, self.channels = span.start, len(span), bounce.score.channels
        self._bounce = bounce

    def _facts(self, path: Path) -> Mapping[str, Any]:
        is_whole = path.stat().st_size >= 4 * self.channels * self.frames
        self._bounce.close()
        return {"is_whole": is_whole, "is_lasting": self._bounce.is_lasting}

    def close(self) -> None:
        self._bounce.close()
        super().close()
