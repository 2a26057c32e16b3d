"""A MusicXML file as a tree: compressed or not, in its declared encoding, by parts or by time."""

import io
import re
import zipfile
import zlib
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from xencs.base import limits
from xencs.base.errors import InputError
from xencs.formats import markup


def _tree(data: bytes) -> Element:
    text = markup.decoded(data)
    limits.check(text.count("<note"), 2 * limits.NOTES, "notes and rests")
    return markup.tree(text, "MusicXML")


def _unpacked(data: bytes) -> bytes:
    """The score that the container names, whatever it is called."""
    with zipfile.ZipFile(io.BytesIO(data)) as bundle:

        def member(name: str) -> bytes:
            limits.check(bundle.getinfo(name).file_size, limits.NOTES_BYTES, "bytes of MusicXML")
            return bundle.read(name)

        names = [
            name for name in bundle.namelist() if not re.match("META-INF|__MACOSX|mimetype", name)
        ]
        if "META-INF/container.xml" in bundle.namelist():
            listed = _tree(member("META-INF/container.xml")).iterfind(".//{*}rootfile")
            names = [name for each in listed if (name := each.get("full-path")) in names] + names
        if not names:
            raise InputError("there is no score in it")
        return member(names[0])


def _by_parts(score: Element) -> Element:
    parts: dict[str, Element] = {}
    for bar in score.findall("measure"):
        score.remove(bar)
        for share in bar.findall("part"):
            name = share.get("id", "")
            if name not in parts:
                parts[name] = SubElement(score, "part", id=name)
            SubElement(parts[name], "measure", bar.attrib).extend(share)
    score.tag = "score-partwise"
    return score


def parse(data: bytes) -> Element:
    """A <score-partwise>."""
    if data.startswith(b"PK"):
        try:
            data = _unpacked(data)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
            raise InputError("this compressed MusicXML file is damaged") from None
    score = _tree(data)
    for element in score.iter() if score.tag.startswith("{") else ():
        element.tag = element.tag.rpartition("}")[2]
    if score.tag not in ("score-partwise", "score-timewise"):
        raise InputError(f"this is not a MusicXML score: it opens with <{score.tag[:40]}>")
    return _by_parts(score) if score.tag == "score-timewise" else score


def text(score: Element) -> str:
    version = score.get("version", "3.1")
    kind = f"-//Recordare//DTD MusicXML {version} Partwise//EN"
    head = '<?xml version="1.0" encoding="UTF-8"?>\n'
    head += (
        f'<!DOCTYPE score-partwise PUBLIC "{kind}" "http://www.musicxml.org/dtds/partwise.dtd">\n'
    )
    return head + ElementTree.tostring(score, "unicode") + "\n"
