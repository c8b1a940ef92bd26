"""Cubic Béziers through rough polylines, all fitted at once.

As in Schneider's algorithm, a span gets a least-squares cubic, and is split while that misses. Neighbours are then
welded: made to meet, and with one tangent (G1) unless they meet at a corner.
"""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.export.vector.polylines import Points, Subpaths, unit
from mnv.export.vector.splines import Splines
from mnv.records import record

_PROBES = 24  # points at which a span is compared with its cubic
_LONGEST = 260.0  # samples; in a longer span the probes could miss a feature
_SHORTEST = 5.0
_CORNER = np.radians(38)  # of turn within three points either way, beyond that of the curve around it
_KINK = np.radians(32)  # handles that differ by less are brought into line
_SLIGHT = 0.4  # samples by which welding may move a control point with no second look
_WELDINGS, _WELDED_SLACK = 3, 1.4  # rounds of welding, and the tolerances by which a welded curve may miss
_SNAP = 2.5  # samples within which a cut moves to a knot
_END_SLACK = 1.2  # samples by which a cubic's free ends may miss those of its span
_SPLIT_BIAS, _SPLIT_POWER = 0.5, 1.5  # how strongly a split prefers the middle to the worst miss
_CORNER_GROWTH = 1.62  # of the turn when its reach doubles: 2 on a circle, and 1 at a corner
_DAMPING = 0.01
_MOST_STRETCH = 0.3  # of a handle's length


def _bernstein(t: Floats) -> Floats:
    return np.stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


_T = np.linspace(0, 1, _PROBES)
_BASIS = _bernstein(_T)
_SLOPES: Points = (_bernstein(_T + 1e-4) - _bernstein(_T - 1e-4)) / 2e-4 + 0j
_LEAST_SQUARES = np.linalg.pinv(_BASIS)


@record
class BezierFit:
    """Splines, and where along the polylines their parts lie. Distances run on from one polyline to the next."""

    splines: Splines
    spans: Floats  # (segments, 2): the distances at which each starts and ends
    distance: Floats  # of each point

    def cut(self, points: Ints) -> tuple[Splines, Ints]:
        """Starts a new path at each of these points, without changing the shape. Also gives each path's first point."""
        subpaths, begins, cuts = self.splines.subpaths, self.spans[:, 0], self.distance[points]
        # A cut close to a knot moves there, which saves a segment.
        segment = np.searchsorted(begins, cuts, side="right") - 1
        into, left = cuts - begins[segment], self.spans[segment, 1] - cuts
        forward = (left < _SNAP) & (left < into) & (segment != subpaths.last[subpaths.owner[segment]])
        cuts = np.where(
            forward, begins[np.where(forward, segment + 1, segment)], np.where(into < _SNAP, begins[segment], cuts)
        )

        low = np.union1d(begins, cuts)
        segment = np.searchsorted(begins, low, side="right") - 1
        start, end = self.spans[segment].T
        high = np.minimum(np.append(low[1:], np.inf), end)
        controls = _between(self.splines.controls[segment], *((each - start) / (end - start) for each in (low, high)))

        opening = np.union1d(begins[subpaths.first], cuts)
        first = np.searchsorted(low, opening)
        count, owner = np.diff(first, append=len(low)), subpaths.owner[segment[first]]
        whole = np.bincount(owner)[owner] == 1
        return Splines(controls, Subpaths(count, subpaths.closed[owner] & whole)), np.searchsorted(
            self.distance, opening
        )


def fit(points: Points, subpaths: Subpaths, tolerance: float | Floats) -> BezierFit:
    """Cubics that stay within `tolerance` samples of the points, which may be staircases. Corners stay sharp."""
    if not len(points):
        return BezierFit(Splines.dots(points), np.empty((0, 2)), np.empty(0))
    for _ in range(2):
        inner = (subpaths.before != np.arange(len(points))) & (subpaths.after != np.arange(len(points)))
        points = np.where(inner, (points[subpaths.before] + points[subpaths.after]) / 4 + points / 2, points)

    # Each polyline gains a last point, which closes a ring; a gap in distance separates it from the next.
    source = np.insert(np.arange(len(points)), subpaths.last + 1, subpaths.after[subpaths.last])
    places = np.arange(len(points)) + subpaths.owner
    path, ends = points[source], places[subpaths.last] + 1
    steps = np.abs(np.diff(path)) + 1e-4
    steps[ends[:-1]] = 1.0
    distance = np.concatenate([[0.0], np.cumsum(steps)])

    knots = np.union1d(np.concatenate([places[subpaths.first], ends]), places[_corners(points, subpaths)])
    real = ~np.isin(knots[:-1], ends)
    spans = np.column_stack([distance[knots[:-1][real]], distance[knots[1:][real]]])
    polylines = _Polylines(path, distance, np.broadcast_to(tolerance, len(points))[source])
    loose, spans = polylines.subdivided(spans)

    # Welding bends the segments, so those that it takes too far from the points are split, and all welded anew.
    for tries_left in reversed(range(_WELDINGS)):
        first = np.searchsorted(spans[:, 0], distance[places[subpaths.first]])
        fitted = Subpaths(np.diff(first, append=len(spans)), subpaths.closed)
        controls = _welded(loose.copy(), fitted)
        bent = np.flatnonzero(np.abs(controls - loose).max(axis=1) > _SLIGHT)
        wanted, slack = polylines.probe(spans[bent])
        controls[bent] = _refitted(controls[bent], wanted)
        astray = bent[(_misses(controls[bent], wanted) > _WELDED_SLACK * slack).any(axis=1)]
        if not tries_left or not len(astray):
            break
        halves = polylines.subdivided(_split(spans[astray], 0.5))
        loose, spans = _in_order(
            *([np.delete(old, astray, 0), new] for old, new in zip((loose, spans), halves, strict=True))
        )
    return BezierFit(Splines(controls, fitted), spans, distance[places])


