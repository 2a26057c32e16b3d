"""Programs written for release 0.2 build a Score from parts, and read fields that have moved."""

from dataclasses import fields
from functools import wraps
from typing import Any, TypeVar

from xencs.score.listing import Listing
from xencs.score.sources import Orchestra, Synthesis

T = TypeVar("T")
_IN_ORDER = ("title", "sr", "duration", "channels", "parts", "orchestra", "block", "gain", "seed")


def _with_source(values: dict[str, Any]) -> dict[str, Any]:
    def taken(kind: Any) -> dict[str, Any]:
        return {each.name: values.pop(each.name) for each in fields(kind) if each.name in values}

    source = Synthesis(**{"parts": (), "orchestra": Orchestra(), **taken(Synthesis)})
    listing = Listing(source.parts, **taken(Listing))
    return values | {"source": source, "listing": listing}


def also_as_released(score: type[T]) -> type[T]:
    fill = score.__init__

    @wraps(fill)
    def fill_either_way(self: T, *given: Any, **named: Any) -> None:
        is_from_parts = isinstance(given[4], tuple | list) if given[4:] else "source" not in named
        if is_from_parts:
            fill(self, **_with_source(dict(zip(_IN_ORDER, given, strict=False)) | named))
        else:
            fill(self, *given, **named)

    def moved(self: T, name: str) -> Any:
        for side in () if name.startswith("_") else ("listing", "source"):
            if hasattr(holder := object.__getattribute__(self, side), name):
                return getattr(holder, name)
        raise AttributeError(f"a Score has no {name!r}")

    score.__init__, score.__getattr__ = fill_either_way, moved  # type: ignore[method-assign, assignment, attr-defined]
    return score
