"""The live picture: rough while it moves, and finished by a worker once it rests."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from mnv.annotate import has_annotations
from mnv.arrays import Bytes, Floats
from mnv.compose.drawing import Drawing
from mnv.compose.framing import fit_frame
from mnv.errors import MnvError
from mnv.gui import theme
from mnv.gui.jobs import Job
from mnv.gui.model import tasks
from mnv.gui.model.handles import Handle, handles
from mnv.gui.model.lettering import PlacedMarks, next_frame
from mnv.gui.model.pacing import Pacer
from mnv.gui.model.places import AtomMap
from mnv.gui.model.plan import working_size
from mnv.gui.model.viewport import Viewport
from mnv.gui.model.worker import Task
from mnv.gui.session import Session
from mnv.render.job import FINAL
from mnv.render.screen import Screen
from mnv.scene.annotations import Annotations
from mnv.scene.color import parse_color
from mnv.scene.view import View

_REST = 220  # milliseconds without a change, after which the picture is finished
_GLIDE = 0.22  # seconds


class Picture(QOpenGLWidget):
    shifted = Signal()  # `viewport` or `lettering` has changed
    surveyed = Signal()  # `pick_map` has come or gone
    paced = Signal()  # a live frame was drawn

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.pacer = Pacer()
        self.viewport: Viewport | None = None
        self.pick_map: AtomMap | None = None
        self.lettering: PlacedMarks | None = None
        self.lettered = Annotations()  # which `lettering` shows
        self._handles: dict[str, Handle] = {}
        self.finished = False  # the picture on show is the one that an export would hold
        self.steered = False  # the user is moving the view, so it follows at once and does not glide
        self.outline: Floats | None = None  # balls that the page's edges follow through a turn
        self._screen: Screen | None = None
        self._drawing: Drawing | None = None
        self._stale = self._resting = False
        self._played = False  # the last drawing was one of frames that follow each other
        self._grade = self.pacer.moving  # of the frame on show
        self._pixels: Bytes | None = None
        self._glide: tuple[Viewport, float] | None = None  # where it began, and when
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._finish)
        self.frameSwapped.connect(self._glide_on)
        session.drawn.connect(self._follow)

    @property
    def handles(self) -> dict[str, Handle]:
        return self._handles if self.lettering else {}

    def initializeGL(self) -> None:
        context = self.context()
        self._screen = Screen(lambda name: int(context.getProcAddress(name.encode()) or 0))
        self._stale = True

    def paintGL(self) -> None:
        if self._screen is None:
            return
        page = None
        if self._drawing is not None and self.viewport is not None:
            if self._stale:
                self._draw(self._screen, self._drawing, self.viewport.view)
            if self._pixels is not None:
                self._screen.take(self._pixels)
                self._pixels, self.finished = None, True
            left, top, width, height = self.viewport.page
            page = left / self.width(), top / self.height(), width / self.width(), height / self.height()
        self._screen.present(self.defaultFramebufferObject(), page, parse_color(theme.current().desk))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.viewport = None
        self._follow()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self.finished = False
            self._follow()
        return super().event(event)

    def show_page(self, viewport: Viewport) -> None:
        """Moves the page's edges alone, as while cropping."""
        self.viewport = viewport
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
        document = self.session.document
        moving = not self._resting and bool(self._glide or self.session.moving or (document and document.in_gesture))
        self._grade = grade = self.pacer.moving if moving else self.pacer.single
        self._stale, start = False, time.perf_counter()
        try:
            screen.draw(replace(drawing, view=view.scaled(self.devicePixelRatioF() * grade.resolution)), grade.quality)
        except MnvError as error:
            self.session.failed.emit(str(error))
        self.finished = grade.quality is FINAL
        if moving:
            self.pacer.record((now := time.perf_counter()) - start, now)
            self.paced.emit()
        if not self._resting:
            self._rest.start(_REST if moving else 0)

    def _target(self, drawing: Drawing) -> Viewport:
        viewport = Viewport.fitted(drawing.view, (self.width(), self.height()))
        if self.outline is None or not len(self.outline):
            return viewport
        return viewport.edged(fit_frame(self.outline, viewport.view.rotation, drawing.settings))

    def _follow(self) -> None:
        drawing, before, viewport = self.session.drawing, self._drawing, self.viewport
        self._drawing, lettering = drawing, self.lettering
        plays, self._played = self.session.moving or self._played, self.session.moving
        if drawing is None or before is None or drawing.system is not before.system:
            viewport, self._glide, self.lettering = None, None, None
            if not self.session.moving:
                self.pacer.expect(drawing.system.count(drawing.system.present) if drawing else 0)
        if drawing is None or not has_annotations(drawing):
            self.lettering = None
        elif plays:
            self.lettering, self._handles = next_frame(drawing, lettering), {}
        target = self._target(drawing) if drawing else None
        moved = not (target and viewport and viewport.matches(target))
        self._glide = (viewport, time.perf_counter()) if viewport and moved and not self.steered else None
        if moved or not (drawing and before and _same_shapes(drawing, before)):
            self.pick_map = None
            self.surveyed.emit()
        if (
            self.finished
            and target
            and viewport
            and before
            and drawing
            and not moved
            and _same_picture(drawing, before)
        ):
            self.show_page(target)
            self._finish()
        else:
            self._show(viewport if self._glide else target)

    def _glide_on(self) -> None:
        if self._glide and self._drawing:
            (start, began), target = self._glide, self._target(self._drawing)
            share = (time.perf_counter() - began) / _GLIDE
            self._glide = self._glide if share < 1 else None
            self._show(start.toward(target, 1 - (1 - share) ** 2) if share < 1 else target)

    def _show(self, viewport: Viewport | None) -> None:
        self.viewport, self._stale, self._pixels, self.finished = viewport, True, None, False
        self._resting = False
        self._rest.stop()
        self.session.builder.drop(*tasks.AT_REST)
        self.shifted.emit()
        self.update()

    def _finish(self) -> None:
        session, drawing, viewport = self.session, self._drawing, self.viewport
        if drawing is None or viewport is None or self._glide or session.moving or not session.up_to_date:
            return

        def job(task: Task, done: Callable[[Any], None], *arguments: object) -> Job:
            return Job(
                task, (drawing.scene, working_size(session.state.size), *arguments), done, session.state.structures
            )

        self._resting, single = True, self.pacer.single
        if not self.finished and self._grade != single:
            self._stale = True
            self.update()
        jobs = [job(tasks.lettering, self._letter)] if has_annotations(drawing) else []
        if self.pick_map is None:
            jobs.append(job(tasks.pick_map, self._survey, viewport.view))
        if not self.finished and single.quality is not FINAL:
            still = job(tasks.still, self._take, viewport.view.scaled(self.devicePixelRatioF()))
            # Beads stand in for a huge molecule, so its picture comes first, and says that it is coming.
            still.label = "Finishing the picture" if self.pacer.heavy else ""
            jobs.insert(0 if self.pacer.heavy else len(jobs), still)
        session.builder.drop(*tasks.AT_REST)
        for each in jobs:
            session.builder.submit(each)

    def _letter(self, lettering: PlacedMarks) -> None:
        assert self._drawing is not None
        self.lettered = self._drawing.scene.annotations
        self.lettering, self._handles = lettering, handles(lettering.marks, self.lettered.texts)
        self.shifted.emit()

    def _survey(self, pick_map: AtomMap) -> None:
        self.pick_map = pick_map
        self.surveyed.emit()

    def _take(self, pixels: Bytes) -> None:
        self._pixels = pixels
        self.update()


def _same_shapes(first: Drawing, second: Drawing) -> bool:
    def shapes(drawing: Drawing) -> list[object]:
        return [(each.pieces, each.cut, each.layer.opacity < 1) for each in drawing.layers]

    return shapes(first) == shapes(second)


def _same_picture(first: Drawing, second: Drawing) -> bool:
    """As when only labels have changed."""

    def parts(drawing: Drawing) -> list[object]:
        layers = [(each.layer, each.pieces, each.colors, each.settings) for each in drawing.layers]
        return [
            *layers,
            drawing.settings,
            drawing.view.frame,
            drawing.view.point,
            drawing.view.size,
            drawing.scene.camera.home,
        ]

    return parts(first) == parts(second)
