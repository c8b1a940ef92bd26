"""A disc of bilayer, cut open towards the viewer.

From the side, the cut runs through the protein, and shows the two leaflets. As the view rises the cut moves forward,
until the disc is whole from above.
"""

from functools import cached_property

import numpy as np

from mnv.analysis.membrane import Membrane
from mnv.arrays import Floats, Ints
from mnv.geometry.primitives import Mesh
from mnv.records import record
from mnv.vectors import perpendicular, unit

_SIDES = 96
_MARGIN_FROM_ABOVE = 0.4  # of the margin; all round the protein, the whole of it would dwarf that
_CLOSING = np.sin(np.radians([35.0, 62.0]))  # the heights of the view between which the cut moves forward


@record
class Section:
    """Its own coordinates run across the view, towards the viewer, and along the membrane's normal."""

    membrane: Membrane
    axes: Floats  # (3, 3): those directions, as rows
    span: tuple[float, float]  # across the view
    radius: float  # towards the viewer
    closure: float  # from 0 for a cut through the middle to 1 for none

    @classmethod
    def facing(cls, membrane: Membrane, core: float, margin: float, atoms: Floats, viewer: Floats) -> "Section":
        """From the side it is wide enough to pass behind all `atoms`. `viewer` is a unit direction."""
        normal = membrane.normal
        rise = float(viewer @ normal)
        forward = unit(viewer - rise * normal) if abs(rise) < 0.9999 else perpendicular(normal)
        axes = np.array([np.cross(forward, normal), forward, normal])
        closure = float(np.interp(abs(rise), _CLOSING, (0, 1)))
        radius = core + margin * (1 - (1 - _MARGIN_FROM_ABOVE) * closure)
        across = (atoms - membrane.center) @ axes[0]
        low, high = float(across.min(initial=-radius)), float(across.max(initial=radius))
        span = low + closure * (-radius - low), high + closure * (radius - high)
        return cls(membrane, axes, span, radius, closure)

    def to_world(self, points: Floats) -> Floats:
        return np.asarray(self.membrane.center + points @ self.axes)

    def from_world(self, points: Floats) -> Floats:
        return np.asarray((points - self.membrane.center) @ self.axes.T)

    @cached_property
    def ellipse(self) -> Floats:
        """(n, 2), anticlockwise from the right."""
        turn, (low, high) = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False), self.span
        return np.column_stack([(low + high) / 2 + (high - low) / 2 * np.cos(turn), self.radius * np.sin(turn)])

    @cached_property
    def rim(self) -> Floats:
        """The ellipse, with what is cut away laid on the cut."""
        return np.asarray(np.minimum(self.ellipse, (np.inf, self.closure * self.radius)))

    def slab(self, levels: Floats, owners: Ints, face: int, inset: float = 0.0) -> Mesh:
        """A solid with a stripe between each two `levels`. `face` owns its top and bottom."""
        middle = np.array([sum(self.span) / 2, 0.0])
        rim = np.minimum(self.ellipse - inset * unit(self.ellipse - middle), self.rim.max(axis=0) - inset)
        along = np.roll(rim, -1, axis=0) - np.roll(rim, 1, axis=0)
        outward = np.column_stack([unit(along[:, ::-1] * (1, -1)), np.zeros(_SIDES)])
        here = np.arange(_SIDES)
        after = np.roll(here, -1)
        wall = np.concatenate(
            [np.column_stack(each) for each in ((here, after, after + _SIDES), (here, after + _SIDES, here + _SIDES))]
        )
        fan = np.column_stack([np.full(_SIDES - 2, 0), here[1:-1], here[2:]])

        def ring(level: float) -> Floats:
            return np.column_stack([rim, np.full(_SIDES, level)])

        up = np.tile((0.0, 0.0, 1.0), (_SIDES, 1))
        parts = [(ring(levels[0]), -up, fan[:, ::-1], face), (ring(levels[-1]), up, fan, face)]
        for low, high, owner in zip(levels[:-1], levels[1:], owners, strict=True):
            parts.append((np.vstack([ring(low), ring(high)]), np.vstack([outward, outward]), wall, owner))
        vertices, normals, triangles, owned = zip(*parts, strict=True)
        sizes = [len(each) for each in vertices]
        return Mesh(
            self.to_world(np.concatenate(vertices)),
            np.concatenate(normals) @ self.axes,
            np.concatenate([each + first for each, first in zip(triangles, np.cumsum([0, *sizes]), strict=False)]),
            np.repeat(owned, sizes),
        )
