"""The controls of a running patch, as OSC sets them."""

import math
import socket
from contextlib import suppress
from typing import cast

from xencs.base import kinds
from xencs.base.errors import InputError
from xencs.composing.patch import Patch
from xencs.csound.run import Run
from xencs.live import script, server
from xencs.live.answers import Atoms, Session

_FORMS = {"/set": "NAME VALUE", "/get": "NAME", "/controls": "", "/ping": ""}
_BURST = 16
"""The most packets answered between two buffers, so that a flood cannot stop the sound."""


class Desk:
    def __init__(self, patch: Patch, run: Run) -> None:
        self._patch = patch
        self.write, self.read = run.csound.set_control, run.csound.control

    def answer(self, address: str, atoms: Atoms) -> Atoms:
        """/set answers with the value that the control took."""
        if address not in _FORMS:
            raise InputError(f"there is no such address; choose from {', '.join(_FORMS)}")
        if len(atoms) != len(_FORMS[address].split()):
            raise InputError(f"write {address} {_FORMS[address]}".strip())
        if address == "/ping":
            return []
        if address == "/controls":
            return [control.name for control in self._patch.controls]
        if address == "/get" and atoms[0] == "now" and "screens" in self._patch.data:
            return ["now", self.read("now")]
        control = script.find(self._patch, atoms[0])
        if address == "/set":
            value = kinds.number(atoms[1])
            if math.isnan(value):
                raise InputError("that is not a number")
            self.write(control.name, float(control.held(value)))
        return [control.name, self.read(control.name)]

    def attend(self, door: socket.socket, reply_port: int | None) -> None:
        """Answer what has arrived at a door that does not block."""
        with suppress(OSError):
            for _ in range(_BURST):
                data, (host, port, *scope) = door.recvfrom(65536)
                for packet in server.replies(cast(Session, self), data):
                    door.sendto(packet, (host, reply_port or port, *scope))
