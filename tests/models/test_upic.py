"""UPIC: what is heard is what is drawn."""

import gzip
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from measure import band_share, cents, events, peak_frequency, rms
from scipy import signal

from xencs import InputError, St, Upic, Walk, XencsWarning, load, render
from xencs.models.upic import geometry

SR = 44100
LINE = '<path d="M0 50H100" stroke="red"/>'


def drawn(body, head='viewBox="0 0 100 100"', before="", **values):
    """A page on which x is tenths of a second, and y is semitones down from 110."""
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    spaces += ' xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    Path("a.svg").write_text(f'{before}<svg {spaces} {head} fill="none">{body}</svg>')
    return Upic("a.svg", **{"duration": 10, "range": "10:110", "seed": 1} | values)


def ends(recipe):
    arcs = recipe.sheet().arcs
    return np.array(sorted(np.round([*a["points"][0], *a["points"][-1]], 3).tolist() for a in arcs))


def sound(recipe, engine="auto"):
    return render(recipe, engine=engine).audio[:, 0].astype(float)


def held(pitch, **values):
    return Upic(arcs=[{"points": [[0, pitch], [1, pitch]]}], seed=1, **values)


def test_a_curve_sounds_within_2_cents_and_2_ms(engine):
    page = drawn('<path d="M20 40Q50 10 80 40" stroke="red"/>', duration=3, timbre="sine")
    wave = signal.hilbert(sound(page, engine))
    loud = np.flatnonzero(np.abs(wave) > np.median(np.abs(wave[SR : 2 * SR])) / 2) / SR
    assert loud[[0, -1]] == pytest.approx([0.6, 2.4], abs=0.002)
    edges = np.arange(0.65, 2.35, 0.01)
    turns = np.unwrap(np.angle(wave))[np.rint(edges * SR).astype(int)] / (2 * np.pi)
    share = (edges[:-1] + 0.005 - 0.6) / 1.8
    wanted = 440 * 2 ** ((70 + 60 * share * (1 - share) - 69) / 12)
    assert cents(np.diff(turns) / 0.01, wanted).max() < 2


@pytest.mark.parametrize("waveform", ["saw", "square", [1, 1, -1, 0.5, -1]])
def test_a_waveform_has_its_harmonics_and_no_others(engine, waveform):
    audio = sound(held("2637Hz", waveform=waveform), engine)[4000:40000]
    assert band_share(audio, SR, [(2637 * n - 60, 2637 * n + 60) for n in range(1, 9)]) > 1 - 1e-6
    assert band_share(audio, SR, [(4000, SR)]) > 0.02


def test_a_waveform_and_an_envelope_are_cut_from_a_recording():
    t = np.arange(SR) / SR
    tone = np.sin(2 * np.pi * 217 * t) + 0.5 * np.sin(2 * np.pi * 651 * t)
    soundfile.write("tone.wav", 0.5 * tone * t, SR)
    audio = sound(held("500Hz", waveform="tone.wav", envelope="tone.wav"))
    assert band_share(audio, SR, [(1450, 1550)]) == pytest.approx(0.2, abs=0.02)
    assert rms(audio[34000:36000]) / rms(audio[16500:18500]) == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(("depth", "intensity"), [(0.1, 1), (0.4, 0.25)])
def test_a_modulator_is_silent_and_gives_bessel_sidebands(engine, depth, intensity):
    from scipy.special import jv

    arcs = [{"voice": n, "points": [[0, n], [1, n]]} for n in ("2000Hz", "200Hz")]
    arcs[1]["intensity"] = intensity
    audio = sound(
        Upic(arcs=arcs, voices={"2000Hz": {"modulator": "200Hz", "depth": depth}}), engine
    )
    shares = [band_share(audio, SR, [(f - 50, f + 50)]) for f in (2000, 2200, 1600, 200)]
    assert shares == pytest.approx([*jv([0, 1, 2], 1) ** 2, 0], abs=0.005)


def test_width_is_amplitude_and_colour_is_voice():
    body = '<path d="M0 41H50" stroke="red" stroke-width="4"/><path d="M50 29H100" stroke="#00f"/>'
    audio = sound(drawn(body, duration=2, voices={"blue": {"transpose": 12}}))
    first, second = audio[2000:42000], audio[46000:86000]
    assert rms(first) / rms(second) == pytest.approx(4, rel=0.01)
    assert cents(peak_frequency(second, SR), 1760) < 0.1


