"""The options about time, which depend on whether the output is a movie or a still."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from mnv.edit import playback
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.export.output import MOVIES, kind_of
from mnv.formats.trajectory_files import is_trajectory
from mnv.records import value_record
from mnv.store.reading import holds_scene
from mnv.structure import check_selection

Frames = tuple[int | None, int | None, int | None]


def parse_frames(text: str) -> Frames:
    """START:STOP:STEP, of which any may be left out. A number alone is that one frame."""
    found = re.fullmatch(r"(\d{0,9})(?:([:-])(\d{0,9})(?::(\d{0,9}))?)?", text.replace(" ", ""))
    if not found or not text.strip() or text.strip().startswith("-"):
        raise MnvError(f"{text!r} is not START:STOP:STEP, such as 1:100:5 or ::10.")
    start, stop, step = (int(each) if each else None for each in found.group(1, 3, 4))
    if 0 in (start, stop, step):
        raise MnvError(f"Frames and steps count from 1, so {text!r} cannot have a 0.")
    return start, stop if found[2] else start, step or 1


@value_record
class Playing:
    frames: Frames | None
    fit: str | None
    smooth: int | None
    morph: bool
    may_play: bool  # there may be a movie with no --play, as the inputs will tell
    together: bool  # a still of several frames shows them all

    @classmethod
    def parse(cls, given: Mapping[str, Any], inputs: Sequence[str]) -> Self:
        frames, fit = given["frames"] and parse_frames(given["frames"]), given["fit"] and given["fit"].strip()
        if fit:
            check_selection(fit)
        is_still = kind_of(Path(given["output"]), None) not in (*MOVIES, "mnv")
        has_frames = any(is_trajectory(each) or holds_scene(each) for each in (*inputs, *given["add"]))
        may_play = bool(given["morph"] or ((frames or has_frames) and not given["model"]))
        return cls(frames or None, fit, given["smooth"], given["morph"], may_play, is_still and not given["model"])

    def applied(self, state: State) -> State:
        """After an overlay is fitted."""
        if self.morph:
            state = playback.set_morph(state)
        if self.frames:
            state = playback.set_frames(state, *self.frames)
        if self.fit is not None:
            state = playback.set_fit(state, self.fit)
        if self.smooth:
            state = playback.set_smoothing(state, self.smooth)
        is_series = self.together and (self.frames or self.morph) and len(playback.played_frames(state)[1]) > 1
        return playback.together(state) if is_series else state
