"""The loops that Python is too slow for, in C. Other threads go on while one runs."""

import ctypes
from functools import cache
from pathlib import Path

from xencs.base.errors import RenderError
from xencs.base.files import Staging, cache_folder
from xencs.base.kernels import build

_ADDRESS, _WHOLE, _REAL = ctypes.c_void_p, ctypes.c_int64, ctypes.c_double
_ARGUMENTS: dict[str, list[type]] = {
    "advance_walks": [_ADDRESS] * 10,
    "add_taps": [_ADDRESS, _WHOLE, _WHOLE, _ADDRESS, _ADDRESS, _ADDRESS],
    "open_room": [_ADDRESS, _REAL, _WHOLE, _REAL],
    "run_room": [_ADDRESS, _ADDRESS, _WHOLE, _WHOLE, _ADDRESS, _ADDRESS],
}


def _library() -> Path:
    """The one built at the install. A checkout whose C has changed since builds another."""
    name = build.library_name()
    for path in (build.FOLDER / name, cached := cache_folder() / name):
        if path.is_file():
            return path
    with Staging() as staging, staging.file(cached) as spare:
        try:
            build.compile_library([*build.system_compilers(), build.ZIG], spare)
        except OSError as error:
            cause = f"the C code of xencs is not built, and no compiler here can build it ({error})"
            raise RenderError(f"{cause}; install xencs again with pip") from None
    return cached


@cache
def kernels() -> ctypes.CDLL:
    """Its functions take arrays by their addresses. The .c files here describe them."""
    library = ctypes.CDLL(str(_library()))
    for name, arguments in _ARGUMENTS.items():
        function = getattr(library, name)
        function.argtypes, function.restype = arguments, None
    return library