@record
class _Polylines:
    """All the polylines, one after another."""

    points: Points
    distance: Floats
    slack: Floats

    def probe(self, spans: Floats) -> tuple[Points, Floats]:
        """Evenly spaced points along each span, and how far a curve may miss them."""
        probes = spans[:, :1] + np.diff(spans) * _T
        return np.interp(probes, self.distance, self.points), np.interp(probes, self.distance, self.slack)

    def subdivided(self, spans: Floats) -> tuple[Points, Floats]:
        """Splits spans until a cubic with free ends fits each. Returns the control points and the spans."""
        fitted, done = [], []
        while len(spans):
            length, (wanted, slack) = spans[:, 1] - spans[:, 0], self.probe(spans)
            controls = wanted @ _LEAST_SQUARES
            miss = _misses(controls, wanted) / slack
            ends_meet = np.abs(controls[:, ::3] - wanted[:, :: _PROBES - 1]).max(axis=1) < _END_SLACK
            good = ((miss.max(axis=1) < 1) & ends_meet & (length < _LONGEST)) | (length < _SHORTEST)
            fitted.append(controls[good])
            done.append(spans[good])
            # Near the middle, unless the worst miss is clearly elsewhere.
            spans = _split(
                spans[~good], _T[((miss[~good] + _SPLIT_BIAS) * (_T * (1 - _T)) ** _SPLIT_POWER).argmax(axis=1)]
            )
        return _in_order(fitted, done)


def _misses(controls: Points, wanted: Points) -> Floats:
    """Only the error across a curve shows."""
    return np.abs(((controls @ _BASIS - wanted) * np.conj(unit(controls @ _SLOPES))).imag)


def _split(spans: Floats, share: float | Floats) -> Floats:
    at = spans[:, 0] + share * (spans[:, 1] - spans[:, 0])
    return np.column_stack([spans[:, 0], at, at, spans[:, 1]]).reshape(-1, 2)


def _in_order(controls: list[Points], spans: list[Floats]) -> tuple[Points, Floats]:
    order = np.argsort(np.vstack(spans)[:, 0])
    return np.vstack(controls)[order], np.vstack(spans)[order]


def _corners(points: Points, subpaths: Subpaths) -> Mask:
    ahead, behind = (each[each[each]] for each in (subpaths.after, subpaths.before))

    def turn(behind: Ints, ahead: Ints) -> Floats:
        return np.abs(np.angle((points[ahead] - points) * np.conj(points - points[behind]) + 1e-9))

    near = turn(behind, ahead)
    peak = (near > _CORNER) & (near > near[subpaths.before]) & (near >= near[subpaths.after])
    peak &= (
        (near > near[behind])
        & (near >= near[ahead])
        & (subpaths.after[ahead] != ahead)
        & (subpaths.before[behind] != behind)
    )
    corners: Mask = peak & (turn(behind[behind], ahead[ahead]) < _CORNER_GROWTH * near)
    return corners


def _welded(controls: Points, subpaths: Subpaths) -> Points:
    """Makes each segment meet its next, and without a kink unless there is a corner."""
    linked = np.ones(len(controls), bool)
    linked[subpaths.last[~subpaths.closed]] = False
    one, other = np.flatnonzero(linked), subpaths.after[linked]
    arriving, leaving = controls[one, 3] - controls[one, 2], controls[other, 1] - controls[other, 0]
    # The longer segment has averaged more of the staircase away, and would show a change more.
    share = np.abs(leaving) / (np.abs(arriving) + np.abs(leaving) + 1e-9)
    knot = controls[one, 3] * (1 - share) + controls[other, 0] * share
    smooth = np.abs(np.angle(leaving * np.conj(arriving))) < _KINK
    tangent = unit(arriving * (1 - share) + leaving * share)
    controls[one, 2] = np.where(smooth, knot - tangent * np.abs(arriving), controls[one, 2])
    controls[other, 1] = np.where(smooth, knot + tangent * np.abs(leaving), controls[other, 1])
    controls[one, 3] = controls[other, 0] = knot
    return controls


def _refitted(controls: Points, wanted: Points) -> Points:
    """Stretches the handles, which welding has turned, so that each curve lies on its probes again."""
    across = np.conj(unit(controls @ _SLOPES))
    miss = ((wanted - controls @ _BASIS) * across).imag
    handles = controls[:, 1:3] - controls[:, ::3]
    pull = (unit(handles)[:, :, None] * across[:, None]).imag * _BASIS[1:3]
    # Along a straight line, handles have no pull across it; the damping leaves them as they are.
    stretch = np.linalg.solve(pull @ pull.transpose(0, 2, 1) + _DAMPING * np.eye(2), pull @ miss[..., None])[..., 0]
    most = _MOST_STRETCH * np.abs(handles)
    controls[:, 1:3] += unit(handles) * np.clip(stretch, -most, most)
    return controls


def _between(controls: Points, start: Floats, end: Floats) -> Points:
    """The part of each cubic between two parameters, by its blossom."""

    def blossom(*parameters: Floats) -> Points:
        points = controls
        for t in parameters:
            points = points[:, :-1] + t[:, None] * np.diff(points, axis=1)
        return points

    return np.hstack([blossom(*[start] * (3 - ends), *[end] * ends) for ends in range(4)])
