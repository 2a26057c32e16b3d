"""What a notebook shows: a player and a picture for a take, and a picture for a value."""

import base64
import html
import io
from collections.abc import Sequence

from xencs.formats.audio import writer as audio
from xencs.formats.pictures import drawing as picture
from xencs.models.analogique import Matrix, Screens
from xencs.models.analogique.picture import grids, of_matrix
from xencs.models.knet.picture import networks, relations
from xencs.score.figure import Drawn, Panel
from xencs.score.panning import to_stereo
from xencs.score.sound import Sound
from xencs.take.music import Music
from xencs.take.recorder import Recorder
from xencs.take.saving import draw
from xencs.theory.knets import KnetFamily
from xencs.theory.pitch import Pitch
from xencs.theory.scales import AbstractScale, Scale
from xencs.theory.scales.free import IntervalNetwork
from xencs.theory.scales.picture import graphs, unfolded
from xencs.theory.sieve import Sieve
from xencs.theory.sieve.picture import MOST_SQUARES, paper


def _panels(value: Drawn) -> tuple[str, Sequence[Panel]]:
    """With their title."""
    match value:
        case Sieve():
            return "", [paper(value, range(min(max(value.period + 1, 49), MOST_SQUARES)))]
        case Matrix():
            return "", of_matrix(value)
        case Screens():
            return "", [grids(value)]
        case Scale():
            return value.name, graphs(value)
        case AbstractScale():
            return f"{value.name}, shown on C4", graphs(Scale(value))
        case IntervalNetwork():
            return value.name, [unfolded(value, Pitch.read("C4"))]
        case KnetFamily():
            return "", [networks(value), relations(value)]
    raise TypeError(f"{type(value).__name__} has no picture")


def png(value: Drawn) -> bytes:
    (title, panels), image = _panels(value), io.BytesIO()
    picture.draw(panels, image, ".png", title=title)
    return image.getvalue()


def _playable(music: Music) -> Sound:
    """Channels that an .ogg would harm are laid from left to right."""
    sound = music.sound
    if not audio.harm(".ogg", sound.channels, music.hall):
        return sound
    blocks = (block @ to_stereo(sound.channels) for block in sound.blocks())
    return Recorder(music.scratch.new(".raw")).record(blocks, sound.sr)


def page(music: Music) -> str:
    image, sound = io.BytesIO(), music.scratch.new(".ogg")
    draw(music, image, ".png")
    audio.write(_playable(music), sound, ".ogg", hall=music.hall)
    png, ogg = (base64.b64encode(b).decode() for b in (image.getvalue(), sound.read_bytes()))
    return (
        f'<audio controls src="data:audio/ogg;base64,{ogg}"></audio><br>'
        f'<img alt="{html.escape(music.title)}" src="data:image/png;base64,{png}">'
    )
