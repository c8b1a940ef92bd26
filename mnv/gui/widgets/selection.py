"""A box for a selection: it completes words, counts atoms as you type, and offers ready choices."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, QTimer
from PySide6.QtWidgets import QCompleter, QLineEdit, QMenu, QWidget

from mnv.annotate.markup import plain
from mnv.errors import MnvError
from mnv.gui.model import places
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Item, action, column, having, label, literal, row, set_role
from mnv.scene.annotations import TERMINI, Label
from mnv.structure import KEYWORDS, select
from mnv.structure.selection.part_names import part_selection
from mnv.structure.wording import counted

_PAUSE = 180  # milliseconds of no typing before atoms are counted
_LAST_WORD = re.compile(r"(?:(\w+)\s+(?:[^\s()]*\+)?)?([^\s()+]*)$")


class SelectionBox(QWidget):
    """`handler` hears a selection once it is entered, and only if it holds atoms or is empty."""

    def __init__(
        self,
        session: Session,
        handler: Callable[[str], object],
        empty: str = "Everything",
        extra: Mapping[str, str] | None = None,
        *,
        name: str = "",
    ) -> None:
        """`empty` says what no text means; `extra` are further ready choices, by title.

        With a `name` it has a heading, and can take a panel's whole width.
        """
        super().__init__()
        self._session, self._handler, self._extra, self._value = session, handler, extra or {}, ""
        self._empty = empty
        self.edit = having(QLineEdit(), placeholderText=empty, accessibleName=name or "Selection")
        self.edit.setToolTip("In PyMOL's words, such as: chain A and resi 10-20")
        self.count, self.problem = label(role="muted"), label(role="muted", wrap=True)
        self.problem.hide()
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._offer)
        opener = action(self.edit, "Ready choices", self._open_menu, "Alt+Down", "unfolded", "Ready choices")
        opener.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.edit.addAction(opener, QLineEdit.ActionPosition.TrailingPosition)
        heading = row(label(name), None, self.count)
        parts: tuple[Item, ...] = (
            (3, heading, self.edit, self.problem, 3) if name else (self.edit, self.count, self.problem)
        )
        self.setLayout(column(*parts, spacing=3))
        self.setFocusProxy(self.edit)

        self._words = QStringListModel(self)
        self.completer = QCompleter(self._words, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        self.completer.setWidget(self.edit)
        self.completer.activated[str].connect(self._complete)  # type: ignore[index]
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(lambda: self._recount(typing=True))
        self.edit.textEdited.connect(self._typed)
        self.edit.editingFinished.connect(self._enter)

    def show_value(self, selection: str, empty: str = "") -> None:
        self.edit.setPlaceholderText(empty or self._empty)
        if selection != self._value or not self.edit.isModified():
            self._value = selection
            if selection != self.edit.text():
                self.edit.setText(selection)
                self.edit.setCursorPosition(0)
            self._recount()

    @property
    def _completing(self) -> bool:
        popup = self.completer.popup()
        return popup is not None and popup.isVisible()

    def _typed(self) -> None:
        self._pause.start()
        keyword, start = self._last_word()
        words = self._values(keyword.lower())
        self._words.setStringList(words or list(KEYWORDS))
        self.completer.setCompletionPrefix(start)
        if (start or words) and start.lower() not in (each.lower() for each in words or KEYWORDS):
            self.completer.complete()
        elif popup := self.completer.popup():
            popup.hide()

    def _last_word(self) -> tuple[str, str]:
        """The word before the one being typed, and what there is of that one."""
        found = _LAST_WORD.search(self.edit.text()[: self.edit.cursorPosition()][-80:])
        return (found[1] or "", found[2]) if found else ("", "")

    def _values(self, keyword: str) -> list[str]:
        model = self._session.system.model
        columns = {"chain": model.chains.name, "resn": model.residues.name, "segi": model.residues.segment}
        columns["name"] = model.atoms.name[:100_000]
        return sorted(set(columns[keyword].tolist()) - {""}) if keyword in columns else []

    def _complete(self, word: str) -> None:
        typed = len(self._last_word()[1])
        self.edit.setSelection(self.edit.cursorPosition() - typed, typed)
        self.edit.insert(word)
        if popup := self.completer.popup():
            popup.hide()

    def _recount(self, *, typing: bool = False) -> bool:
        """Says how many atoms the text selects, or why none; returns whether it can be used."""
        self._pause.stop()
        text, said, usable = self.edit.text().strip(), "", True
        if text and text not in self._extra.values() and self._session.document:
            try:
                system = self._session.system.whole
                said = counted(system.count(select(system, self._atoms_of(text))), "atom")
            except MnvError as error:
                said, usable = str(error).partition("\n")[0], False
        alarm = not usable and not typing  # half a word is no mistake yet
        for words, shown in ((self.count, usable and bool(said)), (self.problem, not usable and not self._completing)):
            words.setText(said if shown else "")
            words.setVisible(shown)
        set_role(self.problem, "problem" if alarm else "muted")
        set_role(self.edit, "problem" if alarm else "")
        return usable

    def _atoms_of(self, text: str) -> str:
        return Label(text).selections[0] if TERMINI in self._extra.values() else text

    def _enter(self) -> None:
        if self._completing or not self._recount():
            return
        self.edit.setModified(False)
        if (text := self.edit.text().strip()) != self._value:
            self._value = text
            self._handler(text)

    def _choose(self, selection: str) -> None:
        self.edit.setText(selection)
        self._enter()

    def _open_menu(self) -> None:
        self.menu.setMinimumWidth(self.edit.width())
        self.menu.popup(self.edit.mapToGlobal(self.edit.rect().bottomLeft()))

    def _offer(self) -> None:
        session = self._session
        choices = places.ready_choices(session.system, session.inputs)
        if parts := {plain(each.name): part_selection(each.name) for each in session.scene.parts}:
            choices["Part"] = parts
        first = {self.edit.placeholderText(): ""} if self._empty == "Everything" else {}
        if session.picks:
            first["What is picked"] = places.residue_selection(session.system, session.picks)
        for submenu in self.menu.findChildren(QMenu):
            submenu.deleteLater()
        self.menu.clear()
        for heading, group in {"": first | dict(self._extra) | choices.pop("", {}), **choices}.items():
            menu = self.menu.addMenu(heading) if heading else self.menu
            for title, selection in group.items():
                menu.addAction(action(menu, literal(title), partial(self._choose, selection)))
            if not heading:
                menu.addSeparator()
