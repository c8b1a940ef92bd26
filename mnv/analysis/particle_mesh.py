"""Sums of a radial kernel over atoms by the particle-mesh method: spread on a grid, convolve by FFT, interpolate."""

import itertools
from collections.abc import Callable, Iterator
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.records import record

Kernel = Callable[[Floats], Floats]
"""Of the squared distance."""


@record
class KernelSum:
    grid: Floats
    origin: Floats
    spacing: float

    @classmethod
    def of(cls, atoms: Floats, weights: Floats, kernel: Kernel, box: Floats, spacing: float, reach: float) -> Self:
        """The sum within `box` (2, 3), which holds all the atoms. The kernel counts as 0 past `reach`."""
        cells = np.ceil((box[1] - box[0]) / spacing).astype(int) + 2
        # Padding keeps the periodic images of the FFT out of reach.
        shape = tuple(_fast_length(int(each + min(each, np.ceil(reach / spacing)))) for each in cells)
        corners = list(_corners((atoms - box[0]) / spacing, shape))
        spread = np.bincount(
            np.concatenate([index for index, _ in corners]),
            np.concatenate([share * weights for _, share in corners]),
            int(np.prod(shape)),
        )
        x, y, z = ((np.minimum(np.arange(n), n - np.arange(n)) * spacing).astype(np.float32) ** 2 for n in shape)
        squares = x[:, None, None] + y[:, None] + z
        spectrum = np.fft.rfftn(spread.astype(np.float32).reshape(shape))
        spectrum *= np.fft.rfftn(np.where(squares <= reach**2, kernel(squares), 0)).real
        grid = np.fft.irfftn(spectrum, shape, (0, 1, 2))[: cells[0], : cells[1], : cells[2]]
        return cls(np.ascontiguousarray(grid), box[0].astype(np.float32), spacing)

    def at(self, points: Floats) -> Floats:
        """Trilinear interpolation. A point outside the box takes the value at its edge."""
        places = ((points - self.origin) / self.spacing).astype(np.float32)
        np.clip(places, 0, np.array(self.grid.shape, np.float32) - 1.001, out=places)
        total = np.zeros(len(points), np.float32)
        for index, share in _corners(places, self.grid.shape):
            total += self.grid.take(index) * share
        return total


def _corners(places: Floats, shape: tuple[int, ...]) -> Iterator[tuple[Ints, Floats]]:
    """For each corner of the cell around each place: its flat index, and its share."""
    axes = np.ascontiguousarray(places.T)
    cell = axes.astype(np.int32)
    beyond = axes - cell.astype(axes.dtype)
    shares = 1 - beyond, beyond
    first = (cell[0] * shape[1] + cell[1]) * shape[2] + cell[2]
    for i, j in itertools.product((0, 1), repeat=2):
        edge = shares[i][0] * shares[j][1]
        for k in (0, 1):
            yield first + ((i * shape[1] + j) * shape[2] + k), edge * shares[k][2]


def _fast_length(least: int) -> int:
    """The next length with no prime factor over 5."""
    return min(
        length
        for odd in (1, 3, 5, 9, 15, 25, 27, 45, 75, 81, 135)
        if (length := odd << max(0, (-(-least // odd) - 1).bit_length())) >= least
    )
