"""The `xencs` command: a table of commands that load when called, and one way to fail."""

import atexit
import gc
import os
import signal
import sys
import warnings
from contextlib import suppress
from typing import Annotated, Any, NoReturn

import typer

from xencs import __version__
from xencs.base.errors import InputError, XencsError, XencsWarning
from xencs.cli.commands import Group

app = typer.Typer(cls=Group, rich_markup_mode=None, pretty_exceptions_enable=False)


def _version(asked: bool) -> None:
    if asked:
        print(f"xencs {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True)] = False,
) -> None:
    if not context.invoked_subcommand:
        print(context.get_help())


def _show_warning(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
    if issubclass(category, XencsWarning):
        print(f"warning: {message}", file=sys.stderr)


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def run(arguments: list[str]) -> int:
    """Run a command line and give its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", XencsWarning)
            warnings.showwarning = _show_warning
            status = app(arguments, prog_name="xencs", standalone_mode=False)
        sys.stdout.flush()
        return int(status or 0)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 1
    except (XencsError, typer.TyperException) as error:
        if isinstance(error, InputError) and error.key and not error.place:
            error.key = "--" + error.key.replace("_", "-")
        message = str(error) if isinstance(error, XencsError) else error.format_message()
        print(f"error: {message}", file=sys.stderr)
        return error.exit_code
    except MemoryError:
        print("error: there is not enough memory for this", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error.filename or 'output'}: {error.strerror or error}", file=sys.stderr)
        return 1


def _keep_freed_memory() -> None:
    """glibc otherwise hands every large array back to the system, and pays to get it again."""
    import ctypes

    trim_threshold, mmap_threshold = -1, -3
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(trim_threshold, 64 << 20)
        mallopt(mmap_threshold, 16 << 20)


def main() -> NoReturn:
    # No matrix here is large enough to repay a pool of threads, which is slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Start-up makes many objects and next to no garbage.
    gc.set_threshold(300_000)
    _keep_freed_memory()
    signal.signal(signal.SIGTERM, _interrupt)
    # Under nohup, a closed terminal is meant to stop nothing.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, _interrupt)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    status = run(sys.argv[1:])
    # Taking Python apart is slow, and Csound may be stuck in a call that never returns.
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)
