"""The label or mark that was clicked, and the bar that changes it alone."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QMenu

from mnv.edit import label_objects
from mnv.edit.annotations import place_label
from mnv.edit.items import exchange
from mnv.gui.canvas.bar import Bar
from mnv.gui.canvas.view import Picture
from mnv.gui.model.handles import Handle
from mnv.gui.model.lettering import offset_of
from mnv.gui.model.rewording import label_words, reword_label
from mnv.gui.panels.mark_editor import MARKUP_HINT
from mnv.gui.widgets.basic import action, having, text_box, tip
from mnv.gui.widgets.colors import ColorMenu
from mnv.gui.widgets.words import NEW_LINE
from mnv.scene.annotations import MAX_TEXT, Arrow, Bracket, Circle, FreeText, LabelEdit, page_place, page_shares
from mnv.scene.items import Item, items
from mnv.scene.layers import Layer

_SIZE_STEP = 1.15


class LabelBar(Bar):
    chosen_changed = Signal()

    def __init__(self, picture: Picture) -> None:
        super().__init__(picture)
        self._picture, self._session = picture, picture.session
        self.key = ""  # of the chosen one; empty for none
        self._source: Item | None = None
        self.words = having(text_box(self._reword), maxLength=MAX_TEXT, accessibleName="Words", placeholderText="Words")
        self.words.setToolTip(tip(MARKUP_HINT, f"{NEW_LINE} starts a new line."))
        self.words.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 24))
        self.words.returnPressed.connect(self.left)
        self.bold = action(self, "&Bold", lambda: self._edit(bold=self.bold.isChecked()), glyph="bold")
        self.italic = action(self, "&Italic", lambda: self._edit(italic=self.italic.isChecked()), glyph="italic")
        self.smaller = action(self, "&Smaller", partial(self._resize, 1 / _SIZE_STEP), "-", "smaller", "Smaller")
        self.larger = action(self, "&Larger", partial(self._resize, _SIZE_STEP), "+ =", "larger", "Larger")
        self.colors = ColorMenu(self, {"": "As the other labels"})
        self.colors.setTitle("&Colour")
        self.colors.chosen.connect(lambda color: self._edit(color=color))
        self.delete = action(self, "&Delete", self._delete, "Del Backspace", "remove", "Delete this one")
        self.write = action(self, "Change Its &Words", self.ask_words, "Return F2")
        self.write.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # text boxes keep their Enter
        self.done = action(self, "Done", partial(self.choose, None), "Esc", "close", "Done")
        self.next = action(self, "Choose the &Next Label", self._choose_next, "J")
        styling = [self.bold, self.italic, self.smaller, self.larger]
        self.menu = QMenu(self)
        self.menu.addActions([self.write, *styling, self.colors.menuAction(), self.delete])
        self._commands = [*self.menu.actions(), self.done]
        picture.addActions([self.write, self.smaller, self.larger, self.delete, self.done])
        for each in (self.bold, self.italic):
            each.setCheckable(True)
        small = [self.button(each, text=False) for each in styling]
        self.fill(self.words, 6, *small, self.button(self.colors, "color"), self.button(self.delete))
        self._session.picked.connect(lambda: self.choose(None) if self._session.picks else None)
        self._session.opened.connect(partial(self.choose, None))
        self._session.changed.connect(self._refresh)
        self._refresh()

    def choose(self, handle: Handle | None) -> None:
        if self.words.hasFocus():
            self.left.emit()  # and so what was typed is entered
        if handle:
            self._session.pick(())
        self._hold(*((handle.key, handle.source) if handle else ("", None)))

    def begin(self, source: Item) -> None:
        """With text that was just placed."""
        self._hold(label_objects.key_of(self._session.state, source), source)
        self.ask_words()

    def ask_words(self) -> None:
        self.words.setFocus()
        self.words.selectAll()

    def move_by(self, handle: Handle, step: QPointF) -> None:
        """By so many points: its words or, of an arrow that has none, the ends that lie on the paper."""
        session, lettering, source = self._session, self._picture.lettering, handle.source
        if lettering is None or not self._has(source):
            return
        width, height = (each / lettering.view.point for each in lettering.view.size)
        if (bounds := handle.text_bounds) is None:
            if isinstance(source, Arrow):
                self._shift_arrow(handle.key, source, step.x() / width, step.y() / height)
            return
        if tag := handle.tag:
            session.edit("Move Label", place_label, tag.key, offset_of(tag, step.x(), step.y()))
        elif isinstance(source, FreeText):
            x, y = (bounds[0] + bounds[2]) / 2 + step.x(), (bounds[1] + bounds[3]) / 2 + step.y()
            moved = FreeText(page_place(x / width, y / height), source.text)
            if session.edit("Move Text", label_objects.move_text, handle.key, source, moved):
                self._hold(label_objects.key_of(session.state, moved), moved)

    def _shift_arrow(self, key: str, arrow: Arrow, right: float, down: float) -> None:
        first, second = (
            page_place(at[0] + right, at[1] + down) if (at := page_shares(end)) else end
            for end in (arrow.first, arrow.second)
        )
        if self._session.edit("Move Arrow", exchange, arrow, moved := replace(arrow, first=first, second=second)):
            self._hold(key, moved)

    def _has(self, source: Item) -> bool:
        """A layer that has words may be an automatic one."""
        return isinstance(source, Layer) or source in items(self._session.scene)

    def _hold(self, key: str, source: Item | None) -> None:
        self.key, self._source = key, source
        self._refresh()

    def _choose_next(self) -> None:
        found = self._picture.handles
        if keys := list(found):
            self.choose(found[keys[(keys.index(self.key) + 1) % len(keys) if self.key in keys else 0]])
            self.left.emit()

    def _refresh(self) -> None:
        session, source = self._session, self._source
        if not (session.document and source and self._has(source)):
            self.key, self._source, source = "", None, None
        for each in self._commands:
            each.setEnabled(source is not None)
        self.setVisible(source is not None)
        if source is not None:
            edit, handle = session.scene.annotations.edit(self.key), self._picture.handles.get(self.key)
            self.words.setText(label_words(session.state, self.key, source, handle).replace("\n", NEW_LINE))
            self.bold.setChecked(edit.bold)
            self.italic.setChecked(edit.italic)
            self.colors.current = edit.color
        self.chosen_changed.emit()

    def _edit(self, **fields: object) -> None:
        self.words.editingFinished.emit()  # a button takes no focus, so typing would be lost
        if self.key:
            self._session.edit("Restyle Label", label_objects.edit_label, self.key, fields)

    def _resize(self, factor: float) -> None:
        least, most = LabelEdit.SCALES
        self._edit(scale=round(min(max(self._session.scene.annotations.edit(self.key).scale * factor, least), most), 2))

    def _reword(self, typed: str) -> None:
        session, source, words = self._session, self._source, typed.replace(NEW_LINE, "\n").strip()
        if source is None or not session.document:
            return
        if not words and not isinstance(source, Arrow | Bracket | Circle):
            self._delete()
            return
        holds_words = label_objects.own_words(session.state, source) is not None
        if session.edit("Reword Label", reword_label, self.key, source, words) and holds_words:
            new = label_objects.with_words(source, words)
            self._hold(label_objects.key_of(session.state, new), new)

    def _delete(self) -> None:
        self.words.setModified(False)
        if self._source and self._session.edit("Delete Label", label_objects.delete_label, self.key, self._source):
            self.choose(None)
