"""The strip along the foot of the page that holds the domain bar, the legend and the scale bar."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from mnv.annotate.font import text_width
from mnv.annotate.legend import LegendRow, legend_rows
from mnv.annotate.marks import Box, Line, Mark, Text
from mnv.annotate.pick_map import PickMap, page_points
from mnv.annotate.text_style import TextStyle
from mnv.compose.drawing import Drawing
from mnv.errors import log
from mnv.records import record

if TYPE_CHECKING:
    from mnv.annotate.domain_bar import DomainBars

_LINE = 1.55  # from row to row; this and the next three in ems
_BAR_LINE = 2.05
_ABOVE = 0.3
_BELOW = 1.1
_BAR_SHARE = 0.22  # of the page's width that a round length may take
_INSET_SHARE, _LEAST_INSET = 0.035, 0.5  # of the page's width, and in ems
_BAR_GAP = 1.5  # between the legend and the bar; this and the next two in ems
_BAR_THICKNESS = 0.22
_BAR_TEXT_RISE = 0.62


@record
class Footer:
    """Its height does not depend on the view's scale, which depends on it."""

    drawing: Drawing

    @cached_property
    def height(self) -> float:
        rows, has_bar = len(self._rows), self.drawing.scene.annotations.scale_bar
        legend, bar = rows * _LINE, _BAR_LINE if has_bar else 0.0
        content = max(legend, bar) if self._bar_beside else legend + bar
        domains = self._domains.block.height if self._domains else 0.0
        return (_ABOVE + content + _BELOW) * self._style.size + domains if content or domains else 0.0

    def marks(self, pick_map: PickMap | None) -> list[Mark]:
        annotations, size = self.drawing.scene.annotations, self._style.size
        if annotations.legend and not self.drawing.scene.sites and not self._rows:
            log.warning("There is no legend, since no colour in this figure stands for anything.")
        for note in self._domains.notes if self._domains else ():
            log.warning(note)
        if not self.height:
            return []
        width, height = page_points(self.drawing).tolist()
        marks: list[Mark] = []
        if self._overlaps_molecule(pick_map):
            marks.append(Box((0.0, height - self.height, width, height), (self._style.paper,)))
            # Around a site there is only the faint ghost of the fold, which needs no rule to end it.
            if (pick_map is not None or self.drawing.scene.camera.focus) and not self.drawing.scene.sites:
                top = height - self.height
                marks.append(Line((0.0, top), (width, top), self._style.hairline, self._style.ink))
        if self._domains:
            marks += self._domains.block.at(self._inset, height - self.height + 2 * _ABOVE * size)
        baseline = height - _BELOW * size
        if annotations.scale_bar:
            marks += self._bar(width - self._inset, baseline)
            baseline -= 0.0 if self._bar_beside else _BAR_LINE * size
        left = (
            self._inset if annotations.scale_bar else (width - max((row.width for row in self._rows), default=0.0)) / 2
        )
        for index, row in enumerate(self._rows, 1 - len(self._rows)):
            marks += row.at(left, baseline + index * _LINE * size)
        return marks

    @cached_property
    def _style(self) -> TextStyle:
        return TextStyle.of(self.drawing.settings)

    @property
    def _inset(self) -> float:
        return max(_INSET_SHARE * float(page_points(self.drawing)[0]), _LEAST_INSET * self._style.size)

    @property
    def _bar_beside(self) -> bool:
        """A bar of the user's own length may be of any width, so it has a row to itself."""
        return self.drawing.scene.annotations.scale_bar and not self.drawing.settings.label.bar_length

    @cached_property
    def _rows(self) -> list[LegendRow]:
        if not self.drawing.scene.annotations.legend:
            return []
        page = float(page_points(self.drawing)[0])
        bar = _BAR_SHARE * page + _BAR_GAP * self._style.size if self._bar_beside else 0.0
        return legend_rows(self.drawing, self._style, page - 2 * self._inset - bar)

    @cached_property
    def _domains(self) -> "DomainBars | None":
        if not self.drawing.scene.annotations.domain_bar:
            return None
        from mnv.annotate.domain_bar import domain_bars

        return domain_bars(self.drawing, self._style, float(page_points(self.drawing)[0]) - 2 * self._inset)

    def _overlaps_molecule(self, pick_map: PickMap | None) -> bool:
        """Whether the molecule runs into the strip, as in a close-up."""
        if pick_map is None:
            page = self.drawing.settings.page
            return bool(self.drawing.scene.camera.focus) or (page.background != "transparent" and not page.grain)
        share = 1 - self.height / page_points(self.drawing)[1]
        return bool((pick_map.layer[math.ceil(max(share, 0) * len(pick_map.layer)) :] >= 0).any())

    def _bar(self, right: float, baseline: float) -> list[Mark]:
        view, settings, style = self.drawing.view, self.drawing.settings.label, self._style
        scale = view.scale / view.point
        length = settings.bar_length or _round_length(_BAR_SHARE * view.size[0] / view.scale)
        if length * scale > right:
            log.warning(f"A scale bar of {length:g} Å is wider than the page, so a shorter one is drawn.")
            length = _round_length((right - self._inset) / scale)
        text = f"{length / 10:g} nm" if settings.bar_unit == "nm" else f"{length:g} Å"
        words = text_width(text, style.size)
        middle = right - max(length * scale, words) / 2
        bounds = (
            middle - length * scale / 2,
            baseline - _BAR_THICKNESS * style.size,
            middle + length * scale / 2,
            baseline,
        )
        return [
            Box(bounds, (style.ink,)),
            Text(text, (middle - words / 2, baseline - _BAR_TEXT_RISE * style.size), style.size, style.ink),
        ]


def _round_length(most: float) -> float:
    """The longest of 1, 2, 5, 10, 20 and so on that fits."""
    decade = 10.0 ** math.floor(math.log10(most))
    return decade * next((step for step in (5, 2) if step * decade <= most), 1)
