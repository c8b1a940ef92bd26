"""Where the page lies on the canvas. The picture runs on beyond it, veiled, so that a crop can be judged."""

import math
from dataclasses import replace
from typing import Self

import msgspec
import numpy as np

from mnv.arrays import Floats
from mnv.records import record
from mnv.scene.camera import Frame, as_vector
from mnv.scene.view import View
from mnv.vectors import rotation_about, rotation_axis

Box = tuple[float, float, float, float]
"""Left, top, width and height."""

_BORDER = 18  # pixels of desk round the page


@record
class Viewport:
    view: View  # of the whole canvas, in its logical pixels
    page: Box

    @classmethod
    def fitted(cls, page: View, size: tuple[int, int]) -> Self:
        """The page as large as a canvas of `size` holds it."""
        factor = min(max(size[axis] - 2 * _BORDER, 8) / page.size[axis] for axis in (0, 1))
        width, height = page.size[0] * factor, page.size[1] * factor
        view = replace(page, size=size, scale=page.scale * factor, point=page.point * factor)
        return cls(view, ((size[0] - width) / 2, (size[1] - height) / 2, width, height))

    def edged(self, frame: Frame) -> Self:
        """With the page's edges on another frame, and the molecule left as it is."""
        x, y, _ = self.view.project(np.array([frame.center]))[0].tolist()
        width, height = 2 * frame.half_width * self.view.scale, 2 * frame.half_height * self.view.scale
        return replace(self, page=(x - width / 2, y - height / 2, width, height))

    def toward(self, other: Self, share: float) -> Self:
        """A step on the way to another viewport of the same canvas."""
        start, end = self.view, other.view
        center = _mix(start.frame.center, end.frame.center, share)
        view = replace(
            end,
            rotation=_turned(start.rotation, end.rotation, share),
            frame=msgspec.structs.replace(end.frame, center=as_vector(center)),
            scale=1 / float(_mix(1 / start.scale, 1 / end.scale, share)),
            point=float(_mix(start.point, end.point, share)),
            convergence=float(_mix(start.convergence, end.convergence, share)),
        )
        return replace(self, view=view, page=tuple(_mix(self.page, other.page, share).tolist()))

    def matches(self, other: Self) -> bool:
        """Whether both put every atom on the same pixel."""
        first, second = self.view, other.view
        same = (first.size, first.scale, first.convergence) == (second.size, second.scale, second.convergence)
        return same and first.frame.center == second.frame.center and np.array_equal(first.rotation, second.rotation)


def _mix(start: object, end: object, share: float) -> Floats:
    mixed: Floats = np.asarray(start, float) * (1 - share) + np.asarray(end, float) * share
    return mixed


def _turned(start: Floats, end: Floats, share: float) -> Floats:
    """Part of the shortest turn between two rotations."""
    whole = end @ start.T
    axis = rotation_axis(whole)
    angle = math.atan2((whole * np.cross(np.eye(3), axis)).sum(), np.trace(whole) - 1)
    return rotation_about(axis, share * angle) @ start
