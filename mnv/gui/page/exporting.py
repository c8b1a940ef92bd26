"""Getting a page out: as a file, or onto the clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QFormLayout, QWidget

from mnv.gui.exporting import Exports
from mnv.gui.files import Files
from mnv.gui.messages import Messages
from mnv.gui.model import page_tasks
from mnv.gui.page.editor import PageEditor
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, having, image_of, label
from mnv.page import edits
from mnv.page.scripts import page_as_command, page_as_python
from mnv.page.state import PageState
from mnv.scene.sizing import MM_PER_INCH
from mnv.scene.view import POINTS_PER_MM

_FORMATS = {
    "PDF": (".pdf",),
    "SVG": (".svg",),
    "PNG": (".png",),
    "TIFF": (".tif", ".tiff"),
    "JPEG": (".jpg", ".jpeg"),
    "WebP": (".webp",),
}
_VECTORS = ("PDF", "SVG")
_RESOLUTIONS = (150.0, 300.0, 450.0, 600.0, 1200.0)
_MOST_COPIED = 4000  # pixels across


class PageExportDialog(QDialog):
    def __init__(self, parent: QWidget, kind: str, dpi: float, size: tuple[float, float] | None) -> None:
        """`size` is in points, once the page has been drawn."""
        super().__init__(parent)
        self.setWindowTitle("Export Page")
        self.format = Choice({each: each for each in _FORMATS}, lambda _: self._refresh())
        self.dpi = Choice({f"{each:.0f} dpi": each for each in sorted({*_RESOLUTIONS, dpi})}, lambda _: self._refresh())
        self.summary, self._size = label(role="muted"), size
        self.format.show_value(kind)
        self.dpi.show_value(dpi)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        for name, choice in {"Format": self.format, "Resolution": self.dpi}.items():
            form.addRow(name, having(choice, accessibleName=name, minimumWidth=200))
        form.addRow(self.summary)
        form.addRow(buttons)
        self._refresh()

    def _refresh(self) -> None:
        is_raster = self.format.value not in _VECTORS
        self.dpi.setEnabled(is_raster)
        if self._size:
            printed = " × ".join(f"{each / POINTS_PER_MM:.0f}" for each in self._size)
            pixels = " × ".join(f"{round(each / 72 * self.dpi.value):,}" for each in self._size)
            self.summary.setText(f"{printed} mm, {pixels} pixels" if is_raster else f"{printed} mm")


class PageExports:
    def __init__(
        self, editor: PageEditor, session: Session, files: Files, exports: Exports, messages: Messages
    ) -> None:
        self._editor, self._session, self._files, self._exports = editor, session, files, exports
        self._messages = messages
        self._format = "PDF"  # the last one used

    def export(self) -> None:
        editor = self._editor
        self._session.exporter.warm_up()
        shown = editor.board.preview if editor.board.is_current else None
        dialog = PageExportDialog(editor.board, self._format, editor.state.dpi, shown.size if shown else None)
        is_accepted, self._format, dpi = dialog.exec(), dialog.format.value, dialog.dpi.value
        dialog.deleteLater()
        if is_accepted and (path := self._files.choose_output("Export Page", self._format, _FORMATS[self._format])):
            editor.edit("Resolution", edits.set_dpi, dpi)
            done = partial(self._exports.announce, f"Wrote {path.name}.", path)
            self._session.exporter.submit(editor.job(page_tasks.export, done, f"Writing {path.name}", path))

    def copy_picture(self) -> None:
        page = self._editor.state

        def copy(preview: page_tasks.Preview) -> None:
            image = image_of(preview.pixels)
            image.setDotsPerMeterX(round(image.width() / page.millimeters * 1000))
            image.setDotsPerMeterY(image.dotsPerMeterX())
            QApplication.clipboard().setImage(image)
            self._messages.say(f"Copied the page, {image.width():,} × {image.height():,} pixels.")

        dpi = min(page.dpi, _MOST_COPIED / page.millimeters * MM_PER_INCH)
        self._session.exporter.submit(self._editor.job(page_tasks.preview, copy, "Copying", dpi))

    def copy_command(self) -> None:
        self._copy_text(page_as_command, "commands that draw")

    def copy_python(self) -> None:
        self._copy_text(page_as_python, "Python that draws")

    def _copy_text(self, writer: Callable[[PageState, str], str], words: str) -> None:
        assert self._session.page is not None
        output = self._session.page.name + _FORMATS[self._format][0]
        QApplication.clipboard().setText(writer(self._editor.state, output))
        self._messages.say(f"Copied {words} this page.")
