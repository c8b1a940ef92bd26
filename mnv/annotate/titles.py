"""Free text. At a named place it has a margin of its own, so that it covers nothing."""

from functools import cached_property

import numpy as np

from mnv.annotate.font import shaped
from mnv.annotate.marks import Text
from mnv.annotate.markup import Span, literal, marked_up_lines
from mnv.annotate.pick_map import page_points
from mnv.annotate.restyling import edited_lines, edited_style
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import Lines, half_size, set_block, wrapped
from mnv.arrays import Floats
from mnv.compose.drawing import Drawing
from mnv.records import record

_EDGE = 0.55  # ems between text and the page's edge
_GUTTER = 1.5  # ems between texts in one margin
_SIDE_SHARE = 0.22  # of the page's width, for text at the left or the right
_LEAST_WIDTH = 2.0  # ems
_ENDS = (("left", "right"), ("top", "bottom"))


@record
class _Block:
    lines: Lines
    size: float

    @property
    def half(self) -> Floats:
        return np.array(half_size(self.lines, self.size))


@record
class Titles:
    """Its margins depend on the page's width alone."""

    drawing: Drawing

    @cached_property
    def margins(self) -> Floats:
        """(2, 2): left and top, then right and bottom, in points."""
        margins = np.zeros((2, 2))
        for place, block in self._blocks.items():
            at = {"left": (0, 0), "top": (0, 1), "right": (1, 0), "bottom": (1, 1)}[place.partition("-")[0]]
            margins[at] = max(margins[at], 2 * block.half[at[1]] + self._edge)
        return margins

    def marks(self, footer: float) -> list[Text]:
        """`footer` is the height of the strip that the legend takes."""
        page, marks = page_points(self.drawing), []
        for place, block in self._blocks.items():
            x, y = (0.0 if low in place else 1.0 if high in place else 0.5 for low, high in _ENDS)
            edge = block.half + self._edge
            middle = edge + (x, y) * (page - (0, footer) - 2 * edge)
            like = Text("", (0, 0), block.size, self._edited(place, ())[0].ink, name=f"text {place}")
            marks += set_block(block.lines, (float(middle[0]), float(middle[1])), like, align=x)
        for number, each in enumerate(self.drawing.scene.annotations.texts, 1):
            style, lines = self._edited(number, tuple(self._lines(each.text)))
            if (shares := each.shares) and lines:
                block = _fitted(lines, style.size, float(page[0]) - 2 * self._edge)
                x, y = np.clip(shares * page, block.half, page - block.half).tolist()
                like = Text("", (0, 0), block.size, style.ink, style.halo(), name=f"text {number}")
                marks += set_block(block.lines, (x, y), like)
        return marks

    def _edited(self, which: str | int, lines: Lines) -> tuple[TextStyle, Lines]:
        """By the text's place or number."""
        edit = self.drawing.scene.annotations.edit(f"text {which}")
        return edited_style(self._style, edit), edited_lines(lines, edit)

    def _lines(self, text: str) -> list[tuple[Span, ...]]:
        for name, words in self.drawing.clock.items():
            text = text.replace(f"{{{name}}}", literal(words))
        return list(marked_up_lines(text))

    @cached_property
    def _style(self) -> TextStyle:
        return TextStyle.of(self.drawing.settings)

    @property
    def _edge(self) -> float:
        return _EDGE * self._style.size

    @cached_property
    def _blocks(self) -> dict[str, _Block]:
        """By place. Texts at one place stand one under another, and those at the top are titles."""
        lines: dict[str, Lines] = {}
        for each in self.drawing.scene.annotations.texts:
            if each.shares is None and (own := self._lines(each.text)):
                lines[each.place] = (*lines.get(each.place, ()), *own)
        style, blocks = self._style, {}
        width = float(page_points(self.drawing)[0]) - 2 * self._edge if lines else 0.0
        for place, stacked in lines.items():
            margin = place.partition("-")[0]
            sharing = sum(each.startswith(margin) for each in lines)
            columns = 3 if sharing > 1 and margin in lines else sharing
            column = (width - (columns - 1) * _GUTTER * style.size) / columns
            edited, words = self._edited(place, stacked)
            size = edited.heading if margin == "top" else edited.size
            if words:
                blocks[place] = _fitted(words, size, _SIDE_SHARE * width if margin in ("left", "right") else column)
        return blocks


def _fitted(lines: Lines, size: float, width: float) -> _Block:
    """Broken into lines, and set smaller if a word is still too wide."""
    width = max(width, _LEAST_WIDTH * size)
    broken = wrapped(lines, width / size)
    return _Block(broken, min(size, width / max(max(shaped(each).width for each in broken), 1e-9)))
