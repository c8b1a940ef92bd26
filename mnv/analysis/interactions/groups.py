"""Aromatic rings and charged groups, told from the heavy atoms alone, at pH 7."""

from collections.abc import Iterable

import numpy as np

from mnv.analysis.interactions.surroundings import Surroundings
from mnv.arrays import Floats
from mnv.records import record, value_record
from mnv.structure import Kind, elements

Rows = tuple[int, ...]

_FLAT = 0.08  # Å, the root mean square of a flat ring's distances from its plane; a puckered one has 0.12 or more
_AROMATIC_BOND = 1.46  # Å, the longest mean bond of an aromatic ring
_SINGLE_C_N = 1.42  # Å; a nitrogen with a shorter bond is conjugated, and no base
_SATURATED_BOND = 1.43  # Å, the least bond of a carbon that has only single ones
_PLANAR = 0.35  # three unit bonds add up to less than this around a planar atom
_SIDE_CHAINS = {
    "R": (1, ("NE", "CZ", "NH1", "NH2")),
    "K": (1, ("NZ",)),
    "H": (1, ("ND1", "NE2")),
    "D": (-1, ("OD1", "OD2")),
    "E": (-1, ("OE1", "OE2")),
}


@record
class Ring:
    rows: Rows
    center: Floats
    normal: Floats


@value_record
class ChargedGroup:
    rows: Rows
    sign: int


def aromatic_rings(around: Surroundings) -> list[Ring]:
    """Flat rings of five or six atoms with short bonds. Those of standard residues count however rough they are."""
    model = around.system.model
    code = model.residues.code[model.atoms.residue[around.atom]]
    standard = (around.kind == Kind.PROTEIN) & np.isin(code, list("FYWH")) & ~model.atoms.hetero[around.atom]
    rings = []
    for rows in small_rings(around.neighbors):
        xyz = around.xyz[list(rows)]
        center = xyz.mean(axis=0)
        _, spread, axes = np.linalg.svd(xyz - center)
        bond = np.linalg.norm(xyz - np.roll(xyz, 1, axis=0), axis=1).mean()
        if standard[rows[0]] or (spread[2] / np.sqrt(len(rows)) < _FLAT and bond < _AROMATIC_BOND):
            rings.append(Ring(rows, center, axes[2]))
    return rings


def small_rings(neighbors: list[list[int]], rows: Iterable[int] | None = None) -> list[Rows]:
    """Each cycle of five or six atoms once, by depth-first search: among `rows`, or else atoms that could be flat."""
    core = {row for row, bonded in enumerate(neighbors) if 2 <= len(bonded) <= 3} if rows is None else set(rows)
    while loose := {row for row in core if sum(each in core for each in neighbors[row]) < 2}:
        core -= loose
    found: list[Rows] = []
    open_paths: list[Rows] = [(row,) for row in sorted(core)]
    while open_paths:
        path = open_paths.pop()
        for step in neighbors[path[-1]]:
            if step == path[0] and len(path) >= 5 and path[1] < path[-1]:
                found.append(path)
            elif step > path[0] and step in core and step not in path and len(path) < 6:
                open_paths.append((*path, step))
    return found


def charged_groups(around: Surroundings) -> list[ChargedGroup]:
    """Amino acids' side chains by name, with histidine as a base, and all else by its bonds."""
    model = around.system.model
    codes = model.residues.code[model.atoms.residue[around.atom]].tolist()
    standard = (around.kind == Kind.PROTEIN) & ~model.atoms.hetero[around.atom]
    names, named = model.atoms.name[around.atom].tolist(), dict[int, list[int]]()
    for row in np.flatnonzero(standard).tolist():
        if names[row] in _SIDE_CHAINS.get(codes[row], (0, ()))[1]:
            named.setdefault(int(around.residue[row]), []).append(row)
    groups = [ChargedGroup(tuple(rows), _SIDE_CHAINS[codes[rows[0]]][0]) for rows in named.values()]
    # Of a standard nucleotide only the phosphate is charged; of the backbone of a protein, its last carboxylate.
    base = (around.kind == Kind.NUCLEIC) & (around.element != elements.P)
    others = ~base & (~standard | (np.array(names) == "C")) & (around.kind != Kind.WATER)
    return groups + [group for row in np.flatnonzero(others).tolist() if (group := _group_at(around, row))]


def _group_at(around: Surroundings, row: int) -> ChargedGroup | None:
    element, neighbors = around.element, around.neighbors
    bonded = neighbors[row]
    oxygens = [each for each in bonded if element[each] == elements.O and len(neighbors[each]) == 1]
    least = {elements.C: 2, elements.P: 2, elements.S: 3}.get(int(element[row]))
    if least and len(oxygens) >= least and (element[row] != elements.C or _is_planar(around, row)):
        return ChargedGroup(tuple(oxygens), -1)  # carboxylate, phosphate, sulfate or sulfonate
    if element[row] == elements.C and _is_planar(around, row):
        nitrogens = [each for each in bonded if element[each] == elements.N]
        ends = sum(len(neighbors[each]) == 1 for each in nitrogens)
        if ends >= 2:  # guanidine or amidine; with one end it would take in aminopyrimidines
            return ChargedGroup((row, *nitrogens), 1)
    if element[row] == elements.N and bonded and all(_is_saturated_carbon(around, each, row) for each in bonded):
        return ChargedGroup((row,), 1)  # an aliphatic amine
    return None


def _is_planar(around: Surroundings, row: int) -> bool:
    bonds = around.xyz[around.neighbors[row]] - around.xyz[row]
    return len(bonds) == 3 and bool(np.linalg.norm((bonds.T / np.linalg.norm(bonds, axis=1)).sum(axis=1)) < _PLANAR)


def _is_saturated_carbon(around: Surroundings, row: int, nitrogen: int) -> bool:
    bonded = around.neighbors[row]
    lengths = np.linalg.norm(around.xyz[bonded] - around.xyz[row], axis=1)
    least = np.where(np.array(bonded) == nitrogen, _SINGLE_C_N, _SATURATED_BOND)
    is_single = (lengths > least) | (around.element[bonded] == elements.O)
    return bool(around.element[row] == elements.C and is_single.all() and not _is_planar(around, row))
