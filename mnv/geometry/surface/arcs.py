"""The arcs along which a probe's centre rolls while it touches two atoms: the accessible surface's creases."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ragged import Ragged, runs
from mnv.geometry.surface.caps import Caps
from mnv.geometry.topology import components
from mnv.geometry.vectors import dot, length, perpendicular, unit
from mnv.structure.neighbors import pairs_within

TURN = np.float32(2 * np.pi)
NEVER = np.float32(100)  # an angle past every real one
JOINT = 0.04  # Å within which the ends of arcs count as meeting
LONGEST_WALK = 4


@dataclass(frozen=True, eq=False)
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
        """Points at most `step` Å apart, and their arcs."""
        counts = np.ceil(2 * self.half * self.radius / step).astype(np.intp)
        arc, rank = runs(counts)
        return self.at(arc, self.half[arc] * ((2 * rank + 1) / counts[arc] - 1).astype(np.float32)), arc

    @cached_property
    def ends(self) -> Floats:
        """(2n, 3): arc i runs from row 2i to row 2i + 1."""
        return self.at(np.arange(2 * len(self)) // 2, np.column_stack([-self.half, self.half]).ravel())

    @cached_property
    def joints(self) -> Ints:
        """Pairs of ends that meet."""
        return np.column_stack(pairs_within(self.ends, JOINT)[:2])

    def nearest(self, points: Floats, arc: Ints) -> Floats:
        """The nearest point on any arc, found by walking from a nearby one across its ends."""
        meeting = Ragged.graph(self.joints, 2 * len(self))
        best, squares, end = self._nearest_on(points, arc)
        walking = np.flatnonzero(end >= 0)
        for _ in range(LONGEST_WALK):
            which, onward = meeting.expand(end[walking])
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
        limit = np.cos(self.half).take(arc)
        cosine = np.maximum(u / span, limit)
        past = cosine == limit
        found = self._along(arc, cosine, np.where(past, np.copysign(np.sin(self.half).take(arc), v), v / span))
        gaps = found - points
        return found, dot(gaps, gaps), np.where(past, 2 * arc + (v > 0), -1)

    def _along(self, arc: Ints, cosine: Floats, sine: Floats) -> Floats:
        radius = self.radius.take(arc)
        points = self.center.take(arc, axis=0)
        points += self.middle.take(arc, axis=0) * (radius * cosine)[:, None]
        points += self.across.take(arc, axis=0) * (radius * sine)[:, None]
        return points


def find_arcs(centers: Floats, radii: Floats, caps: Caps) -> Arcs:
    """The parts of the circles where two spheres meet that no third sphere hides."""
    rims = _shared_rims(caps)
    sphere, axis, cosine = caps.sphere[rims], caps.planes[rims, :3], caps.planes[rims, 3]
    sine = np.sqrt(1 - cosine**2)
    first = perpendicular(axis)
    second = np.cross(axis, first)
    # A cap hides the angles t of a rim where a cos t + b sin t > c; this turns its plane into (a, b, c).
    frames = np.zeros((len(rims), 3, 4), np.float32)
    frames[:, 0, :3], frames[:, 1, :3] = first * sine[:, None], second * sine[:, None]
    frames[:, 2, :3], frames[:, 2, 3] = -axis * cosine[:, None], 1

    found = [(np.empty(0, np.intp), np.empty(0, np.float32), np.empty(0, np.float32))]
    for rows, planes in caps.by_count(sphere):
        row, start, stop = _gaps(*np.moveaxis(frames[rows] @ planes.transpose(0, 2, 1), 1, 0))
        found.append((rows[row], start, stop))
    rim, start, stop = (np.concatenate(column) for column in zip(*found, strict=True))
    cos, sin = np.cos((start + stop) / 2)[:, None], np.sin((start + stop) / 2)[:, None]
    own = sphere[rim]
    return Arcs(
        spheres=np.column_stack([own, caps.neighbor[rims[rim]]]),
        center=centers[own] + axis[rim] * (radii[own] * cosine[rim])[:, None],
        middle=first[rim] * cos + second[rim] * sin,
        across=second[rim] * cos - first[rim] * sin,
        radius=radii[own] * sine[rim],
        half=(stop - start) / 2,
    )


def sealed(arcs: Arcs, centers: Floats) -> Mask:
    """The arcs that belong to cavities: their network has atoms on its outside, and on all sides of it."""
    network = components(arcs.joints // 2, len(arcs))

    def total(values: Floats) -> Floats:
        return np.bincount(network, values * weight, len(arcs))[network]

    weight = arcs.half * arcs.radius + 1e-6
    points = arcs.center + arcs.middle * arcs.radius[:, None]
    centroid = np.column_stack([total(axis) for axis in points.T]) / total(np.ones(len(arcs)))[:, None]
    toward_atoms = unit(centers[arcs.spheres].mean(axis=1) - points)
    lopsided = length(np.column_stack([total(axis) for axis in toward_atoms.T])) / total(np.ones(len(arcs)))
    return (total(dot(points - centroid, toward_atoms)) > 0) & (lopsided < 0.8)


def _shared_rims(caps: Caps) -> Ints:
    """One cap for each circle that is still a rim on both of its spheres."""
    size = len(caps.engulfed)
    upward = caps.sphere < caps.neighbor
    keys = np.where(upward, caps.sphere * size + caps.neighbor, caps.neighbor * size + caps.sphere)
    order = np.argsort(keys)
    twin = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = order[twin], order[twin + 1]
    return np.where(caps.on.count[caps.sphere[one]] <= caps.on.count[caps.sphere[other]], one, other)


def _gaps(a: Floats, b: Floats, c: Floats) -> tuple[Ints, Floats, Floats]:
    """Row, first and last angle of each stretch where a cos t + b sin t ≤ c in all of a row's columns."""
    amplitude = np.sqrt(a * a + b * b)
    rows = np.flatnonzero((c >= -amplitude - 1e-5).all(axis=1))
    a, b, c, amplitude = a[rows], b[rows], c[rows], amplitude[rows]
    cuts = np.flatnonzero((c < amplitude) & (amplitude > 1e-5))  # a rim's own cap has no amplitude
    width = np.arccos(np.maximum(c.take(cuts) / amplitude.take(cuts), -1))
    begin = np.arctan2(b.take(cuts), a.take(cuts)) - width
    begin += TURN * (begin < 0)
    # Hidden stretches may be sorted by start and by stop apart: a gap is a start that comes after as many stops.
    starts, stops = np.full((2, *a.shape), NEVER)
    starts.put(cuts, begin)
    stops.put(cuts, begin + 2 * width)
    starts.sort(axis=1)
    stops.sort(axis=1)
    count = np.bincount(cuts // a.shape[1], minlength=len(rows))
    wrapped = stops[np.arange(len(rows)), count - 1][:, None] - TURN
    opens = np.column_stack([wrapped, np.maximum(stops[:, :-1], wrapped)])
    opens[count == 0, 0], starts[count == 0, 0] = 0, TURN
    row, column = np.nonzero((opens < starts) & (starts < NEVER))
    return rows[row], opens[row, column], starts[row, column]
