"""Where one take's stems are made, and what has happened there."""

import threading
from dataclasses import dataclass, field
from pathlib import Path

from xencs import __version__
from xencs.base.inputs import Inputs, key_of
from xencs.base.scratch import Scratch
from xencs.csound import engines
from xencs.csound.writer import Writer
from xencs.take.stems.cache import Cache


@dataclass
class Workshop:
    asked_engine: str
    scratch: Scratch
    writer: Writer
    cache: Cache
    own_cache: Cache
    """For stems that stand for this take only."""
    inputs: Inputs = field(default_factory=Inputs)
    """The files that a composer's code has read or looked for."""
    notices: dict[tuple[str, str], None] = field(default_factory=dict)
    """What the user should hear of, by layer."""
    rendered: dict[str, None] = field(default_factory=dict)
    """The layers of which something had to be rendered."""
    filed: dict[str, Path] = field(default_factory=dict)
    """The sounds that have been written for Csound to read, by their keys."""
    _turns: dict[str, threading.Lock] = field(default_factory=dict)

    @staticmethod
    def open(engine: str, data_name: str, *, uses_cache: bool) -> "Workshop":
        """The names of its data files start with `data_name`."""
        scratch = Scratch()
        own, writer = Cache(scratch.folder / "stems"), Writer(scratch.folder, data_name)
        return Workshop(engine, scratch, writer, Cache() if uses_cache else own, own)

    @property
    def engine(self) -> str:
        """Choosing one loads it, so that is left until something is rendered."""
        return engines.choose(self.asked_engine)

    def key(self, *makings: str) -> str:
        return key_of(__version__, self.engine, engines.version(self.engine), *makings)

    def turn_at(self, key: str) -> threading.Lock:
        """Where two layers need the same stem, the second waits and finds it in the cache."""
        return self._turns.setdefault(key, threading.Lock())
