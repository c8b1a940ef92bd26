"""Marks as polylines, for the painters that draw pixels."""

from functools import lru_cache
from itertools import cycle
from math import comb

import numpy as np

from mnv.annotate.faces import Face
from mnv.annotate.marks import Path, Text
from mnv.arrays import Floats

_PATH_STEPS, _GLYPH_STEPS = 24, 6  # straight pieces to a Bézier
_MOST_DASHES = 4000
# Bernstein polynomials at each step along a glyph's curve.
_QUADRATIC_WEIGHTS, _CUBIC_WEIGHTS = (
    np.array(
        [
            [comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)]
            for t in np.linspace(0, 1, _GLYPH_STEPS + 1)[1:]
        ]
    )
    for n in (2, 3)
)


def text_contours(text: Text) -> list[Floats]:
    """Polygons (n, 2) on the page, to be filled by the nonzero winding rule."""
    return [
        text.origin + text.size * (contour * run.size + (glyph.x, glyph.y))
        for run in text.shaped.runs
        for glyph in run.glyphs
        for contour in _glyph_contours(run.face, glyph.number)
    ]


def flattened(path: Path) -> Floats:
    """(n, 2). A closed path ends where it starts."""
    points = np.array(path.points, float)
    if path.curved:
        points = _along_cubics(points, _PATH_STEPS)
    return np.vstack([points, points[:1]]) if path.closed else points


def dashed(points: Floats, dash: tuple[float, ...]) -> list[Floats]:
    """The stretches of a polyline that are inked."""
    along = np.concatenate([[0.0], np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()])
    if not dash or along[-1] > _MOST_DASHES * sum(dash):
        return [points]
    stretches, start = [], 0.0
    for index, length in enumerate(cycle(dash)):
        if start >= along[-1]:
            break
        if index % 2 == 0:
            stops = [start, *along[(along > start) & (along < start + length)], start + length]
            stretches.append(np.column_stack([np.interp(stops, along, axis) for axis in points.T]))
        start += length
    return stretches


def _along_cubics(controls: Floats, steps: int) -> Floats:
    t = np.linspace(0, 1, steps + 1)[1:, None]
    a, b, c, d = controls[:-1:3, None], controls[1::3, None], controls[2::3, None], controls[3::3, None]
    curves = (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d
    return np.vstack([controls[:1], curves.reshape(-1, 2)])


@lru_cache(maxsize=2048)
def _glyph_contours(face: Face, number: int) -> list[Floats]:
    """In ems, with y down."""
    pen = _Pen()
    face.font.draw_glyph_with_pen(number, pen)
    return [np.array(each) * (1, -1) / face.em for each in pen.contours]


class _Pen:
    """Takes a glyph's outline by the pen protocol of fontTools, which names the methods."""

    def __init__(self) -> None:
        self.contours: list[list[Floats]] = []

    def moveTo(self, point: Floats) -> None:
        self.contours.append([point])

    def lineTo(self, point: Floats) -> None:
        self.contours[-1].append(point)

    def curveTo(self, *controls: Floats) -> None:
        self.contours[-1] += (_CUBIC_WEIGHTS @ (self.contours[-1][-1], *controls)).tolist()

    def qCurveTo(self, *controls: Floats) -> None:
        self.contours[-1] += (_QUADRATIC_WEIGHTS @ (self.contours[-1][-1], *controls)).tolist()

    def closePath(self) -> None:
        self.contours[-1].append(self.contours[-1][0])
