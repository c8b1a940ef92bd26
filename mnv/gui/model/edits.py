"""Changes to a scene, as functions from one scene to the next."""

import re
from typing import TypeVar

import numpy as np
from msgspec.structs import replace

from mnv.gui.model.shot import Box, Shot
from mnv.scene.camera import Camera, Frame, as_vector
from mnv.scene.scene import Layer, Paint, Scene

T = TypeVar("T")

_BY_INPUT = "color.scheme", "input"


def spliced(items: tuple[T, ...], index: int, *new: T) -> tuple[T, ...]:
    """`items` with the one at `index` replaced by any number of others."""
    return (*items[:index], *new, *items[index + 1 :])


def with_layer(scene: Scene, layers: tuple[Layer, ...], index: int, *new: Layer) -> Scene:
    """`layers` are those that the scene shows, which it may have left to the structure until now."""
    return replace(scene, layers=spliced(layers, index, *new))


def with_camera(scene: Scene, camera: Camera) -> Scene:
    return replace(scene, camera=camera)


def with_overlay(scene: Scene, fitted: Scene, earlier: int) -> Scene:
    """Takes the placements of `fitted`. Coloured parts keep to the `earlier` inputs, so that new ones stand out."""

    def confined(paints: tuple[Paint, ...]) -> tuple[Paint, ...]:
        inputs = "+".join(str(number + 1) for number in range(earlier))
        return tuple(
            replace(each, selection=f"{_grouped(each.selection)} and input {inputs}")
            if each.selection and not re.search(r"\binput\b", each.selection, re.IGNORECASE)
            else each
            for each in paints
        )

    layers = scene.layers and tuple(replace(each, paints=confined(each.paints)) for each in scene.layers)
    scene = replace(
        scene, layers=layers, paints=confined(scene.paints), placements=fitted.placements, align=fitted.align
    )
    return scene.with_settings(dict([_BY_INPUT]))


def _grouped(selection: str) -> str:
    """In parentheses, unless it is a single term."""
    return selection if re.fullmatch(r"(chain|resi|resn|name) [\w+'-]+|\w+", selection) else f"({selection})"


def without_input(scene: Scene, index: int, remaining: int) -> Scene:
    settings = {name: value for name, value in scene.settings.items() if remaining > 1 or (name, value) != _BY_INPUT}
    return replace(scene, placements=spliced(scene.placements, index), settings=settings)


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
