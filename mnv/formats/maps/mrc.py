"""MRC and CCP4 maps, of any mode, axis order and byte order. A large file is memory-mapped."""

import gzip
import io
import math
import zlib
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from mnv.arrays import Floats
from mnv.errors import MnvError
from mnv.formats.maps.detection import GZIP
from mnv.formats.maps.parsed import ParsedMaps, cell_axes, crystal_of, without_gaps
from mnv.formats.reading import cut_off
from mnv.records import record
from mnv.structure.structure import Source
from mnv.volume import Volume
from mnv.volume.statistics import Voxels
from mnv.volume.volume import check_shape

_HEADER = 1024  # bytes
_TYPES = {0: "i1", 1: "i2", 2: "f4", 6: "u2", 12: "f2"}
_OTHER_MODES = {3: "a Fourier transform", 4: "a Fourier transform", 16: "a colour image", 101: "4-bit camera frames"}
_IMOD_STAMP = 1146047817
_SPACE_GROUPS = 230  # higher numbers mark stacks of volumes, or CCP4's other settings from 1000 on
_STEP = 1 << 22  # bytes
_MOST_DEFLATION = 1032  # no gzip data expands more


@record
class _Header:
    """Its 32-bit words, as whole numbers and as reals."""

    raw: bytes
    order: str  # of bytes

    @property
    def ints(self) -> list[int]:
        return list(map(int, np.frombuffer(self.raw, f"{self.order}i4", 56)))

    def reals(self, start: int, count: int = 3) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.frombuffer(self.raw, f"{self.order}f4", count, 4 * start).astype(float)

    @property
    def stored_shape(self) -> tuple[int, ...]:
        """Sections, rows and columns."""
        return tuple(self.ints[2::-1])

    @property
    def file_axes(self) -> list[int]:
        """Which of column, row and section runs along x, y and z."""
        named = self.ints[16:19] if any(self.ints[16:19]) else [1, 2, 3]
        if sorted(named) != [1, 2, 3]:
            raise MnvError(f"its header names the axes {named}, which are not 1, 2 and 3 in any order.")
        return [named.index(axis) for axis in (1, 2, 3)]

    @property
    def dtype(self) -> np.dtype[Any]:
        mode = self.ints[3]
        if mode not in _TYPES:
            what = f"holds {_OTHER_MODES[mode]}, not a map" if mode in _OTHER_MODES else "is damaged, or is no MRC file"
            raise MnvError(f"it {what} (mode {mode}).")
        return np.dtype("u1" if mode == 0 and self._has_unsigned_bytes else self.order + _TYPES[mode])

    @property
    def _has_unsigned_bytes(self) -> bool:
        """As in IMOD's files and those from before the standard of 2000; or as the header's own range shows."""
        low, high = self.reals(19, 2)
        if low < 0 <= high or 0 <= low < 127 < high:
            return bool(low >= 0)
        return not self.ints[39] & 1 if self.ints[38] == _IMOD_STAMP else self.raw[208:212] != b"MAP "


def read_mrc(source: Source) -> ParsedMaps:
    notes: list[str] = []
    header, values = _read(source, notes)
    axes, origin, period = _grid(header, values.shape, notes)
    group, angles = header.ints[22], header.reals(13)
    # Cryo-EM maps say 0 or 1, and have right angles.
    is_crystal = 1 < group <= _SPACE_GROUPS or group > 1000 or (group == 1 and np.ptp(angles) > 0.01)
    crystal = crystal_of(group, period, angles) if is_crystal else None
    reread = None if source.data else partial(_reread, source, values.shape)
    try:
        return ParsedMaps([Volume.of(values, origin, axes, crystal=crystal, reread=reread)], notes)
    except MnvError:
        if np.isfinite(values).all():
            raise
        return ParsedMaps([Volume.of(without_gaps(values, notes), origin, axes, crystal=crystal)], notes)


def _reread(source: Source, shape: tuple[int, ...]) -> Voxels:
    try:
        values = _read(source, [])[1]
    except (OSError, MnvError):
        values = None
    if values is None or values.shape != shape:
        raise MnvError(f"{source.path} has gone or changed since it was opened. Open it again.")
    return values


