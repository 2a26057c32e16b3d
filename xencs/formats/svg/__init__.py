"""Drawings that can be played."""
