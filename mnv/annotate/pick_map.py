"""The pick map: which layer and atom each pixel shows, and at what depth. Labels are placed by it."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.records import record
from mnv.scene.layers import Layer
from mnv.scene.representations import Form

_SIDE = 560  # pixels along the page's longer side
# What a label hides at one pixel.
_STICK_CLUTTER, _OPAQUE_CLUTTER, _FAINT_CLUTTER = 2.5, 0.45, 0.1
_FAINT_OPACITY = 0.6  # up to which a layer counts as nearly bare paper
_BACKDROPS = ("membrane",)
_EDGE_CLUTTER = 1.5  # added at a jump in depth
_EDGE_PIXELS, _LEAST_EDGE = 4, 1.0  # such a jump is as deep as so many pixels are wide, and at least so many Å
_FAR_AWAY = -1e6  # Å


class PickMap(Protocol):
    """The renderer's hits for the whole page: arrays (height, width) of any size, top row first."""

    @property
    def layer(self) -> Ints: ...
    @property
    def copy(self) -> Ints: ...
    @property
    def atom(self) -> Ints: ...
    @property
    def depth(self) -> Floats: ...


def for_pick_map(drawing: Drawing) -> Drawing:
    """The drawing at the pick map's size. That is fixed, so that a thumbnail and a poster place labels alike."""
    return replace(drawing, view=drawing.view.scaled(_SIDE / max(drawing.view.size)))


def page_points(drawing: Drawing) -> Floats:
    """The page's width and height."""
    return np.asarray(np.array(drawing.view.size) / drawing.view.point)


def cells(points: Floats, page: Floats, shape: tuple[int, ...]) -> tuple[Ints, Ints]:
    """Rows and columns, in a grid of `shape` over the page, of points (..., 2)."""
    limit = np.array([shape[1], shape[0]])
    found = np.clip(points / page * limit, 0, limit - 1).astype(int)
    return found[..., 1], found[..., 0]


@record
class Clutter:
    """How much a label would spoil at each pixel: nothing on paper, a little on a plain face, most on sticks."""

    solid: Floats
    faint: Floats  # of ghosts and membranes, on which labels may stand

    def is_sticks(self, at: tuple[Ints, Ints]) -> Mask:
        return self.solid[at] >= _STICK_CLUTTER

    @property
    def is_close_up(self) -> bool:
        """Whether the drawing runs off the page, so that there may be no paper to go to."""
        both = self.solid + self.faint
        return bool(self.solid[[0, -1]].any() or self.solid[:, [0, -1]].any() or both[0].any() or both[-1].any())


def is_backdrop(layer: Layer) -> bool:
    return layer.representation in _BACKDROPS


def clutter(drawing: Drawing, pick_map: PickMap | None) -> Clutter:
    if pick_map is None:
        return Clutter(np.zeros((1, 1)), np.zeros((1, 1)))
    is_faint = np.array([*map(_is_faint, drawing.layers), False])[pick_map.layer]
    sticks = [
        each.layer.kind.form in (Form.STICKS, Form.DASHES) or each.layer.representation == "glycans"
        for each in drawing.layers
    ]
    worth = np.array([*np.where(sticks, _STICK_CLUTTER, _OPAQUE_CLUTTER), 0.0])[pick_map.layer]
    step = max(_LEAST_EDGE, _EDGE_PIXELS * drawing.view.size[0] / worth.shape[1] / drawing.view.scale)
    solid, faint = np.where(is_faint, 0.0, worth), np.where(is_faint, _FAINT_CLUTTER, 0.0)
    for cost in (solid, faint):
        depth = np.where(cost > 0, pick_map.depth, _FAR_AWAY)
        cost[1:][np.abs(np.diff(depth, axis=0)) > step] += _EDGE_CLUTTER
        cost[:, 1:][np.abs(np.diff(depth, axis=1)) > step] += _EDGE_CLUTTER
    return Clutter(solid, faint)


def _is_faint(drawn: DrawnLayer) -> bool:
    return drawn.layer.opacity <= _FAINT_OPACITY or drawn.settings.depth_cue.ghost or is_backdrop(drawn.layer)
