"""What is painted over the picture: its labels, the picked residues and the page's grips."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QLinearGradient,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from mnv.annotate.marks import Box, Line, Mark, Text, objects
from mnv.annotate.outlines import dashed, flattened, text_contours
from mnv.arrays import Floats, Mask
from mnv.gui import theme
from mnv.gui.canvas.view import Picture
from mnv.gui.model.handles import Handle
from mnv.gui.model.places import positions
from mnv.gui.model.rewording import LegendEntry
from mnv.gui.model.viewport import Viewport
from mnv.gui.widgets.basic import image_of
from mnv.scene.color import Color

PICKED = (255, 45, 150)
_REACH = 4  # pixels from a label or a line, within which a click means it


class Overlay(QWidget):
    def __init__(self, picture: Picture) -> None:
        super().__init__(picture)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.carried: tuple[Handle, QPointF] | None = None  # a label being dragged, and how far, in points
        self.chosen = ""  # the key of the label or mark that is framed
        self.grips = False
        self.ringed = False  # the picks are atoms, and not whole residues
        self._picture, self._session = picture, picture.session
        self._tint: QImage | None = None
        self._painted = False
        picture.shifted.connect(self._refresh)
        picture.surveyed.connect(self._mark_picks)
        self._session.picked.connect(self._mark_picks)
        self._session.hovered.connect(self._refresh)
        self._session.opened.connect(self._mark_picks)

    @property
    def is_at_rest(self) -> bool:
        """Whether the labels were placed for the view on show."""
        lettering, viewport = self._picture.lettering, self._picture.viewport
        return bool(lettering and viewport and Viewport.fitted(lettering.view, viewport.view.size).matches(viewport))

    def handle_at(self, position: QPointF) -> Handle | None:
        """Words come before lines."""
        if (viewport := self._picture.viewport) is None or not self.is_at_rest:
            return None
        where, reach = _page_transform(viewport).inverted()[0].map(position), _REACH / viewport.view.point
        found, point = [*self._picture.handles.values()][::-1], (where.x(), where.y())
        on_words = next((each for each in found if each.has_words_at(point, reach / 2)), None)
        return on_words or next((each for each in found if each.has_stroke_at(point, reach)), None)

    def place_of(self, key: str) -> QRect:
        """Of a label's words on the canvas; empty if there are none."""
        handle, viewport = self._picture.handles.get(key), self._picture.viewport
        bounds = handle and handle.text_bounds
        return _page_transform(viewport).mapRect(_rect(bounds)).toRect() if bounds and viewport else QRect()

    def legend_at(self, position: QPointF) -> tuple[LegendEntry, QRectF] | None:
        """With its place on the canvas."""
        lettering, viewport = self._picture.lettering, self._picture.viewport
        if lettering is None or viewport is None or not self.is_at_rest:
            return None
        places = ((each, _page_transform(viewport).mapRect(_rect(each.bounds))) for each in lettering.legend)
        return next((each for each in places if each[1].adjusted(-2, -2, 2, 2).contains(position)), None)

    def paintEvent(self, _event: QPaintEvent) -> None:
        self._painted = self._has_content()
        if (viewport := self._picture.viewport) is None or not self._painted:
            return
        with QPainter(self) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            if self._tint:
                painter.drawImage(self.rect(), self._tint)
            self._paint_rings(painter, viewport)
            if self.grips:
                _paint_grips(painter, QRectF(*viewport.page))
            self._paint_lettering(painter, viewport)

    def _has_content(self) -> bool:
        return bool(self._picture.lettering or self._session.picks or self._session.hover or self.grips)

    def _refresh(self) -> None:
        # Repainting a bare overlay would cost every frame an upload.
        if self._painted or self._has_content():
            self.update()

    def _mark_picks(self) -> None:
        pick_map, picks, self._tint = self._picture.pick_map, self._session.picks, None
        if pick_map and picks and not self.ringed:
            inside = pick_map.covering(self._session.system.model, picks)
            rgba = np.zeros((*inside.shape, 4), np.uint8)
            # A white line within the coloured one sets it off from a molecule of a like colour.
            rgba[_grown(inside, 3)], rgba[_grown(inside, 1)] = (*PICKED, 235), (255, 255, 255, 235)
            rgba[inside] = (*PICKED, 18)
            self._tint = image_of(rgba) if inside.any() else None
        self._refresh()

    def _paint_rings(self, painter: QPainter, viewport: Viewport) -> None:
        """They show where a residue is while it is hidden or the view moves, and the two ends of a distance."""
        session = self._session
        picks = session.picks if len(session.picks) == 2 or not self._tint else ()
        places = [*picks[:: 1 + len(picks) // 200], *([session.hover] if session.hover else [])]
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for place, (x, y, _) in zip(places, viewport.view.project(positions(session.system, places)), strict=True):
            ink = QColor(*PICKED) if place in session.picks else QColor(theme.THEMES["light"].text)
            for pen in (QPen(QColor("white"), 3.6), QPen(ink, 1.6)):
                painter.setPen(pen)
                painter.drawEllipse(QPointF(x, y), 4.5, 4.5)

    def _paint_lettering(self, painter: QPainter, viewport: Viewport) -> None:
        if (lettering := self._picture.lettering) is None:
            return
        transform, at_rest = _page_transform(viewport), self.is_at_rest
        if at_rest:
            painter.setClipRect(QRectF(*viewport.page))
        for group in objects(lettering.marks):
            painter.setTransform(transform)
            tag = group[0].tag if isinstance(group[0], Text) else None
            if tag and not at_rest:
                # Labels are placed anew at rest. Until then they ride along with what they name.
                x, y, _ = viewport.view.project(lettering.anchors[tag.key][None])[0]
                painter.translate(transform.inverted()[0].map(QPointF(x, y)) - QPointF(*tag.anchor))
            elif self.carried and _is_carried(group[0], self.carried[0]):
                if tag:
                    painter.setPen(QPen(QColor(*PICKED), 1 / viewport.view.point, Qt.PenStyle.DashLine))
                    painter.drawLine(QPointF(*tag.anchor), _rect(tag.bounds).center() + self.carried[1])
                painter.translate(self.carried[1])
            if tag or at_rest:
                for mark in group:
                    _paint_halo(painter, mark)
                for mark in group:
                    _paint_mark(painter, mark)
        if at_rest and not self.carried and (chosen := self._picture.handles.get(self.chosen)):
            painter.setTransform(transform)
            _paint_frame(painter, chosen, 1 / viewport.view.point)


def _is_carried(mark: Mark, handle: Handle) -> bool:
    return mark in handle.texts if handle.texts else mark.name == handle.key


def _paint_frame(painter: QPainter, handle: Handle, pixel: float) -> None:
    painter.strokePath(_joined(handle.strokes), QPen(QColor(*PICKED, 70), 7 * pixel, c=Qt.PenCapStyle.RoundCap))
    if bounds := handle.text_bounds:
        painter.setPen(QPen(QColor(*PICKED), 1.5 * pixel))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(_rect(bounds).adjusted(-3 * pixel, -3 * pixel, 3 * pixel, 3 * pixel), pixel, pixel)


def _grown(mask: Mask, pixels: int) -> Mask:
    for _ in range(pixels):
        padded = np.pad(mask, 1)
        mask = mask | padded[2:, 1:-1] | padded[:-2, 1:-1] | padded[1:-1, 2:] | padded[1:-1, :-2]
    return mask


def _page_transform(viewport: Viewport) -> QTransform:
    """From points on the page to the canvas's pixels."""
    return QTransform.fromTranslate(*viewport.page[:2]).scale(viewport.view.point, viewport.view.point)


def _rect(bounds: tuple[float, float, float, float]) -> QRectF:
    return QRectF(QPointF(*bounds[:2]), QPointF(*bounds[2:]))


def _pen(color: Color, width: float) -> QPen:
    return QPen(QColor.fromRgbF(*color), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)


def _joined(polylines: list[Floats]) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for points in polylines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in points.tolist()]))
    return path


