"""The sequence, linked to the picture: pointing at a residue in either shows it in the other."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from mnv.gui import theme
from mnv.gui.canvas.overlay import PICKED
from mnv.gui.model import places
from mnv.gui.session import Session
from mnv.gui.widgets.basic import tip
from mnv.structure import Kind, Secondary, System

_SECONDARY_COLORS = {Secondary.HELIX: "#dd7a66", Secondary.STRAND: "#6b9fd8"}
_HEADING = 7  # cells before each chain, for its name
_CENTER = Qt.AlignmentFlag.AlignCenter


class SequenceRow:
    """Every residue but water in one row of equal cells. A ligand is spelt out, so it takes several."""

    def __init__(self, system: System) -> None:
        self.system, residues = system, system.model.residues
        shown = system.present[:, residues.start[:-1]].any(axis=0) & (residues.kind != Kind.WATER)
        members = np.flatnonzero(shown & (system.model.chains.model[residues.chain] == 0))
        self.residues = members[np.lexsort((residues.kind[members] > Kind.NUCLEIC, residues.chain[members]))]
        self.spelt = residues.kind[self.residues] > Kind.NUCLEIC
        self.opens = np.diff(residues.chain[self.residues], prepend=-1) != 0
        self.widths = np.where(self.spelt, np.strings.str_len(residues.name[self.residues]) + 1, 1)
        self.ends = np.cumsum(self.widths + self.opens * _HEADING + self.spelt)
        self.starts = self.ends - self.widths
        self.position = np.full(len(residues), -1)
        self.position[self.residues] = np.arange(len(self.residues))

    def nearest(self, cell: float) -> int:
        return min(int(np.searchsorted(self.ends, cell, "right")), len(self.ends) - 1)


class SequenceStrip(QAbstractScrollArea):
    opened = Signal()  # the picks were double-clicked

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Sequence")
        self.setProperty("role", "strip")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setMouseTracking(True)
        self._session = session
        self._line: SequenceRow | None = None
        self._anchor = 0  # where a range begins
        self._kept: tuple[places.Place, ...] = ()  # picks that a drag adds to
        self._cell = self.fontMetrics().horizontalAdvance("W")
        self._row = self.fontMetrics().height()
        self.setFixedHeight(2 * self._row + 16)
        session.changed.connect(self._refresh)
        session.opened.connect(lambda: self.horizontalScrollBar().setValue(0))
        session.hovered.connect(self.viewport().update)
        session.picked.connect(self._reveal)

    def paintEvent(self, _event: QPaintEvent) -> None:
        line, session = self._line, self._session
        if line is None or not session.document or not len(line.residues):
            return
        if line.system is not session.system and not session.moving:  # frames that play have the same residues
            return
        model, colors = line.system.model, theme.current()
        residues = model.residues
        picked = set(places.residues_of(model, session.picks).tolist())
        hovered = session.hover and places.residue_of(model, session.hover)
        first, last = self._index_at(0), self._index_at(self.width())
        with QPainter(self.viewport()) as painter:
            plain, small, bold = self.font(), self.font(), self.font()
            small.setPointSizeF(plain.pointSizeF() * 0.78)
            bold.setBold(True)
            for index in range(first, last + 1):
                residue, rect = int(line.residues[index]), self._rect(line, index)
                if residue in picked or residue == hovered:
                    painter.fillRect(rect, QColor(*PICKED, 110) if residue in picked else QColor(colors.chosen))
                if color := _SECONDARY_COLORS.get(residues.secondary[residue]):
                    gap = 2 * int(residues.opens[residue])
                    painter.fillRect(QRectF(rect.left() + gap, rect.bottom() + 1, rect.width() - gap, 3), QColor(color))
                painter.setFont(plain)
                painter.setPen(QColor(colors.accent if line.spelt[index] else colors.text))
                painter.drawText(rect, _CENTER, str((residues.name if line.spelt[index] else residues.code)[residue]))
                number = int(residues.number[residue])
                if (number % 10 == 0 and not residues.insertion[residue]) or line.spelt[index]:
                    painter.setFont(small)
                    painter.setPen(QColor(colors.muted))
                    painter.drawText(rect.adjusted(-30, 2 - self._row, 30, -self._row), _CENTER, str(number))

            painter.setFont(bold)
            painter.setPen(QColor(colors.text))
            for index, rect in self._headings(line):
                painter.fillRect(rect, QColor(colors.panel))
                words = rect.adjusted(8, self._row, 0, 0)
                painter.drawText(words, Qt.AlignmentFlag.AlignLeft, self._chain_title(line, int(line.residues[index])))

    def resizeEvent(self, _event: QResizeEvent) -> None:
        length = (int(self._line.ends[-1]) + 2) * self._cell if self._line and len(self._line.ends) else 0
        bar = self.horizontalScrollBar()
        bar.setRange(0, max(length - self.viewport().width(), 0))
        bar.setEnabled(bar.maximum() > 0)
        bar.setPageStep(self.viewport().width())
        bar.setSingleStep(3 * self._cell)

    def wheelEvent(self, event: QWheelEvent) -> None:
        bar, step = self.horizontalScrollBar(), event.pixelDelta() or event.angleDelta()
        bar.setValue(bar.value() - step.x() - step.y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (line := self._line) and (first := self._heading_at(event.position().x())) is not None:
            chain = line.system.model.residues.chain[line.residues]
            members = line.residues[(chain == chain[first]) & (line.spelt == line.spelt[first])]
            self._session.pick(places.place_of(line.system, each) for each in members[::-1].tolist())
            return
        if self._place_at(event.position().x()) is None:
            self._session.pick(())
            return
        modifiers, index = event.modifiers(), self._index_at(event.position().x())
        self._kept = self._session.picks if modifiers & Qt.KeyboardModifier.ControlModifier else ()
        if not (modifiers & Qt.KeyboardModifier.ShiftModifier and self._session.picks):
            self._anchor = index
        self._pick_to(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        session, place = self._session, self._place_at(event.position().x())
        if place and event.buttons() and session.picks:
            self._pick_to(self._index_at(event.position().x()))
        session.point_at(place)
        name = tip(places.describe(session.system, place, session.inputs, atom=False)) if place else ""
        QToolTip.showText(event.globalPosition().toPoint(), name.replace("<qt>", "<qt><nobr>"), self)

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.opened.emit()

    def leaveEvent(self, _event: QEvent) -> None:
        self._session.point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        line, picks = self._line, self._session.picks
        step = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if step is None or line is None or not len(line.residues):
            event.ignore()
            return
        index = line.position[places.residue_of(line.system.model, picks[-1])] + step if picks else 0
        index, self._kept = int(min(max(index, 0), len(line.residues) - 1)), ()
        if not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._anchor = index
        self._pick_to(index)

    def _refresh(self) -> None:
        if self._line is None or self._line.system is not self._session.system:
            self._line, self._anchor = SequenceRow(self._session.system), 0
            self.resizeEvent(QResizeEvent(self.size(), self.size()))
            self.viewport().update()

    def _headings(self, line: SequenceRow) -> list[tuple[int, QRectF]]:
        """The first residue and the place of each chain's name. The leftmost stays in hits until the next arrives."""
        width, firsts = (_HEADING - 0.4) * self._cell, np.flatnonzero(line.opens)
        lefts = (line.starts[firsts] - line.spelt[firsts] - _HEADING) * self._cell - self.horizontalScrollBar().value()
        lefts = np.minimum(np.maximum(lefts, 0), np.append(lefts[1:] - width, np.inf))
        shown = (lefts > -width) & (lefts < self.width())
        return [(int(i), QRectF(x, 0, width, self.height())) for i, x in zip(firsts[shown], lefts[shown], strict=True)]

    def _heading_at(self, x: float) -> int | None:
        headings = self._headings(self._line) if self._line and len(self._line.residues) else []
        return next((index for index, rect in headings if rect.left() <= x <= rect.right()), None)

    def _chain_title(self, line: SequenceRow, residue: int) -> str:
        model = line.system.model
        chain, inputs = model.residues.chain[residue], self._session.inputs
        name = str(model.chains.name[chain])
        if len(set(model.chains.input.tolist())) > 1:
            return f"{inputs[model.chains.input[chain]][:6]} {name}"
        return f"Chain {name}" if name else "Ligands" if model.residues.kind[residue] > Kind.NUCLEIC else "Residues"

    def _rect(self, line: SequenceRow, index: int) -> QRectF:
        left = int(line.starts[index]) * self._cell - self.horizontalScrollBar().value()
        return QRectF(left, self._row, int(line.widths[index]) * self._cell, self._row + 1)

    def _index_at(self, x: float) -> int:
        assert self._line is not None
        return self._line.nearest((x + self.horizontalScrollBar().value()) / self._cell)

    def _place_at(self, x: float) -> places.Place | None:
        if (line := self._line) and len(line.residues) and self._heading_at(x) is None:
            rect = self._rect(line, index := self._index_at(x))
            if rect.left() <= x <= rect.right():
                return places.place_of(line.system, int(line.residues[index]))
        return None

    def _pick_to(self, index: int) -> None:
        line = self._line
        assert line is not None
        step = 1 if index >= self._anchor else -1
        run = [
            places.place_of(line.system, int(line.residues[each])) for each in range(self._anchor, index + step, step)
        ]
        self._session.pick(dict.fromkeys([*self._kept, *run]))

    def _reveal(self) -> None:
        """Scrolls to the latest pick."""
        line, picks = self._line, self._session.picks
        if line and picks and (index := line.position[places.residue_of(line.system.model, picks[-1])]) >= 0:
            x, bar = self._rect(line, index).center().x(), self.horizontalScrollBar()
            if not (_HEADING - 0.4) * self._cell < x < self.viewport().width():
                bar.setValue(round(bar.value() + x - self.viewport().width() / 2))
        self.viewport().update()
