"""Plain widgets, made the way that this window wants them: text is never taken for markup."""

import html
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QImage, QKeySequence, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QStyledItemDelegate,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from mnv.arrays import Bytes
from mnv.gui.theme import set_glyph

Handler = Callable[[], object]
Item = QWidget | QLayout | int | None
"""In a row or a column, a number is a gap and None is a stretch."""
Made = TypeVar("Made", bound=QObject)
Layout = TypeVar("Layout", bound=QBoxLayout)


def label(text: str = "", role: str = "", parent: QWidget | None = None, *, wrap: bool = False) -> QLabel:
    """`role` picks a rule of theme.qss."""
    made = QLabel(parent, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    made.setProperty("role", role)
    return made


def having(made: Made, **properties: object) -> Made:
    """Sets Qt properties by name."""
    for name, value in properties.items():
        made.setProperty(name, value)
    return made


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().polish(widget)


def tip(*lines: str) -> str:
    """A tooltip that wraps, and shows its lines as they are."""
    return "<qt>" + "<br>".join(html.escape(line) for line in lines if line) + "</qt>"


def literal(text: str) -> str:
    """For menus and buttons, which would take & for a shortcut."""
    return text.replace("&", "&&")


def action(
    parent: QObject,
    text: str,
    handler: Handler | None = None,
    keys: str | QKeySequence.StandardKey = "",
    glyph: str = "",
    hint: str = "",
) -> QAction:
    """`keys` may hold several shortcuts, parted by spaces."""
    made = QAction(text, parent)
    if isinstance(keys, str):
        made.setShortcuts([QKeySequence(each) for each in keys.split()])
    else:
        made.setShortcuts(keys)
    if glyph:
        set_glyph(made, glyph)
        made.setIconVisibleInMenu(False)
    if hint:
        shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(f"{hint} ({shortcut})" if shortcut else hint)
    if handler:
        made.triggered.connect(lambda: handler())
    return made


def tool_button(source: QAction, *, text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(source)
    made.setIconSize(QSize(18, 18))
    if text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def glyph_button(glyph: str, hint: str, handler: Handler) -> QToolButton:
    made = having(QToolButton(), toolTip=hint, accessibleName=hint, iconSize=QSize(15, 15))
    made.setFixedSize(22, 22)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    set_glyph(made, glyph)
    made.clicked.connect(lambda: handler())
    return made


def button(text: str, handler: Handler | None = None, hint: str = "", role: str = "") -> QPushButton:
    made = having(QPushButton(text), toolTip=hint, autoDefault=False, role=role)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if handler:
        made.clicked.connect(lambda: handler())
    return made


def question(parent: QWidget, text: str, detail: str = "") -> QMessageBox:
    """With no buttons yet."""
    box = QMessageBox(parent, textFormat=Qt.TextFormat.PlainText)
    box.setWindowTitle("MNV")
    box.setText(text)
    box.setInformativeText(detail)
    return box


def confirm(parent: QWidget, text: str, verb: str) -> bool:
    box = question(parent, text)
    accept = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    return box.clickedButton() is accept


def rule() -> QFrame:
    return having(QFrame(), role="rule")


def row(*items: Item, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, spacing, margin)


def column(*items: Item, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margin)


def boxed(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def _filled(layout: Layout, items: Iterable[Item], spacing: int, margin: int) -> Layout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, int):
            layout.addSpacing(item)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def text_box(handler: Callable[[str], object]) -> QLineEdit:
    """`handler` hears the text once the user has changed it and moved on."""
    made = QLineEdit()

    def finish() -> None:
        if made.isModified():
            made.setModified(False)
            handler(made.text())

    made.editingFinished.connect(finish)
    return made


class Elided(QLabel):
    """One line that ends in … rather than push the layout wider."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setText(text)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            text = self.fontMetrics().elidedText(
                self.text(), Qt.TextElideMode.ElideRight, self.contentsRect().width() + 1
            )
            painter.drawText(self.contentsRect(), self.alignment() | Qt.TextFlag.TextSingleLine, text)


class Choice(QComboBox):
    """Titles that stand for values. `handler` hears only what the user chooses."""

    def __init__(self, options: Mapping[str, object], handler: Callable[[Any], object]) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=6)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setItemDelegate(QStyledItemDelegate(self))  # the default one ignores the style sheet
        self._options: dict[str, object] = {}
        self.offer(options)
        self.activated.connect(lambda _: handler(self.value))

    @property
    def value(self) -> Any:
        return self._options.get(self.currentText())

    def offer(self, options: Mapping[str, object]) -> None:
        if list(options) != list(self._options):
            self.clear()
            self.addItems(list(options))
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 480))
        self._options = dict(options)

    def show_value(self, value: object) -> None:
        values = list(self._options.values())
        self.setCurrentIndex(values.index(value) if value in values else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel, and never changes a value in passing


def image_of(pixels: Bytes) -> QImage:
    """From (height, width, 4), top row first, with straight alpha."""
    data = pixels.tobytes()
    return QImage(data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()


def pixmap_of(pixels: Bytes, ratio: float) -> QPixmap:
    """With `ratio` pixels to each of the screen's logical ones."""
    pixmap = QPixmap.fromImage(image_of(pixels))
    pixmap.setDevicePixelRatio(ratio)
    return pixmap
