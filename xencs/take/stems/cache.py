"""Sound kept by what it was made from, so that it is rendered only once.

An entry is a file of samples, some facts about them, and a checksum of both. It appears whole or
not at all, and is checked whenever it is opened. The cache never fails: it only misses.
"""

import json
import os
import re
import shutil
import struct
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from xencs.base import leftovers, limits
from xencs.base.errors import InputError, quote
from xencs.base.files import PARTIAL, cache_folder, partial_name
from xencs.base.frozen import frozen
from xencs.base.inputs import checksum

_ENDING = ".stem"
_FOOT = struct.Struct("<Q16s")
"""The length of the facts, and the checksum."""
_ABANDONED = 3600
"""Seconds after which a half-written entry of another machine has lost its process."""


def size_limit() -> int:
    """In bytes. XENCS_CACHE_LIMIT sets another, such as 500MB."""
    text = os.environ.get("XENCS_CACHE_LIMIT", "").strip()
    if not text:
        return limits.CACHE_BYTES
    if not (found := re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *(?:([kmgt])i?)?b?", text.lower())):
        raise InputError(f"{quote(text)} is not a size such as 500MB", place="XENCS_CACHE_LIMIT")
    unit: int = 1000 ** " kmgt".index(found[2] or " ")
    return round(float(found[1]) * unit)


@frozen
class Entry:
    """It stays readable while its file is open, even if the cache lets go of it."""

    file: BinaryIO
    facts: Mapping[str, Any]


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        """The user's cache, unless another folder is given."""
        self.folder, self.limit = folder or cache_folder() / "stems", size_limit()
        self._added = 0
        self._checked: set[tuple[object, ...]] = set()

    def _path(self, key: str) -> Path:
        return self.folder / (key + _ENDING)

    def open(self, key: str) -> Entry | None:
        """Its samples are checked only the first time, unless the file has been replaced."""
        try:
            file = self._path(key).open("rb", buffering=0)
        except OSError:
            return None
        with suppress(OSError, ValueError, struct.error):
            size = file.seek(-_FOOT.size, os.SEEK_END)
            length, expected = _FOOT.unpack(file.read())
            mark = key, os.fstat(file.fileno()).st_ino, size, expected
            if length <= size and (mark in self._checked or checksum(file, size) == expected):
                self._checked.add(mark)
                file.seek(size - length)
                facts = json.loads(file.read(length))
                if facts["key"] == key:
                    with suppress(OSError):
                        os.utime(self._path(key))
                    return Entry(file, facts)
        file.close()
        return None

    def facts(self, key: str) -> Mapping[str, Any] | None:
        """Of an entry whose samples are not wanted."""
        if entry := self.open(key):
            entry.file.close()
        return entry.facts if entry else None

    def keep(self, key: str, samples: Path, facts: Mapping[str, Any]) -> None:
        """The facts and the checksum are added to the end of `samples`."""
        spare = self.folder / partial_name()
        try:
            if samples.stat().st_size > self.limit:
                return
            with samples.open("a+b") as file:
                file.write(text := json.dumps({**facts, "key": key}).encode())
                size = file.tell()
                file.write(_FOOT.pack(len(text), checksum(file, size)))
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                os.link(samples, spare)
            except OSError:
                shutil.copyfile(samples, spare)
            os.replace(spare, self._path(key))
            self._added += size
            if self._added > self.limit / 20:
                self.trim()
        except OSError:
            with suppress(OSError):
                spare.unlink()

    def _files(self) -> Iterator[tuple[float, int, Path]]:
        """When each was last used, its size, and where it is."""
        with suppress(OSError), os.scandir(self.folder) as found:
            for each in found:
                with suppress(OSError):
                    if each.name.endswith((_ENDING, PARTIAL)):
                        yield each.stat().st_mtime, each.stat().st_size, Path(each.path)

    def usage(self) -> tuple[int, int]:
        """The count of entries, and their bytes."""
        sizes = [size for _, size, _ in self._files()]
        return len(sizes), sum(sizes)

    def trim(self) -> None:
        """If anything was added, let go of what has been longest unused, down to the limit."""
        if not self._added:
            return
        leftovers.clear(self.folder)
        room, self._added = self.limit, 0
        for used, size, path in sorted(self._files(), reverse=True):
            room -= size
            is_past_limit = path.suffix == _ENDING and room < 0
            is_abandoned = path.suffix == PARTIAL and time.time() - used > _ABANDONED
            if is_past_limit or is_abandoned:
                with suppress(OSError):
                    path.unlink()

    def clear(self) -> None:
        for _, _, path in list(self._files()):
            path.unlink(missing_ok=True)
