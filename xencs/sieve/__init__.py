"""Sieves: sets of integers made of residual classes, for rhythms, scales and any parameter."""

from xencs.sieve.formula import Residual
from xencs.sieve.repertoire import NOMOS_ALPHA, metabolae
from xencs.sieve.sieve import Fit, Sieve, WeightedSieve

__all__ = ["NOMOS_ALPHA", "Fit", "Residual", "Sieve", "WeightedSieve", "metabolae"]
