"""Painting marks onto pixels. Every shape becomes polygons, which are scanned on a finer grid."""

import math
from collections.abc import Iterable

import numpy as np
from PIL import Image

from mnv.annotate.marks import Box, Line, Mark, Text, objects
from mnv.annotate.outlines import dashed, flattened, text_contours
from mnv.arrays import Floats
from mnv.scene.color import Color

_SAMPLES_PER_POINT = 24  # at this fineness, rounding does not show
_LEAST_SAMPLES = 4  # along a pixel's side
_BAND_PIXELS = 500_000  # filled at a time
_HALF_TURN = np.exp(1j * np.linspace(-math.pi / 2, math.pi / 2, 11))  # a stroke's round end


def paint_marks(image: Image.Image, marks: Iterable[Mark], point: float) -> None:
    """Paints onto an RGB or RGBA page with `point` pixels to a point. A halo adds nothing to a transparent page."""
    for group in objects(marks):
        for mark in group:
            if not isinstance(mark, Box) and mark.halo:
                _fill(image, point, _halo_edges(mark, mark.halo.reach), (mark.halo.color,), keep_alpha=True)
        for mark in group:
            for edges, colors in _inks(mark):
                _fill(image, point, edges, colors)


def _halo_edges(mark: Mark, reach: float) -> Floats:
    if isinstance(mark, Text):
        return _stroke_edges(text_contours(mark), reach)
    assert not isinstance(mark, Box)
    path = mark.path if isinstance(mark, Line) else mark
    return _stroke_edges(dashed(flattened(path), path.dash), path.halo_width / 2)


def _inks(mark: Mark) -> list[tuple[Floats, tuple[Color, ...]]]:
    if isinstance(mark, Text):
        return [(_edges(text_contours(mark)), (mark.color,))]
    if isinstance(mark, Box):
        face = _rectangle(mark, -mark.border / 2), mark.colors
        return [(_rectangle(mark, mark.border / 2), (mark.border_color,)), face] if mark.border else [face]
    path = mark.path if isinstance(mark, Line) else mark
    points, inks = flattened(path), list[tuple[Floats, tuple[Color, ...]]]()
    if path.fill is not None:
        inks.append((_edges([np.vstack([points, points[:1]])]), (path.fill,)))
    if path.stroke is not None:
        inks.append((_stroke_edges(dashed(points, path.dash), path.width / 2), (path.stroke,)))
    return inks


def _rectangle(box: Box, grow: float) -> Floats:
    left, top, right, bottom = np.add(box.bounds, [-grow, -grow, grow, grow])
    return _edges([np.array([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])])


def _edges(polylines: list[Floats]) -> Floats:
    """(n, 2, 2)"""
    return np.concatenate([np.zeros((0, 2, 2)), *(np.stack([each[:-1], each[1:]], axis=1) for each in polylines)])


def _stroke_edges(polylines: list[Floats], radius: float) -> Floats:
    """A capsule around each segment. All wind the same way, so that they fill as their union."""
    ends = _edges(polylines) @ np.array([1, 1j])
    cap = radius * np.exp(1j * np.angle(ends[:, 1:] - ends[:, :1])) * _HALF_TURN
    corners = np.hstack([ends[:, 1:] + cap, ends[:, :1] - cap])
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    return np.stack([edges.real, edges.imag], axis=-1)


def _coverage(edges: Floats, size: tuple[int, int], samples: int) -> Image.Image:
    """Scan conversion by the nonzero winding rule: the share of each pixel's samples that lie inside."""
    (x0, y0), (x1, y1), (width, height) = samples * edges[:, 0].T, samples * edges[:, 1].T, size
    columns, rows = width * samples, height * samples
    first, last = (np.clip(np.ceil(each - 0.5), 0, rows).astype(int) for each in np.sort([y0, y1], axis=0))
    counts = last - first
    edge = np.repeat(np.arange(len(edges)), counts)
    row = np.arange(len(edge)) + np.repeat(last - counts.cumsum(), counts)
    rise = (y1 - y0)[edge]
    x = x0[edge] + (row + 0.5 - y0[edge]) / rise * (x1 - x0)[edge]
    cell = row * (columns + 1) + np.clip(np.ceil(x - 0.5), 0, columns).astype(int)

    # Only the ends of spans count. Each adds to its own pixel in part, and to all further right in full.
    order = np.argsort(cell, kind="stable")
    change = np.diff((np.sign(rise)[order].cumsum() != 0).astype(np.int8), prepend=0)
    row, column = np.divmod(cell[order[change != 0]], columns + 1)
    (pixel, before), change = np.divmod(column, samples), change[change != 0]
    pixel += row // samples * (width + 2)
    shares = np.append(change * (samples - before), change * before)
    steps = np.bincount(np.append(pixel, pixel + 1), shares, height * (width + 2)).reshape(height, -1)
    return Image.fromarray((steps[:, :width].cumsum(axis=1) * (255 / samples**2) + 0.5).astype(np.uint8))


def _fill(image: Image.Image, point: float, edges: Floats, colors: tuple[Color, ...], keep_alpha: bool = False) -> None:
    """Fills the polygons with a colour, or with a gradient across their bounds."""
    if not len(edges):
        return
    edges = edges * point
    low, high = edges.min(axis=(0, 1)), edges.max(axis=(0, 1))
    left, top = (max(math.floor(each), 0) for each in low)
    right, bottom = (min(math.ceil(each), most) for each, most in zip(high, image.size, strict=True))
    if right <= left or bottom <= top:
        return
    width, height = size = right - left, bottom - top
    samples = max(math.ceil(_SAMPLES_PER_POINT / point), _LEAST_SAMPLES)
    cover, band = Image.new("L", size), max(_BAND_PIXELS // width, 1)
    for start in range(0, height, band):
        cover.paste(_coverage(edges - (left, top + start), (width, min(band, height - start)), samples), (0, start))

    stops = np.linspace(low[0], high[0], len(colors))
    row = np.stack([np.interp(np.arange(left, right) + 0.5, stops, each) for each in np.transpose(colors)], axis=-1)
    paint = Image.fromarray(np.rint(row[None] * 255).astype(np.uint8)).resize(size, Image.Resampling.NEAREST)
    if image.mode == "RGB":
        image.paste(paint, (left, top), cover)
    elif keep_alpha:
        paint.putalpha(image.crop((left, top, right, bottom)).getchannel("A"))
        image.paste(paint, (left, top), cover)
    else:
        paint.putalpha(cover)
        image.alpha_composite(paint, (left, top))
