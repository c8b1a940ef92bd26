"""Part of a surface, cut out along a smooth rim."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.primitives import Mesh
from mnv.geometry.topology import part
from mnv.geometry.vectors import length, unit

RIM_SMOOTHING = 0.7  # Å over which the border between atoms is evened out; smaller crumbs and holes vanish
MOST_ROUNDS = 150


def cut_patch(mesh: Mesh, chosen: Mask) -> Mesh:
    """The part of the mesh whose atoms are `chosen` (atoms,)."""
    share = chosen[mesh.atoms].astype(np.float32)
    one, other = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    step = float(length(mesh.vertices[one[:3000]] - mesh.vertices[other[:3000]]).mean())
    rounds = min(int(3 * (RIM_SMOOTHING / step) ** 2) + 2, MOST_ROUNDS)
    degree = np.bincount(one, minlength=len(share)) + 1
    for _ in range(rounds):
        share = (share + np.bincount(one, share[other], len(share))) / degree
    return _clip(mesh, share - 0.5)


def stand_ins(mesh: Mesh, chosen: Mask) -> Ints:
    """For each atom, itself if chosen, else a chosen one nearby: a smoothed rim strays on to others' ground."""
    one, other = mesh.atoms[mesh.triangles.ravel()], mesh.atoms[np.roll(mesh.triangles, -1, axis=1).ravel()]
    one, other = one[one != other], other[one != other]
    stand_in = np.arange(len(chosen))
    while (spreading := ~chosen[stand_in[one]] & chosen[stand_in[other]]).any():
        stand_in[one[spreading]] = stand_in[other[spreading]]
    return stand_in


def _clip(mesh: Mesh, field: Floats) -> Mesh:
    """Where the field (v,), linear across each triangle, is positive."""
    kept = (field > 0)[mesh.triangles]
    count = kept.sum(axis=1)
    straddling = (count == 1) | (count == 2)
    odd = np.argmax(kept == (count == 1)[:, None], axis=1)[straddling, None]
    corners = np.take_along_axis(mesh.triangles[straddling], (np.arange(3) + odd) % 3, axis=1).astype(np.int64)
    tip = (count == 1)[straddling, None]
    inner, outer = np.where(tip, corners[:, :1], corners[:, 1:]), np.where(tip, corners[:, 1:], corners[:, :1])
    edges, edge = np.unique(inner * len(field) + outer, return_inverse=True)
    inner, outer = np.divmod(edges, len(field))
    along = (field[inner] / (field[inner] - field[outer])).astype(np.float32)[:, None]

    def extended(values: Floats) -> Floats:
        return np.concatenate([values, values[inner] + along * (values[outer] - values[inner])])

    table = np.column_stack([corners, len(field) + edge.reshape(-1, 2)])
    triangles: Ints = np.concatenate(
        [
            mesh.triangles[count == 3],
            table[tip[:, 0]][:, [0, 3, 4]],
            table[~tip[:, 0]][:, [3, 1, 2, 3, 2, 4]].reshape(-1, 3),
        ]
    )
    atoms = np.concatenate([mesh.atoms, mesh.atoms[inner]])
    whole = Mesh(extended(mesh.vertices), unit(extended(mesh.normals)), triangles, atoms, not straddling.any())
    return part(whole, np.ones(len(triangles), bool))
