"""Marks tied to atoms: arrows, brackets, circles and angles, in points on the page."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from mnv.analysis.measuring import angle_corners
from mnv.annotate.appearance import Appearance
from mnv.annotate.callouts import Callout, Role
from mnv.annotate.marks import Mark, Path, Tag, Text
from mnv.annotate.markup import marked_up_lines, plain
from mnv.annotate.pick_map import page_points
from mnv.annotate.restyling import edited_lines, edited_path, edited_style
from mnv.annotate.shapes import arc, arrow_head, as_point, as_points
from mnv.annotate.text_style import TextStyle
from mnv.annotate.typesetting import half_size, set_block, wrapped
from mnv.arrays import Floats, Mask
from mnv.compose.drawing import Drawing
from mnv.compose.enclosures import MOST_DISCS, WIDEST_TEXT, Bracketed, bracket_lines, circles_around, pieces
from mnv.compose.framing import thinned
from mnv.geometry.building import Words
from mnv.scene.annotations import Angle, Arrow, Circle, page_shares
from mnv.scene.items import Item
from mnv.scene.layers import Layer
from mnv.structure import select

# In ems.
_TICK = 0.42  # at a bracket's ends
_HEAD = 0.95
_MOST_CLEARANCE = 1.0  # between an arrow and an atom at its end
_ARC_RADII = (0.9, 2.4)
_DASH = (0.24, 0.24)

_ARROW_WEIGHT = 1.5  # times that of other marks
_SHAFT_INTO_HEAD = 0.7  # of the head's length
_ARC_SHARE = 0.4  # of an angle's shorter arm
_ARC_STEPS = 24
_RIM = np.exp(2j * np.pi * np.arange(48) / 48)
_ALONG_SHAFT = np.linspace(0.3, 0.6, 7)[:, None]  # where an arrow's text may stand


@dataclass(eq=False)
class AtomMarks:
    """Made at once. The words of all but brackets are left to be placed with the labels."""

    drawing: Drawing
    atoms: Appearance
    room: Floats  # (2, 2)
    marks: list[Mark] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)
    sides: dict[str, Floats] = field(default_factory=dict)  # of brackets, by key
    missed: list[str] = field(default_factory=list)
    _names: Counter[str] = field(default_factory=Counter)
    _sources: dict[str, Item] = field(default_factory=dict)  # by name

    def __post_init__(self) -> None:
        annotations = self.drawing.scene.annotations
        rings = [ring for each in annotations.circles for ring in self._circles(each)]
        for arrow in annotations.arrows:
            self._arrow(arrow)
        for number, angle in enumerate(annotations.angles, 1):
            self._angle(f"angle {number}", angle)
        if annotations.brackets:
            self._brackets(rings)
        for drawn in self.drawing.layers:
            for words in drawn.words:
                self._layer_words(drawn.layer, words)
        for index, mark in enumerate(self.marks):
            if isinstance(mark, Path):
                self.marks[index] = replace(
                    edited_path(mark, annotations.edit(mark.name)), source=self._sources[mark.name]
                )

    @cached_property
    def _style(self) -> TextStyle:
        return TextStyle.of(self.drawing.settings)

    def _name(self, kind: str, text: str) -> str:
        name = f"{kind} {plain(text)}".strip()
        self._names[name] += 1
        return name if self._names[name] == 1 else f"{name} #{self._names[name]}"

    def _project(self, world: Floats) -> Floats:
        return self.drawing.view.project(world)[:, :2] / self.drawing.view.point

    def _discs(self, balls: Floats) -> Floats:
        view, some = self.drawing.view, thinned(balls, MOST_DISCS)
        page = view.project(some[:, :3])
        return np.column_stack([page[:, :2], some[:, 3] * view.magnification(page[:, 2])]) / view.point

    def _on_page(self, points: Floats) -> Mask:
        return np.asarray(((points[:, :2] >= self.room[0]) & (points[:, :2] <= self.room[1])).all(axis=1))

    def _pieces(self, selection: str, kind: str) -> list[Floats]:
        """The discs on the page of each piece. What is hidden goes without a note."""
        system = self.drawing.system
        shown = [piece for piece in pieces(system, selection) if (piece & system.present).any()]
        found = [self._discs(self.atoms.extent(piece)) for piece in shown]
        found = [discs[on_page] for discs in found if (on_page := self._on_page(discs)).any()]
        self.missed += [f"the {kind} at {selection}"] * bool(shown and not found)
        return found

    def _path(self, points: Floats, name: str, weight: float = 1.0, dash: tuple[float, ...] = ()) -> Path:
        style = self._style
        return Path(as_points(points), style.ink, weight * style.stroke, dash=dash, halo=style.line_halo, name=name)

    def _words(self, key: str, text: str, source: Angle | Arrow | Circle, tips: Floats) -> None:
        self._sources[key] = source
        if lines := tuple(marked_up_lines(text)):
            role = Role.CIRCLE if isinstance(source, Circle) else Role.MARK
            self.callouts.append(Callout(key, lines, source, tips.mean(axis=0), tips, role=role))

    def _layer_words(self, layer: Layer, words: Words) -> None:
        tips, view = self._project(words.points), self.drawing.view
        if len(tips := tips[self._on_page(tips)]):
            key, lines = self._name(layer.representation, ""), tuple(marked_up_lines(words.text))
            clearance = words.radius * view.scale / view.point
            self.callouts.append(Callout(key, lines, layer, tips.mean(axis=0), tips, clearance, role=Role.MARK))

    def _circles(self, circle: Circle) -> list[Floats]:
        style, rings = self._style, []
        for ring in circles_around(self._pieces(circle.selection, "circle"), style.size):
            name = self._name("circle", circle.text)
            points = arc(as_point(ring[:2]), as_point(ring[[2, 2]]), 0, math.tau)
            self.marks.append(
                Path(points, style.ink, style.stroke, closed=True, curved=True, halo=style.line_halo, name=name)
            )
            self._words(name, circle.text, circle, ring[:2] + ring[2] * np.column_stack([_RIM.real, _RIM.imag]))
            rings.append(ring)
        return rings

    def _arrow(self, arrow: Arrow) -> None:
        system, style, ends, clearances = self.drawing.system, self._style, [], []
        for selection in (arrow.first, arrow.second):
            if shares := page_shares(selection):
                ends.append(page_points(self.drawing) * shares)
                clearances.append(0.0)
                continue
            mask = select(system, selection, allow_empty=True) & system.present
            if not mask.any():
                return
            discs = self._discs(self.atoms.balls(mask))
            ends.append(discs[:, :2].mean(axis=0))
            clearances.append(min(float(discs[:, 2].mean()), _MOST_CLEARANCE * style.size))
        name, way = self._name("arrow", arrow.text), ends[1] - ends[0]
        if not self._on_page(np.array(ends)).any():
            self.missed.append(name)
            return
        length = max(float(np.linalg.norm(way)), 1e-9)
        # Seen nearly end on, it shrinks to nothing, so that it does not jump in a movie.
        shrink = min(length / (sum(clearances) + 2 * _HEAD * style.size), 1.0)
        head, way = _HEAD * style.size * shrink, way / length
        start, tip = ends[0] + way * clearances[0] * shrink, ends[1] - way * clearances[1] * shrink
        corners = arrow_head(as_point(tip), as_point(way), head)
        self.marks += [
            self._path(np.array([start, tip - way * head * _SHAFT_INTO_HEAD]), name, _ARROW_WEIGHT),
            Path(corners, fill=style.ink, closed=True, halo=style.line_halo, name=name),
        ]
        self._words(name, arrow.text, arrow, start + _ALONG_SHAFT * (tip - start))

    def _angle(self, key: str, angle: Angle) -> None:
        corners, view, em = angle_corners(self.drawing.system, *angle.selections), self.drawing.view, self._style.size
        if corners is None:
            return
        points, arms = self._project(corners), corners[[0, 2]] - corners[1]
        if not self._on_page(points)[1]:
            self.missed.append(key)
            return
        lengths = np.linalg.norm(arms, axis=1)
        first, last = arms / lengths[:, None]
        opening = math.acos(np.clip(first @ last, -1, 1))
        across = last - first * (first @ last)
        across = across if across.any() else np.cross(first, view.rotation[2])  # a straight angle has no plane
        steps = np.linspace(0, opening, _ARC_STEPS + 1)[:, None]
        least, most = np.array(_ARC_RADII) * em * view.point / view.scale
        radius = min(np.clip(_ARC_SHARE * lengths.min(), least, most), lengths.min())
        turning = np.cos(steps) * first + np.sin(steps) * across / max(float(np.linalg.norm(across)), 1e-12)
        curve, dash = self._project(corners[1] + radius * turning), tuple(em * each for each in _DASH)
        self.marks += [*(self._path(points[[1, end]], key, dash=dash) for end in (0, 2)), self._path(curve, key)]
        text = f"{math.degrees(opening):.{self.drawing.settings.label.decimals}f}°"
        self._words(key, text, angle, curve[[_ARC_STEPS // 2]])

    def _brackets(self, rings: list[Floats]) -> None:
        annotations, style, wanted, listed = self.drawing.scene.annotations, self._style, [], []
        for group, bracket in enumerate(annotations.brackets):
            for discs in self._pieces(bracket.selection, "bracket"):
                key = self._name("bracket", bracket.text)
                self._sources[key], own = bracket, edited_style(style, edit := annotations.edit(key))
                widest = WIDEST_TEXT * float(self.room[1, 0] - self.room[0, 0]) / own.heading
                lines = wrapped(edited_lines(tuple(marked_up_lines(bracket.text)), edit), widest)
                half = np.array(half_size(lines, own.heading) if lines else (0.0, 0.0))
                side = annotations.offsets.get(key)
                wanted.append(Bracketed(discs, half, group, None if side is None else np.array(side)))
                listed.append((key, bracket, lines))
        silhouette = np.vstack([self._discs(self.atoms.silhouette), *rings])
        found = bracket_lines(wanted, silhouette[self._on_page(silhouette)], style.size, self.room)
        for (key, bracket, lines), each, line in zip(listed, wanted, found, strict=True):
            middle = np.clip(line.text_middle(style.size), self.room[0] + each.half, self.room[1] - each.half)
            self.sides[key] = line.normal * style.size
            if lines:
                # Dragging the text chooses a side, so its offset is measured from straight behind it.
                behind = middle - line.normal * ((middle - each.discs[:, :2].mean(axis=0)) @ line.normal)
                tag = Tag(
                    key, bracket, as_point(behind), (*as_point(middle - each.half), *as_point(middle + each.half))
                )
                own = edited_style(style, annotations.edit(key))
                like = Text("", (0, 0), own.heading, own.ink, own.halo(), tag, name=key)
                self.marks += set_block(lines, as_point(middle), like, align=(1 - round(line.normal[0])) / 2)
            ticks = line.ends - line.normal * _TICK * style.size
            self.marks.append(self._path(np.array([ticks[0], *line.ends, ticks[1]]), key))
