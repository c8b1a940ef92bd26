"""The list of what the figure holds. Each row has an eye and a colour, and rows and picks follow each other."""

from typing import Literal

from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QSignalBlocker,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QFocusEvent, QIcon, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeWidget, QTreeWidgetItem

from mnv.edit.items import remove
from mnv.edit.showing import show_only
from mnv.gui import theme
from mnv.gui.model import contents, places
from mnv.gui.model.contents import Appearance, Row
from mnv.gui.session import Session
from mnv.gui.widgets.basic import having, tip
from mnv.gui.widgets.colors import ColorMenu, swatch

Spot = Literal["eye", "color", "only", "name"]

_HEIGHT, _ICON, _CELL, _ONLY = 27, 16, 24, 42  # pixels
_MOST_SHOWN = 13  # rows, past which the list scrolls
_AFTER_PICTURE = 30  # milliseconds
_NUMBER = Qt.ItemDataRole.UserRole
_SELECTED = QStyle.StateFlag.State_Selected
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _spots(rect: QRect) -> dict[Spot, QRect]:
    left, right, top = rect.left(), rect.right(), rect.top()
    return {
        "eye": QRect(right - _CELL - 2, top, _CELL, _HEIGHT),
        "color": QRect(left, top, _CELL, _HEIGHT),
        "only": QRect(right - _CELL - 2 - _ONLY, top, _ONLY, _HEIGHT),
        "name": rect.adjusted(_CELL + 3, 0, -_CELL - 4, 0),
    }


