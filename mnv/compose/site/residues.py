"""Which residues matter to a site. They are numbered as in `Surroundings.residue`."""

from collections import Counter, defaultdict

import numpy as np

from mnv.analysis.interactions.search import FEW_RESIDUES, Contacts, Interaction
from mnv.analysis.interactions.surroundings import Surroundings
from mnv.compose.site.subject import Note
from mnv.errors import MnvError
from mnv.records import value_record
from mnv.scene.interactions import KINDS
from mnv.structure import Kind
from mnv.structure.neighbors import pairs_between

MOST_RESIDUES = 16  # beside the subject; each has a label
CONTACT = 4.2  # Å

# Hydrophobic contacts bring their residues, but lines would say no more than that. Waters are left out of a busy site.
_WEAK = ("hydrophobic", "water-bridge")
_BUSY = 10  # other interactions
_INTERFACE_RESIDUES, _INTERFACE_RADIUS = 12, 10.0  # of both sides together, and Å around the busiest spot
_LEAST_TOUCHING = 3  # pairs of atoms, for a residue with no interaction
# What an interaction says of its residue's importance.
_WEIGHTS = {"metal": 9.0, "salt-bridge": 4.0, "water-bridge": 1.0, "hydrophobic": 0.8}
_WEIGHT, _WEAK_WEIGHT, _COVALENT_WEIGHT, _TOUCH_WEIGHT = 3.0, 1.2, 20.0, 0.1
_WALL = 2.2  # the score of a residue that lies flat against the subject
_BACKBONE_SHARE = 0.3  # for each end on the backbone, in an interface


@value_record
class ResidueChoice:
    needed: list[int]  # the subject's, and those that bind it
    optional: dict[int, float]  # those that only touch it, or bind by way of a water; by weight, the greatest first
    lines: list[Interaction]
    kinds: tuple[str, ...]  # of those lines


def around_subject(contacts: Contacts, note: Note) -> ResidueChoice:
    """Chosen amino acids are wanted for their side chains, since every backbone has hydrogen bonds."""
    around = contacts.around
    residue, side = around.residue, around.is_side_chain
    active = around.selected & (side | ~around.in_residue_of(around.selected & side))
    lines = [
        each for each in contacts.interactions if active[[each.own[0], each.partner[0]]].any() or each.kind == "metal"
    ]
    direct = sum(each.kind not in _WEAK and not each.is_weak for each in lines)
    kinds = tuple(each for each in KINDS if each not in (_WEAK if direct > _BUSY else _WEAK[:1]))
    lines = [each for each in lines if each.kind in (*kinds, "hydrophobic")]
    is_additive = around.additives[around.system.model.atoms.residue[around.atom]]
    # Alanine alone is one short stick, which says nothing.
    is_slight = is_additive | ~around.in_residue_of(side & (around.name != "CB"))
    others = np.flatnonzero(~around.selected & (around.kind != Kind.WATER) & side & ~is_slight)
    touches = Counter(residue[others[pairs_between(around.xyz[active], around.xyz[others], CONTACT)[1]]].tolist())
    score = defaultdict(float, {each: _TOUCH_WEIGHT * n for each, n in touches.items() if n >= _LEAST_TOUCHING})
    needed = _bonded_to(around)
    score |= dict.fromkeys(needed, _COVALENT_WEIGHT)
    for each in lines:
        is_weak = each.kind in _WEAK or each.is_weak
        for row in (each.own[0], each.partner[0]):
            if not (
                around.selected[row]
                or around.kind[row] == Kind.WATER
                or (is_slight if each.kind == "hydrophobic" else is_additive & is_weak)[row]
            ):
                score[int(residue[row])] += _weight(each)
                needed |= set() if is_weak else {int(residue[row])}
    ranked = sorted(score, key=lambda each: -score[each])
    if not (around.selected & (around.kind <= Kind.NUCLEIC)).any():
        needed |= _of_other_chains(around, ranked, needed)
    own = np.unique(residue[around.selected]).tolist()
    room = max(MOST_RESIDUES + 3 - max(len(own), 3), 0)
    if len(needed) > room:
        note(f"{len(needed)} residues bind it. The {room} that do most are drawn.")
    binding = [each for each in ranked if each in needed][:room]
    optional = {each: min(score[each] / _WALL, 1.0) for each in ranked if each not in needed}
    return ResidueChoice(own + binding, optional, _of_kinds(lines, kinds), kinds)


