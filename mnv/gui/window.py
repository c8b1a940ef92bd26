"""The main window, which shows the start page, a figure or a page of panels."""

import time

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from mnv.gui import theme
from mnv.gui.commands import Commands
from mnv.gui.exporting import Exports
from mnv.gui.files import Files
from mnv.gui.messages import Activity, Messages, NotesButton
from mnv.gui.page.controls import GESTURES, PageControls
from mnv.gui.page.editor import PageEditor
from mnv.gui.page.exporting import PageExports
from mnv.gui.panels.inputs import show_assembly
from mnv.gui.preferences import Preferences
from mnv.gui.session import Session
from mnv.gui.start import StartPage
from mnv.gui.widgets.basic import Elided, confirm, label
from mnv.gui.widgets.keys import SharedKeys
from mnv.gui.workspace import Workspace
from mnv.structure import assembly_hint

_GESTURES = "Drag to turn · right-drag to move · scroll to zoom · click a residue or a label"
_FIRST_SIZE = QSize(1360, 860)
_FRAME = QSize(16, 40)  # that the desktop puts round a window


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.session = session = Session(self)
        self.messages = Messages(session, self)
        self.preferences = preferences = Preferences()
        theme.apply(preferences.text("theme", "system"))
        self.files = Files(self, session, preferences)
        self.exports = Exports(self, session, self.files, self.messages)

        self.page_editor = PageEditor(session)
        self.page_controls = PageControls(self, session, self.page_editor, self.files, preferences)
        self.page_exports = PageExports(self.page_editor, session, self.files, self.exports, self.messages)

        self.start = StartPage(session, self.files, preferences)
        self.workspace = space = Workspace(session, preferences)
        self.canvas, self.player, self.styles, self.sequence = space.canvas, space.player, space.styles, space.sequence
        self.tabs, self.layers, self.colors = space.tabs, space.layers, space.colors
        self.look, self.labels, self.page = space.look, space.labels, space.page
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.workspace)
        self._pages.addWidget(self.page_editor.board)
        self.setCentralWidget(self._pages)

        self.hint, self.rate = Elided(role="muted"), label(role="muted")
        self.hint.setContentsMargins(8, 0, 0, 0)
        self.rate.setContentsMargins(0, 0, 8, 0)
        self.rate.setToolTip("Frames a second during the last movement")
        self.activities = [Activity(queue) for queue in (session.loader, session.builder, session.exporter)]
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().addPermanentWidget(self.hint, 1)
        self.notes = NotesButton(self.messages)
        for widget in (*self.activities, self.notes, self.rate):
            self.statusBar().addPermanentWidget(widget)
        self.commands = Commands(self, space, self.files, self.exports, self.page_controls, self.page_exports)
        self._rate_shown = 0.0

        session.opened.connect(self._opened)
        session.stepped.connect(self._retitle)
        self.canvas.paced.connect(self._show_rate)
        self.canvas.pick_bar.commands.inset_asked.connect(self.page_controls.add_inset)
        self.page_editor.covered.connect(self.messages.clear)  # they would lie over the panels' letters and titles
        self.styles.tweaked.connect(lambda text: self.messages.say(text, ("Reset", space.tweaks.click)))
        space.find_box.reported.connect(self.hint.setText)
        session.picked.connect(self._show_gestures)
        QApplication.styleHints().colorSchemeChanged.connect(space.follow_theme)
        self._keys = SharedKeys(self)
        self._restore_layout()
        self._opened()
        self._retitle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """With Shift held, what is dropped joins the figure. On a page, it becomes a panel."""
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        joins = self.session.document and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if self.page_editor.is_showing:
            self.page_editor.add_files(paths)
        else:
            (self.files.overlay if joins else self.files.drop)(paths)
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        exporting = self.session.exporter.busy and not confirm(self, "An export is not finished. Stop it?", "Stop")
        if exporting or not self.files.may_close():
            event.ignore()
            return
        self.preferences.setValue("geometry", self.saveGeometry())
        self.preferences.setValue("splitter", self.workspace.saveState())
        self.preferences.setValue("tab", self.tabs.tabText(self.tabs.currentIndex()))
        self.preferences.sync()
        self.shut_down()

    def shut_down(self) -> None:
        """Ends the workers and frees the graphics, asking nothing."""
        self.session.open(None)
        self.session.close()
        self.files.recovery.clear()
        self.canvas.release()

    def _restore_layout(self) -> None:
        self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() - _FRAME))
        for key, restore in (("geometry", self.restoreGeometry), ("splitter", self.workspace.restoreState)):
            if isinstance(stored := self.preferences.value(key), QByteArray):
                restore(stored)
        titles = [self.tabs.tabText(index) for index in range(self.tabs.count())]
        self.tabs.setCurrentIndex(titles.index(tab) if (tab := self.preferences.text("tab")) in titles else 0)

    def _opened(self) -> None:
        document = self.session.document
        other = self.page_editor.board if self.session.page else self.start
        self._pages.setCurrentWidget(self.workspace if document else other)
        self.messages.move_to(self.canvas if document else other)
        self._show_gestures()
        self.rate.clear()
        if self.session.page:
            (self.canvas if document else other).setFocus()
        elif document:
            self.canvas.setFocus()
            structure, *others = document.state.structures
            if (
                not others
                and not document.path
                and not document.state.scene.inputs[0].assembly
                and assembly_hint(structure)
            ):
                text = "The biological assembly differs from the stored atoms."
                self.messages.say(text, ("Show the assembly", self._show_assembly))

    def _show_gestures(self) -> None:
        self.hint.setText(_GESTURES if self.session.document else GESTURES if self.session.page else "")

    def _show_assembly(self) -> None:
        if self.session.document:
            show_assembly(self.session, "1")

    def _retitle(self) -> None:
        document, editor = self.session.work, self.page_editor
        panel = f", panel {editor.state.letters[editor.entered]}" if editor.entered else ""
        self.setWindowTitle(f"{document.name.replace('[*]', '')}[*]{panel} – MNV" if document else "MNV[*]")
        self.setWindowModified(bool(document and document.modified))

    def _show_rate(self) -> None:
        if (rate := self.canvas.pacer.rate) and time.monotonic() - self._rate_shown > 0.4:
            self._rate_shown = time.monotonic()
            self.rate.setText(f"{rate:.0f} frames/s" if rate >= 10 else f"{rate:.1f} frames/s")
