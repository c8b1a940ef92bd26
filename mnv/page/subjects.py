"""What each panel shows, measured without building its geometry, and how two panels are related."""

from collections.abc import Mapping
from functools import cached_property
from typing import Self

import numpy as np
from msgspec.structs import replace as changed

from mnv.arrays import Floats
from mnv.edit.state import State
from mnv.records import record
from mnv.scene.scene import Scene
from mnv.scene.view import POINTS_PER_MM, View

_OVERFLOW = 1.03  # a drawing that is so much larger than its frame is cut by it
_ALIKE = 2.2  # the greatest ratio of sizes at which two things share a scale
_SAME_ZOOM = 1.35  # the same for close-ups
_SAME_PLACE = 0.35  # of the radius
_SAME_SEQUENCE = 0.5  # share of runs of residues that two states of one molecule have in common
_RUN = 5  # residues


@record
class PanelSubject:
    state: State
    scene: Scene  # settled
    view: View  # about the middle of what it shows, with one pixel to the Å
    size: tuple[float, float]  # Å across the page and up it
    radius: float  # Å, which does not change as it turns
    middle: Floats  # in the world
    is_close_up: bool  # its frame cuts the drawing

    @classmethod
    def of(cls, state: State) -> Self:
        scene, (width, height) = state.settled, state.size
        own = View.of(scene.camera, scene.resolved(), (width, height) if height else None)
        view = View((0, 0), own.rotation, own.home, own.frame, 1.0, own.convergence, 1.0)
        balls = state.composer.camera_subject(scene).whole_extent()
        places = view.project(balls[:, :3])
        reach = (balls[:, 3] * view.magnification(places[:, 2]))[:, None]
        low, high = (places[:, :2] - reach).min(axis=0), (places[:, :2] + reach).max(axis=0)
        across, up = (side / own.scale for side in own.size)
        if (np.maximum(-low, high) > _OVERFLOW * np.array([across, up]) / 2).any():
            return cls(state, scene, view, (across, up), max(across, up) / 2, np.array(own.frame.center), True)

        (right, down), (across, up) = ((low + high) / 2).tolist(), (high - low).tolist()
        frame = scene.camera.panned(-right, down).frame
        assert frame is not None
        view = View((0, 0), own.rotation, own.home, frame, 1.0, own.convergence, 1.0)
        middle = balls[:, :3].mean(axis=0)
        radius = float((np.linalg.norm(balls[:, :3] - middle, axis=1) + balls[:, 3]).max())
        return cls(state, scene, view, (across, up), radius, middle, False)

    def label_room(self, scale: float) -> Floats:
        """(2, 2): Å that its labels are likely to want at the left and top, and at the right and bottom, at `scale`
        points to the Å. A close-up's labels stand within its frame.
        """
        if self.is_close_up:
            return np.zeros((2, 2))
        # A figure's frame makes room for text that is sized against the frame's own width.
        width, camera = self.size[0], changed(self.scene.camera, frame=None, focus="")
        frame = self.view.frame
        for _ in range(2):
            millimeters = min(max(max(width, self.size[1] / 2) * scale / POINTS_PER_MM, 5.0), 5000.0)
            scene = changed(self.scene, camera=camera).with_settings({"page.width": millimeters, "page.margin": 0})
            frame = self.state.composer.settle(scene).camera.frame or frame
            width = 2 * frame.half_width
        x, y, _ = self.view.to_view(np.array(frame.center))
        reach = np.array([frame.half_width, frame.half_height]) + np.array([(-x, y), (x, -y)])
        return np.asarray(np.maximum(reach - np.array(self.size) / 2, 0.0))

    def is_view_of(self, other: "PanelSubject") -> bool:
        """Whether the two show the same place at about the same size."""
        return self.shares_input(other) and self._is_alike(other) and self._is_near(other, _SAME_PLACE)

    def lies_within(self, other: "PanelSubject") -> bool:
        if not self.shares_input(other) or self._is_alike(other) or (other.is_close_up and not self.is_close_up):
            return False
        is_smaller = self.radius < other.radius or not other.is_close_up
        x, y, z = other.view.project(self.middle[None])[0]
        if (cut := other.scene.resolved().cut.depth) is not None and z - self.radius > cut:
            return False
        is_inside = abs(x) < other.size[0] / 2 and abs(y) < other.size[1] / 2 and self._is_near(other, 1.0)
        return is_smaller and (self.is_close_up or self.radius < other.radius) and is_inside

    def shares_scale(self, other: "PanelSubject") -> bool:
        """Views of one thing do, and so do two states of a molecule, and structures in one frame of coordinates."""
        if not self._is_alike(other):
            return False
        if self._is_near(other, _SAME_PLACE):
            return True
        if self.is_close_up:
            return False
        common = len(self._runs & other._runs)
        return self.shares_input(other) or common > _SAME_SEQUENCE * min(len(self._runs), len(other._runs))

    def _is_alike(self, other: "PanelSubject") -> bool:
        ratio = max(self.radius, other.radius) / min(self.radius, other.radius)
        return self.is_close_up == other.is_close_up and ratio < (_SAME_ZOOM if self.is_close_up else _ALIKE)

    def _is_near(self, other: "PanelSubject", share: float) -> bool:
        return bool(np.linalg.norm(self.middle - other.middle) < share * max(self.radius, other.radius))

    def shares_input(self, other: "PanelSubject") -> bool:
        """Only then is a direction or a place in one known to be the same in the other."""
        return bool(self._inputs & other._inputs)

    @cached_property
    def _inputs(self) -> set[tuple[object, ...]]:
        pairs = zip(self.state.structures, self.scene.inputs, strict=True)
        return {(each.source.checksum, *np.round(choice.placement or (), 3).tolist()) for each, choice in pairs}

    @cached_property
    def _runs(self) -> set[tuple[str, ...]]:
        residues = self.state.system.model.residues
        names = residues.name[residues.trace >= 0].tolist()
        return {tuple(names[start : start + _RUN]) for start in range(len(names) - _RUN + 1)}


def scale_groups(subjects: Mapping[str, PanelSubject]) -> dict[str, str]:
    """For each panel, the first of those whose scale it shares."""
    groups: dict[str, str] = {}
    for key, subject in subjects.items():
        groups[key] = next((groups[each] for each in groups if subject.shares_scale(subjects[each])), key)
    return groups
