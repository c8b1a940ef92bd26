"""A page whose panels have their places. Lengths are in points."""

import numpy as np

from mnv.annotate.marks import Bounds, Mark
from mnv.annotate.text_style import TextStyle
from mnv.compose.drawing import Drawing
from mnv.page.pictures import Picture
from mnv.page.subjects import PanelSubject
from mnv.records import record
from mnv.scene.settings import Settings

TOP_TITLE = "text top"
"""The name of its marks."""


@record
class PlacedPanel:
    key: str
    letter: str  # empty for a panel that is alone
    cell: Bounds
    area: Bounds  # that its drawing or picture fills, on whole pixels
    content: Drawing | Picture
    subject: PanelSubject | None
    legend: list[Mark]
    symbol: list[Mark]
    within: str | None  # the key of the panel that bears its box
    has_raised_title: bool = False  # to the line of its letter

    @property
    def is_framed(self) -> bool:
        return self.subject is not None and (self.subject.is_close_up or self.within is not None)

    @property
    def ink(self) -> Bounds:
        """What it covers, labels aside."""
        if self.subject is None or isinstance(self.content, Picture) or self.is_framed:
            return self.area
        view = self.content.view
        x, y = (view.project(np.array([self.subject.view.frame.center]))[0, :2] / view.point + self.area[:2]).tolist()
        across, up = (side * view.scale / view.point / 2 for side in self.subject.size)
        return x - across, y - up, x + across, y + up


@record
class Arrangement:
    pixels: tuple[int, int]
    point: float  # pixels to the point
    settings: Settings  # of its paper and its text
    letter_size: float
    panels: dict[str, PlacedPanel]
    legend: list[Mark]

    @property
    def size(self) -> tuple[float, float]:
        return self.pixels[0] / self.point, self.pixels[1] / self.point

    @property
    def style(self) -> TextStyle:
        return TextStyle.of(self.settings)
