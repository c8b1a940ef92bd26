"""Atoms and residues that the user points at: their names, and selections that mean them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mnv.annotate.naming import residue_title
from mnv.arrays import Floats, Ints, Mask
from mnv.records import record
from mnv.structure import Kind, Model, System
from mnv.structure.selection.describing import brief_text, chain_terms, quoted

_MOST_CHOICES = 40


class Place(NamedTuple):
    """One atom of one copy."""

    copy: int
    atom: int


@record
class AtomMap:
    """What each pixel of the canvas shows, in arrays (height, width)."""

    copy: Ints
    atom: Ints  # -1 for the background

    def at(self, x: float, y: float, reach: int = 3) -> Place | None:
        """The atom at a pixel, or the nearest within `reach`, since a wire is hard to hit."""
        left, top = max(int(x) - reach, 0), max(int(y) - reach, 0)
        rows, columns = np.nonzero(self.atom[top : max(int(y) + reach + 1, 0), left : max(int(x) + reach + 1, 0)] >= 0)
        if not len(rows):
            return None
        nearest = np.hypot(rows + top - int(y), columns + left - int(x)).argmin()
        pixel = rows[nearest] + top, columns[nearest] + left
        return Place(int(self.copy[pixel]), int(self.atom[pixel]))

    def covering(self, model: Model, places: Iterable[Place]) -> Mask:
        """The pixels that show the residues of `places`."""
        count = len(model.residues)
        wanted = [place.copy * count + residue_of(model, place) for place in places]
        shown = self.copy.astype(np.int64) * count + model.atoms.residue[self.atom]
        return (self.atom >= 0) & np.isin(shown, wanted)


def residue_of(model: Model, place: Place) -> int:
    return int(model.atoms.residue[place.atom])


def place_of(system: System, residue: int) -> Place:
    """A residue's trace atom, or its first, in the first copy that holds it."""
    residues = system.model.residues
    atom = int(residues.trace[residue] if residues.trace[residue] >= 0 else residues.start[residue])
    return Place(int(system.present[:, atom].argmax()), atom)


def positions(system: System, places: Iterable[Place]) -> Floats:
    """(n, 3) in the world."""
    copies, atoms = np.array(list(places), int).reshape(-1, 2).T
    matrices = system.matrices[copies]
    moved: Floats = (matrices[:, :3, :3] @ system.model.atoms.xyz[atoms, :, None])[..., 0] + matrices[:, :3, 3]
    return moved


def describe(system: System, place: Place, inputs: tuple[str, ...], *, atom: bool = True) -> str:
    model = system.model
    residue = residue_of(model, place)
    chain = model.residues.chain[residue]
    parts = [f"{residue_title(model, residue)} {model.atoms.name[place.atom] if atom else ''}".strip()]
    if model.chains.name[chain]:
        parts.append(f"chain {model.chains.name[chain]}")
    if system.copy_number.max() > 1:
        parts.append(f"copy {system.copy_number[place.copy]}")
    if len(inputs) > 1:
        parts.append(inputs[model.chains.input[chain]])
    return " · ".join(parts)


def places_in(system: System, mask: Mask) -> list[Place]:
    """One for each residue on show, in each copy, of which `mask` (copies or 1, atoms) holds any atom."""
    residues = system.model.residues
    if not len(residues):
        return []
    held = np.logical_or.reduceat(np.atleast_2d(mask) & system.present, residues.start[:-1], axis=1)
    copies, found = np.broadcast_to(held, (len(system.matrices), len(residues))).nonzero()
    atoms = np.where(residues.trace[found] >= 0, residues.trace[found], residues.start[found])
    return list(map(Place, copies.tolist(), atoms.tolist()))


def residues_of(model: Model, places: Iterable[Place]) -> Ints:
    """Each once, whatever its copies."""
    return np.unique(model.atoms.residue[np.fromiter((each.atom for each in places), int)])


def residue_selection(system: System, places: Iterable[Place], *, with_ligands: bool = False) -> str:
    """The shortest plain selection of the residues of `places`. A whole chain may bring what is filed under it."""
    mask = np.zeros((len(system.matrices), len(system.model.atoms)), bool)
    mask[tuple(np.array(list(places), int).reshape(-1, 2).T)] = True
    return brief_text(system, mask, with_ligands=with_ligands)


