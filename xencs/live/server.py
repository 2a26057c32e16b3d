"""The UDP loop. Whatever arrives, it answers and goes on."""

import logging
import socket
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

from pythonosc.osc_message import OscMessage
from pythonosc.parsing.osc_types import get_string, write_float, write_int, write_string

from xencs.base import limits
from xencs.base.errors import InputError, XencsError
from xencs.base.files import reason
from xencs.live.answers import Atoms, Session

ERROR = "/error"
_AS_KNOWN = bytes.maketrans(b"Sc", b"si")
"""python-osc skips symbols and characters, which are laid out as strings and integers are."""
_VALUES = "ihfdsScbrmtTFN"
"""The types that then give an argument."""


class _Message(NamedTuple):
    address: str
    params: list[Any]


@lru_cache(1024, typed=True)
def _encoded(atom: int | float | str) -> tuple[str, bytes]:
    if isinstance(atom, str):
        return "s", write_string(atom)
    return ("i", write_int(atom)) if isinstance(atom, int) else ("f", write_float(atom))


def _packet(address: str, atoms: Atoms) -> bytes:
    """Answers repeat a few words, so this is quicker than python-osc's builder."""
    encoded = list(map(_encoded, atoms))
    tags = "," + "".join(tag for tag, _ in encoded)
    return write_string(address) + write_string(tags) + b"".join(data for _, data in encoded)


def _parsed(data: bytes) -> _Message:
    address, start = get_string(data, 0)
    tags, end = get_string(data, start) if data[start:] else ("", start)
    params = OscMessage(data[:start] + data[start:end].translate(_AS_KNOWN) + data[end:]).params
    if "[" not in tags:
        types = [tag for tag in tags if tag in _VALUES]
        params = [
            chr(param) if tag == "c" else param for tag, param in zip(types, params, strict=True)
        ]
    return _Message(address, params)


def _messages(data: bytes, depth: int = 0) -> Iterator[_Message]:
    """A bundle's messages are answered at once, whatever its time."""
    if not data.startswith(b"#bundle\0"):
        if not data.startswith(b"/"):
            raise InputError("this is not an OSC message")
        try:
            message = _parsed(data)
        except Exception:  # python-osc reports a damaged message in several ways.
            raise InputError("the OSC message is damaged") from None
        yield message
        return
    limits.check(depth, limits.NESTING, "levels of bundles")
    at = 16
    while at < len(data):
        size = int.from_bytes(data[at : at + 4], "big")
        yield from _messages(data[at + 4 : at + 4 + size], depth + 1)
        at += 4 + size


def replies(session: Session, data: bytes) -> Iterator[bytes]:
    """An answer has its request's address. An error has that address, and the cause."""
    try:
        limits.check(len(data), limits.MESSAGE_BYTES, "bytes in a message")
        for message in _messages(data):
            # An error is never answered, so that two servers cannot keep each other busy.
            if message.address != ERROR:
                yield _reply(session, message)
    except InputError as error:
        yield _packet(ERROR, ["", str(error)])


def _reply(session: Session, message: _Message) -> bytes:
    try:
        atoms = message.params
        if not all(isinstance(atom, int | float | str) for atom in atoms):
            raise InputError("only numbers and text are understood")
        packet = _packet(message.address, session.answer(message.address, atoms))
        limits.check(len(packet), limits.REPLY_BYTES, "bytes in a reply")
        return packet
    except Exception as error:  # Even a fault of our own must not end a concert.
        cause = str(error) if isinstance(error, XencsError) else f"internal error: {error!r}"
        return _packet(ERROR, [message.address[:200], cause[:1000].replace("\0", " ")])


def listen(host: str, port: int) -> socket.socket:
    try:
        family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        door = socket.socket(family, kind)
        # macOS sends no datagram that is larger than this buffer, and it begins at 9,216 bytes.
        for buffer in (socket.SO_SNDBUF, socket.SO_RCVBUF):
            door.setsockopt(
                socket.SOL_SOCKET, buffer, max(door.getsockopt(socket.SOL_SOCKET, buffer), 1 << 17)
            )
        door.bind(address)
    except (OSError, UnicodeError) as error:
        why = reason(error) if isinstance(error, OSError) else "that is no address"
        raise InputError(f"cannot listen on {host}, port {port}: {why}") from None
    return door


def serve(door: socket.socket, session: Session, reply_port: int | None) -> NoReturn:
    # python-osc logs each unknown type of argument, and a stranger could fill a disk with that.
    logging.disable(logging.WARNING)
    door.settimeout(0.25)  # On Windows, Ctrl-C does not break into a wait for a datagram.
    while True:
        with suppress(OSError):
            data, (host, port, *scope) = door.recvfrom(65536)
            for packet in replies(session, data):
                door.sendto(packet, (host, reply_port or port, *scope))
