"""Coordinates through time, apart from the topology that they move."""

import math
from collections.abc import Callable, Sequence
from dataclasses import field, fields, replace
from functools import cached_property
from typing import NamedTuple, Protocol, overload

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.records import record
from mnv.structure.model import Bonds, Model


class Trajectory(Protocol):
    def __len__(self) -> int: ...

    def xyz(self, time: float) -> Floats:
        """The atoms (n, 3) of the input's first model, `time` frames after the start."""


class Snapshot(NamedTuple):
    """One frame as its file has it."""

    xyz: Floats
    box: Floats | None = None
    picoseconds: float | None = None


@record
class StoredFrames:
    """The frames of trajectory files, or the models of a structure file. They are read as they are needed.

    In a periodic box, molecules are made whole, and the complex stays where the first frame has it.
    """

    topology: Model
    count: int
    read: Callable[[int], Snapshot]  # with the atoms of the topology

    def __len__(self) -> int:
        return self.count

    def xyz(self, time: float) -> Floats:
        xyz, box, _ = self.read(int(time))
        if box is None:
            return xyz
        xyz, center = self._imaged(xyz, box)
        return xyz if self._home is None else xyz + (self._home - center).astype(np.float32)

    @cached_property
    def jump(self) -> float:
        """Å. An atom that moves so far between two frames has been carried to another periodic image."""
        box = self.read(0).box
        return math.inf if box is None else float(np.linalg.norm(box, axis=1).min()) / 2

    @cached_property
    def _imaged(self) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        from mnv.structure.imaging import Imaging

        return Imaging.of(self.topology).imaged

    @cached_property
    def _home(self) -> Floats | None:
        xyz, box, _ = self.read(0)
        return None if box is None else self._imaged(xyz, box)[1]


@record
class FrameModels(Sequence[Model]):
    """Each frame of a trajectory as a model, made when it is asked for."""

    topology: Model
    trajectory: Trajectory

    def __len__(self) -> int:
        return len(self.trajectory)

    @overload
    def __getitem__(self, index: int) -> Model: ...
    @overload
    def __getitem__(self, index: slice) -> list[Model]: ...
    def __getitem__(self, index: int | slice) -> Model | list[Model]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return moved(self.topology, self.trajectory.xyz(range(len(self))[index]))


@record
class MovedModel(Model):
    """It asks its topology for bonds, so that they are found once and do not flicker from frame to frame."""

    topology: Model = field(kw_only=True)
    is_playing: bool = field(kw_only=True, default=False)  # one frame of many, whose shapes the topology decides

    @property
    def bonds(self) -> Bonds:
        return self.topology.bonds

    def bonds_among(self, mask: Mask) -> Bonds:
        return self.topology.bonds_among(mask)


def moved(model: Model, xyz: Floats, *, is_playing: bool = False) -> Model:
    """`model` with other coordinates, and all of its chemistry."""
    columns = {each.name: getattr(model, each.name) for each in fields(Model)}
    columns["atoms"] = replace(model.atoms, xyz=np.asarray(xyz, np.float32))
    return MovedModel(**columns, topology=model, is_playing=is_playing)


def playing_topology(model: Model) -> Model | None:
    """In a movie, the model on which to take any yes-or-no decision, so that all frames agree."""
    return model.topology if isinstance(model, MovedModel) and model.is_playing else None


def spread_over(frames: range, most: int) -> list[int]:
    """At most so many of the frames, evenly spaced from the first to the last."""
    return [frames[round(each)] for each in np.linspace(0, len(frames) - 1, min(most, len(frames)))]
