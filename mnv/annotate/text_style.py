"""The colours and weights that a figure's annotations share."""

from typing import Self

from mnv.annotate.marks import Halo
from mnv.records import value_record
from mnv.scene.color import Color, ink_color, paper_color
from mnv.scene.settings import Settings

_HAIRLINE = 0.055  # ems
_STROKES = (0.07, 0.16)  # ems, between which a mark's stroke is as wide as the style's outlines
_LINE_HALO = 0.4  # of a text's halo


@value_record
class TextStyle:
    size: float  # of the text, in points
    ink: Color
    paper: Color
    halo_share: float
    heading: float  # the size of titles and of the names of parts
    stroke: float  # of brackets, circles and the like

    @classmethod
    def of(cls, settings: Settings) -> Self:
        paper = paper_color(settings.page.background)
        label = settings.label
        stroke = min(max(settings.outline.width, _STROKES[0] * label.size), _STROKES[1] * label.size)
        return cls(label.size, ink_color(label.color, paper), paper, label.halo, label.heading * label.size, stroke)

    @property
    def hairline(self) -> float:
        return _HAIRLINE * self.size

    @property
    def line_halo(self) -> Halo | None:
        return self.halo(_LINE_HALO)

    def halo(self, share: float = 1.0) -> Halo | None:
        return Halo(share * self.halo_share * self.size, self.paper) if self.halo_share else None
