"""Reading text as people really save it, and writing without ever losing a file."""

import codecs
import errno
import os
import re
import stat
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path
from typing import Any

from xencs.base import leftovers, limits
from xencs.base.context import holding
from xencs.base.errors import InputError, RenderError, XencsError, quote, suggest, warn
from xencs.base.inputs import note_read

PathLike = str | os.PathLike[str]
PARTIAL = ".xencs-partial"
_LOCKS_OPEN_FILES = sys.platform == "win32"

_folder: ContextVar[Path] = ContextVar("folder", default=Path())
# A Windows path's backslashes, and what TOML's double quotes or Python make of them.
_SLASHES = str.maketrans(
    {"\\": "/", "\a": "/a", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t", "\v": "/v"}
)
_USE_SLASHES = "write / between folders, on Windows too"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    """Inside, `locate` starts from `folder`: the paths in a file are relative to that file."""
    with holding(_folder, folder):
        yield


def locate(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or path == "":
        raise InputError(f"{quote(path)} is not a file name")
    given = _folder.get() / os.path.expanduser(path)
    if _has_backslash(path) and not os.path.exists(given):
        mended = _folder.get() / os.path.expanduser(os.fspath(path).translate(_SLASHES))
        return mended if os.path.exists(mended) else given
    return given


def relative(path: PathLike, folder: Path) -> str:
    """As a file in that folder would name it."""
    with suppress(ValueError):  # On another drive.
        return Path(os.path.relpath(path, folder)).as_posix()
    return str(path)


def _has_backslash(path: PathLike) -> bool:
    return any(ord(letter) in _SLASHES for letter in str(path).replace(os.sep, "/"))


def read_bytes(path: Path, limit: int = limits.TEXT_BYTES) -> bytes:
    note_read(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, not a file", place=str(path))
        data = b""
        if status.st_size <= limit:
            with path.open("rb") as file:
                data = file.read((status.st_size or limit) + 1)
    except OSError as error:
        cause, place = f"cannot be read: {reason(error)}", str(path)
        if _has_backslash(path):
            cause, place = f"{cause}; {_USE_SLASHES}", repr(place)[1:-1].replace("\\\\", "\\")
        raise InputError(cause, place=place) from None
    if max(status.st_size, len(data)) > limit:
        raise InputError(f"the file is past the limit of {limit:,} bytes", place=str(path))
    return data


def decode(data: bytes) -> str:
    r"""Text from UTF-8, -16 or -32, Windows-1252 or Latin-1, with plain newlines.

    >>> decode("é\r\n".encode("utf-16")), decode("é\r".encode("latin-1"))
    ('é\n', 'é\n')
    """
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not encodings and head.count(0) > len(head) // 4:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in [*encodings, "utf-8", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a\0")


def read_text(path: Path, limit: int = limits.TEXT_BYTES) -> str:
    text = decode(data := read_bytes(path, limit))
    # Accents stand alone in a Western word; a row of them is some other code page.
    garbled = re.search("[^\0-\x7f]{3}|Ã[^\0-\x7f]", text) if path.suffix == ".toml" else None
    if garbled and b"\0" not in data and garbled[0].encode() not in data:
        warn(f"{path} is not UTF-8, and {quote(garbled[0])} may be misread; save it as UTF-8")
    if "\0" in text:
        raise InputError("this is not a text file", place=str(path))
    return text


def parse_toml(text: str, place: object) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except RecursionError:
        raise InputError("brackets are nested too deeply", place=str(place)) from None
    except ValueError as error:
        cause = str(error)
        found = re.search(r" \(at line (\d+), column \d+\)$", cause)
        if found:
            line = text.split("\n")[int(found[1]) - 1]
            place, cause = f"{place}, line {found[1]}", cause[: found.start()]
            cause += f" in {quote(line.strip())}"
            if re.search("[“”‘’]", line):
                cause += '; TOML needs straight quotes (")'
            elif re.search(r'"[^"]*\\', line):
                cause += f"; in double quotes \\ starts an escape, so {_USE_SLASHES}"
            elif name := re.match(r"(?a)\s*\[(\w+)\.([\w-]*[^\w\"'.\]-][^\".\]]*)\]", line):
                cause += f'; put such a name in quotes: [{name[1]}."{name[2]}"]'
            elif time := re.search(r"=\s*(\d+:[\d:.]+)\s*(#|$)", line):
                cause += f'; put it in quotes: "{time[1]}"'
        raise InputError(f"not valid TOML: {cause}", place=str(place)) from None


def parse_json(text: str | bytes | bytearray) -> Any:
    import json

    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path), path)


def plain_key(key: object) -> str:
    """Letter case and hyphens do not matter in a key. Python has to write from_ for from."""
    plain = re.sub(r"[-\s]", "_", str(key).strip().lower())
    return "from" if plain == "from_" else plain


def table(data: object, keys: Iterable[str] | None = None, needs: str = "") -> dict[str, Any]:
    """A TOML table with plain keys, all among `keys`, that has those named in `needs`."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected a table of keys and values, not {quote(data)}")
    known = None if keys is None else list(keys)
    result: dict[str, Any] = {}
    for given, value in data.items():
        key = plain_key(given)
        if known is not None and key not in known:
            raise InputError(
                f"unknown key; {suggest(key, known, most=12)}", key=quote(str(given))[1:-1]
            )
        if key in result:
            raise InputError("is given twice", key=key)
        result[key] = value
    for key in needs.split():
        if key not in result:
            raise InputError("is missing", key=key)
    return result


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def write_error(path: Path, error: OSError) -> XencsError:
    """A full disk is a failed render; any other refusal is a bad choice of path."""
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EIO, getattr(errno, "EDQUOT", 0)):
        return RenderError(f"{path}: cannot be written: {reason(error)}")
    is_held = _LOCKS_OPEN_FILES and isinstance(error, PermissionError) and os.access(path, os.W_OK)
    cause = "another program has it open; close it there" if is_held else reason(error)
    return InputError(f"cannot be written: {cause}", place=str(path))


def partial_name() -> str:
    return f".{leftovers.owner()}{os.urandom(6).hex()}{PARTIAL}"


def put_in_place(spare: Path, target: Path) -> None:
    try:
        os.replace(spare, target)
    except OSError as error:
        raise write_error(target, error) from None


class Staging:
    """Files written under temporary names and renamed together, or not at all."""

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}

    def __enter__(self) -> "Staging":
        return self

    @contextmanager
    def file(self, path: Path) -> Iterator[Path]:
        """The temporary name to write `path` to."""
        try:
            target = Path(os.path.realpath(path))  # Write through a link, not over it.
            if target.is_dir():
                raise InputError("cannot be written: it is a folder", place=str(path))
            if target.exists() and not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, "it is read-only")
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except FileExistsError:
                raise NotADirectoryError(errno.ENOTDIR, "its folder is a file") from None
            if _LOCKS_OPEN_FILES and target.is_file():
                target.open("r+b").close()
            spare = target.with_name(partial_name())
            self._staged.setdefault(target, spare).touch()
            yield self._staged[target]
        except OSError as error:
            raise write_error(path, error) from None

    def discard(self) -> None:
        while self._staged:
            with suppress(OSError):
                self._staged.popitem()[1].unlink()

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            for target, spare in self._staged.items() if kind is None else ():
                put_in_place(spare, target)
        finally:
            self.discard()


def check_writable(paths: Iterable[Path]) -> None:
    """Fail now, not after a long render. What a kill has left beside them goes."""
    staging, paths = Staging(), list(paths)
    for folder in {os.path.dirname(os.path.realpath(path)) for path in paths}:
        leftovers.clear(folder)
    try:
        for path in paths:
            with staging.file(path):
                pass
    finally:
        staging.discard()


def write_text(path: Path, text: str) -> None:
    with Staging() as staging, staging.file(path) as spare:
        spare.write_text(text, encoding="utf-8", newline="\n")


def slug(text: str) -> str:
    """A user's name made safe as one file name.

    >>> slug("../Étude n° 1")
    'Étude-n-1'
    """
    return re.sub(r"\W+", "-", text).strip("-").encode()[:80].decode(errors="ignore") or "untitled"


def distinct(names: Iterable[str], joint: str = "-") -> list[str]:
    """The names, numbered where they would be the same but for letter case.

    >>> distinct(["a", "A", "b"])
    ['a', 'A-2', 'b']
    """
    taken: dict[str, str] = {}
    for name in names:
        options = (f"{name}{joint}{n}" if n > 1 else name for n in range(1, len(taken) + 2))
        free = next(option for option in options if option.casefold() not in taken)
        taken[free.casefold()] = free
    return list(taken.values())


def numbered(names: Sequence[str]) -> list[str]:
    """
    >>> numbered(["Violin", "Viola", "Violin"])
    ['Violin 1', 'Viola', 'Violin 2']
    """
    total, turns = Counter(names), {name: count(1) for name in names}
    return [f"{name} {next(turns[name])}" if total[name] > 1 else name for name in names]


def resource(folder: str) -> Path:
    """`orchestras` or `templates`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def cache_folder() -> Path:
    return Path(
        os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "xencs"
    ).absolute()
