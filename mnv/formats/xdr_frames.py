"""Where the frames of GROMACS's XTC and TRR files lie, found from their headers.

chemfiles would find them again each time that it opens a file, and keep 64 kB of memory for every frame.
"""

import struct
from pathlib import Path
from typing import Self

import numpy as np

from mnv.arrays import Ints
from mnv.records import record

XTC_MAGIC, TRR_MAGIC = 1995, 1993

_XTC = struct.Struct(">2i80xi")  # the magic number, the atoms, and the bytes of packed coordinates
_XTC_PLAIN, _MOST_PLAIN_ATOMS = 56, 9  # bytes before coordinates that are too few to pack
_TRR = struct.Struct(">i20x13i")  # the magic number, the bytes in each of ten blocks, the atoms, and two more


@record
class XdrFrames:
    spans: Ints  # (n, 2): the start and the length of each whole frame that has positions
    without_positions: int  # GROMACS may write velocities or forces more often
    is_cut_off: bool

    @classmethod
    def of(cls, path: Path, kind: str) -> Self:
        size, start, spans, skipped = path.stat().st_size, 0, [], 0
        with path.open("rb", buffering=0) as stream:
            while start < size:
                stream.seek(start)
                header = stream.read(_XTC.size).ljust(_XTC.size, b"\0")
                length, has_positions = (_xtc_frame(header), True) if kind == "XTC" else _trr_frame(header)
                if not 0 < length <= size - start:
                    break
                spans += [start, length] * has_positions
                start, skipped = start + length, skipped + (not has_positions)
        return cls(np.array(spans, np.int64).reshape(-1, 2), skipped, start < size)


def _xtc_frame(header: bytes) -> int:
    magic, atoms, packed = _XTC.unpack(header)
    if magic != XTC_MAGIC or atoms <= 0:
        return 0
    return int(_XTC_PLAIN + 12 * atoms if atoms <= _MOST_PLAIN_ATOMS else _XTC.size + -(-max(packed, 0) // 4) * 4)


def _trr_frame(header: bytes) -> tuple[int, bool]:
    magic, *blocks, atoms, _, _ = _TRR.unpack_from(header)
    if magic != TRR_MAGIC or atoms <= 0 or min(blocks) < 0:
        return 0, False
    real = blocks[2] // 9 or max(blocks[7:]) // (3 * atoms)  # bytes in a number, of which the time is one
    return _TRR.size + 2 * real + sum(blocks), blocks[7] > 0
