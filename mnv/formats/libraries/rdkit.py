"""An RDKit molecule with its conformers."""

from typing import Any

import numpy as np

from mnv.errors import MnvError
from mnv.formats.atom_arrays import AtomArrays
from mnv.formats.libraries.converting import bond_kind, chosen_frames


def _rdkit_row(atom: Any) -> dict[str, Any]:
    symbol = atom.GetSymbol() if atom.GetAtomicNum() else "X"
    row = {"name": f"{symbol.upper()}{atom.GetIdx() + 1}", "symbol": symbol, "conformer": "", "b_factor": 0.0}
    row |= {"occupancy": 1.0, "residue_name": "UNL", "number": 1, "insertion": "", "chain": "", "hetero": True}
    # A hydrogen that was added later belongs to its neighbour's residue.
    own = atom.GetPDBResidueInfo()
    info = own or next(filter(None, (other.GetPDBResidueInfo() for other in atom.GetNeighbors())), None)
    if info:
        row |= {"residue_name": info.GetResidueName(), "number": info.GetResidueNumber(), "chain": info.GetChainId()}
        row |= {"insertion": info.GetInsertionCode(), "hetero": info.GetIsHeteroAtom()}
        row |= {"b_factor": info.GetTempFactor(), "occupancy": info.GetOccupancy(), "conformer": info.GetAltLoc()}
    return row | {"name": own.GetName()} if own and own.GetName().strip() else row


def from_rdkit(molecule: Any) -> AtomArrays:
    notes, conformers = list[str](), list(molecule.GetConformers())
    if molecule.GetNumAtoms() and not conformers:
        raise MnvError(
            "it has no coordinates. Give it some first: molecule = Chem.AddHs(molecule), "
            "then AllChem.EmbedMolecule(molecule)."
        )
    frames = chosen_frames(len(conformers) or 1, molecule.GetNumAtoms(), notes)
    if not conformers[0].Is3D():
        notes.append("The coordinates are flat, as in a 2D diagram.")
    rows = [_rdkit_row(atom) for atom in molecule.GetAtoms()]
    # Unlike GetBonds, an atom's own list takes no longer in a large molecule.
    bonds = [
        (bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), bond_kind(bond.GetBondType()))
        for atom in molecule.GetAtoms()
        for bond in atom.GetBonds()
        if bond.GetBeginAtomIdx() == atom.GetIdx() and str(bond.GetBondType()) not in ("HYDROGEN", "IONIC")
    ]
    title = molecule.GetProp("_Name").strip() if molecule.HasProp("_Name") else ""
    xyz = np.array([conformers[frame].GetPositions() for frame in frames])
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    return AtomArrays(title[:40] or "molecule", xyz, columns, bonds, is_exact=True, title=title, notes=notes)
