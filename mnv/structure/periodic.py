"""Periodic boxes: the minimum image, neighbours across the faces, and molecules made whole.

A box is a matrix (3, 3) with a lattice vector in each row, in Å. An image is a whole number of each vector.
"""

from itertools import product

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.records import record
from mnv.structure.columns import group
from mnv.structure.neighbors import pairs_between

_THINNEST = 8.0  # Å between opposite faces. Files with no box write 0 or 1
_WIDEST = 1e6  # Å
_CROWD = 5000  # candidates a point


def _heights(box: Floats) -> Floats:
    heights: Floats = 1 / np.linalg.norm(np.linalg.inv(box), axis=0)
    return heights


def usable_box(vectors: Floats) -> Floats | None:
    """The vectors as a box, or None if they only stand in for one."""
    if not (np.abs(vectors) < _WIDEST).all() or abs(np.linalg.det(vectors)) < _THINNEST**3:
        return None
    return vectors if _heights(vectors).min() >= _THINNEST else None


def box_of_cell(a: float, b: float, c: float, alpha: float, beta: float, gamma: float) -> Floats | None:
    """From lengths and angles in degrees, with a along x and b in the xy plane, as the PDB has it."""
    with np.errstate(all="ignore"):
        cos_alpha, cos_beta, cos_gamma = np.cos(np.radians([alpha, beta, gamma]))
        sin_gamma = np.sin(np.radians(gamma))
        y = (cos_alpha - cos_beta * cos_gamma) / sin_gamma
        directions = [[1, 0, 0], [cos_gamma, sin_gamma, 0], [cos_beta, y, np.sqrt(1 - cos_beta**2 - y**2)]]
        return usable_box(np.array(directions) * [[a], [b], [c]])


def images(vectors: Floats, box: Floats) -> Floats:
    """The image to subtract from each vector (n, 3) to make it shortest.

    Rounding fractional coordinates is exact in any triclinic box, if the result is under half the box's height.
    """
    rounded: Floats = np.rint(vectors @ np.linalg.inv(box).astype(vectors.dtype))
    return rounded


def pairs_across(first: Floats, second: Floats, box: Floats, cutoff: float) -> tuple[Ints, Ints, Floats, Floats]:
    """Pairs i, j for which `first[i]` is within `cutoff` of an image of `second[j]`, that image, and the distance."""
    inverse, margin = np.linalg.inv(box), cutoff / _heights(box)
    (own_cell, own), (cell, fraction) = (np.divmod(points @ inverse, 1) for points in (first, second))
    # Both sets are wrapped into the box, and the second gets copies just outside each face.
    beyond = {-1: fraction > 1 - margin, 0: np.ones_like(fraction, bool), 1: fraction < margin}
    shifts = list(product(beyond, repeat=3))
    copies = [np.flatnonzero(beyond[x][:, 0] & beyond[y][:, 1] & beyond[z][:, 2]) for x, y, z in shifts]
    source, shift = np.concatenate(copies), np.repeat(shifts, [len(rows) for rows in copies], axis=0)
    i, copy, distance = pairs_between(own @ box, (fraction[source] + shift) @ box, cutoff, crowd=_CROWD)
    j = source[copy]
    return i, j, shift[copy] - cell[j] + own_cell[i], distance


@record
class Molecules:
    """A spanning tree of each molecule's bonds. It depends on topology alone, and so serves every frame."""

    label: Ints  # (atoms,): the molecule, from 0
    parent: Ints  # (atoms,): the next atom towards the root, which is its own parent
    _ancestors: tuple[tuple[Ints, Ints], ...]  # atoms with their ancestors 1, 2, 4... steps up, short of the root

    @classmethod
    def of(cls, atom_count: int, pairs: Ints, cost: Floats | None = None) -> "Molecules":
        """From bonds (n, 2). In a ring, the bond left out is that of highest `cost`, which must be above 0."""
        from scipy.sparse import coo_array, csgraph

        order = np.arange(len(pairs)) if cost is None else np.argsort(cost, kind="stable")
        pairs, cost = (
            np.sort(pairs[order], axis=1).astype(np.int32),
            np.ones(len(pairs)) if cost is None else cost[order],
        )
        once = group(*pairs.T)[1]
        shape = (atom_count + 1, atom_count + 1)
        forest = csgraph.minimum_spanning_tree(coo_array((cost[once], tuple(pairs[once].T)), shape=shape).tocsr())
        label, roots = group(csgraph.connected_components(forest, directed=False)[1][:-1])
        # One search from an extra node, joined to every root, walks all the trees.
        extra = np.stack([np.full(len(roots), atom_count), roots]).astype(np.int32)
        tree = forest + coo_array((np.ones(len(roots)), tuple(extra)), shape=shape)
        parent = csgraph.breadth_first_order(tree, atom_count, directed=False)[1][:-1]
        parent[roots] = roots

        ancestors, ancestor = [], parent
        while len(rows := np.flatnonzero(parent[ancestor] != ancestor)):
            ancestors.append((rows, ancestor[rows]))
            ancestor = ancestor[ancestor]
        return cls(label, parent, tuple(ancestors))

    def whole(self, xyz: Floats, box: Floats) -> Floats:
        """Coordinates in which no bond crosses the box, with each molecule where most of it was.

        The same array comes back if nothing was broken.
        """
        image = images(xyz - xyz.take(self.parent, axis=0), box)
        if not image.any():
            return xyz
        # Pointer jumping sums the images from each atom up to its root, in as many steps as the depth has bits.
        for rows, ancestor in self._ancestors:
            image[rows] += image.take(ancestor, axis=0)
        mean = np.stack([np.bincount(self.label, axis) for axis in image.T], axis=1) / np.bincount(self.label)[:, None]
        return (xyz - (image - np.rint(mean)[self.label]) @ box).astype(xyz.dtype)
