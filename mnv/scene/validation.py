"""Checking a scene that came from a file, which anyone may have written."""

import math
from collections.abc import Callable

import numpy as np
from msgspec.structs import replace

from mnv.errors import MnvError, unknown
from mnv.scene.camera import Camera
from mnv.scene.color import check_scheme
from mnv.scene.scene import REPRESENTATIONS, Layer, Paint, Scene
from mnv.scene.settings import Values, checked, declaration
from mnv.scene.style import Style
from mnv.structure import check_selection

_MOST = 2000  # layers, paints, labels or distances
_FARTHEST = 1e9  # Å, or points


def with_values(scene: Scene, change: Callable[[Values], Values], styles_only: bool = False) -> Scene:
    """The scene with `change` applied to every table of settings in it, or to those of its styles."""

    def style(old: Style) -> Style:
        return replace(old, values=change(old.values))

    def own(values: Values) -> Values:
        return values if styles_only else change(values)

    layers = scene.layers and tuple(
        replace(each, style=each.style and style(each.style), settings=own(each.settings)) for each in scene.layers
    )
    return replace(scene, style=style(scene.style), settings=own(scene.settings), layers=layers)


def checked_scene(scene: Scene, inputs: int) -> Scene:
    """The scene with its settings under their proper names and types, or an MnvError for the first fault."""
    annotations, layers = scene.annotations, scene.layers or ()
    paints = [*scene.paints, *(paint for layer in layers for paint in layer.paints)]
    if max(map(len, (layers, paints, annotations.labels, annotations.distances))) > _MOST:
        raise MnvError(f"it has more than the limit of {_MOST:,} layers, colours, labels or distances.")
    scene = with_values(scene, checked)
    if scene.style.representation:
        Layer.create(scene.style.representation)
    for layer in scene.layers or ():
        _check_layer(layer)
    for paint in paints:
        _check_paint(paint)
    for distance in annotations.distances:
        check_selection(distance.first)
        check_selection(distance.second)
    check_camera(scene.camera)
    if scene.placements and (len(scene.placements) != inputs or not all(map(_is_rigid, scene.placements))):
        raise MnvError("its placements are not one rigid motion for each input.")
    if not all(math.isfinite(row[3]) for row in scene.values):
        raise MnvError("a residue's value is not a finite number.")
    if not _in_reach(list(annotations.offsets.values())):
        raise MnvError("a label's offset is not a finite number.")
    return scene


def check_camera(camera: Camera) -> None:
    if not all(_is_rotation(each) for each in (camera.home, camera.turn) if each is not None):
        raise MnvError("its camera's rotation is not a rotation.")
    if frame := camera.frame:
        halves = frame.half_width, frame.half_height, frame.half_depth
        if not _in_reach([*frame.center, *halves]) or min(halves[:2]) < 1e-6 or frame.half_depth < 0:
            raise MnvError("its camera frames nothing, or is infinitely far away.")
    if camera.focus:
        check_selection(camera.focus)


def _check_layer(layer: Layer) -> None:
    if layer.representation not in REPRESENTATIONS:
        raise unknown("representation", layer.representation, REPRESENTATIONS)
    if not 0 <= layer.opacity <= 1:
        raise MnvError(f"opacity must be a number from 0 to 1, not {layer.opacity}.")
    if layer.selection:
        check_selection(layer.selection)
    for name in layer.settings:
        if not declaration(name).per_layer:
            raise MnvError(f"{name} holds for the whole figure, so it cannot be set on one layer.")


def _check_paint(paint: Paint) -> None:
    if check_scheme(paint.color) != paint.color:
        raise MnvError(f"the colour {paint.color!r} should be written {check_scheme(paint.color)!r}.")
    if paint.selection:
        check_selection(paint.selection)


def _in_reach(numbers: object) -> bool:
    return bool((np.abs(np.asarray(numbers, float)) < _FARTHEST).all())


def _is_rotation(rows: object) -> bool:
    matrix = np.asarray(rows, float)
    return (
        _in_reach(matrix) and np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-3) and bool(np.linalg.det(matrix) > 0)
    )


def _is_rigid(numbers: tuple[float, ...]) -> bool:
    if len(numbers) != 16 or numbers[12:] != (0, 0, 0, 1):
        return False
    return _in_reach(numbers) and _is_rotation(np.reshape(numbers, (4, 4))[:3, :3])
