"""Our scores, MIDI files and clicks, as programs that we did not write read them."""

import os
import subprocess
from collections import defaultdict
from itertools import pairwise
from xml.etree import ElementTree

import mido
import music21
import numpy as np


def names_in(path):
    return [each.text for each in ElementTree.parse(path).iter("part-name")]


class Read:
    """A MusicXML file in music21, with quarter notes turned into seconds by its tempo marks."""

    def __init__(self, path):
        self.score = music21.converter.parse(path, forceSource=True)
        self.bars = list(self.score.parts[0][music21.stream.Measure])
        marks = self.score.parts[0].flatten()[music21.tempo.MetronomeMark]
        tempos = {float(mark.offset): mark.getQuarterBPM() for mark in marks}
        self.quarters = [*tempos, max(tempos) + 1e6]
        steps = (60 * (then - now) / tempos[now] for now, then in pairwise(self.quarters))
        self.times = np.cumsum([0, *steps])

    def seconds(self, quarters):
        return np.interp(np.array(quarters, float), self.quarters, self.times)

    def downbeats(self):
        return self.seconds([bar.offset for bar in self.bars])

    def attacks(self):
        """By the name of the part. Ties, and the stems and goals of glissandi, are not attacks."""
        found = defaultdict(list)
        for part in self.score.parts:
            for each in part.flatten().notes:
                for note in each.notes if hasattr(each, "notes") else [each]:
                    is_held = note.tie and note.tie.type != "start"
                    if not (is_held or note.notehead in (None, "none") or note.noteheadParenthesis):
                        found[part.partName].append(each.offset)
        return {name: np.sort(self.seconds(offsets)) for name, offsets in found.items()}


def midi_messages(path):
    """Each with its seconds."""
    messages = list(mido.MidiFile(path, charset="utf-8"))
    return list(zip(np.cumsum([each.time for each in messages]).tolist(), messages, strict=True))


def midi_attacks(path):
    return np.array([at for at, m in midi_messages(path) if m.type == "note_on" and m.velocity])


def midi_downbeats(path):
    """The seconds of each bar line up to the last message, by the time signatures."""
    file = mido.MidiFile(path, charset="utf-8")
    merged = mido.merge_tracks(file.tracks)
    ticks = np.cumsum([each.time for each in merged])
    lengths = {
        tick: 4 * file.ticks_per_beat * each.numerator // each.denominator
        for tick, each in zip(ticks.tolist(), merged, strict=True)
        if each.type == "time_signature"
    }
    lines, length = [0], 4 * file.ticks_per_beat
    while (then := lines[-1] + (length := lengths.pop(lines[-1], length))) <= ticks[-1]:
        lines.append(then)
    assert not lengths, "a time signature stands within a bar"
    return np.interp(lines, ticks, [at for at, _ in midi_messages(path)])


def clicks(take):
    """The seconds at which each begins, and its peak."""
    sound = np.abs(take.audio[:, 0])
    loud = np.flatnonzero(sound > 0.05)
    starts = loud[np.diff(loud, prepend=-take.sr) > take.sr * 0.01]
    return starts / take.sr, np.array([sound[start : start + 50].max() for start in starts])


def musescore(program, source, target):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [program("musescore3"), "-o", target, source]
    subprocess.run(command, env=environment, check=True, capture_output=True)
