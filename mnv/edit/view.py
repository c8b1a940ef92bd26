"""The camera, and the shape of the page."""

import dataclasses
from typing import Literal, get_args

from msgspec.structs import replace

from mnv.edit.checks import changed
from mnv.edit.state import State
from mnv.errors import MnvError, unknown
from mnv.scene.camera import IDENTITY, Camera, Frame, Orientation, as_rotation
from mnv.scene.sizing import Size, checked_size
from mnv.scene.viewpoint import parse_view

ORIENTATIONS = get_args(Orientation)

_PASTED_VIEW_SIZE = 1600, 1200  # the shape of the window that PyMOL opens with


def set_camera(state: State, camera: Camera) -> State:
    return changed(state, camera=camera)


def orient(state: State, how: Orientation = "auto") -> State:
    """Starts again from a clear view, the file's own axes, or the main axis upright or end on."""
    if how not in ORIENTATIONS:
        raise unknown("orientation", str(how), ORIENTATIONS)
    return set_camera(state, Camera.oriented(how, state.scene.camera.focus))


def put_up(state: State, selection: str) -> State:
    return _aim(state, "up", selection)


def put_in_front(state: State, selection: str) -> State:
    return _aim(state, "face", selection)


def _aim(state: State, side: Literal["up", "face"], selection: str) -> State:
    """It joins what else aims the camera. A view that was set or turned by hand is turned as little as it takes."""
    camera, kept = state.scene.camera, Camera(focus=state.scene.camera.focus)
    if camera.turn == IDENTITY and (camera.home is None or camera.is_aimed):
        others = {name: old for name in ("up", "face") if (old := getattr(camera, name)) != selection}
        return set_camera(state, replace(kept, orient=camera.orient, **(others | {side: selection})))
    if not selection:
        return set_camera(state, replace(camera, **{side: ""}))
    aimed = set_camera(state, replace(kept, **{side: selection}))
    home = aimed.composer.camera_subject(aimed.scene).turned_from(state.settled.camera.rotation)
    return set_camera(aimed, replace(aimed.scene.camera, home=as_rotation(home)))


def paste_view(state: State, text: str) -> State:
    """From PyMOL, ChimeraX or MNV."""
    found = parse_view(text, state.composer.sample_positions(state.scene))
    state = changed(state, camera=found.camera, settings=state.scene.settings | found.settings)
    return set_size(state, _PASTED_VIEW_SIZE) if found.foreign and state.size[1] is None else state


def rotate(state: State, x: float, y: float, z: float) -> State:
    return set_camera(state, state.scene.camera.rotated(x, y, z))


def focus(state: State, selection: str) -> State:
    """Frames a selection or, with none, all that is drawn."""
    return set_camera(state, replace(state.scene.camera, focus=selection, frame=None))


def zoom(state: State, factor: float) -> State:
    if factor <= 0:
        raise MnvError(f"A zoom must be more than 0, not {factor}.")
    return set_camera(state, state.settled.camera.zoomed(factor))


def set_frame(state: State, frame: Frame | None) -> State:
    return set_camera(state, replace(state.scene.camera, frame=frame))


def hold_orientation(state: State) -> State:
    """Writes out an automatic orientation, which would else swing around with every change of layers."""
    camera = state.scene.camera
    return state if camera.home else set_camera(state, replace(camera, home=state.settled.camera.home))


def set_size(state: State, size: Size) -> State:
    return dataclasses.replace(state, size=checked_size(size))
