"""A composer's own orchestra, as an instrument or an effect reads it."""
