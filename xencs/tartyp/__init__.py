"""Grammars over Schaeffer's table of sound objects, the TARTYP, after Neuman."""

from xencs.tartyp.language import Grammar, Language
from xencs.tartyp.rules import Rule, RuleSet

__all__ = ["Grammar", "Language", "Rule", "RuleSet"]
