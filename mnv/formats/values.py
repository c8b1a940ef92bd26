"""A user's own number for each residue, from a table of chain, residue and value."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from mnv.errors import MnvError, log
from mnv.formats.compression import gunzip
from mnv.formats.delimited import Row, Table, heading, read_table
from mnv.formats.text import decode, normalize
from mnv.structure.columns import words
from mnv.structure.wording import counted

ResidueValue = tuple[str, int, str, float]
"""Chain ("" for every chain), residue number, insertion code and value."""

_HEADINGS = {
    "chain": words("chain chains chainid chainname authasymid asymid ch"),
    "residue": words(
        """residue residues resi resid resnum resno resseq residuenumber residuenum residueno residueid residueindex
        position pos site number authseqid seqid res"""
    ),
    "insertion": words("insertion insertioncode icode inscode ins"),
    "value": words("value values val score"),
}
_MISSING = words("na n/a nan null none - – — . ? nd n.d. #n/a #value! #div/0!") | {""}
_SUMMARIES = words("total sum mean average median")
_RESIDUE = re.compile(r"(?:[A-Za-z]{1,3} ?)?(-?[0-9]{1,9})(?:[.,]0+)? ?([A-Za-z]?)")


def _residue(table: Table, cell: str) -> tuple[int, str] | None:
    """From 52, 52A, Asp52 or a spreadsheet's 52.0."""
    number = table.number(cell)
    if number is not None:
        return (int(number), "") if number.is_integer() and abs(number) < 1e9 else None
    found = _RESIDUE.fullmatch(cell)
    return (int(found[1]), found[2].upper()) if found else None


def _value(table: Table, cell: str) -> float | None:
    return table.number(cell.removesuffix("%").strip())


def _cell(row: Row, index: int | None) -> str:
    return row.cells[index] if index is not None and index < len(row.cells) else ""


def _named_columns(table: Table, header: Row, rows: list[Row]) -> dict[str, int] | None:
    names = [heading(cell) for cell in header.cells]
    columns: dict[str, int] = {}
    for role, known in _HEADINGS.items():
        candidates = [index for index, name in enumerate(names) if name in known]
        if role == "residue":  # a column of that name may hold the amino acid instead
            candidates = [i for i in candidates if any(_residue(table, _cell(row, i)) for row in rows[:20])]
        if candidates:
            columns[role] = candidates[0]
    if "residue" not in columns:
        return None
    if "value" not in columns:
        others = [index for index, name in enumerate(header.cells) if name and index not in columns.values()]
        others = [i for i in others if any(_value(table, _cell(row, i)) is not None for row in rows)]
        if len(others) != 1:
            found = ", ".join(header.cells[index] for index in others)
            raise MnvError(
                f"several columns hold numbers ({found}). Name one 'value'." if others else "it has no values."
            )
        columns["value"] = others[0]
    return columns


def _layout(table: Table) -> tuple[dict[str, int], list[Row]]:
    """Each role's column, and the rows of data."""
    for header in sorted(table.rows[:30] + table.comments[:30]):
        rows = [row for row in table.rows if row.line > header.line and row.cells != header.cells]
        if len(header.cells) > 1 and (columns := _named_columns(table, header, rows)):
            for row in rows:
                if any(table.number(cell) is not None for cell in row.cells[len(header.cells) :]):
                    raise MnvError(f"line {row.line}: more cells than headings. Write decimals with a point.")
            return columns, rows
    for start, row in enumerate(table.rows):
        if len(row.cells) > 1 and _residue(table, row.cells[-2]) and _value(table, row.cells[-1]) is not None:
            rows = table.rows[start:]
            width = max(len(row.cells) for row in rows)
            if width <= 3:
                return dict(zip(("chain", "residue", "value")[3 - width :], range(width), strict=True)), rows
    raise MnvError("expected the columns chain, residue and value, in that order or named in a first row.")


def _parse(table: Table, notes: list[str]) -> tuple[ResidueValue, ...]:
    columns, rows = _layout(table)
    values: dict[tuple[str, int, str], float] = {}
    missing = 0
    for row in rows:
        chain, place, insertion, text = (_cell(row, columns.get(role)) for role in _HEADINGS)
        residue, value = _residue(table, place), _value(table, text)
        is_units = row is rows[0] and residue is None and value is None
        if is_units or heading(row.cells[0]) in _SUMMARIES:
            notes.append(f"Left out line {row.line}, which is not a residue's.")
            continue
        if residue is None:
            raise MnvError(f"line {row.line}: {place[:40]!r} is not a residue number such as 52 or 52A.")
        if text.lower() in _MISSING:
            missing += 1
            continue
        if value is None:
            raise MnvError(f"line {row.line}: the value {text[:40]!r} is not a number.")
        if values.setdefault((chain, residue[0], residue[1] or insertion.strip(".?")), value) != value:
            raise MnvError(f"line {row.line}: residue {place} already has another value.")
    if not values:
        raise MnvError("it has no values.")
    if missing:
        notes.append(f"Left out {counted(missing, 'row')} with no value.")
    return tuple((*key, value) for key, value in values.items())


def values_of(source: object) -> tuple[ResidueValue, ...]:
    """From rows of ([chain,] residue, [insertion code,] value), or a mapping of the rest of each row to its value."""
    if isinstance(source, Mapping):
        source = [(*key, value) if isinstance(key, tuple) else (key, value) for key, value in source.items()]
    rows = [_given_row(row) for row in source] if isinstance(source, Iterable) else []
    kept = tuple(row for row in rows if not math.isnan(row[3]))
    if not kept:
        raise MnvError(f"Values are a CSV file, or rows of (chain, residue, value); not {source!r:.200}.")
    if len(kept) < len(rows):
        log.warning(f"Left out {counted(len(rows) - len(kept), 'row')} with no value.")
    return kept


def _given_row(row: Any) -> ResidueValue:
    with suppress(TypeError, ValueError, OverflowError):
        *place, value = row
        chain, *residue = place if len(place) > 1 else ("", *place)
        found = _RESIDUE.fullmatch("".join(map(str, residue)).strip())
        if found and not isinstance(row, str) and not math.isinf(value):
            return str(chain or ""), int(found[1]), found[2], float(value)
    raise MnvError(f"A row of values is (chain, residue, value), with a finite number; not {row!r}.")


def read_values(path: str | os.PathLike[str]) -> tuple[ResidueValue, ...]:
    """The rows of a CSV or similar file. The chain column is optional, and so is a header."""
    notes: list[str] = []
    try:
        data = normalize(gunzip(Path(path).read_bytes()))
        if b"\0" in data:
            raise MnvError("it is not text. Save the sheet as CSV.")
        values = _parse(read_table(decode(data)), notes)
    except OSError as error:
        raise MnvError(f"Cannot read {path}: {error.strerror}.") from None
    except MnvError as error:
        raise MnvError(f"Cannot read {path}: {error}") from None
    for note in notes:
        log.warning("%s: %s", Path(path).name, note)
    return values
