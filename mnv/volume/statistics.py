"""A map's values in a few numbers, found in slabs so that no copy of a large map is made."""

import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mnv.arrays import Floats, Ints
from mnv.records import record

Voxels = NDArray[Any]
"""Values by x, y and z index, of any type of number and in any order in memory."""

_SLAB = 1 << 21  # voxels
_SAMPLE = 1 << 21  # voxels; the quantiles of a larger map come from so many of them
_QUANTILES = 10_000
_BINS = 128


def slabs(values: Voxels) -> Iterator[Voxels]:
    """Views that together hold all values, each lying together in memory."""
    stored = values.transpose(np.argsort(np.abs(values.strides), kind="stable")[::-1])
    step = max(1, _SLAB // max(stored[0].size, 1))
    return (stored[start : start + step] for start in range(0, len(stored), step))


@record
class Statistics:
    mean: float
    rms: float  # about the mean: the crystallographer's sigma
    low: float
    high: float
    quantiles: Floats  # evenly from the least value to the greatest
    histogram: Ints  # evenly from `low` to `high`

    @classmethod
    def of(cls, values: Voxels) -> Self:
        """If a value is not finite, neither is the mean."""
        step = -(-values.size // _SAMPLE)
        while any(math.gcd(step, each) > 1 for each in values.shape):  # or it would sample only some planes
            step += 1
        shift = float(values[tuple(each // 2 for each in values.shape)])  # keeps the squares small
        total, squares, low, high, samples = 0.0, 0.0, math.inf, -math.inf, []
        with np.errstate(invalid="ignore", over="ignore"):
            for slab in slabs(values):
                flat = slab.ravel()
                offsets = np.subtract(flat, shift, dtype=float)
                total, squares = total + float(offsets.sum()), squares + float(np.einsum("i,i", offsets, offsets))
                low, high = min(low, float(flat.min())), max(high, float(flat.max()))
                samples.append(flat[::step].astype(np.float32))
            sample, offset = np.sort(np.concatenate(samples)), total / values.size
            quantiles = _at_ranks(sample, np.linspace(0, len(sample) - 1, _QUANTILES + 1))
            edges = np.searchsorted(sample, np.linspace(low, high, _BINS + 1)[:-1].astype(np.float32))
        rms = math.sqrt(max(squares / values.size - offset * offset, 0.0))
        return cls(shift + offset, rms, low, high, quantiles, np.diff(edges, append=len(sample)))

    def exceeded_by(self, share: float) -> float:
        """The value that this share of the voxels lies above."""
        return float(_at_ranks(self.quantiles, np.array((1 - share) * _QUANTILES)))


def _at_ranks(ordered: Floats, ranks: Floats) -> Floats:
    below = np.floor(ranks).astype(int)
    low, high = ordered[below].astype(float), ordered[np.minimum(below + 1, len(ordered) - 1)]
    return np.asarray(low + (ranks - below) * (high - low))
