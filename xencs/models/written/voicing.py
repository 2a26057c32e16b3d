"""Which of our instruments stands in for each of General MIDI's."""

from collections import Counter

import numpy as np

from xencs.base.arrays import Array
from xencs.formats.note_table import NoteTable
from xencs.score.players import known
from xencs.score.timbres import TIMBRES

USUAL = "mallet"
# From each program on.
_FAMILIES = {0: "piano", 6: "harp", 8: "mallet", 9: "glockenspiel", 10: "mallet", 12: "marimba"}
_FAMILIES |= {13: "xylophone", 14: "bell", 15: "harp", 16: "organ", 24: "harp", 32: "pizzicato"}
_FAMILIES |= {40: "arco", 44: "tremolo", 45: "pizzicato", 46: "harp", 47: "timpani", 48: "arco"}
_FAMILIES |= {52: "flute", 55: "brass", 64: "reed", 72: "flute", 79: "sine", 80: "organ"}
_FAMILIES |= {104: "harp", 109: "reed", 110: "arco", 111: "reed", 112: "bell", 113: "metal"}
_FAMILIES |= {115: "wood", 116: "skin", 119: "metal"}
# A drum's key: its timbre and pitch.
_KIT = {
    "bassdrum": {35: 31, 36: 33},
    "snare": {38: 55, 40: 57},
    "tom": {41: 41, 43: 43, 45: 45, 47: 47, 48: 50, 50: 53, 65: 62, 66: 57},
    "bongo": {60: 64, 61: 59},
    "conga": {62: 57, 63: 55, 64: 50},
    "hihat": {42: 96, 44: 93},
    "cymbal": {46: 91, 49: 84, 51: 76, 55: 89, 57: 82, 59: 78},
    "tamtam": {52: 43},
    "cowbell": {56: 72, 67: 81, 68: 76},
    "maracas": {69: 105, 70: 108, 82: 110},
    "claves": {75: 98},
    "triangle": {81: 90},
    "metal": {53: 86, 80: 100},
}
_DRUMS = {key: (timbre, pitch) for timbre, keys in _KIT.items() for key, pitch in keys.items()}


def _of_parts(notes: NoteTable) -> Array:
    """For each note, the timbre of the player that its part names, or its part's commonest."""
    found, parts, words = np.full(len(notes), USUAL, "U16"), notes["part"], notes["timbre"]
    for rows in notes.groups(parts) if len(notes) else ():
        if player := known(str(parts[rows[0]])):
            found[rows] = player.timbres[0]
        elif given := Counter(filter(None, words[rows].tolist())):
            found[rows] = given.most_common(1)[0][0]
    return found


def voiced(notes: NoteTable) -> NoteTable:
    """Every note with a timbre, and a drum that had only its key with a pitch too."""
    programs, words = notes["program"], notes["timbre"]
    family = np.searchsorted(list(_FAMILIES), programs, "right")
    usual: Array = np.array([USUAL, *_FAMILIES.values()])[family]
    # A word such as "ord." is for strings, unless nothing says what the instrument is.
    is_string = np.isin(usual, ["arco", "tremolo", "pizzicato"]) | (programs < 0)
    timbre = np.where((words != "") & is_string, words, usual)
    # A struck note cannot slide, so the usual instrument is another where nothing chose it.
    own = _of_parts(notes)
    own = np.where((notes["rise"] != 0) & ~is_sustained(own), "arco", own)
    is_open = (programs < 0) & (words == "")
    timbre = np.where(is_open & (timbre == USUAL), own, timbre)
    if "is_tremolo" in notes.columns:
        timbre = np.where(notes["is_tremolo"] & (timbre == "arco"), "tremolo", timbre)
    kit = [_DRUMS.get(key, ("wood", 76 + key % 12)) for key in range(128)]
    is_bare, keys = (notes["drum"] >= 0) & (words == ""), notes["drum"].clip(0, 127)
    return notes.with_(
        timbre=np.where(is_bare, np.array([name for name, _ in kit])[keys], timbre),
        pitch=np.where(is_bare, np.array([pitch for _, pitch in kit])[keys], notes["pitch"]),
    )


def is_sustained(timbres: Array) -> Array:
    return np.isin(timbres, [name for name, timbre in TIMBRES.items() if timbre.decay is None])
