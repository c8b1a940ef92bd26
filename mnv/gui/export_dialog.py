"""Choosing a format and a size, with a preview of the result."""

from typing import Any, Literal

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QDialog, QMenu, QWidget

from mnv.arrays import Bytes
from mnv.edit.playback import moving_inputs
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.export.motion import plays_by_itself
from mnv.gui.jobs import Job
from mnv.gui.model import tasks
from mnv.gui.model.plan import Plan, working_size
from mnv.gui.panels.forms import Field, Section
from mnv.gui.panels.scope import Scope
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, boxed, button, column, having, label, pixmap_of, row, set_role
from mnv.gui.widgets.number import NumberBox
from mnv.records import value_record
from mnv.scene.scene import Scene
from mnv.scene.settings import declaration
from mnv.scene.sizing import MAX_SIDE, MM_PER_INCH, Size, checked_size, resolution


@value_record
class Format:
    name: str
    purpose: str
    suffixes: tuple[str, ...]
    kind: Literal["raster", "vector", "movie", "mesh"]
    transparent: bool = True  # can be


@value_record
class Order:
    format: Format
    scene: Scene
    options: dict[str, Any]  # the keywords of `save`


FORMATS = (
    Format("PNG", "picture", (".png",), "raster"),
    Format("TIFF", "picture for print", (".tif", ".tiff"), "raster"),
    Format("JPEG", "picture", (".jpg", ".jpeg"), "raster", transparent=False),
    Format("WebP", "picture", (".webp",), "raster"),
    Format("PDF", "vector drawing", (".pdf",), "vector"),
    Format("SVG", "vector drawing", (".svg",), "vector"),
    Format("GIF", "movie", (".gif",), "movie"),
    Format("MP4", "movie", (".mp4",), "movie", transparent=False),
    Format("WebP", "movie", (".webp",), "movie"),
    Format("OBJ", "3D geometry", (".obj",), "mesh", transparent=False),
)
WIDTHS = {
    "One column, 85 mm": 85.0,
    "One column, 89 mm": 89.0,
    "1½ columns, 114 mm": 114.0,
    "Text width, 150 mm": 150.0,
    "Two columns, 174 mm": 174.0,
    "Two columns, 183 mm": 183.0,
    "Slide, 254 mm": 254.0,
}
_PREVIEW = QSize(440, 400)
_PRINT_DPI = 300  # the least that journals take
_MOVIE_PIXELS = 800


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session, title: str = "Export") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._session = session
        page, width = session.scene.resolved().page, declaration("page.width")
        self.format = Choice({f"{each.name} {each.purpose}": each for each in FORMATS}, lambda _: self._reformat())
        self.preset = Choice(WIDTHS, self._use_preset)
        self.preset.setPlaceholderText("Another width")
        self.millimeters = NumberBox(width.low or 0, width.high or 0, "mm", 1)
        self.dpi = NumberBox(1, 100_000, "dpi", 0)
        self.pixels = NumberBox(1, MAX_SIDE, "px", 0)
        self.transparent = having(QCheckBox("Transparent"), checked=page.background == "transparent")
        self.embed = having(QCheckBox("Keep it editable"), checked=True)
        self.motion = Choice({}, lambda _: self._refresh())
        self.seconds = NumberBox(0.2, 600, "s", 1)
        self.summary = label(role="muted", wrap=True)
        self.summary.setMinimumHeight(3 * self.fontMetrics().height())
        self.summary.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.preview = label("Drawing…", "desk", wrap=True)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW + QSize(24, 24))
        self._vector = Section(Scope(session), "vector")
        self._lay_out()

        motions = {"Turntable": "spin"} | ({"The models in turn": "play"} if moving_inputs(session.state) else {})
        self.motion.offer({"As it plays": "play", "Turntable": "spin"} if plays_by_itself(session.state) else motions)
        self.seconds.show_value(6)
        self.millimeters.show_value(page.width)
        self._moving, self._other_pixels = False, _MOVIE_PIXELS
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._draw_preview)
        self._previewed: Scene | None = None
        self.pixels.show_value(session.state.size[0])
        self._follow_pixels()
        self.millimeters.valueChanged.connect(self._follow_width)
        self.dpi.valueChanged.connect(self._follow_dpi)
        self.pixels.valueChanged.connect(self._follow_pixels)
        self.seconds.valueChanged.connect(self._refresh)
        self.transparent.toggled.connect(self._refresh)
        session.changed.connect(self._refresh)
        self.finished.connect(self._stop)

    @property
    def chosen(self) -> Format:
        chosen: Format = self.format.value
        return chosen

    @property
    def scene(self) -> Scene:
        """The figure on the chosen page."""
        scene, page = self._session.scene, self._session.scene.resolved().page
        changes: dict[str, object] = {}
        if self.millimeters.value() != round(page.width, 1):
            changes["page.width"] = self.millimeters.value()
        clear = self.transparent.isChecked() and self.chosen.transparent
        if clear != (page.background == "transparent"):
            changes["page.background"] = "transparent" if clear else "white"
        return scene.with_settings(changes)

    @property
    def pixel_size(self) -> Size:
        (width, height), pixels = self._session.state.size, round(self.pixels.value())
        return pixels, height and max(1, round(height * pixels / width))

    @property
    def order(self) -> Order:
        options: dict[str, Any] = {"size": self.pixel_size, "embed": self.embed.isChecked()}
        if self.chosen.kind == "movie":
            options |= {"spin": self.seconds.value()} if self.motion.value == "spin" else {"play": True}
        return Order(self.chosen, self.scene, options)

    def _lay_out(self) -> None:
        size = "Lines and text keep their size in points, so on a narrow page they look bolder"
        embed = "The picture carries its scene, but never the coordinates, so MNV can open it again"
        self._fields = {
            "format": Field("Format", self.format),
            "width": Field("Printed width", boxed(column(self.preset, self.millimeters, spacing=4)), size),
            "dpi": Field("Resolution", self.dpi, "Journals ask for 300 dpi, and 600 or more for line drawings"),
            "pixels": Field("Pixels across", self.pixels),
            "motion": Field("Motion", self.motion),
            "seconds": Field("One turn in", self.seconds),
            "transparent": Field("Background", self.transparent),
            "embed": Field("Scene", self.embed, embed),
        }
        self.copy_menu = QMenu(self)
        self.copy = button("Copy as", hint="Text that makes this very file", role="menu")
        self.copy.setMenu(self.copy_menu)
        self.accept_button = button("Export…", self.accept, role="main")
        self.accept_button.setDefault(True)
        buttons = row(self.copy, None, button("Cancel", self.reject), self.accept_button)
        form = boxed(column(*self._fields.values(), self._vector, None, self.summary, 4, buttons, spacing=5))
        form.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 43))
        layout = row(self.preview, form, spacing=16, margin=16)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)
        self.setLayout(layout)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a number ends that number, and not the dialog."""
        if not (event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(self.focusWidget(), NumberBox)):
            super().keyPressEvent(event)

    def _reformat(self) -> None:
        """A movie has a size of its own, since that of a print would make it huge."""
        if self._moving != (self.chosen.kind == "movie"):
            self._moving, pixels, self._other_pixels = not self._moving, self._other_pixels, round(self.pixels.value())
            self.pixels.show_value(pixels)
        self._follow_pixels()

    def _use_preset(self, millimeters: float) -> None:
        self.millimeters.show_value(millimeters)
        self.dpi.show_value(max(self.dpi.value(), _PRINT_DPI))
        self._follow_width()

    def _follow_width(self) -> None:
        (self._follow_dpi if self.chosen.kind == "raster" else self._follow_pixels)()

    def _follow_dpi(self) -> None:
        self.pixels.show_value(round(self.millimeters.value() / MM_PER_INCH * self.dpi.value()))
        if self.pixels.value() == MAX_SIDE:
            self._follow_pixels()
        self._refresh()

    def _follow_pixels(self) -> None:
        self.dpi.show_value(resolution(round(self.pixels.value()), self.millimeters.value()))
        self._refresh()

    def _refresh(self) -> None:
        chosen, kind = self.chosen, self.chosen.kind
        useful = {
            "width": kind != "mesh",
            "dpi": kind == "raster",
            "pixels": kind in ("raster", "movie"),
            "motion": kind == "movie",
            "seconds": kind == "movie" and self.motion.value == "spin",
            "transparent": chosen.transparent,
            "embed": chosen.name in ("PNG", "SVG"),
        }
        for name, shown in useful.items():
            self._fields[name].setVisible(shown)
        self._vector.refresh() if kind == "vector" else self._vector.hide()
        self.preset.show_value(self.millimeters.value())
        try:
            summary, problem = self._summary(), False
        except MnvError as error:
            summary, problem = str(error), True
        self.summary.setText(summary)
        set_role(self.summary, "problem" if problem else "muted")
        self.accept_button.setEnabled(not problem)
        if self.scene != self._previewed:
            self._pause.start()

    def _summary(self) -> str:
        if self.chosen.kind == "mesh":
            return "The triangles of every layer, with their colours, in the input's coordinates."
        state = State(self._session.composer, self.scene, self.pixel_size)
        width, height = Plan.of(state).pixels()
        printed = f"{self.millimeters.value():g} × {self.millimeters.value() * height / width:.0f} mm"
        if self.chosen.kind == "vector":
            return f"{printed}. Lines, fills and labels stay editable."
        checked_size((width, height))
        if self.chosen.kind == "movie":
            return "The frame widens as far as it must to hold the whole movie."
        return f"{width:,} × {height:,} pixels, {printed}."

    def _draw_preview(self) -> None:
        session, ratio, self._previewed = self._session, self.devicePixelRatioF(), self.scene
        arguments = (
            self.scene,
            working_size(session.state.size),
            (round(_PREVIEW.width() * ratio), round(_PREVIEW.height() * ratio)),
        )
        session.builder.drop(tasks.preview)
        job = Job(tasks.preview, arguments, self._show_preview, session.state.structures, self.preview.setText)
        session.builder.submit(job, first=True)

    def _show_preview(self, pixels: Bytes) -> None:
        tile, picture = QPixmap(16, 16), pixmap_of(pixels, self.devicePixelRatioF())
        tile.fill(QColor("white"))
        with QPainter(tile) as painter:
            for corner in (0, 8):
                painter.fillRect(corner, corner, 8, 8, QColor("#e8e8e8"))
        with QPainter(picture) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationOver)
            painter.fillRect(picture.rect(), QBrush(tile))
        self.preview.setPixmap(picture)

    def _stop(self) -> None:
        self._pause.stop()
        self._session.changed.disconnect(self._refresh)
        self._session.builder.drop(tasks.preview)
