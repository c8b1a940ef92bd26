"""Where brackets and circles go around atoms. They are found here, since an automatic frame must hold them.

All is in the plane of the page, in any one unit, with y down. A disc is x, y and radius.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Mask
from mnv.records import record
from mnv.structure import System, select

MOST_DISCS = 3000  # that stand for a silhouette
WIDEST_TEXT = 0.4  # of the page, past which a bracket's words are broken into lines
_MOST_PIECES = 60  # of one selection; more get one mark around them all
_CIRCLE_STEPS = 200
# In ems.
_GAP = 0.75  # between a bracket and the molecule
TEXT_GAP = 0.25
_CIRCLE_GAP = 0.25
_LEAST_SPAN = 0.9
_BETWEEN = 0.35  # two brackets end to end
_ALIGNED_WITHIN = 3.5

_ANGLES = np.radians([0, 180, 270, 90, *(quarter + tilt for quarter in range(0, 360, 90) for tilt in (30, 45, 60))])
_SIDES = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).round(12)  # right, left, above, below, and then tilted
_MIRRORED = (_SIDES * (-1, 1) @ _SIDES.T).argmax(axis=1)
_SLICES = 8  # along a bracket, in each of which its atoms should be the outermost
_ELONGATED = 1.4  # so many times as long as wide, atoms may have a tilted bracket along them
_STRAY = 0.01  # of the atoms, which may lie beyond each end
_MOST_TRIMMED = 0.35  # of a bracket, where it overlaps its neighbour

# What each fault costs, against one unit between a bracket and the middle of its atoms.
_OTHERS_BETWEEN = 2.0
_OTHERS_BEHIND, _MOST_BEHIND = 0.9, 1.5  # which the bracket seems to hold too, as deep as so many times its atoms' size
_LEVEL, _TILTED, _ASKEW = 0.1, 0.3, 5.0  # of the atoms' own size; an upright bracket is the easiest to read
_TEXT_DEPTH = 0.25
_OFF_THE_PAGE = 8.0
_NEIGHBOURLY = 0.2  # of the size, gained by standing in line with another


@record
class Bracketed:
    """What one bracket holds."""

    discs: Floats  # (n, 3)
    half: Floats  # (2,): of its text
    group: int  # the pieces of one selection take the same side, or mirror each other
    side: Floats | None = None  # (2,): towards where the user wants it


@record
class BracketLine:
    normal: Floats  # (2,), away from the atoms
    low: float  # its ends, along the tangent
    high: float
    offset: float  # along the normal
    half: Floats

    @property
    def ends(self) -> Floats:
        return np.asarray(np.outer([self.low, self.high], _tangent(self.normal)) + self.offset * self.normal)

    def text_middle(self, em: float) -> Floats:
        return np.asarray(self.ends.mean(axis=0) + self.normal * (TEXT_GAP * em + self.half @ np.abs(self.normal)))

    def outline(self, em: float) -> Floats:
        """Discs of no size, along it and its text."""
        return np.vstack([np.pad(np.linspace(self.ends[0], self.ends[1], 24), ((0, 0), (0, 1))), self.text_outline(em)])

    def text_outline(self, em: float) -> Floats:
        edges = np.array([(x, y) for x in np.linspace(-1, 1, 9) for y in (-1, 1)])
        return np.pad(self.text_middle(em) + edges * self.half, ((0, 0), (0, 1)))


def pieces(system: System, selection: str) -> Iterator[Mask]:
    """Those that lie apart, such as an antibody's two arms. Hiding does not break one up."""
    from mnv.analysis.bodies import separate_bodies

    mask = select(system.whole, selection, allow_empty=True)
    found = separate_bodies(system.whole, mask) if mask.any() else []
    if len(found) > _MOST_PIECES:
        yield mask
        return
    for copies, atoms in found:
        piece = np.zeros((len(system.matrices), mask.shape[1]), bool)
        piece[copies, atoms] = True
        yield piece


