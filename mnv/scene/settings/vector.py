"""Settings for SVG and PDF."""

from typing import Annotated, ClassVar

from mnv.scene.settings.declare import Group, about


class Vector(Group, frozen=True):
    """How a figure becomes paths in SVG and PDF."""

    per_layer: ClassVar[bool] = False

    bands: Annotated[int, about("Number of flat tones that stand for smooth shading", 1, 32, basic=True)] = 12
    plotter: Annotated[bool, about("Strokes only, of one width, ordered for a pen plotter", basic=True)] = False
    pen: Annotated[float, about("Width of the plotter's pen", 0.02, 5, "mm")] = 0.25
    spacing: Annotated[float, about("Least distance between the plotter's strokes, centre to centre", 0, 10, "mm")] = (
        0.4
    )
