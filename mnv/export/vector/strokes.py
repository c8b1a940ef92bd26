"""From lines whose width and colour vary to paths that each have one of both."""

from collections import defaultdict
from dataclasses import replace
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.export.vector.artwork import StrokedPaths, as_color
from mnv.export.vector.bezier import fit
from mnv.export.vector.polylines import Points, Subpaths
from mnv.export.vector.splines import Splines
from mnv.records import record

_WIDTH_STEP = 0.11  # in the square root of the width, so that thin lines step finely
_COLOR_STEP = 9 / 255
_SHORTEST_RUN = 4  # points
_COLOR_CUT = 2.5  # steps of colour at which a line is cut
_HYSTERESIS = 0.42  # of a step, by which the means of two runs must differ


@record
class Traces:
    """Polylines, with a value of each kind at every point."""

    points: Points
    subpaths: Subpaths
    width: Floats  # samples
    color: Floats  # (n, 3)
    pixel: Ints  # the one that the line belongs to, by flat index

    def take(self, subpaths: Subpaths, items: Ints | Mask) -> Self:
        return type(self)(self.points[items], subpaths, self.width[items], self.color[items], self.pixel[items])

    def parts(self, kept: Mask) -> Self:
        """What is left when lines are broken at the points that are not kept."""
        return self.take(*self.subpaths.parts(kept))

    def only(self, kept: Mask) -> Self:
        return self.take(*self.subpaths.only(kept))

    def evened(self, reach: int) -> Self:
        """With each width averaged over its neighbours, so that it swells and tapers slowly."""
        return replace(
            self, width=self.subpaths.averaged(self.subpaths.averaged(self.width, reach, ends=True), reach // 2)
        )

    @property
    def lengths(self) -> Floats:
        return self.subpaths.sum(self.subpaths.steps(self.subpaths.averaged(self.points, 1)))


def stroked(
    traces: Traces, tolerance: float, keys: Ints | None = None, step: float = 1.0
) -> dict[int, list[StrokedPaths]]:
    """Béziers, cut into runs wherever width, colour or the points' key changes enough. Returned by key."""
    if not len(traces.points):
        return {}
    subpaths = traces.subpaths
    keys = np.zeros(len(traces.points), int) if keys is None else keys
    level = np.sqrt(traces.width) / (_WIDTH_STEP * step)
    shades = [] if (traces.color == traces.color[0]).all() else list(traces.color.T / (_COLOR_CUT * _COLOR_STEP))
    cuts = [np.flatnonzero(np.diff(keys)) + 1, *(_steps(each, subpaths) for each in (level, *shades))]
    paths, first = fit(traces.points, subpaths, tolerance).cut(np.concatenate(cuts))
    count = np.maximum(np.diff(first, append=len(level)), 1)
    middle = first + count // 2
    return _by_pen(paths, np.add.reduceat(traces.width, first) / count, traces.color[middle], keys[middle])


def dotted(traces: Traces) -> list[StrokedPaths]:
    """A dot at each point."""
    pens = _by_pen(Splines.dots(traces.points), traces.width, traces.color, np.zeros(len(traces.points), int))
    return pens.get(0, [])


def _steps(level: Floats, subpaths: Subpaths) -> Ints:
    """The points at which a level passes from one whole number to another, and does more than hover between them."""
    places = np.flatnonzero(subpaths.rank % _SHORTEST_RUN == 0)
    whole = np.rint(level[np.minimum(places + _SHORTEST_RUN // 2, subpaths.last[subpaths.owner[places]])])
    starts = places[np.append(True, whole[1:] != whole[:-1]) | (subpaths.rank[places] == 0)]
    mean = np.add.reduceat(level, starts) / np.diff(starts, append=len(level))
    room = subpaths.last[subpaths.owner[starts]] - starts >= _SHORTEST_RUN - 1
    steps: Ints = starts[np.append(False, np.abs(np.diff(mean)) > _HYSTERESIS) & room]
    return steps


def _by_pen(paths: Splines, width: Floats, color: Floats, keys: Ints) -> dict[int, list[StrokedPaths]]:
    """Gathers the paths that look alike: the thinnest and palest first, as they are the farthest."""
    tints = np.rint(color / _COLOR_STEP).astype(np.int64)
    tint = (255 - tints.sum(axis=1)) << 15 | tints @ [1, 32, 1024]
    width_class = np.minimum(np.rint(np.sqrt(width) / _WIDTH_STEP * 2), 255).astype(np.int64)
    _, first, pen = np.unique(keys << 32 | width_class << 23 | tint, return_index=True, return_inverse=True)
    colors, widths = _means(color, tint), _means(width[:, None], width_class)[:, 0]
    found: dict[int, list[StrokedPaths]] = defaultdict(list)
    for one, alike in zip(first, paths.grouped(pen).values(), strict=True):
        found[int(keys[one])].append(StrokedPaths(alike, as_color(colors[one]), float(widths[one])))
    return found


def _means(values: Floats, kinds: Ints) -> Floats:
    """For each row, the mean of all those of its kind."""
    _, kind, count = np.unique(kinds, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(kind, column) / count for column in values.T])[kind]
