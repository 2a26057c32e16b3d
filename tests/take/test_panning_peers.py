"""A hall's gains against those of Csound's own opcodes."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from xencs.composing.halls import SPEAKERS
from xencs.score.vbap import directions

RANDOM = np.random.default_rng(1)
AZIMUTHS, ELEVATIONS = RANDOM.uniform(-180, 180, 200), RANDOM.uniform(1, 89, 200)
DOME = [[0, 0], [70, 0], [145, 0], [-140, 0], [-75, 0], [40, 45], [175, 50], [-65, 55]]


@pytest.fixture
def csound(program):
    def gains(setup, body, count, elevations):
        """`body` fills kGains for the azimuth p4 and the elevation p5."""
        shown = "".join(f'printf "gain %.8f\\n", 1, kGains[{n}]\n' for n in range(count))
        Path("a.orc").write_text(
            f"{setup}\ninstr 1\nkGains[] init {count}\n{body}\n{shown}turnoff\nendin\n"
        )
        places = enumerate(zip(AZIMUTHS, elevations, strict=True))
        Path("a.sco").write_text("".join(f"i1 {n / 100} 0.01 {a} {e}\n" for n, (a, e) in places))
        command = [program("csound"), "-n", "-m0", "-+msg_color=0", "a.orc", "a.sco"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        lines = (done.stdout + done.stderr).splitlines()
        found = [float(line.split()[1]) for line in lines if line.startswith("gain ")]
        return np.reshape(found, (len(AZIMUTHS), count))

    return gains


def ours(speakers, elevations):
    return SPEAKERS.read(speakers).gains(AZIMUTHS, elevations, np.ones(len(AZIMUTHS)))


@pytest.mark.parametrize("ring", [range(0, 360, 45), [30, -30, 0, 110, -110]])
def test_a_ring(csound, ring):
    setup, level = f"vbaplsinit 2, {len(ring)}, {', '.join(map(str, ring))}", 0 * ELEVATIONS
    theirs = csound(setup, "kGains vbapg p4", len(ring), level)
    assert np.abs(ours([[each, 0] for each in ring], level) - theirs).max() < 1e-4


def test_a_dome(csound):
    """Csound cuts a dome into triangles by its own rule; ours are those of the convex hull."""
    setup = f"vbaplsinit 3, {len(DOME)}, {', '.join(map(str, np.ravel(DOME)))}"
    theirs = csound(setup, "kGains vbapg p4, p5", len(DOME), ELEVATIONS)
    gains, hull = ours(DOME, ELEVATIONS), ConvexHull(directions(*np.transpose(DOME)))
    faces = [set(face) for face in hull.simplices]
    mine, its = ([set(np.flatnonzero(row > 1e-6)) for row in each] for each in (gains, theirs))
    assert all(face in faces for face in mine)
    is_shared = np.array([face in faces for face in its])
    assert is_shared.mean() > 0.6 and np.abs(gains - theirs)[is_shared].max() < 1e-4
    pointed = gains @ hull.points
    assert np.abs(np.cross(pointed, directions(AZIMUTHS, ELEVATIONS))).max() < 1e-5


def test_ambix(csound):
    """Csound has Furse and Malham's order and weights: each channel peaks at 1, but for W."""
    body = "aField[] init 16\naField bformenc1 a(1) * 0 + 1, p4, p5\n"
    body += "".join(f"kGains[{n}] downsamp aField[{n}]\n" for n in range(16))
    elevations = 2 * ELEVATIONS - 90
    theirs = csound("", body, 16, elevations)
    order = ["WXYZRSTUVKLMNOPQ".index(letter) for letter in "WYZXVTRSUQOMKLNP"]
    second, third = [3 / 4, 3 / 4, 1, 3 / 4, 3 / 4], [5 / 8, 5 / 9, 32 / 45]
    weights = np.sqrt([2, 1, 1, 1, *second, *third, 1, *third[::-1]])
    assert np.abs(ours("ambix:3", elevations) - theirs[:, order] * weights).max() < 1e-4
