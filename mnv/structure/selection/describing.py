"""The inverse of selecting: text for some residues or atoms, so that a scene can hold them and a user read them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.structure.model import Kind
from mnv.structure.selection.evaluate import select
from mnv.structure.system import System

_KINDS = (
    *("all", "not water", "polymer", "protein", "nucleic", "not polymer", "ligand", "ion", "water"),
    *("ligand or ion", "not ligand", "polymer or ligand", "not hydrogens", "not (water or hydrogens)"),
)
_ATOM_PATTERNS = ("", "not hydrogens", "sidechain", "not name N+C+O", "not (name N+C+O or hydrogens)", "name CA")
_READABLE = 70  # characters
_MOST_CHAINS = 26


def residues_text(system: System, mask: Mask) -> str:
    """The residues of `mask` (copies or 1, atoms) by their numbers, such as `chain A and resi 23+27`."""
    return _in_copies(system, mask, partial(_numbered_clauses, system))


def brief_text(system: System, mask: Mask, *, with_ligands: bool = False) -> str:
    """The same, but whole chains go by their letters, and all residues of a ligand by its name.

    `with_ligands` lets a whole chain bring what is filed under it.
    """
    return _in_copies(system, mask, partial(_brief_clauses, system, with_ligands=with_ligands))


def chain_terms(system: System, *members: int) -> list[str]:
    """What tells these chains, of one input, from the others."""
    chains = system.model.chains
    number = chains.input[members[0]]
    terms = [f"input {number + 1}"] if chains.input.any() else []
    if len(set(chains.name[chains.input == number].tolist())) > 1:
        terms.append(f"chain {_values(chains.name[list(members)])}")
    return terms


def either(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else " or ".join(f"({each})" for each in parts)


def _in_copies(system: System, mask: Mask, clauses: Callable[[Ints], Iterable[list[str]]]) -> str:
    """Copies that hold the same residues share their clauses."""
    copies: dict[tuple[int, ...], list[int]] = {}
    for copy in np.flatnonzero(mask.any(axis=1)).tolist():
        members = tuple(np.unique(system.model.atoms.residue[mask[copy]]).tolist())
        copies.setdefault(members, []).append(int(system.copy_number[copy]))
    found = []
    for members, numbers in copies.items():
        is_some = len(mask) > 1 and len(set(numbers)) < int(system.copy_number.max())
        some = [f"copy {_ranges(np.unique(numbers))}"] * is_some
        found += [" and ".join([*terms, *some]) for terms in clauses(np.array(members))]
    return either(list(dict.fromkeys(found)))


def _brief_clauses(system: System, members: Ints, *, with_ligands: bool) -> Iterator[list[str]]:
    residues, chains = system.model.residues, system.model.chains
    polymer, chosen = residues.kind <= Kind.NUCLEIC, np.isin(np.arange(len(residues)), members)
    touched = np.unique(residues.chain[chosen & polymer]).tolist()
    for number in np.unique(chains.input[touched]).tolist():
        own = chains.input == number
        alike = {each: (own & (chains.name == chains.name[each]))[residues.chain] for each in touched if own[each]}
        if whole := [each for each, within in alike.items() if chosen[within & polymer].all()]:
            terms, within = chain_terms(system, *whole), np.logical_or.reduce([alike[each] for each in whole])
            is_all = terms and (with_ligands or chosen[within].all())
            yield terms if is_all else [*terms, "polymer"]
            chosen &= ~within if is_all else ~(within & polymer)
    if names := [name for name in np.unique(residues.name[chosen & ~polymer]) if chosen[residues.name == name].all()]:
        yield [f"resn {_values(names)}"]
        chosen &= ~np.isin(residues.name, names)
    yield from _numbered_clauses(system, np.flatnonzero(chosen))


def _numbered_clauses(system: System, members: Ints) -> Iterator[list[str]]:
    """One for each chain's polymer, and one for each of its other kinds of residue, which may reuse its numbers."""
    residues, chains = system.model.residues, system.model.chains
    names = np.where(residues.kind[members] <= Kind.NUCLEIC, "", residues.name[members])
    for chain, name in dict.fromkeys(zip(residues.chain[members].tolist(), names.tolist(), strict=True)):
        own = members[(residues.chain[members] == chain) & (names == name)]
        alike = (chains.name == chains.name[chain]) & (chains.input == chains.input[chain])
        among = (alike & (chains.model == chains.model[chain]))[residues.chain]
        among &= (residues.name == name) | (not name)
        terms = [f"resn {quoted(name)}"] if name else []
        terms += [*chain_terms(system, chain), f"resi {_residue_numbers(system, own, among)}"]
        terms += [f"model {chains.model[chain] + 1}"] * bool(chains.model[alike].any())
        yield terms + _against_namesakes(system, own, among)


def _residue_numbers(system: System, own: Ints, among: Mask) -> str:
    """As 10-14+20+52A. A range runs on over gaps. It would take in insertion codes, so such numbers stand alone."""
    residues = system.model.residues
    numbers, inserted = residues.number[own], residues.number[among & (residues.insertion != "")]
    stands_alone = np.isin(numbers, inserted)
    plain = _ranges(np.unique(numbers[~stands_alone]), np.unique(residues.number[among]))
    alone = dict.fromkeys(f"{residues.number[each]}{residues.insertion[each]}" for each in own[stands_alone])
    return "+".join(filter(None, (plain, *alone)))


