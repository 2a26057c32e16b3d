"""Where an engine is, or why it did not load, in words that a composer can act on."""

import ctypes
import os
import sys
from contextlib import suppress
from ctypes.util import find_library as _as_ctypes_finds

_CURES = {
    "linux": "sudo apt-get install csound libcsnd6-6.0v5 (Debian and Ubuntu)",
    "darwin": "brew install csound",
}
INSTALL = _CURES.get(sys.platform, "run the installer of Csound 6.18 from csound.com")
_WHEELS = "Linux x86-64 with glibc 2.31, macOS 12 and Windows x64, or later"


def find_library(name: str) -> str | None:
    """As ctypes finds it; or in Homebrew on Apple silicon, where ctypes does not look."""
    if (found := _as_ctypes_finds(name)) or sys.platform != "darwin":
        return found
    home = os.environ.get("HOMEBREW_PREFIX") or "/opt/homebrew"
    places = f"Frameworks/{name}.framework/{name}", f"lib/lib{name}.dylib"
    paths = (f"{home}/{within}{place}" for within in ("", "opt/csound/") for place in places)
    return next(filter(os.path.isfile, paths), None)


def dotted(code: int) -> str:
    """
    >>> dotted(6181)
    '6.18.1'
    """
    return f"{code // 1000}.{code % 1000 // 10}.{code % 10}"


def _binding(package: str) -> str:
    from importlib import metadata

    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return package


def _library() -> str | None:
    """The installed Csound's version, asked of the library itself since the binding is no help."""
    found = find_library("CsoundLib64" if sys.platform == "darwin" else "csound64")
    for name in filter(None, ["libcsound64.so.6.0", found]):
        with suppress(OSError, AttributeError):
            return dotted(ctypes.CDLL(name).csoundGetVersion())
    return None


def _is_absent(package: str, error: BaseException) -> bool:
    return isinstance(error, ModuleNotFoundError) and error.name == package


def _said(error: BaseException) -> str:
    return str(error) or type(error).__name__


def of_installed(error: BaseException) -> str:
    if _is_absent("ctcsound", error):
        return f"ctcsound is not installed. To get it: pip install ctcsound, and {INSTALL}"
    binding = _binding("ctcsound")
    if version := _library():
        return (
            f"{binding} cannot use the installed Csound {version} ({_said(error)}). "
            f"It needs all of Csound 6.18. To get it: {INSTALL}"
        )
    # Where there is no library, Windows and macOS have the binding load one named None.
    is_noise = isinstance(error, TypeError | AttributeError)
    detail = "" if is_noise else f" ({_said(error)})"
    return f"Csound 6 was not found by {binding}{detail}. To get it: {INSTALL}"


def of_bundled(error: BaseException) -> str:
    if _is_absent("cycsound", error):
        return f"the bundled Csound 7 is missing. On {_WHEELS}: pip install cycsound"
    return (
        f"the bundled Csound 7 of {_binding('cycsound')} does not load ({_said(error)}). "
        "Try: pip install --force-reinstall --no-deps cycsound"
    )
