"""SoundFonts of sine waves, small enough to build in a test."""

import struct
from pathlib import Path

import numpy as np

RATE, LENGTH = 22000, 4400


def chunk(name, data):
    return name + struct.pack("<I", len(data)) + data


def write_font(path, presets, version=2, cents=0, loop=(100, 100 + RATE // 10), change=None):
    """`presets` maps (bank, program) to zones: a sine's frequency, and generators by number.

    Each sine is looped, and is said to be A4 once it is tuned up by `cents`.
    After the sample `change` it is an octave higher.
    """
    smpl = phdr = pbag = pgen = inst = ibag = igen = shdr = b""
    for number, ((bank, program), zones) in enumerate(presets.items()):
        phdr += struct.pack("<20sHHH12x", b"Sine %d" % program, program, bank, number)
        pbag += struct.pack("<HH", number, 0)
        pgen += struct.pack("<HH", 41, number)
        inst += struct.pack("<20sH", b"sine", len(ibag) // 4)
        for frequency, generators in zones:
            ibag += struct.pack("<HH", len(igen) // 4, 0)
            for pair in {54: 1, **generators, 53: len(shdr) // 46}.items():
                igen += struct.pack("<Hh", *pair)
            at = len(smpl) // 2
            places = (at, at + LENGTH, at + loop[0], at + loop[1])
            shdr += struct.pack("<20s5IBbHH", b"sine", *places, RATE, 69, cents, 0, 1)
            steps = np.arange(LENGTH) + (np.arange(LENGTH) - (change or LENGTH)).clip(0)
            wave = 20000 * np.sin(2 * np.pi * frequency * steps / RATE)
            smpl += wave.astype("<i2").tobytes() + bytes(92)
    tables = {
        b"phdr": phdr + struct.pack("<20sHHH12x", b"EOP", 0, 0, len(presets)),
        b"pbag": pbag + struct.pack("<HH", len(presets), 0),
        b"pmod": bytes(10),
        b"pgen": pgen + bytes(4),
        b"inst": inst + struct.pack("<20sH", b"EOI", len(ibag) // 4),
        b"ibag": ibag + struct.pack("<HH", len(igen) // 4, 0),
        b"imod": bytes(10),
        b"igen": igen + bytes(4),
        b"shdr": shdr + bytes(46),
    }
    lists = (
        b"INFO" + chunk(b"ifil", struct.pack("<HH", version, 1)),
        b"sdta" + chunk(b"smpl", smpl),
        b"pdta" + b"".join(chunk(*table) for table in tables.items()),
    )
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(chunk(b"RIFF", b"sfbk" + b"".join(chunk(b"LIST", x) for x in lists)))
