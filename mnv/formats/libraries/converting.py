"""What every library's molecule needs: its kinds of bond, and a choice among too many frames."""

import math

from mnv.errors import MnvError
from mnv.formats.reading import MAX_ATOMS
from mnv.structure.model import BondKind
from mnv.structure.wording import counted

_MOST_FRAMES = 5_000
_MOST_DECODED = 50_000_000  # atoms over all frames, since a few atoms of a trajectory file cost as much as all of them
_KINDS = {
    **dict.fromkeys(("2", "2.0", "double"), BondKind.DOUBLE),
    **dict.fromkeys(("3", "3.0", "triple"), BondKind.TRIPLE),
    **dict.fromkeys(("ar", "1.5", "onehalf", "oneandahalf"), BondKind.AROMATIC),
    **dict.fromkeys(("coordination", "dative"), BondKind.COORDINATION),
}


def bond_kind(order: object) -> BondKind:
    word = str(order).lower()
    return BondKind.AROMATIC if word.startswith("aromatic") else _KINDS.get(word, BondKind.SINGLE)


def chosen_frames(count: int, atoms: int, notes: list[str], decoded: int = 0) -> range:
    """All of them, or as many as the limits allow, evenly spaced. Reading one decodes `decoded` atoms."""
    if not atoms or not count:
        raise MnvError("it has no atoms." if count else "it has no frames.")
    if atoms > MAX_ATOMS:
        raise MnvError("it holds more than the limit of 10 million atoms.")
    most = min(_MOST_FRAMES, MAX_ATOMS // atoms, max(_MOST_DECODED // max(decoded, 1), 1))
    frames = range(0, count, math.ceil(count / most))
    if frames.step > 1:
        notes.append(
            f"Took 1 in {frames.step:,} of its {count:,} frames, from the first, as {counted(len(frames), 'model')}. "
            f"The limit at this size is {counted(most, 'frame')}: pass a shorter trajectory to choose them."
        )
    return frames
