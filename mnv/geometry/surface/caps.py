"""The caps that overlapping spheres hide on one another."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ragged import Ragged
from mnv.geometry.surface.grid import BATCH, batches
from mnv.geometry.vectors import length
from mnv.structure.neighbors import pairs_within

SWALLOWERS = 20  # a sphere's widest caps, which hold nearly all of the caps that lie within another


@dataclass(frozen=True, eq=False)
class Caps:
    """A cap hides the directions u from its sphere's centre for which u · axis > cosine."""

    sphere: Ints  # (n,), rising; a sphere's widest cap comes first
    neighbor: Ints  # (n,): the sphere that hides it
    planes: Floats  # (n, 4): axis and cosine
    on: Ragged  # each sphere's caps
    engulfed: Mask  # (spheres,): wholly inside another, so neither hiding nor showing anything

    def by_count(self, spheres: Ints, depth: int = 1) -> Iterator[tuple[Ints, Floats]]:
        """Batches of indices into `spheres`, with their caps' planes (n, k, 4), for those that have any."""
        for rows, caps in _by_count(self.on, spheres, depth):
            yield rows, self.planes.take(caps, axis=0)

    def exposed(self, spheres: Ints, directions: Floats) -> Mask:
        """Whether each unit direction leaves its sphere through none of the caps."""
        rays = np.column_stack([directions, np.full(len(spheres), -1, np.float32)])
        exposed = np.ones(len(spheres), bool)
        for rows, planes in self.by_count(spheres, 2):
            exposed[rows] = (planes @ rays[rows, :, None]).max(axis=(1, 2)) <= 0
        return exposed


def find_caps(centers: Floats, radii: Floats) -> Caps:
    """All the caps but most of those that lie inside a wider one."""
    one, other, distance = pairs_within(centers, 2 * float(radii.max()))
    engulfed = np.zeros(len(centers), bool)
    nested = np.flatnonzero(distance <= np.abs(radii[one] - radii[other]) + 1e-3)
    engulfed[np.where(radii[one[nested]] < radii[other[nested]], one[nested], other[nested])] = True
    overlap = (distance < radii[one] + radii[other]) & ~engulfed[one] & ~engulfed[other]
    one, other, distance = one[overlap], other[overlap], np.tile(distance[overlap], 2)
    sphere, neighbor = np.concatenate([one, other], dtype=np.int64), np.concatenate([other, one])

    # Sorting packed numbers is several times faster than sorting their indices.
    rank = ((_cosine(radii[sphere], radii[neighbor], distance) + 1) * 4000).astype(np.int64)
    keys = np.sort(sphere << 39 | rank << 26 | neighbor)
    sphere, neighbor = keys >> 39, keys & (1 << 26) - 1
    planes = np.empty((len(keys), 4), np.float32)
    for batch in batches(len(keys), 4):
        offsets = centers.take(neighbor[batch], axis=0) - centers.take(sphere[batch], axis=0)
        distance = length(offsets)
        planes[batch, :3] = offsets / distance[:, None]
        planes[batch, 3] = _cosine(radii[sphere[batch]], radii[neighbor[batch]], distance)
    kept = np.flatnonzero(~_swallowed(planes, _rows(sphere, len(centers))))
    return Caps(sphere[kept], neighbor[kept], planes.take(kept, axis=0), _rows(sphere[kept], len(centers)), engulfed)


def _cosine(radius: Floats, other: Floats, distance: Floats) -> Floats:
    return np.clip((distance**2 + radius**2 - other**2) / (2 * distance * radius), -1, 1)


def _rows(sphere: Ints, size: int) -> Ragged:
    count = np.bincount(sphere, minlength=size)
    return Ragged(np.arange(len(sphere)), np.cumsum(count) - count, count)


def _by_count(on: Ragged, spheres: Ints, depth: int) -> Iterator[tuple[Ints, Ints]]:
    """Spheres with like numbers of caps go together, so that little padding makes their lists one array."""
    counts = on.count[spheres]
    order = np.argsort(counts.astype(np.uint16), kind="stable")
    start = np.count_nonzero(counts == 0)
    while start < len(order):
        rows = order[start : start + max(BATCH // (depth * (counts[order[start]] + 4)), 1)]
        yield rows, on.padded(spheres[rows], int(counts[rows].max()))
        start += len(rows)


def _swallowed(planes: Floats, on: Ragged) -> Mask:
    """One cap is inside a wider one if the angle between their axes is less than the difference of their own."""
    terms = np.column_stack([planes, np.sqrt(1 - planes[:, 3] ** 2)])
    swallowed = np.zeros(len(planes), bool)
    for _, caps in _by_count(on, np.arange(len(on.count)), SWALLOWERS // 4):
        every = terms.take(caps, axis=0)
        widest = every[:, :SWALLOWERS] * np.array([1, 1, 1, -1, -1], np.float32)
        inside = widest @ every.transpose(0, 2, 1) > 1e-5
        inside &= np.arange(widest.shape[1])[:, None] < np.arange(caps.shape[1])
        swallowed[caps[inside.any(axis=1)]] = True
    return swallowed
