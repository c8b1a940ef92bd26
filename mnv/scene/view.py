"""A camera on a page of so many pixels.

View space is in Å, from the frame's centre: x right, y up, z towards the viewer. The eye is on the z axis.
"""

import math
from dataclasses import replace
from typing import Self

import numpy as np

from mnv.arrays import Floats
from mnv.records import record
from mnv.scene.camera import IDENTITY, Camera, Frame
from mnv.scene.settings import Settings
from mnv.scene.settings.page import Lens

POINTS_PER_MM = 72 / 25.4
DEFAULT_WIDTH = 1600
_GHOST_PAGE, _GHOST_DEPTH = 1.6, 1.5  # in half pages, and in radii of the frame


def convergence(lens: Lens, half_size: float) -> float:
    """One over the eye's distance from the centre, so 0 for an orthographic view."""
    return math.tan(math.radians(lens.fov / 2)) / half_size if lens.projection == "perspective" else 0.0


@record
class View:
    size: tuple[int, int]  # the page in pixels
    rotation: Floats  # (3, 3), world to view
    home: Floats  # (3, 3), world to the view that strokes are laid out for
    frame: Frame
    scale: float  # pixels per Å at the centre
    convergence: float
    point: float  # pixels per typographic point

    @classmethod
    def of(cls, camera: Camera, settings: Settings, size: tuple[int, int] | None = None) -> Self:
        """The view of a settled camera. With no size, the page is as high as the frame needs."""
        frame = camera.frame
        assert frame is not None
        width, height = size or page_size(frame)
        return cls(
            size=(width, height),
            rotation=camera.rotation,
            home=np.array(camera.home or IDENTITY),
            frame=frame,
            scale=min(width / frame.half_width, height / frame.half_height) / 2,
            convergence=convergence(settings.camera, max(frame.half_width, frame.half_height)),
            point=width / (settings.page.width * POINTS_PER_MM),
        )

    def scaled(self, factor: float) -> Self:
        """The same page with `factor` times as many pixels along each side."""
        size = max(1, round(self.size[0] * factor)), max(1, round(self.size[1] * factor))
        return replace(self, size=size, scale=self.scale * factor, point=self.point * factor)

    @property
    def ghost_reach(self) -> Floats:
        """Å from the centre along x, y and z at which a ghost has faded away."""
        return np.append(_GHOST_PAGE * np.array(self.size) / 2 / self.scale, _GHOST_DEPTH * self.frame.radius)

    def to_view(self, world: Floats) -> Floats:
        return np.asarray((world - np.array(self.frame.center)) @ self.rotation.T)

    def magnification(self, z: Floats) -> Floats:
        """Pixels per Å at depth `z`."""
        return self.scale / np.maximum(1 - self.convergence * z, 1e-3)

    def project(self, world: Floats) -> Floats:
        """(n, 3): pixels from the page's left and top edges, and view z."""
        x, y, z = self.to_view(world).T
        scale = self.magnification(z)
        return np.stack([self.size[0] / 2 + x * scale, self.size[1] / 2 - y * scale, z], axis=-1)

    def unproject(self, page: Floats) -> Floats:
        """The inverse of `project`."""
        x, y, z = page.T
        scale = self.magnification(z)
        view = np.stack([(x - self.size[0] / 2) / scale, (self.size[1] / 2 - y) / scale, z], axis=-1)
        return np.asarray(view @ self.rotation + self.frame.center)


def page_size(frame: Frame, width: int = DEFAULT_WIDTH) -> tuple[int, int]:
    """A page that fits the frame, but is neither a sliver nor a tower."""
    return width, max(1, round(width * min(max(frame.half_height / frame.half_width, 0.2), 2.0)))
