"""Which atoms each label names, and what it says."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mnv.annotate.markup import literal
from mnv.arrays import Ints, Mask
from mnv.errors import MnvError
from mnv.records import record
from mnv.scene.annotations import FIELD, HELICES, STRANDS, TERMINI, Label
from mnv.structure import Kind, Model, Secondary, System, select

MAX_LABELS = 2000
_SHORTEST = {Secondary.HELIX: 4, Secondary.STRAND: 2}  # residues; less than a turn, or a lone bridge, has no name


@record
class LabelTarget:
    """Some atoms, and the words for them, which may hold markup."""

    text: str
    copies: Ints  # for each atom
    atoms: Ints


def label_targets(
    system: System, label: Label, drawn: Mask, crossings: Sequence[tuple[int, int]] = ()
) -> list[LabelTarget]:
    """`drawn` (atoms,) holds the atoms on show. The termini are the ends of what is drawn of each chain.

    `crossings` holds the first and last residue of each pass through a membrane.
    """
    model = system.model
    mask = select(system, label.selections[0], allow_empty=True) & system.present
    if not mask.any():  # it is hidden, or not in this frame
        return []
    mask = mask & _one_of_each(model, np.logical_or.reduce(mask))
    if label.marks_termini:
        return _termini(system, mask & drawn)
    if label.series:
        kind = Secondary.HELIX if label.series == HELICES else Secondary.STRAND
        return _elements(system, mask & drawn, kind, crossings if kind == Secondary.HELIX else ())
    copies, atoms = np.nonzero(np.broadcast_to(mask, (len(system.matrices), mask.shape[1])))
    fields = {name.lower() for name in FIELD.findall(label.text)}
    if label.text and not fields:
        return [LabelTarget(label.text, copies, atoms)]

    residue = model.atoms.residue[atoms]
    unit = atoms if "name" in fields else model.residues.chain[residue] if fields == {"chain"} else residue
    keys = copies * len(model.atoms) + unit
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order])) + 1
    _check_count(len(starts) + 1, label.selection)
    return [
        LabelTarget(_filled_template(model, label.text, int(atoms[group[0]])), copies[group], atoms[group])
        for group in np.split(order, starts)
    ]


def disambiguated(system: System, named: list[LabelTarget]) -> list[str]:
    """The residues' labels, with the chain, and then the input or copy, wherever two would read alike."""
    model = system.model
    chains = [model.residues.chain[model.atoms.residue[each.atoms[0]]] for each in named]
    hints = (
        [literal(str(model.chains.name[chain] or chain + 1)) for chain in chains],
        [f"input {model.chains.input[chain] + 1}" for chain in chains],
        [f"copy {system.copy_number[each.copies[0]]}" for each in named],
    )
    extras: list[tuple[str, ...]] = [() for _ in named]
    for hint in hints:
        readings = [(each.text, extra) for each, extra in zip(named, extras, strict=True)]
        variants = Counter(reading for reading, _ in set(zip(readings, hint, strict=True)))
        extras = [
            (*reading[1], word) if variants[reading] > 1 else reading[1]
            for reading, word in zip(readings, hint, strict=True)
        ]
    return [
        f"{each.text} ({', '.join(extra)})" if extra else each.text for each, extra in zip(named, extras, strict=True)
    ]


def residue_title(model: Model, residue: int) -> str:
    """Asp25, G12 or HEM 155."""
    residues = model.residues
    name = _residue_name(model, residue)
    joined = residues.kind[residue] <= Kind.NUCLEIC and name[-1:].isalpha()
    return f"{name}{'' if joined else ' '}{residues.number[residue]}{residues.insertion[residue]}"


def _residue_name(model: Model, residue: int) -> str:
    name, kind = str(model.residues.name[residue]), model.residues.kind[residue]
    if kind == Kind.NUCLEIC and re.fullmatch("D[ACGTU]", name):
        return name[1]
    return name.capitalize() if kind in (Kind.PROTEIN, Kind.ION) and name.isalpha() and len(name) <= 3 else name


