"""Sound and spectrograms for the page. A newer request cancels an older one."""

import io
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
import soundfile

from xencs.base.errors import InputError
from xencs.base.scratch import Scratch, in_scratch
from xencs.formats.pictures.spectrum import spectrogram
from xencs.score.panning import to_stereo
from xencs.score.sound import Sound
from xencs.studio.folder import confined
from xencs.studio.version import Version
from xencs.studio.view import picture_key
from xencs.take.composed import Composed
from xencs.take.music import Means, Progress

Passage = tuple[float, float] | None
_KEPT_SOUNDS, _KEPT_PICTURES = 4, 200
_RANGE = 60
"""The decibels between a spectrogram's brightest and nothing."""


class Cancelled(Exception):
    """Something newer is wanted."""


def _write(sound: Sound, path: Path) -> None:
    gains = to_stereo(sound.channels) / max(sound.peak, 1)
    with in_scratch(), soundfile.SoundFile(path, "w", sound.sr, gains.shape[1], "PCM_16") as file:
        for block in sound.blocks():
            file.write(np.clip(block @ gains, -1, 1))


def _png(sound: Sound) -> bytes:
    """White, with the level as its opacity, so that the page can colour it."""
    from PIL import Image

    width = min(max(round(sound.duration * 30), 200), 1600)
    _, levels = spectrogram(sound, width, 80, rough=True)
    opacity = np.clip((levels[::-1] - max(levels.max(), -100)) / _RANGE + 1, 0, 1) ** 1.5
    pixels = np.dstack([np.ones_like(opacity), opacity]) * 255
    Image.fromarray(pixels.astype(np.uint8)).save(data := io.BytesIO(), "png")
    return data.getvalue()


class Sounds:
    def __init__(self) -> None:
        self.scratch = Scratch()
        self.progress = 0.0
        """The share of the newest sound that has been made."""
        self._turn = 0
        self._wanted: dict[str, int] = {}
        """For each open page, the turn at which it last asked for a sound."""
        self._files: dict[tuple[int, Passage], Path] = {}
        self._pictures: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def cancel(self) -> None:
        with self._lock:
            self._turn += 1
            self._wanted.clear()

    def _begin(self, page: str) -> Callable[[], bool]:
        """Gives a test of whether it is still wanted. Two pages do not cancel each other."""
        with self._lock:
            turn = self._wanted[page] = self._turn = self._turn + 1
        return lambda: self._wanted.get(page) == turn

    def _while(self, is_wanted: Callable[[], bool], seconds: float = 0) -> Progress:
        """Raising from a render's progress stops its Csounds. Finished stems stay in the cache."""

        def told(done: float) -> None:
            if not is_wanted():
                raise Cancelled
            if seconds:
                self.progress = min(done / seconds, 1)

        return told

    def sound(self, version: Version, passage: Passage, page: str) -> Path:
        """A file that any browser plays. A hall of more than two loudspeakers is made stereo."""
        is_wanted = self._begin(page)
        if path := self._files.get((version.number, passage)):
            return path
        assert version.made
        piece, score = version.made
        first, last = passage or (None, None)
        self.progress = 0
        told = self._while(is_wanted, passage[1] - passage[0] if passage else score.duration)
        with confined(version.folder, version.reads):
            if piece.speakers and piece.speakers.outputs > 2:
                piece = piece.with_(speakers="stereo")
                score = piece.score()
            piece = piece.model_copy(update={"from": first, "to": last})
            music = Composed(piece, Means("auto", told), written=score)
            with closing(music):
                _write(music.sound, path := self.scratch.new(".wav"))
        with self._lock:
            self._files[version.number, passage] = path
            if len(self._files) > _KEPT_SOUNDS:
                self._files.pop(next(iter(self._files))).unlink(missing_ok=True)
        return path

    def picture(self, version: Version, name: str, turn: int) -> bytes:
        """Of one return of a layer, before it is placed. Its stems are those of the mix."""
        assert version.made
        piece, score = version.made
        tracks = [track for track in score.tracks if track.layer == name]
        if not 0 <= turn < len(tracks):
            raise InputError("there is no such layer")
        key = picture_key(version, piece.layers[name], tracks[turn])
        if data := self._pictures.get(key):
            return data
        began = self._turn
        told = self._while(lambda: self._turn == began)
        music = Composed(piece.layers[name].recipe, Means("auto", told), written=tracks[turn].score)
        with confined(version.folder, version.reads), closing(music):
            data = _png(music.sound)
        with self._lock:
            self._pictures[key] = data
            if len(self._pictures) > _KEPT_PICTURES:
                del self._pictures[next(iter(self._pictures))]
        return data
