"""The maps of a figure, and how users name one of them."""

from collections.abc import Sequence

import numpy as np

from mnv.arrays import Floats
from mnv.errors import MnvError, unknown
from mnv.records import record
from mnv.volume.volume import Volume


@record
class NamedMap:
    volume: Volume
    number: int  # of its input, from 1
    input_name: str
    filename: str
    placement: Floats  # (4, 4): from its file's coordinates to the world's

    @property
    def name(self) -> str:
        return f"{self.input_name} {self.volume.name}".strip()

    def to_file(self, positions: Floats) -> Floats:
        return np.asarray((positions - self.placement[:3, 3]) @ self.placement[:3, :3])

    def answers_to(self, word: str) -> bool:
        inputs = (str(self.number), self.input_name, self.filename)
        own = self.volume.name.lower()
        names = {*inputs, *(f"{each} {own}" for each in inputs), own, own.replace("-", "")}
        return word.strip().lower().replace("\\", "/").rpartition("/")[2] in {each.lower() for each in names}


def find_map(maps: Sequence[NamedMap], word: str) -> NamedMap:
    """By its input's number, name or file, its own name within that, or both. With no word, the first."""
    if not maps:
        raise MnvError("This figure has no map. Give one after the structure, as in model.cif map.mrc.")
    found = next((each for each in maps if not word or each.answers_to(word)), None)
    if found is None:
        raise unknown("map", word, dict.fromkeys([*(str(each.number) for each in maps), *(e.name for e in maps)]))
    return found
