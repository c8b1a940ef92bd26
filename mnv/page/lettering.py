"""All the marks on an arranged page: each panel's labels, letter and frame, and the marks between panels."""

from collections.abc import Mapping, Sequence

import numpy as np

from mnv.annotate.font import CAP_HEIGHT
from mnv.annotate.marks import Bounds, Mark, Path, Text
from mnv.compose.drawing import Drawing
from mnv.export.picture import marks_of
from mnv.page.insets import FRAME_WEIGHT, box_marks, inset_box, leader_marks
from mnv.page.marks import corners, grown, outline, overlaps, shifted
from mnv.page.placed import TOP_TITLE, Arrangement, PlacedPanel
from mnv.records import value_record
from mnv.render import offscreen

_SAME_BOX = 0.2  # of its size
_CLEARANCE = 0.8  # points between a leader and what it passes


@value_record
class PageMarks:
    panels: dict[str, list[Mark]]
    letters: dict[str, list[Mark]]
    shared: list[Mark]

    @property
    def without_letters(self) -> list[Mark]:
        return [*(mark for marks in self.panels.values() for mark in marks), *self.shared]


def page_marks(page: Arrangement) -> PageMarks:
    style, panels = page.style, page.panels
    boxes = _boxes(panels)
    own = {
        key: [*_labels(panel, [box for each, box in boxes.items() if panels[each].within == key]), *panel.legend]
        for key, panel in panels.items()
    }
    letters = {key: _letter(each, page) for key, each in panels.items()}
    own |= {key: _with_title_raised(own[key], each, page) for key, each in panels.items() if each.has_raised_title}
    shared = [*page.legend, *(mark for each in panels.values() for mark in each.symbol)]
    texts = [mark for marks in (*own.values(), *letters.values(), shared) for mark in marks if isinstance(mark, Text)]
    signs = [_bounds(mark) for each in panels.values() for mark in each.symbol if isinstance(mark, Path)]
    obstacles = [grown(each, _CLEARANCE) for each in (*(text.bounds for text in texts), *signs)]

    for key, panel in panels.items():
        if panel.is_framed:
            own[key].append(outline(panel.area, style.ink, FRAME_WEIGHT * style.hairline, "frame"))
        if panel.within:
            others = [each.cell for each in panels.values() if each.key not in (key, panel.within)]
            others += [box for each, box in boxes.items() if each != key and not overlaps(box, boxes[key])]
            if next(each for each, box in boxes.items() if box == boxes[key]) == key:
                # Under the labels, whose halos keep them readable.
                own[panel.within][:0] = box_marks(boxes[key], panel, style)
                shared += leader_marks(boxes[key], panel, panels[panel.within], obstacles + others, style)
    return PageMarks(own, letters, shared)


def _boxes(panels: Mapping[str, PlacedPanel]) -> dict[str, Bounds]:
    """Insets of one place share a box, and only the first has leaders."""
    boxes: dict[str, Bounds] = {}
    for key, panel in panels.items():
        if panel.within:
            boxes[key] = box = inset_box(panel, panels[panel.within])
            slack = _SAME_BOX * max(box[2] - box[0], box[3] - box[1])
            alike = [each for each, other in boxes.items() if np.abs(np.subtract(other, box)).max() <= slack]
            left, top, right, bottom = zip(*(boxes[each] for each in alike), strict=True)
            boxes |= dict.fromkeys(alike, (min(left), min(top), max(right), max(bottom)))
    return boxes


def _labels(panel: PlacedPanel, boxes: Sequence[Bounds]) -> list[Mark]:
    drawing = panel.content
    if not isinstance(drawing, Drawing):
        return []
    points = np.reshape([corners(each) for each in boxes], (-1, 4, 2)) - panel.area[:2]
    edges = np.stack([points, np.roll(points, 1, axis=1)], axis=2).reshape(-1, 2, 2)
    return shifted(offscreen.run(lambda renderer, _: marks_of(renderer, drawing, edges)), *panel.area[:2])


def _baseline(panel: PlacedPanel, page: Arrangement) -> float:
    return panel.cell[1] + CAP_HEIGHT * page.letter_size


def _with_title_raised(marks: list[Mark], panel: PlacedPanel, page: Arrangement) -> list[Mark]:
    titles = [each for each in marks if isinstance(each, Text) and each.name.startswith(TOP_TITLE)]
    down = _baseline(panel, page) - min((each.origin[1] for each in titles), default=0.0)
    return [*(each for each in marks if each not in titles), *shifted(titles, 0.0, down)]


def _letter(panel: PlacedPanel, page: Arrangement) -> list[Mark]:
    origin = panel.cell[0], _baseline(panel, page)
    return [Text(panel.letter, origin, page.letter_size, page.style.ink, bold=True)] if panel.letter else []


def _bounds(path: Path) -> Bounds:
    xs, ys = zip(*path.points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
