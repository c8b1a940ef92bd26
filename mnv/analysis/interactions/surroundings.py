"""The heavy atoms around a selection as one flat table, whatever chains and copies they come from."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask, Strings
from mnv.errors import MnvError
from mnv.records import record
from mnv.structure import BondKind, Kind, System, elements, names
from mnv.structure.columns import among, lookup
from mnv.structure.neighbors import near

REACH = 7.0  # Å: a water bridge, or two rings' nearest atoms
MOST_ATOMS = 60_000


@record
class Surroundings:
    """Whole residues. Rows are sorted by copy and then by atom."""

    system: System  # with only these residues present
    additives: Mask  # over the residues of the model
    copy: Ints
    atom: Ints
    xyz: Floats  # in the world
    selected: Mask

    @classmethod
    def of(cls, system: System, mask: Mask, *, within: bool) -> "Surroundings":
        """Unless contacts `within` the selection matter, its residues that are far from all else are left out."""
        model, shape = system.model, (len(system.matrices), len(system.model.atoms))
        heavy = system.present & (model.atoms.element != elements.H)
        own = np.broadcast_to(mask & heavy, shape)
        close = _near(system, np.broadcast_to(heavy, shape) & ~own, own)
        close |= own if within else _near(system, own, close)
        copy, atom = np.nonzero(close)
        touched = np.zeros((shape[0], len(model.residues)), bool)
        touched[copy, model.atoms.residue[atom]] = True
        present = touched[:, model.atoms.residue] & system.present
        copy, atom = np.nonzero(present & heavy)
        if len(atom) > MOST_ATOMS:
            raise MnvError(
                f"Interactions would be sought among {len(atom):,} atoms. The limit is {MOST_ATOMS:,}. "
                "Select less, such as one ligand, one chain or `copy 1`."
            )
        xyz = system.positions(present & heavy).astype(float)
        return cls(replace(system, present=present), system.whole.additives, copy, atom, xyz, own[copy, atom])

    def rows(self, copies: Ints, atoms: Ints) -> Ints:
        """-1 for an atom that is not in the table."""
        return lookup([self.copy, self.atom], [copies.ravel(), atoms.ravel()]).reshape(atoms.shape)

    def mask(self, rows: Ints | Mask | list[int]) -> Mask:
        """(copies, atoms)"""
        mask = np.zeros((len(self.system.matrices), len(self.system.model.atoms)), bool)
        mask[self.copy[rows], self.atom[rows]] = True
        return mask

    def in_residue_of(self, rows: Mask) -> Mask:
        return np.isin(self.residue, self.residue[rows])

    @cached_property
    def element(self) -> Bytes:
        return self.system.model.atoms.element[self.atom]

    @cached_property
    def name(self) -> Strings:
        return self.system.model.atoms.name[self.atom]

    @cached_property
    def is_side_chain(self) -> Mask:
        """All but the backbone of a protein."""
        return np.asarray((self.kind != Kind.PROTEIN) | ~among(self.name, names.PROTEIN_BACKBONE))

    @cached_property
    def kind(self) -> Bytes:
        return self.system.model.atom_kind[self.atom]

    @cached_property
    def residue(self) -> Ints:
        """A number that differs for each residue of each copy."""
        model = self.system.model
        return self.copy * len(model.residues) + model.atoms.residue[self.atom]

    @cached_property
    def neighbors(self) -> list[list[int]]:
        """Each row's covalently bonded rows."""
        bonds = self.system.model.bonds_among(np.asarray(self.system.present.any(axis=0)))
        pairs = bonds.pairs[bonds.kind != BondKind.COORDINATION]
        found: list[list[int]] = [[] for _ in self.atom]
        for copy in np.unique(self.copy):
            row = np.full(len(self.system.model.atoms), -1)
            row[self.atom[self.copy == copy]] = np.flatnonzero(self.copy == copy)
            for first, second in row[pairs][(row[pairs] >= 0).all(axis=1)].tolist():
                found[first].append(second)
                found[second].append(first)
        return found


def _near(system: System, candidates: Mask, targets: Mask) -> Mask:
    """The candidates (copies, atoms) within reach of a target. Copies that are far from all targets cost nothing."""
    found, points = np.zeros(candidates.shape, bool), system.positions(targets)
    if not len(points):
        return found
    xyz, matrices = system.model.atoms.xyz, system.matrices
    middle = xyz.mean(axis=0)
    radius = float(np.linalg.norm(xyz - middle, axis=1).max())
    centers = matrices[:, :3, :3] @ middle + matrices[:, :3, 3]
    outside = np.maximum(np.maximum(points.min(axis=0) - centers, centers - points.max(axis=0)), 0)
    candidates = candidates & (np.linalg.norm(outside, axis=1) <= radius + REACH)[:, None]
    found[candidates] = near(system.positions(candidates), points, REACH)
    return found
