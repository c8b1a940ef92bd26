"""What a scene's cutaways, and the fading of a ghost, take from each layer."""

from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np

from mnv.arrays import Mask
from mnv.compose.cutaway import (
    CutawayWindow,
    crossing_residues,
    faded_residues,
    hiding_residues,
    window_over,
    without_short_pieces,
)
from mnv.compose.open_pores import residues_before_pores
from mnv.compose.orientation import visibility
from mnv.geometry.extent import atom_balls
from mnv.records import record
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.view import View
from mnv.structure import Kind, System

_SEE_THROUGH = 0.6  # opacity up to which a layer hides nothing
_OPEN_BEHIND = 0.6  # a ligand's visibility from the back, from which on it lies in no pocket


def without_buried(scene: Scene, layers: list[Layer], system: System, drawn: Callable[[Layer], Mask]) -> list[Layer]:
    """A site under an opaque surface is a pocket. Only stubs of its residues and their lines would show."""
    surfaces = [each for each in layers if each.representation == "surface" and each.opacity > _SEE_THROUGH]
    if not (scene.sites and surfaces):
        return layers
    own = [each for each in layers if each in scene.sites[0].layers and not each.kind.of_map]
    bare = ~reduce(np.logical_or, map(drawn, surfaces)) & (system.model.atom_kind <= Kind.NUCLEIC)
    if any((drawn(each) & bare).any() for each in own if each.representation == "sticks"):
        return layers
    return [each for each in layers if each not in own or each.representation == "ball-stick"]


@record
class Uncovering:
    scene: Scene
    system: System
    view: View
    select: Callable[[str], Mask]
    drawn: Callable[[Layer], Mask]

    def omitted(self, layer: Layer) -> bytes:
        """The residues of each copy that the layer's geometry leaves out, as packed bits; empty for none."""
        system, form = self.system, layer.kind.form
        is_ghost = self.scene.resolved(layer).depth_cue.ghost
        before = residues_before_pores(self.scene, system, self.view, layer)
        if self._is_turned_site(layer):
            crossing = crossing_residues(system, self.drawn(layer), self._targets & self._atoms, self.view)
            crossing &= ~self._residues(self._targets)
            return np.packbits(crossing).tobytes() if crossing.any() else b""
        if layer.kind.basis is not Basis.ATOMS or not (is_ghost or self._is_cut(layer) or before is not None):
            return b""
        removed = np.zeros((len(system.matrices), len(system.model.residues)), bool) if before is None else before
        kept = self._residues(self._atoms if is_ghost else self._targets)
        if form is Form.SURFACE:
            removed |= self._residues(self._drawn_apart)
        elif is_ghost:  # it lies behind all else, and so hides nothing
            removed |= faded_residues(system, self.view, steady=self.scene.resolved().cut.steady) & ~kept
        elif self._is_cut(layer):
            removed |= hiding_residues(system, self.drawn(layer), form, self._targets, self.view) & ~kept
        if form is Form.RIBBON:
            removed = without_short_pieces(system, self.drawn(layer), removed, kept)
        return np.packbits(removed).tobytes() if removed.any() else b""

    def window(self, layer: Layer) -> CutawayWindow | None:
        """A layer that is made around the uncovered atoms, such as their density, is left whole."""
        is_solid = layer.kind.form is Form.SURFACE or layer.kind.basis is Basis.OTHER
        if not (is_solid and self._is_cut(layer)):
            return None
        own = self.drawn(layer) & ~self._drawn_apart
        if layer.kind.basis is Basis.OTHER:
            is_theirs = bool(layer.selection) and bool((self.drawn(layer) & self._targets).any())
            return None if is_theirs or layer.kind.form is not Form.SURFACE else self._open
        if not (own & ~self._targets).any():
            return None
        is_enclosed = (own & self._targets).any() and not (self._targets & self._atoms).any()
        return self._enclosed if is_enclosed else self._section if self._is_pocket else self._open

    @cached_property
    def _is_pocket(self) -> bool:
        """A ligand's site with no residues in sight. In a section its hollow is all that has colour and relief."""
        layers = [each for each in self.scene.layers or () if each.visible]
        if without_buried(self.scene, layers, self.system, self.drawn) == layers or not self._drawn_apart.any():
            return False
        # A section through a shallow groove would show only paper behind the ligand.
        polymer = self.system.present & (self.system.model.atom_kind <= Kind.NUCLEIC)
        ligand, around = (
            atom_balls(self.system, each, self.system.model.atoms.radius) for each in (self._drawn_apart, polymer)
        )
        return bool(visibility(ligand, around, -self.view.home[2:])[0] < _OPEN_BEHIND)

    @cached_property
    def _section(self) -> CutawayWindow:
        return window_over(self.system.positions(self._targets), self.view, enclosed=False, section=True)

    @cached_property
    def _open(self) -> CutawayWindow:
        return window_over(self.system.positions(self._targets), self.view, enclosed=False)

    @cached_property
    def _enclosed(self) -> CutawayWindow:
        return window_over(self.system.positions(self._targets), self.view, enclosed=True)

    def _is_turned_site(self, layer: Layer) -> bool:
        """A site's residues suit the view that was searched for them. From another, some may cross the ligand."""
        is_own = layer.representation == "sticks" and any(layer in each.layers for each in self.scene.sites)
        return is_own and not self.scene.resolved().cut.steady and not np.allclose(self.scene.camera.turn[2], (0, 0, 1))

    def _is_cut(self, layer: Layer) -> bool:
        if not self.scene.cutaways or layer.opacity <= _SEE_THROUGH:
            return False
        settings = self.scene.resolved(layer)
        return not (settings.cut.exempt or settings.depth_cue.ghost) and bool(self._targets.any())

    @cached_property
    def _targets(self) -> Mask:
        return self._union([self.select(each.selection) for each in self.scene.cutaways])

    @cached_property
    def _atoms(self) -> Mask:
        """Those that are drawn one by one, and are never cut away."""
        layers = [
            each
            for each in self.scene.layers or ()
            if each.visible and each.kind.basis is Basis.ATOMS and each.kind.form in (Form.STICKS, Form.SPHERES)
        ]
        return self._union([self.drawn(each) & (self._targets | (not self._is_cut(each))) for each in layers])

    @cached_property
    def _drawn_apart(self) -> Mask:
        """Uncovered ligands that are drawn as atoms. A surface goes around their pocket, not over them."""
        return self._targets & self._atoms & (self.system.model.atom_kind > Kind.NUCLEIC)

    def _union(self, masks: list[Mask]) -> Mask:
        return reduce(np.logical_or, masks, np.zeros((1, len(self.system.model.atoms)), bool))

    def _residues(self, mask: Mask) -> Mask:
        found = np.zeros((len(mask), len(self.system.model.residues)), bool)
        copy, atom = np.nonzero(mask)
        found[copy, self.system.model.atoms.residue[atom]] = True
        return found
