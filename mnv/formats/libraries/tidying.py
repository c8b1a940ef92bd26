"""Mending what another library holds and a structure cannot: blanks, constraints and atoms with no place."""

import numpy as np

from mnv.errors import MnvError
from mnv.formats.atom_arrays import AtomArrays
from mnv.structure.columns import among
from mnv.structure.names import WATERS
from mnv.structure.wording import counted

_FARTHEST = 1e7  # Å


def tidy(arrays: AtomArrays) -> None:
    _fill_blanks(arrays)
    _drop_water_constraints(arrays)
    _drop_unplaced(arrays)


def _fill_blanks(arrays: AtomArrays) -> None:
    """Small molecules come without names, and a measure that was never set may be NaN."""
    columns, count = arrays.columns, arrays.xyz.shape[1]
    names, symbols, residues = (
        np.strings.strip(np.asarray(columns.get(key, [""] * count)).astype(str))
        for key in ("name", "symbol", "residue_name")
    )
    numbered = np.strings.add(
        np.strings.upper(np.where(symbols == "", "X", symbols)), np.arange(1, count + 1).astype(str)
    )
    columns |= {
        "name": np.where(names == "", numbered, names),
        "residue_name": np.where(residues == "", "UNL", residues),
    }
    for key, default in (("b_factor", 0.0), ("occupancy", 1.0)):
        if key in columns:
            values = np.asarray(columns[key], float)
            columns[key] = np.where(np.isfinite(values), values, default)


def _drop_water_constraints(arrays: AtomArrays) -> None:
    """A topology keeps water rigid by listing a bond between its hydrogens."""
    in_water = among(arrays.columns["residue_name"], WATERS) & np.strings.startswith(arrays.columns["name"], "H")
    bonds = np.asarray(arrays.bonds, np.int64).reshape(-1, 3)
    arrays.bonds = bonds[~in_water[bonds[:, :2]].all(axis=1)]


def _drop_unplaced(arrays: AtomArrays) -> None:
    """Atoms that the first frame does not place, and then frames that lose others, as when a simulation blows up."""
    placed = np.abs(arrays.xyz).max(axis=2) < _FARTHEST
    atoms = placed[0]
    if not atoms.any():
        raise MnvError("none of its coordinates is a usable number.")
    if not atoms.all():
        arrays.notes.append(f"Left out {counted((~atoms).sum(), 'atom')} without usable coordinates.")
        bonds = np.asarray(arrays.bonds, np.int64).reshape(-1, 3)
        bonds = bonds[atoms[bonds[:, :2]].all(axis=1)]
        arrays.bonds = np.column_stack([(np.cumsum(atoms) - 1)[bonds[:, :2]], bonds[:, 2]])
        arrays.columns = {key: np.asarray(column)[atoms] for key, column in arrays.columns.items()}
        arrays.xyz = arrays.xyz[:, atoms]
    if not (frames := placed[:, atoms].all(axis=1)).all():
        arrays.notes.append(f"Left out {counted((~frames).sum(), 'frame')} without usable coordinates.")
        arrays.xyz, arrays.cells = arrays.xyz[frames], None if arrays.cells is None else arrays.cells[frames]
