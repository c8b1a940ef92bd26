"""A regular grid, and the nodes that lie near a set of points."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.vectors import dot

MOST_NODES = 60_000_000  # at about 14 bytes each
BATCH = 1 << 16  # elements in a step of array work: few enough to stay in the processor's cache
CORNERS = np.array([[corner >> 2, corner >> 1 & 1, corner & 1] for corner in range(8)])
NO_SPHERE = -1
KEPT_REACH = 10  # cells; a wider stencil is too large to keep, and quick beside its use
COARSENING = 1.02  # of the spacing, in each try to fit memory
# Cells added to each axis, and how many of them lie below the lowest sphere: a fraction, so that no node meets a
# round coordinate exactly.
PADDING, LOW_PADDING = 6, 2.37


def batches(count: int, width: int = 1) -> Iterator[slice]:
    """Slices over `count` rows of `width` elements."""
    step = max(BATCH // width, 1)
    return (slice(start, start + step) for start in range(0, count, step))


@record
class VoxelGrid:
    """Nodes are numbered with z running fastest. A cell has the number of its lowest corner."""

    origin: Floats
    spacing: float
    shape: tuple[int, int, int]

    @classmethod
    def around(cls, centers: Floats, reach: Floats, spacing: float) -> "VoxelGrid":
        """Room for a sphere of radius `reach` at each centre, at this spacing or the finest that fits memory."""
        low, high = (centers - reach[:, None]).min(axis=0), (centers + reach[:, None]).max(axis=0)
        while np.prod(shape := np.ceil((high - low).astype(float) / spacing) + PADDING) > MOST_NODES:
            spacing *= COARSENING
        x, y, z = (int(count) for count in shape)
        return cls((low - LOW_PADDING * spacing).astype(np.float32), spacing, (x, y, z))

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1] * self.shape[2]

    @property
    def strides(self) -> Ints:
        return np.array([self.shape[1] * self.shape[2], self.shape[2], 1])

    def steps(self, nodes: Ints) -> Ints:
        """The whole-number coordinates (n, 3) of nodes."""
        row, z = np.divmod(nodes.astype(np.int32), self.shape[2])
        return np.stack([*np.divmod(row, self.shape[1]), z], axis=-1)

    def positions(self, nodes: Ints) -> Floats:
        return self.origin + self.steps(nodes).astype(np.float32) * np.float32(self.spacing)

    def cells(self, points: Floats) -> Ints:
        """The cell that holds each point."""
        x, y, z = (
            ((axis - origin) / self.spacing).astype(np.int32).clip(0, count - 2)
            for axis, origin, count in zip(points.T.copy(), self.origin, self.shape, strict=True)
        )
        return np.asarray((x * self.shape[1] + y) * self.shape[2] + z, np.intp)

    def within(self, points: Floats, reach: float) -> Mask:
        """The nodes within reach of any of the points."""
        near = np.zeros(self.size, bool)
        for _, nodes, squares in self.splats(points, np.full(len(points), reach)):
            near[nodes[squares < reach**2]] = True
        return near

    def splats(self, points: Floats, reach: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Batches of points (n,), at least the nodes (n, k) within their reach, and squared distances (n, k)."""
        scaled = (points - self.origin) / np.float32(self.spacing)
        cells = np.floor(scaled)
        within = scaled - cells
        # Points of like reach in the same eighth of their cells share a stencil, which then fits them closely.
        kinds = np.ceil(reach / self.spacing * 3).astype(np.intp) * 8 + (within >= 0.5) @ np.array([4, 2, 1])
        first_node = cells.astype(np.intp) @ self.strides
        # |offset - within|² as one product of matrices.
        terms = np.column_stack([-2 * within, dot(within, within), np.ones(len(points), np.float32)])
        terms *= np.float32(self.spacing**2)
        for kind in np.flatnonzero(np.bincount(kinds)):
            alike = np.flatnonzero(kinds == kind)
            steps = float(reach[alike].max()) / self.spacing
            offsets, factors = (_kept_stencil if steps < KEPT_REACH else _stencil)(steps, int(kind) % 8)
            jumps = offsets @ self.strides
            for batch in batches(len(alike), len(offsets)):
                some = alike[batch]
                squares = terms[some] @ factors
                yield some, first_node[some, None] + jumps, np.abs(squares, out=squares)


