from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from scipy.spatial import ConvexHull

from xencs import XencsWarning
from xencs.composing.halls import SPEAKERS
from xencs.score.vbap import Dome, angles, directions

SAME = {
    "bare.txt": "# azimuths\n0\n120\n-120\n",
    "pairs.csv": "0,0\n120,0\n-120,0\n",
    "order.csv": "Hall\nChannel;Azimuth (°);Elev.;Name\n3;-120,0;0;R\n1;0;0;C\n2;120°;0;L\n",
    "metres.csv": "x,y,z\n4,0,0\n-1,1.7320508,0\n-1,-1.7320508,0\n",
    "a.toml": "speakers = [{azimuth = 0}, {az = 120}, [-120, 0]]",
    "iem.json": '{"LoudspeakerLayout": {"Loudspeakers": [{"Azimuth": 0, "Channel": 1},'
    '{"Azimuth": 9, "Elevation": -90, "IsImaginary": true, "Channel": 4},'
    '{"Azimuth": -120, "Channel": 3}, {"Azimuth": 120, "Channel": 2}]}}',
}


def read(text, name="hall.csv"):
    Path(name).write_text(text)
    return SPEAKERS.read(name)


def gains(hall, azimuth, elevation):
    return hall.gains(np.array(azimuth, float), np.array(elevation, float), np.ones(len(azimuth)))


@pytest.mark.parametrize("name", SAME)
def test_the_same_three_loudspeakers(name):
    hall = read(SAME[name], name)
    assert hall.speakers == ((0, 0), (120, 0), (-120, 0))
    assert SPEAKERS.read(SPEAKERS.store(hall)) == hall


def test_subwoofers_and_missing_channels_stay_silent():
    hall = read("channel,azimuth,name\n1,0,C\n2,0,Sub 1\n4,120,\n5,240,\n")
    assert (gains(hall, range(360), [0] * 360).max(axis=0) > 0).tolist() == [1, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "there is no loudspeaker"),
        ("azimuth\n", "there is no loudspeaker"),
        ("0\n120\n-240\n240\n", "channels 2 and 3 are in one place"),
        ("channel,azimuth\n1,0\n1,90\n", "line 3: channel 1 is given twice"),
        ("0,0\n90,100\n", "line 2, elevation"),
        ("0\nleft\n", "line 2, azimuth"),
        ("".join(f"{n}\n" for n in range(0, 325, 5)), "limit of 64"),
    ],
)
def test_bad_layouts(refused, text, words):
    Path("hall.csv").write_text(text)
    assert words in refused("knet --speakers hall.csv")


@pytest.mark.parametrize("text", ["60\n0\n-60\n", "60,0\n-60,0\n0,0\n0,45\n", "0,0\n0,45\n0,90\n"])
def test_a_gap_is_named_and_bridged(text):
    with pytest.warns(XencsWarning, match="leave a gap"):
        hall = read(text)
    round_it = gains(hall, np.arange(0, 360, 0.02), np.zeros(18000))
    assert np.square(round_it).sum(axis=1) == pytest.approx(1)
    assert np.abs(np.diff(round_it, axis=0)).max() < 0.05


@given(st.integers(0, 10**6), st.integers(20, 64))
def test_vbap_uses_the_triangle_that_scipy_finds_and_points_at_the_source(seed, count):
    points, sources = np.split(np.random.default_rng(seed).normal(size=(count + 30, 3)), [count])
    points[:6] = [*np.eye(3), *-np.eye(3)]
    points = directions(*angles(points))
    found = Dome(points).gains(*angles(sources))
    assert directions(*angles(found @ points)) == pytest.approx(
        directions(*angles(sources)), abs=1e-4
    )
    faces = {frozenset(face) for face in ConvexHull(points).simplices.tolist()}
    assert all(frozenset(np.flatnonzero(row).tolist()) in faces for row in found)


def test_a_regular_dome_has_no_seams():
    rings = [[a, 0] for a in range(0, 360, 45)] + [[a, 40] for a in range(0, 360, 45)]
    turns = np.linspace(0, 1, 100_000)
    path = gains(SPEAKERS.read(rings), 3600 * turns, 180 * turns - 90)
    assert np.abs(np.diff(path, axis=0)).max() < 0.01


def test_ambix_agrees_with_scipys_harmonics():
    azimuth, elevation = np.random.default_rng(1).uniform([[-180], [-90]], [[180], [90]], (2, 200))
    found = gains(SPEAKERS.read("ambix:3"), azimuth, elevation).T
    for channel, (degree, m) in enumerate((n, m) for n in range(4) for m in range(-n, n + 1)):
        wave = special.sph_harm_y(degree, abs(m), np.radians(90 - elevation), np.radians(azimuth))
        real = (-1) ** m * (wave.imag if m < 0 else wave.real) * (2**0.5 if m else 1)
        assert found[channel] == pytest.approx(real * (4 * np.pi / (2 * degree + 1)) ** 0.5)
