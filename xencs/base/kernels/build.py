"""Compiling the C files of this folder into one library.

hatch_build.py runs this file when xencs is installed, so it imports nothing from xencs.
"""

import os
import shlex
import sys
import zlib
from pathlib import Path

FOLDER = Path(__file__).parent
ZIG = (sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline")
"""The compiler in the package ziglang, for a machine that has none."""
# A fused multiply-add rounds otherwise than its two steps, and would change a seed's walks.
_FLAGS = ("-shared", "-O3", "-std=c11", "-ffp-contract=off", "-fno-math-errno")


def library_name() -> str:
    """It changes with the code, so that a library of older code is never loaded."""
    code = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.[ch]")))
    return f"kernels-{zlib.crc32(code):08x}{'.dll' if sys.platform == 'win32' else '.so'}"


def system_compilers() -> list[tuple[str, ...]]:
    """The one that CC names, or else those of the usual names."""
    if named := shlex.split(os.environ.get("CC", ""), posix=os.name == "posix"):
        return [tuple(named)]
    return [("cc",), ("gcc",), ("clang",)]


def compile_library(compilers: list[tuple[str, ...]], target: Path) -> None:
    """By the first compiler that works. If none does, an OSError has what each one said."""
    import subprocess

    sources = sorted(map(str, FOLDER.glob("*.c")))
    more = [] if sys.platform == "win32" else ["-fPIC", "-lm"]
    failures = []
    for compiler in compilers:
        command = [*compiler, *_FLAGS, "-o", str(target), *sources, *more]
        try:
            subprocess.run(command, check=True, capture_output=True, text=True, errors="replace")
            return
        except subprocess.CalledProcessError as error:
            failures.append(f"{shlex.join(compiler)}: {error.stderr.strip()[-300:] or 'failed'}")
        except OSError as error:
            failures.append(f"{shlex.join(compiler)}: {error.strerror}")
    raise OSError("; ".join(failures))
