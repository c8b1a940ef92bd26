"""The open figure as the window's parts see it: every edit passes through here, and comes out as a drawing."""

import dataclasses
import time
from collections.abc import Hashable, Iterable

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from mnv.errors import MnvError, log
from mnv.geometry.composer import Composer
from mnv.geometry.drawing import Drawing
from mnv.geometry.recipe import Geometry
from mnv.gui.lane import Job, Lane
from mnv.gui.model import tasks
from mnv.gui.model.document import Document, State
from mnv.gui.model.places import Place
from mnv.gui.model.plan import Plan
from mnv.gui.model.worker import Notes
from mnv.scene.scene import Layer, Scene
from mnv.structure import Specimen

_WORTH_A_RESTART = 1.5  # seconds; a build that has run longer is stopped once its result is no longer wanted


class Session(QObject):
    opened = Signal()  # another document, or none
    stepped = Signal()  # any change to the document
    changed = Signal()  # a change to more than the camera
    drawn = Signal()
    picked = Signal()
    hovered = Signal()
    noted = Signal(str)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document: Document | None = None
        self.composer = Composer([])
        self.drawing: Drawing | None = None  # lags behind the document while geometry is built
        self.picks: tuple[Place, ...] = ()
        self.hover: Place | None = None
        # Each process has one kind of work, so that cancelling one leaves the others be.
        self.loader, self.builder, self.exporter = Lane(self), Lane(self), Lane(self)
        self.sketcher = Lane(self, niceness=4)
        self.lanes = (self.loader, self.exporter, self.builder, self.sketcher)
        for lane in (self.loader, self.exporter, self.builder):
            lane.noted.connect(self.noted)
            lane.failed.connect(self.failed)
        self._plan: Plan | None = None  # of the document's state
        self._drawn: State | None = None
        self._notes = Notes(self.noted.emit)
        log.addHandler(self._notes)

    @property
    def state(self) -> State:
        assert self.document is not None
        return self.document.state

    @property
    def scene(self) -> Scene:
        return self.state.scene

    @property
    def plan(self) -> Plan:
        assert self._plan is not None
        return self._plan

    @property
    def settled(self) -> Scene:
        """The scene with its layers and camera written out."""
        return self.plan.scene

    @property
    def layers(self) -> tuple[Layer, ...]:
        return self.settled.layers or ()

    @property
    def specimen(self) -> Specimen:
        return self.composer.specimen(self.scene)

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.state.structures)

    @property
    def up_to_date(self) -> bool:
        return self.document is not None and self._drawn == self.state

    def open(self, document: Document | None) -> None:
        plan = self._planned(document.state) if document else None
        if plan:
            plan.check()
        self._stop_building()
        self.point_at(None)
        self.pick(())
        self.document, self.drawing, self._drawn, self._plan = document, None, None, plan
        self.composer = plan.composer if plan else Composer([])
        self.drawn.emit()
        self.opened.emit()
        if plan:
            self._draw(plan)
            self.changed.emit()
        self.stepped.emit()

    def edit(self, label: str, change: Scene | State, gesture: Hashable = None) -> bool:
        """Takes a step that Undo will call `label`, unless it cannot be drawn; then says why, and keeps the figure."""
        assert self.document is not None
        before = self.state
        state = change if isinstance(change, State) else dataclasses.replace(before, scene=change)
        if state == before:
            return True
        try:
            plan = self._planned(state)
            plan.check()
            if (_atoms(state), state.scene.annotations) != (_atoms(before), before.scene.annotations):
                plan.check_annotations()
        except MnvError as error:
            self.failed.emit(str(error))
            self.changed.emit()
            return False
        # The view is chosen once. Left open, it would swing round with every change of layers.
        camera = replace(state.scene.camera, home=plan.scene.camera.home)
        state = dataclasses.replace(state, scene=replace(state.scene, camera=camera))
        self.document.edit(label, state, gesture)
        self._follow(dataclasses.replace(plan, state=state))
        return True

    def end_gesture(self) -> None:
        if self.document:
            self.document.end_gesture()

    def undo(self) -> None:
        if self.document:
            self.document.undo()
            self._follow(self._planned(self.state))

    def redo(self) -> None:
        if self.document:
            self.document.redo()
            self._follow(self._planned(self.state))

    def pick(self, places: Iterable[Place]) -> None:
        self.picks = tuple(places)
        self.picked.emit()

    def point_at(self, place: Place | None) -> None:
        if place != self.hover:
            self.hover = place
            self.hovered.emit()

    def close(self) -> None:
        log.removeHandler(self._notes)
        for lane in self.lanes:
            lane.close()

    def _planned(self, state: State) -> Plan:
        """Other atoms get another composer, so that a refused edit costs the figure none of its geometry."""
        same = self._plan is not None and _atoms(self._plan.state) == _atoms(state)
        return Plan.of(self.composer if same else Composer(state.structures), state)

    def _follow(self, plan: Plan) -> None:
        """Brings the drawing, and all who listen, up to the document."""
        before, self._plan, self.composer = self.plan, plan, plan.composer
        if before.composer is not plan.composer:
            self.point_at(None)
            self.pick(())
        self._draw(plan)
        moved = replace(before.state.scene, camera=plan.state.scene.camera)
        if dataclasses.replace(before.state, scene=moved) != plan.state:
            self.changed.emit()
        self.stepped.emit()

    def _draw(self, plan: Plan) -> None:
        if not plan.missing:
            self._stop_building()
            self.drawing, self._drawn = plan.drawing(), plan.state
        else:
            self._build(plan)
            if self.drawing is None or self.drawing.specimen is not self.specimen:
                return
            self.drawing = plan.reframed(self.drawing)
        self.drawn.emit()

    def _build(self, plan: Plan) -> None:
        missing, running = plan.missing, self.builder.running
        if running and running.task is tasks.build and running.wanted:
            # A short build may finish though the slider has moved on: that is what makes it look live.
            same = running.arguments[1] == missing and _atoms(
                State(running.structures, running.arguments[0])
            ) == _atoms(plan.state)
            if same or time.monotonic() - running.started < _WORTH_A_RESTART:
                return
            self.builder.stop()

        def adopt(built: list[Geometry]) -> None:
            for recipe, geometry in zip(missing, built, strict=True):
                plan.composer.adopt(plan.scene, recipe, geometry)
            if plan.composer is self.composer and not plan.missing:
                self.drawing, self._drawn = plan.drawing(), plan.state
            self._draw(self.plan)

        def fail(message: str) -> None:
            if plan.composer is self.composer and self.plan.missing == missing:
                self._give_up()
                self.failed.emit(message)
            else:
                self._draw(self.plan)

        label = "Building the surface" if any(each.representation == "surface" for each in missing) else "Drawing"
        self.builder.drop(tasks.build, *tasks.AT_REST)
        self.builder.submit(
            Job(tasks.build, (plan.scene, missing), adopt, plan.state.structures, fail, self._give_up, label)
        )

    def _stop_building(self) -> None:
        running = self.builder.running
        if running and running.task is tasks.build and time.monotonic() - running.started > _WORTH_A_RESTART:
            self.builder.stop()
        self.builder.drop(tasks.build)

    def _give_up(self) -> None:
        """Returns to the last state that was drawn; with none, hides the layers, so that lighter ones can be tried."""
        assert self.document is not None
        if self._drawn is not None:
            self.document.return_to(self._drawn)
            self._follow(self._planned(self._drawn))
        else:
            hidden = tuple(replace(layer, visible=False) for layer in self.layers)
            self.edit("Hide Layers", replace(self.scene, layers=hidden))


def _atoms(state: State) -> Hashable:
    """What decides the atoms, which picks and geometry refer to."""
    scene = state.scene
    return state.structures, scene.assembly, scene.model, scene.placements, scene.resolved().structure
