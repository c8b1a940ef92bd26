"""What a figure draws: the chosen models of its inputs, joined, and the copies that their assemblies make."""

from collections.abc import Sequence
from dataclasses import dataclass

from mnv.arrays import Floats, Ints, Mask
from mnv.structure.model import Model
from mnv.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Specimen:
    """A selection over it is a mask of shape (copies, atoms), or (1, atoms) when all copies agree."""

    model: Model
    matrices: Floats  # (copies, 4, 4): model to world coordinates
    present: Mask  # (copies or 1, atoms): the atoms that each copy holds
    copy_number: Ints  # (copies,): from 1 within its input

    def positions(self, mask: Mask) -> Floats:
        """World coordinates (n, 3) of the masked atoms, copy by copy."""
        raise NotImplementedError

    def count(self, mask: Mask) -> int:
        """How many atoms a mask holds, over all copies."""
        raise NotImplementedError

    def groups(self, mask: Mask) -> list[tuple[Mask, Ints]]:
        """Each distinct non-empty row (atoms,) of a mask, with the copies that share it and so share geometry."""
        raise NotImplementedError


def assemble(
    structures: Sequence[Structure],
    *,
    assembly: str | None = None,
    model: int | str = 1,
    placements: Sequence[Floats] | None = None,
    compute_secondary: bool = False,
) -> Specimen:
    """Join `model` (from 1, or "all") of each structure, under its `assembly` and then its 4 x 4 placement."""
    raise NotImplementedError
