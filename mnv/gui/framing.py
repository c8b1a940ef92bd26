"""Commands that choose the view and the shape of the page."""

import dataclasses

from msgspec.structs import replace

from mnv.gui.model import edits
from mnv.gui.session import Session
from mnv.scene.camera import IDENTITY, Camera, Frame

SHAPES = {"Square": 1.0, "4 : 3": 4 / 3, "3 : 2": 3 / 2, "16 : 9": 16 / 9, "3 : 4": 3 / 4, "2 : 3": 2 / 3}


def fit(session: Session) -> None:
    """Shows all that is drawn, from where the viewer stands."""
    _look(session, "Fit", replace(session.scene.camera, focus="", frame=None))


def focus(session: Session, selection: str) -> None:
    """Turns a selection to the front and frames it. The page keeps its shape."""
    before = session.settled.camera.frame
    camera = session.composer.settle(edits.with_camera(session.scene, Camera(focus=selection))).camera
    assert before is not None and camera.frame is not None
    _look(session, "Focus", replace(camera, frame=edits.shaped(camera.frame, before.half_width / before.half_height)))


def best_view(session: Session) -> None:
    _look(session, "Best View", Camera())


def file_axes(session: Session) -> None:
    _look(session, "File's Axes", Camera(home=IDENTITY))


def quarter_turn(session: Session, x: float, y: float, z: float) -> None:
    _look(session, "Turn", session.scene.camera.rotated(x, y, z))


def shape_page(session: Session, aspect: float | None) -> None:
    """Width over height; with None, the page follows what is framed."""
    width = session.state.size[0]
    size = width, None if aspect is None else max(1, round(width / aspect))
    session.edit("Page Shape", dataclasses.replace(session.state, size=size))


def crop(session: Session, frame: Frame) -> None:
    scene = edits.with_camera(session.scene, replace(session.scene.camera, frame=frame))
    session.edit("Crop", dataclasses.replace(session.state, scene=scene, size=(session.state.size[0], None)))


def toggle_cut(session: Session) -> None:
    scene = session.scene
    session.edit("Cut", scene.with_settings({"cut.depth": 0.0 if scene.resolved().cut.depth is None else None}))


def _look(session: Session, label: str, camera: Camera) -> None:
    session.edit(label, edits.with_camera(session.scene, camera))
