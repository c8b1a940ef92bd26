"""For the legend: a stretch of each interaction's line, and a patch of a map's net."""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from mnv.annotate.marks import Line
from mnv.compose.adaptation import LINES_ON_DARK, shows_color
from mnv.compose.drawing import Drawing
from mnv.records import value_record
from mnv.scene.camera import as_vector
from mnv.scene.color import SCHEMES, Color, is_dark, paper_color, parse_color
from mnv.scene.interactions import KINDS, LEGEND_TITLE, InteractionKind

_EMS_PER_ANGSTROM = 1.7
_LENGTH = 1.3  # Å
_WIDTH = 0.12  # Å, of a line whose weight is 1
_NET_SIDE, _NET_WIDTH = 1.0, 0.06  # ems
_NET_LINES = -0.6, 0.0, 0.6  # in half sides


@value_record
class LineSample:
    kind: InteractionKind
    color: Color

    def marks(self, x: float, y: float, size: float) -> list[Line]:
        """From `x`, with the last one's end at the right."""
        pattern, scale = self.kind.pattern, _EMS_PER_ANGSTROM * size
        repeats = max(1, round((_LENGTH - pattern[0]) / sum(pattern)))
        stops = [x + scale * each for each in accumulate([0.0, *pattern * repeats, pattern[0]])]
        width = _WIDTH * self.kind.weight * scale
        # Some programs draw nothing for a line of no length.
        return [Line((a, y), (b + 0.01, y), width, self.color) for a, b in zip(stops[::2], stops[1::2], strict=True)]


@value_record
class NetSample:
    color: Color
    is_dashed: bool

    def marks(self, x: float, y: float, size: float) -> list[Line]:
        """Three lines each way, in a square from `x`. The last one ends at the right."""
        half = _NET_SIDE * size / 2
        spans = [(-1.0, -0.6), (-0.2, 0.2), (0.6, 1.0)] if self.is_dashed else [(-1.0, 1.0)]
        lines = [((at, low), (at, high)) for at in _NET_LINES for low, high in spans]
        lines += [((low, at), (high, at)) for at in _NET_LINES for low, high in spans]
        return [
            Line((x + half * (1 + a), y + half * b), (x + half * (1 + c), y + half * d), _NET_WIDTH * size, self.color)
            for (a, b), (c, d) in lines
        ]


def line_entries(drawing: Drawing, ink: Color, words: Callable[[str], str]) -> list[tuple[LineSample, str]]:
    """For the kinds that are drawn. Their patterns mean as much in one ink as in colour."""
    found: dict[str, LineSample] = {}
    for layer in (each for each in drawing.layers if each.layer.representation == "interactions"):
        plain = [each.color for each in layer.layer.paints if not each.selection and each.color not in SCHEMES]
        titles = {title for key in layer.colors.keys if key.title == LEGEND_TITLE for title, _ in key.entries}
        for kind in (each for each in KINDS.values() if each.title in titles):
            color = parse_color(plain[-1] if plain else kind.color) if shows_color(layer.settings) else ink
            if shows_color(layer.settings) and is_dark(paper_color(drawing.settings.page.background)):
                color = as_vector(np.array(color) + LINES_ON_DARK * (1 - np.array(color)))
            found.setdefault(words(kind.title), LineSample(kind, color))
    return [(sample, title) for title, sample in found.items() if title]
