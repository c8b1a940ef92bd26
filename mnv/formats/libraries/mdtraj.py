"""An MDTraj trajectory."""

from typing import Any

import numpy as np

from mnv.errors import MnvError
from mnv.formats.atom_arrays import AtomArrays
from mnv.formats.libraries.converting import bond_kind, chosen_frames
from mnv.structure.columns import changes

_ANGSTROMS_PER_NM = 10.0


def from_mdtraj(trajectory: Any) -> AtomArrays:
    if trajectory.topology is None:
        raise MnvError("it has no topology.")
    notes, atoms = list[str](), sorted(trajectory.topology.atoms, key=lambda atom: atom.index)
    frames = list(chosen_frames(trajectory.n_frames, len(atoms), notes))
    columns: dict[str, Any] = {
        "name": [atom.name for atom in atoms],
        "symbol": [atom.element.symbol if atom.element and atom.element.number else "" for atom in atoms],
        "residue_name": [atom.residue.name for atom in atoms],
        "number": [atom.residue.resSeq for atom in atoms],
        "segment": [atom.residue.segment_id or "" for atom in atoms],
        "chain": [getattr(atom.residue.chain, "chain_id", None) or "" for atom in atoms],
    }
    # MDTraj drops insertion codes, so only the index tells 52 from 52A.
    chain, residue = np.array([(atom.residue.chain.index, atom.residue.index) for atom in atoms]).T
    columns["piece"] = np.cumsum(changes(chain) | (changes(residue) & ~changes(np.array(columns["number"]))))
    bonds = [(bond[0].index, bond[1].index, bond_kind(bond.type or bond.order)) for bond in trajectory.topology.bonds]
    cells = None
    if trajectory.unitcell_lengths is not None and trajectory.unitcell_angles is not None:
        cells = np.hstack([trajectory.unitcell_lengths * _ANGSTROMS_PER_NM, trajectory.unitcell_angles])[frames]
    return AtomArrays("trajectory", trajectory.xyz[frames] * _ANGSTROMS_PER_NM, columns, bonds, cells, notes=notes)
