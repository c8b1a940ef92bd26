"""Finding the eight kinds of interaction. docs/sites.md gives the criteria and their sources."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product

import numpy as np

from mnv.analysis.hbonds.alternatives import Alternatives
from mnv.analysis.hbonds.search import find_hbonds
from mnv.analysis.interactions.groups import ChargedGroup, Ring, Rows, aromatic_rings, charged_groups
from mnv.analysis.interactions.surroundings import Surroundings
from mnv.arrays import Floats, Mask
from mnv.records import record
from mnv.scene.interactions import KINDS
from mnv.scene.settings.atoms import HydrogenBonds
from mnv.structure import Kind, System, elements
from mnv.structure.neighbors import pairs_between
from mnv.vectors import unit

# Lengths in Å, angles in degrees.
HYDROGEN_BOND = 3.5
WEAK_BOND, WEAK_ANGLE = 4.0, 100.0  # a weak interaction counts for a residue that has no better one
WEAK_BOND_ANGLE = 80.0  # the least between a weak hydrogen bond and any covalent bond at its ends
WATER_BRIDGE = 3.3  # each leg
SALT_BRIDGE, WEAK_SALT_BRIDGE = 4.0, 5.0  # between the nearest charged atoms
STACKING, STACKING_TILT = 5.5, 30.0  # between centres; off parallel or off a right angle
CATION_PI = 6.0
RING_OFFSET = 2.0  # from a ring's centre to the foot of the other group on its plane
HALOGEN_BOND, HALOGEN_ANGLE = 3.7, 140.0
METAL_BOND, LARGE_ION_BOND = 2.8, 3.2
HYDROPHOBIC = 4.0
FEW_RESIDUES = 12  # so many are chosen for their own sake, so their contacts with each other count too

_SHORTEST = 1.5  # Å; closer atoms lie on top of each other
_HALOGENS = (17, 35, 53)  # chlorine, bromine and iodine
_FLUORINE = 9
_LARGE_IONS = (19, 37, 55, 56, 81)  # potassium, rubidium, caesium, barium and thallium
_DONORS = (elements.N, elements.O, elements.S, elements.SE)


@record
class Interaction:
    """Atoms are rows of the `Surroundings`."""

    kind: str
    own: Rows
    partner: Rows
    path: Floats  # (2 or 3, 3): from the selection to the partner, perhaps by way of a water
    water: int | None = None
    is_weak: bool = False

    @property
    def distance(self) -> float:
        """For a water bridge, from the water to the partner."""
        return float(np.linalg.norm(self.path[-1] - self.path[-2]))


@record
class Contacts:
    around: Surroundings
    interactions: tuple[Interaction, ...]
    rings: tuple[Ring, ...]


def find_interactions(system: System, mask: Mask) -> Contacts:
    """Between the atoms of `mask` (copies or 1, atoms) and all else, by kind and then by partner."""
    mask = mask & system.present
    return _find_interactions(system, mask.tobytes(), mask.shape)


@lru_cache(maxsize=1)  # a site is planned from them, and then draws them
def _find_interactions(system: System, packed: bytes, shape: tuple[int, ...]) -> Contacts:
    model, mask = system.model, np.frombuffer(packed, bool).reshape(shape)
    first_atoms = np.isin(np.arange(len(model.atoms)), model.residues.start)
    is_all = not (system.present & ~mask & (model.atom_kind != Kind.WATER)).any()
    within = is_all or system.count(mask & first_atoms) <= FEW_RESIDUES
    around = Surroundings.of(system, mask, within=within)
    if not around.selected.any():
        return Contacts(around, (), ())
    search = _Search(around, within)
    rings, charges = aromatic_rings(around), charged_groups(around)
    metal_bonds = list(search.metal_bonds())
    # An atom that holds a metal has given up its proton or its lone pair.
    held = {row for each in metal_bonds for row in (*each.own, *each.partner)}
    charges = [each for each in charges if each.sign < 0 or held.isdisjoint(each.rows)]
    found = [
        *search.hydrogen_bonds(),
        *search.salt_bridges(charges, SALT_BRIDGE),
        *search.stacking(rings),
        *search.cation_pi(rings, charges),
        *search.halogen_bonds(),
        *metal_bonds,
    ]
    found += [*search.weak_bonds(found, charges), *search.hydrophobic()]
    if found:
        ends = np.array([(each.own[0], each.partner[0]) for each in found])
        apart = Alternatives(system).separate(around.atom[ends], around.copy[ends])
        found = [each for each, is_apart in zip(found, apart, strict=True) if not is_apart]
    order = list(KINDS)
    found.sort(key=lambda each: (order.index(each.kind), each.partner[0], each.own[0]))
    return Contacts(around, tuple(found), tuple(rings))


@record
class _Search:
    around: Surroundings
    within: bool

    def hydrogen_bonds(self) -> Iterator[Interaction]:
        """And water bridges: from a water's two nearest atoms of the selection to each residue that it binds."""
        around = self.around
        settings = HydrogenBonds(distance=HYDROGEN_BOND, partners="all" if self.within else "around")
        found = find_hbonds(around.system, around.mask(around.selected), settings)
        legs: dict[int, list[tuple[float, int]]] = {}
        for (first, second), solvent in zip(
            around.rows(found.copies, found.atoms).tolist(), found.solvent, strict=True
        ):
            if solvent.any():
                water, other = (first, second) if solvent[0] else (second, first)
                if (length := self._length(water, other)) <= WATER_BRIDGE:
                    legs.setdefault(water, []).append((length, other))
            elif self._counts(first, second) and not self._are_near_in_chain(first, second):
                yield self._between("hbond", (first,), (second,))
        for water, ends in legs.items():
            own = [row for _, row in sorted(ends) if around.selected[row]]
            partners = {around.residue[row]: row for _, row in sorted(ends, reverse=True) if not around.selected[row]}
            for start, row in product(own[:2], partners.values()):
                yield Interaction("water-bridge", (start,), (row,), around.xyz[[start, water, row]], water)

    def weak_bonds(self, found: Sequence[Interaction], charges: Sequence[ChargedGroup]) -> list[Interaction]:
        """The shortest hydrogen bond or salt bridge of each other residue that nothing `found` binds directly."""
        around = self.around
        bound = {around.residue[each.partner[0]] for each in found if each.water is None}
        settings = HydrogenBonds(distance=WEAK_BOND, angle=WEAK_ANGLE, partners="around", waters="none")
        pairs = find_hbonds(around.system, around.mask(around.selected), settings, np.cos(np.radians(WEAK_BOND_ANGLE)))
        bonds = [
            self._between("hbond", (first,), (second,))
            for first, second in around.rows(pairs.copies, pairs.atoms).tolist()
            if not self._are_near_in_chain(first, second)
        ]
        bonds += [each for each in self.salt_bridges(charges, WEAK_SALT_BRIDGE) if not around.selected[each.partner[0]]]
        shortest = {around.residue[each.partner[0]]: each for each in sorted(bonds, key=lambda each: -each.distance)}
        return [replace(each, is_weak=True) for residue, each in shortest.items() if residue not in bound]

    def salt_bridges(self, charges: Sequence[ChargedGroup], reach: float) -> Iterator[Interaction]:
        group = np.full(len(self.around.atom), -1)
        sign = np.zeros(len(group), int)
        for index, each in enumerate(charges):
            group[list(each.rows)], sign[list(each.rows)] = index, each.sign
        pairs = self._pairs((sign > 0) & (self.around.element == elements.N), sign < 0, reach)
        for first, second in {(group[a], group[b]): (a, b) for a, b in reversed(pairs)}.values():
            yield self._between("salt-bridge", (first,), (second,))

    def stacking(self, rings: Sequence[Ring]) -> Iterator[Interaction]:
        """Of fused rings, only the nearest pair."""
        centers = np.array([each.center for each in rings]).reshape(-1, 3)
        nearest = {}
        for i, j in reversed(_nearest_first(centers, centers, STACKING)):
            one, other = rings[i], rings[j]
            tilt = np.degrees(np.arccos(min(abs(float(one.normal @ other.normal)), 1.0)))
            aligned = min(_offset(one, other.center), _offset(other, one.center)) <= RING_OFFSET
            if i < j and self._counts(one.rows[0], other.rows[0]) and aligned and min(tilt, 90 - tilt) <= STACKING_TILT:
                nearest[frozenset(self.around.residue[[one.rows[0], other.rows[0]]].tolist())] = one, other
        return (self._between("stacking", one.rows, other.rows) for one, other in nearest.values())

    def cation_pi(self, rings: Sequence[Ring], charges: Sequence[ChargedGroup]) -> Iterator[Interaction]:
        """Histidine is left to stacking."""
        ringed = {row for each in rings for row in each.rows}
        cations = [each.rows for each in charges if each.sign > 0 and ringed.isdisjoint(each.rows)]
        places = np.array([self.around.xyz[list(rows)].mean(axis=0) for rows in cations]).reshape(-1, 3)
        centers, nearest = np.array([each.center for each in rings]).reshape(-1, 3), {}
        for i, j in reversed(_nearest_first(places, centers, CATION_PI)):
            if self._counts(cations[i][0], rings[j].rows[0]) and _offset(rings[j], places[i]) <= RING_OFFSET:
                nearest[i, self.around.residue[rings[j].rows[0]]] = cations[i], rings[j].rows
        return (self._between("cation-pi", *pair) for pair in nearest.values())

    def halogen_bonds(self) -> Iterator[Interaction]:
        around = self.around
        acceptors = np.isin(around.element, (elements.O, elements.S)) & (around.kind != Kind.WATER)
        names = around.system.model.atoms.name[around.atom]
        acceptors |= (around.element == elements.N) & ((around.kind != Kind.PROTEIN) | np.isin(names, ("ND1", "NE2")))
        for halogen, acceptor in self._pairs(np.isin(around.element, _HALOGENS), acceptors, HALOGEN_BOND):
            for carbon in around.neighbors[halogen][:1]:
                bond, onward = unit(around.xyz[[carbon, acceptor]] - around.xyz[halogen])
                if bond @ onward <= np.cos(np.radians(HALOGEN_ANGLE)):
                    yield self._between("halogen", (halogen,), (acceptor,))

    def metal_bonds(self) -> Iterator[Interaction]:
        """With the whole shell of any metal that the selection holds, as when ATP holds magnesium."""
        around = self.around
        metals, donors = np.flatnonzero(elements.IS_METAL[around.element]), np.isin(around.element, _DONORS)
        rows = np.flatnonzero(donors)
        close = _nearest_first(around.xyz[metals], around.xyz[rows], LARGE_ION_BOND)
        pairs = [(int(metals[i]), int(rows[j])) for i, j in close]
        pairs = [
            (metal, donor)
            for metal, donor in pairs
            if around.residue[metal] != around.residue[donor]
            and (around.element[metal] in _LARGE_IONS or self._length(metal, donor) <= METAL_BOND)
        ]
        held = {metal for metal, donor in pairs if around.selected[[metal, donor]].any()}
        return (self._between("metal", (metal,), (donor,)) for metal, donor in pairs if metal in held)

    def hydrophobic(self) -> Iterator[Interaction]:
        """The nearest contact of each two residues, between carbons that are bonded to no polar atom."""
        around = self.around
        polar = ~np.isin(around.element, (elements.C, elements.S, _FLUORINE, *_HALOGENS))
        apolar = (around.element == elements.C) & np.array([not polar[each].any() for each in around.neighbors])
        pairs = [pair for pair in self._pairs(apolar, apolar, HYDROPHOBIC) if not self._are_near_in_chain(*pair)]
        nearest = {frozenset(around.residue[list(pair)].tolist()): pair for pair in reversed(pairs)}
        return (self._between("hydrophobic", (first,), (second,)) for first, second in nearest.values())

    def _pairs(self, first: Mask, second: Mask, cutoff: float) -> list[tuple[int, int]]:
        """Those that count, the nearest first."""
        one, other = np.flatnonzero(first), np.flatnonzero(second)
        found = _nearest_first(self.around.xyz[one], self.around.xyz[other], cutoff)
        return [(a, b) for i, j in found if self._counts(a := int(one[i]), b := int(other[j]))]

    def _counts(self, first: int, second: int) -> bool:
        around = self.around
        selected = int(around.selected[first]) + int(around.selected[second])
        return around.residue[first] != around.residue[second] and (selected == 1 or (selected == 2 and self.within))

    def _are_near_in_chain(self, first: int, second: int) -> bool:
        """Within three bonds of each other."""
        reached = {first}
        for _ in range(3):
            reached |= {each for row in reached for each in self.around.neighbors[row]}
        return second in reached

    def _length(self, first: int, second: int) -> float:
        return float(np.linalg.norm(self.around.xyz[first] - self.around.xyz[second]))

    def _between(self, kind: str, first: Rows, second: Rows) -> Interaction:
        selected, xyz = self.around.selected, self.around.xyz
        own, partner = (second, first) if selected[second[0]] and not selected[first[0]] else (first, second)
        return Interaction(kind, own, partner, np.array([xyz[list(rows)].mean(axis=0) for rows in (own, partner)]))


def _nearest_first(first: Floats, second: Floats, cutoff: float) -> list[tuple[int, int]]:
    i, j, distance = pairs_between(first, second, cutoff)
    order = np.argsort(distance, kind="stable")
    order = order[distance[order] > _SHORTEST]
    return list(zip(i[order].tolist(), j[order].tolist(), strict=True))


def _offset(ring: Ring, point: Floats) -> float:
    away = point - ring.center
    return float(np.linalg.norm(away - (away @ ring.normal) * ring.normal))
