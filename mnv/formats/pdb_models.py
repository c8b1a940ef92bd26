"""Which atoms of a PDB or PDBQT file make up each model, also where several files were joined with `cat`.

A block is a run of atom records between MODEL, ENDMDL or END. Blocks are the frames of a trajectory, the pieces of
one model, or docking poses beside a receptor that every pose shares.
"""

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.records import record
from mnv.structure import names
from mnv.structure.columns import Column, among, changes, group
from mnv.structure.table import AtomTable
from mnv.structure.wording import counted

SHARED = -1
"""In place of a model's number, for atoms that are in every model."""

_RECEPTOR_RATIO = 2  # a receptor has at least so many times the atoms of a pose
_SAME_SITE = 4.0  # Å between the centres of two poses; two molecules that are there together keep farther apart
_MOST_COMPARED = 500  # poses


@record
class ModelBlocks:
    """A number for each atom."""

    block: Ints
    model: Ints  # or SHARED

    @property
    def is_joined(self) -> bool:
        return bool((self.model == SHARED).any() or (self.model != self.block).any())


def _blocks(record: Column, rows: Ints, *separators: bytes) -> Ints:
    return np.cumsum(changes(np.cumsum(np.isin(record, separators))[rows])) - 1


def _bracketed(record: Column, first_rows: Ints) -> Mask:
    """Which blocks follow a MODEL or end with an ENDMDL. Programs leave out either."""
    marks = np.flatnonzero(np.isin(record, (b"MODEL", b"ENDMDL", b"END")))
    padded, after = np.append(record[marks], b""), np.searchsorted(marks, first_rows)
    found: Mask = (padded[after - 1] == b"MODEL") | (padded[after] == b"ENDMDL")
    return found


def _beside_models(table: AtomTable, block: Ints, bracketed: Mask, numbered_anew: bool) -> Mask:
    """The shared blocks of a file with MODEL records: those outside them, and a receptor in a model of its own."""
    size = np.bincount(block)
    # A block outside with a model's own atoms is one more frame, such as the reference of a trajectory.
    shared: Mask = ~bracketed & ~np.isin(size, size[bracketed])
    inside = np.flatnonzero(bracketed)
    largest = inside[size[inside].argmax()]
    others = inside[inside != largest]
    if len(others) and largest in inside[[0, -1]] and size[largest] >= _RECEPTOR_RATIO * size[others].max():
        is_polymer = np.bincount(block, among(table.residue_name, names.CODES)) > 0
        shared[largest] = is_polymer[largest] and (numbered_anew or not is_polymer[others].any())
    return shared


def _poses_without_models(table: AtomTable, block: Ints) -> Mask:
    """Which blocks are poses: smaller than the largest, which is no pose, and two of them in one place."""
    size = np.bincount(block)
    center = np.stack([np.bincount(block, axis) for axis in table.xyz.T], axis=1) / size[:, None]
    small = np.flatnonzero(_RECEPTOR_RATIO * size <= size.max())
    small = small[~among(table.residue_name[np.searchsorted(block, small)], names.WATERS)]
    some = small[:_MOST_COMPARED]
    close = np.linalg.norm(center[some, None] - center[some], axis=2) < _SAME_SITE
    # Poses of one ligand have one size. Of different ligands, it takes three in one place to rule out a cofactor.
    alike = close & (size[some, None] == size[some])
    rivals = some[((alike.sum(axis=1) > 1) | (close.sum(axis=1) > 2)) & (size[some] > 1)]
    return np.isin(size, size[rivals])


def find_blocks(
    table: AtomTable, record: Column, rows: Ints, model_numbers: list[bytes], notes: list[str]
) -> ModelBlocks:
    """`record` names every line, `rows` are the table's lines, and `model_numbers` are those of the MODEL records."""
    # VMD and CP2K end each frame with END alone, and a lone pose of AutoDock's has only its ROOT and TORSDOF.
    block = _blocks(record, rows, b"MODEL", b"ENDMDL", b"END")
    if not model_numbers and np.count_nonzero(record == b"TORSDO") > 1:
        opens = np.flatnonzero(record == b"ROOT")[:1]
        block = group(block, _blocks(record, rows, b"TORSDO"), np.searchsorted(opens, rows))[0]
    size = np.bincount(block)
    if len(size) == 1:
        return ModelBlocks(block, block)

    bracketed = _bracketed(record, rows[np.searchsorted(block, np.arange(len(size)))])
    if model_numbers and bracketed.any():
        shared = _beside_models(table, block, bracketed, len(set(model_numbers)) < len(model_numbers))
    elif (size[:-1] == size[0]).all() and (size[-1] == size[0] or (len(size) > 2 and size[-1] < size[0])):
        return ModelBlocks(block, block)
    elif (poses := _poses_without_models(table, block)).any():
        shared = ~poses
    else:
        notes.append("Read on past END: the file seems to be several joined together.")
        return ModelBlocks(block, np.zeros_like(block))
    if shared.any():
        atoms, count = counted(size[shared].sum(), "atom"), np.count_nonzero(~shared)
        beside = f"each of the {count:,} models" if count > 1 else "the model"
        notes.append(f"Put {atoms} in {beside}: the file seems to be a receptor joined with its poses.")
    return ModelBlocks(block, np.where(shared[block], SHARED, block))
