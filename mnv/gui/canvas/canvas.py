"""What the mouse, the trackpad and the keys do on the picture."""

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

from mnv.gui import framing
from mnv.gui.canvas.bar import Bar
from mnv.gui.canvas.label_bar import LabelBar
from mnv.gui.canvas.light import LightBall
from mnv.gui.canvas.overlay import Overlay
from mnv.gui.canvas.pick_bar import PickBar
from mnv.gui.canvas.steering import Steering
from mnv.gui.canvas.tools import ToolBar
from mnv.gui.canvas.view import Picture
from mnv.gui.model.cropping import cropped
from mnv.gui.model.handles import Handle
from mnv.gui.model.places import Place, describe, residue_of
from mnv.gui.model.rewording import LegendEntry, reword_legend
from mnv.gui.model.viewport import Viewport
from mnv.gui.session import Session
from mnv.gui.widgets.basic import label
from mnv.gui.widgets.words import WordsBox

Drag = Callable[[QPointF, QPointF], None]
"""Told where the pointer was, and where it is."""

_Modifier, _Cursor, _Key = Qt.KeyboardModifier, Qt.CursorShape, Qt.Key
_DEGREES_ACROSS = 240  # of a turn, for a drag across the canvas's shorter side
_GRIP = 5  # pixels either side of the page's edge
_LEAST_PAGE = 60
_NUDGE = 3  # points by which an arrow key moves a label
_ARROWS = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, -1), _Key.Key_Down: (0, 1)}
_ROLLS = {_Key.Key_PageUp: 1, _Key.Key_PageDown: -1}


