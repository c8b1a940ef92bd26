"""Secondary structure: the file's records, else hydrogen bonds, else the path of the CA atoms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mnv.arrays import Bytes, Ints, Mask, Strings
from mnv.structure.columns import any_in_group, changes, group, lookup, ranges
from mnv.structure.dssp import dssp
from mnv.structure.model import Kind, Model, Secondary
from mnv.structure.table import Span, place_columns
from mnv.structure.trace_secondary import secondary_from_trace
from mnv.structure.wording import listed

_FOLDS_FROM = 30  # residues; a chain this long with no record of its own was left out of the header


def _amino_acids(model: Model) -> Mask:
    found: Mask = (model.residues.kind == Kind.PROTEIN) & (model.residues.trace >= 0)
    return found


def _in_chain_order(following: Ints, members: Mask) -> Ints:
    """The member residues with each after its predecessor, which is file order but for strays."""
    rows = np.flatnonzero(members)
    runs = np.split(rows, np.flatnonzero(following[rows[:-1]] != rows[1:]) + 1)
    waiting = {int(run[0]): run for run in runs}
    ordered = []
    for head in list(waiting):
        while head in waiting:
            ordered.append(waiting.pop(head))
            head = int(following[ordered[-1][-1]])
    return np.concatenate(ordered)


def _compute(model: Model, members: Mask) -> Bytes:
    residues, xyz = model.residues, model.atoms.xyz
    secondary = np.zeros(len(residues), np.uint8)
    backbone = np.stack(
        [model.find_atom("N", "N1"), model.find_atom("C", "C3"), model.find_atom("O", "OT1", "OC1", "O3", "O1", "OXT")],
        axis=1,
    )
    whole = members & (backbone >= 0).all(axis=1)
    chains = len(model.chains)
    share = (
        np.bincount(residues.chain[whole], minlength=chains)
        - np.bincount(residues.chain[members], minlength=chains) / 2
    )
    has_backbone = (share > 0)[residues.chain]

    def linked(rows: Ints) -> Mask:
        return np.append(residues.next[rows[:-1]] == rows[1:], False)

    if (whole & has_backbone).any():
        rows = _in_chain_order(residues.next, whole & has_backbone)
        secondary[rows] = dssp(xyz[backbone[rows]], residues.code[rows] != "P", linked(rows))
    if (members & ~has_backbone).any():
        rows = _in_chain_order(residues.next, members & ~has_backbone)
        trace = residues.trace[rows]
        secondary[rows] = secondary_from_trace(xyz[trace], linked(rows), not model.atoms.element[trace].any())
    return secondary


def _with_secondary(model: Model, secondary: Bytes, opens: Mask) -> Model:
    residues = model.residues
    continues = np.zeros(len(residues), bool)
    linked = np.flatnonzero(residues.next >= 0)
    continues[residues.next[linked]] = secondary[linked] == secondary[residues.next[linked]]
    opens = (opens | ~continues) & (secondary != Secondary.COIL)
    return replace(model, residues=replace(residues, secondary=secondary, opens=opens))


def with_computed_secondary(model: Model) -> Model:
    """The model with secondary structure from its coordinates, whatever its file said."""
    return _with_secondary(model, _compute(model, _amino_acids(model)), np.zeros(len(model.residues), bool))


def _locate(model: Model, spans: Sequence[Span], chain_names: Strings, rows: Ints) -> tuple[Ints, Ints]:
    """Each span's first and last index into `rows`, or -1. An end that was cut from the file moves inwards."""
    residues = model.residues
    chain, number = chain_names[rows], residues.number[rows]
    places = place_columns([place for span in spans for place in (span.first, span.last)])
    first, last = lookup([chain, number, residues.insertion[rows]], places).reshape(-1, 2).T
    for index in np.flatnonzero((first < 0) | (last < 0)).tolist():
        low, high = spans[index].first, spans[index].last
        inside = np.flatnonzero((number >= low.number) & (number <= high.number))
        inside = inside[chain[inside] == low.chain]
        first[index], last[index] = (inside[0], inside[-1]) if len(inside) else (-1, -1)
    return first, last


def assign_secondary(model: Model, spans: Sequence[Span], chain_names: Strings, notes: list[str]) -> Model:
    """Apply the file's records, and compute what they leave out. `chain_names` is the file's, for each residue."""
    residues = model.residues
    members = _amino_acids(model)
    if not members.any():
        return model
    secondary, opens = np.zeros(len(residues), np.uint8), np.zeros(len(residues), bool)
    if spans:
        rows = _in_chain_order(residues.next, members)
        rows = rows[np.argsort(group(residues.chain[rows])[0], kind="stable")]
        first, last = _locate(model, spans, chain_names, rows)
        kinds = np.array([span.kind for span in spans])
        valid = (first >= 0) & (last >= first) & (residues.chain[rows[first]] == residues.chain[rows[last]])
        for kind in (Secondary.HELIX, Secondary.STRAND):
            chosen = valid & (kinds == kind)
            secondary[rows[ranges(first[chosen], (last - first + 1)[chosen])]] = kind
        # Sheets list a shared strand more than once, so only a strand that no other overlaps opens anew.
        inner = np.zeros(len(rows), bool)
        strands = valid & (kinds == Secondary.STRAND)
        inner[ranges(first[strands] + 1, (last - first)[strands])] = True
        opens[rows[first[valid & ~inner[first]]]] = True

    chains = len(model.chains)
    bare = ~any_in_group(residues.chain, secondary > 0, chains)
    recorded = bool(secondary.any())
    if recorded:
        bare &= np.bincount(residues.chain[members], minlength=chains) >= _FOLDS_FROM
    wanted = members & bare[residues.chain]
    if wanted.any():
        secondary[wanted] = _compute(model, members)[wanted]
    if secondary[wanted].any():
        found = residues.chain[wanted & (secondary > 0)]
        where = f" for chain {listed(model.chains.name[found[changes(found)]], 8)}" if recorded else ""
        notes.append(f"The file lists no helices or strands{where}: computed them from the coordinates.")
    return _with_secondary(model, secondary, opens)
