"""What is on the pages of a PDF, as Poppler and PDFium read it. Sizes are in millimetres."""

import ctypes
import re
import subprocess
from collections import defaultdict
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pypdfium2
from PIL import Image, ImageChops, ImageDraw

MM = 25.4 / 72
DOTS = 16
"""To the millimetre, where ink is compared."""
NAMES = """Other Accidental BarLine BarNumber Beam Clef ClefModifier Dots DurationLine DynamicText
    DynamicTextSpanner Flag Glissando Hairpin InstrumentName LedgerLineSpanner MetronomeMark
    MultiMeasureRest MultiMeasureRestNumber NoteHead OttavaBracket Parentheses PianoPedalBracket
    RehearsalMark Rest Script Slur StaffSymbol Stem StemTremolo SystemStartBar SystemStartBrace
    SystemStartBracket TextScript Tie TimeSignature TupletBracket TupletNumber"""
KINDS = NAMES.split()
COLOURED = r"""
#(define signs 0)
#(define (own-colour grob)
   (define kind (or (list-index (lambda (name) (eq? name (grob::name grob))) '(NAMES)) 0))
   (set! signs (1+ (modulo signs 9999)))
   (map (lambda (n) (/ n 255)) (list kind (quotient signs 100) (modulo signs 100))))
\layout { \context { \Score \consists #(make-engraver (acknowledgers
   ((grob-interface engraver grob source) (ly:grob-set-property! grob 'color own-colour)))) } }
""".replace("NAMES", NAMES)
"""Added to a LilyPond style, it moves nothing, but each sign's colour tells it from the others."""
WHITE, BLACK = (255, 255, 255), (0, 0, 0)


class Ink(NamedTuple):
    outlines: list
    box: tuple
    pen: float
    """The width of its line, or 0 if it is filled."""
    glyph: str = ""
    colour: tuple = BLACK

    @property
    def kind(self):
        return KINDS[self.colour[0]]


class Letter(NamedTuple):
    text: str
    box: tuple
    is_music: bool


