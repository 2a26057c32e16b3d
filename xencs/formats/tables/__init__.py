"""Tables of events: CSV and JSON."""

from xencs import moved

__getattr__ = moved.forwarded(__name__, "xencs.formats.tables.writer")
