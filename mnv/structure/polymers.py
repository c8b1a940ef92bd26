"""What each residue is, and where backbones run. Atoms and distances decide; names and numbers only help."""

import numpy as np

from mnv.arrays import Bytes, Floats, Ints, Mask
from mnv.records import record
from mnv.structure import elements, names
from mnv.structure.columns import among, any_in_group, group
from mnv.structure.model import Kind, find_atom
from mnv.structure.neighbors import pairs_between
from mnv.structure.table import AtomTable
from mnv.structure.wording import counted

# The longest steps along a backbone, Å. Generous, since predictions and low-resolution models are rough.
_BOND = 2.0
_TIGHT_BOND, _LINK_OUT_OF_ORDER = 1.75, 1.7  # where neither name nor order speaks for a bond
_STRETCHED_BOND = 2.6
_CA_STEP = 4.3
_BEAD_STEP = 5.2
_P_STEP = 8.2
_CENTER_STEP = 11.0  # between the centres of mass of two long side chains
_TORN = 12.0  # between trace atoms that are linked all the same: a periodic box has cut through a residue
_SHARE_STRETCHED = 0.3  # of a chain's steps: more are no gaps, but show that its points are not CA atoms
_FEWEST_STRETCHED = 3
_SMALLEST_CHROMOPHORE = 15  # heavy atoms
_LARGEST_CAP = 4  # heavy atoms; a larger group on a chain's end is a ligand that users want to see


@record
class Polymers:
    """Columns of `Residues`, which explains them."""

    kind: Bytes
    trace: Ints
    next: Ints
    chromophore: Mask


class _ResidueQueries:
    """Per-residue questions about a table."""

    def __init__(self, table: AtomTable, element: Bytes, start: Ints, notes: list[str]) -> None:
        self.notes = notes
        self.table, self.element, self.first = table, element, start[:-1]
        self.count = len(self.first)
        self.residue = np.repeat(np.arange(self.count), np.diff(start))
        self.name = table.residue_name[self.first]
        self.chain = group(table.chain[self.first])[0]
        self.heavy = self.tally(element != elements.H)

    def tally(self, mask: Mask) -> Ints:
        return np.bincount(self.residue[mask], minlength=self.count)

    def atom(self, element: int, *atom_names: str) -> Ints:
        rows = np.flatnonzero(self.element == element)
        found = find_atom(self.table.name[rows], self.residue[rows], self.count, *atom_names)
        return np.append(rows, -1)[found]

    def sole_points(self, standard: Mask) -> Ints:
        """In chains with one point for each standard residue, that point, whatever its name. Elsewhere -1."""
        sole = standard & (np.bincount(self.residue) == 1)
        is_coarse = np.bincount(self.chain, sole) > np.maximum(np.bincount(self.chain, standard) / 2, 2)
        return np.where(sole & is_coarse[self.chain], self.first, -1)

    def distance(self, first: Ints, second: Ints) -> Floats:
        """Between atoms, and infinite where either is missing."""
        length = np.linalg.norm(self.table.xyz[first] - self.table.xyz[second], axis=1)
        return np.where((first < 0) | (second < 0), np.inf, length)

    def adopt(self, ends: Ints, partners: Ints, open_to: Mask, element: int) -> None:
        """Where an unusual residue's atom is bonded to its `partners` atom, make that its backbone end."""
        rows = np.flatnonzero((open_to & (self.distance(ends, partners) > _BOND))[self.residue])
        rows = rows[self.element[rows] == element]
        rows = rows[self.distance(rows, partners[self.residue[rows]]) < _TIGHT_BOND]
        ends[self.residue[rows]] = rows


def _following(column: Ints) -> Ints:
    return np.append(column[1:], -1)


def _preceding(column: Ints) -> Ints:
    return np.append(-1, column[:-1])


def _link(residues: _ResidueQueries, heads: Ints, tails: Ints, also: Mask) -> Ints:
    """Each residue's successor: the next in the file if bonded or `also`, else any free head that its tail touches."""
    joined = (residues.distance(tails, _following(heads)) < _BOND) | also
    joined &= residues.chain == _following(residues.chain)
    following = np.where(joined, np.arange(residues.count) + 1, -1)

    # This closes rings, and finds modified residues that a program has moved to the end of the file.
    ends = np.flatnonzero(~joined & (tails >= 0))
    beginnings = np.flatnonzero(~np.append(False, joined[:-1]) & (heads >= 0))
    xyz = residues.table.xyz
    i, j, _ = pairs_between(xyz[tails[ends]], xyz[heads[beginnings]], _LINK_OUT_OF_ORDER, crowd=500)
    source, target = ends[i], beginnings[j]
    valid = (source != target) & (residues.chain[source] == residues.chain[target])
    source, target = source[valid], target[valid]
    once = group(target)[1]
    following[source[once]] = target[once]
    return following


