"""The manifest, the comparison with an earlier one, and the audition page."""

import base64
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from xencs import __version__
from xencs.base import limits
from xencs.base.errors import InputError, at
from xencs.base.files import Staging, read_text, write_text
from xencs.batch import preview
from xencs.batch.fingerprint import alike
from xencs.batch.jobs import Job
from xencs.batch.store import Store
from xencs.csound.templating import template
from xencs.piece import stored
from xencs.score.sound import decibels

Entry = dict[str, Any]
SILENCE = 0.001
_SAME_LOUDNESS = 0.5
"""In LU."""
_SHOWN_BYTES = 1_000_000


def entry(job: Job, record: Mapping[str, Any]) -> Entry:
    peak = record.get("peak", 0)
    status = "silent" if peak < SILENCE else "clipped" if peak > 1 else "ok"
    return {
        "name": job.name,
        "source": job.source,
        "status": "failed" if "error" in record else status,
        "seed": job.recipe and job.recipe.seed,
        "settings": dict(job.settings),
        **record,
        "recipe": job.recipe and stored.to_data(job.recipe),
    }


def write_manifest(path: Path, entries: Sequence[Entry], engine: str) -> None:
    head = json.dumps({"xencs": stored.FORMAT, "release": __version__, "engine": engine})[:-1]
    write_text(path, head + ', "takes": [\n' + ",\n".join(map(json.dumps, entries)) + "\n]}\n")


@dataclass(frozen=True, slots=True)
class Manifest:
    """One that an earlier batch wrote."""

    takes: Mapping[str, Entry] = field(default_factory=dict)
    release: str = __version__

    @staticmethod
    def read(path: Path) -> "Manifest":
        text = read_text(path, limits.CSD_BYTES)
        with at(path):
            try:
                data = json.loads(text)
                takes = {take["name"]: dict(take) for take in data["takes"]}
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                raise InputError("this is not the manifest of a batch") from None
            stored.check_format(data.get("xencs"))
        return Manifest(takes, str(data.get("release", "0.1.0")))

    def agrees_with(self, take: Entry) -> bool:
        """Another release promises the same sound to the ear, and not the same samples."""
        old = self.takes.get(take["name"], take)
        if old.get("hash") == take["hash"]:
            return True
        if alike(old.get("fingerprint"), take.get("fingerprint")):
            return True
        try:
            if self.release == __version__:
                return "fingerprint" not in old and _measures_the_same(take, old)
            return (
                _includes(take["recipe"], old["recipe"])
                and abs(take["duration"] - old["duration"]) < 0.1
                and abs((take["loudness"] or 0) - (old["loudness"] or 0)) < _SAME_LOUDNESS
            )
        except (KeyError, TypeError):
            return False


def _measures_the_same(take: Entry, old: Entry) -> bool:
    """To the last digit but for rounding: all that an entry with no fingerprint can tell."""
    return bool(
        _includes(take["recipe"], old["recipe"])
        and take["duration"] == old["duration"]
        and abs(take["peak"] - old["peak"]) < 1.5e-6
        and abs((take["loudness"] or 0) - (old["loudness"] or 0)) < 0.015
    )


def _includes(new: Any, old: Any) -> bool:
    """Whether a stored recipe is an older one, but for keys that have been added since."""
    if isinstance(new, dict) and isinstance(old, dict):
        return all(key in new and _includes(new[key], value) for key, value in old.items())
    return bool(new == old)


def problems(entries: Sequence[Entry], earlier: Manifest, planned: set[str]) -> Iterator[str]:
    """`planned` has the names of all shards' takes."""
    for each in entries:
        if each["status"] in ("silent", "clipped"):
            yield f"{each['name']} is {each['status']}"
        if "hash" in each and not earlier.agrees_with(each):
            yield f"{each['name']} has changed"
    yield from (f"{name} is gone" for name in earlier.takes if name not in planned)


def write_page(path: Path, entries: Sequence[Entry], store: Store) -> None:
    def encoded(file: Path) -> str:
        return base64.b64encode(file.read_bytes()).decode()

    def shown(each: Entry) -> Entry:
        more: Entry = {"title": (each["recipe"] or {}).get("title", "")}
        if "error" not in each:
            csd = store.folder / f"{each['name']}.csd"
            small = csd.name in each["files"] and csd.stat().st_size < _SHOWN_BYTES
            more["csd"] = csd.read_text(encoding="utf-8") if small else ""
            more["picture"] = encoded(store.kept(each["name"], preview.PICTURE))
            more["audio"] = encoded(store.kept(each["name"], preview.AUDIO))
            more["decibels"] = decibels(each["peak"])
        return each | more

    troubled = [each for each in entries if each["status"] != "ok"]
    text = template("page.html.j2").generate(
        takes=map(shown, entries), count=len(entries), troubled=troubled, longest=preview.SECONDS
    )
    with (
        Staging() as staging,
        staging.file(path) as spare,
        spare.open("w", encoding="utf-8") as file,
    ):
        file.writelines(text)
