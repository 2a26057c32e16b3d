"""Analogique: screens of grains that follow one another by a Markov chain."""

from xencs.analogique.matrix import Matrix
from xencs.analogique.recipe import Analogique
from xencs.analogique.screens import Screens

__all__ = ["Analogique", "Matrix", "Screens"]
