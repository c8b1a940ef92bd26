"""A Biotite atom array, or a stack of them."""

from typing import Any

import numpy as np

from mnv.arrays import Floats
from mnv.formats.atom_arrays import AtomArrays
from mnv.formats.libraries.converting import bond_kind, chosen_frames


def from_biotite(array: Any) -> AtomArrays:
    from biotite.structure import BondType

    notes, xyz = list[str](), array.coord if array.coord.ndim == 3 else array.coord[None]
    frames = list(chosen_frames(len(xyz), array.array_length(), notes))
    annotations = {
        "name": "atom_name",
        "symbol": "element",
        "b_factor": "b_factor",
        "occupancy": "occupancy",
        "residue_name": "res_name",
        "number": "res_id",
        "insertion": "ins_code",
        "hetero": "hetero",
        "chain": "chain_id",
        "conformer": "altloc_id",
        "piece": "sym_id",
    }
    known = array.get_annotation_categories()
    columns = {key: array.get_annotation(name) for key, name in annotations.items() if name in known}
    if "conformer" in columns:
        columns["conformer"] = np.where(np.isin(columns["conformer"], (".", "?")), "", columns["conformer"])
    bonds = np.empty((0, 3), np.int64) if array.bonds is None else array.bonds.as_array().astype(np.int64)
    kinds = {kind.value: bond_kind(kind.name) for kind in BondType}
    bonds[:, 2] = [kinds[value] for value in bonds[:, 2].tolist()]
    cells = None
    if array.box is not None:
        cells = _cells(array.box.reshape(-1, 3, 3)[frames])
    return AtomArrays("array", xyz[frames], columns, bonds, cells, notes=notes)


def _cells(boxes: Floats) -> Floats:
    """Lengths and angles (n, 6) of boxes with a vector in each row; zeros for one that is turned from the axes."""
    lengths = np.linalg.norm(boxes, axis=2)
    directions = boxes / np.maximum(lengths, 1e-9)[..., None]
    cosines = (directions[:, [1, 0, 0]] * directions[:, [2, 2, 1]]).sum(axis=2)
    cells = np.hstack([lengths, np.degrees(np.arccos(cosines.clip(-1, 1)))])
    return np.where(np.abs(np.triu(boxes, 1)).max(axis=(1, 2))[:, None] < 1e-3, cells, 0)
