"""xencs batch"""

import glob
import json
import os
import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

import typer

from xencs.base import kinds, limits
from xencs.base.cores import cores
from xencs.base.errors import InputError, about, quote, warn
from xencs.batch import pool, report
from xencs.batch.jobs import plan, read_seeds, read_sweeps
from xencs.batch.store import Store
from xencs.cli import output
from xencs.cli.output import option, setting
from xencs.composing.recipe import Recipe
from xencs.csound import engines
from xencs.formats.endings import EVERY

_FORMATS = kinds.several(kinds.choice(*EVERY))


def _shard(text: str) -> slice:
    first, sign, count = text.partition("/")
    if not sign:
        raise InputError(f"{quote(text)} is not a shard; write 1/4 for the first of four")
    total = kinds.whole(1, limits.TAKES).read(count)
    return slice(kinds.whole(1, total).read(first) - 1, None, total)


def _expanded(file: str) -> list[Path]:
    """Windows' shells leave * and ? to the program. Brackets are only part of a name."""
    path = Path(file).expanduser()
    if os.path.lexists(path):
        return [path]
    return [Path(name) for name in sorted(glob.glob(str(path).replace("[", "[[]")))] or [path]


def batch(
    files: Annotated[list[str], typer.Argument(metavar="FILE…", help="as for xencs render")],
    seeds: Annotated[str | None, setting("--seeds", "A:B,…", "else each file's own, or 1")] = None,
    settings: Annotated[
        list[str] | None, setting("--set", "KEY=A,B", "sweep a key, or LAYER.KEY; repeatable")
    ] = None,
    jobs: Annotated[
        str | None, setting("--jobs", "N", "takes at once, on a core each; else all")
    ] = None,
    timeout: Annotated[str, setting("--timeout", "TIME", "for one take [10m]")] = "10m",
    shard: Annotated[str, setting("--shard", "I/N", "only the Ith of every N takes")] = "1/1",
    scheduler: Annotated[str | None, setting("--scheduler", "ADDRESS", "of a Dask cluster")] = None,
    check: Annotated[
        str | None, setting("--check", "MANIFEST", "fail on changed, silent or clipped takes")
    ] = None,
    out_dir: Annotated[str, option("--out-dir", metavar="DIR", help="[renders]")] = "renders",
    formats: Annotated[
        str, option("--formats", metavar="ENDING,…", help="of each take [wav,csd]")
    ] = "wav,csd",
    sr: Annotated[str | None, option("--sr", metavar="N", help="another sample rate")] = None,
    loudness: output.Loudness = None,
    ceiling: output.Ceiling = None,
    bits: output.Bits = None,
    split: output.Split = None,
    engine: output.Engine = "auto",
    no_cache: output.NoCache = False,
    as_json: output.Json = False,
    quiet: output.Quiet = False,
) -> None:
    """Render pieces with many seeds and settings. Takes that are up to date are skipped.

    Examples:
      xencs batch piece.toml --seeds 1:20 --out-dir takes
      xencs batch a.toml b.toml --set bells.density=2,8 --check approved.json
    """
    read: dict[str, Any] = {}
    options: list[tuple[str, Any, Any]] = [
        ("seeds", seeds, read_seeds),
        ("set", [*(settings or []), *([f"sr={sr}"] if sr else [])], read_sweeps),
        ("jobs", jobs or cores(), kinds.whole(1, 256).read),
        ("timeout", timeout, kinds.seconds(0.1, 10**6).read),
        ("shard", shard, _shard),
        ("formats", formats, _FORMATS.read),
        ("check", check and Path(check).expanduser(), report.Manifest.read),
    ]
    for key, value, reader in options:
        with about(key):
            read[key] = value and reader(value)
    given = {"loudness": loudness, "ceiling": ceiling, "bits": bits, "split": split}
    finish: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    Recipe(**finish)  # A bad value is refused once, not for each take.
    paths = list(dict.fromkeys(path for file in files for path in _expanded(file)))
    engine, store = engines.choose(engine), Store(Path(out_dir).expanduser())
    shared = {"formats": read["formats"], "engine": engine, "cache": not no_cache}
    planned = plan(paths, read["seeds"] or [], read["set"] or {}, finish, **shared)
    if all(job.error for job in planned):
        raise InputError(planned[0].error)
    sources, mine = {path.resolve() for path in paths}, planned[read["shard"]]
    for job in mine:
        for target in (store.folder / (job.name + ending) for ending in job.formats):
            if (job.recipe or target.suffix != ".csd") and target.resolve() in sources:
                raise InputError(
                    "a take would replace it; choose another --out-dir", place=str(target)
                )

    with store.open(), output.Bar(quiet, "takes") as bar:
        records = {
            job.name: {"error": job.error} if job.error else store.finished(job) for job in mine
        }
        due = [job for job in mine if not records[job.name]]
        bar.expect = due.__len__
        if scheduler and due:
            answers = pool.cluster(due, store.scratch, scheduler, read["timeout"])
        else:
            answers = pool.local(due, store.scratch, read["jobs"], read["timeout"])
        with closing(answers):
            for count, (job, answer) in enumerate(answers, 1):
                records[job.name] = answer if "error" in answer else store.keep(job, answer)
                bar(count)
        entries = [report.entry(job, records[job.name] or {}) for job in mine]
        earlier = read["check"] or report.Manifest()
        found = list(report.problems(entries, earlier, {job.name for job in planned}))
        failed = [f"{each['name']}: {each['error']}" for each in entries if "error" in each]
        written = [store.folder / "manifest.json", store.folder / "index.html"]
        if check and (found or failed) and Path(check).resolve() == written[0].resolve():
            written[0] = store.folder / "manifest.new.json"  # Or a second try would pass.
        report.write_manifest(written[0], entries, engine)
        report.write_page(written[1], entries, store)

    for line in failed + found if check else failed:
        print(f"error: {line}", file=sys.stderr)
    for line in () if check else found:
        warn(line)
    for name, record in records.items():
        if record and record.get("shortfall"):
            warn(f"{name}: {record['shortfall']}")
    made = sum("error" not in (records[job.name] or {}) for job in due)
    counts = {"takes": len(mine), "rendered": made, "skipped": len(mine) - made - len(failed)}
    counts["failed"] = len(failed)
    if check:
        new = [each["name"] for each in entries if each["name"] not in earlier.takes]
        counts |= {"checked": len(entries) - len(new), "problems": len(found)}
        if new:
            warn(f"{len(new)} takes are not in {check} and were not compared, {new[0]} first")
    if as_json:
        print(json.dumps(counts | {"problems": found, "files": list(map(str, written))}))
    elif not quiet:
        output.print_facts(counts | {"wrote": written})
    raise typer.Exit(1 if failed or (check and found) else 0)
