"""`xencs tartyp`: sound objects one after another, as the grammars order them."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Annotated, Any, ClassVar

import numpy as np

from xencs.base import kinds, limits
from xencs.base.arrays import Columns, Floats
from xencs.base.errors import InputError, about, warn
from xencs.base.files import table
from xencs.base.kinds import Kind
from xencs.composing.clips import CLIPS, Clips, library
from xencs.composing.notes import DURATION, Placed
from xencs.composing.recipe import param
from xencs.composing.tuned import Tuned
from xencs.effects.room import room_of
from xencs.models.tartyp import picture
from xencs.models.tartyp.sounds import Shelved, by_class, carrier
from xencs.score import Listing, Orchestra, Part, Score, Synthesis
from xencs.score.chain import tail_of
from xencs.theory.chance import Chance
from xencs.theory.grammars.derivation import Hierarchy, Leaf
from xencs.theory.grammars.language import LANGUAGE, MASSES, Class, Language
from xencs.theory.grammars.rules import Counts, RuleSet, check_counts, read_rules, rules_text
from xencs.theory.pitch import hertz
from xencs.theory.streams.core import Draw, Stream
from xencs.theory.streams.parameter import LEVELS, PITCHES, varying

# The shortest and longest that each facture lasts, in seconds.
_LENGTHS = {
    "impulse": (0.16, 0.3),
    "sustain": (0.8, 1.5),
    "iteration": (0.8, 1.4),
    "held": (1.6, 2.6),
    "iterated": (1.5, 2.4),
    "sample": (1.6, 2.8),
    "accumulation": (1.6, 2.8),
}
_LEVEL, _GAP = 0.52, 0.4
_WEFT = Class("unpredictable", "held")
STRETCH = varying(0.1, 20)


def _counts(value: Any) -> dict[str, Counts]:
    """Three counts for the top grammar, or for each by name: balanced=20,2,5 sample=8,1,2."""
    if isinstance(value, str) and "=" in value:
        words = re.split(r"([^\W\d]\w*)\s*=", value.replace("-", "_"))
        value = dict(zip(words[1::2], words[2::2], strict=True))
    pairs = table(value) if isinstance(value, Mapping) else {"": value}
    return {name: Counts.read(counts) for name, counts in pairs.items()}


def _store_counts(counts: Mapping[str, Counts]) -> str:
    return " ".join(f"{name}={kinds.word(list(c))}".lstrip("=") for name, c in counts.items())


COUNTS = Kind(_counts, "ALL,START,END", _store_counts, {"type": ["string", "array", "object"]})
RULES = Kind(rules_text, "FILE", schema={"type": ["string", "array"]})


class Tartyp(Tuned, Placed):
    """Schaeffer's sound objects, in an order that a hierarchy of grammars derives."""

    model = "tartyp"
    examples = (
        "xencs tartyp --duration 60 -o objects.wav -o objects.png",
        "xencs tartyp --grammar balanced --counts 20,2,5 --sounds my-sounds",
    )
    presets: ClassVar = {
        "catalogue": ("all 29 classes, row by row", {"catalogue": True, "reverb": 0}),
        "balanced": (
            "the nine balanced objects, ever quicker",
            {"grammar": "balanced", "stretch": "line(1, 0.3)", "channels": 2},
        ),
        "excentric": (
            "samples, accumulations and the bottom row",
            {"grammar": "sub_table", "duration": 40, "longest": 2, "channels": 2},
        ),
        "neuman": (
            "the paper's process: rules made anew, and paths that end when they will",
            {
                "renew": 1,
                "longest": 0,
                "counts": "table=9,4,4 sub_table=7,3,3 balanced=20,2,5",
                "weft": "woven",
                "stretch": 0.5,
                "duration": 60,
                "channels": 2,
            },
        ),
        "wefts": (
            "long woven wefts, between fragments and cells",
            {
                "language": {"grammars": {"loom": {"WEFT": ["T"], "KNOT": ["Φ", "K"]}}},
                "rules": "loom -> WEFT KNOT; loom -> WEFT",
                "weft": "woven",
                "stretch": 3,
                "pitch": "G3:G5",
                "duration": 40,
                "channels": 2,
            },
        ),
        "signatures": (
            "the signatures of all 29 classes, imposed on noise or on your input",
            {"catalogue": True, "signature": "frames", "weft": "woven", "pitch": "C5:C7"},
        ),
    }

    duration: Annotated[float, DURATION] = param(20, "length, before the room rings", "Grammar")
    language: Annotated[Language | None, LANGUAGE] = param(
        None, "your own classes and grammars, in TOML", "Grammar"
    )
    grammar: Annotated[str | None, Kind(kinds.text, "NAME")] = param(
        None, "the grammar at the top; else the first, table", "Grammar"
    )
    rules: Annotated[str | None, RULES] = param(None, "your own rule sets", "Grammar")
    counts: Annotated[Mapping[str, Counts] | None, COUNTS] = param(
        None, "rules to generate, at the top or as balanced=20,2,5", "Grammar"
    )
    renew: Annotated[int | None, kinds.whole(1, limits.PATH)] = param(
        None, "paths after which a rule set is generated anew", "Grammar"
    )
    longest: Annotated[int, kinds.whole(0, limits.PATH)] = param(
        4, "terminals after which a path heads for its end; 0: never", "Grammar"
    )
    catalogue: Annotated[bool, kinds.SWITCH] = param(False, "play every class once", "Grammar")
    pitch: Annotated[Stream, PITCHES] = param("C3:C6", "of each sound", "Pitch")
    level: Annotated[Stream, LEVELS] = param("0.6:1", "each sound's amplitude", "Sound")
    stretch: Annotated[Stream, STRETCH] = param(1, "times each synthesised length", "Sound")
    sounds: Annotated[Clips | None, CLIPS] = param(None, "a folder of sounds by class", "Sound")
    input: Annotated[Clips | None, CLIPS] = param(
        None, "a sound to impose the classes' spectra and envelopes on", "Sound"
    )
    signature: Annotated[str | None, kinds.choice("frames", "mean")] = param(
        None, "the spectra; else mean with sounds, frames without", "Sound"
    )
    weft: Annotated[str, kinds.choice("blocks", "woven")] = param(
        "blocks", "how the class T is made", "Sound"
    )

    @property
    def _by_frames(self) -> bool:
        """Whether every class is imposed on the input, frame by frame."""
        if self.signature:
            return self.signature == "frames"
        return bool(self.input and not self.sounds)

    def _given(self) -> tuple[Language, dict[str, RuleSet], dict[str, Counts], str]:
        """The language, the user's rule sets and counts, and the name of the grammar at the top."""
        language = self.language or Language.schaeffer()
        with about("rules"):
            sets = read_rules(self.rules, language) if self.rules else {}
        with about("grammar"):
            top = language.grammar(self.grammar).name
        with about("counts"):
            counts = {language.grammar(g or top).name: c for g, c in (self.counts or {}).items()}
            for name, wanted in counts.items():
                if name not in sets:
                    check_counts(language.grammar(name), wanted)
        return language, sets, counts, top

    def hierarchy(self, chance: Chance) -> tuple[Hierarchy, str]:
        """The rule sets, and the name of the grammar at the top."""
        language, sets, counts, top = self._given()
        return Hierarchy.of(language, sets, counts, chance.child("rules"), self.renew), top

    def _point_out(self, keys: Iterable[str], cause: str) -> None:
        """Warn of any of the keys that the user has moved from the default and from the preset."""
        for key in filter(self.is_changed, keys):
            warn(f"{key} has no effect here: {cause}")

    def _check_synthesis(self, language: Language, top: str, recorded: Iterable[str]) -> None:
        played = language.classes.keys() if self.catalogue else language.under(top)
        made = [
            language.classes[name] for name in (language.classes.keys() & played) - set(recorded)
        ]
        if not made:
            self._point_out(["pitch", "scale", "stretch"], "your own sounds stand for every class")
        if _WEFT not in made:
            self._point_out(["weft"], "no weft (the class T) is synthesised")

    def check(self) -> None:
        language, sets, counts, top = self._given()
        if self.signature == "mean" and not (self.sounds and self.input):
            raise InputError("a mean spectrum needs both sounds and an input", key="signature")
        if self.catalogue:
            keys = ("grammar", "rules", "counts", "renew", "longest")
            self._point_out(keys, "a catalogue plays every class in turn, with no grammar")
        opened = language.under(top) & language.grammars.keys()
        if not opened & sets.keys():
            self._point_out(["rules"], f"{top} opens none of their grammars; set grammar to one")
        for name in counts:
            if name in sets:
                self._point_out(["counts"], f"the rules of {name} are given, not generated")
            if name not in opened:
                self._point_out(["counts"], f"{top} never opens {name}")
        if opened <= sets.keys():
            self._point_out(
                ["renew"], "all the rules are given, and only generated ones are renewed"
            )
        self._check_synthesis(language, top, recorded=())
        shortest = _LENGTHS["impulse"][0] * (self.stretch.constant() or 1)
        limits.check(self.duration / shortest, limits.NOTES, "sounds", key="duration")

    def _sequence(
        self, hierarchy: Hierarchy, top: str, draw: Draw
    ) -> tuple[list[Leaf], Floats, list[int]]:
        """The sounds, their lengths, and the user's clip for each, or -1."""
        classes, own = hierarchy.language.classes, draw.chance.child("lengths")
        clips = by_class(self.sounds, hierarchy.language) if self.sounds else {}
        if clips:
            self._check_synthesis(hierarchy.language, top, recorded=clips)
        seconds = [clip.seconds() for clip in self.sounds.clips] if self.sounds else []
        stretch = STRETCH.open(self.stretch, draw, "stretch")
        source = hierarchy.endless(top, draw.chance.child("paths"), self.longest or limits.PATH)
        leaves, lengths, chosen, now = list[Leaf](), list[float](), list[int](), 0.0
        for leaf in (Leaf(name, ()) for name in classes) if self.catalogue else source:
            clip = own.pick(clips.get(leaf.name, [-1]))
            length = (
                own.between(*_LENGTHS[classes[leaf.name].facture]) * stretch(np.array([now]))[0]
            )
            length = length if clip < 0 else seconds[clip]
            if leaves and now + length / 2 > self.duration and not self.catalogue:
                break
            limits.check(len(leaves), limits.TIMED_EVENTS, "sounds", key="duration")
            leaves.append(leaf)
            lengths.append(length)
            chosen.append(clip)
            now += length
        # Synthesised sounds give or take a little, so that the last ends on time.
        fit = 1 if clips or self.catalogue else self.duration / now
        return leaves, np.array(lengths) * fit, chosen

    def _instrument(self, kind: Class) -> str:
        return "Weft" if kind == _WEFT and self.weft == "woven" else kind.facture.title()

    def _columns(
        self, leaves: list[Leaf], lengths: Floats, language: Language, draw: Draw
    ) -> Columns:
        edges = np.rint(np.cumsum([0, *(lengths + _GAP * self.catalogue)]) * self.sr) / self.sr
        start, kinds_ = edges[:-1], [language.classes[leaf.name] for leaf in leaves]
        pan, seed, sweep, rate = (
            draw.chance.child("sounds").uniform(4 * len(start)).reshape(-1, 4).T
        )
        midi = self.tune(PITCHES.open(self.pitch, draw, "pitch")(start))
        return {
            "start": start,
            "duration": np.diff(edges) - _GAP * self.catalogue,
            "frequency": np.minimum(hertz(midi), self.sr / 8).round(3),
            "amplitude": (_LEVEL * LEVELS.open(self.level, draw, "level")(start)).round(4),
            "pan": (0.5 + (pan - 0.5) * self.spread).round(3),
            "seed": (0.01 + 0.98 * seed).round(4),
            "mass": np.array([MASSES.index(each.mass) + 1 for each in kinds_]),
            "sweep": np.copysign(0.7 + np.abs(2 * sweep - 1), sweep - 0.5).round(2),
            "rate": (7 + 4 * rate).round(1),
            "instrument": np.array([self._instrument(each) for each in kinds_]),
            "label": np.array([leaf.name for leaf in leaves]),
            "terminal": np.array([leaf.branch[-1][1] if leaf.branch else "" for leaf in leaves]),
        }

    def _own(self, notes: Columns, chosen: list[int]) -> tuple[list[Floats], Part]:
        """The tables of the user's sounds, and the part that plays them."""
        assert self.sounds
        source = None if self._by_frames else self.input
        shelved = Shelved.of(self.sounds, sorted(set(chosen)), source, self.sr)
        own: Columns = {
            **{key: notes[key] for key in ("start", "duration", "pan", "label", "terminal")},
            "frequency": np.zeros(len(chosen)),
            "amplitude": (notes["amplitude"] / _LEVEL * shelved.level).round(6),
            "table": np.array([shelved.index[clip] for clip in chosen]),
            "file": np.array([self.sounds.clips[clip].name for clip in chosen]),
        }
        instrument, more = "Clip", dict[str, Any]()
        if self._by_frames:
            instrument, more = "Follow", {"from": notes["start"]}
            own = {**own, "table": own["table"] + 1}  # The input is table 0.
        elif self.input:
            instrument, more = "Imprint", {"input": np.zeros(len(chosen)), "from": notes["start"]}
        fields = ("amplitude", "pan", "table", *more)
        return shelved.tables, Part("sounds", instrument, {**own, **more}, fields)

    def _parts(
        self, notes: Columns, chosen: list[int], chance: Chance
    ) -> tuple[list[Part], Orchestra]:
        made = np.array(chosen) < 0
        parts, tables, files = list[Part](), list[Floats](), list[str]()
        if self._by_frames:
            tables.append(carrier(self.input, self.sr, chance.child("noise")))
            files.append("signatures.orc")
        if not made.all():
            own = {key: column[~made] for key, column in notes.items()}
            clips, part = self._own(own, [clip for clip in chosen if clip >= 0])
            tables += clips
            parts.append(part)
            files += [] if self._by_frames else ["clips.orc"]
        if made.any():
            objects = {key: column[made] for key, column in notes.items()}
            more = {"from": objects["start"]} if self._by_frames else {}
            fields = ("amplitude", "frequency", "pan", "seed", "mass", "sweep", "rate", *more)
            parts.append(Part("objects", "", objects | more, fields))
            files += ["sounding.orc.j2", "objects.orc"]
        if tables:
            parts, files = [library(tables), *parts], ["library.orc", *files]
        data = {"channels": self.channels, "imprinted": self._by_frames}
        return parts, Orchestra(("place.orc.j2", *files), data=data)

    def compose(self, chance: Chance) -> Score:
        (hierarchy, top), draw = self.hierarchy(chance), Draw(chance, self.duration)
        leaves, lengths, chosen = self._sequence(hierarchy, top, draw)
        notes = self._columns(leaves, lengths, hierarchy.language, draw)
        parts, orchestra = self._parts(notes, chosen, chance)
        ends = notes["start"] + notes["duration"]
        path = [terminal for terminal in notes["terminal"].tolist() if terminal]
        chain = room_of(self.reverb)
        return Score(
            "TARTYP",
            self.sr,
            math.ceil((ends[-1] + tail_of(chain)) * 100 - 1e-6) / 100,
            self.channels,
            Synthesis(tuple(parts), orchestra, memory=0),
            Listing(tuple(parts)),
            chain=chain,
            length=float(ends[-1]),
            facts={"path": path, "classes": [leaf.name for leaf in leaves]},
            figure=partial(picture.panels, leaves, notes["start"], ends + _GAP * self.catalogue),
        )
