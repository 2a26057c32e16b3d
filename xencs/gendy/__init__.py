"""GENDY: waveforms whose breakpoints move by random walks."""

from xencs.gendy.recipe import Gendy

__all__ = ["Gendy"]
