"""Many polylines in flat arrays, and how loose links are put in order to make them.

A point is a complex number: x to the right and y down, in samples.
"""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mnv.arrays import Floats, Ints, Mask
from mnv.ragged import runs
from mnv.records import record

Points = NDArray[np.complexfloating[Any, Any]]


@record
class Subpaths:
    """How a flat array divides into consecutive subpaths, as SVG and PDF call them: each open, or a ring."""

    count: Ints
    closed: Mask

    @cached_property
    def first(self) -> Ints:
        return np.cumsum(self.count) - self.count

    @cached_property
    def last(self) -> Ints:
        return self.first + self.count - 1

    @cached_property
    def owner(self) -> Ints:
        """Each item's subpath."""
        return np.repeat(np.arange(len(self.count)), self.count)

    @cached_property
    def rank(self) -> Ints:
        """Each item's place in its subpath."""
        return np.arange(len(self.owner)) - self.first[self.owner]

    @cached_property
    def after(self) -> Ints:
        """Each item's next; the last of an open subpath is its own."""
        index = np.arange(1, len(self.owner) + 1)
        index[self.last] = np.where(self.closed, self.first, self.last)
        return index

    @cached_property
    def before(self) -> Ints:
        index = np.arange(-1, len(self.owner) - 1)
        index[self.first] = np.where(self.closed, self.last, self.first)
        return index

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """From one value for each subpath to one for each item."""
        return np.repeat(values, self.count, axis=0)

    def sum(self, values: NDArray[Any]) -> NDArray[Any]:
        total: NDArray[Any] = np.add.reduceat(values, self.first, axis=0) if len(values) else values
        return total

    def mean(self, values: NDArray[Any]) -> NDArray[Any]:
        mean: NDArray[Any] = (self.sum(values).T / self.count).T
        return mean

    def only(self, kept: Mask) -> tuple[Self, Mask]:
        """The subpaths that are kept, and which items are theirs."""
        return type(self)(self.count[kept], self.closed[kept]), self.spread(kept)

    def parts(self, kept: Mask) -> tuple[Self, Ints]:
        """The subpaths that remain when only some items are kept, and those items in their new order."""
        # A ring that loses an item is turned to start there, so that it breaks nowhere else.
        broken = self.closed & (self.sum(~kept) > 0)
        gaps = np.append(np.flatnonzero(~kept), 0)
        turn = np.where(broken, gaps[np.searchsorted(gaps[:-1], self.first)] - self.first, 0)
        order = self.spread(self.first) + (self.rank + self.spread(turn)) % self.spread(self.count)
        kept = kept[order]
        opens = np.flatnonzero(((self.rank == 0) | ~np.roll(kept, 1))[kept])
        closed = self.spread(self.closed & ~broken)[kept][opens]
        return type(self)(np.diff(opens, append=np.count_nonzero(kept)), closed), order[kept]

    def averaged(self, values: NDArray[Any], reach: int, *, ends: bool = False) -> NDArray[Any]:
        """The mean over `reach` items either way. Open ends keep their values, unless `ends` is set."""
        total = np.concatenate([[0], np.cumsum(values, dtype=np.result_type(values, float))])
        size = 2 * reach + 1
        mean = np.empty(len(values), total.dtype)
        mean[reach : max(len(values) - reach, reach)] = (total[size:] - total[:-size]) / size

        # Near its ends, a subpath's window narrows, or wraps around if it is a ring.
        subpath, rank = runs(np.minimum(self.count, 6 * reach))
        count, first, ring = self.count[subpath], self.first[subpath], self.closed[subpath]
        rank = np.where(rank < 3 * reach, rank, rank + np.maximum(count - 6 * reach, 0))
        room = np.where(ring, count // 6, reach if ends else np.minimum(rank, count - 1 - rank))
        low, high = rank - np.minimum(room, reach), rank + np.minimum(room, reach) + 1
        low, high = (np.where(ring, each, np.clip(each, 0, count)) for each in (low, high))
        laps = (high // count - low // count) * (total[first + count] - total[first])
        mean[first + rank] = (total[first + high % count] - total[first + low % count] + laps) / (high - low)
        return mean

    def steps(self, points: Points) -> Floats:
        """The distance from each point to its next."""
        return np.abs(points[self.after] - points)

    def directions(self, points: Points) -> Points:
        """Unit tangents."""
        return unit(points[self.after[self.after]] - points[self.before[self.before]])


def unit(vectors: Points) -> Points:
    return vectors / np.maximum(np.abs(vectors), 1e-9)


def in_space(points: Points) -> Floats:
    """(n, 3), as searches for neighbours take them."""
    return np.column_stack([points.real, points.imag, np.zeros(len(points))])


def follow(after: Ints) -> tuple[Ints, Subpaths]:
    """List ranking: puts items in order along their links. `after` is each one's next or -1; no two share a next."""
    size = len(after)
    index, before = np.arange(size), np.full(size + 1, -1)
    before[after] = index
    before = before[:size]
    # Walk all the stretches between landmarks in step, then put the stretches in order likewise. A landmark has a
    # lower index than its neighbours, so every ring has one, and at least a third of the linked items are not.
    landmark = (before < 0) | ((index <= before) & (index <= after))
    starts = np.flatnonzero(landmark)
    if len(starts) == size:
        return index, Subpaths(np.ones(size, int), after >= 0)

    stretch, place = np.empty(size, int), np.empty(size, int)
    following, stops = np.empty(len(starts), int), np.append(landmark, True)
    at: Ints = starts
    walkers, step = np.arange(len(starts)), 0
    while len(at):
        stretch[at], place[at] = walkers, step
        at, step = after[at], step + 1
        done = stops[at]
        following[walkers[done]] = at[done]
        walkers, at = walkers[~done], at[~done]

    ordered, outer = follow(np.where(following < 0, -1, stretch[following]))
    lengths = np.bincount(stretch)[ordered]
    offset = np.empty(len(starts), int)
    offset[ordered] = np.cumsum(lengths) - lengths
    order = np.empty(size, int)
    order[offset[stretch] + place] = index
    return order, Subpaths(outer.sum(lengths), outer.closed)


def follow_ends(partner: Ints) -> tuple[Ints, Mask, Subpaths]:
    """Orders pieces that have no direction. Piece i has ends 2i and 2i + 1, each joined to its `partner` or to -1.

    Returns the pieces in order, whether each is walked backwards, and the subpaths.
    """
    entries, subpaths = follow(partner[np.arange(len(partner)) ^ 1])
    # Every subpath is found once in each direction; keep the one that enters its lowest piece at the start.
    forward = np.minimum.reduceat(entries, subpaths.first) % 2 == 0 if len(entries) else subpaths.closed
    subpaths, kept = subpaths.only(forward)
    return entries[kept] // 2, entries[kept] % 2 == 1, subpaths


def joined(subpaths: Subpaths, partner: Ints) -> tuple[Ints, Subpaths]:
    """Joins subpaths at their ends, given as for `follow_ends`. Returns the items in their new order."""
    pieces, backwards, outer = follow_ends(partner)
    run, rank = runs(subpaths.count[pieces])
    items = np.where(backwards[run], subpaths.last[pieces][run] - rank, subpaths.first[pieces][run] + rank)
    return items, Subpaths(outer.sum(subpaths.count[pieces]), outer.closed | subpaths.closed[pieces[outer.first]])
