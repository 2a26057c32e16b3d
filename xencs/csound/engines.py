"""The two ways into Csound: ctcsound for an installed Csound 6, and the bundled Csound 7."""

import ctypes
import ctypes.util
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Protocol, TypeVar

from xencs.base.arrays import Floats
from xencs.base.errors import RenderError, XencsError, about
from xencs.base.kinds import pick
from xencs.csound import diagnosis as trouble
from xencs.csound import echo

T = TypeVar("T")
NAMES = ("auto", "ctcsound", "bundled")
_LEAVE_SIGNALS_AND_EXIT = 3  # CSOUNDINIT_NO_SIGNAL_HANDLER | CSOUNDINIT_NO_ATEXIT
_MODULES = 32  # More than any build has drivers for audio and MIDI.
ALONE = threading.Lock()
"""Making an instance, compiling in it and destroying it touch state that all instances share."""
_warm: list["Performance"] = []
"""An idle instance keeps the plugins loaded for the others."""
_LOADING = threading.Lock()


class Performance(Protocol):
    """One run of Csound."""

    def start(self, options: Sequence[str], csd: str) -> bool:
        """Compile as the `csound` command would, but reading no .csoundrc; False if that fails."""

    def advance(self) -> int:
        """Make about as many frames as -b says; not 0 at the end, and below 0 after a failure."""

    def frames(self) -> int:
        """How many it has made."""

    def send(self, channel: str, samples: Floats) -> None:
        """Fill an audio channel with one control block."""

    def control(self, channel: str) -> float: ...

    def set_control(self, channel: str, value: float) -> None: ...

    def shape(self) -> tuple[int, int, int]:
        """Sample rate, channels, and samples in a control block."""

    def messages(self) -> str:
        """What Csound has said since the last call."""

    def full_scale(self) -> float: ...

    def watch_files(self, note: Callable[[str, bool], object]) -> None:
        """`note` is told each file that Csound opens, and whether to write it."""

    def drivers(self) -> list[str]: ...

    def close(self) -> None: ...


@cache
def _keep_jack(engine: type) -> list[ctypes.CDLL]:
    """Each instance loads and unloads JACK's library, which leaks thread keys every time it loads.

    They run out at about the 340th render, and the process crashes; so the library is held open.
    """
    with suppress(OSError), open("/proc/self/maps", encoding="utf-8", errors="replace") as maps:
        return [ctypes.CDLL(path) for path in set(re.findall(r"/.*/libjack[^/\n]*", maps.read()))]
    return []


def _without_rc(path: str, mode: str) -> int | None:
    """Csound 7 reads a .csound7rc however it is given options; so it is handed an empty file."""
    is_rc = Path(path).name == ".csound7rc" or path == os.environ.get("CSOUND7RC")
    if not is_rc or not os.path.exists(path):
        return None
    fopen = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fopen
    fopen.restype = ctypes.c_void_p
    return int(fopen(os.fsencode(os.devnull), b"r"))


