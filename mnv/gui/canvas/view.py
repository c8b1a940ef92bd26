"""The live picture: rough while it moves, and finished by a worker once it rests."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from mnv.annotate import needs_sight
from mnv.arrays import Bytes
from mnv.errors import MnvError
from mnv.geometry.drawing import Drawing
from mnv.gui import theme
from mnv.gui.lane import Job
from mnv.gui.model import tasks
from mnv.gui.model.pacing import Pacer
from mnv.gui.model.places import PickMap
from mnv.gui.model.shot import Shot
from mnv.gui.model.tasks import Lettering
from mnv.gui.model.worker import Task
from mnv.gui.session import Session
from mnv.render.job import FINAL
from mnv.render.screen import Screen
from mnv.scene.color import parse_color
from mnv.scene.view import View

_REST = 120  # milliseconds without a change, after which the picture is finished
_GLIDE = 0.22  # seconds


class Picture(QOpenGLWidget):
    shifted = Signal()  # `shot` or `lettering` has changed
    surveyed = Signal()  # `pick_map` has come or gone
    paced = Signal()  # a live frame was drawn

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.pacer = Pacer()
        self.shot: Shot | None = None
        self.pick_map: PickMap | None = None
        self.lettering: Lettering | None = None
        self.finished = False  # the picture on show is the one that an export would hold
        self.steered = False  # the user is moving the view, so it follows at once and does not glide
        self.hugging = False  # the page follows the molecule's outline through a turn
        self._screen: Screen | None = None
        self._drawing: Drawing | None = None
        self._stale = False
        self._pixels: Bytes | None = None
        self._glide: tuple[Shot, float] | None = None  # where it began, and when
        self._rest = QTimer(self, singleShot=True, interval=_REST)
        self._rest.timeout.connect(self._finish)
        self.frameSwapped.connect(self._glide_on)
        session.drawn.connect(self._follow)

    def initializeGL(self) -> None:
        context = self.context()
        self._screen = Screen(lambda name: int(context.getProcAddress(name.encode()) or 0))
        self._stale = True

    def paintGL(self) -> None:
        if self._screen is None:
            return
        page = None
        if self._drawing is not None and self.shot is not None:
            if self._stale:
                self._draw(self._screen, self._drawing, self.shot.view)
            if self._pixels is not None:
                self._screen.take(self._pixels)
                self._pixels, self.finished = None, True
            left, top, width, height = self.shot.page
            page = left / self.width(), top / self.height(), width / self.width(), height / self.height()
        self._screen.present(self.defaultFramebufferObject(), page, parse_color(theme.current().desk))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.shot = None
        self._follow()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._follow()
        return super().event(event)

    def show_page(self, shot: Shot) -> None:
        """Moves the page's edges alone, as while cropping."""
        self.shot = shot
        self.shifted.emit()
        self.update()

    def release(self) -> None:
        self._rest.stop()
        if self._screen is not None:
            self.makeCurrent()
            self._screen.release()
            self.doneCurrent()
            self._screen = None

    def _draw(self, screen: Screen, drawing: Drawing, view: View) -> None:
        grade, start = self.pacer.grade, time.perf_counter()
        self._stale = False
        try:
            screen.draw(replace(drawing, view=view.scaled(self.devicePixelRatioF() * grade.resolution)), grade.quality)
        except MnvError as error:
            self.session.failed.emit(str(error))
        now = time.perf_counter()
        self.pacer.record(now - start, now)
        self.finished = grade.quality is FINAL
        self._rest.start()
        self.paced.emit()

    def _target(self, drawing: Drawing) -> Shot:
        shot = Shot.fitted(drawing.view, (self.width(), self.height()))
        return shot.hugging(drawing.hull) if self.hugging and self.session.state.size[1] is None else shot

    def _follow(self) -> None:
        drawing, before, shot = self.session.drawing, self._drawing, self.shot
        self._drawing = drawing
        if drawing is None or before is None or drawing.specimen is not before.specimen:
            shot, self._glide, self.lettering = None, None, None
            self.pacer.expect(drawing.specimen.count(drawing.specimen.present) if drawing else 0)
        if drawing is None or not needs_sight(drawing):
            self.lettering = None
        target = drawing and self._target(drawing)
        moved = not (target and shot and shot.matches(target))
        self._glide = (shot, time.perf_counter()) if shot and moved and not self.steered else None
        if moved or not (drawing and before and _same_shapes(drawing, before)):
            self.pick_map = None
            self.surveyed.emit()
        self._show(shot if self._glide else target)

    def _glide_on(self) -> None:
        if self._glide and self._drawing:
            (start, began), target = self._glide, self._target(self._drawing)
            share = (time.perf_counter() - began) / _GLIDE
            self._glide = self._glide if share < 1 else None
            self._show(start.toward(target, 1 - (1 - share) ** 2) if share < 1 else target)

    def _show(self, shot: Shot | None) -> None:
        self.shot, self._stale, self._pixels, self.finished = shot, True, None, False
        self._rest.stop()
        self.session.builder.drop(*tasks.AT_REST)
        self.shifted.emit()
        self.update()

    def _finish(self) -> None:
        session, drawing, shot = self.session, self._drawing, self.shot
        if drawing is None or shot is None or self._glide or not session.up_to_date:
            return

        def submit(task: Task, done: Callable[[Any], None], *arguments: object) -> None:
            session.builder.submit(
                Job(task, (drawing.scene, session.state.page, *arguments), done, session.state.structures)
            )

        session.builder.drop(*tasks.AT_REST)
        if needs_sight(drawing):
            submit(tasks.lettering, self._letter)
        if self.pick_map is None:
            submit(tasks.pick_map, self._survey, shot.view)
        if not self.finished:
            submit(tasks.still, self._take, shot.view.scaled(self.devicePixelRatioF()))

    def _letter(self, lettering: Lettering) -> None:
        self.lettering = lettering
        self.shifted.emit()

    def _survey(self, pick_map: PickMap) -> None:
        self.pick_map = pick_map
        self.surveyed.emit()

    def _take(self, pixels: Bytes) -> None:
        self._pixels = pixels
        self.update()


def _same_shapes(first: Drawing, second: Drawing) -> bool:
    def shapes(drawing: Drawing) -> list[object]:
        return [(each.pieces, each.cut, each.layer.opacity < 1) for each in drawing.layers]

    return shapes(first) == shapes(second)
