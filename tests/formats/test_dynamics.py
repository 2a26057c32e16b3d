"""Dynamics are written on one scale, whatever the mix."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from layers import beat, piece, tune
from peers import by_bar, dynamics_in, page_of

import xencs as x
from xencs.formats import notation

LEVELS = {"ppp": 0.14, "pp": 0.2, "p": 0.3, "mp": 0.39, "mf": 0.5, "f": 0.65, "ff": 1}


def strokes(level, duration=12, **more):
    return x.SieveRhythm(
        "4@0", players="bass-drum", tempo=60, level=level, duration=duration, seed=1, **more
    )


def accents(root):
    return len(root.findall(".//accent"))


@pytest.mark.parametrize(("name", "level"), LEVELS.items())
def test_a_level_has_its_dynamic_under_any_gain(name, level):
    assert dynamics_in(page_of(piece({"gain": 9}, a=tune(level=level, gain=-20)))) == name


def test_sudden_contrasts_are_marked():
    root = page_of(strokes("cycle(1, 0.15, 0.15, 1, 1, 0.15)"))
    assert dynamics_in(root) == " ".join(["ff ppp"] * 4) and not accents(root)
    assert dynamics_in(page_of(strokes("cycle(0.3, 0.3, 0.3, 0.65, 0.65, 0.65)"))) == "p f p f"


def test_steps_too_quick_for_a_hairpin_each_have_their_dynamic():
    assert (
        dynamics_in(page_of(piece(a=beat(level="cycle(0.14, 0.39, 1)", duration=0.75))))
        == "ppp mp ff"
    )


def test_a_leap_at_the_top_of_a_crescendo_is_no_part_of_its_hairpin():
    root = page_of(strokes("cycle(0.14, 0.17, 0.2, 0.25, 0.3, 1)", 6))
    assert dynamics_in(root) == "ppp < p ff"


def test_a_level_that_wavers_between_two_dynamics_keeps_one():
    assert dynamics_in(page_of(piece(a=beat(level="cycle(0.78, 0.83)", duration=1)))) == "f"


def test_a_note_that_stands_out_a_little_has_an_accent():
    root = page_of(strokes("cycle(0.5, 0.5, 0.5, 1, 0.5, 0.5)"))
    assert (dynamics_in(root), accents(root)) == ("mf", 2)


def test_a_steady_level_has_one_dynamic_however_its_accents_run():
    formulas, sieves = ["2@0", "3@1|7@0", "11@0", "5@2|5@3"], "7@0,5@2,1@0,4@0"
    kit = {"players": "bongos,toms,bass-drum,wood-blocks", "drums": "2,3,1,2"}
    root = page_of(
        x.SieveRhythm(formulas, accents=sieves, unaccented=0.6, duration=60, seed=12, **kit)
    )
    assert dynamics_in(root) == "f" and accents(root) > 100


@pytest.mark.parametrize("model", [x.SieveRhythm, x.SievePitch, x.ScaleMelody])
def test_the_accents_of_a_pulse_are_accents(model):
    own = {"formulas": "1@0"} if model is x.SieveRhythm else {}
    root = page_of(model(pulse="(4,1,1)(4,1,1)(4,1,1)(4,1,0.5)", duration=2, seed=1, **own))
    assert (dynamics_in(root), accents(root)) == ("mf", 12)


def test_an_accent_too_great_for_its_sign_is_a_dynamic():
    root = page_of(strokes(1, 4, accents="8@0", unaccented=0.14))
    assert (dynamics_in(root), accents(root)) == ("ff ppp ff ppp", 0)


@pytest.mark.parametrize("seconds", [4, 6, 11])
def test_a_fade_is_a_hairpin_all_the_way(seconds):
    first, *signs = dynamics_in(
        page_of(piece(a=beat(duration=12, fade_out=seconds, reverb=0)))
    ).split()
    assert first == "ff" and set(signs[::2]) == {">"} and signs[-1] in ("p", "pp", "ppp")


def test_a_fade_lowers_dynamics_that_a_model_names():
    own = {"model": "st", "players": "oboe", "duration": 30, "density": 2}
    plain, faded = (
        by_bar(page_of(piece(a=own | more)), "dynamics/*") for more in ({}, {"fade_in": 30})
    )
    assert "ff" in {name for bar, name in plain if bar < 3}
    assert {name for bar, name in faded if bar < 3} == {"ppp"}


def test_each_layer_begins_with_its_dynamic():
    assert by_bar(page_of(piece(a=tune(), b=tune(after="a"))), "dynamics/*") == [
        (1, "ff"),
        (2, "ff"),
    ]


@given(
    st.lists(st.tuples(st.floats(0.14, 1), st.integers(1, 6)), min_size=2, max_size=12),
    st.booleans(),
)
def test_what_a_player_reads_is_near_each_notes_own_level(stretches, is_quick):
    """The page is read back by our reader of anybody's MusicXML."""
    levels = np.repeat(*zip(*stretches, strict=True))
    rows = (
        f"{n / (1 + 3 * is_quick)},0.25,C5,{118 * level**0.5}" for n, level in enumerate(levels)
    )
    Path("a.csv").write_text("\n".join(["start,duration,pitch,velocity", *rows]))
    notation.write(x.Notes("a.csv").score(), Path("a.musicxml"))
    read = x.Notes("a.musicxml").file.notes
    steps = [np.interp(each, list(LEVELS.values()), range(7)) for each in (levels, read["force"])]
    assert (np.abs(steps[0] - steps[1]) <= np.where(read["accent"] > 1, 2.5, 1.6)).all()
