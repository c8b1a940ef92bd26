"""How and where each atom appears in a drawing, read off its geometry."""

from enum import IntEnum

import numpy as np

from mnv.annotate.pick_map import is_backdrop
from mnv.arrays import Floats, Ints, Mask
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.compose.framing import thinned
from mnv.geometry.extent import layer_extent
from mnv.geometry.hull import placed
from mnv.geometry.primitives import Mesh, Spheres
from mnv.records import record
from mnv.scene.representations import Basis, Form

_MOST_POINTS = 3000  # of a map, in a silhouette


class DrawnAs(IntEnum):
    """Of several, a label points to the highest."""

    UNDRAWN = 0
    RIBBON = 1  # or within a transparent surface
    SOLID = 2
    STICKS = 3


@record
class Appearance:
    """Columns over the model's atoms."""

    drawn_as: Ints
    place: Floats  # (n, 3): the atom, or the middle of its residue's stretch of ribbon, which smoothing moves
    radius: Floats  # of its ball among sticks, in Å; else 0
    cut: Floats  # view z beyond which the atom is cut away
    drawing: Drawing
    layers: list[tuple[DrawnLayer, Mask]]  # those of atoms, and the atoms that each draws

    def extent(self, mask: Mask) -> Floats:
        """Balls (n, 4) in the world around what is drawn of `mask`, as the automatic frame sees it."""
        system = self.drawing.system
        balls = [layer_extent(system, each.layer.kind.form, own & mask, each.settings) for each, own in self.layers]
        return np.concatenate([np.empty((0, 4)), *balls])

    def balls(self, mask: Mask) -> Floats:
        """(n, 4): a ball for each atom, where it appears."""
        system, balls = self.drawing.system, np.column_stack([self.place, self.radius])
        return np.concatenate([placed(balls[own], system.matrices[copies]) for own, copies in system.groups(mask)])

    @property
    def silhouette(self) -> Floats:
        """Balls (n, 4) around all that is drawn, other than a backdrop."""
        shapes = [
            placed(np.pad(thinned(piece.primitive.vertices, _MOST_POINTS), ((0, 0), (0, 1))), piece.matrices)
            for layer in self.drawing.layers
            if layer.layer.kind.basis is Basis.OTHER and not is_backdrop(layer.layer)
            for piece in layer.pieces
            if isinstance(piece.primitive, Mesh)
        ]
        return np.concatenate([self.extent(self.drawing.system.present), *shapes])


def appearance(drawing: Drawing) -> Appearance:
    atoms = drawing.system.model.atoms
    drawn_as, radius, cut = np.zeros(len(atoms), int), np.zeros(len(atoms)), np.full(len(atoms), -np.inf)
    on_ribbon, in_sticks, layers = atoms.xyz.astype(float), atoms.xyz.astype(float), []
    for layer in filter(_shows_atoms, drawing.layers):
        form = layer.layer.kind.form
        faint = form is Form.RIBBON or (form is Form.SURFACE and layer.layer.opacity < 1)
        level = DrawnAs.RIBBON if faint else DrawnAs.STICKS if form is Form.STICKS else DrawnAs.SOLID
        layers.append((layer, np.zeros(len(atoms), bool)))
        for primitive in (piece.primitive for piece in layer.pieces):
            members, of_atoms = np.zeros(len(atoms), bool), primitive.owners < len(atoms)
            members[_atoms_of(primitive.owners, layer, len(atoms))] = True
            if form in (Form.RIBBON, Form.SURFACE):
                members = np.isin(atoms.residue, atoms.residue[members])
            if isinstance(primitive, Mesh) and primitive.band:
                on_ribbon[members] = _middles(primitive, atoms.residue)[atoms.residue[members]]
            if isinstance(primitive, Spheres) and form is Form.STICKS:
                np.maximum.at(radius, primitive.owners[of_atoms], primitive.radii[of_atoms])
                in_sticks[primitive.owners[of_atoms]] = primitive.centers[of_atoms]
            layers[-1][1][members] = True
            drawn_as[members] = np.maximum(drawn_as[members], level)
            cut[members] = np.maximum(cut[members], np.inf if layer.cut is None else layer.cut)
    place = np.where((drawn_as == DrawnAs.RIBBON)[:, None], on_ribbon, in_sticks)
    return Appearance(drawn_as, place, radius, np.where(drawn_as == DrawnAs.UNDRAWN, np.inf, cut), drawing, layers)


def _shows_atoms(layer: DrawnLayer) -> bool:
    """A map in a model's colours stands for its atoms."""
    return layer.layer.kind.basis is Basis.ATOMS or (layer.caption is not None and not layer.caption.has_swatches)


def _atoms_of(owners: Ints, layer: DrawnLayer, count: int) -> Ints:
    """An owner past the atoms, such as a sugar's symbol, may stand for one."""
    extra = layer.colors.extra
    atoms = owners if extra is None else np.concatenate([np.arange(count), extra.atoms])[owners]
    return np.asarray(atoms[atoms >= 0])


def _middles(ribbon: Mesh, residue: Ints) -> Floats:
    """(residues, 3)"""
    owner, size = residue[ribbon.owners], int(residue[-1]) + 1
    sums = np.stack([np.bincount(owner, axis, size) for axis in ribbon.vertices.T], axis=-1)
    middles: Floats = sums / np.maximum(np.bincount(owner, minlength=size), 1)[:, None]
    return middles