class _Six:
    def __init__(self, module: Any) -> None:
        self._module, self._csound = module, module.Csound()
        self._csound.createMessageBuffer(False)

    def start(self, options: Sequence[str], csd: str) -> bool:
        # Some options bear on compiling; and all must come after the file's own to override them.
        self._set(options)
        with echo.muted():
            if self._module.libcsound.csoundCompileCsd(self._csound.cs, os.fsencode(csd)):
                return False
        self._set(options)
        return not self._csound.start()

    def _set(self, options: Sequence[str]) -> None:
        for option in options:
            self._module.libcsound.csoundSetOption(self._csound.cs, os.fsencode(option))

    def advance(self) -> int:
        return int(self._csound.performBuffer())

    def frames(self) -> int:
        return int(self._csound.currentTimeSamples())

    def control(self, channel: str) -> float:
        return float(self._csound.controlChannel(channel)[0])

    def set_control(self, channel: str, value: float) -> None:
        self._csound.setControlChannel(channel, value)

    def send(self, channel: str, samples: Floats) -> None:
        self._call("csoundSetAudioChannel", channel.encode(), samples.ctypes.data)

    def _call(self, function: str, *pointers: object) -> int:
        """For the functions that the binding declares or calls wrongly."""
        prototype = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * (1 + len(pointers)))
        return int(prototype((function, self._module.libcsound))(self._csound.cs, *pointers))

    def shape(self) -> tuple[int, int, int]:
        return round(self._csound.sr()), self._csound.nchnls(), self._csound.ksmps()

    def messages(self) -> str:
        said = []
        while self._csound.messageCnt():
            # The binding's own firstMessage fails on bytes that are not UTF-8.
            said.append(self._module.libcsound.csoundGetFirstMessage(self._csound.cs) or b"")
            self._csound.popFirstMessage()
        return b"".join(said).decode("utf-8", "replace")

    def full_scale(self) -> float:
        return float(self._csound.get0dBFS())

    def watch_files(self, note: Callable[[str, bool], object]) -> None:
        def opened(_: object, path: bytes, kind: int, writing: int, temporary: int) -> None:
            if not temporary:
                note(os.fsdecode(path), bool(writing))

        self._csound.setFileOpenCallback(opened)

    def drivers(self) -> list[str]:
        name, kind, names = ctypes.c_char_p(), ctypes.c_char_p(), []
        for number in range(_MODULES):
            if self._call("csoundGetModule", number, ctypes.byref(name), ctypes.byref(kind)):
                break
            if name.value and kind.value == b"audio":
                names.append(name.value.decode())
        return names

    def close(self) -> None:
        _keep_jack(_Six)
        self._csound.cleanup()
        self._csound.destroyMessageBuffer()
        del self._csound