def _link_both_ways(following: Ints) -> tuple[Mask, Mask]:
    has_previous = np.zeros(len(following), bool)
    has_previous[following[following >= 0]] = True
    return has_previous, following >= 0


def _stays_alone(residues: _ResidueQueries, standard: Mask, complete: Mask) -> Mask:
    """Which unlinked residues are fragments of a chain, not free molecules."""
    table, first = residues.table, residues.first
    in_sequence = table.sequenced[first]
    shares_part = np.bincount(part := group(table.part[first])[0], weights=in_sequence)[part] > 1
    fragment: Mask = (in_sequence & shares_part) | (standard & ~table.hetero[first] & ~complete)
    return fragment


def _links_of_centers(residues: _ResidueQueries, points: Ints, usual: float) -> Mask:
    """Links between points at residues' centres of mass, whose steps vary too much to tell a gap without numbering."""
    if not (points >= 0).any():
        return np.zeros(residues.count, bool)
    step = residues.distance(points, _following(points))
    number, piece = residues.table.number[residues.first], residues.table.piece[residues.first]
    in_turn = np.isin(_following(number) - number, (0, 1)) & (piece == _following(piece)) & (step < _CENTER_STEP)
    in_turn &= residues.chain == _following(residues.chain)
    stretched, steps = (np.bincount(residues.chain, mask) for mask in (in_turn & (step >= usual), in_turn))
    links: Mask = in_turn & (stretched >= np.maximum(_SHARE_STRETCHED * steps, _FEWEST_STRETCHED))[residues.chain]
    if links.any():
        residues.notes.append("Took the points for residues' centres of mass, and joined them by their numbers.")
    return links


def _proteins(residues: _ResidueQueries, possible: Mask) -> tuple[Mask, Ints, Ints]:
    standard = among(residues.name, names.AMINO_ACIDS)
    alpha, bead = residues.atom(elements.C, "CA"), residues.atom(0, "BB", "BAS")
    sole = residues.sole_points(standard)
    bead = np.where((bead < 0) & (alpha < 0), sole, bead)
    heads, tails = residues.atom(elements.N, "N"), residues.atom(elements.C, "C")
    unusual = possible & ~standard
    residues.adopt(heads, _preceding(tails), unusual, elements.N)
    residues.adopt(tails, _following(heads), unusual, elements.C)

    is_amino = (alpha >= 0) & (standard | (residues.heavy == 1) | ((heads >= 0) & (tails >= 0)))
    steps = np.where(is_amino, alpha, -1)
    ends_here = residues.atom(elements.O, *names.TERMINAL_OXYGENS[:3]) >= 0
    close = (residues.distance(steps, _following(steps)) < _CA_STEP) & ~ends_here
    close &= residues.distance(heads, _following(tails)) > _BOND  # not the residue before, out of order
    close |= residues.distance(bead, _following(bead)) < _BEAD_STEP
    close |= _links_of_centers(residues, sole, _CA_STEP)
    following = _link(residues, np.where(possible, heads, -1), np.where(possible, tails, -1), close)

    before, after = _link_both_ways(following)
    trace = np.where(bead >= 0, bead, alpha)
    trace = np.where(trace >= 0, trace, residues.atom(elements.C, "CA2", "CA1"))
    trace = np.where((trace < 0) & before & after, tails, trace)
    member = (before | after) & ((trace >= 0) | standard | (residues.heavy <= _LARGEST_CAP))
    member |= _stays_alone(residues, standard, ends_here) & (is_amino | standard | (bead >= 0))
    return member, trace, following


