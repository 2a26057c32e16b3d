"""What is read from a drawing is what a browser shows of it."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path as Polygon

from xencs import InputError, XencsWarning
from xencs.base.omissions import reading
from xencs.formats.svg import reader
from xencs.formats.svg.regions import Region, cut, points_at

LINE = 'd="M10 90L50 50"'
RED = f'<path {LINE} stroke="red"/>'
BLUE = '<path d="M0 0L9 9" stroke="blue"/>'
ACROSS = '<path d="M0 50H100" stroke="red"/>'


def read(body, head='viewBox="0 0 100 100"', encoding="utf-8"):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    text = f'<?xml version="1.0" encoding="{encoding}"?><svg {spaces} {head}>{body}</svg>'
    with reading("a.svg"):
        return reader.read(text.encode(encoding))


def seen(*given, **more):
    """Each stroke's colour, and its ends in hundredths of the page from the bottom left."""
    return [
        (each.colour, *(100 * np.append(each.curves[0, 0], each.curves[-1, -1])).round(2).tolist())
        for each in read(*given, **more)
    ]


def gradient(name, *colours, more=""):
    stops = "".join(f'<stop style="stop-color:{each}"/>' for each in colours)
    return f'<linearGradient id="{name}" {more}>{stops}</linearGradient>'


@pytest.mark.parametrize(
    "body",
    [
        f'<style>g.v path{{stroke:red}}</style><g class="v"><path {LINE}/></g>',
        f'<style>.a{{stroke:red !important}}</style><path class="a" {LINE} style="stroke:blue"/>',
        f'<style>.b{{stroke:blue}} .a{{stroke:red}}</style><path class="a b" {LINE}/>',
        f'<style>#p{{stroke:red}} .a{{stroke:blue}}</style><path id="p" class="a" {LINE}/>',
        f"<style>path{{stroke:red}} path::before{{stroke:blue}}</style>"
        f'<path stroke="blue" {LINE}/>',
        f"<style>@media screen{{*{{stroke:red}}}} "
        f"@media print{{*{{stroke:blue}}}}</style><path {LINE}/>",
        f'<style>:root{{--ink:red}}</style><path {LINE} style="stroke:var(--ink, blue)"/>',
        f'<path {LINE} style="stroke:var(--none, rgb(255, 0, 0))"/>',
        f'<g stroke="red"><path {LINE} stroke="inherit"/></g>',
        f'<g stroke="red"><path {LINE} stroke="rot"/></g>',
        f'<g color="red" stroke="currentColor"><path {LINE}/></g>',
        f'<path {LINE} style="stroke:#F00;stroke:color(display-p3 0.9 0.2 0.1)"/>',
        f'<path {LINE} style="stroke:light-dark(rgb(255, 0, 0), blue)"/>',
        f'<path {LINE} stroke="#ff0000 icc-color(a, 0, 1)"/>',
        f'<path {LINE} stroke="hsl(0, 100%, 50%)" stroke-opacity="30%"/>',
        gradient("g", "red") + f'<path {LINE} stroke="url(#g)"/>',
        gradient("g", "red", "#f00")
        + gradient("h", more='xlink:href="#g"')
        + f"<path {LINE} stroke=\"url('#h')\"/>",
        f'<path {LINE} stroke="url(#lost) red"/>',
        f"<switch><title/>{RED}{BLUE}</switch>",
        f'<switch><g requiredExtensions="x">{BLUE}</g>'
        f'<g systemLanguage="fr">{BLUE}</g>{RED}</switch>',
        '<svg x="10" y="50"><path d="M0 40L40 0" stroke="red"/></svg>',
        '<svg y="50" width="50" height="50" viewBox="0 0 5 5">'
        '<path d="M1 4L9 -4" stroke="red"/></svg>',
        '<symbol id="s" viewBox="0 0 10 10"><path d="M2 8L10 0" stroke="red"/></symbol>'
        '<use xlink:href="#s" y="50" width="50" height="50"/>',
        f'<defs><path id="p" {LINE}/></defs><use href="#p" stroke="red"/>',
        '<line x1="1em" y1="90%" x2="10ex" y2="5em" font-size="10" stroke="red"/>',
        '<path d="M90 10L50 50" stroke="red" '
        'style="transform:rotate(180deg);transform-origin:center"/>',
        f'<g style="opacity:0"><g opacity="1">{BLUE}</g></g><a>{RED}</a>',
        f'<g stroke-opacity="0" fill="none">{BLUE}</g>'
        f'<g stroke-width="0" fill="none">{BLUE}</g>{RED}',
        f'<g visibility="hidden">{BLUE}<g visibility="visible">{RED}</g></g>',
        f'<rect x="5" y="5" width="90" height="90" fill="white"/>{RED}',
        f"{BLUE.replace('blue', 'white')}{RED}",
        f'<rect width="100" height="100" fill="blue"/>{BLUE}{RED}',
        f'{BLUE}<rect width="100" height="100" fill="white"/>{RED}',
        f'<clipPath id="c"/><g clip-path="url(#c)">{BLUE}</g>{RED}',
    ],
)
def test_one_red_stroke(body):
    assert seen(body) == [("#ff0000", 10, 10, 50, 50)]


