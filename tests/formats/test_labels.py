"""Pictures keep their text whole and their colours steady, and values draw themselves."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

import xencs
from xencs.formats.pictures import drawing as picture
from xencs.formats.pictures.painters import PAINTERS
from xencs.formats.pictures.sheet import Sheet
from xencs.score.figure import Lanes, Roll
from xencs.theory.scales.free import IntervalNetwork
from xencs.theory.sieve.picture import paper

LONG = "the second violins, divided, on the bridge"


def drawn(panels, ending, title=""):
    image = io.BytesIO()
    picture.draw(panels, image, ending, title=title)
    return io.BytesIO(image.getvalue())


def test_long_formulas_and_names_are_whole_and_inside_the_picture():
    sieve = xencs.Sieve("|".join(f"{{{m}@1&-{m + 1}@3}}" for m in range(20, 45)))
    panels = [Lanes([(LONG, np.zeros(1), np.ones(1))]), paper(sieve, range(30))]
    text = "".join(ElementTree.parse(drawn(panels, ".svg", LONG * 4)).getroot().itertext())
    for whole in (str(sieve), LONG * 4):
        assert whole.replace(" ", "") in re.sub(r"\s", "", text)
    assert "…" not in text
    pixels = imread(drawn(panels, ".png", LONG * 4))
    assert pixels[:, :5].min() == pixels[:, -5:].min() == pixels[:5].min() == 1


def test_a_layer_has_one_colour_and_gendy_shows_its_pitch():
    layers = {
        "grains": xencs.Analogique(screens=1),
        "drone": {"model": "gendy", "pitch": "A3", "voices": 1, "duration": 1, "at": 2},
        "drums": xencs.SieveRhythm(["2@0", "3@0"], duration=1),
    }
    lanes, roll, _ = xencs.Piece(layers=layers, seed=1).score().figure()
    assert isinstance(roll, Roll)
    drone = roll.traces[0]
    assert drone.name == "drone" and drone.pitches == pytest.approx(57, abs=0.05)
    assert (drone.starts[0], drone.ends[-1]) == pytest.approx((2, 3), abs=0.1)
    sheet = Sheet(3)
    for panel in (lanes, roll):
        PAINTERS[type(panel)](sheet, panel)
    bars = [tuple(each.get_facecolor()[0]) for each in sheet.figure.axes[0].collections]
    notes = [tuple(each.get_color()[0]) for each in sheet.figure.axes[-1].collections]
    assert len(set(bars)) == 3 and notes == [bars[1], bars[2], bars[2]]


@pytest.mark.parametrize(
    "value",
    [
        xencs.Sieve("3@2|4@1"),
        xencs.Sieve("0@0"),
        xencs.Matrix.read([[0.5, 1], [0.5, 0]]),
        xencs.Screens.read({"screens": {"A": [[1], [2], [3]]}}),
        xencs.Scale("melodic minor"),
        xencs.Scale("major").abstract,
        IntervalNetwork.named("tonnetz"),
        xencs.KnetFamily(),
        xencs.KnetFamily(u=1, j=list(range(0, 12, 2)) * 2, bass=list(range(12))),
    ],
    ids=lambda value: type(value).__name__,
)
def test_values_draw_themselves_in_a_notebook(value):
    pixels = imread(io.BytesIO(value._repr_png_()))
    assert pixels.shape[1] > 1000 and pixels[..., :3].min() < 0.3
