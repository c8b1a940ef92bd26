"""The view of a site: a search over directions for the one in which least is hidden or foreshortened."""

from collections.abc import Sequence

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure.neighbors import pairs_within
from mnv.vectors import fibonacci_sphere, perpendicular, unit

_COARSE, _FINE, _BEST_PARTS = 160, 1280, 16  # directions; 16° and 6° apart
_MOST_POINTS, _MOST_LINES = 260, 40
_SMALL_SUBJECT = 8  # atoms
_APART = 2.0  # Å; nearer atoms are bonded, and overlap from any side
_OVERLAP = 1.25  # Å on the page, within which two atoms overlap
_RIBBON_OVERLAP = 2.5
_COVERS, _CROSSES = 0.42, 0.75  # overlaps with an atom and with the middle of a line: 0.95 and 0.6 Å on the page
_MOST_TANGLED, _MOST_BEHIND, _MOST_END_ON = 0.34, 0.45, 0.65  # shares of a residue's atoms
_LEEWAY = 0.6  # how much more of each is allowed to a wall of the pocket
_BALL, _ROD = 0.42, 0.32  # Å around an atom, and around a point on a bond, that they hide
_MOST_HIDDEN, _TOO_HIDDEN = 0.05, 80.0  # a share of the subject's atoms, and the cost of any more
_FEW_LINES = 6  # up to so many, each costs as much as if it were alone
# What each fault costs when all of it is there.
_CROWDED_SUBJECT, _HIDDEN_SUBJECT, _HIDDEN_RESIDUE, _HIDDEN_BYSTANDER = 11.0, 10.0, 2.4, 0.9
_HIDDEN_END, _END_ROOM = 1.3, 0.2  # an atom at the far end of a line, and the Å more that it needs to show its colour
_BEHIND = 0.3  # of that, where the other atom is the one behind
_OVER_SUBJECT, _OVER_ITSELF, _LOST_LINING = 1.4, 1.8, 1.5
_EDGE_ON_RING, _EDGE_ON_RESIDUE_RING, _END_ON_LINE, _CROSSED_LINE = 2.6, 0.5, 0.9, 0.5
_FORESHORTENED, _RIBBON_IN_FRONT, _TURNED_AWAY = 1.5, 0.01, 0.7


@record
class SiteShape:
    """In the world."""

    atoms: Floats  # (n, 3): all that are drawn
    is_subject: Mask
    residue: Ints  # for each atom
    binds: Mask  # whether a line ends on it, or on its ring
    ring_normals: Floats  # (r, 3)
    ring_is_subject: Mask
    lines: Floats  # (l, 2, 3): the interactions
    trace: Floats  # (t, 3): the backbone around it


@record
class Lining:
    """A residue that only touches the subject, and is drawn if the view has room for it."""

    atoms: Floats  # (n, 3)
    weight: float  # from 0, for one that grazes the subject, to 1 for a wall of its pocket


