"""What every command that makes music shares: its output options, progress bar and summary."""

import json
import sys
import textwrap
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from xencs.base.errors import InputError, about
from xencs.composing.groups import MACHINE
from xencs.formats.endings import AUDIO, PICTURES

if TYPE_CHECKING:
    from xencs.score.figure import Panel
    from xencs.score.sound import Sound
    from xencs.take import Take


def option(*names: str, help: str, metavar: str = "", group: str = "Output", **more: Any) -> Any:
    return typer.Option(*names, help=help, metavar=metavar or None, rich_help_panel=group, **more)


def setting(name: str, metavar: str, help: str) -> Any:
    """An option of a tool."""
    return option(name, metavar=metavar, help=help, group="Options")


def completing(words: Sequence[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


ENGINES = ("auto", "ctcsound", "bundled")
Outputs = Annotated[
    list[str] | None,
    option("-o", "--output", metavar="PATH", help="repeatable; the ending picks the format"),
]
Pictures = Annotated[
    list[str] | None, option("-o", "--output", metavar="PATH", help="draw it, as .png or .svg")
]
Engine = Annotated[
    str,
    option(
        "--engine",
        metavar="NAME",
        help=", ".join(ENGINES),
        autocompletion=completing(ENGINES),
        group=MACHINE,
    ),
]
Play = Annotated[bool, option("--play", help="play through the sound card")]
Driver = Annotated[
    str | None, option("--driver", metavar="NAME", help="where; see xencs devices", group=MACHINE)
]
Device = Annotated[
    str | None, option("--device", metavar="NAME", help="where; see xencs devices", group=MACHINE)
]
Loudness = Annotated[
    str | None, option("--loudness", metavar="LUFS", help="the level of the finished take")
]
Ceiling = Annotated[
    str | None, option("--ceiling", metavar="DB", help="the highest true peak; -1 with --loudness")
]
Bits = Annotated[str | None, option("--bits", metavar="16|24|float", help="of a sample [24]")]
Split = Annotated[bool | None, option("--split/--no-split", help="a mono file for each channel")]
NoCache = Annotated[bool, option("--no-cache", help="render everything afresh", group=MACHINE)]
Json = Annotated[bool, option("--json", help="print one JSON object")]
Quiet = Annotated[bool, option("--quiet", help="no progress and no summary")]


class Bar:
    """A progress bar on a terminal, which shows only if the work takes a while."""

    def __init__(self, quiet: bool, unit: str = "s") -> None:
        self.expect: Callable[[], float] = float
        self._unit = unit
        self._wanted = not quiet and sys.stderr.isatty()
        self._began, self._shown = time.monotonic(), False

    def __call__(self, done: float) -> None:
        if self._wanted and time.monotonic() - self._began > 0.4:
            total = self.expect()
            filled = round(30 * min(1, done / total)) if total else 0
            count = f"{done:.0f} of {total:.0f}" if total else f"{done:.0f}"
            bar = f"[{'#' * filled:.<30}] " if total else ""
            print(f"\rrendering {bar}{count} {self._unit}", end="", file=sys.stderr, flush=True)
            self._shown = True

    def __enter__(self) -> "Bar":
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _word(item: Any) -> str:
    return str(item).replace(" ", "") if isinstance(item, list) else str(item)


def print_facts(facts: Mapping[str, Any], longest: int = 260) -> None:
    for key, value in facts.items():
        words = [_word(item) for item in value] if isinstance(value, list) else [str(value)]
        joint = ", " if key in ("layers", "rendered") and " " in "".join(words) else " "
        text = " ".join(joint.join(words)[: 2 * longest].split())
        text = text if len(text) <= longest else text[:longest] + " …"
        print(textwrap.fill(text, 100, initial_indent=f"{key:<10} ", subsequent_indent=" " * 11))


def draw(
    outputs: Sequence[str] | None,
    title: str,
    panels: "Callable[[], Sequence[Panel]]",
    *,
    sound: "Sound | None" = None,
    texts: Mapping[str, Callable[[], str]] | None = None,
) -> list[str]:
    """Write a tool's pictures, and its `texts` by their endings. Gives the files' names."""
    from xencs.base.files import Staging

    paths, texts = [Path(path).expanduser() for path in outputs or ()], texts or {}
    formats = [*PICTURES, *texts]
    with Staging() as staging:
        for path in paths:
            if (ending := path.suffix.lower()) not in formats:
                cause = f"this command cannot write that format; choose from {' '.join(formats)}"
                raise InputError(cause, place=str(path))
            with staging.file(path) as spare:
                if ending in texts:
                    spare.write_text(texts[ending](), encoding="utf-8", newline="\n")
                else:
                    from xencs.formats.pictures import drawing as picture

                    picture.draw(panels(), spare, ending, title=title, sound=sound)
    return list(map(str, paths))


def counted(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name}: {count:,}" for name, count in counts.items()) or "none"


def _summarise(report: Mapping[str, Any]) -> None:
    from xencs.score.sound import decibels

    facts = {key: value for key, value in report.items() if value not in (None, [], "")}
    if report.get("rendered") == []:
        facts["rendered"] = "nothing; all came from the cache"
    facts["duration"] = f"{report['duration']:g} s"
    if isinstance(marks := facts.get("marks"), dict):
        facts["marks"] = ", ".join(f"{name} at {time:g} s" for name, time in marks.items())
    if "mended" in facts:
        facts["mended"] = counted(facts["mended"])
    if facts.get("problems"):
        cure = "xencs check lists them, and playable mends them"
        facts["problems"] = f"{facts['problems']:,} for the players; {cure}"
    if "count_in" in facts:
        facts["count_in"] = f"{facts['count_in']:g} s"
    if "peak" in report:
        facts["peak"] = f"{decibels(report['peak']):.1f} dB"
    for key, unit in (("loudness", "LUFS"), ("true_peak", "dB"), ("levelled", "dB")):
        if key in facts:
            facts[key] = f"{facts[key]:.1f} {unit}"
    if isinstance(scales := report.get("full_scale"), dict):
        facts["full_scale"] = ", ".join(f"{scale} in {layer}" for layer, scale in scales.items())
    if scales:
        facts["full_scale"] = f"0dbfs taken as {facts['full_scale']}; full_scale sets it"
    hidden = ("model", "sr", "channels", "engine", "files")
    print_facts({key: value for key, value in facts.items() if key not in hidden})
    for path in report["files"]:
        print(f"{'wrote':<10} {path}")


@dataclass(frozen=True, slots=True)
class Delivery:
    """What is done with a take: by default, a .wav and a .csd under renders/, and a summary."""

    outputs: Sequence[str | Path] | None
    engine: str
    play: bool
    driver: str | None
    device: str | None
    no_cache: bool
    as_json: bool
    quiet: bool
    stems: bool = False

    def __post_init__(self) -> None:
        from xencs.base.kinds import pick
        from xencs.csound import engines

        with about("engine"):
            pick(self.engine, ENGINES)
        if (self.driver or self.device) and not self.play:
            raise InputError("is only for --play", key="driver" if self.driver else "device")
        if not self.outputs or any(str(path).lower().endswith(AUDIO) for path in self.outputs):
            engines.warm_up(self.engine)

    def _save(self, take: "Take") -> None:

        has_code = ".csd" in take.music.formats and not take.music.passage
        endings = (".wav", ".csd") if has_code else (".wav",)
        paths = [*map(Path, self.outputs or ())] or [
            Path("renders", take.name + e) for e in endings
        ]
        take.save(*paths)
        if self.stems:
            heard = [path for path in paths if path.suffix.lower() in AUDIO]
            take.save_stems(heard[0] if heard else paths[0].with_suffix(".wav"))

    def deliver(self, make: "Callable[[Bar], Take]") -> list[str] | None:
        """Gives the layers that had to be rendered, if any sound was made."""
        bar = Bar(self.quiet)
        with make(bar) as take:
            music = take.music
            with music.playing(self.driver, self.device) if self.play else nullcontext():
                with bar:
                    bar.expect = lambda: take.duration if ".csd" in music.formats else 0
                    self._save(take)
                if self.as_json:
                    print(json.dumps(take.report()))
                elif not self.quiet:
                    _summarise(take.report())
                sys.stdout.flush()
            return list(music.workshop.rendered) if music.has_sound else None
