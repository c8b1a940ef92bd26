"""Connected pieces of graphs and meshes."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Mesh


def components(links: Ints, size: int) -> Ints:
    """For each node, the lowest node that the links (n, 2) connect it to.

    SciPy has this, but takes longer to import than a protein's whole surface takes to build.
    """
    label = np.arange(size)
    one, other = links.T.astype(np.intp, order="C")
    while len(one):
        np.minimum.at(label, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(higher := label.take(label), label):
            label = higher
        one, other = label.take(one), label.take(other)
        apart = np.flatnonzero(one != other)
        one, other = one.take(apart), other.take(apart)
    return label


def volumes(vertices: Floats, triangles: Ints, piece: Ints) -> Floats:
    """The volume of each closed piece, from each triangle's piece; negative if it faces inward."""
    corners = triangles.T.astype(np.intp, order="C")
    x, y, z = (axis.take(corners) for axis in (vertices - vertices[:1]).T.copy())
    shadow = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    return np.bincount(piece, shadow * z.sum(axis=0)) / 6


def part(mesh: Mesh, keep: Mask) -> Mesh:
    """These triangles, and only the vertices that they use."""
    triangles = mesh.triangles.compress(keep, axis=0)
    used = np.zeros(len(mesh.vertices), bool)
    used[triangles] = True
    renumbered = (np.cumsum(used, dtype=np.int32) - 1).take(triangles)
    vertices, normals = mesh.vertices.compress(used, axis=0), mesh.normals.compress(used, axis=0)
    return Mesh(vertices, normals, renumbered, mesh.atoms[used], mesh.closed)


def joined(meshes: list[Mesh]) -> Mesh:
    firsts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes[:-1]], dtype=np.int32)
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.normals for mesh in meshes]),
        np.concatenate([mesh.triangles + first for mesh, first in zip(meshes, firsts, strict=True)]),
        np.concatenate([mesh.atoms for mesh in meshes]),
        all(mesh.closed for mesh in meshes),
    )
