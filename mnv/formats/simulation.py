"""A structure or a topology, with its coordinates taken from trajectory files."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.errors import MnvError
from mnv.formats.reader import parse_source
from mnv.formats.trajectory_files import TrajectoryFile
from mnv.records import record
from mnv.structure import Model, Structure
from mnv.structure.build import Models
from mnv.structure.columns import lookup
from mnv.structure.periodic import Molecules, images
from mnv.structure.table import ParsedModel
from mnv.structure.trajectory import FrameModels, Snapshot, StoredFrames

_BOND = 1.9  # Å
_STRETCHED = 3.0  # Å, which no bond reaches in a simulation
_MOST_STRETCHED = 0.02  # of the bonds


@record
class JoinedFiles:
    """Trajectory files, end to end."""

    files: tuple[TrajectoryFile, ...]
    rows: Ints  # each atom's place in a frame

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self.files))]

    def __len__(self) -> int:
        return self._starts[-1]

    def read(self, index: int) -> Snapshot:
        which = bisect_right(self._starts, index) - 1
        snapshot = self.files[which].read(index - self._starts[which])
        if len(snapshot.xyz) != self.files[0].atoms:
            raise MnvError(f"Cannot read {self.files[which].filename}: its frames differ in their number of atoms.")
        return snapshot._replace(xyz=snapshot.xyz[self.rows])

    def picoseconds(self, index: int) -> float | None:
        """None where the files give no times that run forward."""
        which = bisect_right(self._starts, index) - 1
        time = self.files[which].picoseconds(index - self._starts[which])
        return None if time is None or self._delays is None else time + self._delays[which]

    @cached_property
    def _delays(self) -> list[float] | None:
        """For each file. One whose clock starts again follows on from the one before."""
        spans = []
        for file in self.files:
            first, last = file.picoseconds(0), file.picoseconds(len(file) - 1)
            if first is None or last is None or not (first < last < np.inf or len(file) == 1):
                return None
            spans.append((first, last, (last - first) / max(len(file) - 1, 1)))
        gaps = [end + step - start if start < end else 0.0 for (_, end, step), (start, _, _) in pairwise(spans)]
        return [0.0, *accumulate(gaps)]


@record
class Simulation(FrameModels):
    """The models of a structure that trajectory files have joined."""

    trajectory: StoredFrames
    joined: JoinedFiles


def trajectory_files(structure: Structure) -> tuple[TrajectoryFile, ...]:
    return structure.models.joined.files if isinstance(structure.models, Simulation) else ()


def with_trajectories(structure: Structure, files: Sequence[TrajectoryFile]) -> Structure:
    """`structure`, whose models are now the frames of the files, after any that it had from other files."""
    if not files:
        return structure
    notes = [f"{file.filename}: {note}" for file in files for note in file.notes]
    if isinstance(known := structure.models, Simulation):
        topology, rows, counts = known.topology, known.joined.rows, [known.joined.files[0].atoms]
    else:
        models = _models(structure, files[0], notes)
        topology, counts = models[0], [models.listed_atoms, len(models.rows)]
        # A trajectory has every atom that the file lists, or else was made from the atoms that are kept.
        rows = models.rows if files[0].atoms == counts[0] else np.argsort(np.argsort(models.rows))
        counts = [files[0].atoms] if files[0].atoms in counts else counts
    for file in files:
        _check_count(structure, counts[0], file)
        _check_order(structure, topology, file, rows)
    joined = JoinedFiles((*trajectory_files(structure), *files), rows)
    simulation = Simulation(topology, StoredFrames(topology, len(joined), joined.read), joined)
    warnings = tuple(dict.fromkeys((*structure.warnings, *notes)))
    return replace(structure, models=simulation, warnings=warnings, models_are_parts=False, predicted=False)


def _check_count(structure: Structure, atoms: int, file: TrajectoryFile) -> None:
    if file.atoms != atoms:
        raise MnvError(
            f"{file.filename} has {file.atoms:,} atoms, but {structure.source.filename} has {atoms:,}. "
            "Give the structure or topology that has the same atoms as the trajectory."
        )


def _models(structure: Structure, file: TrajectoryFile, notes: list[str]) -> Models:
    """The structure's own, if its file has whole molecules. Else its chemistry is worked out from the first frame."""
    models, first = structure.models, file.read(0)
    if isinstance(models, Models) and (first.box is None or not _is_torn(models[0], first.box)):
        return models
    parsed = parse_source(structure.source).models[0]
    table = parsed.all_atoms()
    _check_count(structure, len(table), file)
    xyz = first.xyz
    if first.box is not None and parsed.records.bonds is not None:
        bonds = lookup([table.serial], [parsed.records.bonds.ravel()]).reshape(-1, 2)
        xyz = Molecules.of(len(table), bonds[(bonds >= 0).all(axis=1)]).whole(xyz, first.box)
    return Models([ParsedModel(replace(table, xyz=xyz), parsed.records, first.box)], notes)


def _steps(xyz: Floats, box: Floats | None) -> Floats:
    """The distance from each atom to the next, by the minimum image in a box."""
    step = np.diff(xyz, axis=0)
    lengths: Floats = np.linalg.norm(step if box is None else step - images(step, box) @ box, axis=1)
    return lengths


def _is_torn(model: Model, box: Floats) -> bool:
    """Whether the file wrapped its molecules around a box that it does not give."""
    plain, across = (_steps(model.atoms.xyz, each) for each in (None, box))
    return bool(((across < _BOND) & (plain > _STRETCHED) & (np.diff(model.atoms.residue) == 0)).any())


def _check_order(structure: Structure, topology: Model, file: TrajectoryFile, rows: Ints) -> None:
    """Equal counts prove little: atoms in another order would be drawn as a tangle."""
    xyz, box, _ = file.read(0)
    bonded = (_steps(topology.atoms.xyz, None) < _BOND) & (np.diff(topology.atoms.residue) == 0)
    stretched = _steps(xyz[rows], box)[bonded] > _STRETCHED
    # With no box, a wrapped molecule has a few long bonds too.
    if stretched.sum() > (_MOST_STRETCHED if box is not None else 5 * _MOST_STRETCHED) * len(stretched):
        raise MnvError(
            f"{file.filename} and {structure.source.filename} both have {file.atoms:,} atoms, but not in the same "
            f"order: {stretched.mean():.0%} of the bonds would be torn."
        )