class Canvas(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Picture")
        self.steering = Steering(self)
        self.overlay = Overlay(self)
        self.light = LightBall(session, self)
        self.pick_bar = PickBar(session, self)
        self.tools = ToolBar(session, self)
        self.label_bar = LabelBar(self)
        self.words = WordsBox(self)
        session.stepped.connect(self.words.cancel)
        self.menu = QMenu(self)  # for a right click with nothing picked
        self.chip = label("", "chip", self)
        self.chip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.chip.hide()
        self.draft = label("Draft · the full picture follows", "chip", self)
        self.draft.move(8, 8)
        self.draft.hide()
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self._drag: Drag | None = None
        self._drop: Callable[[], None] = self.steering.release
        self._click: tuple[QPointF, bool] | None = None  # one that waits for the pick map
        self.surveyed.connect(self._answer_click)
        self.surveyed.connect(lambda: None if self.pick_map else self._hover(None))
        self.frameSwapped.connect(lambda: self.draft.setVisible(self.is_draft))
        self.tools.placed.connect(self.label_bar.begin)
        self.pick_bar.commands.marks.placed.connect(self.label_bar.begin)
        self.label_bar.chosen_changed.connect(self._frame_label)
        self.shifted.connect(self._frame_label)
        self.tools.switched.connect(self._follow_tool)
        self.pick_bar.commands.measure_asked.connect(self.tools.measure_picks)
        for bar in self._bars:
            bar.left.connect(self.setFocus)

    @property
    def is_draft(self) -> bool:
        """Whether beads or a coarser shape stand in for the molecule."""
        return self.session.drawing is not None and self.pacer.heavy and not self.finished

    @property
    def _bars(self) -> tuple[Bar, ...]:
        return self.pick_bar, self.tools, self.label_bar

    def _frame_label(self) -> None:
        if self.overlay.is_at_rest and (spared := self.overlay.place_of(self.label_bar.key)) != self.label_bar.spared:
            self.label_bar.spared = spared
            self.label_bar.place()
        if self.overlay.chosen != self.label_bar.key:
            self.overlay.chosen = self.label_bar.key
            self.overlay.update()

    def _handle_at(self, position: QPointF) -> Handle | None:
        return None if self.tools.tool else self.overlay.handle_at(position)

    def _legend_at(self, position: QPointF) -> tuple[LegendEntry, QRectF] | None:
        return None if self.tools.tool else self.overlay.legend_at(position)

    def _reword_legend(self, entry: LegendEntry, place: QRectF) -> None:
        self.label_bar.choose(None)
        self.session.pick(())
        self.words.open(place, entry.shown, lambda words: self.session.edit("Legend", reword_legend, entry.word, words))

    def _follow_tool(self) -> None:
        self.label_bar.choose(None)
        self.pick_bar.rest(self.tools.tool is not None)
        self.overlay.ringed = self.tools.tool is not None
        self._hover(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_children()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            self._pressed = self._last = event.position()
            self._click = None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position, pressed = event.position(), self._pressed
        if pressed is None or not event.buttons():
            self._hover(position)
        elif self.viewport and (
            self._drag or (position - pressed).manhattanLength() > QApplication.startDragDistance() / 2
        ):
            self._drag = self._drag or self._begin(event, pressed, self.viewport)
            self._drag(self._last, position)
            self._last = position

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.buttons() or self._pressed is None:
            return
        dragged, self._drag, self._pressed = self._drag, None, None
        if dragged:
            self._drop()
            self.unsetCursor()
        elif handle := self._handle_at(event.position()):
            self.label_bar.choose(handle)
            if event.button() == Qt.MouseButton.RightButton:
                self.label_bar.menu.popup(event.globalPosition().toPoint())
        elif event.button() == Qt.MouseButton.LeftButton and (found := self._legend_at(event.position())):
            self._reword_legend(*found)
        elif event.button() == Qt.MouseButton.RightButton and self.tools.tool:
            self.tools.use(None)
        elif event.button() == Qt.MouseButton.RightButton:
            place = self.pick_map.at(event.position().x(), event.position().y()) if self.pick_map else None
            if place and len(self._picks_apart_from(place)) == len(self.session.picks):
                self.session.pick([place])
            (self.pick_bar.commands.menu if self.session.picks else self.menu).popup(event.globalPosition().toPoint())
        elif event.button() == Qt.MouseButton.LeftButton:
            self.label_bar.choose(None)
            self._click = (
                event.position(),
                bool(event.modifiers() & (_Modifier.ShiftModifier | _Modifier.ControlModifier)),
            )
            self._answer_click()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tools.tool:
            self.mousePressEvent(event)
        elif handle := self._handle_at(event.position()):
            self.label_bar.choose(handle)
            self.label_bar.ask_words()
        elif self.session.picks and not event.modifiers() and event.button() == Qt.MouseButton.LeftButton:
            self.pick_bar.commands.focus.trigger()
        else:
            self.mousePressEvent(event)

    def leaveEvent(self, _event: QEvent) -> None:
        self._hover(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.steering.scroll(event)
        self._hover(None)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QNativeGestureEvent):
            return super().event(event)
        if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.steering.zoom(math.exp(event.value()), event.position())
        elif event.gestureType() == Qt.NativeGestureType.RotateNativeGesture:
            self.steering.turn(0, 0, -event.value())
        self.steering.release_soon()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key())
        if key in _ARROWS and (handle := self.handles.get(self.label_bar.key)):
            self.label_bar.move_by(handle, QPointF(*_ARROWS[key]) * _NUDGE)
        elif key in _ARROWS and event.modifiers() & _Modifier.ShiftModifier:
            self.steering.pan(QPointF(*_ARROWS[key]) * 20)
        elif key in _ARROWS:
            self.steering.turn(5 * _ARROWS[key][1], 5 * _ARROWS[key][0])
        elif key in _ROLLS:
            self.steering.turn(0, 0, 5 * _ROLLS[key])
        else:
            event.ignore()
            return
        self.steering.release_soon()

    def _place_children(self) -> None:
        self.overlay.setGeometry(self.rect())
        self.light.move(self.width() - self.light.width() - 8, 8)
        for bar in self._bars:
            bar.place()

    def _begin(self, event: QMouseEvent, start: QPointF, viewport: Viewport) -> Drag:
        """Chooses what a drag does, and what its end does."""
        self._hover(None)
        self._drop = self.steering.release
        if event.buttons() != Qt.MouseButton.LeftButton or event.modifiers() & _Modifier.ShiftModifier:
            self.setCursor(_Cursor.SizeAllCursor)
            return lambda before, now: self.steering.pan(now - before)
        if event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier):
            return lambda before, now: self.steering.turn(0, 0, self._bearing(before) - self._bearing(now))
        if (handle := self._handle_at(start)) and handle.is_movable:
            return self._carry(handle, start, viewport)
        if any(edges := self._edges(start)):
            return self._crop(edges, viewport)
        self.setCursor(_Cursor.ClosedHandCursor)
        rate = _DEGREES_ACROSS / min(self.width(), self.height())
        return lambda before, now: self.steering.turn((now - before).y() * rate, (now - before).x() * rate)

    def _bearing(self, position: QPointF) -> float:
        return math.degrees(math.atan2(position.y() - self.height() / 2, position.x() - self.width() / 2))

    def _carry(self, handle: Handle, start: QPointF, viewport: Viewport) -> Drag:
        def drag(_before: QPointF, now: QPointF) -> None:
            self.overlay.carried = handle, (now - start) / viewport.view.point
            self.overlay.update()

        def drop() -> None:
            self.label_bar.choose(handle)
            self.label_bar.move_by(handle, (self._last - start) / viewport.view.point)

        self._drop = drop
        return drag

    def _edges(self, position: QPointF) -> tuple[int, int]:
        """Which of the page's edges are under the pointer: -1, 0 or 1 along each axis."""
        page = QRectF(*self.viewport.page) if self.viewport else QRectF()
        if not page.adjusted(-_GRIP, -_GRIP, _GRIP, _GRIP).contains(position):
            return 0, 0
        x, y = position.x(), position.y()
        across = (abs(x - page.right()) <= _GRIP) - (abs(x - page.left()) <= _GRIP)
        return across, (abs(y - page.bottom()) <= _GRIP) - (abs(y - page.top()) <= _GRIP)

    def _crop(self, edges: tuple[int, int], viewport: Viewport) -> Drag:
        page = QRectF(*viewport.page)

        def drag(_before: QPointF, now: QPointF) -> None:
            if edges[0] < 0:
                page.setLeft(min(now.x(), page.right() - _LEAST_PAGE))
            elif edges[0] > 0:
                page.setRight(max(now.x(), page.left() + _LEAST_PAGE))
            if edges[1] < 0:
                page.setTop(min(now.y(), page.bottom() - _LEAST_PAGE))
            elif edges[1] > 0:
                page.setBottom(max(now.y(), page.top() + _LEAST_PAGE))
            self.overlay.grips = True
            self.show_page(replace(viewport, page=(page.x(), page.y(), page.width(), page.height())))

        def drop() -> None:
            self.overlay.grips = False
            framing.crop(self.session, cropped(viewport, (page.x(), page.y(), page.width(), page.height())))

        self._drop = drop
        return drag

    def _hover(self, position: QPointF | None) -> None:
        session, place, edges, tag = self.session, None, (0, 0), None
        if position is not None:
            tag, edges = self._handle_at(position), self._edges(position)
            if self.pick_map and not tag and not any(edges):
                place = self.pick_map.at(position.x(), position.y())
        if tag or any(edges):
            self.setCursor(_Cursor.OpenHandCursor if tag else _edge_cursor(*edges))
        elif position is not None and self._legend_at(position):
            self.setCursor(_Cursor.IBeamCursor)
        elif self.tools.tool:
            self.setCursor(_Cursor.CrossCursor)
        else:
            self.unsetCursor()
        if self.overlay.grips != any(edges):
            self.overlay.grips = any(edges)
            self.overlay.update()
        session.point_at(place)
        self.chip.setVisible(place is not None)
        if place and position:
            self.chip.setText(describe(session.system, place, session.inputs))
            self.chip.adjustSize()
            corner = position.toPoint() + QPoint(14, 18)
            limit = self.size() - self.chip.size()
            self.chip.move(min(corner.x(), limit.width()), min(corner.y(), limit.height()))

    def _answer_click(self) -> None:
        if self._click is None or self.pick_map is None:
            return
        (position, adding), self._click = self._click, None
        session, place = self.session, self.pick_map.at(position.x(), position.y())
        if self.tools.tool and self.viewport:
            left, top, width, height = self.viewport.page
            self.tools.click(place, ((position.x() - left) / width, (position.y() - top) / height))
        elif not adding:
            session.pick([place] if place else [])
        elif place:
            # A second click on a picked atom drops its residue; another atom of it may be the end of a distance.
            session.pick(self._picks_apart_from(place) if place in session.picks else [*session.picks, place])

    def _picks_apart_from(self, place: Place) -> list[Place]:
        """Those of other residues."""
        model = self.session.system.model
        residue = place.copy, residue_of(model, place)
        return [each for each in self.session.picks if (each.copy, residue_of(model, each)) != residue]


def _edge_cursor(across: int, down: int) -> Qt.CursorShape:
    if across and down:
        return _Cursor.SizeFDiagCursor if across == down else _Cursor.SizeBDiagCursor
    return _Cursor.SizeHorCursor if across else _Cursor.SizeVerCursor