def test_stock_csound_plays_oscillators_beside_instruments(stock, engine):
    arcs = [{"voice": n, "points": [[0, 60], [0.5, 72], [1, 65]]} for n in "ab"]
    recipe = Upic(arcs=arcs, voices={"a": {"waveform": "saw"}, "b": {"timbre": "flute"}}, seed=1)
    ours = render(recipe, "a.csd", "a.mid", engine=engine).audio
    assert np.abs(stock("a.csd")[: len(ours)] - ours).max() < 1e-3 < rms(ours)


def test_each_voice_has_a_place_in_a_hall():
    arcs = [{"voice": n, "points": [[0, n], [1, n]]} for n in ("500Hz", "2000Hz")]
    audio = render(Upic(arcs=arcs, speakers="stereo", extent=60)).audio
    heard = sorted(peak_frequency(channel, SR) for channel in audio.T)
    assert heard == pytest.approx([500, 2000], abs=1)


@pytest.mark.parametrize(
    ("body", "head"),
    [
        ('<path d="m20,50 20-10" stroke="red"/>', 'width="210mm" height="21cm"'
         ' viewBox="0 0 100 100"'),
        ('<line x1="1in" y1="180pt" x2="192" y2="192" stroke="red"/>', 'width="5in" height="480"'),
        ('<g transform="translate(20 50)"><path transform="scale(2) rotate(90)" d="M0 0-5-10"'
         ' style="stroke:red"/></g>', 'viewBox="0 0 100 100"'),
        ('<polyline class="a" points="-30,0 -10,-10"/><style>.a{stroke:red}</style>',
         'viewBox="-50 -50 100 100"'),
        ('<symbol id="s" overflow="visible"><path d="M0 0 20-10" stroke="red"/></symbol>'
         '<use xlink:href="#s" x="20" y="50"/>', 'viewBox="0 0 100 100"'),
        (f'<g style="display:none">{LINE}<text>a</text></g><g visibility="hidden">{LINE}</g>'
         f'<marker>{LINE}</marker><rect width="100%" height="100%" fill="white"/>'
         '<path d="M40 40 20 50" stroke="red"/>', 'viewBox="0 0 100 100"'),
    ],
)  # fmt: skip
def test_one_line_however_it_is_saved(body, head):
    assert ends(drawn(body, head)) == pytest.approx(np.array([[2, 60, 4, 70]]), abs=0.002)


def test_illustrators_entities_layers_and_compression():
    body = '<g id="High_x20_wind"><path d="M0 9H9" style="&st0;"/></g>'
    page = drawn(body, before='<!DOCTYPE svg [<!ENTITY st0 "stroke:#000;">]>')
    Path("a.svgz").write_bytes(gzip.compress(Path("a.svg").read_bytes()))
    assert list(page.with_(page="a.svgz").sheet().voices) == ["High wind"]


def test_a_circle_is_two_arcs_and_the_edges_cut():
    found = ends(drawn('<circle cx="50" cy="50" r="20" stroke="red"/>'))
    assert found.tolist() == [[3, 60, 7, 60]] * 2
    assert ends(drawn('<path d="M-50 50 150 30" stroke="red"/>')).tolist() == [[0, 65, 10, 75]]


def test_text_images_and_links_are_passed_over():
    with pytest.warns(XencsWarning) as caught:
        page = drawn(LINE + '<text>hi</text><image href="b.png"/><use href="b.svg#a"/>')
    (told,) = (str(each.message) for each in caught)
    assert told == "a.svg: left out: texts (1), images (1), links to other files (1)"
    assert len(ends(page)) == 1


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        ({"stretch": 2}, [4, 60, 8, 70]),
        ({"mirror": "time"}, [6, 70, 8, 60]),
        ({"mirror": "pitch"}, [2, 60, 4, 50]),
        ({"rotate": 90}, [4, 50, 5, 30]),
    ],
)
def test_a_page_is_stretched_mirrored_and_rotated(change, wanted):
    assert ends(drawn('<path d="M20 50 40 40" stroke="red"/>', **change)).tolist() == [wanted]


