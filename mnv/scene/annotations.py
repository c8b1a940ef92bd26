"""What is written on a figure: labels, distances, a legend and a scale bar."""

import math
from typing import Self

import msgspec
from msgspec.structs import replace

from mnv.errors import MnvError

TERMINI = "termini"
"""In place of a label's selection, it marks the ends of every chain."""

MAX_TEXT = 400  # characters

Offset = tuple[float, float]
"""Points to the right and down, from what a label names to the middle of its text."""


class Label(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    selection: str
    text: str = ""  # one label for each residue when empty; a template when it holds {resn}, {resi} or {chain}

    def __post_init__(self) -> None:
        if len(self.text) > MAX_TEXT:
            raise MnvError(f"A label holds at most {MAX_TEXT} characters.")


class Distance(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Measured between the nearest atoms of two selections."""

    first: str
    second: str


class Annotations(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    labels: tuple[Label, ...] = ()
    distances: tuple[Distance, ...] = ()
    legend: bool = False
    scale_bar: bool = False
    offsets: dict[str, Offset] = {}  # of labels placed by hand, by key: the text, with " #2" after a second alike

    def moved(self, key: str, offset: Offset | None) -> Self:
        """With one label placed by hand or, for None, left to find its own place again."""
        offsets = {each: value for each, value in self.offsets.items() if each != key}
        if offset is not None:
            if not all(map(math.isfinite, offset)):
                raise MnvError(f"A label's offset is two finite numbers of points, not {offset}.")
            offsets[key] = round(float(offset[0]), 2), round(float(offset[1]), 2)
        return replace(self, offsets=offsets)
