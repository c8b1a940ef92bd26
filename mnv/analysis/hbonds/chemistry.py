"""Donors and acceptors among nitrogens and oxygens, and the directions of their bonds."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.ragged import Ragged, runs
from mnv.records import record
from mnv.structure import BondKind, Kind, Model, elements
from mnv.vectors import dot, length, unit

MOST_BONDS = 4  # the most bonds that an atom's directions record
HYDROXYL_LENGTH = 1.33  # Å: a lone C-O bond longer than this is single
NITRILE_LENGTH = 1.21  # Å
PLANAR = 0.4  # three unit bonds add up to less than this around a planar nitrogen, and to 1 around an amine's

# For standard residues, whose bond lengths may be too rough to judge by: one-letter code and atom name.
AMINO_DONOR_OXYGENS = ("S OG", "T OG1", "Y OH")
AMINO_ACCEPTOR_NITROGENS = ("H ND1", "H NE2")
BASE_ACCEPTOR_NITROGENS = ("A N1", "A N3", "A N7", "G N3", "G N7", "C N3")
SUGAR_HYDROXYLS = ("O2'", "O3'", "O5'")


@record
class PolarSites:
    """Some polar atoms of a model. Unused slots of directions are zero."""

    donor: Mask
    acceptor: Mask
    bonds: Floats  # (n, MOST_BONDS, 3): unit directions to heavy neighbours, metals included
    hydrogens: Floats  # (n, MOST_BONDS, 3): unit directions to hydrogens, given or fixed by the heavy atoms


def polar_sites(model: Model, chosen: Ints) -> PolarSites:
    """Roles of the chosen N and O atoms: from their hydrogens where given, else from names or the bonds' shape."""
    atoms, residues = model.atoms, model.residues
    residue = atoms.residue[chosen]
    adjoining = np.zeros(len(residues), bool)
    adjoining[np.clip(residue[:, None] + [-1, 0, 1], 0, len(residues) - 1)] = True
    bonds = model.bonds_among(adjoining[atoms.residue] | (model.atom_kind == Kind.ION))
    to_hydrogen = (atoms.element[bonds.pairs] == elements.H).any(axis=1)
    coordinated = bonds.kind == BondKind.COORDINATION
    heavy_bonds = Ragged.graph(bonds.pairs[~to_hydrogen & ~coordinated], len(atoms))
    vectors = _bond_vectors(atoms.xyz, heavy_bonds, chosen)
    hydrogens = unit(_bond_vectors(atoms.xyz, Ragged.graph(bonds.pairs[to_hydrogen], len(atoms)), chosen))

    degree, bond_length = heavy_bonds.count[chosen], length(vectors[:, 0])
    nitrogen, kind = atoms.element[chosen] == elements.N, residues.kind[residue]
    away = -unit(vectors).sum(axis=1)
    amide, acid = _beside_oxygens(model, heavy_bonds, chosen)
    amine = (degree == 3) & (length(away) > PLANAR)
    nitrile = (degree == 1) & (bond_length < NITRILE_LENGTH)
    donor = np.where(
        nitrogen,
        (degree < 3) & ~nitrile | amine,
        (degree == 0) | (degree == 1) & (bond_length > HYDROXYL_LENGTH) & ~acid,
    )
    acceptor = ~nitrogen | nitrile | ((degree == 2) | amine) & ~amide

    code, name = residues.code[residue], atoms.name[chosen]
    label = np.char.add(np.char.add(code, " "), name)
    standard = (kind <= Kind.NUCLEIC) & (code != "X") & ~atoms.hetero[chosen]
    protein = kind == Kind.PROTEIN
    accepts = np.where(protein, np.isin(label, AMINO_ACCEPTOR_NITROGENS), np.isin(label, BASE_ACCEPTOR_NITROGENS))
    hydroxyl = np.isin(label, AMINO_DONOR_OXYGENS) | np.isin(name, SUGAR_HYDROXYLS) & (degree == 1)
    donor[standard] = np.where(nitrogen, (degree < 3) & (protein | ~accepts), hydroxyl)[standard]
    acceptor[standard] = (~nitrogen | accepts)[standard]

    # Files often leave out the hydrogens that can turn or come off, so only a nitrogen's absence of one tells.
    has_hydrogen = hydrogens.any(axis=(1, 2))
    protonated = np.isin(residue, residue[has_hydrogen & nitrogen])
    donor = has_hydrogen | donor & ~(nitrogen & protonated & acceptor)
    acceptor &= ~(nitrogen & has_hydrogen)
    fixed = nitrogen & (degree == 2) & (standard | amide) & ~has_hydrogen & ~((code == "P") & protein)
    hydrogens[fixed, 0] = unit(away[fixed])
    heavy = unit(_bond_vectors(atoms.xyz, Ragged.graph(bonds.pairs[~to_hydrogen], len(atoms)), chosen))
    return PolarSites(donor, acceptor, heavy, hydrogens)


def _bond_vectors(xyz: Floats, graph: Ragged, chosen: Ints) -> Floats:
    """Vectors (n, MOST_BONDS, 3) from each chosen atom to its neighbours."""
    row, neighbor = graph.expand(chosen)
    _, slot = runs(graph.count[chosen])
    vectors = np.zeros((len(chosen), MOST_BONDS, 3), np.float32)
    vectors[row, np.minimum(slot, MOST_BONDS - 1)] = xyz[neighbor] - xyz[chosen[row]]
    return vectors


def _beside_oxygens(model: Model, heavy_bonds: Ragged, chosen: Ints) -> tuple[Mask, Mask]:
    """Whether a neighbour of each atom carries another oxygen: doubly bonded, as in an amide, or any end oxygen."""
    atoms = model.atoms
    row, neighbor = heavy_bonds.expand(chosen)
    which, far = heavy_bonds.expand(neighbor)
    row, neighbor = row[which], neighbor[which]
    end_oxygen = (atoms.element[far] == elements.O) & (heavy_bonds.count[far] == 1) & (far != chosen[row])
    offsets = atoms.xyz[far] - atoms.xyz[neighbor]
    double = (dot(offsets, offsets) < HYDROXYL_LENGTH**2) | (atoms.element[neighbor] != elements.C)
    amide, acid = (np.bincount(row[some], minlength=len(chosen)) > 0 for some in (end_oxygen & double, end_oxygen))
    return amide, acid
