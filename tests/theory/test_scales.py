import itertools
import random
from collections import Counter
from itertools import product

import music21
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xencs import AbstractScale, InputError, Pitch, Scale, Sieve, Stream, passages
from xencs.theory.scales import Edge, Network, Node, library
from xencs.theory.scales.chord import Chord
from xencs.theory.scales.sources import read_scale, stored


def names(pitches):
    return " ".join(map(str, pitches))


def sounding(text):
    return [Pitch.read(name).midi for name in text.split()]


def test_figure_6():
    g, e_flat = Scale("major", "g4"), Scale("major", "e-3")
    assert g != e_flat and g.abstract == e_flat.abstract
    assert names(g.pitches()) == "G4 A4 B4 C5 D5 E5 F#5 G5"
    assert names(e_flat.pitches("c2", "d3")) == "C2 D2 Eb2 F2 G2 Ab2 Bb2 C3 D3"
    assert g.chord().forte_class == "7-35"
    assert str(g.pitch(5)) == "D5"
    assert names(e_flat.pitches_of([7, 2], "e-6", "e-9")) == "F6 D7 F7 D8 F8 D9"
    assert e_flat.degree("d") == 7
    steps = [1, 1, 1, -2, 4, -1, 1, 1, 1]
    assert names(itertools.accumulate(steps, g.next, initial="G2")) == (
        "G2 A2 B2 C3 A2 E3 D3 E3 F#3 G3"
    )
    assert g.derive(["c4", "g4", "b8", "f2"]).name == "C major"
    assert g.derive_by_degree(7, "C#").name == "D major"


def test_figure_7():
    phrygian = Scale("phrygian", "g4")
    assert names(phrygian.pitches("F2", "G3")) == "F2 G2 Ab2 Bb2 C3 D3 Eb3 F3 G3"
    assert phrygian.relative_major.name == "Eb major"
    assert names([phrygian.tonic, phrygian.dominant]) == "G4 D5"
    assert str(Scale("hypodorian", "a6").dominant) == "C7"


def test_figures_9_and_10():
    a = Scale("harmonic minor", "a3")
    assert names(a.pitches()) == "A3 B3 C4 D4 E4 F4 G#4 A4"
    assert names([a.tonic, a.dominant]) == "A3 E4"
    assert names(map(a.pitch, [1, 3, 2, 1, 6, 5, 8, 7, 8])) == "A3 C4 B3 A3 F4 E4 A4 G#4 A4"
    c = Scale("melodic minor", "c4")
    assert names(c.pitches(direction="ascending")) == "C4 D4 Eb4 F4 G4 A4 B4 C5"
    assert names(c.pitches("c3", "c5", "descending")) == (
        "C5 Bb4 Ab4 G4 F4 Eb4 D4 C4 Bb3 Ab3 G3 F3 Eb3 D3 C3"
    )
    assert names(c.walk([1, 1, -1, -1, 1, 1, 1, -1], "G4")) == "A4 B4 Bb4 Ab4 A4 B4 C5 Bb4"
    assert c.next(None) == c.tonic and str(c.next("F#4", -1)) == "F4"


def test_figures_12_to_14():
    assert names(Scale("octatonic-1", "e3").pitches()) == "E3 F3 G3 Ab3 Bb3 Cb4 Db4 D4 E4"
    assert names(Scale("octatonic-2", "e3").pitches()) == "E3 F#3 G3 A3 Bb3 C4 Db4 Eb4 Fb4"
    for formula, wanted in (
        ("3@0|4@0", "C4 E-4 F-4 G-4 A-4 A4 C5"),
        ("5@0|7@0", "C4 F4 G4 B-4 D5 E-5 A-5 A5 C#6 E6 F#6 B6"),
    ):
        assert [p.midi for p in Scale(formula, "c4").pitches()] == sounding(wanted)
    asawari, marwa = Scale("Rag Asawari", "g3"), Scale("marwa", "g3")
    assert names(asawari.pitches()) == "G3 A3 C4 D4 Eb4 G4"
    assert names(asawari.pitches(direction="down")) == "G4 F4 Eb4 D4 C4 Bb3 A3 G3"
    assert names(marwa.pitches()) == "G3 Ab3 B3 C#4 E4 F#4 E4 G4 Ab4"
    assert names(marwa.pitches(direction="down")) == "Ab4 G4 Ab4 F#4 E4 C#4 B3 Ab3 G3"
    assert {marwa.degree("E4", "up", seed=seed) for seed in range(20)} == {5, 7}
    with pytest.raises(InputError, match="no degree 3 when ascending"):
        asawari.pitch(3, "up")


