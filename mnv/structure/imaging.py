"""Choosing each molecule's periodic image, so that every frame of a simulation shows one whole, centred complex."""

from itertools import product
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure.columns import group
from mnv.structure.model import BondKind, Kind, Model
from mnv.structure.periodic import Molecules, images
from mnv.structure.unwrap import gather

_NEIGHBOR_CELLS = np.array(sorted(product((0, -1, 1), repeat=3), key=np.count_nonzero), float)
_FEW_COPIES = 12  # of a ligand for each chain; a compound with more is solvent or lipid


@record
class Imaging:
    """What depends on topology alone. Each frame is treated by itself, so frames can be read in any order."""

    molecules: Molecules
    sizes: Ints  # (molecules,): their numbers of atoms
    core: Ints  # the molecules whose middle is the centre: the chains, or with none the largest
    bound: Ints  # the atoms of chains and ligands, which stay with what they touch
    anchors: Ints  # those of `bound` that stand for the residues of chains

    @classmethod
    def of(cls, model: Model) -> Self:
        residues = model.residues
        molecules = Molecules.of(len(model.atoms), *_links(model))
        label, trace = molecules.label, residues.trace[residues.trace >= 0]
        sizes = np.bincount(label)
        core = np.unique(label[trace]) if len(trace) else np.argmax(sizes, keepdims=True)
        compound = group(residues.name)[0]
        few = (np.bincount(compound)[compound] <= _FEW_COPIES * len(core)) & (residues.kind < Kind.ION)
        bound = np.flatnonzero(np.isin(label, core) | np.isin(label, label[few[model.atoms.residue]]))
        # The strands of a duplex touch only by their bases.
        bases = model.find_atom("N1", "SC2")[residues.trace >= 0]
        anchors = np.flatnonzero(np.isin(bound, np.append(trace, bases)))
        return cls(molecules, sizes, core, bound, anchors)

    def imaged(self, xyz: Floats, box: Floats) -> tuple[Floats, Floats]:
        """Coordinates with whole molecules around the complex, and the middle of that."""
        label, bound = self.molecules.label, self.bound
        xyz = self.molecules.whole(xyz, box)
        middles = np.stack([np.bincount(label, axis) for axis in xyz.T], axis=1) / self.sizes[:, None]
        main = middles[self.core[self.sizes[self.core].argmax()]]
        shifts = np.zeros_like(middles)
        members, first, own = np.unique(label[bound], return_index=True, return_inverse=True)
        shifts[members] = _to_nearest(middles[members] - main, box)
        held: Mask = np.isin(np.arange(len(middles)), members)
        if len(members) > 1 and len(self.anchors):
            # Contacts overrule distance: the chains of a long complex lie more than half a box apart.
            near = xyz[bound] + shifts[members][own]
            shifts[members] += (gather(near, own, self.anchors, box) - near)[first]
        center = np.average((middles + shifts)[self.core], axis=0, weights=self.sizes[self.core])
        shifts[~held] = _to_nearest(middles[~held] - center, box)
        return (xyz + shifts[label]).astype(np.float32), center


def _links(model: Model) -> tuple[Ints, Floats]:
    """Covalent bonds and, at a higher cost, links by order for whatever they leave loose: water, beads, a trace."""
    residues, residue = model.residues, model.atoms.residue
    bonds = model.bonds_among(model.atom_kind != Kind.WATER)
    covalent = bonds.pairs[bonds.kind != BondKind.COORDINATION]
    in_turn = np.flatnonzero(residue[1:] == residue[:-1])
    linked = np.flatnonzero(residues.next >= 0)
    along = residues.trace[np.stack([linked, residues.next[linked]], axis=1)]
    loose = np.concatenate([np.stack([in_turn, in_turn + 1], axis=1), along[(along >= 0).all(axis=1)]])
    return np.concatenate([covalent, loose]), np.repeat([1.0, 2.0], [len(covalent), len(loose)])


def _to_nearest(offsets: Floats, box: Floats) -> Floats:
    """The lattice vectors that make offsets shortest. In a slanted box, rounding alone may miss by one cell."""
    rounded, cells = images(offsets, box) @ box, _NEIGHBOR_CELLS @ box
    gain = 2 * (offsets - rounded) @ cells.T - np.square(cells).sum(axis=1)
    shifts: Floats = -rounded - cells[gain.argmax(axis=1)]
    return shifts
