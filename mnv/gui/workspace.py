"""The open figure: the picture in the middle, styles to its left, and tabs of controls to its right."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from mnv.gui import theme
from mnv.gui.canvas.canvas import Canvas
from mnv.gui.find import FindBox
from mnv.gui.panels.colors import ColorsPanel
from mnv.gui.panels.labels import LabelsPanel
from mnv.gui.panels.layers import LayersPanel
from mnv.gui.panels.look import LookPanel, PagePanel
from mnv.gui.player import Player
from mnv.gui.preferences import Preferences
from mnv.gui.sequence import SequenceStrip
from mnv.gui.session import Session
from mnv.gui.style_strip import StyleStrip, TweaksLink
from mnv.gui.widgets.basic import boxed, column, row


class Workspace(QSplitter):
    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        self.session, self.preferences = session, preferences
        self.canvas = canvas = Canvas(session)
        self.player = Player(session)
        self.styles, self.tweaks = StyleStrip(session, preferences), TweaksLink(session)
        self.sequence, self.find_box = SequenceStrip(session), FindBox(session)
        self.layers, self.colors = LayersPanel(session, preferences), ColorsPanel(session)
        self.look, self.labels, self.page = LookPanel(session, preferences), LabelsPanel(session), PagePanel(session)
        self.tabs = QTabWidget(documentMode=False, usesScrollButtons=False)
        panels = {"Contents": self.layers, "Colour": self.colors, "Look": self.look, "Labels": self.labels}
        for title, panel in (panels | {"Page": self.page}).items():
            self.tabs.addTab(panel, title)
        self.tabs.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 43))
        self.style_column = boxed(column(self.styles, self.tweaks, spacing=0))
        self.sequence_row = boxed(row(self.sequence, self.find_box, 6))
        middle = column(self.sequence_row, canvas, self.player, spacing=0)
        middle.setStretchFactor(canvas, 1)
        sides = row(self.style_column, middle, spacing=0)
        sides.setStretch(1, 1)
        self.addWidget(boxed(sides))
        self.addWidget(self.tabs)
        self.setStretchFactor(0, 1)
        self.setSizes([10_000, 1])

        self.tabs.tabBarClicked.connect(lambda _: canvas.setFocus())
        self.tabs.currentChanged.connect(self._show_light)
        self.sequence.opened.connect(canvas.pick_bar.commands.focus.trigger)
        canvas.addAction(self.find_box.next)
        self.find_box.left.connect(canvas.setFocus)
        self.layers.contents.menu_asked.connect(canvas.pick_bar.commands.menu.popup)
        self.labels.tool_asked.connect(canvas.tools.use)
        self.look.style_saved.connect(self.styles.refresh)
        session.changed.connect(self._show_sequence)
        self._show_light()

    def follow_theme(self) -> None:
        theme.apply(self.preferences.text("theme", "system"))
        self.canvas.update()

    def _show_sequence(self) -> None:
        """A map alone has none."""
        for each in (self.sequence, self.find_box):
            each.setVisible(bool(len(self.session.system.model.atoms)))

    def _show_light(self) -> None:
        self.canvas.light.setVisible(self.tabs.currentWidget() is self.look)
