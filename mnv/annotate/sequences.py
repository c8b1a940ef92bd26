"""Each kind of chain as a row of residues, with the parts that they are in and those that were not modelled."""

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.compose.coloring.naming import molecule_names
from mnv.compose.drawing import Drawing, DrawnPart
from mnv.records import record
from mnv.structure import Model
from mnv.structure.selection.parser import property_values
from mnv.structure.selection.vocabulary import match_numbers, split_values

_LONGEST_GAP = 2000  # residues; a larger step is a new numbering
_UNKNOWN_GAP = 3  # residues that stand for a break whose length the numbers do not tell
_FUSION_STEP = 500  # a fusion partner's numbers start a thousand higher
_MOST_LETTERS = 4


@record
class ChainSequence:
    """Columns over its places, which are residues whether modelled or not."""

    molecule: str  # as the legend has it, or ""
    chains: str  # "Chains A, C"
    numbers: list[str]  # "" where unknown
    modelled: Mask
    parts: Mask  # (parts, places), covered by later parts or not

    def __len__(self) -> int:
        return len(self.modelled)


def chain_sequences(drawing: Drawing) -> list[ChainSequence]:
    """One for each molecule that is drawn; or more, if its chains are divided into different parts."""
    model = drawing.system.model
    residues, chains = model.residues, model.chains
    drawn = np.zeros(len(residues), bool)
    for piece in (piece for layer in drawing.layers for piece in layer.pieces):
        owners = piece.primitive.owners
        drawn[model.atoms.residue[owners[owners < len(model.atoms)]]] = True
    traced = residues.trace >= 0
    starts = residues.start[:-1]
    members = np.array([np.logical_or.reduceat(each.mask.any(axis=0), starts) for each in drawing.parts], bool)
    members = members.reshape(len(drawing.parts), len(residues))

    kinds: dict[int, dict[bytes, list[Ints]]] = {}
    for chain in np.unique(residues.chain[traced & drawn]):
        own = np.flatnonzero(traced & (residues.chain == chain))
        held = np.flatnonzero(members[:, own].any(axis=1))
        kinds.setdefault(int(chains.entity[chain]), {}).setdefault(held.tobytes(), []).append(own)
    names, found = molecule_names(model), []
    for divisions in kinds.values():
        for alike in [each for held, each in divisions.items() if held] or [*divisions.values()]:
            longest = max(alike, key=len)
            letters = list(dict.fromkeys(str(chains.name[residues.chain[each[0]]]) for each in alike))
            listed = ", ".join(letters[:_MOST_LETTERS]) + "…" * (len(letters) > _MOST_LETTERS)
            title = f"Chain{'s' * (len(letters) > 1)} {listed}"
            columns = _columns(model, longest, members[:, longest], drawing.parts)
            found.append(ChainSequence(names[residues.chain[longest[0]]], title, *columns))
    return found


def _columns(model: Model, own: Ints, members: Mask, parts: tuple[DrawnPart, ...]) -> tuple[list[str], Mask, Mask]:
    """Numbers jump in many an unbroken chain, as in an antibody's, so only a break in the backbone makes a gap."""
    residues = model.residues
    number = residues.number[own].astype(int)
    missing = np.diff(number) - 1
    is_broken = residues.next[own[:-1]] != own[1:]
    is_counted = is_broken & (missing > 0) & (missing < _FUSION_STEP)
    gaps = np.where(is_counted, missing, _UNKNOWN_GAP * (is_broken & (missing != 0)))
    before, after = _unmodelled_ends(model, int(residues.chain[own[0]]), number)
    place = before + np.arange(len(own)) + np.append(0, np.cumsum(gaps))
    places = np.arange(place[-1] + 1 + after)
    previous = np.clip(np.searchsorted(place, places, "right") - 1, 0, None)
    following = np.clip(np.searchsorted(place, places), None, len(own) - 1)
    modelled = np.isin(places, place)
    numbers = number[previous] + places - place[previous]
    is_known = modelled | np.append(is_counted, True)[previous] | (places < before)

    held = members[:, previous] & members[:, following] & (places >= before) & (places <= place[-1])
    for row, inside, part in zip(held, members, parts, strict=True):
        # A part keeps the ends that it was given, though they were not modelled.
        ranges = [values for keyword, values in property_values(part.selection) if keyword.word == "resi"]
        typed = [each for values in ranges for each in split_values(values.text)]
        named = match_numbers(numbers, typed, np.full(len(numbers), ""))
        row |= named & is_known & ~modelled & (inside[previous] | inside[following])
    codes = np.where(modelled, residues.insertion[own][previous], "")
    return (
        [
            f"{n}{code}".replace("-", "−") * known
            for n, code, known in zip(numbers, codes, is_known.tolist(), strict=True)
        ],
        modelled,
        held,
    )


def _unmodelled_ends(model: Model, chain: int, number: Ints) -> tuple[int, int]:
    """How many residues the file lists as missing before the first and after the last."""
    if model.chains.unmodelled is None:
        return 0, 0
    low, high = model.chains.unmodelled[chain]
    before, after = (int(each) if 0 < each < _LONGEST_GAP else 0 for each in (number.min() - low, high - number[-1]))
    return before * (number[0] == number.min()), after
