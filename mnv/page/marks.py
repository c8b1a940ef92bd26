"""Moving and measuring marks."""

from collections.abc import Iterable
from itertools import pairwise

from mnv.annotate import blocks
from mnv.annotate.marks import Bounds, Line, Mark, Path, Point
from mnv.scene.color import Color


def shifted(marks: Iterable[Mark], right: float, down: float) -> list[Mark]:
    return [blocks.shifted(each, right, down) for each in marks]


def corners(bounds: Bounds) -> tuple[Point, Point, Point, Point]:
    """Clockwise from the top left."""
    left, top, right, bottom = bounds
    return (left, top), (right, top), (right, bottom), (left, bottom)


def outline(bounds: Bounds, color: Color, width: float, name: str) -> Path:
    return Path(corners(bounds), color, width, closed=True, name=name)


def sides(mark: Mark) -> list[Mark]:
    """A frame is painted as four lines, which spares sampling all that it encloses."""
    if not (isinstance(mark, Path) and mark.closed and mark.stroke) or mark.fill or mark.curved or mark.dash:
        return [mark]
    ends = pairwise((*mark.points, mark.points[0]))
    return [Line(start, end, mark.width, mark.stroke, mark.halo, mark.name) for start, end in ends]


def grown(bounds: Bounds, by: float) -> Bounds:
    left, top, right, bottom = bounds
    return left - by, top - by, right + by, bottom + by


def middle(bounds: Bounds) -> Point:
    return (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2


def overlaps(one: Bounds, other: Bounds) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def crosses(start: Point, end: Point, bounds: Bounds) -> bool:
    """Whether a line passes through a box, by Liang and Barsky's clipping."""
    first, last = 0.0, 1.0
    for axis in (0, 1):
        way, low, high = end[axis] - start[axis], bounds[axis] - start[axis], bounds[axis + 2] - start[axis]
        if way:
            first, last = max(first, min(low / way, high / way)), min(last, max(low / way, high / way))
        elif not low < 0 < high:
            return False
    return first < last
