"""Making a page of the open figure, changing it, and going into its panels and out again."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from mnv.edit.layers import loosen_layers
from mnv.edit.state import State
from mnv.edit.view import hold_orientation
from mnv.errors import MnvError, log
from mnv.gui.jobs import Job
from mnv.gui.model import page_edits, page_tasks, page_words
from mnv.gui.model.document import Document, History
from mnv.gui.model.page_tasks import main_composer, packed, unpacked
from mnv.gui.model.page_words import PanelLabel
from mnv.gui.model.rewording import LegendEntry
from mnv.gui.model.worker import Task
from mnv.gui.page.board import Board
from mnv.gui.session import Session
from mnv.gui.waiting import CancelledError
from mnv.page import edits
from mnv.page.state import PageState
from mnv.scene.journals import NO_JOURNAL
from mnv.scene.view import POINTS_PER_MM

_SETTLING = 200  # ms after the last change of the window's size, or of the zoom
_MOST_PIXELS = 2400  # across a page that is enlarged
_USUAL_SHAPE = 0.5  # height over width, until the page has been drawn
_SHARP_ENOUGH = 0.85  # of the screen's pixels


class PageEditor(QObject):
    covered = Signal()  # the open figure is about to give way to its page

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self.board = session, Board()
        self.entered: str | None = None  # the panel that the session's document stands for
        self._page: History[PageState] | None = None
        self._asked: PageState | None = None  # whose preview is shown, or on its way
        self._opened: tuple[State, State] | None = None  # the entered panel as the page had it, and as it was opened
        self._timer = QTimer(self, singleShot=True, interval=_SETTLING)
        self._timer.timeout.connect(self._sharpen)
        self.board.rescaled.connect(self._timer.start)
        self.board.entered.connect(self.enter)
        self.board.moved.connect(self.move)
        self.board.reworded.connect(self._reword)
        self.board.label_moved.connect(partial(self.edit, "Move Label", page_words.moved))
        session.opened.connect(self._follow_opening)
        session.stepped.connect(self._follow_step)

    @property
    def is_showing(self) -> bool:
        return self._session.page is not None and self._session.document is None

    @property
    def state(self) -> PageState:
        """The page or, while there is none, the one that the open figure would begin."""
        session = self._session
        if session.page:
            return session.page.state
        journal = str(session.scene.settings.get("page.journal", NO_JOURNAL))
        return edits.add_panel(PageState(journal=journal), session.state)

    @property
    def source(self) -> str | None:
        """The figure that a view or an inset is made of: the one that is open or chosen, or else the first."""
        figures = self.state.figures
        return next((key for key in (self.entered, self.board.chosen, *figures) if key in figures), None)

    @property
    def loose_source(self) -> str:
        """Its key once the page has no typed layout."""
        page = self.state
        return list(edits.set_layout(page, None).panels)[list(page.panels).index(self.source or "")]

    def job(self, task: Task, done: Callable[[Any], None], label: str, *arguments: object) -> Job:
        """For a task whose first argument is the page."""
        composer = main_composer(self.state)
        return Job(task, (packed(self.state, composer), *arguments), done, composer.structures, label=label)

    def edit(self, label: str, edit: Callable[..., PageState], *arguments: object) -> bool:
        """Takes a step that Undo will call `label`, unless it is refused; then says why, and keeps the page."""
        try:
            state = self._session.wait_for(label, partial(edit, self.state, *arguments))
            edits.check_complete(state)
        except CancelledError:
            self._session.stepped.emit()
            return False
        except MnvError as error:
            self._session.stepped.emit()
            self._session.failed.emit(str(error))
            return False
        self._take(label, state)
        return True

    def add(self, label: str, edit: Callable[..., PageState], *arguments: object) -> None:
        """An edit that brings more panels. It may be slow, so it runs in a worker."""
        session, before = self._session, self.state
        work, composer = session.work, main_composer(before)

        def done(state: PageState) -> None:
            if session.work is work and self.state == before:
                self._take(label, unpacked(state, composer))
            elif session.work is work:
                log.warning("The figure was changed meanwhile, so no panel was added.")

        session.loader.submit(self.job(page_tasks.edited, done, "Making the panel", _unarranged, edit, *arguments))

    def add_files(self, inputs: Sequence[str]) -> None:
        if inputs:
            self.add("Add Panel", page_edits.with_files, tuple(inputs))

    def add_copy(self) -> None:
        """It is opened at once, since a copy is made to be changed."""
        session = self._session
        session.builder.hold()  # or it would begin on the page, which is not going to be seen
        try:
            if self.edit("Add Copy", _unarranged, page_edits.with_copy, self.loose_source):
                self.board.choose(key := list(self.state.panels)[-1])
                self.enter(key)
                session.noted.emit(f"This is the copy, panel {self.state.letters[key]}.")
        finally:
            session.builder.resume()

    def move(self, key: str, to: str) -> None:
        if self.edit("Move Panel", edits.move_panel, key, to):
            self.board.choose(to)

    def remove(self) -> None:
        if self.board.chosen and self.edit("Remove Panel", _without, list(self.state.panels).index(self.board.chosen)):
            self.board.choose(None)

    def enter(self, key: str) -> None:
        session = self._session
        try:
            figure = edits.figure_of(self.state, key)
            self.entered, self._opened = key, (figure, hold_orientation(loosen_layers(figure)))
            session.open(Document(self._opened[1]), session.page)
        except MnvError as error:
            self.entered = None
            session.failed.emit(str(error))

    def leave(self) -> None:
        if self._session.page:
            self._session.page.end_gesture()
            self._session.open(None, self._session.page)

    def _reword(self, old: PanelLabel | LegendEntry, words: str) -> None:
        if self.board.preview:
            self.edit("Reword", page_words.reworded, self.board.preview.words, old, words)

    def _take(self, label: str, state: PageState) -> None:
        session = self._session
        page = session.page or History(self.state, saved=not (session.document and session.document.modified))
        page.edit(label, state)
        if session.document:
            self.covered.emit()
            session.open(None, page)
        else:
            session.stepped.emit()

    def _follow_opening(self) -> None:
        session = self._session
        session.builder.drop(page_tasks.preview)
        self._asked = self._asked if self.board.is_current else None
        if session.page is not self._page:
            self._page, self._asked = session.page, None
            self.board.show_preview(None)
            self.board.choose(None)
        if not (session.page and session.document):
            self.entered = None

    def _follow_step(self) -> None:
        """All that is done inside a panel is one step of the page."""
        session = self._session
        if session.page and self.entered and self._opened:
            figure = self._opened[0] if session.state == self._opened[1] else session.state
            state = edits.set_panel(session.page.state, self.entered, figure)
            session.page.edit(f"Changes to Panel {state.letters[self.entered]}", state, gesture=session.document)
        elif self.is_showing and self.state != self._asked:
            self.board.outdate()
            self._draw(1.0)  # which is quick, however far the page is enlarged
            if self.board.chosen not in self.state.panels:
                self.board.choose(None)

    def _wanted_dpi(self, zoom: float) -> float:
        width, shown = self.state.millimeters * POINTS_PER_MM, self.board.preview
        shape = shown.size[1] / shown.size[0] if shown else _USUAL_SHAPE
        fitting = max(72 * self.board.scale_for((width, width * shape)) * self.board.devicePixelRatioF(), 1.0)
        return min(zoom * fitting, max(fitting, _MOST_PIXELS * 72 / width))

    def _draw(self, zoom: float) -> None:
        session, self._asked = self._session, self.state

        if holder := self.board.parentWidget():
            self.board.resize(holder.size())  # which Qt would do only once it is shown
        session.builder.drop(page_tasks.preview)
        session.builder.submit(
            self.job(page_tasks.preview, self.board.show_preview, "Drawing the page", self._wanted_dpi(zoom))
        )

    def _sharpen(self) -> None:
        shown = self.board.preview
        if not (self.is_showing and shown and self.board.is_current):
            return
        if 72 * shown.pixels.shape[1] / shown.size[0] < _SHARP_ENOUGH * self._wanted_dpi(self.board.zoom):
            self._draw(self.board.zoom)


def _without(page: PageState, index: int) -> PageState:
    page = edits.set_layout(page, None)
    return edits.remove_panel(page, list(page.panels)[index])


def _unarranged(page: PageState, edit: Callable[..., PageState], *arguments: object) -> PageState:
    """A typed layout has places for just so many panels, so MNV finds another when their number changes."""
    return edit(edits.set_layout(page, None), *arguments)
