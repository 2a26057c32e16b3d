"""Every size limit, set well above real use. docs/limits.md explains them."""

from xencs.errors import InputError

SECONDS = 4 * 3600
CHANNELS = 8
SCREENS = 28_800
GRAINS = 100_000_000
NOTES = 1_000_000
TIMED_EVENTS = 50_000
NOTATED = 20_000
VOICES = 64
POINTS = 256
GENERATORS = 1000
SECTIONS = 200
BREAKPOINTS = 500_000_000
NESTING = 32
SIEVE_NESTING = 100
FORMULA = 200_000
MODULUS = 10**18
SEGMENT = 50_000_000
ANALYSED = 20_000
PERIOD = 10**100
SIEVE_WORK = 400_000
RESIDUALS = 100_000
DEGREES = 10_000
MELODY_BYTES = 20_000_000
RULES = 10_000
TERMINALS = 64
PATH = 10_000
SETS = 256
CLIPS = 1000
CLIP_SECONDS = 600
CLIP_BYTES = 200_000_000
MESSAGE_BYTES = 8192
REPLY_BYTES = 60_000
LAYERS = 200
TAKES = 100_000
TEXT_BYTES = 4_000_000
CSD_BYTES = 200_000_000
WAV_BYTES = 4_000_000_000


def check(amount: float, limit: float, what: str, *, key: str = "") -> None:
    """Refuse an amount past its limit.

    >>> check(5e6, 1e6, "notes")
    Traceback (most recent call last):
    xencs.errors.InputError: 5,000,000 notes is past the limit of 1,000,000
    """
    if not amount <= limit:
        shown = f"{amount:,.0f} {what}" if amount < 1e15 else f"so many {what}"
        raise InputError(f"{shown} is past the limit of {figure(limit)}", key=key)


def figure(limit: float) -> str:
    return f"{limit:,.0f}" if limit < 1e15 else f"10^{len(str(int(limit))) - 1}"
