"""Marks on the picked residues."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from mnv.edit.annotations import add_annotation
from mnv.gui.model import places
from mnv.gui.session import Session
from mnv.gui.widgets.basic import action
from mnv.scene.annotations import Angle, Annotation, Arrow, Bracket, Circle


class MarkMenu(QMenu):
    placed = Signal(object)  # a circle or a bracket, which may be given words

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("&Mark", parent)
        self._session = session
        self.circle = action(self, "&Circle", lambda: self._add(Circle(self._residues)))
        self.bracket = action(self, "&Bracket", lambda: self._add(Bracket(self._residues)))
        self.arrow = action(self, "&Arrow Between Two Atoms", lambda: self._add(Arrow(*self._atoms)))
        self.angle = action(self, "A&ngle of Three Atoms", lambda: self._add(Angle(*self._atoms)))
        self.addActions([self.circle, self.bracket, self.arrow, self.angle])
        session.picked.connect(self._refresh)

    @property
    def _residues(self) -> str:
        return places.residue_selection(self._session.system, self._session.picks)

    @property
    def _atoms(self) -> list[str]:
        return [places.atom_selection(self._session.system, each) for each in self._session.picks]

    def _refresh(self) -> None:
        self.arrow.setEnabled(len(self._session.picks) == 2)
        self.angle.setEnabled(len(self._session.picks) == 3)

    def _add(self, mark: Annotation) -> None:
        if self._session.edit(type(mark).__name__, add_annotation, mark):
            self._session.pick(())
            if isinstance(mark, Circle | Bracket):
                self.placed.emit(mark)
