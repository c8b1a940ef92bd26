"""Many short sequences in one array, and filters that work on all of them at once without crossing their ends."""

from functools import cached_property

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ribbon.row_vectors import pick
from mnv.records import record


@record
class Runs:
    """Each item's neighbours. At an open end, an item is its own neighbour."""

    before: Ints
    after: Ints

    @classmethod
    def linking(cls, linked: Mask) -> "Runs":
        """Item i runs on to item i + 1 where `linked[i]`."""
        index = np.arange(len(linked))
        return cls(np.where(np.roll(linked, 1), index - 1, index), np.where(linked, index + 1, index))

    def within(self, members: Mask) -> "Runs":
        """Only the links between two members."""
        return self.keeping(members & members[self.after])

    def keeping(self, onward: Mask) -> "Runs":
        """Only the links that start where `onward` is set."""
        index = np.arange(len(onward))
        return Runs(np.where(onward[self.before], self.before, index), np.where(onward, self.after, index))

    @cached_property
    def first(self) -> Mask:
        first: Mask = self.before == np.arange(len(self.before))
        return first

    @cached_property
    def last(self) -> Mask:
        last: Mask = self.after == np.arange(len(self.after))
        return last

    @cached_property
    def interior(self) -> Mask:
        return ~(self.first | self.last)

    @cached_property
    def lengths(self) -> Ints:
        """The length of each item's run. Runs must be open."""
        run = np.cumsum(self.first) - 1
        return np.bincount(run).take(run)

    def slope(self, values: Floats) -> Floats:
        """Central differences; half the one-sided difference at ends."""
        return (pick(values, self.after) - pick(values, self.before)) / 2

    def laplacian(self, values: Floats) -> Floats:
        return self._neighbor_sum(values) - 2 * values

    def _neighbor_sum(self, values: Floats) -> Floats:
        total = pick(values, self.before)
        total += pick(values, self.after)
        return total

    def bend(self, values: Floats) -> Floats:
        """Second differences of (n, k) values; none at ends."""
        return self.laplacian(values) * self.interior[:, None]  # unlike np.where, this keeps the column order

    def peak(self, values: Floats, steps: int) -> Floats:
        """The largest value within `steps` of each item."""
        for _ in range(steps):
            values = np.maximum(values, np.maximum(values[self.before], values[self.after]))
        return values

    def blur(self, values: Floats, steps: int) -> Floats:
        """Nearly a Gaussian, of variance `steps / 2`."""
        values = np.asfortranarray(values)
        for _ in range(steps):
            total = self._neighbor_sum(values)
            total += values
            total += values
            values = total * 0.25
        return values

    def relax(self, values: Floats, steps: int, rate: float | Floats = 1.0) -> Floats:
        """Bi-Laplacian smoothing of (n, k) values: wiggles go, while long curves and the ends hardly shrink."""
        for _ in range(steps):
            values = values - rate / 12 * self.laplacian(self.bend(values))
        return values
