"""The menus and the toolbar."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QWidget

from mnv.edit.showing import show_all
from mnv.formats import samples
from mnv.gui import framing, help
from mnv.gui.exporting import Exports
from mnv.gui.files import Files
from mnv.gui.page.controls import PageControls
from mnv.gui.page.exporting import PageExports
from mnv.gui.pymol_scenes import PymolScenesMenu
from mnv.gui.widgets.basic import Handler, action, button, label, literal, tool_button
from mnv.gui.workspace import Workspace

_Keys = QKeySequence.StandardKey


class Commands(QObject):
    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        files: Files,
        exports: Exports,
        page_controls: PageControls,
        page_exports: PageExports,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._session = window, workspace, workspace.session
        self._files, self._exports, self._page_controls, self._page_exports = (
            files,
            exports,
            page_controls,
            page_exports,
        )
        self._need_figure: list[QAction] = []
        self.panels: dict[str, QAction] = {}
        self.themes: dict[str, QAction] = {}
        self._file_menu(window.menuBar().addMenu("&File"))
        self._edit_menu(window.menuBar().addMenu("&Edit"))
        self._view_menu(window.menuBar().addMenu("&View"))
        self._figure_menu(window.menuBar().addMenu("Fi&gure"))
        window.menuBar().addMenu(page_controls.menu)
        window.menuBar().addMenu(workspace.canvas.pick_bar.commands.menu)
        menu = window.menuBar().addMenu("&Help")
        menu.addAction(action(self, "&Mouse and Keys", partial(help.show_gestures, window), "F1"))
        menu.addAction(action(self, "&Selections", partial(help.show_selections, window)))
        menu.addAction(action(self, "&About MNV", partial(help.show_about, window)))
        self._toolbar()
        page_controls.fill_toolbar([self.open, self.save, self.undo, self.redo], self.pdf, self.export)
        window.addToolBar(page_controls.toolbar)
        workspace.canvas.menu.addActions(
            [self.show_all, self.fit, self.best, self.spin, self.cut, self.copy, self.export]
        )
        self._session.opened.connect(self._enable)
        self._session.stepped.connect(self._refresh)
        self._enable()
        self._refresh()

    def _add(
        self, menu: QMenu, text: str, handler: Handler, keys: str | _Keys = "", glyph: str = "", hint: str = ""
    ) -> QAction:
        """A command that needs an open figure."""
        made = action(self, text, handler, keys, glyph, hint)
        menu.addAction(made)
        self._need_figure.append(made)
        return made

    def _either(self, for_figure: Handler, for_page: Handler) -> Handler:
        return lambda: (for_page if self._session.document is None else for_figure)()

    def _submenu(self, menu: QMenu, title: str) -> QMenu:
        made = menu.addMenu(title)
        self._need_figure.append(made.menuAction())
        return made

    def _file_menu(self, menu: QMenu) -> None:
        files, exports = self._files, self._exports
        self.open = action(self, "&Open…", lambda: files.open(files.choose("Open")), _Keys.Open, "open", "Open a file")
        menu.addAction(self.open)
        menu.addAction(action(self, "Open by &Id…", lambda: files.open(files.ask_for_id("Open by Id")), "Ctrl+L"))
        self.recent = menu.addMenu("Open &Recent")
        files.recent_changed.connect(self._list_recent)
        self._list_recent()
        self.pymol_scenes = PymolScenesMenu(self._window, self._session, files)
        menu.addMenu(self.pymol_scenes)
        bundled = menu.addMenu("Open Sa&mple")
        for name, description in samples().items():
            bundled.addAction(action(self, f"{name.upper()}: {description}", partial(files.open, [name])))
        menu.addSeparator()
        self._add(
            menu, "A&dd a File…", lambda: files.add(files.choose("Add")), hint="Where its file has it, as a docked pose"
        )
        self._add(menu, "Add the Entry's De&nsity Map", files.add_density, hint="Download it from EMDB or the wwPDB")
        self._add(menu, "Over&lay a File…", lambda: files.overlay(files.choose("Overlay")))
        self._add(menu, "Overla&y by Id…", lambda: files.overlay(files.ask_for_id("Overlay by Id")))
        menu.addSeparator()
        self.save = self._add(menu, "&Save", files.save, _Keys.Save, "save", "Save the figure, to work on it later")
        self.save_as = self._add(menu, "Save &As…", files.save_as, "Ctrl+Shift+S")
        self.export = self._add(
            menu,
            "&Export…",
            self._either(partial(self._export, exports.export), self._page_exports.export),
            "Ctrl+E",
            hint="Make a picture, a PDF or a movie",
        )
        hint = "Export a PDF at once, with no questions but its name"
        self.pdf = self._add(menu, "Export a &PDF…", partial(self._export, exports.export_pdf), "Ctrl+P", hint=hint)
        self._add(menu, "Export Many Files in This Loo&k…", exports.export_many, "Ctrl+Shift+E")
        menu.addSeparator()
        self.close = self._add(menu, "&Close", files.close, "Ctrl+W")
        menu.addAction(action(self, "&Quit", self._window.close, "Ctrl+Q"))

    def _edit_menu(self, menu: QMenu) -> None:
        session, exports, page = self._session, self._exports, self._page_exports
        self.undo = action(self, "&Undo", session.undo, _Keys.Undo, "undo")
        self.redo = action(self, "&Redo", session.redo, "Ctrl+Shift+Z Ctrl+Y", "redo")
        menu.addActions([self.undo, self.redo])
        menu.addSeparator()
        self.copy = self._add(
            menu,
            "&Copy Picture",
            self._either(exports.copy_picture, page.copy_picture),
            _Keys.Copy,
            "copy",
            "Copy the picture",
        )
        self.copy_command = self._add(
            menu, "Copy as Command &Line", self._either(exports.copy_command, page.copy_command), "Ctrl+Shift+C"
        )
        self.copy_python = self._add(menu, "Copy as &Python", self._either(exports.copy_python, page.copy_python))
        menu.addSeparator()
        self._add(menu, "&Find…", self._find, _Keys.Find)
        self.show_all = self._add(menu, "Show &All That Is Hidden", lambda: session.edit("Show All", show_all))

    def _view_menu(self, menu: QMenu) -> None:
        workspace, session, steering = self._workspace, self._session, self._workspace.canvas.steering

        def zoom(factor: float) -> None:
            steering.zoom(factor)
            steering.release_soon()

        board = self._page_controls.board
        self.fit = self._add(
            menu, "&Fit", self._either(partial(framing.fit, session), board.fit), "Ctrl+0", "fit", "Show all of it"
        )
        hint = "Turn to the view that shows the most"
        self.best = self._add(menu, "&Best View", partial(framing.best_view, session), "Ctrl+B", "orient", hint)
        hint = "With its axis of symmetry, or else its long axis, vertical"
        self._add(menu, "&Upright", partial(framing.stand, session, "upright"), "Ctrl+U", hint=hint)
        self._add(menu, "From the To&p", partial(framing.stand, session, "top"), hint="Looking down that axis")
        self._add(menu, "Along the File's &Axes", partial(framing.file_axes, session))
        turns = self._submenu(menu, "&Quarter Turn")
        for text, angles in {
            "&Right": (0, 90, 0),
            "&Left": (0, -90, 0),
            "&Up": (-90, 0, 0),
            "&Down": (90, 0, 0),
            "&Clockwise": (0, 0, -90),
        }.items():
            self._add(turns, text, partial(framing.quarter_turn, session, *angles))
        self._zooms = [
            self._add(menu, text, self._either(partial(zoom, factor), partial(board.magnify, factor)), keys)
            for text, factor, keys in (("Zoom &In", 1.25, "Ctrl++ Ctrl+="), ("Zoom &Out", 0.8, "Ctrl+-"))
        ]
        menu.addSeparator()
        self.spin = self._add(
            menu, "&Spin", lambda: steering.spin(self.spin.isChecked()), "Ctrl+R", "spin", "Keep it turning"
        )
        steering.stopped.connect(partial(self.spin.setChecked, False))
        hint = "Cut away the front half; the Page tab moves the plane"
        self.cut = self._add(menu, "&Cut", partial(framing.toggle_cut, session), "Ctrl+K", "cut", hint)
        self.spin.setCheckable(True)
        self.cut.setCheckable(True)
        menu.addSeparator()
        parts = {
            "styles": ("St&yles", workspace.style_column),
            "sequence": ("S&equence", workspace.sequence_row),
            "tabs": ("Co&ntrols", workspace.tabs),
        }
        for key, (text, widget) in parts.items():
            self.panels[key] = toggle = menu.addAction(text)
            toggle.setCheckable(True)
            toggle.setChecked(True)
            toggle.toggled.connect(widget.setVisible)
            toggle.setChecked(workspace.preferences.flag(f"show-{key}", True))
            toggle.toggled.connect(partial(workspace.preferences.setValue, f"show-{key}"))
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name, text in {"system": "As the &System", "light": "&Light", "dark": "&Dark"}.items():
            self.themes[name] = choice = group.addAction(action(self, text, partial(self._set_theme, name)))
            choice.setCheckable(True)
            choice.setChecked(workspace.preferences.text("theme", "system") == name)
            themes.addAction(choice)

    def _figure_menu(self, menu: QMenu) -> None:
        workspace = self._workspace
        tools = workspace.canvas.tools
        self._tools = [tools.text, tools.arrow, tools.measure]
        self._need_figure += self._tools
        self._need_figure.append(workspace.canvas.label_bar.next)
        menu.addActions([*self._tools, workspace.canvas.label_bar.next])
        menu.addSeparator()
        styles = self._submenu(menu, "&Style")
        for index, style in enumerate(workspace.preferences.styles[:10]):
            self._add(styles, style.name.capitalize(), partial(workspace.styles.choose, index), str((index + 1) % 10))
        self._add(menu, "Save Look as St&yle…", workspace.look.save_style)
        menu.addSeparator()
        self._need_figure.append(menu.addMenu(workspace.layers.add_menu))
        self._add(menu, "Colour by My &Values…", workspace.colors.load_values)
        menu.addSeparator()
        for index in range(workspace.tabs.count()):
            self._add(menu, workspace.tabs.tabText(index), partial(self._show_tab, index), f"Ctrl+{index + 1}")

    def _toolbar(self) -> None:
        self.toolbar = bar = QToolBar("Tools", movable=False, iconSize=QSize(18, 18))
        bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        bar.toggleViewAction().setVisible(False)
        self.best.setIconText("Best view")
        back = self._page_controls.back
        self._back = bar.addWidget(button("← Back to the page", back.trigger, back.toolTip()))
        for each in (self.open, self.save, self.undo, self.redo):
            bar.addWidget(tool_button(each))
        for group in ([self.fit, self.best], self._tools):
            bar.addSeparator()
            for each in group:
                bar.addWidget(tool_button(each, text=True))
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        self.add_panel = self._page_controls.opener()
        bar.addWidget(self.add_panel)
        bar.addWidget(label(" "))
        self.pdf_button = button("PDF", self.pdf.trigger, self.pdf.toolTip())
        bar.addWidget(self.pdf_button)
        bar.addWidget(label(" "))
        self.export_button = button("Export…", self.export.trigger, self.export.toolTip(), "main")
        bar.addWidget(self.export_button)
        self._window.addToolBar(bar)

    def _export(self, how: Handler) -> None:
        self._workspace.player.stop()
        self._workspace.canvas.steering.release()  # a spin would go on behind the dialog
        how()

    def _find(self) -> None:
        self.panels["sequence"].setChecked(True)
        self._workspace.find_box.setFocus()
        self._workspace.find_box.selectAll()

    def _show_tab(self, index: int) -> None:
        self.panels["tabs"].setChecked(True)
        self._workspace.tabs.setCurrentIndex(index)
        self._workspace.tabs.setFocus()

    def _set_theme(self, name: str) -> None:
        self._workspace.preferences.setValue("theme", name)
        self._workspace.follow_theme()

    def _list_recent(self) -> None:
        self.recent.clear()
        for source in self._workspace.preferences.recent:
            opener = partial(self._files.open, [source])
            self.recent.addAction(action(self.recent, literal(Path(source).name), opener))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _enable(self) -> None:
        for each in self._need_figure:
            each.setEnabled(self._session.document is not None)
        for each in (
            self.save,
            self.save_as,
            self.pdf,
            self.export,
            self.close,
            self.copy,
            self.copy_command,
            self.copy_python,
            self.fit,
            *self._zooms,
        ):
            each.setEnabled(self._session.work is not None)
        self._back.setVisible(self._session.page is not None)
        self.toolbar.setVisible(self._session.document is not None)

    def _refresh(self) -> None:
        document = self._session.document
        history = document or self._session.page
        steps = (history.undo_label, history.redo_label) if history else ("", "")
        for each, verb, step in zip((self.undo, self.redo), ("&Undo", "&Redo"), steps, strict=True):
            each.setEnabled(bool(step))
            each.setText(f"{verb} {literal(step)}".strip())
        if document:
            self.cut.setChecked(document.state.scene.resolved().cut.depth is not None)
            self.show_all.setEnabled(bool(document.state.scene.hidden))
