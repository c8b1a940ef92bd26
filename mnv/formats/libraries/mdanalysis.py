"""An MDAnalysis universe or atom group."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.errors import MnvError
from mnv.formats.atom_arrays import AtomArrays
from mnv.formats.libraries.converting import bond_kind, chosen_frames
from mnv.structure.wording import counted


@contextmanager
def _keeping_place(trajectory: Any) -> Iterator[None]:
    """Puts an MDAnalysis reader back, with any edits that the caller has made to its current frame."""
    before = trajectory.ts.copy()
    try:
        yield
    finally:
        step = trajectory[before.frame]
        for name in ("positions", "velocities", "forces"):
            if getattr(before, f"has_{name}"):
                getattr(step, name)[:] = getattr(before, name)
        step.dimensions = before.dimensions


def _mdanalysis_frames(universe: Any, rows: Ints, notes: list[str]) -> tuple[Floats, Floats]:
    trajectory = getattr(universe, "trajectory", None)
    if trajectory is None or not trajectory.ts.has_positions:
        raise MnvError("it has a topology but no coordinates. Give the universe a coordinate file too.")

    def taken(step: Any) -> tuple[Floats, Floats] | None:
        cell = np.zeros(6) if step.dimensions is None else np.array(step.dimensions)
        return (step.positions[rows], cell) if step.has_positions else None

    now, current = trajectory.ts.frame, taken(trajectory.ts)
    frames = chosen_frames(len(trajectory), len(rows), notes, decoded=len(universe.atoms))
    if len(trajectory) == 1:
        found = [current]
    else:
        with _keeping_place(trajectory):
            found = [current if frame == now else taken(trajectory[frame]) for frame in frames]
    kept = {frame: each for frame, each in zip(frames, found, strict=True) if each}
    if len(kept) < len(frames):
        notes.append(f"Left out {counted(len(frames) - len(kept), 'frame')} without positions.")
    if not kept:
        raise MnvError("its frames have no positions.")
    if now > 0:
        model = f", and that frame is model {list(kept).index(now) + 1}" if now in kept else ""
        notes.append(f"The trajectory stands at frame {now}. Model 1 is its first frame{model}.")
    return np.array([xyz for xyz, _ in kept.values()]), np.array([cell for _, cell in kept.values()])


def from_mdanalysis(group: Any) -> AtomArrays:
    universe, rows, notes = group.universe, np.unique(group.atoms.ix), list[str]()
    xyz, cells = _mdanalysis_frames(universe, rows, notes)
    atoms = universe.atoms[rows]
    attributes = {
        "name": "names",
        "symbol": "elements",
        "conformer": "altLocs",
        "b_factor": "tempfactors",
        "residue_name": "resnames",
        "number": "resids",
        "insertion": "icodes",
        "occupancy": "occupancies",
        "chain": "chainIDs",
        "segment": "segids",
    }
    columns = {key: getattr(atoms, name) for key, name in attributes.items() if hasattr(atoms, name)}
    columns.setdefault("number", atoms.resindices + 1)
    if hasattr(atoms, "record_types"):
        columns["hetero"] = atoms.record_types == "HETATM"
    if "name" not in columns and "symbol" not in columns and hasattr(atoms, "types"):
        columns["name"] = atoms.types
    if "segment" in columns:
        # SYSTEM stands for no segment. Where a format has chains alone, such as PQR, MDAnalysis calls them segments.
        segments = columns["segment"] = np.where(columns["segment"] == "SYSTEM", "", columns["segment"]).astype(str)
        columns.setdefault("chain", np.where(np.strings.str_len(segments) == 1, segments, ""))

    bonds = np.empty((0, 3), np.int64)
    if hasattr(universe, "bonds") and len(listed := atoms.intra_bonds):
        kinds = [bond_kind(bond.order) for bond in listed]
        bonds = np.column_stack([np.searchsorted(rows, listed.indices), kinds])
    name = PurePath(universe.filename).name if isinstance(universe.filename, str | PurePath) else "universe"
    return AtomArrays(name.partition(".")[0], xyz, columns, bonds, cells, notes=notes)
