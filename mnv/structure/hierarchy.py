"""Atoms, residues and chains as columns: a NumPy array for each attribute."""

from dataclasses import field
from enum import IntEnum

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask, Strings
from mnv.records import record
from mnv.structure.columns import changes


class Kind(IntEnum):
    """What a residue is. Modified residues inside a chain are PROTEIN or NUCLEIC; a free amino acid is a LIGAND."""

    PROTEIN = 0
    NUCLEIC = 1
    LIGAND = 2
    SUGAR = 3
    ION = 4
    WATER = 5


class Secondary(IntEnum):
    COIL = 0
    HELIX = 1
    STRAND = 2


class BondKind(IntEnum):
    SINGLE = 1
    DOUBLE = 2
    TRIPLE = 3
    AROMATIC = 4
    DISULFIDE = 5
    COORDINATION = 6


@record
class Atoms:
    """Atoms in file order, each residue's together."""

    xyz: Floats  # (n, 3) float32, Å
    name: Strings
    element: Bytes  # atomic number; 0 for a bead or a bare sphere
    radius: Floats  # van der Waals, Å
    b_factor: Floats
    occupancy: Floats
    hetero: Mask
    residue: Ints  # index into Residues, never decreasing
    color: Bytes | None = None  # (n, 3) sRGB, where the file gives colours; -1 for the atoms of another input
    conformer: Strings | None = None  # alternate location, "" for none, where the file has any
    charge: Floats | None = None  # partial, where the file gives them; NaN for the atoms of another input

    def __len__(self) -> int:
        return len(self.xyz)


@record
class Residues:
    start: Ints  # (n + 1,): residue i owns atoms start[i]:start[i + 1]
    name: Strings  # as in the file
    code: Strings  # one letter of the standard parent (H for HID, M for MSE, G for GUA), else X
    number: Ints
    insertion: Strings  # "" for none
    chain: Ints  # index into Chains
    kind: Bytes  # Kind
    secondary: Bytes  # Secondary
    trace: Ints  # the atom that a ribbon follows (CA or BB; P, else a sugar atom); -1 outside polymers and in caps
    next: Ints  # the residue that the backbone runs on to, judged by distance; -1 at an end or a gap
    opens: Mask  # first of a helix or strand, which tells apart two that abut
    chromophore: Mask  # several amino acids fused into one residue, as in GFP
    segment: Strings  # the PDB segment, or mmCIF's label_asym_id
    part: Strings  # what the file's assemblies call the residue's chain

    def __len__(self) -> int:
        return len(self.name)


@record
class Chains:
    """A chain is a polymer with the ligands and water filed under its name. Names may repeat, or be empty."""

    name: Strings
    segment: Strings
    entity: Ints  # equal for chains of one sequence
    input: Ints  # which input of an overlay, from 0
    model: Ints  # which model of a bundle, from 0
    molecule: Strings | None = None  # the polymer's name, or "", where the file names any
    unmodelled: Floats | None = None  # (n, 2): the lowest and highest number of residues listed as missing, or NaN

    def __len__(self) -> int:
        return len(self.name)


@record
class Bonds:
    pairs: Ints  # (n, 2) atom indices, the lower first
    kind: Bytes  # BondKind

    def __len__(self) -> int:
        return len(self.pairs)


def no_bonds() -> Bonds:
    return Bonds(np.empty((0, 2), np.int32), np.empty(0, np.uint8))


@record
class BondOrders:
    """A dictionary's multiple bonds, by residue name and atom names."""

    names: Strings  # (n, 3): residue, atom, atom
    kind: Bytes  # BondKind


@record
class Shape:
    """A triangle mesh read from a file. One placeholder atom stands for it in selections and colours."""

    vertices: Floats  # (v, 3)
    triangles: Ints  # (t, 3), anticlockwise from outside
    normals: Floats | None  # (v, 3), where the file gives them
    atom: int


@record
class MarkedBilayer:
    """A membrane whose place the file gives."""

    faces: Floats  # (2, 3): a point of the inner face, and the one across from it on the outer
    input: int = 0


@record
class Hierarchy:
    """Atoms in residues in chains, and what the file says of them: all that the search for bonds reads."""

    atoms: Atoms
    residues: Residues
    chains: Chains
    shapes: tuple[Shape, ...] = ()
    stated_bonds: Bonds = field(default_factory=no_bonds)  # those that the file lists
    fully_stated: Mask | None = None  # atoms that have no bonds but the stated ones
    bond_orders: tuple[BondOrders, ...] = ()
    computed_secondary: Mask | None = None  # residues whose secondary structure is not from the file's records
    marked_bilayer: MarkedBilayer | None = None
    groups: tuple[tuple[str, Ints], ...] = ()  # atoms that the file names; a name may repeat
    ligand_names: tuple[tuple[str, str], ...] = ()  # residue names, and the chemical names that the file gives them

    @property
    def atom_numbers(self) -> Ints:
        """From 1 within each input's model."""
        chain, index = self.atom_chain, np.arange(len(self.atoms))
        starts = changes(self.chains.input[chain], self.chains.model[chain])
        return np.asarray(index + 1 - np.maximum.accumulate(np.where(starts, index, 0)))

    @property
    def atom_kind(self) -> Bytes:
        return self.residues.kind[self.atoms.residue]

    @property
    def atom_chain(self) -> Ints:
        return self.residues.chain[self.atoms.residue]

    def find_atom(self, *names: str) -> Ints:
        """For each residue, its atom with the first of `names` that it has, or -1."""
        return find_atom(self.atoms.name, self.atoms.residue, len(self.residues), *names)


def find_atom(name: Strings, residue: Ints, residue_count: int, *names: str) -> Ints:
    """`Hierarchy.find_atom` on bare columns."""
    found = np.full(residue_count, -1, np.int32)
    for wanted in reversed(names):
        atoms = np.flatnonzero(name == wanted)[::-1]
        found[residue[atoms]] = atoms
    return found
