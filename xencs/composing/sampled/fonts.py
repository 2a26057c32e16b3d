"""Finding a SoundFont: by its path, by the name of an installed one, or whichever is there."""

import os
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xencs.base.errors import InputError, quote
from xencs.base.files import locate
from xencs.base.frozen import frozen
from xencs.base.kinds import Kind

if TYPE_CHECKING:
    from xencs.formats.audio.soundfont import SoundFont

HOW_TO_GET = (
    "on Debian or Ubuntu, apt install fluid-soundfont-gm; or put any General MIDI .sf2, "
    "such as GeneralUser GS, in ~/.local/share/soundfonts"
)


def _folders() -> list[Path]:
    own = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    shared = os.environ.get("XDG_DATA_DIRS") or os.pathsep.join(
        ["/usr/local/share", "/usr/share", "/opt/homebrew/share"]
    )
    roots = filter(None, [own, *shared.split(os.pathsep)])
    folders = [f"{root}/{name}" for root in roots for name in ("soundfonts", "sounds/sf2")]
    return [Path(os.path.expanduser(f)) for f in (*folders, "~/Library/Audio/Sounds/Banks")]


def installed() -> dict[str, Path]:
    """By name, the largest first."""
    found: dict[str, Path] = {}
    for folder in filter(os.path.isdir, _folders()):
        for path in filter(os.path.isfile, sorted(folder.glob("*.[sS][fF]2"))):
            found.setdefault(path.stem, path)
    # A link such as default-GM gives way to the file that it stands for.
    order = sorted(found, key=lambda name: (-found[name].stat().st_size, found[name].is_symlink()))
    return {name: found[name] for name in order}


@frozen
class Font:
    name: str
    """What a recipe stores: an installed one's name, or a whole path."""
    contents: "SoundFont" = field(compare=False, repr=False)


def _best() -> Font:
    """The one with most of General MIDI's programs, and of those the largest."""
    from xencs.formats.audio import soundfont

    fonts = []
    for name, path in installed().items():
        try:
            fonts.append(Font(name, soundfont.read(path)))
        except InputError:
            continue
    if not fonts:
        raise InputError(f"no usable SoundFont is installed; {HOW_TO_GET}")
    wanted = {(soundfont.KITS, 0), *((0, program) for program in range(128))}
    return max(fonts, key=lambda font: len(wanted & font.contents.presets.keys()))


def _read(value: Any) -> Font:
    from xencs.formats.audio import soundfont

    if isinstance(value, Font):
        return value
    if value == "auto":
        return _best()
    path = Path(os.path.abspath(locate(value)))
    if os.path.isfile(path) or os.path.dirname(value):
        return Font(str(path), soundfont.read(path))
    fonts = installed()
    for name, file in fonts.items():
        if str(value).lower() in (name.lower(), file.name.lower()):
            return Font(name, soundfont.read(file))
    cure = f"there are {', '.join(fonts)}" if fonts else HOW_TO_GET
    raise InputError(f"{quote(str(value))} is neither a file nor an installed SoundFont; {cure}")


SOUNDFONT = Kind(_read, "FILE", lambda font: font.name)
