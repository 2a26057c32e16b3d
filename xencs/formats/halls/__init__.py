"""Files of loudspeakers, and of measured heads."""
