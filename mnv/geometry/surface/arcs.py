"""The arcs along which a probe's centre rolls while it touches two atoms: the accessible surface's creases."""

from functools import cached_property

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.graphs import components
from mnv.ragged import Ragged, runs
from mnv.records import record
from mnv.structure.neighbors import near
from mnv.vectors import dot, length, unit

JOINT = 0.04  # Å within which the ends of arcs count as meeting
SKEW = np.array([0.36, 0.48, 0.8], np.float32)  # a direction that no lattice of atoms is likely to share
LONGEST_WALK = 4
LIGAND_TO_PROBE = 1.5  # Å
LOPSIDED = 0.8  # 0 where atoms lie evenly around a network, 1 where all are on one side


@record
class Arcs:
    """An arc's points are center + radius × (middle × cos t + across × sin t), for t within ±half."""

    spheres: Ints  # (n, 2)
    center: Floats  # (n, 3)
    middle: Floats  # (n, 3), unit
    across: Floats  # (n, 3), unit
    radius: Floats  # (n,)
    half: Floats  # (n,), radians

    def __len__(self) -> int:
        return len(self.half)

    def only(self, keep: Mask) -> "Arcs":
        columns = (self.center, self.middle, self.across, self.radius, self.half)
        return Arcs(self.spheres[keep], *(column[keep] for column in columns))

    def at(self, arc: Ints, angle: Floats) -> Floats:
        return self._along(arc, np.cos(angle), np.sin(angle))

    def samples(self, step: float) -> tuple[Floats, Ints]:
        """The corners and points at most `step` Å apart between them, with the nearer end of an arc that each is on."""
        counts = np.ceil(2 * self.half * self.radius / step).astype(np.intp)
        arc, rank = runs(np.maximum(counts - 1, 0))
        along = (2 * (rank + 1) / counts[arc] - 1).astype(np.float32)
        corners = np.flatnonzero(np.bincount(self.joints[:, 1], minlength=2 * len(self)) == 0)
        points = np.concatenate([self.ends[corners], self.at(arc, self.half[arc] * along)])
        return points, np.concatenate([corners, 2 * arc + (along > 0)])

    @cached_property
    def ends(self) -> Floats:
        """(2n, 3): arc i runs from row 2i to row 2i + 1."""
        return self.at(np.arange(2 * len(self)) // 2, np.column_stack([-self.half, self.half]).ravel())

    @cached_property
    def joints(self) -> Ints:
        """Pairs of ends that meet, the lower first. They share a sphere, so sorting each one's ends finds them."""
        end, sphere = np.arange(4 * len(self)) // 2, np.repeat(self.spheres, 2, axis=0).ravel()
        along = (self.ends @ SKEW).astype(float)
        keys = along[end] + sphere * (np.ptp(along) + 1 if len(along) else 0)
        order = np.argsort(keys)
        keys, end = keys[order], end[order]
        one, rank = runs(np.searchsorted(keys, keys + JOINT) - np.arange(len(keys)) - 1)
        one, other = end[one], end[one + rank + 1]
        close = length(self.ends.take(one, axis=0) - self.ends.take(other, axis=0)) < JOINT
        return np.column_stack([np.minimum(one, other), np.maximum(one, other)]).compress(close, axis=0)

    @cached_property
    def meeting(self) -> Ragged:
        """The other ends at each end."""
        return Ragged.graph(self.joints, 2 * len(self))

    def nearest(self, points: Floats, start: Ints) -> Floats:
        """The nearest point on any arc, found by walking from arc to arc from an end nearby."""
        best, squares, end = self._nearest_on(points, start // 2)
        walking = np.flatnonzero(end >= 0)
        for _ in range(LONGEST_WALK):
            which, onward = self.meeting.expand(end[walking])
            which = walking[which]
            found, nearer, stop = self._nearest_on(points.take(which, axis=0), onward // 2)
            better = np.flatnonzero((nearer < squares[which]) & (stop != onward))
            np.minimum.at(squares, which[better], nearer[better])
            better = better[nearer[better] == squares[which[better]]]
            best[which[better]], end[which[better]] = found[better], stop[better]
            walking = which[better[stop[better] >= 0]]
        return best

    def _nearest_on(self, points: Floats, arc: Ints) -> tuple[Floats, Floats, Ints]:
        """The nearest point on each one's own arc, its squared distance, and the end it is at, or -1."""
        offsets = points - self.center.take(arc, axis=0)
        u, v = dot(offsets, self.middle.take(arc, axis=0)), dot(offsets, self.across.take(arc, axis=0))
        u += np.float32(1e-9)
        span = np.sqrt(u * u + v * v)
        half = self.half.take(arc)
        limit = np.cos(half)
        cosine = np.maximum(u / span, limit)
        past = cosine == limit
        found = self._along(arc, cosine, np.where(past, np.copysign(np.sin(half), v), v / span))
        gaps = found - points
        return found, dot(gaps, gaps), np.where(past, 2 * arc + (v > 0), -1)

    def _along(self, arc: Ints, cosine: Floats, sine: Floats) -> Floats:
        radius = self.radius.take(arc)
        points = self.center.take(arc, axis=0)
        points += self.middle.take(arc, axis=0) * (radius * cosine)[:, None]
        points += self.across.take(arc, axis=0) * (radius * sine)[:, None]
        return points


def sealed(arcs: Arcs, centers: Floats, ligands: Floats) -> Mask:
    """The arcs of cavities that hold no ligand: their network has atoms on its outside, and on all sides of it."""
    network = components(arcs.joints // 2, len(arcs))

    def total(values: Floats) -> Floats:
        return np.bincount(network, values * weight, len(arcs)).astype(float)[network]

    weight = arcs.half * arcs.radius + 1e-6
    points = arcs.center + arcs.middle * arcs.radius[:, None]
    centroid = np.column_stack([total(axis) for axis in points.T]) / total(np.ones(len(arcs)))[:, None]
    toward_atoms = unit(centers[arcs.spheres].mean(axis=1) - points)
    lopsided = length(np.column_stack([total(axis) for axis in toward_atoms.T])) / total(np.ones(len(arcs)))
    empty = total(near(points, ligands, LIGAND_TO_PROBE).astype(float)) == 0
    return np.asarray((total(dot(points - centroid, toward_atoms)) > 0) & (lopsided < LOPSIDED) & empty)
