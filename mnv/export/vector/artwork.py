"""What the tracer makes and the writers write: named groups of paths."""

from collections.abc import Sequence
from dataclasses import replace

from PIL.Image import Image

from mnv.annotate.marks import Bounds, Mark, Path
from mnv.arrays import Floats
from mnv.export.vector.splines import Splines
from mnv.records import record
from mnv.scene.color import Color

PLOTTED_BORDER = 0.5  # points: the outline that a plotter draws in place of a filled box


@record
class FilledPaths:
    """Closed paths, filled as one; those that run the other way around are holes."""

    paths: Splines
    color: Color
    opacity: float = 1.0


@record
class StrokedPaths:
    """Paths drawn with one round pen. A path of no length is a dot."""

    paths: Splines
    color: Color
    width: float  # samples


@record
class PathGroup:
    """Painted in order, and then laid down as one with its opacity."""

    name: str
    items: "Sequence[Item]"
    opacity: float = 1.0


Item = PathGroup | FilledPaths | StrokedPaths


def group(name: str, items: Sequence[Item], opacity: float = 1.0) -> list[PathGroup]:
    """A list that holds the group, or nothing if that would be empty."""
    return [PathGroup(name, items, opacity)] if items else []


@record
class PanelArtwork:
    """One of a page's panels. All of it is placed as on the page."""

    name: str
    bounds: Bounds  # to which its paths are clipped, or which its picture fills
    content: "Artwork | Image"
    marks: Sequence[Mark]


@record
class Artwork:
    size: tuple[float, float]  # of the page in points
    paper: Color | None
    layers: list[PathGroup]
    point: float  # samples to a point
    corner: complex  # where the paths' origin lies on the page, in samples
    plotted: bool = False  # nothing may be filled
    panels: Sequence[PanelArtwork] = ()


def as_color(values: Floats) -> Color:
    red, green, blue = values.tolist()
    return red, green, blue


def plotted_path(path: Path) -> Path:
    """With an outline in place of its fill."""
    if path.stroke is None:
        return replace(path, stroke=path.fill, width=PLOTTED_BORDER, fill=None)
    return replace(path, fill=None)