@pytest.mark.parametrize(
    ("head", "ends"),
    [
        ('width="10em" height="10em" viewBox="0 0 100 100"', (10, 10, 50, 50)),
        ('width="30mm" viewBox="0 0 100 100"', (10, 10, 50, 50)),
        ('height="30mm" width="100%" viewBox="0,0,100,100"', (10, 10, 50, 50)),
        ('width="200" height="100" viewBox="0 0 100 100"', (30, 10, 50, 50)),
        (
            'width="200" height="100" viewBox="0 0 100 100" preserveAspectRatio="none"',
            (10, 10, 50, 50),
        ),
        (
            'width="100" height="200" viewBox="0 0 100 100" preserveAspectRatio="xMinYMax"',
            (10, 5, 50, 25),
        ),
        (
            'width="100" height="200" viewBox="0 0 100 100" preserveAspectRatio="xMinYMin slice"',
            (20, 10, 100, 50),
        ),
        ("", (0, 0, 100, 100)),
    ],
)
def test_the_page_is_the_viewport(head, ends):
    assert seen(RED, head) == [("#ff0000", *ends)]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("Shift_JIS", "旋律"), ("GBK", "旋律"), ("KOI8-R", "Альт"), ("UTF-16", "é")],
)
def test_any_declared_encoding(encoding, name):
    assert read(f'<g id="{name}">{RED}</g>', encoding=encoding)[0].layer == name


def test_paints_that_differ_stay_apart():
    paints = ["url(#a)", "url(#b)", "url(#p)", "oklch(0.6 0.2 30)", "color(display-p3 0 0 1)"]
    body = gradient("a", "red", "blue") + gradient("b", "red", "lime") + '<pattern id="p"/>'
    found = read(body + "".join(f'<path {LINE} stroke="{paint}"/>' for paint in paints))
    names = ["#ff0000 to #0000ff", "#ff0000 to #00ff00", "p", "oklch(0.6 0.2 30)", "#0000ff"]
    assert [stroke.colour for stroke in found] == names


def test_a_width_is_scaled_with_its_stroke_unless_it_says_not():
    fixed = RED.replace("/>", ' vector-effect="non-scaling-stroke"/>')
    found = read(f'<g transform="scale(0.5)" stroke-width="4">{RED}{fixed}</g>')
    assert [stroke.width for stroke in found] == [0.02, 0.04]


def test_a_stroke_that_is_stretched_one_way_has_the_mean_width_and_is_named():
    line = '<path d="M-1 20H10" stroke="red" transform="translate(9) scale({})"/>'
    with pytest.warns(XencsWarning, match=r"strokes that are stretched one way \(2\)"):
        found = read("".join(map(line.format, ("9, 1", "1, 4", "-2, 2", "1.21, 1"))))
    assert [stroke.width for stroke in found] == pytest.approx([0.03, 0.02, 0.02, 0.011])


def test_a_pen_that_is_lifted_begins_another_stroke():
    found = seen('<path d="M10 90L50 50M60 40L70 30" stroke="red"/>')
    assert found == [("#ff0000", 10, 10, 50, 50), ("#ff0000", 60, 60, 70, 70)]


def test_a_shape_that_is_half_transparent_hides_nothing():
    veil = '<rect x="5" y="5" width="90" height="90" fill="blue" opacity="50%"/>'
    assert seen(RED + veil)[0] == ("#ff0000", 10, 10, 50, 50)


def test_a_level_line_alone_gives_a_page_no_height():
    with pytest.raises(InputError, match="the page has no width or no height"):
        read(ACROSS, head="")


def test_a_piece_of_several_curves_keeps_their_shape():
    arch = np.array([0, 1 + 3j, 2 + 3j, 3])
    curves = np.array([arch, 3 + arch.conj(), 6 + 2 * arch])
    (piece,) = cut(curves, lambda points: points.real > 1)
    assert piece[1:] == pytest.approx(curves[1:])


def test_white_is_seen_on_dark_paper_on_a_dark_shape_or_where_all_is_white():
    white = RED.replace("red", "white")
    assert seen(white) == seen(
        white + RED.replace("red", "black"), 'viewBox="0 0 100 100" style="background:black"'
    )
    assert [each[0] for each in seen(f'<circle cx="30" cy="70" r="29"/>{white}')] == [
        "#000000",
        "#ffffff",
    ]


