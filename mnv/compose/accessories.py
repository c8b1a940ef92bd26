"""Which of the small molecules are the subject of a picture, and which only go with it."""

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.graphs import components
from mnv.structure import Kind, Model, System, elements
from mnv.structure.additives import are_in_pockets
from mnv.structure.columns import among, words
from mnv.structure.neighbors import near, pairs_within

COFACTORS = words("HEM HEC HEA HEB FAD FDA FMN NAD NAI NAP NDP NAJ COA PLP TPP CLA BCL BCR B12 SF4 F3S FES")

_GLYCOSIDIC = 2.0  # Å; more than the bond, and less than a hydrogen bond
_CORE_SUGARS = words("NAG NDG BMA MAN FUC FUL")
_LEAST_LIGAND = 5  # atoms; a smaller one, such as oxygen on a haem, goes with its cofactor
_MOST_FREE_SUGARS = 60  # residues


def bead_atoms(model: Model) -> Mask:
    """The spheres of an integrative model. They are filed as ligands, but stand for stretches of their chains."""
    beads: Mask = model.atoms.element == elements.NONE
    beads[beads] = model.atoms.name[beads] == "SPH"
    return beads


def accessories(system: System) -> dict[str, str]:
    """Selections: for "sugar" the glycans of a glycoprotein, and for "lipid" all but a lone one in a pocket."""
    model, residues = system.model, system.model.residues
    found = {}
    if (sugars := model.atom_kind == Kind.SUGAR).any():
        linkers = (model.atom_kind == Kind.PROTEIN) & np.isin(model.atoms.name, ("ND2", "OG", "OG1"))
        if (linked := near(model.atoms.xyz[sugars], model.atoms.xyz[linkers], _GLYCOSIDIC)).any():
            found["sugar"] = _glycans(system, np.flatnonzero(sugars), linked)
    if (lipids := system.lipids & ~system.additives).any():
        others = (residues.kind == Kind.LIGAND) & ~system.lipids & ~system.additives
        if others.any() or not are_in_pockets(model, lipids):
            found["lipid"] = "lipid"
    return found


def cofactors_beside_a_ligand(model: Model, ligands: Mask) -> Mask:
    """Of these atoms, the common cofactors', if a substrate or a drug is there too and must be told from them."""
    residues = np.unique(model.atoms.residue[ligands])
    is_cofactor = among(model.residues.name[residues], COFACTORS)
    if not (is_cofactor.any() and (np.diff(model.residues.start)[residues[~is_cofactor]] >= _LEAST_LIGAND).any()):
        return np.zeros_like(ligands)
    return np.isin(model.atoms.residue, residues[is_cofactor])


def _glycans(system: System, sugars: Ints, linked: Mask) -> str:
    """A sugar that is bound but not linked, as a receptor's is to a haemagglutinin, remains a ligand."""
    model = system.model
    residue = model.atoms.residue[sugars]
    first, second, _ = pairs_within(model.atoms.xyz[sugars], _GLYCOSIDIC)
    molecule = components(residue[np.column_stack([first, second])], len(model.residues))[residue]
    # Poorly built glycans break off. What has only their usual sugars is taken for such a piece.
    unusual = ~among(model.residues.name[residue], _CORE_SUGARS) & ~system.additives[residue]
    free = np.isin(molecule, np.setdiff1d(molecule[unusual], molecule[linked]))
    if not 0 < len(np.unique(residue[free])) <= _MOST_FREE_SUGARS:
        return "sugar"
    from mnv.structure.selection.describing import residues_text

    return f"(sugar and not ({residues_text(system, np.isin(model.atoms.residue, residue[free])[None])}))"


def docked_poses(model: Model) -> Mask:
    """The atoms of inputs that have no polymer, and several models on show."""
    chains = model.chains
    with_polymer = chains.input[model.residues.chain[model.residues.kind <= Kind.NUCLEIC]]
    inputs = np.setdiff1d(chains.input[chains.model > 0], with_polymer)
    return np.isin(chains.input, inputs)[model.atom_chain]
