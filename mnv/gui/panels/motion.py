"""How frames are steadied, and what an overlay of two states can show."""

from PySide6.QtWidgets import QCheckBox, QWidget

from mnv.compose.systems import stored_frames
from mnv.edit import playback
from mnv.edit.checks import changed
from mnv.edit.layers import change_layer, set_layers
from mnv.edit.state import State
from mnv.edit.view import orient
from mnv.formats.simulation import trajectory_files
from mnv.gui.panels.forms import Field
from mnv.gui.session import Session
from mnv.gui.widgets.basic import Choice, column, having, row
from mnv.gui.widgets.selection import SelectionBox
from mnv.scene.inputs import AS_STORED
from mnv.scene.layers import Layer

_SMOOTHING = (3, 5, 9, 15, 25)


class MotionBox(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.morph = having(QCheckBox("Morph"), toolTip="One molecule that moves from each structure to the next")
        self.arrows = having(QCheckBox("Motion arrows"), toolTip="From the first structure to the second")
        self.time = having(QCheckBox("Write the time"), toolTip="In a corner of the picture")
        self.morph.clicked.connect(lambda on: session.edit("Morph", _morphed, on))
        self.arrows.clicked.connect(lambda on: session.edit("Motion Arrows", _with_arrows, on))
        self.time.clicked.connect(lambda on: session.edit("Time", playback.show_time, on))
        self.fit = SelectionBox(
            session, lambda text: session.edit("Hold Still", playback.set_fit, text), extra={"Nothing": AS_STORED}
        )
        self.smooth = Choice({}, lambda frames: session.edit("Smoothing", playback.set_smoothing, frames))
        self._fields = (
            Field("Hold still", self.fit, "The part on which every frame is superposed"),
            Field("Smooth", self.smooth, "Each frame becomes the average of those around it"),
        )
        self.setLayout(column(*self._fields, row(self.morph, self.arrows, self.time, None, spacing=12), spacing=3))

    def refresh(self) -> None:
        state = self._session.state
        scene, choice = state.scene, playback.leading_input(state)
        structures = [state.structures[index] for index in playback.moving_inputs(state)]
        has_frames = bool(structures) and not choice.morph and all(map(stored_frames, structures))
        is_simulation = has_frames and any(map(trajectory_files, structures))
        # A bundle of models has its own box to superpose on.
        for field, useful in zip(
            self._fields, (has_frames and (is_simulation or choice.model != "all"), has_frames), strict=True
        ):
            field.setVisible(useful)
        self.fit.show_value(choice.fit, "The backbone" if is_simulation else "Nothing")
        widths = sorted({*_SMOOTHING, choice.smooth} - {1})
        self.smooth.offer({"No": 1} | {f"Over {each} frames": each for each in widths})
        self.smooth.show_value(choice.smooth)
        for box, shown, checked in (
            (self.morph, scene.is_overlay, scene.inputs[0].morph),
            (self.arrows, scene.is_overlay, bool(scene.showing("motion"))),
            (self.time, is_simulation, playback.CLOCK in scene.annotations.texts),
        ):
            box.setVisible(shown)
            box.setChecked(checked)
        self.setVisible(has_frames or scene.is_overlay)


def _morphed(state: State, on: bool) -> State:
    return _in_view(playback.set_morph(_with_arrows(state, False), on)) if on else playback.set_morph(state, False)


def with_arrows_on(state: State, selection: str) -> State:
    """For these residues alone. Arrows that are there already keep their look, and the view stays."""
    state = state if state.scene.showing("motion") else _with_arrows(state, True)
    return change_layer(state, state.layers.index(state.scene.showing("motion")[0]), selection=selection)


def _with_arrows(state: State, on: bool) -> State:
    layers = [each for each in state.scene.layers or () if each.representation != "motion"]
    if on:
        return _in_view(set_layers(playback.set_morph(state, False), [*layers, Layer("motion")]))
    if not state.scene.showing("motion"):
        return state
    return set_layers(state, layers) if layers else changed(state, layers=None)


def _in_view(state: State) -> State:
    """Turned so that the motion can be seen."""
    return state if state.scene.camera.focus else orient(state)
