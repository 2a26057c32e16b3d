"""The units that may follow a number."""

import re

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
"""The form of a plain number in code or markup."""

# spelling: (the unit that xencs counts in, how many of those it is)
UNITS: dict[str, tuple[str, float]] = {
    "hz": ("Hz", 1),
    "khz": ("Hz", 1000),
    "db": ("dB", 1),
    "bpm": ("bpm", 1),
    **dict.fromkeys(["ms", "msec"], ("s", 0.001)),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], ("s", 1)),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], ("s", 60)),
    **dict.fromkeys(["h", "hour", "hours"], ("s", 3600)),
}
MEASURES = {"Hz": "a frequency", "dB": "a level in dB", "bpm": "a tempo", "s": "a time"}
SPELLED = f"(?i:{'|'.join(sorted(UNITS, key=len, reverse=True))})"
MINUTE_MARK, SECOND_MARK = "['′’]", "(?:[\"″”]|''|′′|’’)"


def split(text: str) -> tuple[str, str, float]:
    """The number's text, its unit if it has one, and what to multiply it by.

    >>> split("1.2 kHz"), split("1e3")
    (('1.2', 'Hz', 1000), ('1e3', '', 1))
    """
    found = re.search(rf"(?<=[\d.\s]){SPELLED}$", text := text.strip())
    if not found or found[0].lower() not in UNITS:
        return text, "", 1
    return text[: found.start()].strip(), *UNITS[found[0].lower()]


def attached(text: str) -> str:
    """With no space between a number and its unit, for a list that spaces may divide.

    >>> attached("440 Hz 1.2 kHz C4 H")
    '440Hz 1.2kHz C4 H'
    """
    return re.sub(rf"(?<![\w#.])([\d.]+)\s(?![hH]\b)({SPELLED})(?![\w#])", r"\1\2", text)
