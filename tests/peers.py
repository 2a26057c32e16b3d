"""Our scores, MIDI files and clicks, as programs that we did not write read them, and as XML."""

import os
import subprocess
from collections import defaultdict
from itertools import pairwise
from xml.etree import ElementTree

import mido
import music21
import numpy as np

from xencs.formats import notation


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
    starts = loud[np.diff(loud, prepend=-take.sr) > take.sr * 0.003]
    return starts / take.sr, np.array([sound[start : start + 50].max() for start in starts])


def musescore(program, source, target):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [program("musescore3"), "-o", target, source]
    subprocess.run(command, env=environment, check=True, capture_output=True)


def page_of(recipe):
    return ElementTree.fromstring(notation.text(recipe.score()))


def by_bar(root, path, part=0):
    """The bar's number and the text of each element; a dynamic's or a hairpin's kind for text."""
    return [
        (int(bar.get("number")), each.get("type") or each.text or each.tag)
        for bar in root.findall("part")[part]
        for each in bar.iterfind(f".//{path}")
        if each.text != "\u200b"
    ]


def metres_in(root):
    counts, units = by_bar(root, "time/beats"), by_bar(root, "time/beat-type")
    return {bar: f"{count}/{unit}" for (bar, count), (_, unit) in zip(counts, units, strict=True)}


def tempos_in(root):
    return [(bar, int(text)) for bar, text in by_bar(root, "per-minute")]


def dynamics_in(root, part=0):
    """With the hairpins, as in "p < ff"."""
    signs = {"crescendo": "<", "diminuendo": ">", "stop": ""}
    found = root.findall("part")[part].iterfind(".//direction-type/*")
    marks = (
        signs.get(e.get("type")) if e.tag == "wedge" else e.tag == "dynamics" and e[0].tag
        for e in found
    )
    return " ".join(filter(None, marks))
