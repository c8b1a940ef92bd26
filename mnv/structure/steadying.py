"""Trajectories with less jitter: superposed on their first frame, and averaged over time."""

from dataclasses import field
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.records import record
from mnv.structure import elements
from mnv.structure.model import Kind
from mnv.structure.rigid import best_fit, transformed
from mnv.structure.system import System
from mnv.structure.trajectory import Trajectory, spread_over

SAMPLED_FRAMES = 9  # that stand for a whole trajectory
_REWEIGHTINGS = 4
_STILL = 1.0  # Å² of mean square displacement, below which atoms weigh about the same
_LEAST_BILAYER = 40  # lipids
_LARGEST_SOLUTE = 12  # residues; more, with no chain among them, are a liquid or a membrane


@record
class Fitted:
    """Each frame superposed on the first."""

    source: Trajectory
    atoms: Ints
    reference: Floats  # where the first frame has them
    weights: Floats | None = None
    about_z: bool = False

    @classmethod
    def on(cls, source: Trajectory, atoms: Ints) -> Self:
        return cls(source, atoms, source.xyz(0)[atoms])

    def __len__(self) -> int:
        return len(self.source)

    def xyz(self, time: float) -> Floats:
        xyz = self.source.xyz(time)
        matrix = best_fit(xyz[self.atoms], self.reference, self.weights, about_z=self.about_z)
        return transformed(xyz, matrix.astype(np.float32))


def fitted_on_core(source: Trajectory, system: System) -> Trajectory:
    """Fitted on the backbone, weighted by inverse variance so that a loose tail does not wag the rest.

    In a bilayer, which simulations lay in the xy plane, frames turn only about z, and so the membrane stays level.
    """
    model = system.model
    atoms = model.residues.trace[model.residues.trace >= 0]
    if len(atoms) < 3:
        solute = model.residues.kind < Kind.ION
        atoms = np.flatnonzero(solute[model.atoms.residue] & (model.atoms.element != elements.H))
        if not len(atoms) or solute.sum() > _LARGEST_SOLUTE:
            return source
    level = bool(system.lipids.sum() >= _LEAST_BILAYER)
    reference, *others = (source.xyz(each)[atoms] for each in spread_over(range(len(source)), SAMPLED_FRAMES))
    weights = np.ones(len(atoms))
    for _ in range(_REWEIGHTINGS if others else 0):
        placed = [transformed(each, best_fit(each, reference, weights, about_z=level)) for each in others]
        weights = 1 / (_STILL + np.square(np.array(placed) - reference).sum(axis=2).mean(axis=0))
    return Fitted(source, atoms, reference, weights, level)


@record
class Smoothed:
    """Each frame as the mean of the `width` around it, `step` apart. Near the ends there are fewer."""

    source: Trajectory
    width: int
    step: int
    jump: float  # Å; a molecule that has changed sides in the box is not averaged with its other image
    _window: dict[int, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.source)

    def xyz(self, time: float) -> Floats:
        around = (int(time) + self.step * (each - (self.width - 1) // 2) for each in range(self.width))
        kept = dict(self._window)
        window = {
            each: kept[each] if each in kept else self.source.xyz(each) for each in around if 0 <= each < len(self)
        }
        self._window.clear()
        self._window.update(window)
        middle, total = window[int(time)], np.zeros_like(window[int(time)])
        for xyz in window.values():
            offset = xyz - middle
            offset[np.einsum("ij,ij->i", offset, offset) > self.jump**2] = 0
            total += offset
        return middle + total / np.float32(len(window))
