"""Coarser views of very many things: compact runs of spheres, and beads that stand in for anything."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.geometry.primitives import Cylinders, Mesh, Primitive, Spheres


@dataclass(frozen=True, eq=False)
class Clusters:
    members: Ints  # (clusters, size); the last row may repeat its last sphere
    centers: Floats  # (3, clusters)
    radii: Floats  # of balls that hold all the members


def clustered(spheres: Spheres, size: int) -> Clusters:
    centers, radii = spheres.centers.astype(np.float32), spheres.radii.astype(np.float32)
    if size == 1:
        return Clusters(np.arange(len(radii), dtype=np.uint32)[:, None], np.ascontiguousarray(centers.T), radii)
    order = _compact_order(centers, size)
    members = np.pad(order, (0, -len(order) % size), mode="edge").reshape(-1, size).astype(np.uint32)
    points = centers[members]
    middles = (points.min(axis=1) + points.max(axis=1)) / 2
    reach = (np.linalg.norm(points - middles[:, None], axis=-1) + radii[members]).max(axis=1)
    return Clusters(members, np.ascontiguousarray(middles.T), reach)


def _compact_order(points: Floats, size: int) -> Ints:
    """An order whose runs of `size` are boxes: slabs along x, cut into rods along y, sorted along z."""
    per_side = max(1, round((len(points) / size) ** (1 / 3)))
    rod = size * -(-len(points) // (size * per_side**2))
    order = np.argsort(points[:, 0], kind="stable")
    for axis, run in ((1, rod * per_side), (2, rod)):
        order = order[np.lexsort((points[order, axis], np.arange(len(order)) // run))]
    return order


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