@cache
def outlines_of(path):
    """Poppler writes only M, L, C and Z, with absolute points."""
    found, shares = [], np.linspace(0, 1, 7)[1:, None]
    for command, numbers in re.findall(r"([MLC])([^MLCZ]*)", path):
        points = np.array(numbers.split(), float).reshape(-1, 2)
        if command == "C":
            a, (b, c, d), t = found[-1][-1], points, shares
            points = (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t**3 * d
        found += [[]] * (command == "M")
        found[-1] = [*found[-1], *points]
    return [np.array(each) for each in found if len(each) > 1]


def ink_of(outlines, pen=0, glyph="", colour=BLACK):
    every = np.concatenate(outlines)
    box = (*every.min(axis=0) - pen / 2, *every.max(axis=0) + pen / 2)
    return Ink(outlines, box, pen, glyph, colour)


def inks_in(svg):
    root = ElementTree.fromstring(svg)
    glyphs = {g.get("id"): g[0].get("d") for g in root.iterfind("{*}defs//*[@id]") if len(g)}
    root.remove(root.find("{*}defs"))
    colour = BLACK
    for each in root.iter():
        if found := re.search(r"rgb\((.*?)\)", " ".join(each.attrib.values())):
            colour = tuple(round(float(n) * 2.55) for n in re.findall(r"[\d.]+", found[1]))
        if name := each.get("{http://www.w3.org/1999/xlink}href", "")[1:]:
            place = np.array([each.get("x", 0), each.get("y", 0)], float)
            if outlines := outlines_of(glyphs.get(name) or ""):
                yield ink_of([(own + place) * MM for own in outlines], 0, name, colour)
        elif outlines := outlines_of(each.get("d", "")):
            matrix = re.findall(
                r"[-\d.e]+", each.get("transform", "1 0 0 1 0 0")[-60:].lstrip("matrix")
            )
            matrix = np.array(matrix, float).reshape(3, 2)
            width = (
                each.get("stroke-width")
                or [*re.findall(r"stroke-width:([\d.]+)", each.get("style", "")), 0][0]
            )
            pen = float(width) * abs(matrix[0, 0]) * MM
            yield ink_of([(own @ matrix[:2] + matrix[2]) * MM for own in outlines], pen, "", colour)


def _mask(ink, box):
    size = [int((box[n + 2] - box[n]) * DOTS) + 1 for n in (0, 1)]
    mask = Image.new("1", size)
    for outline in ink.outlines:
        own, points = Image.new("1", size), ((outline - box[:2]) * DOTS).ravel().tolist()
        if ink.pen:
            ImageDraw.Draw(own).line(points, 1, max(round(ink.pen * DOTS), 1))
        else:
            ImageDraw.Draw(own).polygon(points, 1)
        mask = ImageChops.logical_xor(mask, own)
    return np.array(mask)


def shared_ink(a, b):
    """In square millimetres. The outermost dot of each is left out, so that touching is none."""
    box = np.array([*np.maximum(a.box[:2], b.box[:2]), *np.minimum(a.box[2:], b.box[2:])])
    if (box[2:] - box[:2]).min() * DOTS < 2:
        return 0
    both = _mask(a, box) & _mask(b, box)
    return (both[1:, 1:] & both[:-1, :-1]).sum() / DOTS**2


def _pairs(kind, others, area=np.inf):
    return {frozenset([kind, other]): area for other in others.split()}


MEETINGS = {
    **_pairs("Stem", "Beam Flag StemTremolo Glissando"),
    **_pairs("BarLine", "Tie Slur Glissando DurationLine"),
    **_pairs("SystemStartBar", "SystemStartBracket"),
    **_pairs("PianoPedalBracket", "PianoPedalBracket"),
    **_pairs("NoteHead", "Stem DurationLine", 0.11),
    **_pairs("NoteHead", "NoteHead", 0.03),
}
"""What engravers join or cross on purpose, and by how many square staff spaces at most."""
GRAZE = 0.01
"""A speck of a sixth of a millimetre across. Two thin lines share no more when they cross."""


def leeway(a, b):
    """All signs stand on the staff and its ledger lines, and two voices may have one head."""
    is_one = a.colour == b.colour or (
        a.glyph == b.glyph != "" and np.allclose(a.box, b.box, atol=0.05)
    )
    if is_one or {a.kind, b.kind} & {"StaffSymbol", "LedgerLineSpanner"}:
        return np.inf
    return MEETINGS.get(frozenset([a.kind, b.kind]), GRAZE if a.glyph or b.glyph else 0)


class Page:
    def __init__(self, path, number, page):
        self._path, self.number, self._page = path, number, page
        self.width, self.height = (side * MM for side in page.get_size())

    @cached_property
    def inks(self):
        return [ink for ink in self._painted if ink.colour != WHITE]

    @cached_property
    def _painted(self):
        pages = ["-f", str(self.number), "-l", str(self.number)]
        return list(
            inks_in(subprocess.check_output(["pdftocairo", "-svg", *pages, self._path, "-"]))
        )

    @cached_property
    def letters(self):
        text, found, name = self._page.get_textpage(), [], ctypes.create_string_buffer(100)
        for index in range(text.count_chars()):
            left, bottom, right, top = (each * MM for each in text.get_charbox(index))
            pypdfium2.raw.FPDFText_GetFontInfo(text, index, name, 100, None)
            letter = chr(pypdfium2.raw.FPDFText_GetUnicode(text, index))
            box = (left, self.height - top, right, self.height - bottom)
            found.append(Letter(letter, box, b"Emmentaler" in name.value))
        return found

    @property
    def text(self):
        return " ".join("".join(letter.text for letter in self.letters).split())

    @property
    def space(self):
        """From one line of a staff to the next."""
        return (self.staves[-1][3] - self.staves[-1][1]) / 4 if self.staves else 1.75

    @staticmethod
    def _is_staff_line(ink):
        return ink.box[3] - ink.box[1] < 0.25 and ink.box[2] - ink.box[0] > 45 and not ink.glyph

    @cached_property
    def staves(self):
        """The box of each that has five lines, from the top down."""
        lines = sorted(
            {tuple(np.round(i.box, 2)) for i in self.inks if self._is_staff_line(i)},
            key=lambda b: b[1],
        )
        found = []
        while len(lines) >= 5:
            five, gaps = lines[:5], np.diff([line[1] for line in lines[:5]])
            is_staff = np.ptp(gaps) < 0.03 and np.ptp([line[2] for line in five]) < 0.1
            found += [(*five[0][:2], *five[4][2:])] * bool(is_staff)
            del lines[: 5 if is_staff else 1]
        return found

    def margin(self):
        """The least distance of any ink from the paper's edge."""
        boxes = np.array([ink.box for ink in self.inks])
        return min(boxes[:, :2].min(), ([self.width, self.height] - boxes[:, 2:]).min())

    def _neighbours(self):
        cells = defaultdict(list)
        for number, ink in enumerate(self._painted):
            left, top, right, bottom = (int(side // 4) for side in ink.box)
            for cell in product(range(left, right + 1), range(top, bottom + 1)):
                cells[cell].append(number)
        return {(a, b) for own in cells.values() for a in own for b in own if a < b}

    def _is_whited_out(self, first, second):
        """Whether the second sign was painted on a white ground of its own, over the first."""
        before = (self._painted[n].colour for n in range(second, first, -1))
        return next((c for c in before if c != self._painted[second].colour), None) == WHITE

    def lengths(self, kind):
        """Of the lines of that kind, in staff spaces. A line may be both filled and outlined."""
        boxes = {ink.colour: ink.box for ink in self.inks if ink.kind == kind}.values()
        return [np.hypot(box[2] - box[0], box[3] - box[1]) / self.space for box in boxes]

    def overlaps(self):
        """The kinds, page, place and area of each, on a page that is COLOURED."""
        found = []
        for first, second in self._neighbours():
            a, b = self._painted[first], self._painted[second]
            if WHITE in (a.colour, b.colour) or (most := leeway(a, b)) == np.inf:
                continue
            area = shared_ink(a, b) / self.space**2
            if area > most and not self._is_whited_out(first, second):
                place = np.maximum(a.box[:2], b.box[:2]).round().tolist()
                found.append((*sorted([a.kind, b.kind]), self.number, *place, round(area, 3)))
        return found

    def dynamics(self):
        """As they read. Letters with less than a third of a space between them are one."""
        words = []
        own = (each for each in self.letters if each.is_music and each.text in "pmf")
        for text, (left, top, right, bottom), _ in sorted(own, key=lambda each: each.box):
            middle = (top + bottom) / 2
            near = (
                w
                for w in words
                if left - w[1] < self.space / 3 and abs(middle - w[2]) < 0.8 * self.space
            )
            if word := next(near, None):
                word[:2] = word[0] + text, right
            else:
                words.append([text, right, middle])
        return [text for text, *_ in words]


def pages(path):
    return [
        Page(str(path), number, page) for number, page in enumerate(pypdfium2.PdfDocument(path), 1)
    ]
