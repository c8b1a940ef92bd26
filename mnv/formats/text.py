"""Text to columns without a Python loop over lines."""

import codecs
import re
from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mnv.arrays import Bytes, Floats, Ints, Strings
from mnv.errors import MnvError
from mnv.structure.columns import Column

Where = Callable[[int], str]
"""Names a row for the user: "line 12"."""

NUMBER = rb"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eED][-+]?\d++)?"

_SPACE = 32
_FARTHEST = 1e7  # Å


def normalize(data: bytes) -> bytes:
    """Bytes with no byte-order mark, and lines that end in LF."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def decode(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def cut(buffer: Bytes, starts: Ints, lengths: Ints, width: int, fill: int) -> Bytes:
    """Pieces of a buffer as rows (n, width), filled after their ends. The buffer must run `width` past each start."""
    rows = sliding_window_view(buffer, width)[starts]
    rows[np.arange(width) >= lengths[:, None]] = fill
    return rows


class Lines:
    """A text's lines, by index from 0."""

    WIDEST = 128

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._buffer = np.frombuffer(data + bytes(self.WIDEST), np.uint8)
        ends = np.flatnonzero(self._buffer == ord("\n"))
        if not data.endswith(b"\n"):
            ends = np.append(ends, len(data))
        self.starts = np.append(0, ends[:-1] + 1)
        self.lengths = ends - self.starts

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> str:
        return self.raw(index).decode("latin-1")

    def filled(self) -> int:
        """How many there are, without blank ones at the end."""
        end = len(self)
        while end and not self[end - 1].strip():
            end -= 1
        return end

    def raw(self, index: int) -> bytes:
        return self.data[self.starts[index] : self.starts[index] + self.lengths[index]]

    def raw_lines(self, rows: Ints) -> list[bytes]:
        spans = zip(self.starts[rows].tolist(), self.lengths[rows].tolist(), strict=True)
        return [self.data[start : start + length] for start, length in spans]

    def grid(self, rows: Ints | slice, width: int) -> Bytes:
        """The first `width` characters of some lines, padded with spaces."""
        return cut(self._buffer, self.starts[rows], self.lengths[rows], width, _SPACE)


def atom_count(lines: Lines, index: int) -> int:
    """The number that opens a frame of GRO or XYZ."""
    if not (found := re.match(r"\s*0*([1-9][0-9]{0,11})(?:\s|$)", lines[index])):
        raise MnvError(f"line {index + 1}: expected the number of atoms. Is an earlier count too low?")
    return int(found[1])


def field(grid: Bytes, start: int, stop: int) -> Column:
    """Fixed columns as byte strings."""
    return np.ascontiguousarray(grid[:, start:stop]).view(f"S{stop - start}").ravel()


def strings(column: Column) -> Strings:
    """Byte strings as stripped text, read as Latin-1. Far faster than `astype`."""
    if column.dtype.kind == "U":
        return column
    column = np.strings.strip(column)
    width = max(int(np.strings.str_len(column).max(initial=0)), 1)
    letters = np.ascontiguousarray(column).view(np.uint8).reshape(len(column), column.dtype.itemsize)
    return letters[:, :width].astype(np.uint32).view(f"U{width}").ravel()


def _try_numbers(column: Column) -> Floats | None:
    try:
        with np.errstate(over="ignore"):
            return column.astype(np.float64)
    except ValueError:
        return None


def numbers(column: Column, what: str, where: Where, largest: float = _FARTHEST) -> Floats:
    """A column as finite numbers, or an error that names the first row that is not one."""
    values = _try_numbers(column)
    if values is None:
        low, high = 0, len(column)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if _try_numbers(column[low:middle]) is None else (middle, high)
        bad = low
    elif (np.abs(values) < largest).all():
        return values
    else:
        bad = int(np.argmin(np.abs(values) < largest))
    value = column[bad]
    text = (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip()[:40]
    problem = "missing" if not text else f"{text!r}, which is not a usable number"
    raise MnvError(f"{where(bad)}: the {what} is {problem}.")


def optional_numbers(column: Column, default: float, what: str, notes: list[str]) -> Floats:
    """A column that a picture can do without: blanks take the default, and so, with a note, does junk."""
    values = _try_numbers(column)
    if values is None:
        texts, inverse = np.unique(strings(column), return_inverse=True)
        parsed = [np.array([default]) if text in ("", ".", "?") else _try_numbers(np.array([text])) for text in texts]
        values = np.array([np.nan if value is None else value[0] for value in parsed])[inverse]
    junk = ~(np.abs(values) < 1e30)
    if junk.any():
        notes.append(f"Took {default:g} for the {what} where it is not a number ({junk.sum():,} atoms).")
    return np.where(junk, default, values).astype(np.float32)


def coordinates(columns: list[Column], where: Where) -> Floats:
    return np.stack([numbers(c, f"{axis} coordinate", where) for axis, c in zip("xyz", columns, strict=True)], axis=1)


def line_of(rows: Ints) -> Where:
    return lambda row: f"line {rows[row] + 1}"


def split_rows(lines: list[str], least: int, width: int, what: str, where: Where) -> Strings:
    """The first `width` words of each line, as a table (n, width) padded with "". Each line needs `least`."""
    rows = [line.split(None, width)[:width] for line in lines]
    for index, row in enumerate(rows):
        if len(row) < least:
            raise MnvError(f"{where(index)}: expected {what}, but found {lines[index].strip()[:60]!r}.")
        row += [""] * (width - len(row))
    longest = max((len(word) for row in rows for word in row), default=1)
    return np.array(rows, f"U{min(longest, 48)}").reshape(len(rows), width)
