"""A figure's labels and marks as the window holds them, at rest and while frames play."""

import dataclasses

import numpy as np
from msgspec.structs import replace

from mnv import annotate
from mnv.annotate.marks import Mark, Tag, Text
from mnv.annotate.pick_map import PickMap, cells, page_points
from mnv.arrays import Floats
from mnv.compose.drawing import Drawing
from mnv.gui.model.rewording import LegendEntry, legend_entries
from mnv.records import record
from mnv.scene.annotations import Offset
from mnv.scene.view import View


@record
class PlacedMarks:
    """A page's annotations as they lie in one view."""

    view: View
    marks: list[Mark]
    anchors: dict[str, Floats]  # where in the world each label points, by key
    offsets: dict[str, Offset]  # of each from there, before the page's edge pushed it in
    legend: list[LegendEntry]


def placed_marks(drawing: Drawing, hits: PickMap | None) -> PlacedMarks:
    marks, anchors = annotate.lay_out(drawing, hits), {}
    for tag in _tags(marks):
        depth = 0.0
        if hits is not None:
            depth = float(hits.depth[cells(np.array(tag.anchor), page_points(drawing), hits.depth.shape)])
        x, y = np.multiply(tag.anchor, drawing.view.point)
        anchors[tag.key] = drawing.view.unproject(np.array([[x, y, depth if np.isfinite(depth) else 0.0]]))[0]
    offsets = {tag.key: offset_of(tag) for tag in _tags(marks)} | drawing.scene.annotations.offsets
    return PlacedMarks(
        drawing.view, marks, anchors, offsets, [] if hits is None else legend_entries(marks, {"": drawing})
    )


def next_frame(drawing: Drawing, last: PlacedMarks | None) -> PlacedMarks:
    """As in a movie, each label keeps its offset from its atoms. That needs no pick map, and so no worker."""
    annotations = drawing.scene.annotations
    annotations = replace(annotations, offsets=(last.offsets if last else {}) | annotations.offsets)
    return placed_marks(dataclasses.replace(drawing, scene=replace(drawing.scene, annotations=annotations)), None)


def offset_of(tag: Tag, right: float = 0.0, down: float = 0.0) -> Offset:
    """From what a label names to its middle, once it is moved by so many points."""
    left, top, end, bottom = tag.bounds
    return (left + end) / 2 + right - tag.anchor[0], (top + bottom) / 2 + down - tag.anchor[1]


def _tags(marks: list[Mark]) -> list[Tag]:
    return [mark.tag for mark in marks if isinstance(mark, Text) and mark.tag]
