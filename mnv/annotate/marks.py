"""What annotations come to on the page. Lengths are in points, from the top left corner, with y down.

Marks are painted in order, each over its own halo: a stroke of the paper's colour with round joins and ends.
Neighbours with the same `name` are one object: a named group in vectors, with all its halos under all its ink.
"""

from collections.abc import Iterable

from mnv.annotate.font import CAP_HEIGHT, DESCENT, ShapedLine, shaped
from mnv.annotate.markup import Span, printable
from mnv.records import value_record
from mnv.scene.color import Color
from mnv.scene.items import Item

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]
"""Left, top, right and bottom."""


@value_record
class Halo:
    reach: float  # beyond the mark's own edge
    color: Color


@value_record
class Tag:
    """A placed label, for dragging: `Annotations.moved(key, offset)` puts the middle of `bounds` at anchor + offset."""

    key: str
    source: Item
    anchor: Point
    bounds: Bounds


@value_record
class Text:
    """One line of plain text. `typesetting.set_text` makes one from words with markup."""

    text: str
    origin: Point  # the left end of the baseline
    size: float
    color: Color
    halo: Halo | None = None
    tag: Tag | None = None
    bold: bool = False
    italic: bool = False
    name: str = ""
    marked_up: tuple[Span, ...] = ()  # `text` in its several styles, in place of `bold` and `italic`

    @property
    def spans(self) -> tuple[Span, ...]:
        return self.marked_up or (Span(printable(self.text), self.bold, self.italic),)

    @property
    def shaped(self) -> ShapedLine:
        return shaped(self.spans)

    @property
    def width(self) -> float:
        return self.shaped.width * self.size

    @property
    def bounds(self) -> Bounds:
        x, y = self.origin
        return x, y - CAP_HEIGHT * self.size, x + self.width, y + DESCENT * self.size


@value_record
class Path:
    """A polyline or, if `curved`, cubic Béziers through 3n + 1 points. Its stroke has round joins and ends."""

    points: tuple[Point, ...]
    stroke: Color | None = None
    width: float = 0.5
    fill: Color | None = None
    closed: bool = False
    curved: bool = False
    dash: tuple[float, ...] = ()  # lengths with and without ink, in turn
    halo: Halo | None = None
    name: str = ""
    source: Item | None = None  # the arrow, bracket, circle or angle that it draws

    @property
    def halo_width(self) -> float:
        return (0.0 if self.stroke is None else self.width) + (2 * self.halo.reach if self.halo else 0.0)


@value_record
class Line:
    """With round ends."""

    start: Point
    end: Point
    width: float
    color: Color
    halo: Halo | None = None
    name: str = ""

    @property
    def path(self) -> Path:
        return Path((self.start, self.end), self.color, self.width, halo=self.halo, name=self.name)


@value_record
class Box:
    """A swatch, a bar or, with several colours, an even gradient through them from left to right."""

    bounds: Bounds
    colors: tuple[Color, ...]
    border: float = 0.0  # width of a stroke centred on the edge
    border_color: Color = (0.0, 0.0, 0.0)
    name: str = ""


Mark = Text | Line | Path | Box


def objects(marks: Iterable[Mark]) -> list[list[Mark]]:
    """Neighbours that share a name together, and every other mark alone."""
    groups: list[list[Mark]] = []
    for mark in marks:
        if groups and mark.name and mark.name == groups[-1][0].name:
            groups[-1].append(mark)
        else:
            groups.append([mark])
    return groups
