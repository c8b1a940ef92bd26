"""Finding arcs: the parts of the circles where two spheres meet that no third sphere hides."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.surface.arcs import Arcs
from mnv.geometry.surface.caps import Caps
from mnv.geometry.vectors import perpendicular

ROUND = np.float32(4)  # a full turn, in the bearings below
NEVER = np.float32(16)  # past every real bearing
HAIR = np.float32(1e-5)


def find_arcs(centers: Floats, radii: Floats, caps: Caps) -> tuple[Arcs, Caps]:
    """The arcs, and the caps whose rims they are."""
    rims, twins = _shared_rims(caps)
    sphere, planes = caps.sphere[rims], caps.planes.take(rims, axis=0)
    axis, cosine = planes[:, :3], planes[:, 3]
    sine = np.sqrt(1 - cosine**2)
    first = perpendicular(axis)
    second = np.cross(axis, first)
    frames = np.hstack([first * sine[:, None], second * sine[:, None], axis * cosine[:, None]])

    found: list[tuple[Ints, Floats, Floats]] = [
        (np.empty(0, np.intp), np.empty(0, np.float32), np.empty(0, np.float32))
    ]
    components = caps.planes.T.copy()
    for rows, blockers in caps.by_count(sphere):
        # A cap hides the angles t of a rim where a cos t + b sin t > c.
        x, y, z, limit = components.take(blockers.T, axis=1)
        a, b, c = (x * u + y * v + z * w for u, v, w in frames.take(rows, axis=0).T.copy().reshape(3, 3, -1))
        row, start, stop = _gaps(a, b, limit - c)
        found.append((rows[row], start, stop))
    rim, start, stop = (np.concatenate(column) for column in zip(*found, strict=True))
    start, stop = _angle(start), _angle(stop)
    cos, sin = np.cos((start + stop) / 2)[:, None], np.sin((start + stop) / 2)[:, None]
    own = sphere[rim]
    arcs = Arcs(
        spheres=np.column_stack([own, caps.neighbor[rims[rim]]]),
        center=centers[own] + axis[rim] * (radii[own] * cosine[rim])[:, None],
        middle=first[rim] * cos + second[rim] * sin,
        across=second[rim] * cos - first[rim] * sin,
        radius=radii[own] * sine[rim],
        half=(stop - start) / 2,
    )
    return arcs, caps.only(np.flatnonzero(np.bincount(np.concatenate([rims[rim], twins[rim]]))))


def _shared_rims(caps: Caps) -> tuple[Ints, Ints]:
    """The two caps of each circle that is a rim on both its spheres; first the one on the sphere with fewer."""
    keys = np.minimum(caps.sphere, caps.neighbor) * len(caps.count) + np.maximum(caps.sphere, caps.neighbor)
    order = np.argsort(keys)
    twin = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = order[twin], order[twin + 1]
    rims = np.where(caps.count[caps.sphere[one]] <= caps.count[caps.sphere[other]], one, other)
    return rims, one + other - rims


def _gaps(a: Floats, b: Floats, c: Floats) -> tuple[Ints, Floats, Floats]:
    """Column, first and last bearing of each stretch where a cos t + b sin t ≤ c in all of a column's rows."""
    power = a * a + b * b
    excess = power - c * c
    cuts = (excess > 0) & (power > HAIR**2)  # a rim's own cap has no power
    root = np.sqrt(np.abs(excess))
    ac, bc, ar, br = a * c, b * c, a * root, b * root
    begin, end = _bearing(ac + br, bc - ar), _bearing(ac - br, bc + ar)
    live = np.flatnonzero((cuts | (c > -HAIR)).all(axis=0) & ~_surely_hidden(begin, end, cuts))
    begin, end, cuts, c = begin.T[live], end.T[live], cuts.T[live], c.T[live]
    end += ROUND * (end - begin < np.copysign(HAIR, -c))
    wrapped = np.where(cuts, end - ROUND, -NEVER).max(axis=1, keepdims=True)
    # Hidden stretches may be sorted by start and by stop apart: a gap is a start that comes after as many stops.
    starts, stops = np.sort(np.where(cuts, begin, NEVER)), np.sort(np.where(cuts, end, NEVER))
    opens = np.maximum(np.hstack([wrapped, stops[:, :-1]]), wrapped)
    whole = starts[:, 0] == NEVER
    opens[whole, 0], starts[whole, 0] = -ROUND / 2, ROUND / 2
    gaps = np.flatnonzero((opens + HAIR < starts) & (starts < NEVER))
    return live[gaps // len(a)], opens.take(gaps), starts.take(gaps)


def _surely_hidden(begin: Floats, end: Floats, cuts: Mask) -> Mask:
    """Columns in which each of 31 sectors, kept as bits, lies wholly in some stretch. This spares most sorting."""
    scale = np.float32(31 / ROUND)
    first, last = ((begin + 2) * scale).astype(np.int32), ((end + 2) * scale).astype(np.int32)
    after, before = -2 << first, ~(-1 << last)
    sectors = (after & before | (after | before) * (last + 1 < first)) * cuts
    return np.asarray(np.bitwise_or.reduce(sectors, axis=0) & 0x7FFFFFFF == 0x7FFFFFFF)


def _bearing(x: Floats, y: Floats) -> Floats:
    """A stand-in from -2 to 2 for the angle of (x, y): in the same order, at a tenth of the cost."""
    return np.asarray(np.copysign(1 - x / (np.abs(x) + np.abs(y) + np.float32(1e-30)), y))


def _angle(bearing: Floats) -> Floats:
    quarters = np.floor(bearing)
    return quarters * np.float32(np.pi / 2) + np.arctan2(bearing - quarters, 1 - bearing + quarters)
