"""The layout of a DCD file, for the two things that chemfiles gets wrong.

It passes over a last frame that is cut off, and refuses a box of no size, which MDAnalysis writes when there is none.
"""

import struct
from pathlib import Path
from typing import Self

import numpy as np

from mnv.records import value_record
from mnv.structure.trajectory import Snapshot

PICOSECONDS_PER_AKMA = 0.04888821  # CHARMM's unit of time
_BOX_BYTES = 48


@value_record
class DcdLayout:
    """The file is Fortran records, each between two copies of its length."""

    order: str  # of bytes, as `struct` has it
    marker: int  # bytes in a length
    starts: tuple[int, int, int]  # of the first three frames; with fixed atoms, only the first has them all
    has_empty_box: bool
    times: tuple[float, float]  # the first frame's and the step, in ps

    @classmethod
    def of(cls, path: Path) -> Self:
        size = path.stat().st_size
        with path.open("rb") as stream:
            head = stream.read(92)
            marker, order = head.index(b"CORD"), "<" if head[0] else ">"

            def after(offset: int, records: int) -> int:
                for _ in range(records):
                    stream.seek(offset)
                    length = int.from_bytes(stream.read(marker), "little" if order == "<" else "big")
                    offset = min(offset + length + 2 * marker, size + 1)
                return offset

            control = struct.unpack_from(f"{order}9if10i", head, marker + 4)
            has_fixed, has_box, has_fourth = control[8] > 0, *(bool(control[19] and control[at]) for at in (10, 11))
            first, records = after(0, 3 + has_fixed), 3 + has_box + has_fourth
            stream.seek(first + marker)
            box = np.frombuffer(stream.read(_BOX_BYTES).ljust(_BOX_BYTES, b"\1"), f"{order}f8")
            is_empty = has_box and not has_fixed and not box[[0, 2, 5]].any()
            second, step = after(first, records), control[9] * PICOSECONDS_PER_AKMA
            starts = first, second, after(second, records)
            return cls(order, marker, starts, is_empty, (control[1] * step, control[2] * step))

    def start(self, frame: int) -> int:
        first, second, third = self.starts
        return second + (frame - 1) * (third - second) if frame else first

    def read_without_box(self, path: Path, frame: int) -> Snapshot:
        with path.open("rb") as stream:
            stream.seek(self.start(frame) + _BOX_BYTES + 2 * self.marker)
            data = stream.read(self.starts[1] - self.starts[0])
        length = int.from_bytes(data[: self.marker], "little" if self.order == "<" else "big")
        offsets = (self.marker + axis * (length + 2 * self.marker) for axis in range(3))
        xyz = np.stack([np.frombuffer(data, f"{self.order}f4", length // 4, each) for each in offsets], axis=1)
        return Snapshot(xyz.astype(np.float32), None, self.times[0] + frame * self.times[1])
