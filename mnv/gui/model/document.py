"""The open figure or page, and its history."""

from collections.abc import Callable, Hashable
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from mnv.edit.label_keys import follow_keys
from mnv.edit.state import State
from mnv.edit.view import hold_orientation
from mnv.gui.model.automatic_layers import AutomaticLayers
from mnv.page.state import PageState

Work = TypeVar("Work", State, PageState)

_MOST_STEPS = 500


class History(Generic[Work]):
    def __init__(self, state: Work, path: Path | None = None, *, saved: bool = True) -> None:
        self.path = path  # the .mnv file that Save writes
        self._steps: list[tuple[str, Work]] = [("", state)]
        self._index = 0
        self._saved: Work | None = state if saved else None
        self._gesture: Hashable = None

    @property
    def state(self) -> Work:
        return self._steps[self._index][1]

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.state.name

    @property
    def modified(self) -> bool:
        return self.state != self._saved

    @property
    def undo_label(self) -> str:
        """What Undo would take back; empty when there is nothing."""
        return self._steps[self._index][0] if self._index else ""

    @property
    def redo_label(self) -> str:
        return self._steps[self._index + 1][0] if self._index + 1 < len(self._steps) else ""

    @property
    def in_gesture(self) -> bool:
        return self._gesture is not None

    def edit(self, label: str, state: Work, gesture: Hashable = None) -> None:
        """Takes a step. Those that follow each other with the same `gesture`, as in a drag, make one."""
        if state == self.state:
            return
        continues: bool = gesture is not None and gesture == self._gesture
        self._steps[self._index + (not continues) :] = [(label, state)]
        del self._steps[:-_MOST_STEPS]
        self._index, self._gesture = len(self._steps) - 1, gesture

    def amend(self, state: Work) -> None:
        """For the frame that is shown, which is no step to undo and no change to save."""
        self._saved = self._saved if self.modified else state
        self._steps[self._index] = self._steps[self._index][0], state

    def end_gesture(self) -> None:
        self._gesture = None

    def undo(self) -> None:
        self._index, self._gesture = max(self._index - 1, 0), None

    def redo(self) -> None:
        self._index, self._gesture = min(self._index + 1, len(self._steps) - 1), None

    def return_to(self, state: Work) -> None:
        """Goes back to a state that could be drawn. Redo still leads to what was given up."""
        nearest_first = sorted(range(len(self._steps)), key=lambda index: abs(index - self._index))
        self._gesture = None
        for index in nearest_first:
            if self._steps[index][1] == state:
                self._index = index
                return
        self._steps[self._index] = self._steps[self._index][0], state

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved, self._gesture = path, self.state, None


class Document(History[State]):
    @cached_property
    def _automatic(self) -> AutomaticLayers:
        return AutomaticLayers()

    def tried(self, edit: Callable[..., State], *arguments: object) -> State:
        """What an edit makes of the figure, without taking the step. The window's view is chosen once, and held."""
        edited = self._automatic.follow(self.state, edit(self.state, *arguments))
        return hold_orientation(follow_keys(self.state, edited))
