"""Reading MusicXML. The package `notation` writes it."""
