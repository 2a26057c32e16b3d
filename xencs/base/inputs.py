"""The files that some sound was made from, known by their content.

The cache, batches, --watch and the studio all keep their sound for as long as its Inputs hold.
"""

import os
import stat
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

import xxhash

from xencs.base.context import holding

SEARCHED = ("SSDIR", "SFDIR", "SADIR", "INCDIR", "MFDIR")
"""The variables that list the folders in which Csound looks for a file."""
_SETTLED = 2 * 10**9
"""Nanoseconds. A file that changed more lately could change again, and keep its time stamps."""
_MOST_KNOWN = 10_000

_known: dict[tuple[int, ...], str] = {}
_noted: ContextVar["Inputs | None"] = ContextVar("noted", default=None)


def key_of(*makings: str) -> str:
    return xxhash.xxh3_128_hexdigest("\0".join(makings).encode(errors="surrogateescape"))


def checksum(file: BinaryIO, size: int) -> bytes:
    """Of so many bytes from a file's start."""
    state, space = xxhash.xxh3_128(), memoryview(bytearray(1 << 18))
    file.seek(0)
    while size > 0 and (count := file.readinto(space[:size])):  # type: ignore[attr-defined]
        state.update(space[:count])
        size -= count
    return state.digest()


def file_digest(path: Path | str) -> str:
    """Of its contents; empty if it cannot be read. It is read again only if it may have changed."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            return ""
        times = status.st_mtime_ns, status.st_ctime_ns
        mark = status.st_dev, status.st_ino, status.st_size, *times
        if known := _known.get(mark):
            return known
        is_settled = time.time_ns() - max(times) > _SETTLED
        with open(path, "rb") as file:
            digest = checksum(file, status.st_size).hex()
    except (OSError, ValueError):
        return ""
    if is_settled and status.st_ino and len(_known) < _MOST_KNOWN:
        _known[mark] = digest
    return digest


def _searched_folders() -> list[str]:
    """Csound divides a list of folders at a semicolon, and where no drive has one, at a colon."""
    lists = ";".join(os.environ.get(variable, "") for variable in SEARCHED)
    return list(filter(None, lists.replace(os.pathsep, ";").split(";")))


def _digest(name: str) -> str:
    if not os.path.isabs(name):
        found = [file_digest(os.path.join(folder, name)) for folder in ("", *_searched_folders())]
        return key_of(*filter(None, found))
    if name.endswith(os.sep):
        try:
            return key_of(*sorted(each for each in os.listdir(name) if not each.startswith(".")))
        except OSError:
            return ""
    return file_digest(name)


class Inputs:
    """Each file's content as it was before it was first read. A missing file is among them.

    A whole path is one file; with a slash at its end, the list of a folder. Any other name stands
    for all the files that Csound might find by it: in the current folder, and in those SEARCHED.
    """

    def __init__(self, digests: Mapping[str, str] | None = None) -> None:
        self.digests = dict(digests or {})

    def add(self, name: str, digest: str | None = None) -> None:
        if name not in self.digests:
            self.digests[name] = _digest(name) if digest is None else digest

    def add_sought(self, names: Iterable[str], folder: str) -> None:
        """Those that Csound looks for. It looks first in the `folder` in which it runs."""
        for name in names:
            self.add(beside := os.path.normpath(os.path.join(folder, name)))
            if not self.digests[beside] and not os.path.isabs(name):
                self.add(name)

    def add_found(self, path: str, digest: str, folder: str) -> None:
        """A file that Csound has opened, and the names by which it may have been sought."""
        self.add(path, digest)
        for other in (
            () if Path(path).is_relative_to(folder) else (os.getcwd(), *_searched_folders())
        ):
            if Path(path).is_relative_to(searched := Path(folder, other)):
                self.add_sought([str(Path(path).relative_to(searched))], folder)

    def update(self, digests: Mapping[str, str]) -> None:
        for name, digest in list(digests.items()):
            self.add(name, digest)

    def hold(self) -> bool:
        """Whether all are still as they were."""
        return all(_digest(name) == digest for name, digest in list(self.digests.items()))


@contextmanager
def noting(inputs: Inputs) -> Iterator[Inputs]:
    """Inside, every file that is read, or looked for in vain, is added to `inputs`."""
    with holding(_noted, inputs):
        yield inputs


def note_read(path: Path, *, is_folder: bool = False) -> None:
    """Before it is read."""
    if (inputs := _noted.get()) is not None:
        inputs.add(os.path.abspath(path) + os.sep * is_folder)


def note_digests(digests: Mapping[str, str]) -> None:
    """Of files that were read elsewhere: by Csound, or for a stem that the cache had."""
    if (inputs := _noted.get()) is not None:
        inputs.update(digests)
