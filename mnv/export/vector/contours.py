"""Crack following: closed borders around the regions of an image, along the sides that its pixels share."""

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.export.vector.polylines import Points, Subpaths, follow
from mnv.graphs import components
from mnv.ragged import runs
from mnv.records import record

EDGE_TOLERANCE = 0.52
"""Samples that a fitted curve may stray from a line of cracks, which itself strays by up to half of one."""


@record
class Cracks:
    """Sides that two pixels share, each directed so that `inside` is on its left. Pixels go by flat index."""

    inside: Ints
    outside: Ints
    width: int  # of the image

    @classmethod
    def between(cls, image: Ints) -> "Cracks":
        """Where neighbours differ, once from each side. The image must have a border of one value."""
        flat, width = image.ravel(), image.shape[1]
        left, upper = np.flatnonzero(flat[:-1] != flat[1:]), np.flatnonzero(flat[:-width] != flat[width:])
        inside = np.concatenate([left, left + 1, upper, upper + width])
        return cls(inside, np.concatenate([left + 1, left, upper + width, upper]), width)

    def __getitem__(self, chosen: Ints) -> "Cracks":
        return Cracks(self.inside[chosen], self.outside[chosen], self.width)

    def corners(self) -> tuple[Ints, Ints]:
        """Where each starts and ends. A corner goes by the pixel below it and to its right."""
        step, later = self.outside - self.inside, np.maximum(self.inside, self.outside)
        far = later + np.where(np.abs(step) == 1, self.width, 1)
        from_far = (step == 1) | (step == -self.width)
        return np.where(from_far, far, later), np.where(from_far, later, far)

    def outward(self) -> Points:
        step = self.outside - self.inside
        return np.where(np.abs(step) == 1, step, 1j * np.sign(step))

    def middles(self) -> Points:
        return centers(self.inside, self.width) + self.outward() / 2


def centers(pixels: Ints, width: int) -> Points:
    row, column = np.divmod(pixels, width)
    return column + 1j * row + (0.5 + 0.5j)


def rings(cracks: Cracks, region: Ints, least_area: float = 0.0) -> tuple[Cracks, Subpaths]:
    """Puts in order the cracks that bound regions, given the region inside each. Small rings are left out."""
    start, end = cracks.corners()
    regions = int(region.max(initial=0)) + 1
    after = np.empty(len(start), int)
    after[np.argsort(end * regions + region, kind="stable")] = np.argsort(start * regions + region, kind="stable")
    order, subpaths = follow(after)
    cracks = cracks[order]
    step = cracks.outside - cracks.inside
    area = subpaths.sum(
        np.where(np.abs(step) == 1, step * (np.maximum(cracks.inside, cracks.outside) % cracks.width), 0)
    )
    subpaths, kept = subpaths.only(np.abs(area) >= least_area)
    return cracks[np.flatnonzero(kept)], subpaths


def without_specks(starts: Ints, labels: Ints, shape: tuple[int, int], least_area: float) -> Ints:
    """Gives small patches the label to their left. The image comes as runs, none of which passes the end of a row."""
    large = ~specks(starts, labels, shape, least_area)
    return labels[np.maximum.accumulate(np.where(large, np.arange(len(starts)), 0))]


def specks(starts: Ints, labels: Ints, shape: tuple[int, int], least_area: float) -> Mask:
    """The runs that belong to small patches."""
    lengths = np.diff(starts, append=shape[0] * shape[1])
    low, high = (np.searchsorted(starts, each - shape[1], side="right") - 1 for each in (starts, starts + lengths - 1))
    run, rank = runs(np.where(low < 0, 0, high - low + 1))
    beside = np.flatnonzero(starts % shape[1])
    links = np.column_stack([np.concatenate([run, beside]), np.concatenate([low[run] + rank, beside - 1])])
    patch = components(links[labels[links[:, 0]] == labels[links[:, 1]]], len(starts))
    return np.asarray((np.bincount(patch, lengths)[patch] < least_area) & (starts % shape[1] > 0))
