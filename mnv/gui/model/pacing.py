"""How finely to draw while the picture moves, judged by how long frames take."""

from collections import deque
from typing import NamedTuple

from mnv.render.job import DRAFT, FINAL, ROUGH, Quality

_BUDGET = 1 / 30  # seconds
_PAUSE = 0.5  # seconds between frames, past which they are not one motion
_HEAVY = 100_000  # atoms; so many start as beads, since even one frame to find out could take seconds


class Grade(NamedTuple):
    quality: Quality
    resolution: float  # against the screen's
    cost: float  # roughly, against the next grade's


GRADES = (
    Grade(FINAL, 1.0, 5.0),
    Grade(DRAFT, 1.0, 1.7),
    Grade(DRAFT, 0.7, 1.6),
    Grade(ROUGH, 0.5, 1.5),
    Grade(ROUGH, 0.35, 1.0),
)


class Pacer:
    def __init__(self) -> None:
        self._level = 1
        self._atoms = 0
        self._costs: deque[float] = deque(maxlen=5)
        self._moments: deque[float] = deque(maxlen=12)

    @property
    def grade(self) -> Grade:
        return GRADES[self._level]

    @property
    def rate(self) -> float | None:
        """Frames a second in the latest motion."""
        if len(self._moments) < 4:
            return None
        return (len(self._moments) - 1) / (self._moments[-1] - self._moments[0])

    def expect(self, atoms: int) -> None:
        """Starts afresh, for another molecule."""
        self._atoms = atoms
        self._set_level(len(GRADES) - 2 if atoms > _HEAVY else 1)

    def record(self, seconds: float, now: float) -> None:
        """Takes note of a frame that took `seconds` to draw."""
        if self._moments and now - seconds - self._moments[-1] > _PAUSE:
            self._moments.clear()
        self._moments.append(now)
        self._costs.append(seconds)
        # It takes two slow frames running, since one may only have compiled a shader or uploaded a mesh.
        level, cost = self._level, min([*self._costs][-2:]) if len(self._costs) > 1 else 0.0
        while cost > _BUDGET and level + 1 < len(GRADES):
            level, cost = level + 1, cost / GRADES[level].cost
        if level == self._level > 0 and len(self._costs) == self._costs.maxlen:
            finer = GRADES[level - 1]
            unbeaded = self._atoms / self.grade.quality.beads if self.grade.quality.beads > finer.quality.beads else 1
            level -= max(self._costs) * finer.cost * max(unbeaded, 1) < _BUDGET
        if level != self._level:
            self._set_level(level)

    def _set_level(self, level: int) -> None:
        self._level = level
        self._costs.clear()
