"""A composer's own Csound code, with the file and line that each of its lines came from."""

from bisect import bisect_right
from dataclasses import field
from typing import NamedTuple

from xencs.base.frozen import frozen


class Origin(NamedTuple):
    """From line `first` on, a text is that of `file` from its line `line`."""

    first: int
    file: str
    line: int


@frozen
class Code:
    """Text that may be joined from several files, and still knows where each line came from."""

    text: str
    origins: tuple[Origin, ...] = field(default=(), compare=False)

    def place(self, number: int) -> tuple[str, int]:
        """The file and line of one of its own lines."""
        index = bisect_right([origin.first for origin in self.origins], number) - 1
        origin = self.origins[index] if index >= 0 else Origin(1, "the orchestra", 1)
        return origin.file, origin.line + number - origin.first

    def within(self, whole: str) -> "Code":
        """A text that holds this one. Its lines before that belong to no file."""
        above = whole.count("\n", 0, whole.index(self.text))
        origins = self.origins or (Origin(1, "the orchestra", 1),)
        moved = (origin._replace(first=origin.first + above) for origin in origins)
        return Code(whole, (Origin(1, "", 1), *moved))

    def inserted(self, at: int, lines: str) -> "Code":
        """With lines that belong to no file, before the line that begins at an index."""
        number, count = 1 + self.text.count("\n", 0, at), lines.count("\n")
        above = (origin for origin in self.origins if origin.first < number)
        below = (o._replace(first=o.first + count) for o in self.origins if o.first > number)
        own = Origin(number, "", 1), Origin(number + count, *self.place(number))
        return Code(self.text[:at] + lines + self.text[at:], (*above, *own, *below))
