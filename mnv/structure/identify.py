"""Which element each atom is, when the file does not say or says wrong.

Programs align atom names every way, so alignment is ignored. The residue decides, and then the distance to the
nearest atom: CA is calcium only if nothing lies within a covalent bond's length.
"""

import re

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.structure import elements, names
from mnv.structure.columns import among, any_in_group, group, translate, words
from mnv.structure.elements import atomic_number
from mnv.structure.neighbors import pairs_between
from mnv.structure.table import AtomTable
from mnv.structure.wording import counted

_ORGANIC = words("H D C N O P S")
_PLAIN_PAIRS = words("CL BR FE ZN MG MN SE SI AL AS LI")
"""Beginnings of atom names that mean the two-letter element in any residue."""
_HEAVIEST_LIKELY = 98


def _letters(name: str) -> str:
    found = re.search("[A-Z]+", name.upper())
    return found[0] if found else ""


def _likely(symbol: str) -> int:
    number = atomic_number(symbol)
    return number if number <= _HEAVIEST_LIKELY else 0


def _lone_atom(residue: str, name: str, stated: int) -> int:
    residue, name = _letters(residue), _letters(name)
    named = atomic_number(names.FORCE_FIELD_IONS.get(residue, "")) or _likely(residue)
    if named and (not stated or name == residue or _likely(name) == named):
        return named
    if stated:
        return stated
    if name == "CA":  # the trace of an unknown amino acid, unless the residue is a force field's calcium
        return atomic_number("Ca" if residue.startswith(("CA", "ION")) else "C")
    return atomic_number(names.FORCE_FIELD_IONS.get(name, "")) or _likely(name[:2]) or _likely(name[:1])


def _decide(trusted: bool, residue: str, name: str, symbol: str, alone: bool) -> tuple[int, int]:
    """The element, and the one that it is instead if another atom lies within a covalent bond's length."""
    letters = _letters(name)
    stated = atomic_number(symbol.strip("0123456789+-"))
    first = atomic_number(letters[:1])
    if residue in names.STANDARD and letters[:1] in _ORGANIC and not (alone and residue == letters == "I"):
        believable = trusted and stated and elements.SYMBOLS[stated].upper() in _ORGANIC
        number = stated if believable else elements.SE if letters == "SE" else first
        return number, number
    if alone:
        number = _lone_atom(residue, name, stated)
        return number, number
    if stated and (len(symbol) == 1 or not first or letters[0] != symbol[0].upper()):
        number = stated if trusted or not first or letters[0] == symbol.upper() else 0
        if number:
            return number, number
    pair = _likely(letters[:2]) if len(letters) > 1 else 0
    if stated and trusted:
        return stated, stated if pair == stated else first or stated
    if pair and (letters[:2] in _PLAIN_PAIRS or not first):
        return pair, pair
    # Old entries put a letter before the element, as in NAD's AC5* and AO3*.
    number = first or (atomic_number(letters[1:2]) if letters[1:2] in _ORGANIC else stated)
    return pair or number, number


def _touching(table: AtomTable, rows: Ints, residue: Ints, reach: float) -> tuple[Ints, Floats]:
    """Pairs (index into `rows`, distance) to other atoms of the same residue."""
    mates = np.flatnonzero(np.isin(residue, residue[rows]))
    i, j, distance = pairs_between(table.xyz[rows], table.xyz[mates], reach, crowd=500)
    other = (rows[i] != mates[j]) & (residue[rows[i]] == residue[mates[j]])
    return i[other], distance[other]


def _find_beads(table: AtomTable, residue: Ints, alone: Mask) -> Mask:
    marks = np.flatnonzero(among(table.name, names.BEAD_MARKS))[:200]
    if not len(marks) or 2 * len(np.unique(_touching(table, marks, residue, 1.7)[0])) > len(marks):
        return np.zeros(len(table), bool)
    is_atomistic = any_in_group(residue, among(table.name, {"CA", "C1'", "OW", "OH2"}), residue[-1] + 1)
    is_ion = alone & ~among(table.name, names.BEAD_MARKS | names.BEAD_WATERS)
    beads: Mask = ~is_atomistic[residue] & ~is_ion
    return beads


def identify_elements(table: AtomTable, residue: Ints, notes: list[str]) -> Bytes:
    """Atomic numbers, with 0 for the beads of a coarse-grained model."""
    alone = (np.bincount(residue) == 1)[residue]
    label, first = group(table.residue_name, table.name, table.symbol, alone)
    cases = list(zip(*(c[first].tolist() for c in (table.residue_name, table.name, table.symbol, alone)), strict=True))
    # One symbol that is no element shows that the column holds a force field's types.
    symbols = {symbol.strip("0123456789+-") for _, _, symbol, _ in cases}
    trusted = all(symbol in ("", "X") or _likely(symbol) for symbol in symbols)
    choices = np.array([_decide(trusted, *case) for case in cases], np.uint8)[label]
    element = choices[:, 0].copy()

    doubtful = np.flatnonzero(element != choices[:, 1])
    if len(doubtful):
        index, distance = _touching(table, doubtful, residue, 1.9)
        rows = doubtful[index]
        rows = rows[(distance < 1.7) | (choices[rows, 1] == elements.S)]
        element[rows] = choices[rows, 1]

    beads = _find_beads(table, residue, alone)
    element[beads] = 0
    stated = translate(table.symbol, lambda symbol: atomic_number(symbol.strip("0123456789+-")), np.uint8)
    guessed = (element != stated) & (element > 0)
    if beads.any():
        notes.append(f"Read as a coarse-grained model of {counted(beads.sum(), 'bead')}.")
    if guessed.any():
        why = "has no element column" if (table.symbol == "").all() else "has missing or wrong elements"
        notes.append(f"The file {why}: guessed {guessed.sum():,} from atom and residue names.")
    note_unknown(table, (element == 0) & ~beads, notes)
    return element


def note_unknown(table: AtomTable, unknown: Mask, notes: list[str]) -> None:
    if unknown.any():
        example = str(table.name[unknown][0])[:8]
        notes.append(f"No element is known for {counted(unknown.sum(), 'atom')}, such as {example}.")