def at_interface(contacts: Contacts, selection: str, note: Note) -> ResidueChoice:
    """The residues of both sides at the spot that has most interactions."""
    around = contacts.around
    across = [each for each in contacts.interactions if around.selected[each.own[0]] > around.selected[each.partner[0]]]
    found = [each for each in across if each.kind != "water-bridge" and around.kind[each.partner[0]] != Kind.WATER]
    found = [each for each in found if around.kind[each.partner[0]] <= Kind.NUCLEIC] or found
    if not found:
        raise MnvError(
            f"Nothing else touches {selection!r}, so it has no interface. Choose a ligand, up to {FEW_RESIDUES} "
            "residues, or a chain that meets another; an assembly may supply its neighbours."
        )
    ends = np.array([(each.own[0], each.partner[0]) for each in found])
    middles = np.array([each.path.mean(axis=0) for each in found])
    weights = np.array([_weight(each) for each in found])
    weights *= np.where(around.is_side_chain[ends], 1.0, _BACKBONE_SHARE).prod(axis=1)
    first, second, distance = pairs_between(middles, middles, _INTERFACE_RADIUS)
    busiest = np.bincount(first, weights[second] * (1 - distance / _INTERFACE_RADIUS)).argmax()
    away = np.linalg.norm(middles - middles[busiest], axis=1)
    chosen: set[int] = set()
    for index in np.argsort(away / np.sqrt(weights), kind="stable"):
        pair = set(around.residue[ends[index]].tolist())
        if away[index] <= _INTERFACE_RADIUS and len(chosen | pair) <= _INTERFACE_RESIDUES:
            chosen |= pair
    if (count := len(np.unique(around.residue[ends]))) > len(chosen):
        note(
            f"The interface has {count} residues. The {len(chosen)} at its busiest spot are drawn; "
            "select a range of residues for another."
        )
    kinds = tuple(each for each in KINDS if each not in _WEAK)
    return ResidueChoice(sorted(chosen), {}, _of_kinds(across, kinds), kinds)


def _weight(interaction: Interaction) -> float:
    return _WEAK_WEIGHT if interaction.is_weak else _WEIGHTS.get(interaction.kind, _WEIGHT)


def _of_kinds(interactions: list[Interaction], kinds: tuple[str, ...]) -> list[Interaction]:
    return [each for each in interactions if each.kind in kinds]


def _of_other_chains(around: Surroundings, ranked: list[int], needed: set[int]) -> set[int]:
    """The first residue of each chain that only touches the subject, since a reader would not expect that chain."""
    residues = around.system.model.residues
    chains: dict[tuple[int, int], int] = {}
    for each in [*sorted(needed), *ranked]:
        copy, residue = divmod(each, len(residues))
        if residues.kind[residue] <= Kind.NUCLEIC:
            chains.setdefault((copy, int(residues.chain[residue])), each)
    return set(chains.values())


def _bonded_to(around: Surroundings) -> set[int]:
    """The residues with a covalent bond to the selection, other than its neighbours in a chain."""
    in_chain = (around.kind <= Kind.NUCLEIC) & ~((around.kind == Kind.PROTEIN) & around.is_side_chain)
    return {
        int(around.residue[other])
        for row in np.flatnonzero(around.selected)
        for other in around.neighbors[row]
        if not around.selected[other] and not (in_chain[row] and in_chain[other])
    }
