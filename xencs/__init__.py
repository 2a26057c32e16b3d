"""Compose with Xenakis's formal systems and render them through Csound."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from xencs.analogique import Analogique, Matrix, Screens
    from xencs.errors import InputError, RenderError, XencsError, XencsWarning
    from xencs.piece import Take, load, render

# Names load on first use, so that `xencs --help` imports neither NumPy nor a model.
_HOMES = {
    "analogique": "Analogique Matrix Screens",
    "errors": "InputError RenderError XencsError XencsWarning",
    "piece": "Take load render",
}

__all__ = [
    "Analogique",
    "InputError",
    "Matrix",
    "RenderError",
    "Screens",
    "Take",
    "XencsError",
    "XencsWarning",
    "load",
    "render",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"xencs.{module}"), name)
    raise AttributeError(f"module 'xencs' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
