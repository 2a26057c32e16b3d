"""Short layers of notes, from which tests build pieces."""

import xencs as x


def beat(tempo=60, duration=8, players="toms", **more):
    """A stroke on every sixteenth note."""
    own = {"formulas": "1@0", "tempo": tempo, "duration": duration, "players": players}
    return {"model": "sieve rhythm", **own, **more}


def tune(players="flute", duration=4, **more):
    """Quarter notes at 60, within anybody's reach."""
    own = {"formulas": "1@0", "range": "D5:E5", "tempo": 60, "pulse": 1, "duration": duration}
    return {"model": "sieve pitch", "players": players, **own, **more}


def cloud(players="violin", duration=8, **more):
    """Notes with no pulse, written at 60."""
    return tune(players, duration, texture="cloud", pulse="4,1,1", density=3) | more


def noise(duration=4, **more):
    return {"model": "gendy", "voices": 1, "duration": duration, **more}


def piece(own=None, **layers):
    return x.Piece(**{"seed": 1, **(own or {})}, layers=layers)
