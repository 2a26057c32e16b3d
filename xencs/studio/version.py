"""One text of the piece, read and composed: or the fault that stops it."""

from pathlib import Path
from typing import Any

from xencs.base.errors import InputError, XencsError, collected_warnings
from xencs.base.files import parse_toml
from xencs.piece import stored
from xencs.piece.piece import Piece
from xencs.score import Score
from xencs.studio.edits import Draft
from xencs.studio.folder import Reads, check_programs, confined


def fault(error: XencsError) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"text": str(error), "cause": error.cause, "key": error.key, "layer": error.layer}
    return {"text": str(error), "cause": str(error), "key": "", "layer": None}


class Version:
    """`seed` stands in where the file has none. A piece with no layer has no score and no error."""

    def __init__(self, number: int, text: str, path: Path, seed: int) -> None:
        self.number, self.text, self.folder = number, text, path.parent
        self.draft: Draft | None = None
        self.made: tuple[Piece, Score] | None = None
        self.error: dict[str, Any] | None = None
        self.warnings: list[str] = []
        self.reads = Reads(self.folder)
        """Its renders add the files that Csound opens."""
        try:
            with confined(self.folder, self.reads), collected_warnings() as self.warnings:
                parse_toml(text, path.name)
                self.draft = Draft(text)
                self._compose({"seed": seed} | self.draft.values(None))
        except XencsError as error:
            self.error = fault(error)

    def _compose(self, values: dict[str, Any]) -> None:
        stored.check_format(values.pop("xencs", stored.FORMAT))
        if values.get("layers"):
            piece = Piece(**values)
            check_programs(piece, self.folder)
            self.made = piece, piece.score()

    def is_current(self, text: str) -> bool:
        """Whether neither the text nor a file that it names has changed."""
        return text == self.text and self.reads.hold()
