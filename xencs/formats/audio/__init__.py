"""Sound files and SoundFonts."""

from xencs import moved

__getattr__ = moved.forwarded(__name__, "xencs.formats.audio.writer")
