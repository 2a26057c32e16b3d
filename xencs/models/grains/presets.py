"""The presets of `xencs grains`. All are ours."""

from typing import Any

PRESETS: dict[str, tuple[str, dict[str, Any]]] = {
    "concret-ph": (
        "after Concret PH: sparks of burning charcoal that gather into sheets; it needs no file",
        {
            "duration": 160,
            "density": "line(6, 40, 260, 90, 700, 1500, 300, 900, 60, 3)",
            "grain_length": "0.003 + exponential(1) * line(0.02, 0.008, 0.012, 0.03)",
            "window": "percussive",
            "position": "mask(line(0.7, 0.5, 0.1, 0.55, 0.3, 0.8), line(1, 0.95, 0.8, 1, 0.7, 1))",
            "transpose": "choose(0, 0, 0, 0, 0, -12)",
            "level": "uniform(-12, 4) + line(0, -2, -1, 0, -6)",
            "reverb": 0.08,
        },
    ),
    "frozen": (
        "one moment of the recording, held",
        {"density": 120, "grain_length": 0.3, "position": 0.3, "scatter": 0.04, "level": -4},
    ),
    "slow": (
        "the whole recording, drawn out over a minute",
        {"duration": 60, "density": 150, "grain_length": 0.15, "scatter": 0.02, "level": -4},
    ),
    "shimmer": (
        "long grains at octaves and fifths, half of them backwards",
        {
            "duration": 30,
            "density": 50,
            "grain_length": "0.2:0.6",
            "scatter": 0.3,
            "transpose": "choose(-12, 0, 0, 7, 12, 12, 19)",
            "reverse": 0.5,
        },
    ),
    "dust": (
        "a thin rain of short grains from anywhere, which thickens and thins again",
        {
            "duration": 30,
            "density": "line(3, 30, 300, 20, 1)",
            "grain_length": "0.01:0.05",
            "window": "percussive",
            "position": "0:1",
            "transpose": "gaussian(0, 4)",
        },
    ),
    "pulses": (
        "struck grains in the rhythm of a sieve",
        {
            "duration": 20,
            "density": 7,
            "onsets": "3@0|5@1|8@2",
            "grain_length": 0.25,
            "window": "percussive",
        },
    ),
}
