"""The bar that names the picked residues, and offers the commonest things to do with them."""

from PySide6.QtWidgets import QLineEdit, QWidget

from mnv.annotate.naming import residue_title
from mnv.compose.coloring.naming import selection_words
from mnv.gui.canvas.bar import Bar
from mnv.gui.canvas.pick_actions import PickActions
from mnv.gui.model import places
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Elided, action, having, tip

_LEAST_PART = 3  # residues, from which a pick is more likely a part than a site
_ABOUT_PARTS = "A part has a name and a colour. The name of an earlier part joins that."
_ABOUT_LIGANDS = "The name stands beside it, in its inset and in the legend."


class PickBar(Bar):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._is_resting = session, False
        self.commands = commands = PickActions(session, self)
        self.title = Elided(role="heading")
        self.title.setMaximumWidth(self.fontMetrics().horizontalAdvance("n" * 23))
        self.name = having(QLineEdit(), accessibleName="Name")
        self.name.setFixedWidth(self.fontMetrics().horizontalAdvance("Name as a part") + 18)
        self.name.returnPressed.connect(lambda: commands.give_name(self.name.text()))
        commands.name_asked.connect(self._ask_name)
        more = action(self, "More", None, "", "more", "All that can be done with it; a right click has it too")
        self.more = self.button(more, text=False)
        self.more.setMenu(commands.menu)
        self._site, self._label = self.button(commands.site), self.button(commands.label)
        self._grow = self.button(commands.grow, "pocket")
        self.fill(
            self.title,
            8,
            self.name,
            self._site,
            self.button(commands.colors, "color"),
            self.button(commands.draw, "sticks"),
            self._label,
            self.button(commands.hide),
            self._grow,
            self.more,
        )
        session.picked.connect(self._refresh)
        self._refresh()

    def rest(self, on: bool) -> None:
        """While a tool takes the clicks."""
        self._is_resting = on
        self._refresh()

    def _refresh(self) -> None:
        session, picks = self._session, self._session.picks
        is_wanted = bool(picks) and not self._is_resting
        self.commands.enable(is_wanted)
        if self.name.hasFocus():
            self.left.emit()
        self.name.clear()
        self.setVisible(is_wanted)
        if not is_wanted:
            return
        model = session.system.model
        residues = places.residues_of(model, picks)
        if len(residues) == 1 and len({each.copy for each in picks}) == 1:
            self.title.setText(places.describe(session.system, picks[0], session.inputs, atom=False))
        elif len(residues) == 2:
            self.title.setText(" and ".join(residue_title(model, residue) for residue in residues))
        else:
            self.title.setText(selection_words(session.system, self.commands.selection, session.inputs))
        self.title.setToolTip(tip(self.title.text(), "Shift-click picks more."))
        in_chains = self.commands.in_chains
        self.name.setVisible(not 0 < in_chains < _LEAST_PART)
        self.name.setPlaceholderText("Name as a part" if in_chains else "Name it")
        self.name.setToolTip(tip(_ABOUT_PARTS if in_chains else _ABOUT_LIGANDS))
        self._site.setVisible(not in_chains)
        self._grow.setVisible(bool(in_chains))
        self.place()

    def _ask_name(self) -> None:
        self.name.show()
        self.place()
        self.name.setFocus()
