"""One piece in the studio: its versions, and all that the page can do to it."""

import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from xencs.base import kinds
from xencs.base.errors import InputError
from xencs.base.files import read_text, resource, slug
from xencs.composing.recipe import draw_seed
from xencs.models import recipe_class, summaries
from xencs.piece import stored
from xencs.studio.document import Conflict, Document
from xencs.studio.edits import Draft, typed, untyped
from xencs.studio.folder import check_within, confined
from xencs.studio.sounds import Sounds
from xencs.studio.version import Version
from xencs.studio.view import view
from xencs.take import open_take
from xencs.take.saving import WRITERS

GALLERY = ("dusk", "confluence", "fans", "gates", "percussion", "quartet", "rondo", "screens")
"""pyproject.toml puts these in the wheel."""
EMPTY = f"xencs = {stored.FORMAT}\n"
_WORDS = ("title", "after", "section", "file", "orc")
"""Keys whose values stay text even if they look like numbers."""


def gallery_piece(name: str) -> str:
    return read_text(resource("renders") / f"{kinds.pick(name, GALLERY)}.toml")


def _beginning(name: str) -> dict[str, Any]:
    """The keys of a new layer. A model that plays nothing by itself starts from a preset."""
    model = recipe_class(name)
    values = {"model": model.model}
    try:
        model()
    except InputError:
        if model.presets:
            values["preset"] = next(iter(model.presets))
    return values


class Session:
    def __init__(self, path: Path) -> None:
        self.document, self.sounds = Document(path), Sounds()
        self._seed = draw_seed()
        self._latest: Version | None = None
        self._readable: Version | None = None
        self._good: list[Version] = []
        """The last two that composed, the newer last."""
        self._view: dict[str, Any] | None = None
        self._lock = threading.RLock()

    def refresh(self) -> Version:
        with self._lock:
            text = self.document.read()
            if not self._latest or not self._latest.is_current(text):
                self.sounds.cancel()
                number = self._latest.number + 1 if self._latest else 1
                self._latest = Version(number, text, self.document.path, self._seed)
                self._view = None
                if self._latest.draft:
                    self._readable = self._latest
                if self._latest.made:
                    self._good = [*self._good[-1:], self._latest]
            return self._latest

    def state(self, known: int = 0) -> dict[str, Any]:
        """Only the progress of the render, if the page already has this version."""
        with self._lock:
            latest = self.refresh()
            state: dict[str, Any] = {"version": latest.number, "progress": self.sounds.progress}
            if known == latest.number:
                return state
            good = self._good if latest.made or latest.error else []
            self._view = self._view or view(latest, self._readable, good[-1] if good else None)
            return (
                state
                | self._view
                | {
                    "file": self.document.path.name,
                    "good": good[-1].number if good else None,
                    "previous": good[0].number if len(good) > 1 else None,
                    "undo": bool(self.document.done),
                    "redo": bool(self.document.undone),
                    "models": summaries(),
                    "gallery": GALLERY,
                }
            )

    def version(self, number: int) -> Version | None:
        return next((version for version in self._good if version.number == number), None)

    def _edit(self, change: Callable[[Draft], object]) -> None:
        """The first change writes down the seed that has been heard, so that the file is too."""

        def changed(text: str) -> str:
            draft = Draft(text)
            untouched = draft.text()
            change(draft)
            if "seed" not in draft.values(None):
                draft.set(None, "seed", self._seed)
            return text if draft.text() == untouched else draft.text()

        self.document.edit(changed)

    def set(self, layer: str | None, values: Mapping[str, Any], seen: Mapping[str, str]) -> None:
        """`seen` is what the page showed for those keys when the change was begun."""

        def change(draft: Draft) -> None:
            now = draft.values(layer)
            for key, value in values.items():
                if key in seen and typed(now.get(key)) != seen[key]:
                    raise Conflict("was changed in the file meanwhile, and stays so", key=key)
                draft.set(layer, key, value)

        self._edit(change)

    def enter(self, layer: str | None, key: str, text: str, seen: str) -> None:
        self.set(layer, {key: untyped(text, is_text=key in _WORDS)}, {key: seen})

    def reroll(self, layer: str | None) -> None:
        self.set(layer, {"seed": draw_seed()}, {})

    def add(self, name: str, model: str, at: float) -> None:
        values = _beginning(model) | ({"at": at} if at else {})
        self._edit(lambda draft: draft.add(kinds.text(name).strip(), values))

    def remove(self, layer: str) -> None:
        self._edit(lambda draft: draft.remove(layer))

    def borrow(self, name: str) -> None:
        """Fill an empty piece from the gallery. Its own keys and comments stay."""

        def filled(text: str) -> str:
            own, draft = Draft(text), Draft(gallery_piece(name))
            if own.layers():
                raise Conflict("the piece already has layers")
            for key in own.values(None):
                draft.set(None, key, None)
            return own.text() + draft.text()

        self.document.edit(filled)

    def save(self, name: str, ending: str) -> list[str]:
        """As `xencs render` does it, into renders/ beside the piece."""
        folder, ending = self.document.folder, kinds.pick(ending, WRITERS)
        self._edit(lambda draft: None)
        latest = self.refresh()
        if not latest.made:
            raise InputError(latest.error["text"] if latest.error else "add a layer first")
        target = folder / "renders" / (slug(name) + ending)
        check_within(folder, target.parent)
        # A format may bring further files with it, and each is written through any link.
        for link in filter(Path.is_symlink, target.parent.glob("*")):
            check_within(folder, link)
        if target.resolve() == self.document.path:
            raise InputError("that is the piece file itself; choose another name")
        with confined(folder), open_take(self.document.path) as take:
            return [path.relative_to(folder).as_posix() for path in take.save(target)]
