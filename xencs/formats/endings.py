"""The endings of the files that xencs writes and reads. take/saving.py has a writer for each."""

AUDIO = (".wav", ".flac", ".ogg", ".aiff", ".aif", ".mp3")
PICTURES = (".png", ".svg")
SOUND = (*AUDIO, ".csd", ".orc", ".sco", ".csv", ".json", *PICTURES, ".toml")
"""Those that any recipe can be written to."""
EVERY = (*SOUND, ".mid", ".musicxml", ".pdf", ".page.svg")
"""Those that a recipe of notes can be written to."""

MIDI = (".mid", ".midi", ".kar", ".rmi", ".smf")
MUSICXML = (".musicxml", ".xml", ".mxl")
NOTES = (".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods", *MIDI, *MUSICXML)
"""Those that `xencs render` reads notes from."""
