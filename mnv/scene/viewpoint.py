"""Views as text: pasted from PyMOL or ChimeraX, or MNV's own."""

import math
import re
from dataclasses import field

import numpy as np

from mnv.arrays import Floats
from mnv.errors import MnvError
from mnv.records import value_record
from mnv.scene.camera import IDENTITY, Camera, Frame, as_rotation, as_vector, screen_rotation
from mnv.scene.settings import Values, checked
from mnv.scene.validation import check_camera

_OWN = "mnv:"
_NUMBER = re.compile(r"(?<![\w#.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_CHIMERAX_FOV = 30.0  # across the window
_PYMOL_FOV = 20.0  # up the window
_EXPECTED = "Paste the 18 numbers of PyMOL's get_view, or what ChimeraX prints for `view matrix`."


@value_record
class Viewpoint:
    camera: Camera
    settings: Values = field(default_factory=dict)
    foreign: bool = False  # it fixes only one side of the page, so the page needs a shape


def view_text(camera: Camera) -> str:
    """A settled camera: angles of its home and its turn, the frame's centre, and its half width, height and depth."""
    frame = camera.frame
    assert frame is not None
    angles = [*_angles(np.array(camera.home or IDENTITY)), *_angles(np.array(camera.turn))]
    numbers = [*angles, *frame.center, frame.half_width, frame.half_height, frame.half_depth]
    return _OWN + ",".join(f"{round(each, 6) + 0.0:.6f}".rstrip("0").rstrip(".") for each in numbers)


def parse_view(text: str, atoms: Floats) -> Viewpoint:
    """`atoms` (n, 3) sample the molecule: the other programs say where the eye is, but not what it looks at."""
    text = text.replace("−", "-").strip()
    try:
        if text.lower().startswith(_OWN):
            view = _own(_numbers(text[len(_OWN) :], 12))
        elif "camera" in text.lower() or len(_NUMBER.findall(text)) == 12:
            view = _chimerax(text, atoms)
        else:
            view = _pymol(_numbers(text, 18), atoms)
        check_camera(view.camera)
    except MnvError as error:
        raise MnvError(f"Cannot use the view: {error} {_EXPECTED}") from None
    return view


def _numbers(text: str, count: int) -> Floats:
    numbers = np.array([float(each) for each in _NUMBER.findall(text)])
    if len(numbers) != count:
        raise MnvError(f"it has {len(numbers)} numbers where {count} belong.")
    if not (np.abs(numbers) < 1e9).all():
        raise MnvError("a number is far too large.")
    return numbers


def _own(numbers: Floats) -> Viewpoint:
    home, turn = (as_rotation(screen_rotation(*numbers[start : start + 3])) for start in (0, 3))
    return Viewpoint(Camera(home, turn, Frame(as_vector(numbers[6:9]), *as_vector(numbers[9:]))))


def _pymol(numbers: Floats, atoms: Floats) -> Viewpoint:
    """A rotation by columns, the pivot as the eye sees it, the pivot in the model, two clipping planes and the lens."""
    rotation = _orthonormal(numbers[:9].reshape(3, 3).T)
    center = numbers[12:15] - numbers[9:11] @ rotation[:2]
    distance, near, far, lens = -numbers[11], *numbers[15:]
    if distance <= 0:
        raise MnvError("its eye is not in front of its pivot.")
    # Old versions give only 0 or 1; later ones the angle, negative for perspective.
    fov = float(abs(lens)) if abs(lens) > 1 else _PYMOL_FOV
    values: dict[str, object] = {"camera.projection": "orthographic" if lens > 0 else "perspective", "camera.fov": fov}
    depths = (atoms - center) @ rotation[2]
    if 0 < near < far and depths.max() > distance - near:
        values["cut.depth"] = round(float(distance - near), 3)
    half = float(distance) * math.tan(math.radians(fov / 2))
    depth = min(float(np.abs(depths).max()), abs(float(far - near)) / 2)
    # PyMOL scales by the height alone, so the frame is narrow enough for that to decide on any usual page.
    return Viewpoint(
        Camera(as_rotation(rotation), frame=Frame(as_vector(center), half / 2, half, depth)), checked(values), True
    )


def _chimerax(text: str, atoms: Floats) -> Viewpoint:
    """Matrices of 3 x 4, row by row: the camera's place in the scene, and each model's."""
    camera_text, *models = re.split(r"#[\d.]+", text)
    camera = _numbers(camera_text, 12).reshape(3, 4)
    model = _numbers(models[0], 12).reshape(3, 4) if models else np.eye(3, 4)
    placed = _orthonormal(model[:, :3])
    rotation, eye = _orthonormal(camera[:, :3]).T @ placed, (camera[:, 3] - model[:, 3]) @ placed
    ahead = (eye - atoms) @ rotation[2]
    if ahead.max() <= 0:
        raise MnvError("its camera faces away from this structure.")
    nearest, farthest = max(float(ahead.min()), 0.0), float(ahead.max())
    distance = (nearest + farthest) / 2
    half = distance * math.tan(math.radians(_CHIMERAX_FOV / 2))
    frame = Frame(as_vector(eye - distance * rotation[2]), half, half / 3, farthest - distance)
    settings: Values = {"camera.projection": "perspective", "camera.fov": _CHIMERAX_FOV}
    return Viewpoint(Camera(as_rotation(rotation), frame=frame), settings, True)


def _orthonormal(matrix: Floats) -> Floats:
    """The rotation that printed, and so rounded, numbers stand for."""
    if not np.allclose(matrix @ matrix.T, np.eye(3), atol=0.03) or np.linalg.det(matrix) < 0:
        raise MnvError("its matrix is not a rotation.")
    left, _, right = np.linalg.svd(matrix)
    rotation: Floats = left @ right
    return rotation


def _angles(matrix: Floats) -> list[float]:
    """The inverse of `screen_rotation`."""
    level = math.hypot(matrix[0, 0], matrix[1, 0])
    y = math.atan2(-matrix[2, 0], level)
    if level < 1e-8:  # x and z turn about the same line
        x, z = math.atan2(-matrix[1, 2], matrix[1, 1]), 0.0
    else:
        x, z = math.atan2(matrix[2, 1], matrix[2, 2]), math.atan2(matrix[1, 0], matrix[0, 0])
    return [math.degrees(each) for each in (x, y, z)]
