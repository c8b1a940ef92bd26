"""A uniform cubic B-spline through the knots, which carries the ribbon's section along with its position."""

import numpy as np

from mnv.arrays import Floats, Ints
from mnv.geometry.ribbon.knots import Knots
from mnv.geometry.ribbon.row_vectors import aligned, cross, dot, norm, pick
from mnv.records import record
from mnv.vectors import unit

STEP_SLACK = 0.25  # a residue that needs this much of a step more does without it


@record
class Sections:
    """Cuts through the ribbon: a flat stretch from `center - reach * across` to the opposite point, and round rims."""

    columns: Floats  # (n, 10)

    @classmethod
    def of(
        cls, center: Floats, across: Floats, reach: Floats, radius: Floats, scale: Floats, inner: Floats
    ) -> "Sections":
        return cls(np.vstack([center.T, across.T, reach, radius, scale, inner]).T)

    @property
    def center(self) -> Floats:
        return self.columns[..., 0:3]

    @property
    def across(self) -> Floats:
        """Nearly a unit vector. On a helix it is the axis, so it is not at right angles to the centre line."""
        return self.columns[..., 3:6]

    @property
    def reach(self) -> Floats:
        """Half the width of the flat stretch; 0 on a round coil."""
        return self.columns[..., 6:7]

    @property
    def radius(self) -> Floats:
        """Of the rims, so half the thickness."""
        return self.columns[..., 7:8]

    @property
    def scale(self) -> Floats:
        """The scaling by B-factor, which `reach` and `radius` already include."""
        return self.columns[..., 8:9]

    @property
    def inner(self) -> Floats:
        """1 where the face towards tangent × across is inside a helix, -1 where the other one is."""
        return self.columns[..., 9:10]


class Spline:
    """Places on it are given as a row of the backbone and a fraction: 0 and 1 at that residue's borders."""

    def __init__(self, knots: Knots, controls: Sections) -> None:
        self.knots = knots
        self.controls = controls
        links, own = knots.links, np.asfortranarray(controls.columns)
        before, after = pick(own, links.before), pick(own, links.after)
        # Only at the seam of a ring can `across` flip.
        for neighbor in (Sections(before), Sections(after)):
            neighbor.across[:] = aligned(neighbor.across, controls.across)
        before[links.first, :3] = (2 * own - after)[links.first, :3]
        after[links.last, :3] = (2 * own - before)[links.last, :3]
        beyond = pick(after, links.after)
        powers = (before + 4 * own + after) / 6, (after - before) / 2, (before + after) / 2 - own
        self._powers = [power.astype(np.float32) for power in (*powers, (beyond - before) / 6 + (own - after) / 2)]

        # The speed is taken as a parabola between knots, so that arc length does not depend on the tessellation.
        linear, square, cube = (power[:, :3] for power in self._powers[1:])
        start, middle, end = (norm(linear + 2 * square * t + 3 * cube * t**2)[:, 0] for t in (0, 0.5, 1))
        terms = np.stack([start, (4 * middle - 3 * start - end) / 2, (start - 2 * middle + end) * 2 / 3], axis=1)
        lengths = terms.sum(axis=1, dtype=np.float64)
        arc = np.cumsum(lengths) - lengths
        arc -= arc[knots.pieces.first][np.cumsum(knots.pieces.first) - 1]
        self._arc_powers = np.vstack([arc, terms.T], dtype=np.float32).T

    def at(self, rows: Ints, fractions: Floats) -> tuple[Sections, Sections, Floats]:
        """The sections, their rates of change from knot to knot, and the arc length (n, 1) from the piece's start."""
        # Two residues find their common border in the same interval, so their vertices agree to the last bit.
        whole, part = np.divmod(2 * fractions, 1)
        knot = self.knots.middles[rows] - 1 + whole.astype(int)
        t = part.astype(np.float32)[:, None]
        constant, linear, square, cube = (pick(power, knot) for power in self._powers)
        values = constant + t * (linear + t * (square + t * cube))
        rates = linear + t * (2 * square + 3 * t * cube)
        a, b, c, d = np.hsplit(pick(self._arc_powers, knot), 4)
        return Sections(values), Sections(rates), a + t * (b + t * (c + t * d))

    def count_steps(self, reach: Floats, facet_reach: Floats, tolerance: float) -> Ints:
        """Straight steps for each residue that keep a band within `tolerance` Å of its true shape.

        Per knot, (knots, 1): `reach` is half the band's width, and `facet_reach` half that of one of its facets.
        """
        links, center, across = self.knots.pieces, self.controls.center, self.controls.across
        sag = np.maximum(*(norm(links.bend(center + side * reach * across)) for side in (-1, 1))) / 2
        normal = unit(cross(links.slope(center), across))
        warp = facet_reach * np.abs(dot(links.slope(across), normal))
        steps = np.maximum(np.sqrt(sag / tolerance), warp / tolerance)[:, 0]
        middles = self.knots.middles
        needed = np.maximum(steps[middles], (steps[middles] + np.maximum(steps[middles - 1], steps[middles + 1])) / 2)
        counts: Ints = np.clip(np.ceil(needed - STEP_SLACK), 1, 2 / np.sqrt(tolerance)).astype(int)
        return counts