def atom_selection(system: System, place: Place) -> str:
    return f"{residue_selection(system, [place])} and name {quoted(system.model.atoms.name[place.atom])}"


def whole_chains(system: System, places: Sequence[Place]) -> list[Place]:
    residues = system.model.residues
    return _grown(system, places, np.where(residues.kind <= Kind.NUCLEIC, residues.chain, -1))


def whole_elements(system: System, places: Sequence[Place]) -> list[Place]:
    """The helices, strands or loops that they lie in."""
    residues = system.model.residues
    polymer = residues.kind <= Kind.NUCLEIC
    changes = [np.diff(each.astype(int), prepend=-1) != 0 for each in (residues.secondary, residues.chain, polymer)]
    return _grown(system, places, np.where(polymer, np.cumsum(np.logical_or.reduce([*changes, residues.opens])), -1))


def _grown(system: System, places: Sequence[Place], groups: Ints) -> list[Place]:
    """To all the residues of their groups. One of group -1 stays as it is."""
    of_atom, pairs = groups[system.model.atoms.residue], np.array(places, int).reshape(-1, 2)
    mask = np.zeros((len(system.matrices), len(of_atom)), bool)
    for copy in np.unique(pairs[:, 0]).tolist():
        atoms = pairs[pairs[:, 0] == copy, 1]
        mask[copy] = np.isin(of_atom, of_atom[atoms]) & (of_atom >= 0)
        mask[copy, atoms] = True
    return places_in(system, mask)


def pocket(selection: str) -> str:
    return f"byres (polymer near_to 4 of ({selection}))"


def ready_choices(system: System, inputs: tuple[str, ...]) -> dict[str, dict[str, str]]:
    """Selections that the structure suggests, by heading and then by title."""
    model, residues = system.model, system.model.residues
    shown = np.zeros(len(residues), bool)
    shown[model.atoms.residue[system.present.any(axis=0)]] = True
    kinds = {
        "Protein": ("protein", residues.kind == Kind.PROTEIN),
        "DNA and RNA": ("nucleic", residues.kind == Kind.NUCLEIC),
        "Ligands": ("ligand", np.isin(residues.kind, (Kind.LIGAND, Kind.SUGAR))),
        "Chromophore": ("chromophore", residues.chromophore),
        "Ions": ("ion", residues.kind == Kind.ION),
        "Water": ("water", residues.kind == Kind.WATER),
    }
    polymers = np.unique(residues.chain[shown & (residues.kind <= Kind.NUCLEIC)])
    chains, entities = {}, dict[int, list[str]]()
    for chain in polymers[: 4 * _MOST_CHOICES].tolist() if len(polymers) > 1 else ():
        name, within = str(model.chains.name[chain]), f" of {inputs[model.chains.input[chain]]}" * (len(inputs) > 1)
        chains[f"Chain {name}{within}"] = " and ".join([*chain_terms(system, chain), "polymer"])
        entities.setdefault(int(model.chains.entity[chain]), []).append(name)
    alike = [list(dict.fromkeys(names)) for names in entities.values() if len(entities) > 1 and len(inputs) == 1]
    small = shown & np.isin(residues.kind, (Kind.LIGAND, Kind.SUGAR, Kind.ION))
    ligands = {name: f"resn {quoted(name)}" for name in list(dict.fromkeys(residues.name[small].tolist()))}
    ligands = dict(list(ligands.items())[:_MOST_CHOICES])
    found = {
        "": {title: word for title, (word, mask) in kinds.items() if (mask & shown).any()},
        "Structure": {name: f"input {number}" for number, name in enumerate(inputs, 1) if len(inputs) > 1},
        "Chain": chains,
        "Identical chains": {
            f"Chains {', '.join(names)}": f"chain {'+'.join(map(quoted, names))} and polymer"
            for names in alike
            if len(names) > 1
        },
        "Ligand": ligands,
        "Pocket of": {name: pocket(text) for name, text in ligands.items() if len(polymers)},
    }
    return {heading: choices for heading, choices in found.items() if choices}
