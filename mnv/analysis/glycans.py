"""The rings of sugars, and the links that join them to each other and to a protein."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure import Kind, Model, elements
from mnv.structure.model import BondKind
from mnv.structure.neighbors import near

_LONGEST_LINK = 2.5  # Å


@record
class Glycans:
    residues: Ints  # (n,)
    centers: Floats  # (n, 3), of the rings
    axes: Floats  # (n, 3, 3), as rows: towards the anomeric carbon, across the ring, and along its normal
    atoms: Ints  # (n,): one of each ring
    links: Ints  # (links, 2): indices into the above
    attachments: Ints  # (k, 2): such an index, and the atom of another kind of residue that it is bonded to


def find_glycans(model: Model, mask: Mask) -> Glycans:
    """Of the sugars that have an atom in `mask` (atoms,)."""
    atoms, is_sugar = model.atoms, model.atom_kind == Kind.SUGAR
    residues = np.unique(atoms.residue[mask & is_sugar])
    heavy = atoms.element != elements.H
    own = np.isin(atoms.residue, residues) & heavy
    beside = heavy & (model.atom_kind <= Kind.LIGAND) & near(atoms.xyz, atoms.xyz[own], _LONGEST_LINK)
    bonds = model.bonds_among(own | beside)
    pairs = bonds.pairs[(bonds.kind != BondKind.COORDINATION) & own[bonds.pairs].any(axis=1)]
    inner = atoms.residue[pairs[:, 0]] == atoms.residue[pairs[:, 1]]
    in_ring = _ring_atoms(pairs[inner], len(atoms))

    centers, axes, marks = np.zeros((len(residues), 3)), np.zeros((len(residues), 3, 3)), np.zeros(len(residues), int)
    for index, residue in enumerate(residues):
        members = np.arange(*model.residues.start[residue : residue + 2])
        chosen = members[in_ring[members]] if in_ring[members].any() else members
        marks[index] = chosen[np.argmin(atoms.name[chosen])]  # C1, or C2 in a ketose
        centers[index] = atoms.xyz[chosen].mean(axis=0)
        axes[index] = _ring_axes(atoms.xyz[chosen] - centers[index], atoms.xyz[marks[index]] - centers[index])

    between = pairs[~inner]
    between = np.where(own[between[:, :1]], between, between[:, ::-1])
    sugars, joined = np.searchsorted(residues, atoms.residue[between]), own[between[:, 1]]
    attachments = np.column_stack([sugars[~joined, 0], between[~joined, 1]])
    return Glycans(residues, centers, axes, marks, np.unique(np.sort(sugars[joined], axis=1), axis=0), attachments)


def _ring_atoms(pairs: Ints, count: int) -> Mask:
    """What is left when loose ends are taken off, again and again."""
    while True:
        degree = np.bincount(pairs.ravel(), minlength=count)
        kept = (degree[pairs] > 1).all(axis=1)
        if kept.all():
            return degree > 0
        pairs = pairs[kept]


def _ring_axes(offsets: Floats, first: Floats) -> Floats:
    normal, _, longest = np.linalg.eigh(offsets.T @ offsets)[1].T
    forward = first - (first @ normal) * normal
    forward = forward / size if (size := np.linalg.norm(forward)) > 1e-3 else longest
    # Either sign of the normal fits. That of the ring's own turn stays the same through a movie.
    normal = normal * np.copysign(1, np.cross(offsets[0], offsets[1 % len(offsets)]) @ normal)
    return np.array([forward, np.cross(normal, forward), normal])
