"""What moves in a movie, and a frame that holds all of it."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from mnv.compose.composer import Composer
from mnv.edit.playback import at_frame, moving_inputs, played_frames
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.formats.simulation import trajectory_files
from mnv.records import value_record
from mnv.scene.camera import Frame, as_vector
from mnv.scene.scene import Scene

MAX_FRAMES = 20_000
_SMOOTH_FPS = 25  # a GIF keeps time in hundredths of a second
_STEPWISE_FPS = 10
_LEAST_SMOOTH = 50  # frames; fewer would be over too soon at the higher rate
_ANGLES = 12  # at which the molecule is measured, over half a turn
_MOST_TURNED = 200  # frames that are measured at every angle


def plays_by_itself(state: State) -> bool:
    """Whether a movie of this figure needs no more saying: it has a trajectory, a morph or chosen frames."""
    return any(each.morph or each.frames for each in state.scene.inputs) or any(map(trajectory_files, state.structures))


def usual_rate(state: State) -> float:
    """Frames a second, when it plays."""
    is_long = plays_by_itself(state) and len(played_frames(state)[1]) >= _LEAST_SMOOTH
    return _SMOOTH_FPS if is_long else _STEPWISE_FPS


@value_record
class Motion:
    spin: float | None = None  # seconds for one turn about the screen's vertical
    play: bool = False  # the frames or models in turn
    fps: float | None = None

    def __post_init__(self) -> None:
        if self.spin is not None and not (isinstance(self.spin, int | float) and 0 < self.spin <= 600):
            raise MnvError(f"A turn must take more than 0 and at most 600 seconds, not {self.spin!r}.")
        if self.fps is not None and not (isinstance(self.fps, int | float) and 0.1 <= self.fps <= 120):
            raise MnvError(f"A movie has from 0.1 to 120 frames a second, not {self.fps!r}.")

    @property
    def moves(self) -> bool:
        return self.spin is not None or self.play

    def rate(self, state: State) -> float:
        return self.fps or (_SMOOTH_FPS if self.spin else usual_rate(state))

    def scenes(self, state: State) -> list[Scene]:
        """One settled scene for each picture, all with one frame. The last leads back to the first."""
        composer, scene, frames = state.composer, state.scene, played_frames(state)[1]
        if self.play and not moving_inputs(state):
            raise MnvError(f"{composer.structures[0].name} has only one model, so there is nothing to play.")
        count = max(2, round(self.spin * self.rate(state))) if self.spin else len(frames)
        if count > MAX_FRAMES:
            fewer = "" if self.spin else f" Take fewer, as with --frames ::{-(-count // MAX_FRAMES)}."
            raise MnvError(f"The movie would have {count:,} frames. The limit is {MAX_FRAMES:,}.{fewer}")
        shown = [frames[index * len(frames) // count] if self.play else 0 for index in range(count)]
        moments = {each: at_frame(state, each, playing=True) if self.play else scene.inputs for each in shown}
        settled = composer.settle(replace(scene, inputs=moments[shown[0]]))
        if self.spin and scene.sites:
            settled = settled.with_settings({"cut.steady": True})
        states = {frame: replace(settled, inputs=inputs) for frame, inputs in moments.items()}
        steady = replace(settled.camera, frame=holding_frame(composer, [*states.values()], scene, bool(self.spin)))
        return [
            replace(states[frame], camera=steady.rotated(0, 360 * index / count, 0) if self.spin else steady)
            for index, frame in enumerate(shown)
        ]


def holding_frame(composer: Composer, states: Sequence[Scene], asked: Scene, spins: bool = False) -> Frame:
    """A close-up that the user has chosen is kept. Any other frame widens until nothing leaves it."""
    loose, chosen = replace(states[0].camera, frame=None), asked.camera.frame
    cameras = [loose.rotated(0, 180 * step / _ANGLES, 0) for step in range(_ANGLES if spins else 1)]
    states = states[:: 1 + len(states) // _MOST_TURNED] if spins else states
    frames = [composer.settle(replace(state, camera=camera)).camera.frame for state in states for camera in cameras]
    centers = np.array([frame.center for frame in frames if frame])
    halves = np.array([(frame.half_width, frame.half_height, frame.half_depth) for frame in frames if frame])
    rotations = np.array([camera.rotation for camera in cameras] * len(states))

    level = centers @ rotations[0].T
    reach = 0 if spins else halves
    center = ((level - reach).min(axis=0) + (level + reach).max(axis=0)) / 2 @ rotations[0]
    half = (np.abs(np.einsum("nij,nj->ni", rotations, centers - center)) + halves).max(axis=0)
    if chosen:
        own = np.array([chosen.half_width, chosen.half_height, chosen.half_depth])
        if (np.abs(rotations[0] @ (centers[0] - chosen.center)) + 0.9 * halves[0] > own)[:2].any():
            return chosen
        half = np.maximum(half, own)
    return Frame(as_vector(center), *as_vector(half))
