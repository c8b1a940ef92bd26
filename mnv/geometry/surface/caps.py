"""The caps that overlapping spheres hide on one another."""

from collections.abc import Iterator

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.errors import MnvError
from mnv.geometry.surface.grid import BATCH
from mnv.records import record
from mnv.structure.neighbors import CellList

WIDEST_CAPS = 20  # a sphere's widest caps, which hold most of the caps that lie within another
CANDIDATES = 1 << 19  # pairs of spheres looked at in one step
MOST_NEIGHBORS = 10_000  # candidates for each sphere, of which a protein has 300


@record
class Caps:
    """A cap hides the directions u from its sphere's centre for which u · axis > cosine."""

    sphere: Ints  # (n,), never decreasing
    neighbor: Ints  # (n,): the sphere that hides it
    planes: Floats  # (n, 4): axis and cosine
    count: Ints  # (spheres,): how many caps each has

    def only(self, caps: Ints) -> "Caps":
        """These caps, given in rising order."""
        count = np.bincount(self.sphere[caps], minlength=len(self.count))
        return Caps(self.sphere[caps], self.neighbor[caps], self.planes.take(caps, axis=0), count)

    def by_count(self, spheres: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Batches of indices into `spheres`, with their caps (n, k), for those that have any.

        Spheres with like numbers of caps go together, and a short list repeats its last cap.
        """
        counts, first = self.count[spheres], (np.cumsum(self.count) - self.count)[spheres]
        order = np.argsort(counts.astype(np.uint16), kind="stable")
        start = np.count_nonzero(counts == 0)
        while start < len(order):
            rows = order[start : start + max(BATCH // 3 // counts[order[start]], 1)]
            least, most = counts[rows[0]], counts[rows[-1]]
            caps = first[rows] + np.arange(most)[:, None]
            np.minimum(caps[least:], first[rows] + counts[rows] - 1, out=caps[least:])
            yield rows, caps.T
            start += len(rows)

    def hide(self, spheres: Ints, directions: Floats) -> Mask:
        """Whether each unit direction leaves its sphere through a cap."""
        hidden = np.zeros(len(spheres), bool)
        x, y, z, cosine = self.planes.T.copy()
        for rows, caps in self.by_count(spheres):
            u, v, w = directions.take(rows, axis=0).T.copy()
            caps = caps.T
            hidden[rows] = (x.take(caps) * u + y.take(caps) * v + z.take(caps) * w > cosine.take(caps)).any(axis=0)
        return hidden


def find_caps(centers: Floats, radii: Floats) -> tuple[Caps, Mask]:
    """All caps but most of those inside a wider one; and the spheres that have none for being inside another."""
    cells = CellList(centers, 2 * float(radii.max()))
    buried = np.zeros(len(centers), bool)
    found = []
    candidates = cells.candidates(centers)
    if candidates > max(MOST_NEIGHBORS * len(centers), 100 * CANDIDATES):
        raise MnvError(
            "Too many atoms overlap for this surface. Use a smaller probe or kind=gaussian,"
            " and check that the coordinates are in Å."
        )
    step = max(int(CANDIDATES * len(centers) / candidates), 1)
    for start in range(0, len(centers), step):
        columns = zip(*cells.query(centers[start : start + step]), strict=True)
        own, other, distance = (np.concatenate(column) for column in columns)
        radius, other_radius = radii.take(own + start), radii.take(other)
        nested = np.flatnonzero(distance <= np.abs(radius - other_radius) + 1e-3)
        lesser = (radius[nested] < other_radius[nested]) | (radius[nested] == other_radius[nested]) & (
            own[nested] + start > other[nested]
        )
        buried[own[nested[lesser]] + start] = True
        cutting = (distance < radius + other_radius) & ~buried.take(own + start)
        cutting[nested] = False
        cosine = (distance**2 + radius**2 - other_radius**2) / np.maximum(2 * distance * radius, 1e-9)
        # Widest first. Sorting packed numbers is several times faster than sorting their indices.
        keys = own.astype(np.int64) << 44 | ((cosine.clip(-1, 1) + 1) * 2000).astype(np.int64) << 32
        order = np.sort((keys | np.arange(len(keys))).compress(cutting)) & 0xFFFFFFFF
        own, other = own.take(order), other.take(order)
        offsets = centers.take(other, axis=0) - centers.take(own + start, axis=0)
        planes = np.column_stack([offsets / distance.take(order)[:, None], cosine.take(order).clip(-1, 1)])
        kept = np.flatnonzero(~_nested_caps(Caps(own, other, planes, np.bincount(own))))
        found.append((own.take(kept) + start, other.take(kept), planes.take(kept, axis=0)))
    sphere, neighbor, planes = (np.concatenate(column) for column in zip(*found, strict=True))
    return Caps(sphere, neighbor, planes, np.bincount(sphere, minlength=len(centers))), buried


def _nested_caps(caps: Caps) -> Mask:
    """One cap is inside a wider one if the angle between their axes is less than the difference of their own."""
    terms = np.column_stack([caps.planes, np.sqrt(1 - caps.planes[:, 3] ** 2)])
    nested = np.zeros(len(terms), bool)
    for _, some in caps.by_count(np.arange(len(caps.count))):
        every = terms.take(some, axis=0)
        widest = every[:, :WIDEST_CAPS] * np.array([1, 1, 1, -1, -1], np.float32)
        inside = widest @ every.transpose(0, 2, 1) > 1e-5
        inside &= np.arange(widest.shape[1])[:, None] < np.arange(some.shape[1])
        nested[some[inside.any(axis=1)]] = True
    return nested
