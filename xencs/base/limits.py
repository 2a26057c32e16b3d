"""Every size limit, set well above real use. The comments are the table of docs/limits.md."""

from xencs.base.errors import InputError

SECONDS = 14_400  # seconds in a take, or in audio to analyse
RING = 60  # seconds that your own instrument may sound after its tail
STALL = 30  # seconds for which your own Csound code may make no progress
CHANNELS = 8  # channels in a line
SPEAKERS = 64  # loudspeakers
NOTES = 1_000_000  # notes, time fields or grains of a recording in a layer; a quarter of that in ST
TIMED_EVENTS = 30_000  # TARTYP sounds, branches, or events timed by line, sine, hold or layer
NOTATED = 100_000  # notes, or bars of all staves, in MusicXML
ENGRAVED = 50_000  # heads and rests in a score for LilyPond; Verovio engraves a longer one
VOICES = 64  # voices, players, or classes of timbre in a layer
PLAYERS = 200  # players in a piece's ensemble
MARKS = 500  # marks in a piece
LAYERS = 200  # layers, counting each return of a section
EFFECTS = 32  # effects on one model, layer or piece
TAIL = 600  # seconds for which an effect may ring on
RESPONSE = 60  # seconds of a sound to convolve with
RESONATORS = 128  # resonators in one effect
PIECES = 8  # levels of pieces within pieces
TAKES = 100_000  # takes in a batch
SCREENS = 28_800  # screens
GRAINS = 100_000_000  # grains
POINTS = 256  # breakpoints in a waveform
GENERATORS = 1000  # generators in a concatenation
SECTIONS = 200  # GENDY sections
BREAKPOINTS = 500_000_000  # breakpoints in a take
NESTING = 32  # levels of streams, or of OSC bundles
SIEVE_NESTING = 100  # levels of brackets in a sieve
FORMULA = 200_000  # characters in a sieve
MODULUS = 10**18  # a modulus or a shift
SEGMENT = 50_000_000  # integers in a segment
ANALYSED = 20_000  # integers to find a sieve for
PERIOD = 10**100  # the period of a sieve that is compressed or compared
SIEVE_WORK = 400_000  # steps of work in doing so
RESIDUALS = 100_000  # residual classes in a compressed sieve
DEGREES = 10_000  # degrees or nodes in a scale
RULES = 10_000  # rules in a set
TERMINALS = 64  # terminals in a grammar, or grammars in a language
PATH = 10_000  # items in a list, or steps asked of a path
ARCS = 40_000  # arcs on a page
ARCS_AT_ONCE = 1000  # arcs that sound at once
ARC_POINTS = 1_000_000  # points in a page's arcs, once its curves are cut into chords
WAVEFORMS = 16  # waveforms on a page, besides the sine
ENVELOPES = 256  # envelopes of its oscillators
SVG_BYTES = 20_000_000  # bytes in an SVG file
SVG_ELEMENTS = 50_000  # elements in it, counting each copy
SVG_NUMBERS = 1_000_000  # numbers in its paths
SVG_NESTING = 64  # levels of its groups and copies
SETS = 256  # sets in a K-net
CLIPS = 1000  # your own sound files for a layer, or classes in a language
CLIP_SECONDS = 600  # seconds of your own sounds for a layer
CLIP_BYTES = 200_000_000  # bytes of your own sounds for a layer
TEXT_BYTES = 4_000_000  # bytes in a piece, scale, matrix, rule or .orc file
MELODY_BYTES = 20_000_000  # bytes in a MIDI file
MIDI_EVENTS = 3_000_000  # events in it
NOTES_BYTES = 400_000_000  # bytes in a table of notes, or in MusicXML
CELLS = 50_000_000  # cells in a spreadsheet
CSD_BYTES = 200_000_000  # bytes in a .csd or a manifest
WAV_BYTES = 4_000_000_000  # bytes in a .wav, past which it is written as RF64
AIFF_BYTES = 2_000_000_000  # bytes in an .aiff
CACHE_BYTES = 4_000_000_000  # bytes in the cache, past which the oldest stems leave it
MESSAGE_BYTES = 8192  # bytes in an OSC message
REPLY_BYTES = 60_000  # bytes in an OSC reply: 500 rules or steps, 2,000 screens, 10,000 integers


def check(amount: float, limit: float, what: str, *, key: str = "") -> None:
    """Refuse an amount past its limit.

    >>> check(5e6, 1e6, "notes")
    Traceback (most recent call last):
    xencs.base.errors.InputError: 5,000,000 notes is past the limit of 1,000,000
    """
    if not amount <= limit:
        shown = f"{amount:,.0f} {what}" if amount < 1e15 else f"so many {what}"
        raise InputError(f"{shown} is past the limit of {figure(limit)}", key=key)


def figure(limit: float) -> str:
    return f"{limit:,.0f}" if limit < 1e15 else f"10^{len(str(int(limit))) - 1}"
