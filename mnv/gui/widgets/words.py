"""A box that opens over some words in the picture, to change them where they stand."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from mnv.scene.annotations import MAX_TEXT

NEW_LINE = "\\n"  # as it is typed
_SPARE = 6  # letters of room beyond the words


class WordsBox(QLineEdit):
    """Enter, or a click elsewhere, takes what was typed. Esc drops it."""

    def __init__(self, host: QWidget) -> None:
        super().__init__(host, maxLength=MAX_TEXT, placeholderText="Left out")
        self.setAccessibleName("Words in the picture")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._host = host
        self._handler: Callable[[str], object] | None = None
        self.hide()

    def open(self, place: QRectF, words: str, handler: Callable[[str], object]) -> None:
        self._handler = handler
        self.setText(words.replace("\n", NEW_LINE))
        wanted = self.fontMetrics().horizontalAdvance(self.text() + "n" * _SPARE)
        self.resize(min(max(wanted, round(place.width()) + 12), self._host.width()), self.sizeHint().height())
        room, top = self._host.size() - self.size(), round(place.center().y() - self.height() / 2)
        self.move(min(max(round(place.left()) - 6, 0), room.width()), min(max(top, 0), room.height()))
        self.show()
        self.raise_()
        self.setFocus()
        self.selectAll()

    def cancel(self) -> None:
        self.setModified(False)
        self._finish()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            event.setAccepted(event.key() == Qt.Key.Key_Escape)  # before the picture's own use of it
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancel()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        else:
            super().keyPressEvent(event)
            event.accept()  # an arrow must not turn the molecule behind it

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._finish()

    def _finish(self) -> None:
        handler, self._handler = self._handler, None
        if self.hasFocus():
            self._host.setFocus()
        self.hide()
        if handler and self.isModified():
            handler(self.text().replace(NEW_LINE, "\n").strip())
