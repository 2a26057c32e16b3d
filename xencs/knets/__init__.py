"""Klumpenhouwer networks as a generative tool, after Lewin and Neuman."""

from xencs.knets.family import KnetFamily
from xencs.knets.graph import Isography, KnetGraph

__all__ = ["Isography", "KnetFamily", "KnetGraph"]
