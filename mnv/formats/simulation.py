"""GROMACS's GRO and plain XYZ: frames that each begin with a count of atoms."""

import re
from collections.abc import Iterator

import numpy as np

from mnv.errors import MnvError
from mnv.formats.pdb_header import residue_number
from mnv.formats.reading import Reading, check_atom_count, cut_off, split_models
from mnv.formats.text import Lines, coordinates, decode, field, line_of, split_rows, strings
from mnv.structure import elements
from mnv.structure.columns import ranges, translate
from mnv.structure.table import AtomTable, Records

_ANGSTROMS_PER_NM = 10


def _frames(lines: Lines, count_line: int, footer: int) -> Iterator[tuple[int, int]]:
    """The first atom line and the atom count of each frame. Atoms follow two lines, one of which is the count."""
    end = len(lines)
    while end and not lines[end - 1].strip():
        end -= 1
    top = total = 0
    while top < end:
        if count_line == 0 and not lines[top].strip():
            top += 1
            continue
        if top + count_line >= end:
            raise cut_off(f"at line {end}")
        found = re.match(r"\s*0*([1-9][0-9]{0,11})(?:\s|$)", lines[top + count_line])
        if not found:
            raise MnvError(f"line {top + count_line + 1}: expected the number of atoms. Is an earlier count too low?")
        count = int(found[1])
        check_atom_count(total := total + count)
        if top + 2 + count + footer > end:
            box = " and the box" if footer else ""
            raise cut_off(f"at line {end}, before the end of {count:,} atoms{box}")
        yield top + 2, count
        top += 2 + count + footer


def read_gro(data: bytes) -> Reading:
    lines = Lines(data)
    starts, counts = np.array(list(_frames(lines, count_line=1, footer=1))).reshape(-1, 2).T
    rows = ranges(starts, counts)
    # The precision is free: the distance between decimal points gives the width of a coordinate.
    points = [found.start() for found in re.finditer(r"\.", lines[rows[0]][20:100])]
    width = points[1] - points[0] if len(points) >= 3 else 0
    if not 5 <= width <= 30:
        raise MnvError(f"line {rows[0] + 1}: expected three coordinates from column 21.")
    grid = lines.grid(rows, 20 + 3 * width)
    askew = (grid[:, 20 + points[0] :: width] != ord(".")).any(axis=1) | (grid[:, -1] == ord(" "))
    xyz = coordinates([field(grid, start, start + width) for start in range(20, 20 + 3 * width, width)], line_of(rows))
    if askew.any():
        raise MnvError(f"line {rows[askew][0] + 1}: the coordinates are not in the same columns as the first atom's.")
    table = AtomTable.of(
        xyz * _ANGSTROMS_PER_NM,
        number=translate(strings(field(grid, 0, 5)), lambda text: residue_number(text, 0), np.int32),
        residue_name=strings(field(grid, 5, 10)),
        name=strings(field(grid, 10, 15)),
    )
    return Reading(split_models(table, np.repeat(starts, counts), Records()), title=decode(lines.raw(0)).strip())


def _xyz_symbol(label: str) -> str:
    """From a symbol, an atomic number, or a label such as C12 or OW."""
    if re.fullmatch("[0-9]{1,3}", label) and int(label) < len(elements.SYMBOLS):
        return elements.SYMBOLS[int(label)]
    letters = re.match("[A-Za-z]*", label)
    return letters[0] if letters and elements.atomic_number(letters[0]) else ""


def read_xyz(data: bytes) -> Reading:
    lines = Lines(data)
    starts, counts = np.array(list(_frames(lines, count_line=0, footer=0))).reshape(-1, 2).T
    rows = ranges(starts, counts)
    words = split_rows([decode(line) for line in lines.raw_lines(rows)], 4, 4, "an element and x, y, z", line_of(rows))
    name = translate(words[:, 0], lambda label: _xyz_symbol(label) if label.isdigit() else label, str)
    symbol = translate(words[:, 0], _xyz_symbol, str)
    xyz = coordinates([np.strings.replace(column, "D", "E") for column in words[:, 1:].T], line_of(rows))
    table = AtomTable.of(xyz, name=name, symbol=symbol, hetero=np.ones(len(rows), bool))
    # VMD writes atom names, in which CA is no calcium. Those show themselves by labels that are not symbols.
    records = Records(symbols_are_certain=bool((symbol != "").all()))
    if not records.symbols_are_certain:
        table = AtomTable.of(xyz, name=name, hetero=table.hetero)
    title = decode(lines.raw(starts[0] - 1)).strip()
    return Reading(split_models(table, np.repeat(starts, counts), records), title=title)
