"""Packages that only some uses need."""

from importlib import import_module
from typing import Any

from xencs.base.errors import InputError

_EXTRAS = {"distributed": "cluster"} | dict.fromkeys(("verovio", "typst", "brotli"), "pdf")
_EXTRAS |= dict.fromkeys(("slab", "h5py"), "binaural")
_EXTRAS |= dict.fromkeys(("flask", "tomlkit"), "studio")
_EXTRAS |= {"python_calamine": "spreadsheets"}


def lacking(package: str, purpose: str) -> InputError:
    cure = f'pip install "xencs[{_EXTRAS[package]}]"'  # Windows' own shell knows no other quotes.
    return InputError(f"{purpose} needs {package}, which is not installed: {cure}")


def need(module: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise lacking(module.partition(".")[0], purpose) from None
