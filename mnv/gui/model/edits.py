"""Changes to a scene, as functions from one scene to the next."""

from typing import TypeVar

import numpy as np
from msgspec.structs import replace

from mnv.gui.model.shot import Box, Shot
from mnv.scene.camera import Camera, Frame, as_vector
from mnv.scene.scene import Layer, Scene

T = TypeVar("T")


def spliced(items: tuple[T, ...], index: int, *new: T) -> tuple[T, ...]:
    """`items` with the one at `index` replaced by any number of others."""
    return (*items[:index], *new, *items[index + 1 :])


def with_layer(scene: Scene, layers: tuple[Layer, ...], index: int, *new: Layer) -> Scene:
    """`layers` are those that the scene shows, which it may have left to the structure until now."""
    return replace(scene, layers=spliced(layers, index, *new))


def with_camera(scene: Scene, camera: Camera) -> Scene:
    return replace(scene, camera=camera)


def shaped(frame: Frame, aspect: float) -> Frame:
    """The least frame of that width over height which holds `frame`."""
    half_width = max(frame.half_width, frame.half_height * aspect)
    return replace(frame, half_width=half_width, half_height=half_width / aspect)


def cropped(shot: Shot, page: Box) -> Frame:
    """The frame that shows just the part `page` of the canvas."""
    left, top, width, height = page
    view = shot.view
    center = view.unproject(np.array([[left + width / 2, top + height / 2, 0.0]]))[0]
    return Frame(as_vector(center), width / 2 / view.scale, height / 2 / view.scale, view.frame.half_depth)
