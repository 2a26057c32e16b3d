"""What a hall's channels are to a file and to a meter. No hall means a plain line."""

from xencs.score.hall import Hall, Speaker

_MASKS = {"quad": 0x33, "5.1": 0x3F}
_LINE_MASKS = {3: 0x7, 4: 0x33, 5: 0x37}
"""What players assume of so many channels. Of six to eight they would take one for an LFE."""
_LABELS = {
    "stereo": ("L", "R"),
    "binaural": ("L", "R"),
    "quad": ("L", "R", "Ls", "Rs"),
    "5.1": ("L", "R", "C", "LFE", "Ls", "Rs"),
}
_SURROUND = 1.41


def mask(hall: Hall | None, count: int) -> int:
    """For WAVE_FORMAT_EXTENSIBLE, where 0 sends each channel to the output of its number."""
    return _MASKS.get(hall.name, 0) if hall else _LINE_MASKS.get(count, 0)


def names(hall: Hall | None, count: int) -> list[str]:
    """They sort in the channels' order."""
    numbers = [f"{n + 1:02}" for n in range(count)]
    if hall and hall.order and not hall.is_binaural:
        return [f"{number}-ACN{n}" for n, number in enumerate(numbers)]
    if hall and hall.name in _LABELS:
        return [f"{n}-{label}" for n, label in zip(numbers, _LABELS[hall.name], strict=True)]
    return numbers


def _weight(speaker: Speaker | None) -> float:
    if speaker is None:
        return 0
    aside = abs((speaker.azimuth + 180) % 360 - 180)
    return _SURROUND if 60 <= aside <= 120 and abs(speaker.elevation) < 30 else 1


def weights(hall: Hall | None, count: int) -> list[float]:
    """Of each channel's power, after ITU-R BS.1770-4, annex 3."""
    if mask(hall, count) in (0x33, 0x37):  # Meters take the back pair for surrounds.
        return [1.0] * (count - 2) + [_SURROUND] * 2
    if not hall or hall.is_binaural:
        return [1.0] * count
    if hall.order:  # The standard has none for a field; W is the pressure at the listener.
        return [1.0] + [0.0] * (count - 1)
    return [_weight(speaker) for speaker in hall.speakers]
