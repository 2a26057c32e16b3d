"""Stems: what Csound makes of a source, rendered on all cores or found in the cache."""

from xencs import moved

__getattr__ = moved.forwarded(__name__, "xencs.take.stems.stem")