def test_figure_14_loops_as_printed():
    def loop(rag):
        pitch, heard = None, []
        for way in [1] * 10 + [-1] * 8 + [1] * 4 + [-1] * 3 + [1] * 4:
            pitch = rag.next(pitch, way)
            heard.append(pitch)
        return heard

    marwa = loop(Scale("marwa", "g3"))
    assert names(marwa[:9]) == "G3 Ab3 B3 C#4 E4 F#4 E4 G4 Ab4"  # The figure's ascent.
    assert names(marwa[10:18]) == "Ab4 G4 Ab4 F#4 E4 C#4 B3 Ab3"  # And its descent.
    assert names(loop(Scale("asawari", "g3"))) == (  # As music21 plays it.
        "G3 A3 C4 D4 Eb4 G4 A4 C5 D5 Eb5 D5 C5 Bb4 A4 G4 F4 Eb4 D4 Eb4 G4 A4 C5 Bb4 A4 G4 A4 C5"
        " D5 Eb5"
    )


def test_marwa_climbs_with_a_seed_and_from_bare_names():
    marwa = Scale("marwa", "g3")
    for seed in range(8):
        pitch = marwa.tonic
        for _ in range(14):
            pitch = marwa.next(pitch, seed=seed)
        assert str(pitch) == "G5"
    assert {str(marwa.next("E4")) for _ in range(40)} == {"F#4", "G4"}


def test_figure_16_loops_as_printed():
    def loop():
        blues, ways = Scale("weighted hexatonic blues", "c3"), random.Random(1)
        moves = Counter()
        for _ in range(100):
            pitch = Pitch("c3")
            for _ in range(32):
                last, pitch = pitch, blues.next(pitch, ways.choice([-1, 1]))
                moves[last.name, pitch.name] += 1
        return moves

    moves = loop()
    assert moves["F", "G"] / (moves["F", "G"] + moves["F", "F#"]) == pytest.approx(0.5, abs=0.1)
    assert moves["G", "F"] and moves["G", "F#"] and moves == loop()


def test_figure_16_branches_by_weight():
    blues = Scale("weighted hexatonic blues", "c3")
    assert not blues.abstract.network.is_deterministic
    assert {str(blues.next("F3", seed=seed)) for seed in range(20)} == {"F#3", "G3"}
    assert {str(blues.next("G3", -1, seed=seed)) for seed in range(20)} == {"F#3", "F3"}
    assert names(blues.pitches()) == "C3 Eb3 F3 F#3 G3 Bb3 C4"
    nodes = [Node("a", 1), Node("y", 2, 0.4), Node("z", 3, 0.6), Node("b", 4)]
    edges = [Edge(*"ay", "M2"), Edge(*"yz", "M2"), Edge(*"az", "M3"), Edge(*"zb", "m6")]
    fork = Scale(Network(nodes, edges))
    counts = Counter(fork.next("C4", seed=seed).letter for seed in range(2000))
    assert counts["D"] / 2000 == pytest.approx(0.4, abs=0.03)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        (["ax both", "yb both"], "no pathway"),
        (["ay up", "yb up", "xb down"], "no descending pathway"),
        (["ax both", "xb both", "ay up"], 'stranded node: "y"'),
        (["ax both", "xy both", "yx up", "yb both"], "loop"),
        (["ax both", "xy both", "yb both", "ab both"], "node of its own"),
        (["az both"], 'no node "z"'),
    ],
)
def test_illegal_networks_are_refused_by_name(edges, words):
    nodes = [Node("a", 1), Node("x", 2), Node("y", 2), Node("b", 3)]
    with pytest.raises(InputError, match=words):
        Network(nodes, [Edge(*text[:2], "M2", text[3:]) for text in edges])


