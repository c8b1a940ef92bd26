"""Which nitrogens and oxygens can give or take a hydrogen bond, and in which directions."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ragged import Ragged, runs
from mnv.geometry.vectors import dot, length, unit
from mnv.structure import BondKind, Kind, Model, elements

SLOTS = 4  # the most bonds that an atom's directions record
HYDROXYL = 1.33  # Å: a lone C-O bond longer than this is single
NITRILE = 1.21  # Å
FLAT = 0.4  # three unit bonds add up to less than this round a planar nitrogen, and to 1 round an amine's

# For standard residues, whose bond lengths may be too rough to judge by: one-letter code and atom name.
AMINO_DONOR_OXYGENS = ("S OG", "T OG1", "Y OH")
AMINO_ACCEPTOR_NITROGENS = ("H ND1", "H NE2")
BASE_ACCEPTOR_NITROGENS = ("A N1", "A N3", "A N7", "G N3", "G N7", "C N3")
SUGAR_HYDROXYLS = ("O2'", "O3'", "O5'")


@dataclass(frozen=True, eq=False)
class Sites:
    """Some polar atoms of a model. Unused slots of directions are zero."""

    donor: Mask
    acceptor: Mask
    bonds: Floats  # (n, SLOTS, 3): unit directions to heavy neighbours, metals included
    hydrogens: Floats  # (n, SLOTS, 3): unit directions to hydrogens, given or fixed by the heavy atoms


def polar_sites(model: Model, chosen: Ints) -> Sites:
    """Roles of the chosen N and O atoms: from their hydrogens where given, else from names or the bonds' shape."""
    atoms, residues = model.atoms, model.residues
    residue = atoms.residue[chosen]
    adjoining = np.zeros(len(residues), bool)
    adjoining[np.clip(residue[:, None] + [-1, 0, 1], 0, len(residues) - 1)] = True
    bonds = model.bonds_among(adjoining[atoms.residue] | (model.atom_kind == Kind.ION))
    light = (atoms.element[bonds.pairs] == elements.H).any(axis=1)
    coordinated = bonds.kind == BondKind.COORDINATION
    skeleton = Ragged.graph(bonds.pairs[~light & ~coordinated], len(atoms))
    arms = _arms(atoms.xyz, skeleton, chosen)
    hydrogens = unit(_arms(atoms.xyz, Ragged.graph(bonds.pairs[light], len(atoms)), chosen))

    degree, reach = skeleton.count[chosen], length(arms[:, 0])
    nitrogen, kind = atoms.element[chosen] == elements.N, residues.kind[residue]
    away = -unit(arms).sum(axis=1)
    amide, acid = _beside_oxygens(model, skeleton, chosen)
    amine = (degree == 3) & (length(away) > FLAT)
    nitrile = (degree == 1) & (reach < NITRILE)
    donor = np.where(
        nitrogen, (degree < 3) & ~nitrile | amine, (degree == 0) | (degree == 1) & (reach > HYDROXYL) & ~acid
    )
    acceptor = ~nitrogen | nitrile | ((degree == 2) | amine) & ~amide

    code, name = residues.code[residue], atoms.name[chosen]
    label = np.char.add(np.char.add(code, " "), name)
    standard = (kind <= Kind.NUCLEIC) & (code != "X") & ~atoms.hetero[chosen]
    protein = kind == Kind.PROTEIN
    takes = np.where(protein, np.isin(label, AMINO_ACCEPTOR_NITROGENS), np.isin(label, BASE_ACCEPTOR_NITROGENS))
    hydroxyl = np.isin(label, AMINO_DONOR_OXYGENS) | np.isin(name, SUGAR_HYDROXYLS) & (degree == 1)
    donor[standard] = np.where(nitrogen, (degree < 3) & (protein | ~takes), hydroxyl)[standard]
    acceptor[standard] = (~nitrogen | takes)[standard]

    # Files often leave out the hydrogens that can turn or come off, so only a nitrogen's absence of one tells.
    carries = hydrogens.any(axis=(1, 2))
    protonated = np.isin(residue, residue[carries & nitrogen])
    donor = carries | donor & ~(nitrogen & protonated & acceptor)
    acceptor &= ~(nitrogen & carries)
    fixed = nitrogen & (degree == 2) & (standard | amide) & ~carries & ~((code == "P") & protein)
    hydrogens[fixed, 0] = unit(away[fixed])
    heavy = unit(_arms(atoms.xyz, Ragged.graph(bonds.pairs[~light], len(atoms)), chosen))
    return Sites(donor, acceptor, heavy, hydrogens)


def _arms(xyz: Floats, graph: Ragged, chosen: Ints) -> Floats:
    """Vectors (n, SLOTS, 3) from each chosen atom to its neighbours."""
    row, neighbor = graph.expand(chosen)
    _, slot = runs(graph.count[chosen])
    arms = np.zeros((len(chosen), SLOTS, 3), np.float32)
    arms[row, np.minimum(slot, SLOTS - 1)] = xyz[neighbor] - xyz[chosen[row]]
    return arms


def _beside_oxygens(model: Model, skeleton: Ragged, chosen: Ints) -> tuple[Mask, Mask]:
    """Whether a neighbour of each atom carries another oxygen: doubly bonded, as in an amide, or any end oxygen."""
    atoms = model.atoms
    row, neighbor = skeleton.expand(chosen)
    which, far = skeleton.expand(neighbor)
    row, neighbor = row[which], neighbor[which]
    end_oxygen = (atoms.element[far] == elements.O) & (skeleton.count[far] == 1) & (far != chosen[row])
    offsets = atoms.xyz[far] - atoms.xyz[neighbor]
    double = (dot(offsets, offsets) < HYDROXYL**2) | (atoms.element[neighbor] != elements.C)
    amide, acid = (np.bincount(row[some], minlength=len(chosen)) > 0 for some in (end_oxygen & double, end_oxygen))
    return amide, acid
