"""What a site is about: the main ligand, or one of the places that a selection matches."""

from collections.abc import Callable, Iterator

import numpy as np

from mnv.analysis.interactions.search import FEW_RESIDUES
from mnv.arrays import Ints, Mask
from mnv.compose.accessories import COFACTORS
from mnv.errors import MnvError
from mnv.graphs import components
from mnv.records import record
from mnv.structure import BondKind, Kind, System, elements, select
from mnv.structure.columns import among
from mnv.structure.neighbors import near, pairs_within
from mnv.structure.selection.describing import residues_text
from mnv.structure.wording import listed

LIGAND = "ligand"

Note = Callable[[str], None]

_BONDED = 1.9  # Å from a glycan to its protein
_SAME_PLACE = 0.6  # Å
_WHOLE_MOLECULE = 20  # heavy atoms; two such residues that come too close are not one ligand
_ONE_SITE = 5.0  # Å between two parts of a selection
_CONTACT = 4.5  # Å
_NEARLY_AS_GOOD = 0.8  # of the best ligand's score
_MOST_LISTED, _MOST_CHOICES = 6, 30
_SMALL_SELECTION, _MOST_COPIES = 200, 60  # atoms in a copy, and copies that such a selection may span
# What each counts for, beside a drug or a substrate of the same size.
_COFACTOR, _LIPID, _GLYCAN, _ION, _ADDITIVE = 0.35, 0.05, 0.02, 0.4, 0.001
_COFACTOR_ATOMS = 8  # however large it is, a cofactor gives way to an inhibitor with more atoms than this


@record
class Candidate:
    """A molecule that is no polymer."""

    residues: Ints
    score: float


def main_ligand(system: System) -> str | None:
    """A selection for the ligand, cluster or metal that a reader would most want to see; None if there is none."""
    found = ligands(system, select(system, "not additive", allow_empty=True))
    return residues_text(system, _in_first_copy(system, found[0].residues)) if found else None


def ligand_choices(system: System) -> dict[str, str]:
    """Titles and selections of the ligands, the main one first."""
    found = ligands(system, select(system, "not additive", allow_empty=True))[:_MOST_CHOICES]
    masks = [_in_first_copy(system, each.residues) for each in found]
    return {_title(system, each): residues_text(system, each) for each in masks}


def choose_subject(system: System, selection: str, note: Note) -> Mask:
    """(copies, atoms). A note says which was taken, whenever there was a choice."""
    model, is_ligand = system.model, selection.strip().lower() in (LIGAND, "ligands")
    mask = system.present if is_ligand else select(system, selection)
    if not mask.any():
        raise MnvError(f"All of {selection!r} is hidden, so it has no site to show.")
    kinds = model.atom_kind[mask.any(axis=0)]
    if not is_ligand and ((kinds <= Kind.NUCLEIC).any() or (kinds == Kind.WATER).all()):
        # The name of a chain also selects the water and ligands that are filed under it.
        polymer = mask & (model.atom_kind <= Kind.NUCLEIC)
        is_side = len(np.unique(model.atoms.residue[polymer.any(axis=0)])) > FEW_RESIDUES
        mask = polymer if is_side else mask & (model.atom_kind != Kind.WATER) if polymer.any() else mask
        return _first_place(system, mask, selection, note)
    found = ligands(system, mask & select(system, "not additive", allow_empty=True) if is_ligand else mask)
    if not found:
        raise _no_ligand(system)
    best = _in_first_copy(system, found[0].residues, mask)
    if not is_ligand:
        best = next(place for place in _places(system, mask, by_chain=False) if (place & best).any())
    taken = np.unique(model.atoms.residue[best.any(axis=0)])
    rivals = [each for each in found if each.residues[0] not in taken]
    best = _without_doubles(system, best)
    rivals = [each for each in rivals if not is_ligand or each.score >= _NEARLY_AS_GOOD * found[0].score]
    if is_ligand or rivals:
        note(f"The site is that of {_title(system, best)}.{_choices(system, rivals, ' Or choose')}")
    return best


