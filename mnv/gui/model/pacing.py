"""How finely to draw while the picture moves, judged by how long frames take."""

import math
from collections import deque
from typing import NamedTuple

from mnv.render.job import DRAFT, FINAL, ROUGH, ROUGHEST, Quality

_PATIENCE = 0.2  # seconds
_PAUSE = 0.5  # seconds between frames, past which they are not one motion
_HEAVY = 100_000  # atoms; so many start as beads, since even one frame to find out could take seconds


class Grade(NamedTuple):
    quality: Quality
    resolution: float  # against the screen's
    cost: float  # roughly, against the next grade's
    limit: float  # seconds a frame may take before the next grade is used


# Showing a frame takes a software renderer a further 12 to 18 ms, and the whole should stay within 50.
_BRISK = 1 / 34
GRADES = (
    Grade(FINAL, 1.0, 7.0, 1 / 50),
    Grade(DRAFT, 1.0, 1.5, _BRISK),
    Grade(DRAFT, 0.7, 1.4, _BRISK),
    Grade(ROUGH, 0.5, 1.3, _BRISK),
    Grade(ROUGH, 0.35, 1.8, _BRISK),
    Grade(ROUGHEST, 0.25, 1.0, math.inf),
)
_FIRST = 1


class Pacer:
    def __init__(self) -> None:
        self._level = _FIRST
        self._atoms = 0
        self._cost = math.inf  # of a frame at this level
        self._costs: deque[float] = deque(maxlen=5)
        self._moments: deque[float] = deque(maxlen=12)

    @property
    def moving(self) -> Grade:
        """For a frame that another will soon follow."""
        return GRADES[self._level]

    @property
    def single(self) -> Grade:
        """For a frame that stays until the finished picture comes, and so may take a little longer."""
        level, cost = self._level, self._cost
        while level and (cost := cost * self._step(level - 1)) < _PATIENCE:
            level -= 1
        return GRADES[level]

    @property
    def heavy(self) -> bool:
        return self._atoms > _HEAVY

    @property
    def rate(self) -> float | None:
        """Frames a second in the latest motion."""
        if len(self._moments) < 4:
            return None
        return (len(self._moments) - 1) / (self._moments[-1] - self._moments[0])

    def expect(self, atoms: int) -> None:
        """Starts afresh, for another molecule."""
        self._atoms, self._cost = atoms, math.inf
        self._level = len(GRADES) - 2 if self.heavy else _FIRST
        self._costs.clear()

    def record(self, seconds: float, now: float) -> None:
        """Takes note of a moving frame that took `seconds` to draw."""
        if self._moments and now - seconds - self._moments[-1] > _PAUSE:
            self._moments.clear()
        self._moments.append(now)
        self._costs.append(seconds)
        if len(self._costs) < 2:
            return
        # It takes two slow frames running, since one may only have compiled a shader or uploaded a mesh.
        level, self._cost = self._level, min(self._costs[-2], self._costs[-1])
        while self._cost > GRADES[level].limit:
            level, self._cost = level + 1, self._cost / GRADES[level].cost
        steady = level == self._level > 0 and len(self._costs) == self._costs.maxlen
        if steady and max(self._costs) * self._step(level - 1) < GRADES[level - 1].limit:
            level, self._cost = level - 1, self._cost * self._step(level - 1)
        if level != self._level:
            self._level = level
            self._costs.clear()

    def _step(self, level: int) -> float:
        """How much more a grade costs than the next."""
        beads = GRADES[level + 1].quality.beads if not GRADES[level].quality.beads else 0
        return GRADES[level].cost * (max(self._atoms / beads, 1) if beads else 1)