def circle_around(discs: Floats, em: float) -> Floats:
    """Nearly the smallest disc that holds them, by Bădoiu and Clarkson's steps towards the farthest."""
    points, radii = discs[:, :2], discs[:, 2]
    center = points.mean(axis=0)
    for step in range(2, _CIRCLE_STEPS):
        center = center + (points[(np.linalg.norm(points - center, axis=1) + radii).argmax()] - center) / step
    return np.array([*center, (np.linalg.norm(points - center, axis=1) + radii).max() + _CIRCLE_GAP * em])


def circles_around(pieces: Sequence[Floats], em: float) -> list[Floats]:
    """One for the discs of each piece, but one for all the pieces whose circles would cross."""
    groups: list[tuple[Floats, Floats]] = []
    for discs in pieces:
        ring = circle_around(discs, em)
        while crossed := [each for each in groups if np.linalg.norm(each[1][:2] - ring[:2]) < each[1][2] + ring[2]]:
            groups = [each for each in groups if not any(each is other for other in crossed)]
            discs = np.vstack([discs, *(own for own, _ in crossed)])
            ring = circle_around(discs, em)
        groups.append((discs, ring))
    return [ring for _, ring in groups]


def bracket_lines(
    wanted: Sequence[Bracketed], silhouette: Floats, em: float, room: Floats | None = None
) -> list[BracketLine]:
    """Each on the side where its atoms are outermost. Small ones choose first, so that they nest within large ones.

    `room` (2, 2) holds the corners of the page, if that is settled.
    """
    lines: dict[int, BracketLine] = {}
    for first in sorted(range(len(wanted)), key=lambda index: _size(wanted[index].discs)):
        if first in lines:
            continue
        group = [index for index, each in enumerate(wanted) if each.group == wanted[first].group]
        tables = [
            [_line(wanted[index], side, silhouette, [*lines.values()], em, room)[0] for side in _SIDES]
            for index in group
        ]
        costs = (np.array(tables) / em).round(3)
        shared = np.minimum(costs, costs[:, _MIRRORED]).sum(axis=0).argmin()
        for index, own in zip(group, costs, strict=True):
            each, mirrored = wanted[index], _MIRRORED[shared]
            side = min(shared, mirrored, key=own.__getitem__) if each.side is None else (_SIDES @ each.side).argmax()
            lines[index] = _line(each, _SIDES[side], silhouette, [*lines.values()], em, room)[1]
    aligned = [lines[index] for index in range(len(wanted))]
    for _ in range(2):  # the second time with the neighbours of neighbours
        aligned = [
            replace(one, offset=max(each.offset for each in aligned if _in_line(one, each, em))) for one in aligned
        ]
    return [replace(line, offset=line.offset - _overflow(line, em, room)) for line in aligned]


