"""A temporary folder, and the names of files as Csound can open them."""

import itertools
import os
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xencs.base import leftovers
from xencs.base.errors import InputError, RenderError
from xencs.base.files import reason

_NEEDS_ASCII = sys.platform == "win32"


@contextmanager
def in_scratch() -> Iterator[None]:
    """Inside, a file that cannot be written is one in the temporary folder."""
    try:
        yield
    except OSError as error:
        cause = f"cannot write to the temporary folder (TMPDIR): {reason(error)}"
        raise RenderError(cause) from None


def _short_name(folder: str) -> str:
    """The DOS name of a folder, if its drive keeps such names."""
    if sys.platform == "win32":
        import ctypes

        name = ctypes.create_unicode_buffer(1024)
        if 0 < ctypes.windll.kernel32.GetShortPathNameW(folder, name, len(name)) < len(name):
            return name.value
    return folder


def for_csound(path: Path) -> Path:
    """Csound on Windows reads a path in the local code page, so only ASCII is sure to be found."""
    name = os.path.abspath(path)
    if _NEEDS_ASCII and not name.isascii() and not (name := _short_name(name)).isascii():
        cure = "copy it to a place whose whole path has only ASCII letters"
        raise InputError(f"Csound cannot open it on Windows; {cure}", place=str(path))
    return Path(name)


def _folder_in(parent: str) -> Path:
    leftovers.clear(parent)
    return Path(tempfile.mkdtemp(prefix=leftovers.owner(), dir=parent))


def _new_folder() -> Path:
    usual = os.path.abspath(tempfile.gettempdir())
    if not _NEEDS_ASCII or usual.isascii():
        return _folder_in(usual)
    for parent in (_short_name(usual), os.environ.get("PROGRAMDATA"), os.environ.get("PUBLIC")):
        if parent and parent.isascii():
            with suppress(OSError):
                return _folder_in(parent)
    raise RenderError(
        f"Csound cannot read the temporary folder {usual}; set TMPDIR to one with an ASCII name"
    )


class Scratch:
    """It is removed when it is forgotten, if not before; after a kill, by the next one."""

    def __init__(self) -> None:
        with in_scratch():
            self.folder = _new_folder()
        self.remove = weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self._numbers = itertools.count()

    def __enter__(self) -> Path:
        return self.folder

    def __exit__(self, *_: object) -> None:
        self.remove()

    def check_room(self, size: int) -> None:
        """Refuse now what would fill the disk after a long render."""
        if size > (free := shutil.disk_usage(self.folder).free):
            raise RenderError(
                f"this take needs {size / 1e9:.3g} GB in the temporary folder (TMPDIR), "
                f"which has {free / 1e9:.3g} GB free"
            )

    def new(self, ending: str) -> Path:
        """A name that no other file has."""
        return self.folder / f"{next(self._numbers)}{ending}"
