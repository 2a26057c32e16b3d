"""The process that makes takes, so that a crash or a hang costs only one of them."""

import hashlib
import os
import pickle
import queue
import signal
import tempfile
import threading
import warnings
from pathlib import Path
from typing import IO, Any

from xencs.base.errors import XencsError, XencsWarning
from xencs.batch import preview
from xencs.batch.fingerprint import fingerprint
from xencs.batch.jobs import Job
from xencs.csound import engines
from xencs.csound.pipes import private_pipes
from xencs.effects.loudness import gated, loudness, powers
from xencs.formats.audio.channels import weights
from xencs.take import Take, open_take


def _take(job: Job, folder: Path) -> Take:
    if job.recipe:
        return Take(job.recipe, engine=job.engine, cache=job.cache)
    for name, data in job.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return open_take(folder / job.source, job.engine, **job.finish)


def make(job: Job, folder: Path) -> dict[str, Any]:
    """Writes the take's files to out/ and its previews beside that; gives its measurements."""
    tempfile.tempdir = str(folder)
    engines.warm_up(job.engine)
    with _take(job, folder / "in") as take:
        sound, digest = take.music.sound, hashlib.sha256()
        formats = [each for each in job.formats if each in take.music.formats]
        take.save(*(folder / "out" / (job.name + ending) for ending in formats))
        for block in sound.blocks():
            digest.update(block.data)
        preview.write(sound, folder)
        music = take.music
        if music.hall or music.is_levelled:
            level = gated(powers(sound, weights(music.hall, sound.channels)))
        else:
            level = loudness(sound)
        shortfall = {"shortfall": music.level.shortfall} if music.level.shortfall else {}
        read = music.workshop.inputs.digests.items()
        return shortfall | {
            # The copies in its folder are those of the job itself.
            "inputs": {name: mark for name, mark in read if not Path(name).is_relative_to(folder)},
            "is_closed": music.is_closed,
            "hash": digest.hexdigest(),
            "fingerprint": fingerprint(sound),
            "duration": sound.duration,
            "peak": round(sound.peak, 6),
            "loudness": level and round(level, 2),
        }


def _listen(pipe: IO[bytes], orders: "queue.Queue[Any]") -> None:
    """When the batch ends, however it ends, so does this process."""
    try:
        while True:
            orders.put(pickle.load(pipe))
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore", XencsWarning)
    pipe, answers = private_pipes()
    orders = queue.Queue[Any]()
    threading.Thread(target=_listen, args=(pipe, orders), daemon=True).start()
    while True:
        job, folder = orders.get()
        try:
            answer = make(job, folder)
        except Exception as error:
            cause = str(error) if isinstance(error, XencsError | OSError) else repr(error)
            answer = {"error": cause.replace(f"{folder}{os.sep}", "")}
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
