"""Cubic Béziers through rough polylines, all fitted at once."""

from dataclasses import dataclass

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.export.vector.curves import Chains, Points, unit
from mnv.geometry.ragged import runs

_PROBES = 24  # points at which a span is compared with its cubic
_LONGEST = 260.0  # samples; in a longer span the probes could miss a feature
_SHORTEST = 5.0
_CORNER = np.radians(38)  # of turn within three points either way, beyond that of the curve round about
_KINK = np.radians(32)  # handles that differ by less are brought into line


def _bernstein(t: Floats) -> Floats:
    return np.stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


_T = np.linspace(0, 1, _PROBES)
_BASIS = _bernstein(_T)
_SLOPES = (_bernstein(_T + 1e-4) - _bernstein(_T - 1e-4)) / 2e-4
_LEAST_SQUARES = np.linalg.pinv(_BASIS)


@dataclass(frozen=True, eq=False)
class Splines:
    """Paths of cubic segments, each of which starts where the last ended."""

    controls: Points  # (segments, 4)
    chains: Chains

    @classmethod
    def dots(cls, centers: Points) -> "Splines":
        return cls(
            np.repeat(centers[:, None], 4, axis=1), Chains(np.ones(len(centers), int), np.zeros(len(centers), bool))
        )

    @classmethod
    def concatenated(cls, parts: "list[Splines]") -> "Splines":
        count, closed = zip(*((each.chains.count, each.chains.closed) for each in parts), strict=True)
        return cls(np.vstack([each.controls for each in parts]), Chains(np.concatenate(count), np.concatenate(closed)))

    def __len__(self) -> int:
        return len(self.chains.count)

    def take(self, paths: Ints, backwards: Mask | None = None) -> "Splines":
        run, rank = runs(self.chains.count[paths])
        turned = np.zeros(len(run), bool) if backwards is None else backwards[run]
        controls = self.controls[
            np.where(turned, self.chains.last[paths][run] - rank, self.chains.first[paths][run] + rank)
        ]
        controls[turned] = controls[turned, ::-1]
        return Splines(controls, Chains(self.chains.count[paths], self.chains.closed[paths]))

    def grouped(self, keys: Ints) -> "dict[int, Splines]":
        """The paths under each key, in order of key."""
        order = np.argsort(keys, kind="stable")
        found, starts = np.unique(keys[order], return_index=True)
        return {key: self.take(paths) for key, paths in zip(found.tolist(), np.split(order, starts[1:]), strict=False)}


@dataclass(frozen=True, eq=False)
class Fit:
    """Splines, and where along the polylines their parts lie. Distances run on from one polyline to the next."""

    splines: Splines
    spans: Floats  # (segments, 2): the distances at which each starts and ends
    distance: Floats  # of each point

    def cut(self, points: Ints) -> tuple[Splines, Ints]:
        """Starts a new path at each of these points, without changing the shape. Also gives each path's first point."""
        chains, begins, cuts = self.splines.chains, self.spans[:, 0], self.distance[points]
        # A cut close to a knot moves there, which saves a segment.
        segment = np.searchsorted(begins, cuts, side="right") - 1
        into, left = cuts - begins[segment], self.spans[segment, 1] - cuts
        forward = (left < 2.5) & (left < into) & (segment != chains.last[chains.owner[segment]])
        cuts = np.where(forward, begins[segment + forward], np.where(into < 2.5, begins[segment], cuts))

        low = np.union1d(begins, cuts)
        segment = np.searchsorted(begins, low, side="right") - 1
        start, end = self.spans[segment].T
        high = np.minimum(np.append(low[1:], np.inf), end)
        controls = _between(self.splines.controls[segment], *((each - start) / (end - start) for each in (low, high)))

        opening = np.union1d(begins[chains.first], cuts)
        first = np.searchsorted(low, opening)
        count, owner = np.diff(first, append=len(low)), chains.owner[segment[first]]
        whole = np.bincount(owner)[owner] == 1
        return Splines(controls, Chains(count, chains.closed[owner] & whole)), np.searchsorted(self.distance, opening)


