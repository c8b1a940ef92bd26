"""The two things that a drawn membrane most often needs."""

from PySide6.QtWidgets import QCheckBox, QWidget

from mnv.edit.state import State
from mnv.edit.view import orient
from mnv.gui.model.tweaks import set_where_it_acts
from mnv.gui.session import Session
from mnv.gui.widgets.basic import having, row


class MembraneBox(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sides = having(QCheckBox("Name the sides"), toolTip="Write which side of the membrane is which")
        self.flip = having(QCheckBox("Flip"), toolTip="The outside is a guess; take the other side for it")
        self.sides.clicked.connect(
            lambda on: session.edit("Membrane's Sides", set_where_it_acts, "membrane.labels", on)
        )
        self.flip.clicked.connect(lambda on: session.edit("Flip Membrane", _flipped, on))
        self.setLayout(row(self.sides, self.flip, None, spacing=12))

    def refresh(self) -> None:
        scene = self._session.scene
        drawn = scene.showing("membrane")
        self.setVisible(bool(drawn))
        if drawn:
            settings = scene.resolved(drawn[0]).membrane
            self.sides.setChecked(settings.labels)
            self.flip.setChecked(settings.flip)


def _flipped(state: State, on: bool) -> State:
    """The outside stays on top."""
    state = set_where_it_acts(state, "membrane.flip", on)
    return state if state.scene.camera.focus else orient(state)
