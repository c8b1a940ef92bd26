"""One model of a molecule: its columns, and what is worked out from them on first use."""

from functools import cached_property

import numpy as np

from mnv.arrays import Mask
from mnv.records import record
from mnv.structure import elements
from mnv.structure.bonds import find_bonds
from mnv.structure.hierarchy import (
    Atoms,
    BondKind,
    BondOrders,
    Bonds,
    Chains,
    Hierarchy,
    Kind,
    Residues,
    Secondary,
    Shape,
    find_atom,
    no_bonds,
)

__all__ = [
    "Atoms",
    "BondKind",
    "BondOrders",
    "Bonds",
    "Chains",
    "Kind",
    "Model",
    "Residues",
    "Secondary",
    "Shape",
    "empty_model",
    "find_atom",
    "no_bonds",
]

# Å: sizes that could be a molecule's, and an atom's or a bead's.
_MESH_RADII, _SPHERE_RADII = (10.0, 50.0), (0.5, 3.0)


@record
class Model(Hierarchy):
    """One conformer of one model, or several of them joined."""

    @cached_property
    def bonds(self) -> Bonds:
        """Found on first use: ribbons and spheres need none."""
        return find_bonds(self, np.ones(len(self.atoms), bool))

    @cached_property
    def unit(self) -> float:
        """The length that plays the part of an Å: 1 for molecules, while meshes and bare spheres come in any unit."""
        if self.atoms.element.any() or not len(self.atoms):
            return 1.0
        if len(self.shapes) == len(self.atoms):
            size, low, high = float(self.atoms.radius.max()), *_MESH_RADII
        else:
            size, low, high = float(np.median(self.atoms.radius)), *_SPHERE_RADII
        return size / min(max(size, low), high)

    @cached_property
    def fitted_atoms(self) -> Mask:
        """Those by which a fit to a map is judged: all but hydrogen and water."""
        return np.asarray((self.atoms.element != elements.H) & (self.atom_kind != Kind.WATER))

    def bonds_among(self, mask: Mask) -> Bonds:
        """The bonds with both atoms in `mask`, without searching the rest of a large model."""
        if "bonds" not in vars(self) and 2 * np.count_nonzero(mask) < len(mask):
            return find_bonds(self, mask)
        inside = mask[self.bonds.pairs].all(axis=1)
        return Bonds(self.bonds.pairs[inside], self.bonds.kind[inside])


def empty_model() -> Model:
    """That of a map."""
    reals, ints, codes, flags, words = (np.empty(0, each) for each in (np.float32, np.int32, np.uint8, bool, "U1"))
    atoms = Atoms(np.empty((0, 3), np.float32), words, codes, reals, reals, reals, flags, ints)
    start = np.zeros(1, np.int32)
    residues = Residues(start, words, words, ints, words, ints, codes, codes, ints, ints, flags, flags, words, words)
    return Model(atoms, residues, Chains(words, words, ints, ints, ints))
