"""What a reader meets in a file and does not apply.

Every reader knows what it applies and what is harmless. Whatever else it meets, it gives to
`leave_out`, and the user gets one warning for the file.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xencs.base.context import holding
from xencs.base.errors import at, quote, warn

_MOST_KINDS, _MOST_EXAMPLES = 30, 6


class Omissions:
    """
    >>> found = Omissions()
    >>> found.add("trills", 2), found.add("words", example="rit."), found.add("fermatas", 0)
    (None, None, None)
    >>> print(found)
    trills (2), words (1: "rit.")
    >>> for word in "abcdefg":
    ...     found.add("words", example=word)
    >>> print(found)
    trills (2), words (8: "rit.", "a", "b", "c", "d", "e", …)
    """

    def __init__(self) -> None:
        self.counts = Counter[str]()
        self._examples = defaultdict[str, Counter[str]](Counter)

    def add(self, what: str, count: int = 1, example: str = "") -> None:
        if count:
            self.counts[what] += count
            self._examples[what].update([example] if example else [])

    def _told(self, what: str) -> str:
        examples = self._examples[what]
        shown = [quote(text) for text, _ in examples.most_common(_MOST_EXAMPLES)]
        shown += ["…"] * (len(examples) > len(shown))
        return f"{what} ({self.counts[what]:,}{': ' * bool(shown)}{', '.join(shown)})"

    def __str__(self) -> str:
        told = [self._told(what) for what in list(self.counts)[:_MOST_KINDS]]
        more = len(self.counts) - len(told)
        return ", ".join(told) + (f", and {more:,} other kinds" if more else "")


_current: ContextVar[Omissions | None] = ContextVar("omissions", default=None)


def leave_out(what: str, count: int = 1, example: str = "") -> None:
    """`what` is a plural noun. Outside `omissions`, nobody hears of it."""
    if (found := _current.get()) is not None:
        found.add(what, int(count), example)


@contextmanager
def omissions(place: object) -> Iterator[None]:
    """What is left out inside is told at the end, in one warning."""
    with holding(_current, found := Omissions()):
        yield
    if found.counts:
        warn(f"{place}: left out: {found}")


@contextmanager
def reading(path: object) -> Iterator[None]:
    """Inside, both errors and omissions are those of this file."""
    with omissions(path), at(path):
        yield
