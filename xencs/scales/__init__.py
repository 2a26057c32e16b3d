"""Scales as bound interval networks, after Ariza and Cuthbert, and Scala's tunings."""

from xencs.scales.abstract import AbstractScale
from xencs.scales.network import Edge, Network, Node
from xencs.scales.scala import KeyboardMap, Tuning, read_kbm, read_scl
from xencs.scales.scale import Scale

__all__ = [
    "AbstractScale",
    "Edge",
    "KeyboardMap",
    "Network",
    "Node",
    "Scale",
    "Tuning",
    "read_kbm",
    "read_scl",
]
