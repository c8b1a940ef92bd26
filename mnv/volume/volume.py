"""One map: its values, where they lie, and what they stand for."""

import math
from collections.abc import Callable
from dataclasses import field, replace
from enum import Enum
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from mnv.arrays import Floats, Ints
from mnv.errors import MnvError
from mnv.records import record
from mnv.volume.statistics import Statistics, Voxels, slabs

MAX_VOXELS = 1024**3
MAX_LABELS = 4096

_FEW_LABELS = 16  # whole numbers up to this are labels, however they lie
_FLAT_SHARE = 0.7  # of labelled voxels that equal their neighbour, as no density's do
_TAIL = 0.001  # of the voxels at either end, which tell whether a map has two signs
_EVEN_TAILS = 0.7  # the lower tail against the upper one, in a difference map; sharpened density stays under it
_LEAST_SIZE, _MOST_SIZE = 1e-4, 1e7  # Å: a voxel, and the distance of any voxel from the origin


class MapKind(Enum):
    DENSITY = "density"
    DIFFERENCE = "difference"  # between the data and a model, or between two maps
    SIGNED = "signed"  # a potential or an orbital
    LABELS = "labels"  # a segmentation or a mask


@record
class Crystal:
    """What carries a crystal's map beyond its box."""

    period: Ints  # (3,): voxels along each edge of the unit cell
    operators: Floats  # (n, 3, 4): the space group's rotations and shifts, in fractions of the cell


@record
class Volume:
    """Make one with `Volume.of`."""

    read: Callable[[], Voxels] = field(repr=False)  # it pickles, so another process can read a large file for itself
    shape: tuple[int, int, int]
    origin: Floats  # (3,): the first voxel, in Å
    axes: Floats  # (3, 3): a row for the step from one voxel to the next along each index, in Å
    statistics: Statistics = field(repr=False)
    kind: MapKind = MapKind.DENSITY
    crystal: Crystal | None = field(default=None, repr=False)
    name: str = ""  # among the maps of one file, as "Fo-Fc"
    quantity: str = ""  # with its unit, as "Potential (kT/e)"
    recommended: float | None = None  # the level that its authors give

    @classmethod
    def of(
        cls,
        values: Voxels,
        origin: ArrayLike,
        axes: ArrayLike,
        *,
        kind: MapKind | None = None,
        reread: Callable[[], Voxels] | None = None,
        **more: Any,
    ) -> Self:
        """From values by x, y and z index. Its MnvErrors can follow "Cannot read FILE: "."""
        check_shape(values.shape)
        place, steps = np.array(origin, float), np.array(axes, float)
        _check_grid(place, steps, values.shape)
        statistics = Statistics.of(values)
        if not math.isfinite(statistics.mean + statistics.rms):
            raise MnvError("it holds values that are not finite numbers.")
        x, y, z = values.shape
        kind = kind or _guess_kind(values, statistics)
        volume = cls(reread or partial(np.asarray, values), (x, y, z), place, steps, statistics, kind, **more)
        vars(volume)["values"] = values
        return volume

    @cached_property
    def values(self) -> Voxels:
        return self.read()

    def changed(self, **fields: Any) -> Self:
        """With the same values, which are not read again."""
        volume = replace(self, **fields)
        vars(volume)["values"] = self.values
        return volume

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "values"}

    @property
    def voxel(self) -> Floats:
        """(3,): the lengths of its edges, in Å."""
        return np.asarray(np.linalg.norm(self.axes, axis=1))

    @property
    def spacing(self) -> float:
        """The edge of a cube as large as a voxel."""
        return float(np.cbrt(abs(np.linalg.det(self.axes))))

    @property
    def is_signed(self) -> bool:
        return self.kind in (MapKind.DIFFERENCE, MapKind.SIGNED)

    @property
    def corners(self) -> Floats:
        """(8, 3): of its box, in Å."""
        return self.positions(np.indices((2, 2, 2)).reshape(3, -1).T * (np.array(self.shape) - 1))

    def positions(self, indices: Floats | Ints) -> Floats:
        return np.asarray(indices @ self.axes + self.origin)

    def indices(self, positions: Floats) -> Floats:
        """The place of each position (n, 3) in the grid, with fractions."""
        return np.asarray((positions - self.origin) @ np.linalg.inv(self.axes))


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 3 or min(shape) < 1:
        raise MnvError(f"a map needs voxels along three axes, and it has {' × '.join(map(str, shape)) or 'none'}.")
    if math.prod(shape) > MAX_VOXELS:
        raise MnvError(f"it has {' × '.join(f'{each:,}' for each in shape)} voxels. The limit is 1,024³ in a map.")


def _check_grid(origin: Floats, axes: Floats, shape: tuple[int, ...]) -> None:
    if origin.shape != (3,) or axes.shape != (3, 3) or not np.isfinite([origin, *axes]).all():
        raise MnvError("its origin and voxel size are not three finite numbers each.")
    lengths = np.linalg.norm(axes, axis=1)
    if lengths.min() < _LEAST_SIZE or abs(np.linalg.det(axes)) < _LEAST_SIZE * lengths.prod():
        raise MnvError("its voxels have no size.")
    if np.abs(origin).max() + (lengths * shape).sum() > _MOST_SIZE:
        raise MnvError("its origin or voxel size puts it more than a millimetre away, so its header is damaged.")


def _guess_kind(values: Voxels, statistics: Statistics) -> MapKind:
    if _holds_labels(values, statistics):
        return MapKind.LABELS
    below, above = -statistics.exceeded_by(1 - _TAIL), statistics.exceeded_by(_TAIL)
    is_even = abs(statistics.mean) < statistics.rms / 2 and below > _EVEN_TAILS * above and below > 0
    return MapKind.DIFFERENCE if is_even else MapKind.DENSITY


def _holds_labels(values: Voxels, statistics: Statistics) -> bool:
    if statistics.low != 0 or not 1 <= statistics.high <= MAX_LABELS or statistics.high % 1:
        return False
    if values.dtype.kind == "f" and any((slab % 1).any() for slab in slabs(values)):
        return False
    if statistics.high <= _FEW_LABELS:
        return True
    flat = sum(np.count_nonzero((each[..., 1:] == each[..., :-1]) & (each[..., 1:] > 0)) for each in slabs(values))
    return bool(flat > _FLAT_SHARE * sum(map(np.count_nonzero, slabs(values))))