def _line(
    wanted: Bracketed, normal: Floats, silhouette: Floats, earlier: list[BracketLine], em: float, room: Floats | None
) -> tuple[float, BracketLine]:
    """The bracket on one side, and its cost."""
    tangent, own = _tangent(normal), wanted.discs
    along = own[:, :2] @ tangent
    low, high = float(np.quantile(along - own[:, 2], _STRAY)), float(np.quantile(along + own[:, 2], 1 - _STRAY))
    short = max(_LEAST_SPAN * em - (high - low), 0) / 2
    low, high, others, neighbours = low - short, high + short, [silhouette], 0
    for line in earlier:
        overlap = min(high, line.high) - max(low, line.low)
        most = _MOST_TRIMMED * (high - low)
        if (line.normal == normal).all() and overlap < most and (line.low < low or line.high > high):
            is_after = low + high > line.low + line.high
            neighbours += overlap > -most
            low, high = (
                (max(low, line.high + _BETWEEN * em), high) if is_after else (low, min(high, line.low - _BETWEEN * em))
            )
            others.append(line.text_outline(em))
        else:
            others.append(line.outline(em))

    obstacles, edges = np.vstack(others), np.linspace(low, high, _SLICES + 1)
    own_outer = _outermost(own, normal, edges[:-1], edges[1:])
    offset = _first_paper(
        BracketLine(normal, low, high, max(own_outer.max(), (own[:, :2] @ normal).mean()) + _GAP * em, wanted.half),
        obstacles,
        em,
    )
    outer = _outermost(obstacles[obstacles[:, :2] @ normal < offset], normal, edges[:-1], edges[1:])
    line, size, holds_own = BracketLine(normal, low, high, offset, wanted.half), _size(own), np.isfinite(own_outer)
    between = np.maximum(outer[holds_own] - own_outer[holds_own], 0).sum() / max(holds_own.sum(), 1)
    inner, own_inner = (_outermost(each, -normal, -edges[1:], -edges[:-1]) for each in (silhouette, own))
    behind = np.maximum(inner[holds_own] - own_inner[holds_own], 0).sum() / max(holds_own.sum(), 1)
    lies_along = along.std() > _ELONGATED * (own[:, :2] @ normal).std() and between < em
    tilt = 0.0 if not normal[1] else _LEVEL if not normal[0] else _TILTED if lies_along else _ASKEW
    cost = (
        offset
        - (own[:, :2] @ normal).mean()
        + _OTHERS_BETWEEN * between
        + _OTHERS_BEHIND * min(behind, _MOST_BEHIND * size)
        + (size + 4 * em) * (tilt - _NEIGHBOURLY * bool(neighbours))
        + _TEXT_DEPTH * 2 * (wanted.half @ np.abs(normal))
        + _OFF_THE_PAGE * _overflow(line, em, room)
    )
    return float(cost), line


def _first_paper(line: BracketLine, discs: Floats, em: float) -> float:
    """The least offset, from its own on, at which it and its text touch no disc. That may be in a notch."""
    normal, tangent, radii = line.normal, _tangent(line.normal), discs[:, 2]
    along, out = discs[:, :2] @ tangent - (line.low + line.high) / 2, discs[:, :2] @ normal
    text_depth = TEXT_GAP * em + 2 * line.half @ np.abs(normal)
    by_line = np.abs(along) < (line.high - line.low) / 2 + radii
    by_text = np.abs(along) < line.half @ np.abs(tangent) + radii
    # The offsets that each disc forbids, as a stretch.
    starts = np.concatenate([(out - radii - _GAP * em)[by_line], (out - radii - text_depth - _GAP * em)[by_text]])
    ends = np.concatenate([(out + radii + _GAP * em)[by_line], (out + radii)[by_text]])
    order = starts.argsort()
    reached = np.maximum.accumulate(np.append(line.offset, ends[order]))
    return float(reached[(np.append(starts[order], np.inf) > reached).argmax()])


def _outermost(discs: Floats, normal: Floats, lows: Floats, highs: Floats) -> Floats:
    """How far the discs reach along the normal, within each stretch of the tangent."""
    along, radii = discs[:, :2] @ _tangent(normal), discs[:, 2]
    within = (along + radii >= lows[:, None]) & (along - radii <= highs[:, None])
    return np.asarray(np.where(within, discs[:, :2] @ normal + radii, -np.inf).max(axis=1, initial=-np.inf))


def _overflow(line: BracketLine, em: float, room: Floats | None) -> float:
    """How far it must move in to be on the page."""
    if room is None:
        return 0.0
    points, moves = line.outline(em)[:, :2], line.normal != 0
    beyond = np.where(line.normal > 0, points.max(axis=0) - room[1], room[0] - points.min(axis=0))
    return float((beyond[moves] / np.abs(line.normal[moves])).max(initial=0.0))


def _in_line(line: BracketLine, other: BracketLine, em: float) -> bool:
    apart = other.low >= line.high or other.high <= line.low
    near = abs(line.offset - other.offset) < _ALIGNED_WITHIN * em
    return line is other or bool((line.normal == other.normal).all() and apart and near)


def _size(discs: Floats) -> float:
    return float(np.linalg.norm(discs[:, :2].std(axis=0)))


def _tangent(normal: Floats) -> Floats:
    return np.array([-normal[1], normal[0]])