def _stencil(reach: float, octant: int) -> tuple[Ints, Floats]:
    """The nodes (k, 3) within `reach` steps of any point in one eighth of the first cell, and their factors (5, k)."""
    span = np.arange(-int(reach), int(reach) + 2)
    x, y, z = (np.maximum(np.abs(span - (0.25 + half / 2)) - 0.25, 0) ** 2 for half in CORNERS[octant])
    offsets = span[np.argwhere(x[:, None, None] + y[:, None] + z <= reach**2)]
    return offsets, np.vstack([offsets.T, np.ones(len(offsets)), (offsets**2).sum(axis=1)]).astype(np.float32)


_kept_stencil = lru_cache(maxsize=128)(_stencil)  # each chain of a large complex asks for the same ones


@record
class NearestSpheres:
    """A discrete Voronoi diagram: for each node, the nearest of some spheres, by distance to their surfaces."""

    grid: VoxelGrid
    centers: Floats
    radii: Floats
    owner: Ints  # (nodes,); NO_SPHERE beyond every sphere's reach

    @classmethod
    def find(
        cls, grid: VoxelGrid, centers: Floats, radii: Floats, margin: Floats | float
    ) -> tuple["NearestSpheres", Floats]:
        """Also each node's distance, negative inside. Both are right up to `margin` Å from a sphere."""
        # With the distance in a number's high bits and the sphere in its low ones, one minimum finds both.
        low = len(radii).bit_length()
        kind: type[np.signedinteger[Any]] = np.int32 if low <= 19 else np.int64
        high = min(np.iinfo(kind).bits - 1 - low, 20)
        largest = float(radii.max(initial=0))
        scale = np.float32((1 << high) / (largest + float(np.max(margin)) + 2 * grid.spacing))
        keys = np.full(grid.size, ((1 << high) - 1) << low, kind)
        for spheres, nodes, squares in grid.splats(centers, radii + margin):
            distances = np.sqrt(squares, out=squares)
            distances += (largest - radii[spheres])[:, None]
            distances *= scale
            packed = distances.astype(kind)
            packed <<= low
            packed |= (spheres + 1).astype(kind)[:, None]
            np.minimum.at(keys, nodes.ravel(), packed.ravel())
        distances = np.multiply(keys, 1 / scale / (1 << low), dtype=np.float32)
        distances -= largest
        keys &= (1 << low) - 1
        keys -= 1
        return cls(grid, centers, radii, keys), distances

    def to(self, points: Floats, among: Mask | None = None) -> Ints:
        """The sphere nearest to each point, of the owners of its cell's corners, preferring the nodes `among`."""
        jumps = (CORNERS @ self.grid.strides)[:, None]
        x, y, z = (np.append(axis, np.float32(1e9)) for axis in self.centers.T)  # the last is NO_SPHERE
        radii = np.append(self.radii, np.float32(0))
        nearest = np.empty(len(points), np.intp)
        for batch in batches(len(points), 16):
            nodes = self.grid.cells(points[batch]) + jumps
            candidates = self.owner.take(nodes).astype(np.intp)
            px, py, pz = points[batch].T.copy()
            distances = np.sqrt(
                (x.take(candidates) - px) ** 2 + (y.take(candidates) - py) ** 2 + (z.take(candidates) - pz) ** 2
            )
            distances -= radii.take(candidates)
            if among is not None:
                distances += np.where(among.take(nodes), np.float32(0), np.float32(2 * self.grid.spacing))
            nearest[batch] = np.where(distances == distances.min(axis=0), candidates, NO_SPHERE).max(axis=0)
        return nearest
