"""Cluster culling: a tile draws only the clusters of a mesh's triangles that touch it, front to back.

A software renderer then spends nothing on vertices of other tiles, and shades few pixels that will be hidden.
"""

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.records import record
from mnv.render.culling import ScreenBounds

LEAST_TRIANGLES = 4000
_SIZE = 96  # triangles; meshes are ordered so that neighbours in the list are mostly neighbours in space


@record
class Clusters:
    indices: Ints  # (n, corners); the last is filled up with triangles of no area
    bounds: Floats  # (4, n): x, y, z and radius of a sphere around each

    @classmethod
    def of(cls, vertices: Floats, triangles: Ints) -> "Clusters":
        corners = np.pad(triangles.ravel(), (0, -triangles.size % (3 * _SIZE)), "edge").reshape(-1, 3 * _SIZE)
        wide = corners.astype(np.intp)
        low, high = np.empty((2, 3, len(corners)), np.float32)
        for axis, values in enumerate(vertices.T):
            values = np.ascontiguousarray(values).take(wide)
            low[axis], high[axis] = values.min(axis=1), values.max(axis=1)
        return cls(corners.astype(np.uint32), np.vstack([(low + high) / 2, np.linalg.norm(high - low, axis=0) / 2]))

    def front_first(self, seen: ScreenBounds) -> Ints:
        middles = seen.front - self.bounds[3].take(seen.index)
        return self.indices.take(seen.index.take(np.argsort(-middles, kind="stable")), axis=0)
