"""A pore as HOLE traces it (Smart et al. 1993): the largest empty sphere centred in each cross-section."""

import numpy as np

from mnv.analysis.membrane.bilayer import Membrane
from mnv.analysis.symmetry import Axis
from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.vectors import plane_axes

STEP = 0.5  # Å between cross-sections; all lengths here are in Å
WATER_RADIUS = 1.15

_SEARCH = (0.25, 0.08, 0.025)  # spacings of the ever finer grids on which a sphere's centre is sought
_GRID = np.mgrid[-3:4, -3:4].reshape(2, -1).T
_SEED_REACH, _SEEDS = 12, 6  # how far beside its start a pore is sought, and from how many places

# A pore ends where the atoms about it no longer enclose it.
_WALL, _WALL_HEIGHT = 12.0, 2.5  # how far beyond twice its radius they count, and how far above and below its centre
_WIDEST_GAP = np.radians(100)
_WIDEST = 40.0
_NECK = 6.0  # a place that is the narrowest within this distance is not yet part of a mouth
_MOUTH, _FUNNEL = 5.0, 2.5  # a mouth is cut off at this radius, or so much wider than the last neck

# A thin thread leads between the atoms of any protein, so a pore must be more than that. It may be too narrow for
# water in a filter of oxygen atoms, and in the short gate that a ring of subunits closes.
_NARROWEST, _NARROWEST_UNGATED = 0.3, 0.9
_LONGEST_GATE = 7.0
_FILTER_OXYGENS, _FILTER_REACH = 3, 1.0
_SHORTEST = 10.0
_THROUGH = 0.3  # of a membrane's thickness, to each side of its middle; a pore that opens sooner leads into the lipids

_APART, _ALMOST_AS_NARROW = 2.0, 0.4  # between constrictions; and in radius, against the narrowest or water
_MOST_CONSTRICTIONS = 8


@record
class Pore:
    centers: Floats  # (n, 3), STEP apart along the axis
    radii: Floats  # (n,)
    axis: Floats  # (3,)

    def constrictions(self) -> Ints:
        """The narrowest place, and the others that are nearly as narrow."""
        places = _local_minima(self.radii, _APART)
        places = places[np.argsort(self.radii[places])[:_MOST_CONSTRICTIONS]]
        return places[self.radii[places] < max(self.radii.min(), WATER_RADIUS) + _ALMOST_AS_NARROW]


@record
class Walls:
    """The atoms that bound a pore."""

    xyz: Floats
    radii: Floats
    is_oxygen: Mask

    def take(self, which: Ints | Mask) -> "Walls":
        return Walls(self.xyz[which], self.radii[which], self.is_oxygen[which])

    def gaps(self, points: Floats) -> Floats:
        """From each point (..., 3) to the surface of each atom."""
        return np.asarray(np.linalg.norm(points[..., None, :] - self.xyz, axis=-1) - self.radii)

    def near(self, center: Floats, reach: float) -> "Walls":
        level = self.take(np.abs(self.xyz[:, 2] - center[2]) < reach)
        return level.take(level.gaps(center) < reach)


def trace_pore(walls: Walls, start: Floats, axis: Axis, membrane: Membrane | None, sought: bool) -> Pore | None:
    """From `start` both ways along `axis`; if `sought`, also from the roomiest places beside it. The widest wins."""
    frame = np.vstack([plane_axes(axis.direction), axis.direction])
    walls = Walls((walls.xyz - start) @ frame.T, walls.radii, walls.is_oxygen)
    pores = []
    for seed in [np.zeros(2), *(_seeds(walls) if sought else ())]:
        below, above = _follow(walls, seed, -1), _follow(walls, seed, 1)
        if not below or not above:
            continue
        rows = np.array([*below[:0:-1], *above])
        centers, radii, in_filter = start + rows[:, :3] @ frame, rows[:, 3], rows[:, 4] > 0
        depths = membrane.heights(centers) / membrane.thickness if membrane else np.full(len(radii), np.inf)
        held = np.abs(depths) < 0.5
        spans = not held.any() or min(-depths.min(), depths.max()) > _THROUGH
        if spans and _passes(radii, in_filter, gated=axis.order > 2):
            kept = _without_mouths(radii, held)
            pores.append(Pore(centers[kept], radii[kept], axis.direction))
    return max(pores, key=lambda each: each.radii.min(), default=None)


