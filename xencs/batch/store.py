"""A batch's folder: the takes, and under .takes/ a record of each that is finished."""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xencs.base.errors import InputError
from xencs.base.files import PARTIAL, check_writable, put_in_place, write_text
from xencs.base.inputs import Inputs
from xencs.batch import preview
from xencs.batch.jobs import Job

_PREVIEWS = (preview.PICTURE, preview.AUDIO)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _lock(handle: int) -> None:
    """Raises BlockingIOError if another has it. A file system that has no locks is trusted."""
    if sys.platform == "win32":
        import msvcrt

        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
    else:
        import fcntl

        with suppress(PermissionError):
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    """The lock goes with its process, so a killed batch leaves none behind."""
    is_windows = sys.platform == "win32"  # It cannot lock a folder.
    lock, how = (folder / ".takes" / ".lock", os.O_CREAT) if is_windows else (folder, os.O_RDONLY)
    handle = os.open(lock, how)
    try:
        try:
            _lock(handle)
        except BlockingIOError:
            raise InputError("another batch is writing to it", place=str(folder)) from None
        yield
    finally:
        os.close(handle)


@dataclass(frozen=True, slots=True)
class Store:
    folder: Path

    @property
    def scratch(self) -> Path:
        return self.folder / ".takes" / ".scratch"

    def kept(self, name: str, what: str) -> Path:
        return self.folder / ".takes" / f"{name}.{what}"

    @contextmanager
    def open(self) -> Iterator[None]:
        """Clears away what a killed batch left half done."""
        check_writable([self.folder / "manifest.json", self.scratch.with_name("any")])
        with _alone(self.folder):
            shutil.rmtree(self.scratch, ignore_errors=True)
            for stray in [
                *self.folder.glob(f".*{PARTIAL}"),
                *self.folder.glob(f".takes/*{PARTIAL}"),
            ]:
                stray.unlink()
            try:
                yield
            finally:
                shutil.rmtree(self.scratch, ignore_errors=True)

    def finished(self, job: Job) -> dict[str, Any] | None:
        """The take's measurements, if its files are just what this job would make."""
        with suppress(OSError, ValueError, KeyError, AttributeError, TypeError):
            record = json.loads(self.kept(job.name, "json").read_bytes())
            if (
                record.pop("key") == job.key
                and record.pop("is_closed")
                and Inputs(record.pop("inputs")).hold()
                and all(
                    _sha256(self.folder / name) == sum_ for name, sum_ in record["files"].items()
                )
                and all(self.kept(job.name, what).exists() for what in _PREVIEWS)
            ):
                return dict(record)
        return None

    def keep(self, job: Job, measured: dict[str, Any]) -> dict[str, Any]:
        """The record goes first and comes back last, so it never speaks for other files."""
        self.kept(job.name, "json").unlink(missing_ok=True)
        made = self.scratch / job.name
        record = measured | {"files": {p.name: _sha256(p) for p in sorted(made.glob("out/*"))}}
        for name in record["files"]:
            put_in_place(made / "out" / name, self.folder / name)
        for what in _PREVIEWS:
            put_in_place(made / what, self.kept(job.name, what))
        write_text(self.kept(job.name, "json"), json.dumps({"key": job.key, **record}))
        shutil.rmtree(made, ignore_errors=True)
        return {key: value for key, value in record.items() if key not in ("inputs", "is_closed")}
