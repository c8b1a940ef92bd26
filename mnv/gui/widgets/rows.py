"""A short list whose rows can be chosen, removed and, for layers, hidden."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from mnv.gui.widgets.basic import Elided, boxed, glyph_button, row, tip
from mnv.gui.widgets.colors import swatch

_HEIGHT = 28
_MOST_SHOWN = 6


class Entry(NamedTuple):
    title: str
    detail: str = ""
    color: str | None = None  # shown as a swatch
    shown: bool | None = None  # shown as an eye


class Rows(QListWidget):
    removed = Signal(int)
    toggled = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("role", "rows")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._entries: list[Entry] = []

    def show_entries(self, entries: Sequence[Entry], current: int | None) -> None:
        with QSignalBlocker(self):
            if list(entries) != self._entries:
                self._entries = list(entries)
                self.clear()
                for index, entry in enumerate(entries):
                    item = QListWidgetItem(self)
                    item.setSizeHint(QSize(0, _HEIGHT))
                    item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{entry.title} {entry.detail}")
                    self.setItemWidget(item, self._row(index, entry))
            self.setCurrentRow(-1 if current is None else current)
        self.setFixedHeight(min(len(entries), _MOST_SHOWN) * _HEIGHT + 6)
        self.setVisible(bool(entries))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.currentRow() >= 0:
            self.removed.emit(self.currentRow())
        elif event.key() == Qt.Key.Key_Space and self.currentRow() >= 0:
            self.toggled.emit(self.currentRow())
        else:
            super().keyPressEvent(event)

    def _row(self, index: int, entry: Entry) -> QWidget:
        parts: list[QWidget] = []
        if entry.shown is not None:
            glyph, hint = ("shown", "Hide") if entry.shown else ("hidden", "Show")
            parts.append(glyph_button(glyph, hint, partial(self.toggled.emit, index)))
        if entry.color is not None:
            parts.append(QLabel(pixmap=swatch(entry.color).pixmap(16, 16), margin=3))
        title, detail = Elided(entry.title, "muted" if entry.shown is False else ""), Elided(entry.detail, "muted")
        detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = row(
            *parts,
            2,
            title,
            2,
            detail,
            glyph_button("close", "Remove", partial(self.removed.emit, index)),
            spacing=3,
            margin=2,
        )
        layout.setStretchFactor(detail, 1)
        made = boxed(layout)
        made.setToolTip(tip(entry.title, entry.detail))
        for each in made.findChildren(QWidget):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the list takes the keys
        return made
