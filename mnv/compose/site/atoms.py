"""The atoms and lines that the residues of a site come to."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mnv.analysis.interactions.groups import small_rings
from mnv.analysis.interactions.search import Contacts, Interaction
from mnv.arrays import Floats, Mask
from mnv.compose.accessories import COFACTORS
from mnv.compose.site.residues import CONTACT
from mnv.compose.site.viewing import SiteShape
from mnv.geometry.atoms.side_chains import PHOSPHATE
from mnv.graphs import components
from mnv.records import record
from mnv.structure import Kind, elements
from mnv.structure.columns import among
from mnv.structure.neighbors import near


@record
class SiteAtoms:
    """Masks are over the rows of the surroundings."""

    contacts: Contacts
    interactions: Sequence[Interaction]
    residues: Sequence[int]
    is_interface: bool

    @cached_property
    def chosen(self) -> Mask:
        return np.isin(self.contacts.around.residue, self.residues)

    @cached_property
    def subject(self) -> Mask:
        return self.chosen & self.contacts.around.selected

    @cached_property
    def lines(self) -> list[Interaction]:
        shown = self.chosen | (self.contacts.around.kind == Kind.WATER)
        return [each for each in self.interactions if shown[each.own[0]] and shown[each.partner[0]]]

    @cached_property
    def bound(self) -> Mask:
        bound = np.zeros(len(self.chosen), bool)
        bound[[row for each in self.lines for row in (*each.own, *each.partner)]] = True
        return bound

    @cached_property
    def drawn(self) -> Mask:
        """A side chain unless only its backbone binds, and the backbone atoms that do."""
        around, bound = self.contacts.around, self.bound
        name, side, within = around.name, around.is_side_chain, around.in_residue_of
        touching = side & (name != "CB") & near(around.xyz, around.xyz[self.subject], CONTACT) & (not self.is_interface)
        wanted = (bound & side) | touching | (self.subject & (not self.is_interface))
        drawn = side & (~within(bound & ~side) | within(wanted))
        drawn |= (name == "CA") | bound
        drawn |= np.isin(name, ("C", "O")) & within(bound & ~side & (name != "N"))
        proline = around.system.model.residues.code[around.system.model.atoms.residue[around.atom]] == "P"
        drawn |= (name == "N") & proline & within(drawn & side)
        # A lone N–CA would not read as a residue, and glycine has nothing else.
        drawn |= ~side & ~within(drawn & side)
        phosphate = (around.kind == Kind.NUCLEIC) & np.isin(name, PHOSPHATE) & (name != "O3'")
        drawn &= ~phosphate | within(phosphate & bound) | (self.subject & (not self.is_interface))
        return drawn & self.chosen & ~self._far_halves()

    def _far_halves(self) -> Mask:
        """Of a cofactor such as NAD, what lies beyond its diphosphate. That would double the width of the frame."""
        around = self.contacts.around
        model = around.system.model
        other = self.chosen & ~around.selected & among(model.residues.name[model.atoms.residue[around.atom]], COFACTORS)
        phosphorus = other & (around.element == elements.P)
        if phosphorus.sum() < 2:
            return np.zeros_like(other)
        bonds = np.array([(row, each) for row in np.flatnonzero(other) for each in around.neighbors[row]]).reshape(
            -1, 2
        )
        bridges = np.bincount(bonds[:, 0], phosphorus[bonds[:, 1]], len(other)) == 2
        half = components(bonds[~bridges[bonds].any(axis=1)], len(other))
        close = self.bound | near(around.xyz, around.xyz[self.subject], CONTACT)
        kept = np.isin(half, half[other & close])
        kept[bonds[kept[bonds[:, 1]] & bridges[bonds[:, 0]], 0]] = True
        return np.asarray(other & ~kept & around.in_residue_of(other & kept))

    @cached_property
    def with_waters(self) -> Mask:
        found = self.drawn | self.bound
        found[[each.water for each in self.lines if each.water is not None]] = True
        return found

    def shape(self, trace: Floats) -> SiteShape:
        around, drawn = self.contacts.around, self.drawn
        rows = np.flatnonzero(self.with_waters)
        own = self.subject & drawn & (not self.is_interface)
        rings = [each.rows for each in self.contacts.rings if drawn[each.rows[0]] and not own[each.rows[0]]]
        rings += small_rings(around.neighbors, np.flatnonzero(own).tolist())
        corners = [around.xyz[list(each)] for each in rings]
        lines = [each.path[index : index + 2] for each in self.lines for index in range(len(each.path) - 1)]
        return SiteShape(
            around.xyz[rows],
            self.subject[rows] | self.is_interface,
            around.residue[rows],
            self.bound[rows],
            np.array([np.linalg.svd(each - each.mean(axis=0))[2][2] for each in corners]).reshape(-1, 3),
            own[[each[0] for each in rings]],
            np.unique(np.array(lines).reshape(-1, 2, 3), axis=0),
            trace,
        )
