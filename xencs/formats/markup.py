"""XML as programs really save it."""

import codecs
import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from xencs.base.errors import InputError
from xencs.base.files import decode

_WIDER = {"shift_jis": "cp932", "windows-31j": "cp932", "gb2312": "gb18030", "gbk": "gb18030"}
"""What Windows writes under these names."""


def decoded(data: bytes) -> str:
    """In its declared encoding, and without the declaration.

    A byte-order mark outweighs the declaration, which editors often leave as it was.
    """
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    try:
        name = declared[1].decode().lower() if declared else "utf-8"
        codec = codecs.lookup(_WIDER.get(name, name)).name
        is_usual = codec.startswith("utf") or codec in ("iso8859-1", "ascii")
        text = decode(data) if is_usual else data.decode(codec)
    except (LookupError, UnicodeError):
        text = decode(data)
    return re.sub(r"^\s*<\?xml[^>]*\?>", "", text)


def tree(text: str, kind: str) -> Element:
    """`kind` names the format, for an error."""
    if "<!ENTITY" in text[:10_000]:
        raise InputError(f"it defines entities of its own, which {kind} has no need of")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError(f"cannot be read as {kind}: {error}") from None
