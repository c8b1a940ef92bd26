"""A strip of controls that floats over the foot of the picture."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QMenu, QToolButton, QWidget

from mnv.gui.theme import set_glyph
from mnv.gui.widgets.basic import Item, row, tool_button

_MARGIN = 10  # pixels


class Bar(QFrame):
    left = Signal()  # the keyboard should go back to the picture

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("role", "floating")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._worded: list[QToolButton] = []
        self.spared = QRect()  # what it must not cover
        self.hide()

    def button(self, source: QAction | QMenu, glyph: str = "", *, text: bool = True) -> QToolButton:
        command = source.menuAction() if isinstance(source, QMenu) else source
        if glyph:
            set_glyph(command, glyph)
            command.setIconVisibleInMenu(False)
        made = tool_button(command, text=text)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._worded += [made] * text
        return made

    def fill(self, *items: Item) -> None:
        layout = row(*items, spacing=2)
        layout.setContentsMargins(12, 4, 5, 4)
        self.setLayout(layout)

    def place(self) -> None:
        """Drops the buttons' words if there is no room for them."""
        host, layout = self.parentWidget(), self.layout()
        assert host is not None and layout is not None
        room = host.width() - 2 * _MARGIN
        for style in (Qt.ToolButtonStyle.ToolButtonTextBesideIcon, Qt.ToolButtonStyle.ToolButtonIconOnly):
            for button in self._worded:
                button.setToolButtonStyle(style)
            layout.invalidate()
            if self.sizeHint().width() <= room:
                break
        layout.activate()
        self.resize(min(self.sizeHint().width(), room), self.sizeHint().height())
        self.move((host.width() - self.width()) // 2, host.height() - self.height() - _MARGIN)
        if self.geometry().intersects(self.spared):
            self.move(self.x(), self.spared.top() - self.height() - _MARGIN)

    def showEvent(self, _event: QShowEvent) -> None:
        self.place()
