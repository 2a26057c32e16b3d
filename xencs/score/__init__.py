"""Plain data that models make and writers take: sources, chains, listings, figures and sound."""

from xencs.score.listing import Listing
from xencs.score.parts import Page, Part, Staff
from xencs.score.score import Excerpt, Mix, Score, Tape, Track
from xencs.score.sources import COARSE, FINE, Orchestra, Program, Recording, Synthesis, fine_block

__all__ = [
    "COARSE",
    "FINE",
    "Excerpt",
    "Listing",
    "Mix",
    "Orchestra",
    "Page",
    "Part",
    "Program",
    "Recording",
    "Score",
    "Staff",
    "Synthesis",
    "Tape",
    "Track",
    "fine_block",
]
