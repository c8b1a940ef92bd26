"""The residues that ribbons follow, in the order in which they follow them."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.geometry import ragged
from mnv.geometry.ribbon.runs import Runs
from mnv.structure.model import Kind, Model, Secondary


@dataclass(frozen=True, eq=False)
class Backbone:
    """A row for each polymer residue. A piece is a stretch of rows without a gap."""

    residues: Ints  # index into the model's residues
    atoms: Ints  # the trace atom, which colours the residue
    points: Floats  # (n, 3): where the unsmoothed ribbon would pass
    secondary: Bytes
    nucleic: Mask
    pieces: Runs  # open, even for a ring
    cyclic: Mask  # the residue's piece closes on itself

    def __len__(self) -> int:
        return len(self.residues)

    @property
    def links(self) -> Runs:
        """As `pieces`, with rings closed."""
        first, last = (np.flatnonzero(end & self.cyclic) for end in (self.pieces.first, self.pieces.last))
        before, after = self.pieces.before.copy(), self.pieces.after.copy()
        before[first], after[last] = last, first
        return Runs(before, after)


def atoms_of(model: Model, residues: Ints) -> tuple[Ints, Ints]:
    """Every atom of these residues, as (index into `residues`, atom)."""
    start = model.residues.start
    row, place = ragged.runs(start[residues + 1] - start[residues])
    return row, start[residues][row] + place


def find_atoms(model: Model, residues: Ints, names: list[str]) -> Ints:
    """(residues, names): each residue's atom of each name, or -1."""
    row, atoms = atoms_of(model, residues)
    present = model.atoms.name[atoms]
    found = np.full((len(residues), len(names)), -1)
    for column, name in enumerate(names):
        match = present == name
        if "'" in name:
            match |= present == name.replace("'", "*")
        found[row[match], column] = atoms[match]
    return found


def trace_backbone(model: Model, mask: Mask) -> Backbone:
    """Every chain of which `mask` holds a trace atom, whole, so that a part keeps the shape it has in the whole."""
    table = model.residues
    residues = np.flatnonzero(table.trace >= 0)
    wanted = np.zeros(len(model.chains), bool)
    wanted[table.chain[residues[mask[table.trace[residues]]]]] = True
    residues = residues[wanted[table.chain[residues]]]

    pieces = Runs.linking(table.next[residues] == np.append(residues[1:], -2))
    piece = np.cumsum(pieces.first) - 1
    cyclic = (table.next[residues[pieces.last]] == residues[pieces.first])[piece] & (pieces.lengths > 2)
    residues = residues[_start_rings_in_coil(pieces, cyclic, table.secondary[residues] == Secondary.COIL)]

    nucleic = table.kind[residues] == Kind.NUCLEIC
    secondary = np.where(nucleic | (cyclic & ~pieces.interior), Secondary.COIL, table.secondary[residues])

    # A phosphate lies between two nucleotides; the sugar is in the middle of one, beside its base.
    guides = table.trace[residues]
    sugars = find_atoms(model, residues[nucleic], ["C4'"])[:, 0]
    guides[nucleic] = np.where(sugars >= 0, sugars, guides[nucleic])
    points = model.atoms.xyz[guides].astype(np.float64)
    return Backbone(residues, table.trace[residues], points, secondary.astype(np.uint8), nucleic, pieces, cyclic)


def _start_rings_in_coil(pieces: Runs, cyclic: Mask, coil: Mask) -> Ints:
    """An order of the rows in which no helix or strand lies across the seam of a ring, if that can be avoided."""
    starts = np.flatnonzero(pieces.first)
    piece, place = ragged.runs(pieces.lengths[starts])
    shift = np.zeros(len(starts), int)
    seams = cyclic & coil & coil[pieces.before] & ~pieces.first
    np.maximum.at(shift, piece[seams], place[seams])
    order: Ints = starts[piece] + (place + shift[piece]) % pieces.lengths
    return order
