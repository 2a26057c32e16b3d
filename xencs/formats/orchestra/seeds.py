"""The one change that is made to a composer's code: what asks the clock for a seed does not."""

import re
from collections.abc import Iterator

from xencs.formats.csound import uncommented

_FRACTION, _WHOLE = "random:i(0.01, 0.99)", "int(random:i(1, 2147483646))"
# opcode: (which argument is its seed, a seed by Csound's chance). A fraction's clock is any seed
# above 1; a whole number's is 0, or none.
_SEEDED = {
    "rand": (1, _FRACTION),
    "randh": (2, _FRACTION),
    "randi": (2, _FRACTION),
    "rnd31": (2, _WHOLE),
    "oscbnk": (5, _WHOLE),
    "grain2": (7, _WHOLE),
    "grain3": (11, _WHOLE),
}
_CALL = re.compile(rf"(?<![\w$])(seed|{'|'.join(_SEEDED)})\b(?::[aki])?(\(|[ \t]+(?![ \t=]))")


def _arguments(code: str, start: int) -> Iterator[tuple[int, int]]:
    """Where each lies, up to the end of the line or a bracket that closes the call."""
    depth = 0
    for found in re.compile(r"\\\s*\n|,\s*|[][()\n]|\Z").finditer(code, start):
        sign = found[0][:1]
        is_last = not sign or (not depth and sign in ")\n")
        if is_last or (sign == "," and not depth):
            yield start, start + len(code[start : found.start()].rstrip())
            start = found.end()
        if is_last:
            return
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(sign, 0)


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", text := text.strip("() ")) else None


def _changes(code: str) -> Iterator[tuple[int, int, str]]:
    for call in _CALL.finditer(code):
        spans = list(_arguments(code, call.end()))
        place, seed = _SEEDED.get(call[1], (0, _WHOLE))
        if len(spans) <= place:
            if seed == _WHOLE and call[1] != "oscbnk":
                yield spans[-1][1], spans[-1][1], ", 0" * (place - len(spans)) + f", {seed}"
            continue
        start, end = spans[place]
        value = _number(given := code[start:end])
        if seed == _FRACTION:
            if value and value > 1:
                yield start, end, seed
        elif value is not None and value <= 0:
            yield start, end, seed
        elif value is None and call[1] == "seed" and given:
            yield start, end, f"(({given}) > 0 ? ({given}) : {seed})"


def unclocked(code: str) -> str:
    """Such seeds are drawn by Csound's chance, which the take has seeded. Lines keep their numbers.

    >>> print(unclocked("seed 0 ; anew\\nk1 randi 1, 4, 2\\nk2 randi 1, 4, 0.5"))
    seed int(random:i(1, 2147483646)) ; anew
    k1 randi 1, 4, random:i(0.01, 0.99)
    k2 randi 1, 4, 0.5
    """
    for start, end, new in sorted(_changes(uncommented(code, strings=False)), reverse=True):
        code = code[:start] + new + code[end:]
    return code