class _Seven:
    def __init__(self, module: Any) -> None:
        self._csound = module.Csound()
        self._csound.create_message_buffer(False)

    def start(self, options: Sequence[str], csd: str) -> bool:
        self._buffer = next((int(o[2:]) for o in options if o.startswith("-b")), 1)
        self._csound.set_open_file_callback(_without_rc)
        failed = self._csound.compile("csound", *options, csd)
        self._csound.set_open_file_callback(None)
        return not failed and not self._csound.start()

    def advance(self) -> int:
        step = self._csound.perform_ksmps
        for _ in range(max(1, self._buffer // self._csound.get_ksmps())):
            if status := step():
                return int(status)
        return 0

    def frames(self) -> int:
        return int(self._csound.get_current_time_samples())

    def control(self, channel: str) -> float:
        return float(self._csound.get_control_channel(channel))

    def set_control(self, channel: str, value: float) -> None:
        self._csound.set_control_channel(channel, value)

    def send(self, channel: str, samples: Floats) -> None:
        self._csound.set_audio_channel(channel, samples.tolist())

    def shape(self) -> tuple[int, int, int]:
        return round(self._csound.get_sr()), self._csound.get_channels(), self._csound.get_ksmps()

    def messages(self) -> str:
        said = []
        while self._csound.get_message_cnt():
            try:
                said.append(self._csound.get_first_message() or "")
            except UnicodeDecodeError as error:
                said.append(error.object.decode("latin-1"))
            self._csound.pop_first_message()
        return "".join(said)

    def full_scale(self) -> float:
        return float(self._csound.get_0dBFS())

    def watch_files(self, note: Callable[[str, bool], object]) -> None:
        def opened(path: str, kind: object, writing: bool, temporary: bool) -> None:
            if not temporary and not path.endswith(".csound7rc"):
                note(path, writing)

        self._csound.set_file_open_callback(opened)

    def drivers(self) -> list[str]:
        modules = filter(None, map(self._csound.get_module, range(_MODULES)))
        return [name for name, kind in modules if kind == "audio"]

    def close(self) -> None:
        _keep_jack(_Seven)
        del self._csound


@contextmanager
def _replaced(module: object, name: str, stand_in: object) -> Iterator[None]:
    kept = getattr(module, name)
    setattr(module, name, stand_in)
    try:
        yield
    finally:
        setattr(module, name, kept)


def _import_ctcsound() -> Any:
    """ctcsound asks for library names that only -dev packages provide; find the real ones."""

    class Found(ctypes.CDLL):
        def __init__(self, name: Any, *args: Any, **options: Any) -> None:
            if name in ("libcsound64.so", "libcsnd6.so"):
                try:
                    return super().__init__(f"{name}.6.0", *args, **options)
                except OSError:
                    name = ctypes.util.find_library(name[3:-3]) or name
            super().__init__(name, *args, **options)

    with (
        _replaced(ctypes, "CDLL", Found),
        _replaced(ctypes.util, "find_library", trouble.find_library),
    ):
        return import_module("ctcsound")


def _import_cycsound() -> Any:
    """Load the bundled Csound privately.

    On Linux cycsound asks for RTLD_GLOBAL, which lets its own C++ and codec libraries stand in for
    everyone's: matplotlib then fails to import. Its plugins need only libm to be global.
    """
    if sys.platform != "linux":
        return import_module("cycsound")
    ctypes.CDLL("libm.so.6", os.RTLD_GLOBAL)
    with _replaced(sys, "setdlopenflags", lambda flags: None):
        return import_module("cycsound")


def aside(work: Callable[[str], T], name: str) -> T:
    """Csound makes its thread round tiny floats to zero, so it is never run on the caller's."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work, name).result()


def _load(name: str) -> tuple[Any, BaseException | None]:
    """The engine's module, or why there is none."""
    with _LOADING:
        return _loaded(name)


@cache
def _loaded(name: str) -> tuple[Any, BaseException | None]:
    return aside(_import, name)


def _import(name: str) -> tuple[Any, BaseException | None]:
    try:
        if name == "ctcsound":
            module = _import_ctcsound()
            module.csoundInitialize(_LEAVE_SIGNALS_AND_EXIT)
        else:
            module = _import_cycsound()
            module.initialize(_LEAVE_SIGNALS_AND_EXIT)
    except (Exception, SystemExit) as error:  # A binding's import may raise anything.
        return None, error
    return module, None


def choose(name: str) -> str:
    """The engine that `name` stands for here. XENCS_ENGINE sets what "auto" means."""
    with about("engine"):
        name = pick(name, NAMES)
        if name == "auto":
            name = pick(os.environ.get("XENCS_ENGINE") or name, NAMES)
    if name != "auto":
        return name
    if not _load("ctcsound")[0] and find_spec("cycsound"):
        return "bundled"
    return "ctcsound"


def is_there(name: str) -> bool:
    return bool(_load(name)[0])


@cache
def fault(name: str) -> str:
    """Why an engine cannot be used, and the cure; empty if it can."""
    if (error := _load(name)[1]) is None:
        return ""
    explain = trouble.of_installed if name == "ctcsound" else trouble.of_bundled
    return aside(lambda _: explain(error), name)


def _module(name: str) -> Any:
    if module := _load(name)[0]:
        return module
    other = "bundled" if name == "ctcsound" else "ctcsound"
    raise RenderError(f"{fault(name)}\n  {fault(other) or f'--engine {other} is there'}")


def open_performance(name: str) -> Performance:
    return (_Six if name == "ctcsound" else _Seven)(_module(name))


def version(name: str) -> str:
    module = _module(name)
    code = module.libcsound.csoundGetVersion() if name == "ctcsound" else module.get_version()
    return trouble.dotted(code)


def warm_up(name: str) -> None:
    """Begin to load an engine and its plugins, which is slow only the first time."""

    def load() -> None:
        with suppress(XencsError), ALONE:
            if not _warm:
                _warm.append(open_performance(choose(name)))

    threading.Thread(target=load, daemon=True).start()