def _read(source: Source, notes: list[str]) -> tuple[_Header, Voxels]:
    with source.open() as stream:
        is_packed = stream.read(2) == GZIP
        stream.seek(0)
        try:
            header, flat = _unpack(stream, notes) if is_packed else _map(stream, source, notes)
        except EOFError:
            raise cut_off("inside its gzip data") from None
        except (gzip.BadGzipFile, zlib.error):
            raise MnvError("its gzip data is damaged. Download or copy it again.") from None
    return header, flat.reshape(header.stored_shape).T.transpose(header.file_axes)


def _header(raw: bytes) -> _Header:
    if len(raw) < _HEADER:
        raise cut_off("inside its header") if raw else MnvError("it is empty.")
    # Machine stamps are often wrong. Read in the wrong order, small numbers are huge.
    header = min((_Header(raw, order) for order in "<>"), key=lambda each: sum(map(abs, each.ints[:4])))
    if min(header.stored_shape) < 1 or b"\0" not in raw:
        raise MnvError("its header gives no possible size, so it is damaged or is no MRC or CCP4 map.")
    check_shape(header.stored_shape[::-1])
    return header


def _offset(header: _Header, size: int, notes: list[str]) -> int:
    """Where the voxels start in a file of this size, if they are all there."""
    needed, extra = math.prod(header.stored_shape) * header.dtype.itemsize, header.ints[23]
    if extra and size == _HEADER + needed:
        notes.append("Its header declares symmetry records that are not there.")
        return _HEADER
    shape = " × ".join(map(str, header.stored_shape[::-1]))
    if extra < 0 or size < _HEADER + extra + needed:
        raise MnvError(
            f"it is cut off, or its header is wrong: {shape} voxels need {_HEADER + max(extra, 0) + needed:,} bytes, "
            f"and it has {size:,}. Download or copy it again."
        )
    if (spare := size - _HEADER - extra - needed) > _HEADER:
        notes.append(f"It has {spare:,} bytes more than the {shape} voxels of its header need. Is the header wrong?")
    return _HEADER + extra


def _map(stream: BinaryIO, source: Source, notes: list[str]) -> tuple[_Header, Voxels]:
    header = _header(stream.read(_HEADER))
    offset, count = _offset(header, source.size, notes), math.prod(header.stored_shape)
    if source.data:
        return header, np.frombuffer(source.data, header.dtype, count, offset)
    assert isinstance(source.path, Path)
    return header, np.asarray(np.memmap(source.path, header.dtype, "r", offset, count))


def _unpack(stored: BinaryIO, notes: list[str]) -> tuple[_Header, Voxels]:
    packed = stored.seek(0, io.SEEK_END)
    stored.seek(0)
    with gzip.GzipFile(fileobj=stored) as stream:
        header = _header(stream.read(_HEADER))
        count = math.prod(header.stored_shape)
        most = _HEADER + max(header.ints[23], 0) + count * header.dtype.itemsize + 2 * _HEADER
        # It grows as data arrives, so that a header that lies reserves nothing.
        data = bytearray(header.raw)
        while len(data) < min(most, _MOST_DEFLATION * packed) and (chunk := stream.read(min(_STEP, most - len(data)))):
            data += chunk
    return header, np.frombuffer(data, header.dtype, count, _offset(header, len(data), notes))


def _grid(header: _Header, shape: tuple[int, ...], notes: list[str]) -> tuple[Floats, Floats, Any]:
    """The voxel's edges, the first voxel's place, and the voxels along each edge of the cell."""
    cell, angles, period = header.reals(10), header.reals(13), np.array(header.ints[7:10])
    # Programs that treat a volume as a stack of images write 1 or 0 for the count, whatever the cell holds.
    stacked = (period < 1) | ((period == 1) & (cell > 1.5 * np.nan_to_num(cell / np.maximum(period, 1)).min()))
    period = np.where(stacked, shape, period)
    if not (np.isfinite(cell) & (cell > 0)).all():
        notes.append("Its header gives no voxel size, so 1 Å is assumed.")
        cell = period.astype(float)
    axes = cell_axes(cell, angles if angles.any() else np.full(3, 90.0)) / period[:, None]
    origin = header.reals(49)
    if not (np.isfinite(origin).all() and origin.any()):
        origin = np.array(header.ints[4:7])[header.file_axes] @ axes
    return axes, origin, period
