"""Painting marks onto pixels."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from PIL import Image, ImageDraw

from mnv.annotate.font import font, text_width
from mnv.annotate.marks import Bounds, Box, Line, Mark, Point, Text
from mnv.scene.color import Color

_SAMPLES_PER_POINT = 24  # at this fineness, neither hinting nor rounding shows

_Place = Callable[[float, float], Point]
_Shape = Callable[[ImageDraw.ImageDraw, _Place, float], None]
"""Draws in white, given where a point of the page falls and how many samples make a point."""


def paint_marks(image: Image.Image, marks: Iterable[Mark], point: float) -> None:
    """Paints onto an RGB or RGBA page with `point` pixels to a point. A halo adds nothing to a transparent page."""
    for mark in marks:
        if isinstance(mark, Box):
            _paint_box(image, mark, point)
            continue
        if mark.halo:
            _fill(image, point, *_outline(mark, mark.halo.reach), (mark.halo.color,), keep_alpha=True)
        _fill(image, point, *_outline(mark, 0.0), (mark.color,))


def _outline(mark: Text | Line, grow: float) -> tuple[Bounds, _Shape]:
    return _text(mark, grow) if isinstance(mark, Text) else _line(mark, grow)


def _text(mark: Text, grow: float) -> tuple[Bounds, _Shape]:
    def shape(draw: ImageDraw.ImageDraw, place: _Place, scale: float) -> None:
        draw.text(place(x, y), mark.text, 255, font(mark.size * scale), "ls", stroke_width=grow * scale)

    (x, y), pad = mark.origin, grow + 0.4 * mark.size
    return (x - pad, y - mark.size - pad, x + text_width(mark.text, mark.size) + pad, y + pad), shape


def _line(mark: Line, grow: float) -> tuple[Bounds, _Shape]:
    radius = mark.width / 2 + grow
    heading = math.atan2(mark.end[1] - mark.start[1], mark.end[0] - mark.start[0])
    half_turn = heading + np.linspace(-math.pi / 2, math.pi / 2, 13)
    cap = radius * np.column_stack([np.cos(half_turn), np.sin(half_turn)])
    corners = np.concatenate([mark.end + cap, mark.start - cap])
    (left, top), (right, bottom) = corners.min(axis=0), corners.max(axis=0)
    return (left, top, right, bottom), lambda draw, place, _: draw.polygon([place(*each) for each in corners], 255)


def _paint_box(image: Image.Image, box: Box, point: float) -> None:
    def rectangle(grow: float) -> tuple[Bounds, _Shape]:
        left, top, right, bottom = np.add(box.bounds, [-grow, -grow, grow, grow]).tolist()

        def shape(draw: ImageDraw.ImageDraw, place: _Place, _: float) -> None:
            x0, y0, x1, y1 = (round(each) for each in (*place(left, top), *place(right, bottom)))
            draw.rectangle((x0, y0, max(x1 - 1, x0), max(y1 - 1, y0)), 255)

        return (left, top, right, bottom), shape

    if box.border:
        _fill(image, point, *rectangle(box.border / 2), (box.border_color,))
    _fill(image, point, *rectangle(-box.border / 2), box.colors)


def _fill(
    image: Image.Image, point: float, bounds: Bounds, shape: _Shape, colors: tuple[Color, ...], keep_alpha: bool = False
) -> None:
    """Fills a shape with a colour, or with a gradient across its bounds."""
    left, top = (max(math.floor(each * point) - 1, 0) for each in bounds[:2])
    right, bottom = (min(math.ceil(each * point) + 1, most) for each, most in zip(bounds[2:], image.size, strict=True))
    if right <= left or bottom <= top:
        return
    size = right - left, bottom - top
    samples = max(1, min(max(math.ceil(_SAMPLES_PER_POINT / point), 3), math.isqrt(30_000_000 // math.prod(size))))
    fine = Image.new("L", (size[0] * samples, size[1] * samples))
    shape(
        ImageDraw.Draw(fine), lambda x, y: ((x * point - left) * samples, (y * point - top) * samples), point * samples
    )
    cover = fine.reduce(samples)

    stops = np.linspace(bounds[0], bounds[2], len(colors)) * point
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