def fit(points: Points, chains: Chains, tolerance: float | Floats) -> Fit:
    """Cubics that stay within `tolerance` samples of the points, which may be staircases. Corners stay sharp."""
    if not len(points):
        return Fit(Splines.dots(points), np.empty((0, 2)), np.empty(0))
    for _ in range(2):
        inner = (chains.before != np.arange(len(points))) & (chains.after != np.arange(len(points)))
        points = np.where(inner, (points[chains.before] + points[chains.after]) / 4 + points / 2, points)

    # Each polyline gains a last point, which closes a ring; a gap in distance parts it from the next.
    source = np.insert(np.arange(len(points)), chains.last + 1, chains.after[chains.last])
    places = np.arange(len(points)) + chains.owner
    path, ends = points[source], places[chains.last] + 1
    steps = np.abs(np.diff(path)) + 1e-4
    steps[ends[:-1]] = 1.0
    distance = np.concatenate([[0.0], np.cumsum(steps)])

    knots = np.union1d(np.concatenate([places[chains.first], ends]), places[_corners(points, chains)])
    real = ~np.isin(knots[:-1], ends)
    spans = np.column_stack([distance[knots[:-1][real]], distance[knots[1:][real]]])
    slack = np.broadcast_to(tolerance, len(points))[source]
    controls, spans = _subdivided(path, distance, slack, spans)

    first = np.searchsorted(spans[:, 0], distance[places[chains.first]])
    fitted = Chains(np.diff(first, append=len(spans)), chains.closed)
    return Fit(Splines(_welded(controls, fitted), fitted), spans, distance[places])


def _corners(points: Points, chains: Chains) -> Mask:
    ahead, behind = (each[each[each]] for each in (chains.after, chains.before))

    def turn(behind: Ints, ahead: Ints) -> Floats:
        return np.abs(np.angle((points[ahead] - points) * np.conj(points - points[behind]) + 1e-9))

    near = turn(behind, ahead)
    peak = (near > _CORNER) & (near > near[chains.before]) & (near >= near[chains.after])
    peak &= (
        (near > near[behind])
        & (near >= near[ahead])
        & (chains.after[ahead] != ahead)
        & (chains.before[behind] != behind)
    )
    # On a circle the turn doubles with the reach; at a corner it stays the same.
    return peak & (turn(behind[behind], ahead[ahead]) < 1.62 * near)


def _subdivided(path: Points, distance: Floats, slack: Floats, spans: Floats) -> tuple[Points, Floats]:
    """Splits spans until a cubic fits each. Returns their control points and the spans, in order."""
    fitted, done = [], []
    while len(spans):
        length = spans[:, 1] - spans[:, 0]
        probes = spans[:, :1] + length[:, None] * _T
        wanted = np.interp(probes, distance, path)
        controls = wanted @ _LEAST_SQUARES
        # Only the error across the curve shows.
        miss = np.abs(((controls @ _BASIS - wanted) * np.conj(unit(controls @ _SLOPES))).imag)
        miss /= np.interp(probes, distance, slack)
        ends_meet = np.abs(controls[:, ::3] - wanted[:, :: _PROBES - 1]).max(axis=1) < 1.2
        good = ((miss.max(axis=1) < 1) & ends_meet & (length < _LONGEST)) | (length < _SHORTEST)
        fitted.append(controls[good])
        done.append(spans[good])

        # Near the middle, unless the worst miss is clearly elsewhere.
        at = probes[~good, :][np.arange((~good).sum()), ((miss[~good] + 0.5) * (_T * (1 - _T)) ** 1.5).argmax(axis=1)]
        spans = np.column_stack([spans[~good, 0], at, at, spans[~good, 1]]).reshape(-1, 2)
    spans = np.vstack(done)
    order = np.argsort(spans[:, 0])
    return np.vstack(fitted)[order], spans[order]


def _welded(controls: Points, chains: Chains) -> Points:
    """Makes each segment meet its next, and without a kink unless there is a corner."""
    linked = np.ones(len(controls), bool)
    linked[chains.last[~chains.closed]] = False
    one, other = np.flatnonzero(linked), chains.after[linked]
    arriving, leaving = controls[one, 3] - controls[one, 2], controls[other, 1] - controls[other, 0]
    # The longer segment has averaged more of the staircase away, and would show a change more.
    share = np.abs(leaving) / (np.abs(arriving) + np.abs(leaving) + 1e-9)
    knot = controls[one, 3] * (1 - share) + controls[other, 0] * share
    smooth, tangent = np.abs(np.angle(leaving * np.conj(arriving))) < _KINK, unit(arriving + leaving)
    controls[one, 2] = np.where(smooth, knot - tangent * np.abs(arriving), controls[one, 2])
    controls[other, 1] = np.where(smooth, knot + tangent * np.abs(leaving), controls[other, 1])
    controls[one, 3] = controls[other, 0] = knot
    return controls


def _between(controls: Points, start: Floats, end: Floats) -> Points:
    """The part of each cubic between two parameters, by its blossom."""

    def blossom(*parameters: Floats) -> Points:
        points = controls
        for t in parameters:
            points = points[:, :-1] + t[:, None] * np.diff(points, axis=1)
        return points

    return np.hstack([blossom(*[start] * (3 - ends), *[end] * ends) for ends in range(4)])