def _against_namesakes(system: System, own: Ints, among: Mask) -> list[str]:
    """More terms, where other residues have the same chain name and number, as in a simulation's file."""
    residues, terms = system.model.residues, []
    others = (
        among & np.isin(residues.number, residues.number[own]) & np.isin(residues.insertion, residues.insertion[own])
    )
    others[own] = False
    is_polymer = residues.kind <= Kind.NUCLEIC
    for term, spared in (
        ("polymer", ~is_polymer & is_polymer[own[0]]),
        (f"segi {_values(residues.segment[own])}", ~np.isin(residues.segment, residues.segment[own])),
        (f"resn {_values(residues.name[own])}", ~np.isin(residues.name, residues.name[own])),
    ):
        terms += [term] * bool((others & spared).any())
        others &= ~spared
    return terms


class Describer:
    """Text for single atoms too, found by trying plain selections. For a system without assembly copies."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._known: dict[str, Mask] = {}

    def describe(self, mask: Mask, groups: Sequence[str] = ()) -> str:
        """Text for just the atoms of `mask` (atoms,): plain words or one of `groups`, else their numbers.

        The last group is tried after all plain words.
        """
        named = [f"group {quoted(each)}" for each in groups]
        for text in (*_KINDS, *named[:-1], *self._by_inputs(mask), *self._by_residues(mask), *named[-1:]):
            if len(text) <= _READABLE and np.array_equal(self._mask(text), mask):
                return text
        for group in named:
            for text in (*_KINDS, *self._by_inputs(mask), *self._by_residues(mask, patterns=("",))):
                if len(text) <= _READABLE and np.array_equal(self._mask(group) & self._mask(text), mask):
                    return f"{group} and {_grouped(text)}"
        return " or ".join(self._by_index(mask))

    def _mask(self, text: str) -> Mask:
        if len(text) > _READABLE:
            return np.zeros(0, bool)
        if text not in self._known:
            self._known[text] = np.asarray(select(self._system, text, allow_empty=True).any(axis=0))
        return self._known[text]

    def _by_inputs(self, mask: Mask) -> Iterator[str]:
        """Whole inputs or chains, or one kind of residue in them."""
        model = self._system.model
        chains = np.unique(model.atom_chain[mask])
        inputs = [f"input {_ranges(np.unique(model.chains.input[chains]) + 1)}"] if model.chains.input.any() else []
        names = list(dict.fromkeys(model.chains.name[chains].tolist()))[:_MOST_CHAINS]
        chain = f"chain {_values(names)}"
        for scope in (*inputs, chain, *(f"{each} and {chain}" for each in inputs)):
            yield from (scope if kind == "all" else f"{scope} and {_grouped(kind)}" for kind in _KINDS)

    def _by_residues(self, mask: Mask, patterns: Sequence[str] = _ATOM_PATTERNS) -> Iterator[str]:
        model, residues = self._system.model, self._system.model.residues
        members = np.unique(model.atoms.residue[mask])
        small = members[residues.kind[members] > Kind.NUCLEIC]
        numbered = np.setdiff1d(members, small)
        names = f"resn {_values(residues.name[small])}"
        atom_names = f"name {_values(model.atoms.name[mask][:100])}"
        scopes = [names] if not len(numbered) else []
        for with_chain, with_input in ((False, False), (True, False), (True, True)):
            scopes.append(self._numbered(members, with_chain, with_input))
            if len(numbered) and len(small):
                scopes.append(f"{names} or {self._numbered(numbered, with_chain, with_input)}")
        for scope in scopes:
            for pattern in (*patterns, atom_names):
                yield f"{_grouped(scope)} and {pattern}" if pattern else scope

    def _numbered(self, members: Ints, with_chain: bool, with_input: bool) -> str:
        residues, chains = self._system.model.residues, self._system.model.chains
        clauses: dict[str, list[int]] = {}
        for member in members.tolist():
            chain = residues.chain[member]
            terms = [f"input {chains.input[chain] + 1} and "] if with_input else []
            terms += [f"chain {quoted(str(chains.name[chain]))} and "] if with_chain else []
            clauses.setdefault("".join(terms), []).append(int(residues.number[member]))
        return " or ".join(f"{scope}resi {_ranges(np.unique(numbers))}" for scope, numbers in clauses.items())

    def _by_index(self, mask: Mask) -> Iterator[str]:
        model = self._system.model
        inputs, index = model.chains.input[model.atom_chain], model.atom_numbers
        for each in np.unique(inputs[mask]).tolist():
            scope = f"input {each + 1} and " if inputs.any() else ""
            yield f"{scope}index {_ranges(np.unique(index[mask & (inputs == each)]))}"


def quoted(word: str) -> str:
    """As a value in a selection."""
    return word if re.fullmatch(r"[\w']+", word) and word.lower() not in ("and", "or", "not") else f'"{_plain(word)}"'


def _values(words: Iterable[object]) -> str:
    return "+".join(dict.fromkeys(quoted(str(each)) for each in words))


def _plain(word: str) -> str:
    return re.sub(r'["+,]', "*", word)


def _grouped(text: str) -> str:
    return f"({text})" if " or " in text else text


def _ranges(numbers: Ints, known: Ints | None = None) -> str:
    """As 10-14+20. Numbers that follow each other among the `known` ones make a range too."""
    ranks = numbers if known is None else np.searchsorted(known, numbers)
    runs = np.split(numbers, np.flatnonzero(np.diff(ranks) != 1) + 1)
    return "+".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else "+".join(map(str, run)) for run in runs)
