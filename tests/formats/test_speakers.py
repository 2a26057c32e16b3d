import re
from pathlib import Path

import numpy as np
import openpyxl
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
    "numbered.csv": "Speaker,Azimuth,Elevation\n3,-120,0\n1,0,0\n2,120,0\n",
    "from 0.csv": "#,Angle (°)\n2,-120\n0,0\n1,120\n",
    "named.csv": "Speaker,Speaker azimuth,Distance\nC,0,2 m\nL,120,3 m\nR,-120,3 m\n",
    "patched.csv": "Speaker no.,Output,az,Gain\n7,1,0,0\n9,2,120,0\n8,3,-120,0\n",
    "pandas.csv": ",azimuth\n0,0\n1,120\n2,-120\n",
    "German.csv": "Kanal;Azimut;Elevation\n1;0;0\n2;120;0\n3;-120;0\n",
    "radians.csv": "azimuth (rad),elevation (rad)\n0,0\n2.0944,0\n-2.0944,0\n",
    "clockwise.csv": "azimuth (clockwise),el\n0,0\n-120,0\n120,0\n",
    "anticlockwise.csv": "azimuth (counter-clockwise),el\n0,0\n120,0\n-120,0\n",
    "aed.txt": "0 0 2.5\n120 0 2.5\n-120 0 2.5\n",
    "sparta.json": '{"Name": "a", "GenericLayout": {"Name": "b", "Elements": [{"Azimuth": 0},'
    '{"Azimuth": 120, "Radius": 1, "IsImaginary": false}, {"Azimuth": -120, "Gain": 1}]}}',
    "a.ambdec": "/speakers/{\nadd_spkr C 2 0 0\n# add_spkr X 2 9 0\n"
    "add_spkr L 2.0 120 0.0 system:playback_9\n add_spkr R 2 -120 0 # the last\n/}\n",
    "patched.ambdec": "add_spkr R 2 -120 0 system:playback_3\n"
    "add_spkr C 2 0 0 system:playback_1\nadd_spkr L 2 120 0 system:playback_2\n",
    "first gris.xml": '<SpeakerSetup><Ring><Speaker Azimuth="120" Zenith="0" OutputPatch="3"/>'
    '<Speaker Azimuth="0" OutputPatch="1"/><Speaker Azimuth="240" OutputPatch="2"/></Ring>'
    "</SpeakerSetup>",
    "second gris.xml": '<SPEAKER_SETUP><SPEAKER_3><POSITION X="1.7320508" Y="-1"/></SPEAKER_3>'
    '<SPEAKER_1><POSITION Y="1"/></SPEAKER_1><SPEAKER_2><POSITION X="-1.7320508" Y="-1"/>'
    '</SPEAKER_2><SPEAKER_99 DIRECT_OUT_ONLY="1"/></SPEAKER_SETUP>',
    "third gris.xml": '<SPEAKER_SETUP><SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0)">'
    '<SPEAKER SPEAKER_PATCH_ID="1" CARTESIAN_POSITION="(0, 1, 0)"/>'
    '<SPEAKER_GROUP CARTESIAN_POSITION="(0, -1, 0)">'
    '<SPEAKER SPEAKER_PATCH_ID="3" CARTESIAN_POSITION="(1.7320508, 0, 0)"/>'
    '<SPEAKER SPEAKER_PATCH_ID="2" CARTESIAN_POSITION="(-1.7320508, 0, 0)"/>'
    "</SPEAKER_GROUP></SPEAKER_GROUP></SPEAKER_SETUP>",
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


def test_a_workbook_of_loudspeakers():
    book = openpyxl.Workbook()
    for row in (["Azimut", "Élévation"], [0, 0], [120, 0], [-120, 0], [0, 60.5]):
        book.active.append(row)
    book.save("hall.xlsx")
    assert SPEAKERS.read("hall.xlsx").speakers == ((0, 0), (120, 0), (-120, 0), (0, 60.5))


def test_heights_in_spatgris():
    ring = "".join(
        f'<Speaker Azimuth="{n * 120}" Radius="1" OutputPatch="{n}"/>' for n in (1, 2, 3)
    )
    top = '<Speaker Azimuth="90" Zenith="45" Radius="0.5" OutputPatch="4"/></SpeakerSetup>'
    for mode in "01":  # In a cube, that is half the height.
        assert read(f'<SpeakerSetup SpatMode="{mode}">{ring}{top}').speakers[3] == (-90, 45)
    top = top.replace('"45"', '"90"').replace('"0.5"', '"1"')
    assert read(f'<SpeakerSetup SpatMode="1">{ring}{top}').speakers[3] == (-90, 45)


@pytest.mark.parametrize(
    ("text", "told", "silent"),
    [
        ("az,Height (m)\n0,1\n120,3\n240,1", 'differ between loudspeakers (1: "Height (m)")', []),
        ("az,Zenith angle\n0,90\n120,80\n240,90", '(1: "Zenith angle")', []),
        ("az,z\n0,1\n120,3\n240,1", '(1: "z")', []),
        ("x,y\n4,0\n2,0\n-1,2\n-1,-2", "loudspeakers that stand behind another (1)", [1]),
        (
            SAME["second gris.xml"].replace('99 DIRECT_OUT_ONLY="1"', '4 STATE="muted"'),
            "muted loudspeakers (1)",
            [4],
        ),
    ],
)
def test_what_is_not_applied_is_named(text, told, silent):
    with pytest.warns(XencsWarning, match=f"^hall.csv: left out: .*{re.escape(told)}$"):
        hall = read(text)
    assert [n for n, speaker in enumerate(hall.speakers, 1) if not speaker] == silent


@pytest.mark.parametrize("name", ["Sub 1", "Sub_L", "SubR", "SUBL", "LSub", "LFE2", "frontSub"])
def test_subwoofers_and_missing_channels_stay_silent(name):
    hall = read(f"channel,azimuth,name\n1,0,Subway\n2,0,{name}\n4,120,Alfe\n5,240,\n")
    assert (gains(hall, range(360), [0] * 360).max(axis=0) > 0).tolist() == [1, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "there is no loudspeaker"),
        ("azimuth\n", "there is no loudspeaker"),
        ("0\n120\n-240\n240\n", "channels 2 and 3 are in one place"),
        ("channel,azimuth\n1,0\n1,90\n", "line 3: channel 1 is given twice"),
        ("0,0\n90,100\n", "line 2, elevation"),
        ("1,45\n2,-45\n3,135\n", "does not look like azimuths"),
        ("".join(f"{n},{15 * n}\n" for n in range(1, 17)), "does not look like azimuths"),
        ('{"speakers": 8}', "expected a list of loudspeakers"),
        ("2 2 0\n-2 2 0\n0 -3 0\n", "does not look like azimuths"),
        ("Suunta;Korkeus\n0;0\n", "its heading names no azimuth"),
        ("<svg/>", "not a speaker setup of SpatGRIS"),
        ("<SPEAKER_SETUP>", "cannot be read as a speaker setup"),
        (SAME["third gris.xml"].replace("GROUP ", 'GROUP YAW="9" '), "group that is turned"),
        (SAME["third gris.xml"].replace("(0, 1, 0)", "(0, 1)"), "not three numbers"),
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