@pytest.mark.parametrize(
    ("clip", "spans"),
    [
        ('><rect x="25" width="50" height="100"/>', [(25, 75)]),
        ('><rect width="100" height="50"/>', [(0, 100)]),
        ('><rect width="10" height="99"/><circle cx="50" cy="50" r="5"/>', [(0, 10), (45, 55)]),
        (
            ' transform="translate(5)"><path clip-rule="evenodd" d="M0 0H90V99H0zM9 9H70V90H9z"/>',
            [(5, 14), (75, 95)],
        ),
        ('><path d="M0 0H90V99H0zM9 9H70V90H9z"/>', [(0, 90)]),
    ],
)
def test_only_what_a_clipping_path_shows_is_heard(clip, spans):
    found = seen(f'<clipPath id="c"{clip}</clipPath><g clip-path="url(#c)">{ACROSS}</g>')
    assert [(each[1], each[3]) for each in found] == spans


def test_a_clipping_path_may_be_measured_by_its_shape():
    clip = (
        '<clipPath id="c" clipPathUnits="objectBoundingBox">'
        '<rect width=".5" height="1"/></clipPath>'
    )
    assert seen(f'{clip}<g clip-path="url(#c)">{RED}</g>') == [("#ff0000", 10, 10, 30, 30)]


def test_a_shape_in_the_papers_colour_erases_and_another_may_hide():
    cover = '<rect x="20" y="40" width="30" height="20" fill="{}"/>'.format
    assert [(each[1], each[3]) for each in seen(ACROSS + cover("white"))] == [(0, 20), (50, 100)]
    assert len(seen(ACROSS + cover("rgba(255, 255, 255, 0.5)"))) == 1
    assert [each[0] for each in seen(f'{RED}<circle cx="30" cy="70" r="29" fill="blue"/>')] == [
        "#0000ff"
    ]


POINTS = st.lists(
    st.builds(complex, st.integers(0, 20), st.integers(0, 20)), min_size=4, max_size=4
)


@given(POINTS, POINTS)
def test_a_curve_is_cut_where_matplotlib_says_that_it_leaves_a_polygon(corners, controls):
    corners, curves = np.array(corners), np.array([controls]) + 0.013 + 0.0071j
    sides = np.linspace(corners, np.roll(corners, -1), 4).T
    polygon, region = (
        Polygon(np.column_stack([corners.real, corners.imag])),
        Region([sides], "evenodd"),
    )
    whole = points_at(curves, np.linspace(0, 1, 4001))
    is_inside = polygon.contains_points(np.column_stack([whole.real, whole.imag]))
    pieces = cut(curves, lambda points: region.holds(points, with_edge=True))
    kept = [points_at(piece, np.linspace(0, 1, 200)) for piece in pieces]
    length = sum(np.abs(np.diff(points)).sum() for points in kept)
    assert length == pytest.approx(np.abs(np.diff(whole))[is_inside[1:]].sum(), abs=0.3)
    assert all(np.abs(points[:, None] - whole).min(axis=1).max() < 0.02 for points in kept)


@pytest.mark.parametrize(
    ("body", "told"),
    [
        (f'<g mask="url(#m)" filter="none">{BLUE}</g>', "masks (1)"),
        (
            f'<g stroke-dasharray="2 1">{BLUE}{BLUE}</g><g stroke-dasharray="0">{BLUE}</g>',
            "dashed strokes (2)",
        ),
        (f'<g marker-end="url(#m)">{BLUE}</g>', "markers (1)"),
        ('<path d="M0 0H1" stroke="red"><animate/></path>', "animations (1)"),
        ("<mesh/>", 'unknown elements (1: "mesh")'),
        (f'<g style="clip-path:circle(5%)">{BLUE}</g>', "clipping paths of other kinds (1)"),
        (
            '<style>@import "a.css"; @font-face{} a:unheard{}</style>',
            'rules of style (2: "@import", "a:unheard")',
        ),
        (f'{ACROSS}<circle cx="80" cy="50" r="9"/>', "strokes that pass behind a shape (1)"),
        (
            '<clipPath id="c"><rect width="5" height="5"/>'
            '</clipPath><circle r="3" clip-path="url(#c)"/>',
            "cut into filled shapes (1)",
        ),
    ],
)
def test_what_is_not_applied_is_named_in_one_warning(body, told):
    with pytest.warns(XencsWarning, match=f"^a.svg: left out: [a-z ]*{re.escape(told)}$"):
        assert ("#ff0000", 10, 10, 50, 50) in seen(body + RED)


def test_a_fault_names_its_element():
    with pytest.raises(InputError, match=r'a.svg, <circle> "sun": .*3 cubits is no length'):
        read('<g><circle id="sun" r="3 cubits"/></g>')
    with pytest.raises(InputError, match="its size or its styles cannot be read: wide"):
        read(RED, 'width="wide" height="1"')
