"""From atom records to atoms: markers out, one conformer, each residue's atoms together."""

from dataclasses import replace

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.structure import names
from mnv.structure.columns import among, any_in_group, changes, group, lookup
from mnv.structure.table import AtomTable
from mnv.structure.wording import counted


def drop_markers(table: AtomTable, notes: list[str]) -> AtomTable:
    """Leave out the points that simulations and membrane databases list as atoms."""
    sites = among(table.name, names.MASSLESS_SITES | names.VIRTUAL_SITES)
    rows = np.flatnonzero(sites)
    name, residue = table.name[rows], table.residue_name[rows]
    sites[rows] = (
        (among(name, names.MASSLESS_SITES) & among(residue, names.WATERS))
        | (among(name, names.VIRTUAL_SITES) & among(residue, names.AMINO_ACIDS))
        | np.strings.startswith(name, "LP")
    )
    membrane = table.residue_name == "DUM"
    if sites.any():
        notes.append(f"Left out {counted(sites.sum(), 'massless site')} ({table.name[sites][0]}).")
    if membrane.any():
        notes.append(f"Left out {counted(membrane.sum(), 'membrane marker')} (DUM).")
    dropped = sites | membrane
    return table.take(~dropped) if dropped.any() else table


def keep_one_conformer(table: AtomTable, notes: list[str]) -> AtomTable:
    """Keep the conformer that each residue lists first, and any atom that only another has."""
    has_conformer = table.conformer != ""
    if not has_conformer.any():
        return table
    place, _ = group(table.chain, table.segment, table.piece, table.number, table.insertion)
    rows = np.flatnonzero(has_conformer)
    label, first = group(place[rows])
    leader = rows[first][label]
    chosen = table.conformer[rows] == table.conformer[leader]
    same_type = table.residue_name[rows] == table.residue_name[leader]

    keep = ~has_conformer
    keep[rows[chosen]] = True
    spare = rows[~chosen & same_type]
    spare = spare[lookup([place[keep], table.name[keep]], [place[spare], table.name[spare]]) < 0]
    keep[spare[group(place[spare], table.name[spare])[1]]] = True

    # Atoms that two residue types share go by the name of the one that is kept.
    residue_name = table.residue_name.copy()
    mixed = np.unique(leader[~same_type & ~chosen])
    owner = lookup([place[mixed]], [place])
    residue_name[owner >= 0] = table.residue_name[mixed[owner[owner >= 0]]]

    if not keep.all():
        residues = counted(len(np.unique(place[~keep])), "residue")
        notes.append(f"Kept the first conformer of {residues}, leaving out {counted((~keep).sum(), 'atom')}.")
    return replace(table, residue_name=residue_name).take(keep)


def _runs(table: AtomTable) -> Mask:
    return changes(table.chain, table.segment, table.piece, table.number, table.insertion, table.residue_name)


def gather_residues(table: AtomTable) -> AtomTable:
    """Return strays to their residues: some programs append the hydrogens that they add."""
    opens = _runs(table)
    run = np.cumsum(opens) - 1
    keys = (table.chain, table.segment, table.number, table.insertion, table.residue_name)
    label, first = group(*(column[opens] for column in keys))
    if len(first) == len(label):
        return table
    # A residue that repeats an atom name is another with the same number.
    atom, first_atom = group(label[run], table.name)
    repeats = any_in_group(label[run], first_atom[atom] != np.arange(len(table)), len(first))
    home = np.where(repeats[label], np.arange(len(label)), first[label])[run]
    return replace(table, piece=table.piece[opens][home]).take(np.argsort(home, kind="stable"))


def residue_starts(table: AtomTable) -> Ints:
    """The first atom of each residue, and then the atom count."""
    opens = _runs(table)
    leader = np.flatnonzero(opens)[np.cumsum(opens) - 1]
    # Where numbers overflow, neighbours share one, and only a repeated first atom shows where the next begins.
    again = np.flatnonzero(~opens & (table.name == table.name[leader]))
    residue, name = table.residue_name[again], table.name[again]
    is_ion = (name == residue) | among(residue, names.FORCE_FIELD_IONS)
    opens[again] = is_ion | (among(residue, names.STANDARD | names.SUGARS) & ~among(name, {"H", "C", "N"}))
    return np.append(np.flatnonzero(opens), len(table)).astype(np.int32)
