"""What the tabs share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea

from mnv.gui.session import Session
from mnv.gui.widgets.basic import Item, boxed, column


class Panel(QScrollArea):
    """A tab that shows the figure as it is, whenever it can be seen."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.session = session
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Always there, so that controls do not shift when a section unfolds.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().rangeChanged.connect(lambda _, most: self.verticalScrollBar().setEnabled(most > 0))
        self.verticalScrollBar().setEnabled(False)
        session.changed.connect(self.update_controls)

    def fill(self, *items: Item) -> None:
        layout = column(*items, None, spacing=7)
        layout.setContentsMargins(12, 12, 3, 12)
        self.setWidget(boxed(layout))

    def update_controls(self) -> None:
        if self.isVisible() and self.session.document:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.update_controls()