def _letters(text: Text) -> QPainterPath:
    """Kept by their shape alone: a label moves in every frame that plays, and its tag may not be hashable."""
    return _shape(replace(text, origin=(0.0, 0.0), tag=None)).translated(*text.origin)


@lru_cache(maxsize=512)
def _shape(text: Text) -> QPainterPath:
    return _joined(text_contours(text))


def _paint_halo(painter: QPainter, mark: Mark) -> None:
    if isinstance(mark, Box) or not mark.halo:
        return
    if isinstance(mark, Text):
        painter.strokePath(_letters(mark), _pen(mark.halo.color, 2 * mark.halo.reach))
    else:
        path = mark.path if isinstance(mark, Line) else mark
        painter.strokePath(_joined(dashed(flattened(path), path.dash)), _pen(mark.halo.color, path.halo_width))


def _paint_mark(painter: QPainter, mark: Mark) -> None:
    if isinstance(mark, Box):
        rect = _rect(mark.bounds)
        gradient = QLinearGradient(rect.topLeft(), rect.topRight())
        for place, color in zip(np.linspace(0, 1, len(mark.colors)), mark.colors, strict=True):
            gradient.setColorAt(place, QColor.fromRgbF(*color))
        painter.setBrush(gradient)
        painter.setPen(_pen(mark.border_color, mark.border) if mark.border else Qt.PenStyle.NoPen)
        painter.drawRect(rect)
    elif isinstance(mark, Text):
        painter.fillPath(_letters(mark), QColor.fromRgbF(*mark.color))
    else:
        path = mark.path if isinstance(mark, Line) else mark
        points = flattened(path)
        if path.fill is not None:
            painter.fillPath(_joined([points]), QColor.fromRgbF(*path.fill))
        if path.stroke is not None:
            painter.strokePath(_joined(dashed(points, path.dash)), _pen(path.stroke, path.width))


def _paint_grips(painter: QPainter, page: QRectF) -> None:
    painter.setPen(QPen(QColor(theme.current().accent), 1.2))
    painter.drawRect(page)
    painter.setBrush(QColor("white"))
    for x in (page.left(), page.center().x(), page.right()):
        for y in (page.top(), page.center().y(), page.bottom()):
            if QPointF(x, y) != page.center():
                painter.drawRect(QRectF(x - 3, y - 3, 6, 6))
