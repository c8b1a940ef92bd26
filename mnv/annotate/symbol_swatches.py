"""The flat symbols of sugars, for a legend."""

import numpy as np

from mnv.annotate.marks import Path
from mnv.annotate.text_style import TextStyle
from mnv.records import value_record
from mnv.scene.color import Color

_WHITE = 1.0, 1.0, 1.0
# Corners, the turn of the first from the top in degrees, and their distance from the middle in half widths.
_POLYGONS = {
    "circle": (48, 0, (1.05,)),
    "square": (4, 45, (1.34,)),
    "diamond": (4, 0, (1.2,)),
    "triangle": (3, 0, (1.25,)),
    "star": (10, 0, (1.25, 0.55)),
    "pentagon": (5, 0, (1.1,)),
    "hexagon": (6, 30, (1.1,)),
}
_COLORED_CORNERS = {"crossed": [3, 0, 1], "upper": [3, 0, 1], "lower": [1, 2, 3], "left": [2, 3, 0]}


@value_record
class Symbol:
    shape: str
    color: Color


def symbol_swatch(symbol: Symbol, middle: tuple[float, float], half: float, style: TextStyle) -> list[Path]:
    (division, _, name), color = symbol.shape.rpartition(" "), symbol.color
    count, turn, radii = _POLYGONS[name]
    angles = np.radians(turn + np.arange(count) * 360 / count)
    corners = half * np.resize(radii, count)[:, None] * np.column_stack([np.sin(angles), -np.cos(angles)])
    corners[:, 1] -= (corners[:, 1].max() + corners[:, 1].min()) / 2
    points = [(middle[0] + x, middle[1] + y) for x, y in corners.tolist()]
    parts = (
        [(points, _WHITE), ([points[i] for i in _COLORED_CORNERS[division]], color)] if division else [(points, color)]
    )
    return [Path(tuple(each), style.ink, style.hairline, fill, closed=True) for each, fill in parts]
