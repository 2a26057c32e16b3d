"""Every size limit, set well above real use. docs/limits.md explains them."""

from xencs.errors import InputError

SECONDS = 4 * 3600
CHANNELS = 8
SCREENS = 28_800
GRAINS = 100_000_000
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
        shown = f"{amount:,.0f}" if amount < 1e15 else "more than 10^15"
        raise InputError(f"{shown} {what} is past the limit of {limit:,.0f}", key=key)