def test_a_sieve_is_a_frequency_table():
    notes = events(Upic(arcs=[{"points": [[0, 60], [12, 72]]}], scale="3@0|4@0", timbre="harp"))
    assert notes["pitch"].tolist() == [60, 63, 64, 66, 68, 69, 72]
    assert notes["start"] == pytest.approx([0, 1.5, 3.5, 5, 7, 8.5, 10.5])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(40, 80)), min_size=2, max_size=12))
def test_cutting_a_stroke_loses_no_time(points):
    points = np.array(points, float)
    arcs = list(geometry.forward(points))
    assert all((np.diff(arc[:, 0]) >= 0).all() for arc in arcs)
    assert sum(np.ptp(arc[:, 0]) for arc in arcs) == np.abs(np.diff(points[:, 0])).sum()


def test_the_fans_of_metastaseis_go_to_strings_as_glissandi():
    fans = Upic(preset="metastaseis", players="10 violins, 8 violas, 10 cellos, 6 double-bass")
    notes = events(fans)
    bars = 309 + np.array([notes["start"], notes["start"] + notes["duration"]]) / 1.2
    goal = 69 + 12 * np.log2(notes["glide"] / 440)
    found = set(map(tuple, np.column_stack([bars[0], notes["pitch"], bars[1], goal]).round(1)))
    assert len(found) == 43
    assert {(309, 43 + k, round(310.6 + 0.2 * k, 1), 61) for k in range(17)} <= found
    assert {(round(312 + 0.2 * k, 1), 78, 314, 79 + k) for k in range(10)} <= found
    render(fans, "fans.musicxml")
    text = Path("fans.musicxml").read_text()
    assert text.count("<glissando") + text.count("<slide") >= 2 * 43


@pytest.mark.parametrize(
    "recipe", [Walk(preset="tree", duration=6, seed=1), St(duration=6, seed=2)]
)
def test_notes_come_back_from_their_page(recipe):
    render(recipe, "a.page.svg")
    tables = events(recipe), events(Upic("a.page.svg"))
    before, after = (np.lexsort((t["pitch"].round(2), t["start"].round(3))) for t in tables)
    for key in ("start", "duration", "pitch"):
        assert tables[1][key][after] == pytest.approx(tables[0][key][before], abs=1e-3)
    assert tables[1]["timbre"][after].tolist() == tables[0]["timbre"][before].tolist()


def test_a_page_and_a_piece_file_keep_the_voices():
    arcs = [{"name": "m", "points": [[0, 30], [1, 40]]}]
    arcs += [{"voice": "<a&b>", "modulator": "m", "intensity": 0.5, "points": [[0, 70], [1, 60]]}]
    recipe = Upic(arcs=arcs, voices={"<a&b>": {"waveform": [0, 1, -1]}}, envelope="arch", seed=1)
    audio = render(recipe, "a.page.svg", "a.toml", "a.wav").audio
    assert np.abs(render(Upic("a.page.svg")).audio - audio).max() < 1e-3
    assert load("a.wav") == recipe and load("a.toml").arcs == recipe.arcs


COPIES = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 9 + "</g>" for n in range(12))
BAD = {
    "levels of nesting": ("<g>" * 50_000 + "</g>" * 50_000, ""),
    "nesting is past": ('<g id="a"><use href="#a"/></g>', ""),
    "with their copies": (f'<g id="g0">{LINE}</g>{COPIES}', ""),
    "elements is past": ("<g/>" * 60_000, ""),
    "numbers in paths": ('<path d="M' + "1 2 " * 600_000 + '"/>', ""),
    "bytes": (" " * 20_000_001, ""),
    "entity b": ("&b;", '<!DOCTYPE svg [<!ENTITY a "a"><!ENTITY b "&a;&a;">]>'),
    "entity c": ("&c;", '<!DOCTYPE svg [<!ENTITY c SYSTEM "b.txt">]>'),
    "not SVG": ("<g>", ""),
    "cannot be read": ('<path d="M1 2 C3" stroke="red"/>', ""),
    "nothing is drawn": ("", ""),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_page_is_refused_at_once(cause):
    start = time.process_time()
    with pytest.raises(InputError, match=cause):
        drawn(BAD[cause][0], before=BAD[cause][1])
    assert time.process_time() - start < 2


def test_a_page_cannot_name_a_recording():
    body = f"""<g id="a" data-xencs-voice='{{"waveform": "tone.wav"}}'>{LINE}</g>"""
    with pytest.raises(InputError, match="is unknown"):
        drawn(body).score()
