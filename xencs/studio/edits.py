"""Changes to the text of a piece file that leave its comments and its order alone."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, InlineTable, Table, Whitespace

from xencs.base import kinds
from xencs.base.errors import InputError, quote
from xencs.base.files import plain_key
from xencs.piece.arrange import MAIN
from xencs.piece.layer import SHARED
from xencs.piece.piece import OF_LAYERS


def _item(value: Any) -> Any:
    """Tables are written inline, so that a value stays on the line of its key."""
    if isinstance(value, Mapping):
        inline = tomlkit.inline_table()
        inline.update({key: _item(each) for key, each in value.items() if each is not None})
        return inline
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array
    return tomlkit.item(value)


def typed(value: Any) -> str:
    """A value as its field shows it."""
    if value is None or isinstance(value, str):
        return value or ""
    return kinds.show(value) if isinstance(value, float) else str(_item(value).as_string())


def untyped(text: str, *, is_text: bool = False) -> Any:
    """What a field holds, as the value to be written.

    >>> untyped("0.5"), untyped("[1, 2]"), untyped("line(0, 1)"), untyped(" ")
    (0.5, [1, 2], 'line(0, 1)', None)
    """
    if not is_text and "#" not in text.split('"')[0]:
        with suppress(ValueError, RecursionError):
            (value,) = tomllib.loads(f"value = {text}").values()
            if isinstance(value, int | float | list | dict):
                return value
    return text.strip() or None


def _spelling(table: Mapping[str, Any], key: str) -> str:
    return next((given for given in table if plain_key(given) == key), key)


def _take_tail(table: Any) -> list[Any]:
    """The comments and blank lines at a table's end, which belong to whatever comes next."""
    body = table.value.body if isinstance(table, Table) else []
    tail: list[Any] = []
    while body and isinstance(body[-1][1], Comment | Whitespace):
        tail.insert(0, body.pop())
    return tail


@contextmanager
def _before_tail(table: Any) -> Iterator[None]:
    tail = _take_tail(table)
    yield
    if tail:
        table.value.body.extend(tail)


class Draft:
    """A piece file being changed. The file of one model's recipe becomes a layer called main."""

    def __init__(self, text: str) -> None:
        text = text.replace("\xa0", " ") if "\xa0=" in text or "=\xa0" in text else text
        try:
            self._root: Any = tomlkit.parse(text if text.endswith("\n") else text + "\n")
        except ValueError:
            raise InputError("the file is not valid TOML; mend it in your editor first") from None
        if _spelling(self._root, "model") in self._root:
            self._nest()

    def _nest(self) -> None:
        root, main = tomlkit.document(), tomlkit.table()
        waiting: list[Any] = []
        for key, item in self._root.body:
            waiting.append((key, item))
            if key is not None:
                home = root if plain_key(key.key) in ("xencs", "seed", *SHARED) else main
                for entry in waiting:
                    home.append(*entry)
                waiting = []
        for entry in waiting:
            main.append(*entry)
        root["layers"] = tomlkit.table(is_super_table=True).add(MAIN, main)
        self._root = tomlkit.parse(root.as_string())

    def text(self) -> str:
        return str(self._root.as_string())

    def _holder(self) -> Any:
        return self._root.get(_spelling(self._root, "layers"), {})

    def layers(self) -> dict[str, Any]:
        holder = self._holder()
        if isinstance(holder, list):
            tables = [each for each in holder if isinstance(each, Mapping)]
            return {str(each.get(_spelling(each, "name"))): each for each in tables}
        pairs = holder.items() if isinstance(holder, Mapping) else ()
        return {name: each for name, each in pairs if isinstance(each, Mapping)}

    def _table(self, layer: str | None) -> Any:
        if layer is not None and layer not in self.layers():
            raise InputError(f"there is no layer {quote(layer)} in the file")
        return self._root if layer is None else self.layers()[layer]

    def values(self, layer: str | None) -> dict[str, Any]:
        """Those of a layer, or with None those of the piece."""
        return {plain_key(key): value for key, value in self._table(layer).unwrap().items()}

    def set(self, layer: str | None, key: str, value: Any) -> None:
        """None removes the key."""
        table = self._table(layer)
        key = _spelling(table, key)
        with _before_tail(table):
            if value is None or isinstance(table.get(key), Table | AoT):
                table.pop(key, None)
            if value is None:
                return
            if layer is None and key not in table:
                self._add_above(tomlkit.dumps({key: _item(value)}))
            else:
                table[key] = _item(value)

    def _add_above(self, line: str) -> None:
        """After the piece's own keys, so that the first layer is not parted from its comment."""
        head, cut, has_keys = tomlkit.TOMLDocument(parsed=True), 0, False
        for key, item in self._root.body:
            if isinstance(item, Table | AoT):
                break
            head.append(key, item)
            has_keys |= key is not None
            if key is not None or (isinstance(item, Whitespace) and not has_keys):
                cut = len(head.as_string())
        text = self.text()
        self._root = tomlkit.parse(text[:cut] + line + text[cut:])

    def add(self, name: str, values: Mapping[str, Any]) -> None:
        if not name or name in self.layers():
            raise InputError(f"give the layer a name of its own, not {quote(name)}")
        holder = self._holder()
        if isinstance(holder, list):
            holder.append({"name": name, **values})
        elif isinstance(holder, InlineTable):
            holder[name] = _item(values)
        else:
            table = tomlkit.dumps({_spelling(self._root, "layers"): {name: dict(values)}})
            self._root = tomlkit.parse(f"{self.text().rstrip()}\n\n{table}")

    def remove(self, name: str) -> None:
        table, holder = self._table(name), self._holder()
        names = list(self.layers())
        tail = "".join(item.as_string() for _, item in _take_tail(table)).lstrip("\n")
        following = [self.layers()[other] for other in names[names.index(name) + 1 :]]
        if tail and following and isinstance(following[0], Table):
            following[0].trivia.indent, tail = tail + following[0].trivia.indent, ""
        del holder[names.index(name) if isinstance(holder, list) else name]
        self._root = tomlkit.parse(self.text().rstrip("\n") + "\n" + tail)
        for key in OF_LAYERS:
            given = self.values(None).get(key)
            if given and name in (named := [given] if given == name else kinds.items(given)):
                self.set(None, key, [other for other in named if other != name] or None)


def merged(base: str, ours: str, theirs: str) -> str | None:
    r"""Both changes to `base`, unless they touch the same lines.

    >>> merged("a\nb\n", "A\nb\n", "a\nB\n"), merged("a\n", "A\n", "B\n")
    ('A\nB\n', None)
    """
    lines = base.splitlines(keepends=True)
    changes = []
    for text in (ours, theirs):
        other = text.splitlines(keepends=True)
        for tag, first, last, start, end in SequenceMatcher(
            None, lines, other, autojunk=False
        ).get_opcodes():
            if tag != "equal":
                changes.append((first, last, other[start:end]))
    untouched = len(lines)
    for first, last, new in sorted(changes, reverse=True):
        if last > untouched:
            return None
        lines[first:last], untouched = new, first
    return "".join(lines)
