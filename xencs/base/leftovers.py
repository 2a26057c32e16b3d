"""Temporary names that say which process made them, so that what a kill leaves can be cleared."""

import os
import platform
import re
import shutil
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

_NO_SUCH_PROCESS = 87
"""Windows' ERROR_INVALID_PARAMETER."""


@cache
def _machine() -> str:
    """Containers may share a folder and a host's name, and yet number their processes apart."""
    space = ""
    with suppress(OSError):
        space = os.readlink("/proc/self/ns/pid")
    return f"{zlib.crc32((platform.node() + space).encode()):08x}"


def owner() -> str:
    """For part of a temporary name."""
    return f"xencs-{_machine()}-{os.getpid()}-"


def _has_ended(process: int) -> bool:
    if sys.platform == "win32":  # There, os.kill would end it.
        import ctypes

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if handle := kernel.OpenProcess(0x1000, False, process):
            kernel.CloseHandle(handle)
        return not handle and ctypes.get_last_error() == _NO_SUCH_PROCESS
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def clear(folder: Path | str) -> None:
    """Of the temporary files and folders whose process is over."""
    form = re.compile(rf"\.?xencs-{_machine()}-(\d{{1,9}})-")
    with suppress(OSError):
        for name in os.listdir(folder):
            if (found := form.match(name)) and _has_ended(int(found[1])):
                shutil.rmtree(path := Path(folder, name), ignore_errors=True)
                with suppress(OSError):
                    path.unlink()
