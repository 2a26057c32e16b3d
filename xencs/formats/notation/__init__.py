"""A score's notes as MusicXML.

`desks` gathers each person's notes, and `quantise` puts them on the beats of the timeline.
`voices` and `values` turn them into heads and rests. `dynamics`, `instructions` and `tempo` add
marks, `tape` adds a line for what is not written, and `document` writes.
"""

from xencs.formats.notation.document import Page, parts, text, write

__all__ = ["Page", "parts", "text", "write"]
