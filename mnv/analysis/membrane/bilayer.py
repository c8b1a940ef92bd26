"""A flat bilayer's place in the world."""

from dataclasses import replace
from typing import Self

import numpy as np

from mnv.arrays import Floats
from mnv.records import record

USUAL_THICKNESS = 30.0  # Å, of a bilayer's hydrocarbon core


@record
class Membrane:
    center: Floats  # (3,): a point of the middle plane
    normal: Floats  # (3,): unit, towards the outside
    thickness: float  # Å
    source: str  # how it was placed, to follow "The membrane"
    side_source: str = ""  # how its outside is known, as a sentence; empty until that is decided

    def heights(self, points: Floats) -> Floats:
        """Above the middle plane, so positive outside."""
        return np.asarray((points - self.center) @ self.normal)

    def facing(self, side: float, side_source: str) -> Self:
        """Turned over if `side` is negative."""
        return replace(self, normal=-self.normal if side < 0 else self.normal, side_source=side_source)

    @property
    def note(self) -> str:
        return f"The membrane, {self.thickness:.0f} Å thick, {self.source}. {self.side_source}".strip()
