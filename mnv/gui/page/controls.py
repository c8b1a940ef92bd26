"""The Panels menu, and the toolbar that stands over a page."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from mnv.edit.site import ligand_choices
from mnv.gui.files import Files
from mnv.gui.model import page_edits, places
from mnv.gui.page.editor import PageEditor
from mnv.gui.preferences import Preferences
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, action, button, label, literal, text_box, tip, tool_button
from mnv.page import edits
from mnv.page.pictures import SUFFIXES
from mnv.scene.journals import JOURNAL_NAMES, NO_JOURNAL, load_journal

GESTURES = "Double-click a panel to edit it, or drag it · Delete removes it · click or drag words · scroll to zoom"

_VIEWS = {
    "From the &Left": ("y", 90.0),
    "From the &Right": ("y", -90.0),
    "From &Behind": ("y", 180.0),
    "From &Above": ("x", 90.0),
    "From Belo&w": ("x", -90.0),
}
_PICTURES = f"Pictures and figures ({' '.join(f'*{each}' for each in (*SUFFIXES, '.mnv', '.svg'))});;All files (*)"
_MOST_LIGANDS = 12


class PageControls(QObject):
    def __init__(
        self, window: QWidget, session: Session, editor: PageEditor, files: Files, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._session, self._editor, board = session, editor, editor.board
        self.board, self._preferences = board, preferences
        self.views, self.insets = QMenu("Add a &View", window), QMenu("Add an &Inset", window)
        for text, turn in _VIEWS.items():
            self.views.addAction(action(self, text, partial(self._add_view, turn)))
        self.insets.aboutToShow.connect(self._list_insets)
        self.copy = action(self, "Add a &Copy", editor.add_copy, "Ctrl+D", hint="The same view, to draw in another way")
        self.alone = action(self, "Add Each &Structure Alone", self._add_each_alone)
        self.picture = action(
            self,
            "Add a &Picture or Figure…",
            lambda: editor.add_files(files.choose("Add as Panels", _PICTURES)),
            glyph="add",
            hint="A gel, a plot, a saved figure or a structure",
        )
        self.overview = action(self, "Make an &Overview", partial(editor.add, "Overview", page_edits.as_overview))
        self.enter = action(self, "&Edit Panel", lambda: editor.enter(board.chosen or ""), hint="With the usual tools")
        self.remove = action(self, "&Remove Panel", editor.remove, "Del Backspace", hint="Take it off the page")
        self.back = action(self, "&Back to the Page", editor.leave, "Ctrl+Return", hint="Show all the panels")

        self.menu = QMenu("Pa&nels", window)
        self.menu.addActions([self.views.menuAction(), self.insets.menuAction(), self.copy, self.alone])
        self.menu.addActions([self.picture, self.overview])
        self.menu.addSeparator()
        self.menu.addActions([self.enter, self.remove, self.back])
        board.addActions(
            [self.enter, self.remove, self.views.menuAction(), self.insets.menuAction(), self.copy, self.alone]
        )
        board.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.layout = text_box(lambda text: editor.edit("Layout", edits.set_layout, text.strip() or None))
        self.layout.setPlaceholderText("Automatic")
        self.layout.setToolTip(tip("A letter for each panel, and ; between rows.", "ab;cc puts a and b above c."))
        self.width = text_box(self._set_width)
        self.journal = Choice(
            {"None": NO_JOURNAL} | {each.title: name for name in JOURNAL_NAMES if (each := load_journal(name))},
            partial(editor.edit, "Journal", edits.set_journal),
        )
        self.style = Choice({}, partial(editor.edit, "Style", page_edits.with_style))
        self.style.setPlaceholderText("Several")
        self.style.setToolTip("Of all the panels")
        self.toolbar = QToolBar("Page", movable=False, iconSize=QSize(18, 18))
        session.stepped.connect(self._refresh)
        board.chosen_changed.connect(self._refresh)
        self._refresh()

    def fill_toolbar(self, first: Sequence[QAction], pdf: QAction, export: QAction) -> None:
        """With the commands that it shares with a figure."""
        bar = self.toolbar
        bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        bar.toggleViewAction().setVisible(False)
        for each in first:
            bar.addWidget(tool_button(each))
        bar.addSeparator()
        bar.addWidget(self.opener())
        self.enter.setIconText("Edit panel")
        bar.addWidget(editing := tool_button(self.enter))
        editing.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        bar.addSeparator()
        for name, widget, widest in (
            ("Style", self.style, "Richardson"),
            ("Layout", self.layout, "Automat"),
            ("Width", self.width, "183 m"),
            ("Journal", self.journal, "Nature"),
        ):
            widget.setFixedWidth(bar.fontMetrics().horizontalAdvance(widest) + 36)
            widget.setAccessibleName(name)
            bar.addWidget(label(f"  {name} "))
            bar.addWidget(widget)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        self.pdf_button = button("PDF", pdf.trigger, pdf.toolTip())
        bar.addWidget(self.pdf_button)
        bar.addWidget(label(" "))
        bar.addWidget(button("Export…", export.trigger, export.toolTip(), "main"))

    def opener(self) -> QToolButton:
        """A button for the menu, for either toolbar."""
        hint = "Another view, an inset, a copy or a picture, on one page"
        made = tool_button(action(self, "Add panel", glyph="add", hint=hint), text=True)
        made.setMenu(self.menu)
        # Its toolbar may be hidden before the pointer is seen to leave.
        self._session.opened.connect(lambda: made.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return made

    def add_inset(self, selection: str) -> None:
        self._editor.add("Add Inset", edits.add_inset, selection, self._editor.loose_source)

    def _add_view(self, turn: tuple[str, float]) -> None:
        self._editor.add("Add View", edits.add_view, (turn,), self._editor.loose_source)

    def _add_each_alone(self) -> None:
        self._editor.add("Add Each Alone", page_edits.with_each_alone, self._editor.loose_source)

    def _list_insets(self) -> None:
        session, editor = self._session, self._editor
        self.insets.clear()
        choices = {"Picked Residues": places.residue_selection(session.system, session.picks)} if session.picks else {}
        choices |= ligand_choices(edits.figure_of(editor.state, editor.source))
        for title, selection in list(choices.items())[:_MOST_LIGANDS]:
            adder = partial(self.add_inset, selection)
            self.insets.addAction(action(self.insets, literal(title), adder))
        if not session.picks:
            words = "first pick residues" if session.document else "edit a panel and pick residues"
            self.insets.addAction(f"For any other place, {words}").setEnabled(False)

    def _set_width(self, text: str) -> None:
        text = text.strip()
        self._editor.edit("Width", edits.set_width, (f"{text}mm" if text[-1:].isdigit() else text) or None)

    def _refresh(self) -> None:
        session, editor = self._session, self._editor
        page, chosen = session.page.state if session.page else None, editor.board.chosen
        figures = page.figures if page else {}
        source = session.state if session.document else figures.get(editor.source or "") if page else None
        for each in (self.views, self.insets, self.copy):
            each.setEnabled(source is not None)
        is_overlay = source is not None and source.scene.is_overlay and not source.scene.inputs[0].morph
        self.alone.setVisible(is_overlay)
        self.picture.setEnabled(session.work is not None)
        self.overview.setVisible(page is None)
        self.overview.setEnabled(session.document is not None)
        self.back.setVisible(bool(page and session.document))
        self.toolbar.setVisible(editor.is_showing)
        for command in (self.enter, self.remove):
            command.setVisible(editor.is_showing)
        if page:
            self.enter.setEnabled(editor.is_showing and chosen in page.figures)
            self.remove.setEnabled(editor.is_showing and chosen in page.panels and len(page.panels) > 1)
            self.layout.setText(str(page.layout or ""))
            self.width.setText(f"{page.millimeters:g} mm")
            self.journal.show_value(page.journal)
            used = [each.scene.style for each in figures.values()]
            self.style.offer({each.name.capitalize(): each for each in (*self._preferences.styles, *used)})
            self.style.show_value(used[0] if used and all(each == used[0] for each in used) else None)
            self.style.setEnabled(bool(used))
