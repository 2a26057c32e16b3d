"""A passage whose edges may be given by name."""

import math
import re

import numpy as np

from xencs.base.errors import InputError, about
from xencs.score import moments
from xencs.score.listing import Listing, Span
from xencs.score.timeline import NEAR


def _bar(listing: Listing, number: int) -> Span:
    timeline = listing.timeline
    bar = timeline.bars.bar(number - 1)
    start, end = timeline.seconds(np.array([bar.start, bar.end])).tolist()
    if listing.has_staves and start >= listing.length:
        last = timeline.bar_at(listing.length - NEAR) + 1
        raise InputError(f"there is no bar {number}: the last is {last}")
    return start, end


def _named(listing: Listing, text: str) -> Span:
    """The second that it names; and where that mark, layer, section or bar ends."""
    ends = [*(time for time, _ in listing.marks[1:]), math.inf]
    numbers = re.findall(r"(?i)\bbar\W*([1-9]\d{0,4})\b", text)
    names = {
        "mark": {name: (time, end) for (time, name), end in zip(listing.marks, ends, strict=False)},
        "layer": dict(listing.layers) | {own.name: (own.start, own.end) for own in listing.insets},
        "section": dict(listing.sections),
        "bar": {number: _bar(listing, int(number)) for number in numbers},
    }
    if listing.layout.marks is None:  # The composer's names come before our letters.
        names["mark"] = names.pop("mark")
    (start, end), is_end, offset = moments.find(text, names)
    return (end if is_end else start) + offset, end + offset


def passage_of(
    listing: Listing, first: float | str | None, last: float | str | None
) -> Span | None:
    """A name is where something begins. Named twice, it is the whole of that."""
    if first is None and last is None:
        return None
    spans = []
    for key, edge in (("from", first or 0), ("to", math.inf if last is None else last)):
        with about(key):
            spans.append(_named(listing, edge) if isinstance(edge, str) else (edge, edge))
    opening, closing = spans
    start, end = max(opening[0], 0), closing[1] if closing == opening else closing[0]
    if start >= end:
        raise InputError(f"must be later than the start, {start:g} s", key="to")
    return start, end
