"""The labels of a site's residues."""

import re
from collections import Counter

import numpy as np

from mnv.compose.site.atoms import SiteAtoms
from mnv.scene.annotations import Label
from mnv.structure import Kind, System, elements
from mnv.structure.molecules import tidy_name
from mnv.structure.selection.describing import residues_text

_PLAIN_NAME = re.compile(r"(?!(?i:unknown))[A-Za-z]{4}[A-Za-z ]{0,12}")  # short enough for a label, and no formula
_PRIMES = ("", "′", "″", "‴")


def site_labels(system: System, atoms: SiteAtoms) -> tuple[Label, ...]:
    """Further copies of a chain are primed. Where different proteins meet, each residue names its chain."""
    around, model = atoms.contacts.around, system.model
    rows = np.flatnonzero(atoms.chosen & (np.diff(around.residue, prepend=-1) != 0)).tolist()
    chain = {row: (int(around.copy[row]), int(model.atom_chain[around.atom[row]])) for row in rows}
    votes = Counter(chain[row] for row in rows if around.kind[row] <= Kind.NUCLEIC)
    own = [chain[row] for row in rows if around.selected[row] and around.kind[row] <= Kind.NUCLEIC]
    primes, seen = {}, Counter[int]()
    for each in dict.fromkeys([*own, *(each for each, _ in votes.most_common())]):
        entity = int(model.chains.entity[each[1]])
        primes[each] = _PRIMES[min(seen[entity], len(_PRIMES) - 1)]
        seen[entity] += 1
    proteins = {int(model.chains.entity[chain[row][1]]) for row in rows if around.kind[row] == Kind.PROTEIN}
    namesakes = Counter(model.residues.name[model.atoms.residue[around.atom[rows]]].tolist())

    def text(row: int) -> str:
        if around.kind[row] <= Kind.NUCLEIC:
            is_named = len(proteins) > 1 and around.kind[row] == Kind.PROTEIN and model.chains.name[chain[row][1]]
            return "{resn}{resi}" + primes[chain[row]] + (" ({chain})" if is_named else "")
        name = str(model.residues.name[model.atoms.residue[around.atom[row]]])
        if namesakes[name] > 1 and around.kind[row] != Kind.ION:
            return "{resn} {resi}"
        known = [long for short, long in model.ligand_names if short == name]
        if around.kind[row] != Kind.ION and len(known) == 1 and _PLAIN_NAME.fullmatch(known[0]):
            return tidy_name(known[0]) or "{resn}"
        if name.isdigit():  # alone, it would pass for a residue's number
            return "Ligand {resn}"
        symbol = str(elements.SYMBOLS[around.element[row]])
        # {resn} would write the hydroxide OH as if it were an element.
        return name if around.kind[row] == Kind.ION and name.isalnum() and name != symbol.upper() else "{resn}"

    return tuple(Label(residues_text(system, around.mask([row])), text(row)) for row in rows)
