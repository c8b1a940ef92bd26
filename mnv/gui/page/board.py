"""The page as it will be exported, on which panels are chosen, dragged and opened."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from mnv.annotate.marks import Bounds
from mnv.gui import theme
from mnv.gui.canvas.scrolling import Scrolling
from mnv.gui.model.page_tasks import Preview
from mnv.gui.model.page_words import PanelLabel
from mnv.gui.model.rewording import LegendEntry
from mnv.gui.widgets.basic import image_of
from mnv.gui.widgets.words import WordsBox

_DESK = 24  # pixels around the page
_AROUND = 3  # pixels between a panel and the line that marks it
_ZOOM_PER_NOTCH, _MOST_ZOOM = 1.2, 6.0
_FADED, _DRAGGED, _TARGET = 0.45, 0.6, 0.15  # opacities
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class Board(QWidget):
    chosen_changed = Signal()
    entered = Signal(str)
    moved = Signal(str, str)  # a panel, and the one whose place it takes
    reworded = Signal(object, str)
    label_moved = Signal(object, float, float)  # by so many points
    rescaled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Page of panels")
        self.preview: Preview | None = None
        self.is_current = False  # whether the preview shows the page as it now is
        self.chosen: str | None = None
        self.zoom = 1.0  # against the size that fits
        self._shift = QPointF()  # of the page's middle from the widget's
        self._scrolling = Scrolling()
        self._image = QImage()
        self._pressed: QPointF | None = None
        self._dragged_to: QPointF | None = None
        self._held: PanelLabel | LegendEntry | None = None  # words under the press
        self._grip: QPointF | None = None  # by which the whole page is dragged
        self.words = WordsBox(self)
        self.setMouseTracking(True)

    def show_preview(self, preview: Preview | None) -> None:
        self.preview, self.is_current = preview, preview is not None
        self._image = image_of(preview.pixels) if preview else QImage()
        self._look_at(*((self.zoom, self._shift) if preview else (1.0, QPointF())))

    def outdate(self) -> None:
        self.is_current, self._pressed, self._dragged_to = False, None, None
        self._held = None
        self.words.cancel()
        self.update()

    def choose(self, key: str | None) -> None:
        self.chosen = key
        self.chosen_changed.emit()
        self.update()

    def scale_for(self, size: tuple[float, float]) -> float:
        """Pixels to the point, at which a page of this size fits."""
        return max(min((self.width() - 2 * _DESK) / size[0], (self.height() - 2 * _DESK) / size[1]), 0.01)

    def place_of(self, key: str | None) -> QRectF:
        """A panel's place in the widget or, for None, the page's."""
        assert self.preview is not None
        return self.place_at(self.preview.cells[key] if key else (0.0, 0.0, *self.preview.size))

    def place_at(self, bounds: Bounds) -> QRectF:
        """From points on the page."""
        assert self.preview is not None
        (width, height), scale = self.preview.size, self.zoom * self.scale_for(self.preview.size)
        left, top, right, bottom = bounds
        corner = QPointF(self.width() - width * scale, self.height() - height * scale) / 2 + self._shift
        return QRectF(corner + QPointF(left, top) * scale, corner + QPointF(right, bottom) * scale)

    def panel_at(self, point: QPointF) -> str | None:
        cells = self.preview.cells if self.preview and self.is_current else ()
        return next((key for key in cells if self.place_of(key).contains(point)), None)

    def words_at(self, point: QPointF) -> PanelLabel | LegendEntry | None:
        words = self.preview.words if self.preview and self.is_current else ()
        return next((each for each in words if self.place_at(each.bounds).adjusted(-2, -2, 2, 2).contains(point)), None)

    def paintEvent(self, _event: QPaintEvent) -> None:
        colors = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colors.desk))
            if self.preview is None:
                return
            painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
            page = self.place_of(None)
            painter.fillRect(page, Qt.GlobalColor.white)
            painter.setOpacity(1.0 if self.is_current else _FADED)
            painter.drawImage(page, self._image)
            if _is_movable(self._held) and self._held:
                self._paint_drag(painter, page, self.place_at(self._held.bounds))
            elif self.is_current and self.chosen in self.preview.cells:
                own = self.place_of(self.chosen)
                painter.setPen(QPen(QColor(colors.solid), 2))
                painter.drawRoundedRect(own.adjusted(-_AROUND, -_AROUND, _AROUND, _AROUND), _AROUND, _AROUND)
                self._paint_drag(painter, page, own)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left, is_shifted = (
            event.button() == Qt.MouseButton.LeftButton,
            event.modifiers() & Qt.KeyboardModifier.ShiftModifier,
        )
        if event.button() == Qt.MouseButton.MiddleButton or (is_left and is_shifted):
            self._grip = event.position() - self._shift
            return
        self._held = self.words_at(event.position()) if is_left else None
        self.choose(None if self._held else self.panel_at(event.position()))
        self._pressed = event.position() if is_left and (self.chosen or self._held) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self._look_at(self.zoom, event.position() - self._grip)
        elif self._pressed is None:
            words, cursors = self.words_at(event.position()), Qt.CursorShape
            self.setCursor(
                cursors.OpenHandCursor if _is_movable(words) else cursors.IBeamCursor if words else cursors.ArrowCursor
            )
        else:
            is_far = (event.position() - self._pressed).manhattanLength() > QApplication.startDragDistance()
            self._dragged_to = event.position() if is_far or self._dragged_to is not None else None
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, step = self._held, self._pressed and self._dragged_to and self._dragged_to - self._pressed
        target = None if self._dragged_to is None else self.panel_at(event.position())
        self._pressed = self._dragged_to = self._held = self._grip = None
        self.update()
        if held and not step:
            self.words.open(self.place_at(held.bounds), held.shown, partial(self.reworded.emit, held))
        elif step and self.preview and _is_movable(held):
            step /= self.zoom * self.scale_for(self.preview.size)
            self.label_moved.emit(held, step.x(), step.y())
        elif self.chosen and target and target != self.chosen:
            self.moved.emit(self.chosen, target)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if key := self.panel_at(event.position()):
            self.entered.emit(key)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Arrows choose the next panel and, with Ctrl, move the chosen one there."""
        keys, pressed = list(self.preview.cells) if self.preview else [], Qt.Key(event.key())
        if pressed in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.chosen:
            self.entered.emit(self.chosen)
        elif pressed in _STEPS and keys:
            other = keys[(keys.index(self.chosen) + _STEPS[pressed]) % len(keys)] if self.chosen in keys else keys[0]
            if self.chosen and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self.moved.emit(self.chosen, other)
            else:
                self.choose(other)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._look_at(self.zoom, self._shift)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """As in a figure, two fingers move the page, and a wheel zooms."""
        if self._scrolling.by_fingers(event) and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._look_at(self.zoom, self._shift + event.pixelDelta().toPointF())
        else:
            self.magnify(_ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120), event.position())

    def magnify(self, factor: float, about: QPointF | None = None) -> None:
        """What lies under `about` stays there. The page is never smaller than fits."""
        zoom = min(max(self.zoom * factor, 1.0), _MOST_ZOOM)
        fixed = QPointF() if about is None else about - QRectF(self.rect()).center()
        self._look_at(zoom, fixed + (self._shift - fixed) * (zoom / self.zoom))

    def fit(self) -> None:
        self._look_at(1.0, QPointF())

    def _look_at(self, zoom: float, shift: QPointF) -> None:
        """No more of the desk comes into view than lies round a page that fits."""
        if (zoom, shift) != (self.zoom, self._shift):
            self.words.cancel()
        self.zoom = zoom
        size = self.place_of(None).size() if self.preview else QSizeF()
        across, down = (
            max(each / 2 + _DESK, 0.0) for each in (size.width() - self.width(), size.height() - self.height())
        )
        self._shift = QPointF(min(max(shift.x(), -across), across), min(max(shift.y(), -down), down))
        self.update()
        self.rescaled.emit()

    def _paint_drag(self, painter: QPainter, page: QRectF, own: QRectF) -> None:
        if self._pressed is None or self._dragged_to is None:
            return
        if self.chosen and (target := self.panel_at(self._dragged_to)) not in (None, self.chosen):
            painter.setOpacity(_TARGET)
            painter.fillRect(self.place_of(target), QColor(theme.current().solid))
        fineness = self._image.width() / page.width()
        source = QRectF((own.topLeft() - page.topLeft()) * fineness, own.size() * fineness)
        painter.setOpacity(_DRAGGED)
        painter.drawImage(own.translated(self._dragged_to - self._pressed), self._image, source)


def _is_movable(words: PanelLabel | LegendEntry | None) -> bool:
    return isinstance(words, PanelLabel) and words.tag is not None