def _passes(radii: Floats, in_filter: Mask, *, gated: bool) -> bool:
    if len(radii) * STEP < _SHORTEST or np.count_nonzero(~in_filter & (radii < WATER_RADIUS)) * STEP > _LONGEST_GATE:
        return False
    return gated or bool(radii.min() > _NARROWEST_UNGATED)


def _local_minima(radii: Floats, apart: float) -> Ints:
    reach = round(apart / STEP)
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(radii, reach, constant_values=np.inf), 2 * reach + 1)
    return np.flatnonzero(nearby.argmin(axis=1) == reach)


def _without_mouths(radii: Floats, held: Mask) -> slice:
    """Leaves off the funnels at the ends, which would hide the protein, unless they are `held` in the membrane."""
    first, last = _local_minima(radii, _NECK)[[0, -1]]
    places = np.arange(len(radii))
    kept = held | (radii <= np.maximum(_MOUTH, np.where(places < first, radii[first], radii[last]) + _FUNNEL))
    kept[[first, last]] = True
    return slice(places[kept][0], places[kept][-1] + 1)


def _follow(walls: Walls, place: Floats, way: int) -> list[Floats] | None:
    """Rows of x, y, z, radius and whether it is a filter, along z until the pore opens. None if it closes first."""
    rows: list[Floats] = []
    radius = _WIDEST
    while True:
        center = np.append(place, way * STEP * len(rows))
        near = walls.near(center, 2 * radius + _WALL + _WALL_HEIGHT)
        for _ in range(1 if rows else _SEED_REACH):
            center, radius = _widest_near(near, center)
        if radius < _NARROWEST:
            return None
        if radius > _WIDEST or not _encloses(near, center, radius):
            return rows
        oxygens = np.count_nonzero(near.is_oxygen & (near.gaps(center) < radius + _FILTER_REACH))
        rows.append(np.append(center, (radius, float(oxygens >= _FILTER_OXYGENS))))
        place = center[:2]


def _widest_near(walls: Walls, center: Floats) -> tuple[Floats, float]:
    """The centre and radius of the largest sphere in the plane of `center`, and within about an Å of it."""
    if not len(gaps := walls.gaps(center)):
        return center, np.inf
    close = walls.take(gaps < gaps.min() + 2 * np.sqrt(2) * _GRID.max() * sum(_SEARCH))
    for spacing in _SEARCH:
        trials = center + np.column_stack([spacing * _GRID, np.zeros(len(_GRID))])
        room = close.gaps(trials).min(axis=1)
        center = trials[room.argmax()]
    return center, float(room.max())


def _encloses(walls: Walls, center: Floats, radius: float) -> bool:
    x, y, z = (walls.xyz - center).T
    wall = (np.abs(z) < _WALL_HEIGHT) & (np.hypot(x, y) < 2 * radius + _WALL)
    angles = np.sort(np.arctan2(y[wall], x[wall]))
    return len(angles) > 2 and bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < _WIDEST_GAP)


def _seeds(walls: Walls) -> list[Floats]:
    """The roomiest enclosed places about the origin, in its plane."""
    grid = np.mgrid[-_SEED_REACH : _SEED_REACH + 1, -_SEED_REACH : _SEED_REACH + 1, 0:1].reshape(3, -1).T
    points = grid[np.linalg.norm(grid, axis=1) <= _SEED_REACH].astype(float)
    room = walls.near(np.zeros(3), 2 * _SEED_REACH).gaps(points).min(axis=1, initial=_WIDEST)
    found: list[Floats] = []
    while len(found) < _SEEDS and room.max() > WATER_RADIUS:
        best, radius = points[room.argmax()], float(room.max())
        found += [best[:2]] if _encloses(walls, best, radius) else []
        room[np.linalg.norm(points - best, axis=1) < radius + 1] = 0
    return found
