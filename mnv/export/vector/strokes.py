"""From lines whose width and colour vary to paths that each have one of both."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.export.vector.artwork import Strokes, as_color
from mnv.export.vector.bezier import fit
from mnv.export.vector.curves import Chains, Points
from mnv.export.vector.splines import Splines

_WIDTH_STEP = 0.11  # in the square root of the width, so that thin lines step finely
_COLOR_STEP = 9 / 255
_SHORTEST_RUN = 4  # points


@dataclass(frozen=True, eq=False)
class Traces:
    """Polylines, with a value of each kind at every point."""

    points: Points
    chains: Chains
    width: Floats  # samples
    color: Floats  # (n, 3)
    pixel: Ints  # the one that the line belongs to, by flat index

    def take(self, chains: Chains, items: Ints | Mask) -> Self:
        return type(self)(self.points[items], chains, self.width[items], self.color[items], self.pixel[items])

    def parts(self, kept: Mask) -> Self:
        """What is left when lines are broken at the points that are not kept."""
        return self.take(*self.chains.parts(kept))

    def only(self, kept: Mask) -> Self:
        return self.take(*self.chains.only(kept))

    def evened(self, reach: int) -> Self:
        """With each width averaged over its neighbours, so that it swells and tapers slowly."""
        return replace(self, width=self.chains.averaged(self.chains.averaged(self.width, reach, ends=True), reach // 2))

    @property
    def lengths(self) -> Floats:
        return self.chains.sum(self.chains.steps(self.chains.averaged(self.points, 1)))


def stroked(traces: Traces, tolerance: float, keys: Ints | None = None, step: float = 1.0) -> dict[int, list[Strokes]]:
    """Béziers, cut into runs wherever width, colour or the points' key changes enough. Returned by key."""
    if not len(traces.points):
        return {}
    chains = traces.chains
    keys = np.zeros(len(traces.points), int) if keys is None else keys
    level = np.sqrt(traces.width) / (_WIDTH_STEP * step)
    shades = [] if (traces.color == traces.color[0]).all() else list(traces.color.T / (2.5 * _COLOR_STEP))
    cuts = [np.flatnonzero(np.diff(keys)) + 1, *(_steps(each, chains) for each in (level, *shades))]
    paths, first = fit(traces.points, chains, tolerance).cut(np.concatenate(cuts))
    count = np.maximum(np.diff(first, append=len(level)), 1)
    middle = first + count // 2
    return _by_pen(paths, np.add.reduceat(traces.width, first) / count, traces.color[middle], keys[middle])


def dotted(traces: Traces) -> list[Strokes]:
    """A dot at each point."""
    pens = _by_pen(Splines.dots(traces.points), traces.width, traces.color, np.zeros(len(traces.points), int))
    return pens.get(0, [])


def _steps(level: Floats, chains: Chains) -> Ints:
    """The points at which a level passes from one whole number to another, and does more than hover between them."""
    places = np.flatnonzero(chains.rank % _SHORTEST_RUN == 0)
    whole = np.rint(level[np.minimum(places + _SHORTEST_RUN // 2, chains.last[chains.owner[places]])])
    starts = places[np.append(True, whole[1:] != whole[:-1]) | (chains.rank[places] == 0)]
    mean = np.add.reduceat(level, starts) / np.diff(starts, append=len(level))
    room = chains.last[chains.owner[starts]] - starts >= _SHORTEST_RUN - 1
    steps: Ints = starts[np.append(False, np.abs(np.diff(mean)) > 0.42) & room]
    return steps


def _by_pen(paths: Splines, width: Floats, color: Floats, keys: Ints) -> dict[int, list[Strokes]]:
    """Gathers the paths that look alike: the thinnest and palest first, as they are the farthest."""
    tints = np.rint(color / _COLOR_STEP).astype(np.int64)
    tint = (255 - tints.sum(axis=1)) << 15 | tints @ [1, 32, 1024]
    nib = np.minimum(np.rint(np.sqrt(width) / _WIDTH_STEP * 2), 255).astype(np.int64)
    _, first, pen = np.unique(keys << 32 | nib << 23 | tint, return_index=True, return_inverse=True)
    colors, widths = _means(color, tint), _means(width[:, None], nib)[:, 0]
    found: dict[int, list[Strokes]] = defaultdict(list)
    for one, alike in zip(first, paths.grouped(pen).values(), strict=True):
        found[int(keys[one])].append(Strokes(alike, as_color(colors[one]), float(widths[one])))
    return found


def _means(values: Floats, kinds: Ints) -> Floats:
    """For each row, the mean of all those of its kind."""
    _, kind, count = np.unique(kinds, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(kind, column) / count for column in values.T])[kind]
