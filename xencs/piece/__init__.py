"""Pieces: layers, form, piece files, and the recipes stored in outputs."""

from xencs import moved

# Released programs import these from here.
__all__ = ["Take", "load", "render"]
__getattr__ = moved.forwarded(__name__, "xencs")
