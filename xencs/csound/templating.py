"""The jinja2 templates, and what keeps a user's text from being read as Csound code."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2
import xxhash
from jinja2.bccache import Bucket

from xencs.base.errors import XencsError, on_one_line
from xencs.base.files import Staging, cache_folder, resource

_TWINS = {"<": "‹", ">": "›", '"': "”", "\\": "∖"}


def comment(text: object, keep: str = "") -> str:
    """Text that cannot end a Csound comment, open a tag or continue onto the next line.

    >>> comment('</CsScore> */ {{ "a"\\nb')
    '‹/CsScore› * / { { ”a” b'
    """
    line = on_one_line(str(text))
    line = line.translate({ord(c): twin for c, twin in _TWINS.items() if c not in keep})
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\{)(?=\{)|(?<=\})(?=\})", " ", line)


def figure(value: float) -> str:
    """A number for Csound, with no exponent and no idle zeros."""
    return f"{value:.9f}".rstrip("0").rstrip(".") if value else "0"


class _Compiled(jinja2.BytecodeCache):
    """Compiling the templates takes a tenth of a short render. Any failure here only costs that."""

    def _path(self, bucket: Bucket) -> Path:
        return cache_folder() / "templates" / f"{bucket.key}-{jinja2.__version__}"

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            data = self._path(bucket).read_bytes()
            if xxhash.xxh3_64_digest(data[8:]) == data[:8]:
                bucket.bytecode_from_string(data[8:])

    def dump_bytecode(self, bucket: Bucket) -> None:
        data = bucket.bytecode_to_string()
        with suppress(XencsError), Staging() as staging, staging.file(self._path(bucket)) as spare:
            spare.write_bytes(xxhash.xxh3_64_digest(data) + data)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates")),
        autoescape=lambda name: ".html" in (name or ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=_Compiled(),
    )
    environment.filters.update(comment=comment, figure=figure)
    return environment


def template(name: str) -> jinja2.Template:
    return _environment().get_template(name)
