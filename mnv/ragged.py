"""Ragged arrays (compressed sparse rows): lists of unequal length, such as each atom's neighbours, in one array."""

import numpy as np

from mnv.arrays import Ints
from mnv.records import record


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """For items that come in runs of these lengths: each item's run, and its rank in that run."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


@record
class Ragged:
    """Row i is `items[first[i] : first[i] + count[i]]`."""

    items: Ints
    first: Ints
    count: Ints

    @classmethod
    def of(cls, rows: Ints, items: Ints, size: int) -> "Ragged":
        """Each item filed under its row, in the order given."""
        count = np.bincount(rows, minlength=size)
        return cls(items[np.argsort(rows, kind="stable")], np.cumsum(count) - count, count)

    @classmethod
    def graph(cls, pairs: Ints, size: int) -> "Ragged":
        """Each node's neighbours, from undirected edges (n, 2)."""
        return cls.of(pairs.ravel(), pairs[:, ::-1].ravel(), size)

    def expand(self, rows: Ints) -> tuple[Ints, Ints]:
        """Every item of these rows, as (index into `rows`, item)."""
        which, rank = runs(self.count[rows])
        return which, self.items[self.first[rows][which] + rank]