def _nucleic_acids(residues: _ResidueQueries, possible: Mask) -> tuple[Mask, Ints, Ints]:
    standard = among(residues.name, names.NUCLEOTIDES)
    phosphorus, sugar = residues.atom(elements.P, "P"), residues.atom(elements.C, "C5'", "C4'", "C3'", "C1'")
    bead = residues.atom(0, "BB1", "BB2")
    heads, tails = phosphorus.copy(), residues.atom(elements.O, "O3'")
    residues.adopt(heads, _preceding(tails), possible & ~standard, elements.P)
    residues.adopt(tails, _following(heads), possible & ~standard & (heads >= 0), elements.O)

    trace = np.where(bead >= 0, bead, np.where(heads >= 0, heads, sugar))
    sole = residues.sole_points(standard)
    trace = np.where(trace >= 0, trace, sole)
    steps = np.where(standard | (bead >= 0), trace, -1)
    coarse = (tails < 0) | (_following(heads) < 0)
    close = coarse & (residues.distance(steps, _following(steps)) < _P_STEP)
    # A whole nucleotide with no phosphate begins a strand.
    close &= (_following(heads) >= 0) | (_following(tails) < 0)
    close |= (residues.distance(tails, _following(heads)) < _STRETCHED_BOND) & standard
    close |= _links_of_centers(residues, sole, _P_STEP)
    following = _link(residues, np.where(possible, heads, -1), np.where(possible, tails, -1), close)

    before, after = _link_both_ways(following)
    member = (before | after) & ((sugar >= 0) | standard | (bead >= 0) | (before & after))
    member |= (
        _stays_alone(residues, standard, np.zeros(residues.count, bool)) & (trace >= 0) & (standard | (sugar >= 0))
    )
    return member, trace, following


def _small_molecules(residues: _ResidueQueries) -> Bytes:
    element, name = residues.element, residues.name
    carbons, oxygens, hydrogens = (residues.tally(element == z) for z in (elements.C, elements.O, elements.H))
    beads = any_in_group(residues.residue, element == 0, residues.count)
    kind = np.full(residues.count, Kind.LIGAND, np.uint8)

    ring_oxygen = residues.atom(elements.O, "O5")
    pyranose = residues.distance(residues.atom(elements.C, "C5"), ring_oxygen) < 1.6
    pyranose &= residues.distance(residues.atom(elements.C, "C1"), ring_oxygen) < 1.6
    kind[among(name, names.SUGARS) | (pyranose & (carbons <= 9) & (oxygens >= 3))] = Kind.SUGAR

    single = (residues.heavy == 1) & (hydrogens == 0) & (carbons == 0) & ~beads
    kind[single | among(name, names.COMPOUND_IONS)] = Kind.ION
    named_water = among(name, names.WATERS) & (carbons == 0)
    unnamed_water = (residues.heavy == 1) & (oxygens == 1) & (hydrogens == 2) & (residues.count > 1)
    kind[named_water | unnamed_water | (beads & among(name, names.BEAD_WATERS))] = Kind.WATER
    return kind


def classify(table: AtomTable, element: Bytes, start: Ints, notes: list[str]) -> Polymers:
    """Sort the residues that begin at `start` into kinds, and link those in chains."""
    residues = _ResidueQueries(table, element, start, notes)
    kind = _small_molecules(residues)
    trace, following = np.full((2, residues.count), -1, np.int32)
    for polymer, find in ((Kind.PROTEIN, _proteins), (Kind.NUCLEIC, _nucleic_acids)):
        possible = (kind == Kind.LIGAND) | ((kind == Kind.ION) & ~among(residues.name, names.COMPOUND_IONS))
        member, its_trace, its_following = find(residues, possible)
        member &= possible
        kind[member] = polymer
        traced = member & (its_trace >= 0)
        trace[traced] = its_trace[traced]
        runs_on = traced & np.append(traced, False)[its_following]
        following[runs_on] = its_following[runs_on]

    torn = (following >= 0) & (residues.distance(trace, trace[following]) > _TORN)
    if torn.any():
        following[torn] = -1
        gaps = counted(torn.sum(), "gap")
        notes.append(f"Left {gaps} where a residue is torn apart, as by a simulation's box that the file lacks.")

    has_ring = (residues.atom(elements.C, "CA2") >= 0) & (residues.atom(elements.N, "N2") >= 0)
    before, after = _link_both_ways(following)
    large = (residues.heavy >= _SMALLEST_CHROMOPHORE) & (residues.atom(elements.C, "CA") < 0) & before & after
    return Polymers(kind, trace, following, (kind == Kind.PROTEIN) & (has_ring | large))
