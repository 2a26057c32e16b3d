"""Writers of audio, tables and pictures. They take a Score or a Sound and know no model."""