def best_direction(shape: SiteShape, lining: Sequence[Lining], near: Floats | None = None) -> Floats:
    """Towards the viewer. A view close to `near` wins if it is nearly as good.

    The costs that change slowly choose the best parts of the sphere, which are then searched closely with all.
    """

    def slow_costs(directions: Floats) -> Floats:
        cost = _costs(shape, directions) + _lining_costs(shape, lining, directions)
        if near is not None:
            cost += _TURNED_AWAY * np.arccos(np.clip(directions @ near[2], -1, 1)) ** 1.5
        return np.asarray(cost)

    coarse, fine = (fibonacci_sphere(count).astype(np.float32) for count in (_COARSE, _FINE))
    best = coarse[np.argsort(slow_costs(coarse), kind="stable")[:_BEST_PARTS]]
    directions = fine[np.argsort(-(fine @ best.T).max(axis=1), kind="stable")[: _BEST_PARTS * _FINE // _COARSE]]
    if near is not None:
        directions = np.vstack([near[2], directions], dtype=np.float32)
    return unit(directions[np.argmin(slow_costs(directions) + _hiding_costs(shape, directions))].astype(float))


def site_rotation(shape: SiteShape, toward: Floats, near: Floats | None = None) -> Floats:
    """Rows of right, up and `toward`. The site lies along the page, unless it keeps the way up of `near`."""
    if near is not None and abs(near[1] @ toward) < 0.95:
        right = unit(np.cross(near[1], toward))
    else:
        right = _long_axis(shape, toward)
    return np.array([right, np.cross(toward, right), toward])


def with_room(shape: SiteShape, lining: Sequence[Lining], toward: Floats, most: int) -> list[int]:
    """Which of the lining residues can be added in this view, each in turn."""
    chosen: list[int] = []
    for index, each in enumerate(lining):
        if len(chosen) < most and _crowding(shape, each, [lining[i] for i in chosen], toward[None])[0] <= 1:
            chosen.append(index)
    return chosen


def _crowding(shape: SiteShape, residue: Lining, earlier: Sequence[Lining], directions: Floats) -> Floats:
    """Over 1 where a residue lies over the subject or a bond's end, is seen end on, or is tangled with others.

    A wall of the pocket may lie well behind the subject, which is bold enough to stand before it.
    """
    own, count = residue.atoms, len(residue.atoms)
    others = np.concatenate([shape.atoms, shape.lines.mean(axis=1), *(each.atoms for each in earlier), own])
    offsets = own[:, None] - others
    overlap, depth = (each.reshape(count, len(others), -1) for each in _overlaps(offsets.reshape(-1, 3), directions))
    subject, keep_clear = np.flatnonzero(shape.is_subject), np.flatnonzero(shape.is_subject | shape.binds)
    covers = ((overlap[:, keep_clear] > _COVERS) & (depth[:, keep_clear] > 0)).any(axis=(0, 1))
    covers |= (overlap[:, len(shape.atoms) : len(shape.atoms) + len(shape.lines)] > _CROSSES).any(axis=(0, 1))
    meets = overlap > 0
    behind = meets[:, subject].any(axis=1).mean(axis=0)
    end_on = (meets[:, -count:] & ((offsets[:, -count:] ** 2).sum(axis=-1) > _APART**2)[..., None]).any(axis=1)
    meets[:, subject] = False
    tangled = meets[:, :-count].any(axis=1).mean(axis=0)
    leeway = 1 + _LEEWAY * residue.weight**2
    shares = [tangled / _MOST_TANGLED, (behind + tangled) / _MOST_BEHIND, end_on.mean(axis=0) / _MOST_END_ON]
    return np.asarray(np.maximum(2.0 * covers, np.max(shares, axis=0) / leeway))


def _lining_costs(shape: SiteShape, lining: Sequence[Lining], directions: Floats) -> Floats:
    cost = np.zeros(len(directions))
    for index, each in enumerate(lining):
        crowding = _crowding(shape, each, lining[:index], directions)
        cost += _LOST_LINING * each.weight * np.where(crowding > 1, max(each.weight, _BEHIND), _BEHIND * crowding)
    return cost


def _costs(shape: SiteShape, directions: Floats) -> Floats:
    own = shape.atoms[shape.is_subject]
    centered = own - own.mean(axis=0)
    cost = _FORESHORTENED * ((centered @ directions.T) ** 2).sum(axis=0) / ((centered**2).sum() + 1)
    edge_on = (1 - np.abs(shape.ring_normals @ directions.T)) ** 2
    for chosen, weight in ((shape.ring_is_subject, _EDGE_ON_RING), (~shape.ring_is_subject, _EDGE_ON_RESIDUE_RING)):
        cost += weight * edge_on[chosen].sum(axis=0) / max(chosen.sum(), 1)
    offsets = (shape.trace[:, None] - own[:: 1 + len(own) // 6]).reshape(-1, 3)
    overlap, depth = _overlaps(offsets, directions, _RIBBON_OVERLAP)
    cost += _RIBBON_IN_FRONT * (overlap * (depth > 0)).sum(axis=0)
    return np.asarray(cost + _atom_costs(shape, directions) + _line_costs(shape, directions))


def _atom_costs(shape: SiteShape, directions: Floats) -> Floats:
    """The subject's atoms each count. A residue counts by the square of its share that is hidden or tangled."""
    step = 1 + len(shape.atoms) // _MOST_POINTS
    atoms, own, residue = shape.atoms[::step], shape.is_subject[::step], shape.residue[::step]
    offsets = atoms - atoms[:, None]
    apart = (offsets**2).sum(axis=-1) > _APART**2
    hidden = np.zeros((len(atoms), len(directions)), np.float32)
    for index, row in enumerate(offsets):
        overlap, depth = _overlaps(row[apart[index]], directions)
        # To lie over the subject is worse than to lie behind it.
        over = np.where(own[apart[index], None] > own[index], np.float32(_OVER_SUBJECT), np.float32(_BEHIND))
        overlap *= np.where(depth > 0, np.float32(1), over)
        overlap[own[apart[index]] & own[index]] *= _OVER_ITSELF
        hidden[index] = overlap.max(axis=0, initial=0)
    # A metal alone is not all that there is to see, so a small subject is weighed as if larger.
    cost = _CROWDED_SUBJECT * hidden[own].sum(axis=0) / max(own.sum(), _SMALL_SUBJECT)
    for each in np.unique(residue[~own]):
        share = hidden[residue == each].mean(axis=0)
        weight = _HIDDEN_RESIDUE if shape.binds[shape.residue == each].any() else _HIDDEN_BYSTANDER
        cost += weight * share * (1 + share) / 2
    return np.asarray(cost)


def _hiding_costs(shape: SiteShape, directions: Floats) -> Floats:
    step = 1 + len(shape.atoms) // _MOST_POINTS
    atoms, own = shape.atoms[::step], shape.is_subject[::step]
    lost = _share_hidden(atoms, own, directions)
    cost = _HIDDEN_SUBJECT * lost + _TOO_HIDDEN * np.maximum(lost - _MOST_HIDDEN, 0)
    if (ends := shape.binds[::step] & ~own).any():
        cost += _HIDDEN_END * min(ends.sum(), _FEW_LINES) * _share_hidden(atoms, ends, directions, _END_ROOM)
    return np.asarray(cost)


def _share_hidden(atoms: Floats, own: Mask, directions: Floats, room: float = 0.0) -> Floats:
    """Of the `own` atoms, those whose centres lie behind another atom or a bond."""
    first, second, _ = pairs_within(atoms, _APART)
    thirds = [atoms[first] + share * (atoms[second] - atoms[first]) for share in (1 / 3, 2 / 3)]
    count = np.zeros(len(directions))
    for atom in atoms[own]:
        hidden = np.zeros(len(directions), bool)
        for points, radius in ((atoms, _BALL), (np.concatenate(thirds), _ROD)):
            offsets = points - atom
            overlap, depth = _overlaps(offsets[(offsets**2).sum(axis=1) > 1], directions, radius + room)
            hidden |= ((overlap > 0) & (depth > 0)).any(axis=0)
        count += hidden
    return count / int(own.sum())


def _line_costs(shape: SiteShape, directions: Floats) -> Floats:
    lines, cost = shape.lines[:: 1 + len(shape.lines) // _MOST_LINES], np.zeros(len(directions))
    for start, end in lines:
        offsets = shape.atoms - (start + end) / 2
        offsets = offsets[(offsets**2).sum(axis=1) > _APART**2]
        crossed = _overlaps(offsets, directions)[0].max(axis=0, initial=0)
        cost += _END_ON_LINE * (directions @ unit(end - start)) ** 6 + _CROSSED_LINE * crossed
    return np.asarray(cost * _FEW_LINES / max(len(lines), _FEW_LINES))


def _overlaps(offsets: Floats, directions: Floats, reach: float = _OVERLAP) -> tuple[Floats, Floats]:
    """(offsets, directions): from 1 where two points coincide on the page to 0 at `reach`, and their depth apart."""
    offsets = offsets.astype(np.float32)
    depth = offsets @ directions.T
    overlap = depth * depth
    overlap += (reach**2 - (offsets**2).sum(axis=1))[:, None]
    np.maximum(overlap, 0, out=overlap)
    overlap /= reach**2
    return overlap, depth


def _long_axis(shape: SiteShape, toward: Floats) -> Floats:
    """The direction on the page in which the site, and above all its subject, is longest."""
    first = perpendicular(toward)
    plane = np.array([first, np.cross(toward, first)])
    flat = (shape.atoms - shape.atoms.mean(axis=0)) @ plane.T
    axis = np.linalg.eigh((flat.T * np.where(shape.is_subject, 3.0, 1.0)) @ flat)[1][:, 1] @ plane
    # An eigenvector's sign is arbitrary, and must not differ between machines.
    return np.asarray(axis if axis @ (shape.atoms[-1] - shape.atoms[0]) >= 0 else -axis)
