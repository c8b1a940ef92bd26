"""The residues that ribbons follow, in the order in which they follow them."""

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.geometry.ribbon.runs import Runs
from mnv.records import record
from mnv.structure.model import Kind, Model, Secondary


@record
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


def trace_backbone(model: Model, mask: Mask) -> Backbone:
    """Every chain of which `mask` holds a trace atom, whole, so that a part keeps the shape it has in the whole."""
    table = model.residues
    residues = np.flatnonzero(table.trace >= 0)
    wanted = np.zeros(len(model.chains), bool)
    wanted[table.chain[residues[mask[table.trace[residues]]]]] = True
    residues = residues[wanted[table.chain[residues]]]

    row_of = np.full(len(table) + 1, -1)
    row_of[residues] = np.arange(len(residues))
    order, cyclic = _follow(row_of[table.next[residues]], table.secondary[residues] == Secondary.COIL)
    residues, cyclic = residues[order], cyclic[order]
    pieces = Runs.linking(table.next[residues] == np.append(residues[1:], -2))
    cyclic &= pieces.lengths > 2

    nucleic = table.kind[residues] == Kind.NUCLEIC
    secondary = np.where(nucleic | (cyclic & ~pieces.interior), Secondary.COIL, table.secondary[residues])
    guides = table.trace[residues]
    if nucleic.any():
        # A phosphate lies between two nucleotides; the sugar is in the middle of one, beside its base.
        sugars = model.find_atom("C4'")[residues]
        guides = np.where(nucleic & (sugars >= 0), sugars, guides)
    points = model.atoms.xyz[guides].astype(np.float64, order="F")
    return Backbone(residues, table.trace[residues], points, secondary.astype(np.uint8), nucleic, pieces, cyclic)


def _follow(successors: Ints, coil: Mask) -> tuple[Ints, Mask]:
    """The rows in backbone order, which need not be the file's, and which rows are in rings.

    A ring is opened within a coil if it has one, so that no helix or strand lies across the seam.
    """
    count = len(successors)
    rows = np.arange(count)
    before = rows.copy()
    before[successors[successors >= 0]] = rows[successors >= 0]

    # List ranking by pointer jumping: each pass doubles how far back a row has looked.
    passes = range(count.bit_length())
    reached, seam = before, np.where(coil & coil[before], rows, rows + count)
    for _ in passes:
        reached, seam = reached[reached], np.minimum(seam, seam[reached])
    cyclic = before[reached] != reached
    head = np.where(cyclic & (seam % max(count, 1) == rows), rows, before)
    place = (head != rows).astype(int)
    for _ in passes:
        head, place = head[head], place + place[head]
    return np.lexsort((place, head)), cyclic
