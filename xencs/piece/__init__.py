"""Where models and writers meet: pieces, takes, and the recipes stored in them."""

from xencs.piece.stored import load
from xencs.piece.take import Take, render

__all__ = ["Take", "load", "render"]
