"""Jobs that use the options keep the outputs that release 0.2 gave them.

Events (.csv) and sound (.wav) may never change: a seed keeps its piece. A score, a MIDI file, a
picture or a summary may get better. Look at the new one, delete its line from pinned.json, and run
`python -m pinned.test_pinned` in tests/, which pins whatever has no line.
"""

import io
import json
import re
import shlex
import shutil
import tempfile
import tomllib
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import soundfile
from matplotlib.figure import Figure
from pinned import fingerprints

from xencs.cli import run

HERE = Path(__file__).parent
PINNED = HERE / "pinned.json"
READERS = {
    ".wav": fingerprints.of_sound,
    ".csv": fingerprints.of_table,
    ".mid": fingerprints.of_midi,
    ".musicxml": fingerprints.of_markup,
    ".svg": fingerprints.of_markup,
    ".toml": lambda path: fingerprints.of_data(tomllib.loads(path.read_text())),
}
TOLERANCES = {"wav": 3e-4, "png": 1e-4, "summary": 1e-4, "toml": 1e-4}
UNPINNED = ("engine", "files", "rendered")
TAKE_NO_SEED = ("analyse", "matrix", "sieve show")


def paragraphs():
    _, *found = (HERE / "jobs.txt").read_text().strip().split("\n\n")
    return [dict(line.split(": ", 1) for line in each.splitlines()) for each in found]


def write_inputs():
    shutil.copytree(HERE / "inputs", ".", dirs_exist_ok=True)
    Path("sounds").mkdir()
    times = np.arange(22050) / 22050
    sounds = {"tones.wav": 110, "sounds/N-1.wav": 70, "sounds/X-1.wav": 900, "sounds/Y-1.wav": 300}
    for name, hertz in sounds.items():
        saw = (hertz * (times + times**2 / 4)) % 1 - 0.5
        soundfile.write(name, saw * (1 - 0.8 * times) * (times % 0.4 < 0.3), 22050)


def outputs(line):
    """The fingerprints of all that a job writes and says, by name."""
    words = [*shlex.split(line), "--json", *([] if line.startswith(TAKE_NO_SEED) else ["--seed=1"])]
    before = {path: path.stat().st_mtime_ns for path in Path().iterdir()}
    with (
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
        mock.patch.object(Figure, "savefig", autospec=True) as saved,
    ):
        assert run(words) == 0, err.getvalue()
    summary = {k: v for k, v in json.loads(out.getvalue()).items() if k not in UNPINNED}
    found = {"summary": [err.getvalue().count("warning: "), *fingerprints.of_data(summary)]}
    for path in sorted(Path().iterdir()):
        if path.suffix in READERS and before.get(path) != path.stat().st_mtime_ns:
            found[path.name] = READERS[path.suffix](path)
    if saved.called:
        found["a.png"] = fingerprints.of_figure(saved.call_args.args[0])
    return found


def results(jobs):
    write_inputs()
    return {f"{job}: {name}": v for job, line in jobs.items() for name, v in outputs(line).items()}


def nearly(key, values):
    share = TOLERANCES.get(re.split("[ .]", key)[-1], 1e-7)
    return [pytest.approx(v, rel=share, abs=1e-3) if isinstance(v, float) else v for v in values]


@pytest.mark.parametrize("jobs", paragraphs(), ids=lambda jobs: next(iter(jobs)))
def test_a_job_keeps_its_outputs(jobs):
    pinned = json.loads(PINNED.read_text()).items()
    assert results(jobs) == {
        k: nearly(k, values) for k, values in pinned if k.split(":")[0] in jobs
    }


if __name__ == "__main__":
    old, lines = json.loads(PINNED.read_text()) if PINNED.exists() else {}, []
    for jobs in paragraphs():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            new = results(jobs)
        lines += [f" {json.dumps(key)}: {json.dumps(old.get(key, new[key]))}" for key in new]
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
