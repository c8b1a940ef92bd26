"""The control points of the ribbon's spline: one in the middle of each residue and one on each of its borders."""

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.ribbon.backbone import Backbone
from mnv.geometry.ribbon.row_vectors import pick
from mnv.geometry.ribbon.runs import Runs
from mnv.records import record


@record
class Knots:
    """A piece of n residues has 2n + 1 knots. On a ring, the last repeats the first."""

    middles: Ints  # each residue's middle knot; its borders are the knots on either side
    pieces: Runs  # open, even for a ring
    links: Runs  # with rings closed
    behind: Ints  # for each knot, the residue that it ends or lies in
    ahead: Ints  # and the one that it starts or lies in; at an open end, both are the end residue

    @classmethod
    def along(cls, backbone: Backbone) -> "Knots":
        rows = np.arange(len(backbone))
        middles = 2 * rows + np.cumsum(backbone.pieces.first)
        count = middles[-1] + 2
        linked = np.ones(count, bool)
        linked[middles[backbone.pieces.last] + 1] = False
        pieces = Runs.linking(linked)

        around = backbone.links
        behind, ahead = np.empty((2, count), int)
        behind[middles - 1], behind[middles], behind[middles + 1] = around.before, rows, rows
        ahead[middles - 1], ahead[middles], ahead[middles + 1] = rows, rows, around.after
        before, after = pieces.before.copy(), pieces.after.copy()
        ring = rows[backbone.cyclic]
        before[middles[ring] - 1], after[middles[ring] + 1] = middles[around.before[ring]], middles[around.after[ring]]
        return cls(middles, pieces, Runs(before, after), behind, ahead)

    def __len__(self) -> int:
        return len(self.behind)

    def spread(self, values: Floats) -> Floats:
        """Values for residues as values for knots: a border takes the mean of its two residues."""
        return (pick(values, self.behind) + pick(values, self.ahead)) / 2

    def inside(self, members: Mask, runs: Runs) -> Mask:
        """The knots from the middle of each run's first residue to the middle of its last."""
        inside = np.zeros(len(self), bool)
        inside[self.middles] = members
        inside[self.middles + 1] = members & ~runs.last
        return inside

    def touching(self, members: Mask) -> Mask:
        """The knots in and on the borders of these residues."""
        return members[self.behind] | members[self.ahead]
