"""Engraved scores."""

from xencs import moved

__getattr__ = moved.forwarded(__name__, "xencs.formats.engraving.pdf")
