"""The box beside the sequence that finds residues."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from mnv.gui.model import places
from mnv.gui.model.finding import find_residues
from mnv.gui.session import Session
from mnv.gui.widgets.basic import action, set_role, tip

_EXAMPLES = "D25, Asp25, 10-40, B:25, a ligand's name, or letters such as DTG"


class FindBox(QLineEdit):
    """Enter picks every match. The keyboard goes to the picture, where each further Enter picks the next alone."""

    reported = Signal(str)
    left = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="Find")
        self.setAccessibleName("Find residues")
        self.setToolTip(tip(f"Such as {_EXAMPLES}.", "Enter again goes from match to match."))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 15))
        self.addAction(action(self, "Find", self._find, glyph="find"), QLineEdit.ActionPosition.LeadingPosition)
        self._session, self._turn = session, 0
        self.next = action(self, "Next Match", self._find, "Return Enter")
        self.next.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.next.setEnabled(False)
        session.picked.connect(lambda: self.next.setEnabled(False))
        self.returnPressed.connect(self._find)
        self.textChanged.connect(self._start_again)
        session.opened.connect(self.clear)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _start_again(self) -> None:
        self._turn = 0
        self.next.setEnabled(False)
        set_role(self, "")

    def _find(self) -> None:
        session, text = self._session, self.text().strip()
        if not (text and session.document):
            return
        self.setModified(False)
        system = session.system
        if not (matches := find_residues(system, text)):
            set_role(self, "problem")
            self.reported.emit(f"Nothing on show matches {text}. Try {_EXAMPLES}.")
            return
        turn, self._turn = self._turn % (len(matches) + 1), self._turn + 1
        chosen = np.concatenate(matches) if turn == 0 else matches[turn - 1]
        session.pick(places.places_in(system, np.isin(system.model.atoms.residue, chosen))[::-1])
        self.left.emit()
        if (count := len(matches)) > 1:
            self.next.setEnabled(True)
            self.reported.emit(f"Match {turn} of {count}" if turn else f"{count} matches · Enter picks each in turn")
