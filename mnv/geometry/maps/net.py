"""A contour as a net: the lines in which three families of evenly spaced planes cut it."""

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.geometry.primitives import Cylinders, Mesh
from mnv.structure.columns import ranges
from mnv.vectors import length

_PIECES_PER_CELL = 3


def net(mesh: Mesh, spacing: float, radius: float) -> Cylinders:
    starts, ends, owners = list[Floats](), list[Floats](), []
    for normal in _principal_axes(mesh.vertices):
        heights = mesh.vertices @ normal / spacing
        rising = np.take_along_axis(mesh.triangles, np.argsort(heights[mesh.triangles], axis=1), axis=1)
        first, last = np.floor(heights[rising[:, ::2]]).astype(int).T
        planes = ranges(first + 1, last - first)
        low, middle, high = np.repeat(rising, last - first, axis=0).T
        is_upper = planes > heights[middle]
        sides = (low, high), (np.where(is_upper, middle, low), np.where(is_upper, high, middle))
        for points, (one, other) in zip((starts, ends), sides, strict=True):
            shares = ((planes - heights[one]) / (heights[other] - heights[one])).astype(np.float32)
            points.append(mesh.vertices[one] + shares[:, None] * (mesh.vertices[other] - mesh.vertices[one]))
        owners.append(mesh.owners[middle])
    start, end, owner = np.concatenate(starts), np.concatenate(ends), np.concatenate(owners)
    kept = length(end - start) > radius / 20
    return Cylinders(
        start[kept], end[kept], np.full(kept.sum(), radius, np.float32), np.column_stack([owner] * 2)[kept]
    )


def dashed(lines: Cylinders, chosen: Mask, spacing: float) -> Cylinders:
    """The `chosen` lines are cut into short pieces, and keep those that lie in every other slab of space."""
    starts, ways, cell = lines.starts[chosen], (lines.ends - lines.starts)[chosen], spacing / 3
    counts = np.ceil(length(ways) * _PIECES_PER_CELL / cell).astype(int)
    line = np.repeat(np.arange(len(counts)), counts)
    steps = (ways[line] / counts[line, None]).astype(np.float32)
    firsts = starts[line] + ranges(np.zeros_like(counts), counts)[:, None].astype(np.float32) * steps
    # Measured along the axis that a line runs with most, so that it is cut squarely.
    along = np.take_along_axis(firsts + steps / 2, np.abs(steps).argmax(axis=1)[:, None], axis=1)[:, 0]
    inked = np.floor(along / cell) % 2 == 0
    source = np.append(np.flatnonzero(~chosen), np.flatnonzero(chosen)[line[inked]])
    return Cylinders(
        np.vstack([lines.starts[~chosen], firsts[inked]]),
        np.vstack([lines.ends[~chosen], (firsts + steps)[inked]]),
        lines.radii[source],
        lines.owners[source],
    )


def _principal_axes(points: Floats) -> Floats:
    """A ligand is mostly seen along its shortest, and a net that is square to the viewer looks calm."""
    return np.linalg.eigh(np.cov(points.T))[1].T if len(points) else np.eye(3)


def area(mesh: Mesh) -> float:
    a, b, c = (mesh.vertices[each] for each in mesh.triangles.T)
    spans: Floats = np.cross(b - a, c - a)
    return float(length(spans).sum()) / 2
