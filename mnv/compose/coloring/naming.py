"""The legend's words for chains and selections."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mnv.arrays import Ints, Mask
from mnv.geometry.colors import Key
from mnv.structure import Kind, Model, System, select
from mnv.structure.selection.parser import AFTER, Node, parse
from mnv.structure.selection.vocabulary import split_values

_MOST_LISTED = 4
_MOST_LETTERED = 6
_CLASSES = {
    "all": "all",
    "polymer": "polymer",
    "protein": "protein",
    "nucleic": "nucleic acid",
    "ligand": "ligand",
    "organic": "ligand",
    "sugar": "sugar",
    "ion": "ions",
    "water": "water",
    "metals": "metals",
    "hydrogens": "hydrogens",
    "backbone": "backbone",
    "sidechain": "side chains",
    "chromophore": "chromophore",
    "additive": "additives",
    "lipid": "lipids",
}
_SECONDARY = {"H": "helices", "S": "strands", "E": "strands", "L": "loops", "C": "loops"}
_COMPARED = {"b": "B-factor", "q": "occupancy"}


def molecule_names(model: Model) -> list[str]:
    """For each chain its molecule, or "". Different molecules that the file names alike get their chains' letters."""
    chains = model.chains
    if chains.molecule is None:
        return [""] * len(chains)
    names: list[str] = chains.molecule.tolist()
    entities = defaultdict(set)
    for name, input_, entity in zip(names, chains.input.tolist(), chains.entity.tolist(), strict=True):
        entities[name, input_].add(entity)
    return [
        f"{name} ({_some(chains.name[chains.entity == entity].tolist())})"
        if name and len(entities[name, input_]) > 1
        else name
        for name, input_, entity in zip(names, chains.input.tolist(), chains.entity.tolist(), strict=True)
    ]


def chain_words(model: Model, letters: Sequence[str]) -> tuple[str, tuple[str, ...]]:
    """A title, and each chain's words in place of `letters`. Copies of a sole molecule are told apart by letter."""
    names = molecule_names(model)
    polymers = np.unique(model.residues.chain[model.residues.kind <= Kind.NUCLEIC])
    if len(polymers) > 1 and len({names[each] for each in polymers}) == 1:
        return names[polymers[0]], tuple(letters)
    return "", tuple(name or letter for name, letter in zip(names, letters, strict=True))


def family_words(model: Model, title: str, labels: Sequence[str]) -> list[str]:
    """Many copies of a molecule share a few colours, which a letter for each would not tell apart."""
    chains, merged = model.chains, list(labels)
    polymers = np.unique(model.residues.chain[model.residues.kind <= Kind.NUCLEIC])
    for entity in np.unique(chains.entity[polymers]):
        own = polymers[chains.entity[polymers] == entity]
        letters = sorted({*chains.name[own].tolist()})
        if len(letters) > _MOST_LETTERED and labels[own[0]].startswith("Chain "):
            is_run = all(len(each) == 1 for each in letters) and ord(letters[-1]) - ord(letters[0]) < len(letters)
            words = title or (f"Chains {letters[0]}–{letters[-1]}" if is_run else f"Chains {_some(letters)}")
            merged = [words if index in own else each for index, each in enumerate(merged)]
    return merged


def names_chains(key: Key) -> bool:
    """Whether any chain is left under the title of `chain_words`, which does not speak of ligands."""
    return any(label.startswith("Chain ") for label, _ in key.entries)


def selection_words(system: System, selection: str, inputs: Sequence[str]) -> str:
    """What a selection holds, in plain words: "Residues 30–59 of 1hpv"."""
    if not selection:
        return ""
    tree = parse(selection)
    copies = select(system, selection, allow_empty=True)
    mask, model = np.asarray(copies.any(axis=0)), system.model
    if not mask.any():
        return ""
    atom_input = model.chains.input[model.atom_chain]
    own = np.unique(atom_input[mask])
    among = np.isin(atom_input, own) & system.present.any(axis=0)
    places = [_some([inputs[each] for each in own])] if len(own) < len(inputs) else []
    numbers = np.unique(system.copy_number[np.broadcast_to(copies.any(axis=1), len(system.matrices))])
    if len(numbers) < system.copy_number.max():
        places.insert(0, f"{'copy' if len(numbers) == 1 else 'copies'} {_some([*map(str, numbers)])}")
    said = _as_typed(tree) or ("" if places and (mask == among).all() else _contents(model, mask, among))
    if not said and len(own) < len(inputs) and len(places) == 1:
        return places[0]
    words = " of ".join(filter(None, [said, *places]))
    return words[0].upper() + words[1:] if words.split()[0].islower() else words


def _as_typed(node: Node) -> str:
    """For selections whose idea would be lost in a list of their residues."""
    operands = [each for each in node.operands if each.word != "input"]
    if node.word in ("and", "byres") and len(operands) == 1:
        return _as_typed(operands[0])
    if node.word == "ss":
        kinds = [_SECONDARY.get(each.upper().replace("SHEET", "S")[:1], "loops") for each in _values(node)]
        return " and ".join(dict.fromkeys(kinds))
    if node.word in ("resn", "elem", "name") and "*" not in node.argument.text:
        return _some(_values(node)) + " atoms" * (node.word == "name")
    if node.word in _COMPARED:
        relation = {"<": "below", ">": "above"}.get(node.argument.text[0], "of")
        return f"{_COMPARED[node.word]} {relation} {node.number:g}"
    if node.word in ("within", "near_to", *AFTER) and (target := _as_typed(node.operands[-1])):
        return f"within {node.number:g} Å of {target}"
    return _CLASSES.get(node.word, "")


def _values(node: Node) -> list[str]:
    return split_values(node.argument.text)


def _contents(model: Model, mask: Mask, among: Mask) -> str:
    residues = model.residues
    chosen, there = (np.bincount(model.atoms.residue[each], minlength=len(residues)) > 0 for each in (mask, among))
    polymer = residues.kind <= Kind.NUCLEIC
    if not (chosen & polymer).any():
        return _some(residues.name[chosen].tolist())
    chains, all_chains = (np.unique(residues.chain[each & polymer]) for each in (chosen, there))
    letters = list(dict.fromkeys(model.chains.name[chains].tolist()))
    by_letter = f"chain{'s' * (len(letters) > 1)} {_some(letters)}"
    if chosen[there & polymer & np.isin(residues.chain, chains)].all():
        names = molecule_names(model)
        own = {names[each] for each in chains}
        is_all = sum(names[each] in own for each in all_chains) == len(chains)
        return own.pop() if len(own) == 1 and is_all and "" not in own else by_letter
    where = f" of {by_letter}" if len(chains) < len(all_chains) else ""
    return _residues(model, np.flatnonzero(chosen & polymer)) + where


def _residues(model: Model, chosen: Ints) -> str:
    residues = model.residues
    runs = np.split(chosen, np.flatnonzero((np.diff(chosen) > 1) | (np.diff(residues.chain[chosen]) != 0)) + 1)

    def number(residue: int) -> str:
        return f"{residues.number[residue]}{residues.insertion[residue]}"

    if len(runs) == len(chosen):
        titles = {f"{str(residues.name[each]).capitalize()}{number(each)}": None for each in chosen}
        if len(titles) <= _MOST_LISTED:
            return ", ".join(titles)
    spans = {"–".join(dict.fromkeys((number(run[0]), number(run[-1])))): None for run in runs}
    return f"residues {', '.join(spans)}" if len(spans) <= _MOST_LISTED else f"{len(chosen):,} residues"


def _some(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:_MOST_LISTED]) + "…" * (len(distinct) > _MOST_LISTED)
