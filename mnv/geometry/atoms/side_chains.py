"""Side chains that grow out of a ribbon, which replaces their backbone."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.structure import Bonds, Kind, Model, elements

PEPTIDE = ("N", "C", "O", "OXT", "OT1", "OT2", "OC1", "OC2", "O1", "O2")
PEPTIDE_HYDROGENS = ("H", "HN", "H1", "H2", "H3", "HT1", "HT2", "HT3", "1H", "2H", "3H", "HXT", "D", "DA")
ALPHA_HYDROGENS = ("HA", "HA1", "HA2", "HA3", "1HA", "2HA")
PHOSPHATE = ("P", "OP1", "OP2", "OP3", "O1P", "O2P", "O3P", "O5'", "C5'", "O3'", "O5*", "C5*", "O3*")
PHOSPHATE_HYDROGENS = ("H4'", "H5'", "H5''", "H5'1", "H5'2", "HO5'", "HO3'", "H5T", "H3T")
LINKS = ("C", "P", "O5'", "C5'", "O5*", "C5*")


def attach_side_chains(model: Model, mask: Mask, anchors: Floats) -> tuple[Floats, Mask, Bonds]:
    """Coordinates, atoms and bonds to draw, once each side chain's root (CA or C4') has moved to its anchor.

    A residue of which only the backbone is selected stays as it is, since that is what was asked for.
    """
    atoms, residues = model.atoms, model.residues
    anchored = ~np.isnan(anchors[:, 0]) & _residues_with(model, mask)
    chosen = np.flatnonzero(anchored[atoms.residue])
    names, protein = atoms.name[chosen], residues.kind[atoms.residue[chosen]] == Kind.PROTEIN
    root, backbone = np.zeros((2, len(atoms)), bool)
    root[chosen] = np.where(protein, np.isin(names, ("CA", "BB")), np.isin(names, ("C4'", "C4*")))
    backbone[chosen] = np.where(
        protein,
        np.isin(names, PEPTIDE + PEPTIDE_HYDROGENS + ALPHA_HYDROGENS),
        np.isin(names, PHOSPHATE + PHOSPHATE_HYDROGENS),
    )
    side = anchored[atoms.residue] & ~root & ~backbone
    joined = _residues_with(model, side & mask) & _residues_with(model, root)
    if not joined.any():
        return atoms.xyz, mask, model.bonds_among(mask)
    # Glycine has no side chain to tell what was meant, so it follows the rest.
    bare = anchored & ~_residues_with(model, side)
    root &= (joined | bare)[atoms.residue]
    backbone &= (joined | bare)[atoms.residue]

    xyz = atoms.xyz.copy()
    xyz[root] = anchors[atoms.residue[root]]
    mask = mask | root | backbone & (atoms.name == "N")  # proline's ring closes on it
    bonds = model.bonds_among(mask)
    mask &= ~backbone | _still_needed(model, bonds.pairs, backbone, root)
    pairs = bonds.pairs
    # The ribbon already runs from one root to the next, and out to where the backbone's sticks resume.
    along_chain = (atoms.residue[pairs[:, 0]] != atoms.residue[pairs[:, 1]]) & (root | backbone)[pairs].all(axis=1)
    kept = mask[pairs].all(axis=1) & ~along_chain
    mask &= ~root
    mask[pairs[kept]] = True
    return xyz, mask, Bonds(pairs[kept], bonds.kind[kept])


def _residues_with(model: Model, mask: Mask) -> Mask:
    return np.bincount(model.atoms.residue[mask], minlength=len(model.residues)) > 0


def _still_needed(model: Model, pairs: Ints, backbone: Mask, root: Mask) -> Mask:
    """Backbone atoms that close proline's ring or hold a metal, ligand or cap, and those between them and the root."""
    atoms = model.atoms
    atom, partner = np.concatenate([pairs, pairs[:, ::-1]]).T
    own = atoms.residue[atom] == atoms.residue[partner]
    ring = own & (atoms.name[atom] == "N") & (atoms.element[partner] > elements.H) & ~(root | backbone)[partner]
    is_cap = (model.residues.trace[atoms.residue[partner]] < 0) & (model.atom_kind[partner] == Kind.PROTEIN)
    foreign = (model.atom_kind[partner] > Kind.NUCLEIC) | is_cap
    needed = np.zeros(len(atoms), bool)
    needed[atom[backbone[atom] & (ring | foreign)]] = True
    for _ in range(3):  # from O to C, or from OP1 all the way to C5'
        needed[partner[own & needed[atom] & np.isin(atoms.name[partner], LINKS)]] = True
    return needed