MODES = "major minor dorian phrygian lydian mixolydian locrian hypodorian hypophrygian hypolydian"
MODES += " hypomixolydian hypolocrian hypoaeolian harmonic-minor melodic-minor"


@pytest.mark.parametrize("mode", MODES.split())
def test_diatonic_scales_agree_with_music21(mode):
    def read(pitches):
        return [Pitch.read(pitch.nameWithOctave) for pitch in pitches]

    for letter, sign in itertools.product("ABCDEFG", ["", "#", "-"]):
        ours = Scale(mode, f"{letter}{sign}4")
        theirs = getattr(music21.scale, mode.title().replace("-", "") + "Scale")(f"{letter}{sign}4")
        assert list(ours.pitches()) == read(theirs.getPitches())
        assert [ours.dominant] == read([theirs.getDominant()])
        if "-" not in mode:
            assert list(ours.pitches("C3", "C5")) == read(theirs.getPitches("C3", "C5"))
            assert ours.relative_major.tonic.name == read([theirs.getRelativeMajor().tonic])[0].name
            assert ours.relative_minor.tonic.name == read([theirs.getRelativeMinor().tonic])[0].name
        if "-" not in mode and "hypo" not in mode:  # It takes a plagal seventh from the wrong end.
            assert ours.leading_tone.name == read([theirs.getLeadingTone()])[0].name


def test_forte_classes_agree_with_music21():
    tables, names = music21.chord.tables, {}
    for size in range(1, 13):
        for number in range(1, tables.maximumIndexNumberWithInversionEquivalence[size] + 1):
            form = tables.addressToTransposedNormalForm((size, number))
            for first, sign in product(form, (1, -1)):
                names[frozenset(sign * (n - first) % 12 for n in form)] = f"{size}-{number}"
    assert len(names) == 2**11  # Every set that has a C.
    for classes, theirs in names.items():
        assert Chord(tuple(map(Pitch.of, sorted(classes)))).forte_class == theirs


def test_where_music21_is_wrong():
    assert Scale("3@1|4@2").abstract.period == 12
    assert names(Scale("5@2").pitches()) == "C4 F4"
    minor = Scale("melodic minor")
    assert minor.derive_by_degree(6, "B4").name == "D melodic-minor"
    assert minor.derive_by_degree(6, "Bb4", "descending").name == "D melodic-minor"
    for name in library.NAMES:
        scale = Scale(name)
        assert scale.pitches("C3", "C6", "down") == scale.pitches("C3", "C6", "down")


def test_messiaens_modes_have_limited_transpositions():
    for mode, count in enumerate([2, 3, 4, 6, 6, 6, 6], 1):
        scales = [Scale(f"messiaen-{mode}").transpose(n) for n in range(12)]
        assert len({scale.chord().pitch_classes for scale in scales}) == count
    sizes = [Scale(f"messiaen-{mode}").abstract.size for mode in range(1, 8)]
    assert sizes == [6, 8, 9, 8, 6, 8, 10]


def test_comparisons_and_keys():
    c = Scale("major")
    assert [names(side) for side in c.match("C2 F#3 B5 Fb4")] == ["C2 B5 Fb4", "F#3"]
    assert names(c.match("Fb4 E4", spelled=True).unmatched) == "Fb4"
    assert names(c.missing("C2 E5 G4")) == "D4 F4 A4 B4"
    assert names(c.missing(Scale("major", "G"))) == "F4"
    assert c.parallel_minor == Scale("minor") and c.transpose("-m3").name == "A major"
    assert Scale("melodic minor", "A").relative_major.name == "C major"
    assert Scale("harmonic minor", "A").relative_major.name == "C major"
    with pytest.raises(InputError, match="not diatonic"):
        _ = Scale("pentatonic").relative_major


