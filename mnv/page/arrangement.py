"""From a page's state to its panels in their places. Nothing is rendered here. Lengths are in points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from msgspec.structs import replace as changed

from mnv.annotate import has_annotations
from mnv.annotate.marks import Bounds, Mark
from mnv.annotate.text_style import TextStyle
from mnv.annotate.titles import Titles
from mnv.compose.drawing import Drawing
from mnv.errors import MnvError
from mnv.geometry.building import Geometry
from mnv.page import shared_look, turns
from mnv.page.layout import Layout, PanelShape, lay_out_panels
from mnv.page.legends import Legends, Strip, find_legends, with_footer_of
from mnv.page.marks import middle, shifted
from mnv.page.pictures import Picture
from mnv.page.placed import TOP_TITLE, Arrangement, PlacedPanel
from mnv.page.relations import Relations
from mnv.page.state import PageState
from mnv.page.subjects import PanelSubject
from mnv.page.turns import turn_symbol
from mnv.scene.camera import as_vector
from mnv.scene.layers import Layer
from mnv.scene.settings import resolve
from mnv.scene.sizing import checked_size
from mnv.scene.view import POINTS_PER_MM

_MARGIN = 2.0
_GUTTER = 1.3  # this and the next three in ems
_LINE_ROOM = 0.3  # around a drawing, for its outlines
_FRAME_ROOM = 1.0  # between a drawing and the frame that it gets as an inset
_ABOVE_LEGEND = 0.4
_LETTER_ROOM = 1.15  # of the letter's size
_BESIDE_LETTER = 1.5  # the same
_MOST_HEIGHT = 170 / 183  # of the width, so that a caption fits under it
_LEAST_MOST_HEIGHT = 170 * POINTS_PER_MM
_CLOSE_UP_SHAPES = 0.85, 1.25  # width over height
_LEAST_LABELLED = 19.0  # ems across a close-up with labels
_ROUNDS = 2
_MOST_STRETCH = 2.0  # a close-up shows more than its frame holds, to fill its cell


def arrange(page: PageState) -> Arrangement:
    return _Arranger(page).arranged()


class _Arranger:
    def __init__(self, page: PageState) -> None:
        self._page, self._keys = page, list(page.panels)
        self._subjects = {key: PanelSubject.of(each) for key, each in shared_look.figures_on(page).items()}
        self._relations = Relations(self._keys, self._subjects)
        self._settings = next(
            (each.scene.resolved() for each in self._subjects.values()),
            resolve({"label.size": shared_look.text_size(page)}),
        )
        self._em, self._width = self._settings.label.size, page.millimeters * POINTS_PER_MM
        self._letter_size = shared_look.letter_size(page, self._em)
        self._letter_room = _LETTER_ROOM * self._letter_size if len(self._keys) > 1 else 0.0
        self._pixels = checked_size(max(1, round(self._width / 72 * page.dpi)))[0]
        self._point = self._pixels / self._width
        self._margins = {key: np.zeros((2, 2)) for key in self._subjects}  # left and top, right and bottom
        self._clears_letter: dict[str, bool] = {}  # of the panels with a title
        self._built: dict[str, list[tuple[Layer, Geometry]]] = {}

    def arranged(self) -> Arrangement:
        """Labels and legends need room that depends on the layout, so a page that has any is laid out again."""
        legends = Legends()
        labelled = [self._subjects[key] for key in self._labelled]
        needs_margins = any(not each.is_close_up or each.scene.annotations.texts for each in labelled)
        for _ in range(_ROUNDS if needs_margins else 0):
            self._make_room(self._layout(legends))
        for _ in range(_ROUNDS + 1):
            layout, planned = self._layout(legends), legends
            areas = self._areas(layout, legends, 0.0)
            drawings = {key: self._drawing(key, layout, areas[key]) for key in self._subjects}
            legends = find_legends(drawings, self._subjects, self._page.letters, self._width)
            if _heights(legends) == _heights(planned):
                break
        used = layout.solution.height + 2 * _MARGIN + self._height([*legends.above, *legends.below])
        height = max(used, (self._page.height or 0.0) * POINTS_PER_MM)
        down = (height - used) / 2 + self._height(legends.above)
        areas = self._areas(layout, legends, down)
        drawings = shared_look.with_equal_lines(
            {key: with_footer_of(self._drawing(key, layout, areas[key])) for key in self._subjects}
        )
        panels = {key: self._placed(key, layout, areas, drawings, legends, down) for key in self._keys}
        panels |= {key: self._with_symbol(key, layout, panels) for key in self._relations.turns}

        top = _MARGIN + (height - used) / 2
        if legends.lettered:
            first = panels[legends.lettered]
            panels[first.key] = replace(first, cell=(first.cell[0], top, *first.cell[2:]), has_raised_title=False)
        legend = self._stacked(legends.above, top)
        legend += self._stacked(legends.below, down + _MARGIN + layout.solution.height + _ABOVE_LEGEND * self._em)
        pixels = self._pixels, max(1, round(height * self._point))
        checked_size(pixels)
        return Arrangement(pixels, self._point, self._settings, self._letter_size, panels, legend)

    # Layout

    def _layout(self, legends: Legends) -> Layout:
        page = self._page
        most = page.height or (page.rules and page.rules.most_height)
        height = most * POINTS_PER_MM if most else max(_MOST_HEIGHT * self._width, _LEAST_MOST_HEIGHT)
        room = self._width - 2 * _MARGIN, height - 2 * _MARGIN - self._height([*legends.above, *legends.below])
        if room[1] < height / 4:
            raise MnvError("The legends leave no room for the panels. Make the page larger, or lower label.size.")
        blocks = [self._block(key, legends) for key in self._keys]
        return lay_out_panels(blocks, page.layout, room, _GUTTER * self._em)

    @cached_property
    def _labelled(self) -> list[str]:
        return [key for key, each in self._subjects.items() if has_annotations(with_footer_of(self._bare(each)))]

    def _make_room(self, layout: Layout) -> None:
        for key in self._labelled:
            subject, index = self._subjects[key], self._keys.index(key)
            scale, (left, top, right, bottom) = layout.solution.scales[index], layout.bounds[index]
            view = replace(subject.view, size=(round(right - left), round(bottom - top)))
            titles = Titles(with_footer_of(replace(self._bare(subject), view=view)))
            self._margins[key] = titles.margins + subject.label_room(scale) * scale
            starts = [each.origin[0] for each in titles.marks(0.0) if each.name.startswith(TOP_TITLE)]
            if starts:
                self._clears_letter[key] = not subject.is_close_up and min(starts) > _BESIDE_LETTER * self._letter_size
        # Views at one scale stay level.
        for key, margins in self._margins.items():
            margins[:, 1] = np.max([self._margins[each][:, 1] for each in self._relations.peers(key)], axis=0)

    def _has_raised_title(self, key: str) -> bool:
        """Whether the titles of the views at its scale stand on the line of their letters."""
        clear = [self._clears_letter[each] for each in self._relations.peers(key) if each in self._clears_letter]
        return bool(self._letter_room and clear and all(clear) and not self._relations.parents[key])

    def _top_room(self, key: str) -> float:
        return 0.0 if self._has_raised_title(key) else self._letter_room

    def _height(self, strips: Sequence[Strip]) -> float:
        return sum(each.height + _ABOVE_LEGEND * self._em for each in strips)

    def _stacked(self, strips: Sequence[Strip], top: float) -> list[Mark]:
        tops = (top + self._height(strips[:index]) for index in range(len(strips)))
        return [mark for strip, y in zip(strips, tops, strict=True) for mark in shifted(strip.marks, 0.0, y)]

    def _block(self, key: str, legends: Legends) -> PanelShape:
        panel, fixed = self._page.panels[key], self._top_room(key) + self._legend_room(key, legends)
        if isinstance(panel, Picture):
            return PanelShape(panel.size, (0.0, fixed), key)
        subject = self._subjects[key]
        (across, up), room = subject.size, _FRAME_ROOM if self._relations.parents[key] else _LINE_ROOM
        if subject.is_close_up:
            shape = float(np.clip(across / up, *_CLOSE_UP_SHAPES)) if panel.size[1] is None else across / up
            across, up, room = max(across, up * shape), max(up, across / shape), 0.0
        sideways, upright = (self._margins[key].sum(axis=0) + 2 * room * self._em).tolist()
        source = self._relations.turns.get(key, (None,))[0]
        return PanelShape(
            (across, up),
            (sideways, upright + fixed),
            self._relations.groups[key],
            None if source is None else self._keys.index(source),
            self._symbol_room,
            tuple(map(self._keys.index, self._relations.parents[key])),
            least=_LEAST_LABELLED * self._em if subject.is_close_up and key in self._labelled else 0.0,
            turns_sideways=source is not None and abs(self._relations.turns[key][1].axis[1]) > 0.9,
        )

    @property
    def _symbol_room(self) -> tuple[float, float]:
        return turns.WIDTH * self._em, turns.HEIGHT * self._em - self._letter_room

    def _legend_room(self, key: str, legends: Legends) -> float:
        """The same under all views at one scale, so that they stay level."""
        return max((legends.own.get(each, Strip()).height for each in self._relations.peers(key)), default=0.0)

    def _cell(self, key: str, layout: Layout, down: float) -> Bounds:
        left, top, right, bottom = layout.bounds[self._keys.index(key)]
        return left + _MARGIN, top + _MARGIN + down, right + _MARGIN, bottom + _MARGIN + down

    def _areas(self, layout: Layout, legends: Legends, down: float) -> dict[str, Bounds]:
        areas = {}
        for index, (key, panel) in enumerate(self._page.panels.items()):
            left, top, right, bottom = self._cell(key, layout, down)
            side, scale = layout.symbol_sides[index], layout.solution.scales[index]
            left += min(self._symbol_room[0] * (side == "left"), (right - left) / 2)
            above, below = self._top_room(key) + self._symbol_room[1] * (side == "top"), self._legend_room(key, legends)
            squeeze = min(1.0, 0.8 * (bottom - top) / (above + below or 1.0))
            top, bottom = top + above * squeeze, bottom - below * squeeze
            most = np.array([right - left, bottom - top])
            if isinstance(panel, Picture):
                most = np.multiply(panel.size, (most / panel.size).min())
            elif self._subjects[key].is_close_up:
                most = np.minimum(most, _MOST_STRETCH * scale * max(self._subjects[key].size))
            x, y = round(left * self._point), round(top * self._point)
            across, up = np.maximum(np.rint(most * self._point), 1).tolist()
            areas[key] = x / self._point, y / self._point, (x + across) / self._point, (y + up) / self._point
        return areas

    # Panels

    def _bare(self, subject: PanelSubject) -> Drawing:
        return subject.state.composer.arrange(subject.scene, subject.view, [])

    def _drawing(self, key: str, layout: Layout, area: Bounds) -> Drawing:
        subject, scale = self._subjects[key], layout.solution.scales[self._keys.index(key)]
        size = round((area[2] - area[0]) * self._point), round((area[3] - area[1]) * self._point)
        composer, scene, margins = subject.state.composer, subject.scene, self._margins[key]
        spare = np.maximum(np.array(size) / self._point - np.multiply(subject.size, scale), 0.0)
        shift = margins[0] - margins[1] + (0.0, 2 * scale * self._relations.drop(key))
        right, down = np.clip(shift, -spare, spare) / 2 / scale
        center = subject.view.frame.center - np.array([right, -down, 0.0]) @ subject.view.rotation
        frame = changed(subject.view.frame, center=as_vector(center))
        view = replace(subject.view, size=size, frame=frame, scale=scale * self._point, point=self._point)
        if key not in self._built:
            # Detail is chosen as for a figure as wide as the page, and so alike for all views at one scale.
            keys = composer.geometry_keys(scene, replace(view, size=(self._pixels, size[1])))
            self._built[key] = [(layer, composer.geometry(scene, each)) for layer, each in keys]
        return composer.arrange(scene, view, self._built[key])

    def _placed(
        self,
        key: str,
        layout: Layout,
        areas: Mapping[str, Bounds],
        drawings: Mapping[str, Drawing],
        legends: Legends,
        down: float,
    ) -> PlacedPanel:
        panel, area, cell = self._page.panels[key], areas[key], self._cell(key, layout, down)
        letter = self._page.letters[key] if self._letter_room else ""
        if isinstance(panel, Picture):
            return PlacedPanel(key, letter, cell, area, panel, None, [], [], None)
        legend = shifted(legends.own.get(key, Strip()).marks, area[0], area[3])
        within, is_raised = (
            self._relations.box_bearer(key, layout),
            self._has_raised_title(key) and area[1] < cell[1] + 1,
        )
        return PlacedPanel(key, letter, cell, area, drawings[key], self._subjects[key], legend, [], within, is_raised)

    def _with_symbol(self, key: str, layout: Layout, panels: Mapping[str, PlacedPanel]) -> PlacedPanel:
        (source, turn), index, panel, letters = (
            self._relations.turns[key],
            self._keys.index(key),
            panels[key],
            self._page.letters,
        )
        is_between, cell = layout.leads_to(self._keys.index(source), index), panel.cell
        axis, center = int(layout.symbol_sides[index] == "top"), list(middle(panel.area))
        start, end = cell[axis] - _GUTTER * self._em * is_between, panel.area[axis]
        # Midway between the drawings, or close to its own, unless labels or a legend may stand there.
        if is_between and not ({key, source} & set(self._labelled) or panels[source].legend):
            start, end = panels[source].ink[axis + 2], panel.ink[axis]
        elif not is_between and key not in self._labelled:
            start, end = (each + panel.ink[axis] - panel.area[axis] for each in (start, end))
        center[axis] = (start + end) / 2
        caption = "" if is_between else f"from <b>{letters[source]}</b>"
        name = f"turn from {letters[source]} to {letters[key]}"
        symbol = turn_symbol(turn, (center[0], center[1]), TextStyle.of(self._settings), caption, name)
        # Its letter stands after the symbol, unless that would break a column of letters.
        is_in_column = any(each != key and abs(other.cell[0] - cell[0]) < 1 for each, other in panels.items())
        is_indented = is_between and not axis and not is_in_column
        return replace(panel, symbol=symbol, cell=(panel.area[0], *cell[1:]) if is_indented else cell)


def _heights(legends: Legends) -> list[float]:
    return [round(each.height, 1) for each in (*legends.own.values(), *legends.above, *legends.below) if each.height]
