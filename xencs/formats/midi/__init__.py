"""MIDI files."""

from xencs import moved

__getattr__ = moved.forwarded(__name__, "xencs.formats.midi.writer")
