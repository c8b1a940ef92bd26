"""Sphere lists: a row is x y z radius, and perhaps r g b."""

import numpy as np

from mnv.arrays import Bytes, Floats
from mnv.errors import MnvError
from mnv.formats.delimited import Row, Table, heading, read_table
from mnv.formats.reading import Reading, check_atom_count
from mnv.formats.text import decode
from mnv.structure.table import AtomTable, Frame, Records
from mnv.structure.wording import counted

_FIELDS = ("x", "y", "z", "radius", "red", "green", "blue")
_HEADINGS = {"rad": "radius", "radii": "radius", "g": "green", "b": "blue"}
_UNCOLORED = 0.8
_HEAD = 1000  # lines that show how a list is written
_EXPECTED = "expected x y z radius, and perhaps r g b"


def _columns(header: list[str], width: int) -> list[int] | None:
    """Where each field is, if a header names them. The first r is the radius unless that has a column."""
    names = [_HEADINGS.get(heading(cell), heading(cell)) for cell in header]
    letters = [index for index, name in enumerate(names) if name == "r"]
    if "green" in names and "red" not in names and letters:
        red = names.index("green") - 1
        names[letters.pop(letters.index(red) if red in letters else -1)] = "red"
    if "radius" not in names and letters:
        names[letters[0]] = "radius"
    # Read by position, a diameter or a leading index would pass for something else.
    misleads = "diameter" in names or names[:3] != ["x", "y", "z"]
    if misleads and len(names) == width and {"x", "y", "z"} <= set(names) and "radius" not in names:
        raise MnvError("its header has no column for radius. Name one so, and halve any diameters.")
    if not set(_FIELDS[:4]) <= set(names):
        return None
    fields = _FIELDS if "green" in names else _FIELDS[:4]
    if missing := [name for name in fields if name not in names]:
        raise MnvError(f"its header has no column for {missing[0]}.")
    return [names.index(name) for name in fields]


def _is_data(table: Table, row: Row) -> bool:
    """Titles and headers are mostly words. A row that is mostly numbers must read as a sphere."""
    count = sum(table.number(cell) is not None for cell in row.cells)
    return count >= 3 and 2 * count >= len(row.cells)


def _values(table: Table, row: Row, columns: list[int] | None) -> list[float]:
    cells = row.cells
    if columns:
        cells = [cells[index] if index < len(cells) else "" for index in columns]
        cells = cells if any(cells[4:]) else cells[:4]
    elif len(cells) == 6 and table.number(cells[5]) is None:  # MSMS adds a flag and a name
        cells = cells[:4]
    if len(cells) not in (4, 7):
        raise MnvError(f"line {row.line}: {_EXPECTED}, but found {counted(len(cells), 'value')}.")
    values = []
    for cell, name in zip(cells, _FIELDS, strict=False):
        value = table.number(cell)
        if value is None or abs(value) >= 1e7 or (value < 0 and name not in "xyz"):
            raise MnvError(f"line {row.line}: {cell[:40]!r} is not a usable number for {name}.")
        if value > 255 and name in _FIELDS[4:]:
            raise MnvError(f"line {row.line}: {name} is {cell[:40]}, but colours run from 0 to 1 or from 0 to 255.")
        values.append(value)
    return values + [np.nan] * (7 - len(values))


def _colors(values: Floats) -> Bytes | None:
    if np.isnan(values).all():
        return None
    fractions = values / (255 if np.nanmax(values) > 1 else 1)
    colors: Bytes = (np.nan_to_num(fractions, nan=_UNCOLORED) * 255).round().astype(np.uint8)
    return colors


def _read_rows(text: str) -> tuple[Floats, bool]:
    """Rows (n, 7), with NaN for no colour, and whether the columns are in the usual order with decimal points."""
    table = read_table(text)
    start = next((index for index, row in enumerate(table.rows) if _is_data(table, row)), None)
    if start is None:
        raise MnvError(f"it is neither a structure nor a sphere list: {_EXPECTED}.")
    above = table.rows[:start] + [row for row in table.comments if row.line < table.rows[start].line]
    columns = next(filter(None, (_columns(row.cells, len(table.rows[start].cells)) for row in above)), None)
    headers = [row.cells for row in above]
    values = np.array([_values(table, row, columns) for row in table.rows[start:] if row.cells not in headers])
    return values, not table.decimal_comma and (columns is None or columns == list(range(len(columns))))


def _read_plain_rows(lines: list[str], width: int) -> Floats | None:
    """The same, many times faster, for lines of `width` valid numbers and nothing else."""
    separator = next((mark for mark in ";," if mark in lines[0]), None)
    try:
        values = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None
    if values.shape[1] != width or not (np.abs(values) < 1e7).all() or values[:, 3:].min() < 0:
        return None
    padded = np.pad(values, ((0, 0), (0, 7 - width)), constant_values=np.nan)
    return None if (padded[:, 4:] > 255).any() else padded


def read_spheres(data: bytes) -> Reading:
    check_atom_count(data.count(b"\n") - 1)
    text = decode(data)
    lines = text.rstrip().split("\n")
    values, is_plain = _read_rows("\n".join(lines[:_HEAD]))
    if len(lines) > _HEAD:
        rest = _read_plain_rows(lines[_HEAD:], int(np.isfinite(values[-1]).sum())) if is_plain else None
        values = _read_rows(text)[0] if rest is None else np.concatenate([values, rest])

    notes = []
    if (empty := values[:, 3] == 0).all():
        raise MnvError("every sphere has a radius of 0.")
    if empty.any():
        notes.append(f"Left out {counted(empty.sum(), 'sphere')} of radius 0.")
    spheres = AtomTable.of(
        values[:, :3],
        radius=values[:, 3].astype(np.float32),
        color=_colors(values[:, 4:]),
        name=np.full(len(values), "X"),
        residue_name=np.full(len(values), "SPH"),
        number=np.arange(1, len(values) + 1, dtype=np.int32),
    )
    records = Records(bonds_are_complete=True, symbols_are_certain=True)
    return Reading([Frame(spheres.take(~empty), records)], notes=notes)
