"""Screens named rightly in 20 takes of 30 screens, saved as bare 16-bit audio at other levels."""

from collections.abc import Iterator

import numpy as np
import soundfile

from benchmarks.harness import Result
from xencs import Analogique, Take, analyse


def results() -> Iterator[Result]:
    for mode, target in (("opcode", 95), ("poisson", 90), ("tape", 90)):
        right = 0
        for seed in range(5000, 5020):
            with Take(Analogique(grains=mode, seed=seed, channels=1 + seed % 2)) as take:
                audio = np.pad(take.audio, ((seed % 7 * 9000, 0), (0, 0))) / 2 ** (seed % 5)
                soundfile.write("take.wav", audio, take.sr, "PCM_16")
                played = take.report()["protocol"]
            right += sum(a == b for a, b in zip(played, analyse("take.wav").protocol, strict=False))
        yield Result(
            f"Analysis, {mode}: screens named", right / 6, target, None, f"{right} of 600", "%"
        )