@given(st.sampled_from(library.NAMES), st.integers(40, 80), st.sampled_from(["up", "down"]))
def test_operations_agree_with_one_another(name, tonic, direction):
    scale = Scale(name, tonic)
    assert scale.abstract.network.is_octave_repeating
    low = scale.pitch(1)
    pitches = scale.pitches(low, low.midi + 24, direction)
    sign = 1 if direction == "up" else -1
    walked = []
    for pitch in scale.walk([sign] * 2 * len(pitches), pitches[0]):
        # A crooked pathway may leave the range and come back, as Marwa's does at the top.
        if low.midi <= pitch.midi <= low.midi + 24:
            walked.append(pitch)
    assert walked[: len(pitches) - 1] == list(pitches[1:])
    if scale.abstract.network.is_deterministic:
        stepped = itertools.accumulate([sign] * 40, scale.next, initial=pitches[0])
        assert list(stepped)[1:] == scale.walk(sign * 40, pitches[0])
    for pitch in pitches:
        assert (scale.pitch(scale.degree(pitch, direction), direction).midi - pitch.midi) % 12 == 0
    midi = np.array([pitch.midi for pitch in pitches])
    assert np.allclose(scale.quantise(midi + 0.2), midi)


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 8)), min_size=1, max_size=3))
def test_a_sieve_scale_has_the_sieves_points(residuals):
    formula = "|".join(f"{modulus}@{shift}" for modulus, shift in residuals)
    points = Sieve(formula).segment(range(100))
    wanted = 30 + (points - points[0]) / 2
    assert [p.midi for p in Scale(f"{formula} by 50c", 30).pitches(30, wanted[-1])] == list(wanted)


def test_a_scale_is_stored_whole():
    network = Network.of_pathways(["C", "D+13c", "G", "C5"], ["C5", "Bb", "G", "C"])
    own = AbstractScale(network, "own", 3, 2, {2: "7/6"})
    for scale in (own, *map(read_scale, ["blues", "3@0 by 33c", "slendroc5"])):
        again = Scale(stored(scale))
        assert np.allclose(*([p.midi for p in s.pitches()] for s in (again, Scale(scale))))


def test_streams():
    assert Stream.read("quantise(cycle(61.2, 65.9), major)").values(2).tolist() == [62, 65]
    stream = Stream.read("degrees(cycle(1, 3, 8, 0), minor, tonic=A3)")
    assert Stream.read(str(stream)).values(4).tolist() == [57, 60, 69, 55]


def test_passages_heed_direction():
    melody = [
        "D4",
        "E4",
        "F4",
        "G4",
        "A4",
        "A4",
        "B4",
        "C#5",
        "D5",
        "C5",
        "Bb4",
        "A4",
        "G4",
        "A4",
        "Bb4",
        "C5",
        "D5",
    ]
    up, down = passages(melody, Scale("melodic minor", "D"))
    assert (up.first, up.degrees) == (0, (1, 2, 3, 4, 5, 5, 6, 7, 1))
    assert (down.first, down.direction, down.degrees) == (8, "descending", (1, 7, 6, 5, 4))
    (crooked,) = passages(["F#4", "A4", "B4", "A4", "C5"], Scale("marwa"))
    assert crooked.degrees == (4, 5, 6, 7, 1)


@pytest.mark.parametrize("ending", ["musicxml", "mid"])
def test_figure_8_on_mozart(xencs, ending):
    violin = music21.corpus.parse("mozart/k80/movement1").parts[0].measures(21, 25)
    music21.stream.Score([violin]).write("midi" if ending == "mid" else ending, f"k80.{ending}")
    found = xencs(f"scale search k80.{ending} major --tonic G,D --least 5 --json").json["passages"]
    assert {each["scale"] for each in found} == {"G major", "D major"}
    for each in found:
        theirs = music21.scale.MajorScale(each["scale"][0])
        assert each["degrees"] == [theirs.getScaleDegreeFromPitch(p) for p in each["pitches"]]
        assert set(np.diff(each["degrees"]) % 7) <= {0, 1 if each["direction"][0] == "a" else 6}
    if ending == "musicxml":
        assert xencs("scale search k80.musicxml --tonic G,D --least 5 -o out.musicxml").status == 0
        notes = music21.converter.parse("out.musicxml").flatten().notes
        assert "G^1" in {lyric.text for note in notes for lyric in note.lyrics}
