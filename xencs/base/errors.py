"""What xencs raises, and the helpers that word it."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from xencs.base.context import holding

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class XencsError(Exception):
    """The root of every error that xencs raises."""

    exit_code = 1


class RenderError(XencsError):
    """Csound is missing or failed, or its result could not be written."""


class InputError(XencsError, ValueError):
    """Bad input. `place` is the file, line or layer; `key` the parameter at fault.

    >>> print(InputError("must be at least 1", place="piece.toml, line 4", key="screens"))
    piece.toml, line 4, screens: must be at least 1
    """

    exit_code = 2

    def __init__(self, cause: str, *, place: str = "", key: str = "") -> None:
        super().__init__(cause)
        self.cause, self.place, self.key = cause, place, key
        self.layer: str | None = None

    def __str__(self) -> str:
        where = ", ".join(filter(None, [self.place, self.key]))
        return f"{where}: {self.cause}" if where else self.cause


class XencsWarning(UserWarning):
    """Something the user should hear of, such as a peak past full scale."""


def warn(message: str) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(message, XencsWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Inside, and on this thread alone, `warn` only adds to the list that is given."""
    with holding(_collected, collected := list[str]()):
        yield collected


hushed = collected_warnings
"""For a reading that is only being tried, whose warnings nobody wants."""


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.place = ", ".join(filter(None, [str(place), error.place]))
        raise


@contextmanager
def about(key: str) -> Iterator[None]:
    """Lay any InputError raised inside on the parameter `key`."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), key=key) from None


def on_one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def quote(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    try:
        text = value if isinstance(value, str) else repr(value)
    except ValueError:  # Python will not print an integer of thousands of digits.
        text = "a huge number"
    text = on_one_line(text[:61])
    text = text if len(text) <= 60 else text[:59] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def _slips(typed: str, meant: str) -> int:
    """How many letters were added, dropped, changed or swapped with the next."""
    rows = [list(range(len(meant) + 1))]
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, other in enumerate(meant, 1):
            cost = min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != other))
            if i > 1 and j > 1 and (typed[i - 2], letter) == (other, meant[j - 2]):
                cost = min(cost, rows[-2][j - 2] + 1)
            row.append(cost)
        rows.append(row)
    return rows[-1][-1]


def _is_near(typed: str, meant: str) -> bool:
    """A slip for every four letters or so, or one word is the start or the end of the other."""
    short, long = sorted((typed, meant), key=len)
    if len(short) >= 4 and (long.startswith(short) or long.endswith(short)):
        return True
    return _slips(typed, meant) <= min((len(long) + 1) // 4, 2)


def suggest(word: object, choices: Iterable[str], most: int = 40) -> str:
    """The cure for an unknown word: a name that is near it; or the choices; or some of them.

    >>> suggest("screns", ["screens", "start"])
    'did you mean "screens"?'
    """
    from difflib import get_close_matches

    options = list(choices)
    typed, by_lower = str(word)[:80].lower(), {option.lower(): option for option in options}
    for candidate in get_close_matches(typed, by_lower, n=5):
        if _is_near(typed, candidate):
            return f'did you mean "{by_lower[candidate]}"?'
    if len(options) <= most:
        return "choose from " + ", ".join(options)
    nearest = get_close_matches(typed, by_lower, n=5, cutoff=0)
    return f"the nearest of the {len(options)} are " + ", ".join(map(by_lower.__getitem__, nearest))


def pointing(cause: str, text: str, index: int, cure: str) -> InputError:
    """An error that shows one line of `text` with a caret under `index`."""
    left = max(text.rfind("\n", 0, index) + 1, index - 60)
    shown = on_one_line(text[left : index + 30].split("\n")[0])
    column = f"column {index - text.rfind(chr(10), 0, index)}"
    if "\n" in text.strip():
        column = f"line {text.count(chr(10), 0, index) + 1}, {column}"
    return InputError(f"{cause} ({column})\n  {shown}\n  {' ' * (index - left)}^ {cure}")
