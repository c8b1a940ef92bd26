"""Sticks for the atoms at the ends of dashes, where no other layer draws them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mnv.arrays import Floats, Ints, Mask
from mnv.geometry.atoms.side_chains import PEPTIDE, PHOSPHATE
from mnv.geometry.building import Geometry, OwnColors
from mnv.geometry.colors import ExtraOwners
from mnv.geometry.primitives import Cylinders, Mesh, Primitive, Spheres
from mnv.records import record
from mnv.structure import BondKind, Kind, System, elements
from mnv.structure.columns import any_in_group
from mnv.structure.rigid import transformed

_RADIUS, _ION_RADIUS = 0.17, 0.6  # Å


@record
class EndAtoms:
    """In the world. Each atom is an owner of its own, which takes the colour that it would have in sticks."""

    primitives: list[Primitive]
    sources: Ints  # (owners, 2): copy and atom

    def colors(self, before: OwnColors | None = None) -> OwnColors | None:
        """These owners follow those that the layer has `before` them."""
        if not len(self.sources):
            return before
        nothing = np.empty(0, int)
        before = before or OwnColors(ExtraOwners(nothing, nothing), np.empty((0, 3), np.uint8))
        atoms = np.append(before.owners.atoms, self.sources[:, 1])
        owners = ExtraOwners(atoms, np.append(before.owners.regions, np.full(len(self.sources), -1)))
        table = np.concatenate([before.table, np.zeros((len(self.sources), 3), np.uint8)])
        return replace(before, owners=owners, table=table, as_sticks=self.sources)


def end_atoms(system: System, copies: Ints, atoms: Ints, beside: Sequence[Geometry], first_owner: int) -> EndAtoms:
    """A side chain comes whole, and a backbone atom with the bonds that lead to the ribbon. Waters are left out."""
    model = system.model
    primitives: list[Primitive] = []
    sources = np.empty((0, 2), int)
    for copy in np.unique(copies).tolist() if beside else ():
        drawn, anchors = drawn_beside(system, copy, beside)
        ends = np.zeros(len(drawn), bool)
        ends[atoms[copies == copy]] = True
        ends &= ~drawn & (model.atom_kind != Kind.WATER)
        if not ends.any():
            continue
        mask = _with_stems(system, ends, ~np.isnan(anchors[:, 0])) & system.present[copy % len(system.present)]
        xyz = model.atoms.xyz.copy()
        root = mask & np.isin(model.atoms.name, ("CA", "C4'")) & ~np.isnan(anchors[model.atoms.residue, 0]) & ~ends
        xyz[root] = anchors[model.atoms.residue[root]]
        xyz = transformed(xyz, system.matrices[copy])
        bonds, owner = model.bonds_among(mask), first_owner + len(sources) + np.cumsum(mask) - 1
        pairs = bonds.pairs[bonds.kind != BondKind.COORDINATION]
        radii = np.where(elements.IS_METAL[model.atoms.element[mask]], _ION_RADIUS, _RADIUS)
        primitives.append(Spheres(xyz[mask], radii, owner[mask]))
        primitives.append(Cylinders(xyz[pairs[:, 0]], xyz[pairs[:, 1]], np.full(len(pairs), _RADIUS), owner[pairs]))
        sources = np.concatenate([sources, np.column_stack([np.full(mask.sum(), copy), np.flatnonzero(mask)])])
    return EndAtoms(primitives, sources)


def drawn_beside(system: System, copy: int, beside: Sequence[Geometry]) -> tuple[Mask, Floats]:
    """The atoms that the other layers draw in one copy, and where side chains meet their ribbons."""
    model = system.model
    drawn, anchors = np.zeros(len(model.atoms), bool), np.full((len(model.residues), 3), np.nan)
    for geometry in beside:
        for each in (each for each in geometry.anchors if copy in each.copies):
            anchors = np.where(np.isnan(anchors), each.points, anchors)
        for piece in geometry.pieces:
            if copy in piece.copies and not isinstance(piece.primitive, Mesh):
                drawn[piece.primitive.owners] = True
    # A base is drawn as part of its ribbon.
    in_base = (model.atom_kind == Kind.NUCLEIC) & ~np.isin(model.atoms.name, (*PHOSPHATE, "O2'", "O4'"))
    return drawn | (in_base & ~np.isnan(anchors[model.atoms.residue, 0])), anchors


def _with_stems(system: System, ends: Mask, has_ribbon: Mask) -> Mask:
    model = system.model
    name, residue, kind = model.atoms.name, model.atoms.residue, model.atom_kind

    def in_residue_of(mask: Mask) -> Mask:
        return any_in_group(residue, mask, len(model.residues))[residue]

    peptide = (kind == Kind.PROTEIN) & np.isin(name, PEPTIDE)
    mask = ends | (~peptide & in_residue_of(ends & ~peptide))
    mask |= (name == "CA") & in_residue_of(ends)
    mask |= np.isin(name, ("C", "O")) & in_residue_of(ends & peptide & (name != "N"))
    is_sugar_or_phosphate = np.strings.endswith(name, "'") | np.isin(name, PHOSPHATE)
    mask &= (kind != Kind.NUCLEIC) | is_sugar_or_phosphate | ~has_ribbon[residue]
    return np.asarray(mask & (model.atoms.element != elements.H))