def ligands(system: System, mask: Mask) -> list[Candidate]:
    """The molecules of `mask`, best first: by how many of their atoms touch the polymer, and by what they are."""
    model = system.model
    atoms, residues, kind = model.atoms, model.residues, model.atom_kind
    shown = (mask & system.present).any(axis=0) & (atoms.element != elements.H)
    small = np.flatnonzero(
        shown & (((kind > Kind.NUCLEIC) & (kind != Kind.WATER)) | residues.chromophore[atoms.residue])
    )
    if not len(small):
        return []
    polymer = (kind <= Kind.NUCLEIC) & (atoms.element != elements.H) & ~residues.chromophore[atoms.residue]
    touching = near(atoms.xyz[small], atoms.xyz[polymer], _CONTACT)
    linked = near(atoms.xyz[small], atoms.xyz[polymer], _BONDED)
    bonds, residue = model.bonds_among(np.isin(np.arange(len(atoms)), small)), atoms.residue[small]
    first, second = atoms.residue[bonds.pairs[bonds.kind != BondKind.COORDINATION]].T
    size = np.bincount(residue, minlength=len(residues))
    joined = (np.minimum(size[first], size[second]) <= _WHOLE_MOLECULE) | (residues.kind[first] == Kind.SUGAR)
    molecule = components(np.column_stack([first, second])[joined], len(residues))[residue]

    weight = np.ones(len(small))
    cofactor = among(residues.name[residue], COFACTORS)
    weight[cofactor] = np.minimum(_COFACTOR, _COFACTOR_ATOMS / size[residue[cofactor]])
    weight[kind[small] == Kind.ION] = _ION
    weight[system.whole.lipids[residue]] = _LIPID
    weight[np.isin(molecule, molecule[linked & (kind[small] == Kind.SUGAR)])] = _GLYCAN
    weight[system.whole.additives[residue]] = _ADDITIVE
    scores = np.bincount(molecule, weight * (touching + 0.25))
    order = np.argsort(molecule, kind="stable")
    labels, starts = np.unique(molecule[order], return_index=True)
    found = [
        Candidate(np.unique(members), float(scores[label]))
        for label, members in zip(labels, np.split(residue[order], starts[1:]), strict=True)
    ]
    # Of copies of one ligand, the first in the file is the one that papers show.
    best: dict[tuple[str, ...], float] = {}
    names = [tuple(residues.name[each.residues].tolist()) for each in found]
    for name, each in zip(names, found, strict=True):
        best[name] = max(best.get(name, 0.0), each.score)
    ranks = [
        best[n] if each.score >= _NEARLY_AS_GOOD * best[n] else each.score for n, each in zip(names, found, strict=True)
    ]
    return [found[index] for index in np.argsort(np.negative(ranks), kind="stable")]


def _without_doubles(system: System, mask: Mask) -> Mask:
    """An ion on a symmetry axis comes once with each subunit."""
    first, second, _ = pairs_within(system.positions(mask), _SAME_PLACE)
    copy, atom = np.nonzero(mask)
    doubles = np.maximum(first, second)
    doubles = doubles[system.model.atom_kind[atom[doubles]] == Kind.ION]
    mask = mask.copy()
    mask[copy[doubles], atom[doubles]] = False
    return mask


def _in_first_copy(system: System, residues: Ints, within: Mask | None = None) -> Mask:
    model = system.model
    mask = np.isin(model.atoms.residue, residues) & (system.present if within is None else within)
    found = np.zeros((len(system.matrices), len(model.atoms)), bool)
    copy = int(mask.any(axis=1).argmax())
    found[copy] = mask[copy]
    return found


def _places(system: System, mask: Mask, *, by_chain: bool) -> Iterator[Mask]:
    """The parts of a selection that lie apart, in the first few copies. With `by_chain`, a chain is never split."""
    model = system.model
    mask = np.broadcast_to(mask, (len(system.matrices), len(model.atoms))).copy()
    copies = np.flatnonzero(mask.any(axis=1))
    # Copies of a whole chain touch each other, and yet only one can be a side of an interface.
    mask[copies[1 if np.count_nonzero(mask[copies[0]]) > _SMALL_SELECTION else _MOST_COPIES :]] = False
    copy, atom = np.nonzero(mask)
    unit = (model.atom_chain if by_chain else model.atoms.residue)[atom]
    units, node = np.unique(copy * len(model.residues) + unit, return_inverse=True)
    first, second, _ = pairs_within(system.positions(mask), _ONE_SITE)
    state = model.chains.model[model.atom_chain[atom]]
    together = state[first] == state[second]
    place = components(node[np.column_stack([first, second])[together]], len(units))[node]
    for label in np.unique(place):
        found = np.zeros(mask.shape, bool)
        found[copy[place == label], atom[place == label]] = True
        yield found


def _first_place(system: System, mask: Mask, selection: str, note: Note) -> Mask:
    places = _places(system, mask, by_chain=bool((mask & (system.model.atom_kind <= Kind.NUCLEIC)).any()))
    first = next(places)
    if np.count_nonzero(first) < system.count(mask):
        note(f"{selection!r} is in several places. The site is that of {_title(system, first)}.")
    return first


def _title(system: System, mask: Mask) -> str:
    model = system.model
    residues = np.unique(model.atoms.residue[mask.any(axis=0)])
    chains = listed(model.chains.name[model.residues.chain[residues]].tolist(), _MOST_LISTED)
    where = f"chain {chains}" + f", copy {system.copy_number[mask.any(axis=1).argmax()]}" * system.has_copies
    if (model.residues.kind[residues] <= Kind.NUCLEIC).any() and len(residues) > 1:
        return where
    names = listed((f"{model.residues.name[each]} {model.residues.number[each]}" for each in residues), _MOST_LISTED)
    return f"{names} in {where}" if chains != '""' else names


def _choices(system: System, found: list[Candidate], opening: str) -> str:
    texts = [f'"{residues_text(system, _in_first_copy(system, each.residues))}"' for each in found[:_MOST_LISTED]]
    more = f" and {len(found) - _MOST_LISTED} more" if len(found) > _MOST_LISTED else ""
    return f"{opening} {', '.join(texts)}{more}." if found else ""


def _no_ligand(system: System) -> MnvError:
    model = system.model
    additives = _choices(system, ligands(system, system.present), " Of its additives, choose from")
    chains = model.chains.name[np.unique(model.residues.chain[model.residues.kind <= Kind.NUCLEIC])].tolist()
    sides = f", or one side of an interface: chain {listed(chains, 12)}" if len(set(chains)) > 1 else ""
    number = model.residues.number[len(model.residues) // 4]
    return MnvError(f'This structure has no ligand.{additives} A site can also be residues, as "resi {number}"{sides}.')