def _filled_template(model: Model, template: str, atom: int) -> str:
    residue, residues = int(model.atoms.residue[atom]), model.residues
    fields = {
        "resn": _residue_name(model, residue),
        "resi": f"{residues.number[residue]}{residues.insertion[residue]}",
        "chain": model.chains.name[residues.chain[residue]],
        "code": residues.code[residue],
        "name": model.atoms.name[atom],
    }
    filled = FIELD.sub(lambda field: literal(str(fields[field[1].lower()])), template)
    return filled or literal(residue_title(model, residue))


def _one_of_each(model: Model, selected: Mask) -> Mask:
    """Leaves out later models' repeats of a chain, so that a bundle is labelled once."""
    chains = model.chains
    if not chains.model.any():
        return selected
    kept, first = np.zeros(len(chains), bool), dict[tuple[int, str], int]()
    for chain in np.unique(model.atom_chain[selected]):
        kept[chain] = (
            first.setdefault((chains.input[chain], chains.name[chain]), chains.model[chain]) == chains.model[chain]
        )
    return kept[model.atom_chain]


def _termini(system: System, mask: Mask) -> list[LabelTarget]:
    model, found = system.model, list[LabelTarget]()
    residues = model.residues
    for row, copies in system.groups(mask):
        traced = np.flatnonzero((residues.trace >= 0) & row[residues.trace])
        for chain in np.unique(residues.chain[traced]):
            own = traced[residues.chain[traced] == chain]
            # By their links, since some programs write a residue out of its turn.
            starts, stops = own[~np.isin(own, residues.next[own])], own[~np.isin(residues.next[own], own)]
            if len(own) == 1 or not len(starts):  # a ring has no ends
                continue
            first, last = starts[0], stops[-1]
            ends = ("N", "C") if residues.kind[first] == Kind.PROTEIN else ("5′", "3′")
            _check_count(len(found) + 2 * len(copies), TERMINI)
            for copy in copies:
                found += [
                    LabelTarget(text, np.array([copy]), residues.trace[[end]])
                    for text, end in zip(ends, (first, last), strict=True)
                ]
    return found


def secondary_elements(model: Model, kind: Secondary) -> list[Ints]:
    """The residues of each helix, or of each strand, in order."""
    residues = model.residues
    members = np.flatnonzero((residues.secondary == kind) & (residues.trace >= 0))
    starts = np.flatnonzero(residues.opens[members[1:]] | (residues.next[members[:-1]] != members[1:])) + 1
    return [each for each in np.split(members, starts) if len(each) >= _SHORTEST[kind]]


def _elements(system: System, mask: Mask, kind: Secondary, crossings: Sequence[tuple[int, int]]) -> list[LabelTarget]:
    """Numbered along the whole chain, so that hiding some changes no name. The pieces of a kinked TM helix are one."""
    model, counts = system.model, Counter[tuple[int, str]]()
    named: dict[tuple[int, str], list[int]] = {}
    for run in secondary_elements(model, kind):
        chain = int(model.residues.chain[run[0]])
        passes = [each for each in sorted(crossings) if model.residues.chain[each[0]] == chain]
        shared = [int(((run >= first) & (run <= last)).sum()) for first, last in passes]
        if max(shared, default=0) >= _SHORTEST[kind]:
            name = f"TM{int(np.argmax(shared)) + 1}"
        else:
            letter = "α" if kind == Secondary.HELIX else "β"
            counts[chain, letter] += 1
            name = f"{letter}{counts[chain, letter]}"
        named.setdefault((chain, name), []).extend(model.residues.trace[run].tolist())
    # Beside TM helices, the turns in loops and the helices of a bound partner would be clutter.
    shown = np.asarray(mask.any(axis=0))
    named = {key: trace for key, trace in named.items() if key[1].startswith("TM") and shown[trace].any()} or named
    found: list[LabelTarget] = []
    for row, copies in system.groups(mask):
        for (_, name), trace in named.items():
            if len(atoms := np.array(trace)[row[trace]]):
                _check_count(len(found) + len(copies), HELICES if kind == Secondary.HELIX else STRANDS)
                found += [LabelTarget(name, np.full(len(atoms), copy), atoms) for copy in copies]
    return found


def _check_count(count: int, selection: str) -> None:
    if count > MAX_LABELS:
        raise MnvError(
            f"{selection!r} would make more than the limit of {MAX_LABELS:,} labels. "
            "Select less, or give one text for it all."
        )
