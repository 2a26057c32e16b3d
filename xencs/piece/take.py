"""A take: one recipe on its way to a score, a .csd, sound and files. Each is made when needed."""

import base64
import hashlib
import html
import io
import math
import os
import shutil
import tempfile
import textwrap
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from xencs import limits
from xencs.arrays import Floats
from xencs.csound import engines, run, writer
from xencs.errors import InputError, RenderError, quote, warn
from xencs.export import audio, tables
from xencs.figure import Panel, Spectrogram
from xencs.files import PathLike, Staging, check_writable, distinct, reason, slug
from xencs.piece import stored
from xencs.recipe import AUDIO, Recipe
from xencs.score import Score
from xencs.sound import Sound, decibels


class Take:
    """What `render` returns. In a notebook it plays and draws itself."""

    def __init__(
        self,
        recipe: Recipe,
        *,
        engine: str = "auto",
        progress: run.Progress | None = None,
        name: str = "",
    ) -> None:
        self.recipe, self._name = recipe, name
        self.files: list[Path] = []
        """Everything that `save` has written."""
        self._engine, self._progress = engine, progress

    @cached_property
    def score(self) -> Score:
        return self.recipe.score()

    @property
    def name(self) -> str:
        """The default name of its files."""
        return f"{slug(self._name or self.recipe.name)}-{str(self.recipe.seed)[:60]}"

    @property
    def sr(self) -> int:
        return self._sound.sr if self._has_sound else self.score.sr

    @property
    def duration(self) -> float:
        return self._sound.duration if self._has_sound else self.score.frames / self.score.sr

    @property
    def audio(self) -> Floats:
        """The samples, frames by channels, full scale = 1."""
        return self._sound.read()

    @property
    def peak(self) -> float:
        return self._sound.peak

    @property
    def csd(self) -> str:
        return self._csd.read_text(encoding="utf-8")

    def play(self) -> None:
        run.play(self._sound, engines.choose(self._engine))

    def save(self, *paths: PathLike) -> list[Path]:
        """Write files, each in the format of its ending. If one fails, none is touched."""
        targets = self._with_partners([Path(path).expanduser() for path in paths])
        check_writable(targets)
        self._check_sizes({path.suffix.lower() for path in targets})
        written = []
        with Staging() as staging:
            for path in targets:
                ending = path.suffix.lower()
                self._prepare(ending)
                with staging.file(path) as spare:
                    self._write(spare, ending)
                written.append(path)
                for data in self._data_files() if ending in (".csd", ".orc") else ():
                    with staging.file(path.with_name(data.name)) as spare:
                        _link_or_copy(data, spare)
                    written.append(path.with_name(data.name))
        written = list(dict.fromkeys(written))
        self.files += written
        return written

    def save_stems(self, path: PathLike) -> list[Path]:
        """Each layer alone, as NAME-LAYER beside an audio `path`. They sum to the mix."""
        from xencs.piece.piece import Piece

        target, written = Path(path).expanduser(), []
        if not isinstance(recipe := getattr(self, "recipe", None), Piece):
            raise InputError("only a piece with layers has stems", key="stems")
        for layer, name in zip(recipe.layers, distinct(map(slug, recipe.layers)), strict=True):
            with Take(recipe.with_(solo=[layer]), engine=self._engine) as stem:
                written += stem.save(target.with_stem(f"{target.stem}-{name}"))
        self.files += written
        return written

    def report(self) -> dict[str, Any]:
        """What --json prints."""
        report = {"duration": self.duration, "sr": self.sr, **self._facts()}
        if self._has_sound:
            report |= {
                "channels": self._sound.channels,
                "peak": round(self.peak, 6),
                "engine": engines.choose(self._engine),
            }
        return report | {"files": [str(path) for path in self.files]}

    def close(self) -> None:
        """Free the scratch files now, not when the take is forgotten."""
        if "_folder" in self.__dict__:
            shutil.rmtree(self._folder, ignore_errors=True)
        for made in ("_folder", "_script", "_csd", "_sound"):
            self.__dict__.pop(made, None)

    def __enter__(self) -> "Take":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Take {self.name}, {self.duration:g} s>"

    def _repr_html_(self) -> str:
        picture, sound = io.BytesIO(), self._folder / "notebook.ogg"
        self._draw(picture, ".png")
        audio.write(self._sound, sound, ".ogg")
        png, ogg = (base64.b64encode(b).decode() for b in (picture.getvalue(), sound.read_bytes()))
        return (
            f'<audio controls src="data:audio/ogg;base64,{ogg}"></audio><br>'
            f'<img alt="{html.escape(self._title())}" src="data:image/png;base64,{png}">'
        )

    def _facts(self) -> dict[str, Any]:
        return {"model": self.recipe.model, "seed": self.recipe.seed, **self.score.facts}

    def _formats(self) -> Sequence[str]:
        return self.recipe.formats()

    def _title(self) -> str:
        return f"{self.score.title}, seed {self.recipe.seed}"

    def _panels(self) -> Sequence[Panel]:
        return self.score.figure() or [Spectrogram()]

    def _stamp(self) -> str:
        return stored.stamp(self.recipe)

    def _data_files(self) -> Iterable[Path]:
        return self._script.data_files

    def _check_sizes(self, endings: set[str]) -> None:
        """Fail now, not after a long render."""
        if ".musicxml" in endings:
            limits.check(self.recipe.fewest_notes(), limits.NOTATED, "notes in MusicXML")
        if ".wav" in endings:
            audio.check_wav(3 * self.score.frames * self.score.channels)

    def _with_partners(self, paths: list[Path]) -> list[Path]:
        """The paths, checked, with the .sco of each .orc and the .orc of each .sco."""
        result = []
        for path in paths:
            ending = path.suffix.lower()
            if ending not in self._formats():
                what = f"{ending} is not a format of this music" if ending else "it has no ending"
                cause = f"{what}; choose from {' '.join(self._formats())}"
                raise InputError(cause, place=str(path))
            result.append(path)
        for one, other in ((".orc", ".sco"), (".sco", ".orc")):
            if not any(path.suffix.lower() == other for path in paths):
                result += [p.with_suffix(other) for p in paths if p.suffix.lower() == one]
        return list(dict.fromkeys(result))

    @cached_property
    def _folder(self) -> Path:
        try:
            folder = Path(tempfile.mkdtemp(prefix="xencs-"))
        except OSError as error:
            raise _no_scratch(error) from None
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder

    @cached_property
    def _script(self) -> writer.Script:
        # A data file is named after its contents, not after the .csd: the .csd's text then does
        # not depend on where it is saved, and a new take never spoils an older one's data.
        stem = f"{slug(self.recipe.model)}-{stored.digest(self._stamp())[:4]}"
        try:
            return writer.prepare(self.score, self._folder, stem)
        except OSError as error:
            raise _no_scratch(error) from None

    @cached_property
    def _csd(self) -> Path:
        path = self._folder / "take.csd"
        try:
            self._write_csound(path, ".csd")
        except OSError as error:
            raise _no_scratch(error) from None
        return path

    def _write_csound(self, path: Path, ending: str) -> None:
        command = self.recipe.command() or "xencs render, from the recipe at the end of the file"
        heading = [f"{self._title()[:200]}: {self.score.duration:g} seconds.", "", "Made by"]
        heading += textwrap.wrap(command, 400, initial_indent="  ", subsequent_indent="    ")
        checksum = hashlib.sha256()
        with path.open("wb") as file:
            for text in self._script.text(ending, heading):
                checksum.update(data := text.encode())
                file.write(data)
            if ending != ".sco":
                file.write(stored.footer(self.recipe, checksum.hexdigest()[:16]).encode())

    @property
    def _has_sound(self) -> bool:
        return "_sound" in self.__dict__

    def _perform(self, engine: str) -> Sound:
        jobs = [(self._csd, slice(None))]
        if len(stretches := self._script.stretches()) > 1:
            jobs = [(self._folder / f"{n}.csd", keep) for n, (_, keep) in enumerate(stretches)]
            for (path, _), (script, _) in zip(jobs, stretches, strict=True):
                path.write_text("".join(script.text(".csd")), encoding="utf-8")
        sound = run.render(jobs, self._folder, engine, self._progress)
        if sound.frames < self._script.clock.frames:
            raise RenderError("Csound's output came out short; is the temporary folder full?")
        return sound

    @cached_property
    def _sound(self) -> Sound:
        sound = self._perform(engines.choose(self._engine))
        if not math.isfinite(sound.peak):
            raise RenderError("Csound's output holds samples that are not numbers")
        if not sound.peak:
            warn("the take is silent")
        if sound.peak > 1:
            over = math.ceil(decibels(sound.peak) * 10) / 10
            warn(
                f"the peak is {over} dB past full scale and would clip: a .wav keeps it as floats, "
                f"a .flac or .ogg is scaled to fit. Lower the gain by {over} dB."
            )
        return sound

    def _prepare(self, ending: str) -> None:
        """Do the long work before a temporary file appears beside the user's."""
        if ending in (*AUDIO, ".png", ".svg"):
            _ = self._sound
        elif ending in (".csd", ".orc", ".sco"):
            _ = self._csd

    def _draw(self, target: Path | IO[bytes], ending: str) -> None:
        from xencs.export import picture

        picture.draw(self._panels(), target, ending, title=self._title(), sound=self._sound)

    def _write(self, path: Path, ending: str) -> None:
        if ending in AUDIO:
            audio.write(self._sound, path, ending, self._stamp())
        elif ending == ".csd":
            shutil.copyfile(self._csd, path)
        elif ending in (".orc", ".sco"):
            self._write_csound(path, ending)
        elif ending == ".csv":
            tables.write_csv(self.score, path)
        elif ending == ".mid":
            from xencs.export import midi

            midi.write(self.score, path)
        elif ending == ".musicxml":
            from xencs.export import notation

            notation.write(self.score, path)
        elif ending == ".toml":
            from xencs.piece.writing import piece_text

            path.write_text(piece_text(self.recipe, path.parent), encoding="utf-8", newline="\n")
        elif ending == ".json":
            head = {"recipe": stored.to_data(self.recipe), "duration": self.score.duration}
            tables.write_json(self.score, path, head | self._facts())
        else:
            self._draw(path, ending)


def _no_scratch(error: OSError) -> RenderError:
    return RenderError(f"cannot write to the temporary folder (TMPDIR): {reason(error)}")


def _link_or_copy(source: Path, target: Path) -> None:
    target.unlink()
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def render(source: Recipe | PathLike, *outputs: PathLike, engine: str = "auto") -> Take:
    """Make a take of a recipe, or of a file that holds one, or of any .csd; save any `outputs`."""
    from xencs.piece.foreign import open_take

    if not isinstance(source, Recipe | str | os.PathLike):
        raise InputError(
            f"expected a recipe such as Gendy(), a Piece or a file, not {quote(source)}"
        )
    take = Take(source, engine=engine) if isinstance(source, Recipe) else open_take(source, engine)
    take.save(*outputs)
    return take