class _RowDelegate(QStyledItemDelegate):
    def __init__(self, parent: QTreeWidget) -> None:
        super().__init__(parent)
        self.rows: list[Row] = []
        self.looks: list[Appearance] = []

    def sizeHint(self, _option: QStyleOptionViewItem, _index: QModelIndex | QPersistentModelIndex) -> QSize:
        return QSize(0, _HEIGHT)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        row, look = self.rows[index.data(_NUMBER)], self.looks[index.data(_NUMBER)]
        colors, spots, metrics = theme.current(), _spots(option.rect), option.fontMetrics
        hovered, chosen = (option.state & each for each in (QStyle.StateFlag.State_MouseOver, _SELECTED))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if hovered or chosen:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colors.chosen if chosen else colors.hover))
            painter.drawRoundedRect(option.rect, 4, 4)

        def draw(icon: QIcon, spot: Spot, mode: QIcon.Mode = QIcon.Mode.Normal) -> None:
            icon.paint(painter, QRect(spots[spot].center() - QPoint(7, 7), QSize(_ICON, _ICON)), mode=mode)

        mode = QIcon.Mode.Normal if look.shown or hovered else QIcon.Mode.Disabled
        draw(theme.icon("shown" if look.shown else "hidden", colors), "eye", mode)
        if look.shown:
            draw(swatch(look.color), "color")
        room = spots["name"]
        if hovered and row.selection:
            room.setRight(spots["only"].left())
            painter.setPen(QColor(colors.accent))
            painter.drawText(spots["only"], Qt.AlignmentFlag.AlignCenter, "Only")
        # A long name gives way to its chain's letter, which tells the rows apart.
        is_listed = option.state & QStyle.StateFlag.State_Open and row.detail.endswith("chains")
        words = "" if is_listed else row.detail
        detail = min(metrics.horizontalAdvance(f"  {words}"), room.width() // 2) * bool(words)
        title = metrics.elidedText(row.title, Qt.TextElideMode.ElideMiddle, room.width() - detail)
        painter.setPen(QColor(colors.text if look.shown else colors.muted))
        painter.drawText(room, _LEFT, title)
        painter.setPen(QColor(colors.muted))
        painter.drawText(room.adjusted(metrics.horizontalAdvance(f"{title}  "), 0, 0, 0), _LEFT, words)
        painter.restore()


class ContentsList(QTreeWidget):
    layer_chosen = Signal(int)
    menu_asked = Signal(QPoint)  # for the picks, at a place on the screen

    def __init__(self, session: Session) -> None:
        super().__init__()
        having(self, headerHidden=True, indentation=14, uniformRowHeights=True, expandsOnDoubleClick=False)
        self.setAccessibleName("Contents")
        self.setProperty("role", "contents")
        self.setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._session, self._picking = session, False
        self._delegate = _RowDelegate(self)
        self.setItemDelegate(self._delegate)
        self._items: list[QTreeWidgetItem] = []
        self._painted = Row("")  # whose colour the menu chooses
        self.colors = ColorMenu(self)
        self.colors.chosen.connect(lambda color: session.edit("Colour", contents.colored, self._painted, color))
        self.currentItemChanged.connect(lambda item, _: self._choose(item) if item else None)
        self.itemExpanded.connect(self._fit)
        self.itemCollapsed.connect(self._fit)
        session.picked.connect(self._follow_picks)
        session.drawn.connect(self._follow_drawing)
        session.opened.connect(self._begin)
        self._later = QTimer(self, singleShot=True, interval=_AFTER_PICTURE)
        self._later.timeout.connect(self._catch_up)
        self._is_drawn = False  # the figure has had its first picture, which must not wait for this list
        self._is_behind = False  # the colours are those of an older drawing

    def look_of(self, item: QTreeWidgetItem) -> Appearance:
        return self._delegate.looks[self._items.index(item)]

    def refresh(self) -> None:
        session, delegate = self._session, self._delegate
        if session.up_to_date and not self._is_drawn:
            self._later.start()
        tops = contents.contents(session.state, offers=self._is_drawn)
        before, rows = delegate.rows, list(contents.flattened(tops))
        delegate.rows, delegate.looks = rows, contents.appearances(rows, session.state, session.drawing)
        self._is_behind = not (session.up_to_date and self._is_drawn)
        if list(map(_identity, before)) != list(map(_identity, rows)):
            self._fill(tops)
            self._follow_picks()
        for item, row, look in zip(self._items, rows, delegate.looks, strict=True):
            state = "" if look.shown else ", hidden"
            item.setData(0, Qt.ItemDataRole.AccessibleTextRole, f"{row.title} {row.detail}{state}")
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        if (item := self.itemAt(position)) is None or event.button() != Qt.MouseButton.LeftButton:
            return
        row, spots = self._row(item), _spots(self.visualItemRect(item))
        spot = next((name for name, rect in spots.items() if rect.contains(position)), None)
        if spot == "eye":
            self._switch(item)
        elif spot == "color" and self.look_of(item).shown:
            self._ask_color(item)
        elif spot == "only" and row.selection:
            self._session.edit("Show Only", show_only, row.reach)
        elif spot is None:
            super().mousePressEvent(event)
        else:
            self._mark(item)
            self._choose(item, adding=bool(event.modifiers()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if item := self.itemAt(event.pos()) if by_mouse else self.currentItem():
            self._mark(item)
            self._choose(item)
            if self._session.picks:
                self.menu_asked.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item, key = self.currentItem(), event.key()
        if item and key == Qt.Key.Key_Space:
            self._switch(item)
        elif item and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.look_of(item).shown:
            self._ask_color(item)
        elif item and key == Qt.Key.Key_Backspace and (part := self._row(item).part):
            self._session.edit("Remove Part", remove, part)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        with QSignalBlocker(self):  # Qt makes the first row current, which is no choice of the user's
            super().focusInEvent(event)

    def _row(self, item: QTreeWidgetItem) -> Row:
        number: int = item.data(0, _NUMBER)
        return self._delegate.rows[number]

    def _fill(self, tops: list[Row]) -> None:
        def add(parent: QTreeWidgetItem, row: Row) -> None:
            self._items.append(item := QTreeWidgetItem(parent))
            item.setData(0, _NUMBER, len(self._items) - 1)
            item.setToolTip(0, tip(row.title, row.detail))
            for child in row.children:
                add(item, child)
            is_molecule = bool(row.children) and row.children[0].title.startswith("Chain ")
            item.setExpanded(is_molecule and sum(1 + len(each.children) for each in tops) <= _MOST_SHOWN)

        with QSignalBlocker(self):
            self.clear()
            self._items = []
            for row in tops:
                add(self.invisibleRootItem(), row)
        self.setRootIsDecorated(any(row.children for row in tops))
        self._fit()

    def _fit(self) -> None:
        count, item = 0, self.topLevelItem(0)
        while item and count < _MOST_SHOWN:
            count, item = count + 1, self.itemBelow(item)
        self.setFixedHeight(count * _HEIGHT + 2)

    def _switch(self, item: QTreeWidgetItem) -> None:
        row, on = self._row(item), not self.look_of(item).shown
        self._session.edit(f"{'Show' if on else 'Hide'} {row.title}", contents.switched, row, on)
        if item in self._items:
            self._mark(item)

    def _ask_color(self, item: QTreeWidgetItem) -> None:
        self._painted, self.colors.current = self._row(item), self.look_of(item).color.partition(" ")[0]
        self.colors.popup(self.viewport().mapToGlobal(self.visualItemRect(item).bottomLeft()))

    def _choose(self, item: QTreeWidgetItem, *, adding: bool = False) -> None:
        session, row = self._session, self._row(item)
        own = session.composer.select(session.scene, row.selection) if row.selection else None
        found = [] if own is None else places.places_in(session.system, own)[::-1]
        self._picking = True
        try:
            session.pick(dict.fromkeys([*(session.picks if adding else ()), *found]))
        finally:
            self._picking = False
        if row.layer is not None:
            self.layer_chosen.emit(row.layer)

    def _mark(self, item: QTreeWidgetItem | None) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self.indexFromItem(item) if item else QModelIndex())
        self._fit()

    def _follow_picks(self) -> None:
        """To the smallest row that holds them all."""
        session = self._session
        if self._picking or not self.isVisible():
            return
        sizes = {}
        if session.picks:
            picked = places.residues_of(session.system.model, session.picks)
            for number, row in enumerate(self._delegate.rows):
                if row.residues is not None and picked[-1] < len(row.residues) and row.residues[picked].all():
                    sizes[number] = int(row.residues.sum())
        self._mark(self._items[min(sizes, key=sizes.__getitem__)] if sizes else None)

    def _begin(self) -> None:
        self._is_drawn = False

    def _follow_drawing(self) -> None:
        if self._is_behind and not self._later.isActive():
            self._later.start()

    def _catch_up(self) -> None:
        if self._session.up_to_date:
            self._is_drawn = True
            if self.isVisible():
                self.refresh()


def _identity(row: Row) -> tuple[str, str, int]:
    return row.title, row.detail, len(row.children)
