"""MusicXML as a PDF. Verovio lays out the music as SVG pages, and Typst binds them, with fonts."""

import base64
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xencs.base import extras
from xencs.base.errors import RenderError
from xencs.base.scratch import Scratch
from xencs.formats.notation.marks import UNSEEN
from xencs.formats.notation.sheet import MARGIN

_PURPOSE = "a PDF"
_MUSIC_FONT = "Leland"
_TEXT_FONT = "STIXGeneral"
"""It comes with Matplotlib, and has the widths of Times, which Verovio assumes."""
_USUAL_STAFF = 7.2
"""Millimetres from the top line to the bottom one, at Verovio's full size."""
_SMALL_TITLE = re.compile(r'(class="pgHead">.*?<tspan font-size=")(\d+)')
"""Verovio passes over the sizes of a file's own heading, whose first line is the title."""
_PAGE_NUMBERS = f"""#set page(foreground: context if here().page() > 1 {{
  place(top + center, dy: 7mm, text(font: "{_TEXT_FONT}", 10pt)[-- #here().page() --])
}})"""


def check(purpose: str = _PURPOSE) -> None:
    for module in ("verovio", "typst", "brotli"):
        extras.need(module, purpose)


def _sizes(musicxml: str) -> tuple[float, float, float]:
    """The paper's width and height and a staff's, in millimetres, from the file's defaults."""
    staff, width, height = (
        float(re.findall(f"<{tag}>([^<]+)", musicxml[:100_000])[0])
        for tag in ("millimeters", "page-width", "page-height")
    )
    return round(width * staff / 40), round(height * staff / 40), staff


def _adapted(musicxml: str) -> str:
    """Verovio leaves room for the tempos that are unseen, and moves each mark to its bar line.

    It would also drop the marks and tempos that stand over a multi-bar rest.
    """
    musicxml = re.sub("<measure-style>.*?</measure-style>", "", musicxml)
    seen = re.sub(f"<direction [^>]*><direction-type><words>{UNSEEN}<.*?</direction>", "", musicxml)
    boxed = r'<words enclosure="rectangle" font-weight="bold" font-style="normal">\1</words>'
    return re.sub('<rehearsal halign="left">(.*?)</rehearsal>', boxed, seen)


def _pages(musicxml: str) -> Iterator[str]:
    verovio = extras.need("verovio", _PURPOSE)
    verovio.enableLog(verovio.LOG_OFF)
    width, height, staff = _sizes(musicxml)
    # Verovio counts tenths of a millimetre. A larger page, shrunk to the paper, has smaller notes.
    tenths = 10 * _USUAL_STAFF / staff
    sides = ("Left", "Right", "Top", "Bottom")
    margins = {f"pageMargin{side}": round(MARGIN * tenths) for side in sides}
    engraver = verovio.toolkit(False)
    engraver.setResourcePath(str(Path(verovio.__file__).with_name("data")))
    engraver.setOptions(
        {
            "pageWidth": round(width * tenths),
            "pageHeight": round(height * tenths),
            **margins,
            "font": _MUSIC_FONT,
            "footer": "none",
            "breaks": "line" if "new-system" in musicxml else "auto",
            "smuflTextFont": "none",
            "justifyVertically": True,
            "spacingStaff": 11,
            "spacingSystem": 10,
            "spacingLinear": 0.2,
            "spacingNonLinear": 0.55,
            # It takes a tape line for an empty staff.
            "condense": "none" if "<staff-lines>" in musicxml else "auto",
            "minLastJustification": 0,
            "shrinkToFit": True,
            "xmlIdSeed": 1,
        }
    )
    if not engraver.loadData(_adapted(musicxml)) or not engraver.getPageCount():
        raise RenderError("Verovio could not lay out this score; write a .musicxml instead")
    for number in range(1, engraver.getPageCount() + 1):
        # Typst would take the indentation for text, and misplace the title.
        page = re.sub(r">\n\s*<", "><", engraver.renderToSVG(number))
        page = _SMALL_TITLE.sub(lambda found: f"{found[1]}{int(found[2]) * 3 // 2}", page, 1)
        yield re.sub(r'font-family="Times[^"]*"', f'font-family="{_TEXT_FONT}"', page)


def _fonts(folder: Path) -> list[str]:
    """The folders of the fonts. That for notes within text is unpacked from Verovio's styles."""
    import matplotlib
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    data = Path(extras.need("verovio", _PURPOSE).__file__).with_name("data")
    packed = re.findall(r"base64,([\w+/=]+)", (data / f"{_MUSIC_FONT}.css").read_text("utf-8"))
    font: Any = TTFont(io.BytesIO(base64.b64decode(packed[0])), recalcTimestamp=False)
    font.flavor = None
    font.save(folder / "music.ttf")
    return [str(folder), str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]


def engraved(musicxml: str) -> bytes:
    check()
    width, height, _ = _sizes(musicxml)
    lines = [f"#set page(width: {width}mm, height: {height}mm, margin: 0mm)"]
    lines.append("#set document(date: none)")
    if "<credit " in musicxml:  # Verovio numbers the pages only under a heading that it made.
        lines.append(_PAGE_NUMBERS)
    with Scratch() as folder:
        for number, page in enumerate(_pages(musicxml)):
            (folder / f"{number}.svg").write_text(page, encoding="utf-8")
            lines.append(f'#page(image("{number}.svg", width: 100%, height: 100%, fit: "contain"))')
        (source := folder / "score.typ").write_text("\n".join(lines), encoding="utf-8")
        typst = extras.need("typst", _PURPOSE)
        return bytes(typst.compile(str(source), font_paths=_fonts(folder)))
