"""Beads that stand in for a primitive with more parts than can be afforded or seen."""

import numpy as np

from mnv.geometry.primitives import Cylinders, Mesh, Primitive, Spheres


def weight(primitive: Primitive) -> int:
    """About how many spheres it costs to draw."""
    return len(primitive.triangles) // 2 if isinstance(primitive, Mesh) else len(primitive.radii)


def beads(primitive: Primitive, count: int) -> Spheres:
    """At most `count` spheres that fill about the same space: one for each occupied cell of a grid."""
    if isinstance(primitive, Mesh):
        step = 1 + len(primitive.atoms) // (12 * count)
        points, atoms, least = primitive.vertices[::step], primitive.atoms[::step], 0.0
    elif isinstance(primitive, Cylinders):
        points, atoms, least = (primitive.starts + primitive.ends) / 2, primitive.atoms[:, 0], 0.0
    else:
        points, atoms, least = primitive.centers, primitive.atoms, float(primitive.radii.mean())
    offsets = points - points.min(axis=0)
    cell = max(float(offsets.max()) / count**0.5 / 2, 1e-3)
    while True:
        keys = (offsets / cell).astype(np.int64) @ np.array([1 << 40, 1 << 20, 1])
        _, first, bead, sizes = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        if len(first) <= count:
            break
        cell *= max((len(first) / count) ** (1 / 2.5), 1.1)
    centers = np.stack([np.bincount(bead, axis) / sizes for axis in points.T], axis=-1)
    return Spheres(centers, np.full(len(first), 0.5 * cell + 0.6 * least), atoms[first])
