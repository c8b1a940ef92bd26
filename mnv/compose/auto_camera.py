"""The automatic camera: turned and framed on what a scene shows."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Floats, Mask
from mnv.compose.label_room import frame_with_room
from mnv.compose.orientation import best_orientation
from mnv.compose.shape_view import view_of_shape
from mnv.compose.supplements import with_room
from mnv.errors import log
from mnv.geometry.building import Backdrop
from mnv.geometry.extent import atom_balls, layer_extent
from mnv.records import record
from mnv.scene.camera import Camera, as_rotation
from mnv.scene.layers import Layer
from mnv.scene.representations import Form
from mnv.scene.scene import Scene
from mnv.structure import Kind, System, select

_FOCUS_ROOM = 2.5  # Å round a focus, so that it is seen in its place
_SITE_ROOM = 1.2  # the same around a site, which has its surroundings already
_LEAST_FOCUS = 7.0  # Å from the centre of the smallest frame
_OFF_CENTER = 0.3  # Å, from which on atoms lie to one side
_SMALL_PART, _MOST_HIGHLIGHTS = 0.12, 8  # its share of what is drawn; how many of them a view is turned for
_LEAST_SITE = 3  # residues; one beside a ligand is looked at for its own sake
_MOST_SITE = 1000  # atoms
_FEW_LIGAND_ATOMS = 90  # one or two ligands, which the view can be turned to show
_UNIT_BALL = np.array([[0.0, 0.0, 0.0, 1.0]])  # for a map that has no contour


@record
class CameraSubject:
    """What is drawn, as far as a camera needs it: to find a view, a frame, or the extent of some atoms."""

    scene: Scene
    system: System
    layers: Sequence[tuple[Layer, Mask]]  # the visible layers of atoms, and their atoms
    others: Floats  # (n, 4): spheres around the other visible layers
    membrane_normal: Floats | None = None  # towards the outside; it is the main axis, and stands upright unasked
    backdrops: Sequence[Backdrop] = ()

    def camera(self) -> Camera:
        """The scene's, with the turn and the frame that it left open."""
        camera = self.scene.camera
        focus = self._focus(camera.focus) if camera.focus else None
        if camera.home is None and not len(self.system.model.atoms):
            camera = replace(camera, home=as_rotation(view_of_shape(self.whole_extent(), camera.orient)))
        if camera.home is None and (camera.is_aimed or (self.membrane_normal is not None and focus is None)):
            camera = replace(camera, home=as_rotation(self._aimed_view(focus)))
        if camera.home is None:
            camera = replace(camera, home=as_rotation(self._whole_view() if focus is None else self._view_of(focus)))
        if camera.frame is None:
            balls = self.whole_extent() if focus is None else self._with_room(focus)
            if focus is None:
                balls = with_room(self.scene, self.system, self.backdrops, balls, camera.rotation)
            camera = replace(
                camera, frame=frame_with_room(self.scene, self.system, self.extent, balls, camera.rotation)
            )
        return camera

    def turned_from(self, rotation: Floats) -> Floats:
        """After the least turn that puts the camera's `up` above the centre, or else its `face` in front."""
        from mnv.compose.upright import turned_to

        camera = self.scene.camera
        direction = self._towards(camera.up or camera.face, self._focus(camera.focus) if camera.focus else None)
        return rotation if direction is None else turned_to(rotation, 1 if camera.up else 2, direction)

    def extent(self, mask: Mask) -> Floats:
        """Balls (n, 4) round what the layers draw of `mask`."""
        balls = [
            layer_extent(self.system, layer.kind.form, atoms & mask, self.scene.resolved(layer))
            for layer, atoms in self.layers
        ]
        return np.concatenate([np.empty((0, 4)), *balls])

    def whole_extent(self) -> Floats:
        """Of all that is drawn; with nothing, of the atoms."""
        balls = np.concatenate([self.extent(self.system.present), self.others])
        if not len(self.system.model.atoms):
            return balls if len(balls) else _UNIT_BALL
        return balls if len(balls) else self._atoms(self._drawn)

    @property
    def _drawn(self) -> Mask:
        """With nothing drawn, all atoms, so that the camera has something to look at."""
        drawn: Mask = reduce(np.logical_or, [atoms for _, atoms in self.layers], np.zeros((1, 1), bool))
        return drawn if drawn.any() else self.system.whole.present

    def _atoms(self, mask: Mask) -> Floats:
        return atom_balls(self.system.whole, mask, self.system.model.atoms.radius)

    def _extent_or_atoms(self, mask: Mask) -> Floats:
        balls = self.extent(mask)
        return balls if len(balls) else self._atoms(mask)

    def _with_room(self, focus: Mask) -> Floats:
        balls, unit = self._extent_or_atoms(focus), self.system.model.unit
        if self.scene.sites:  # its waters are in no layer of atoms
            balls = np.concatenate(
                [balls, self._atoms(focus & (self.system.model.atom_kind == Kind.WATER)) * [1, 1, 1, 0]]
            )
        size = np.ptp(balls[:, :3], axis=0).max() / 2
        room = _SITE_ROOM if self.scene.sites else _FOCUS_ROOM
        return np.column_stack([balls[:, :3], balls[:, 3] + max(room * unit, _LEAST_FOCUS * unit - size)])

    def _focus(self, selection: str) -> Mask | None:
        """A ligand that a binding site holds is part of the subject, and not something in its way."""
        system, own = self.system.whole, select(self.system.whole, selection, allow_empty=True)
        if not own.any():  # in this frame of a movie
            return None
        residues = len(np.unique(system.model.atoms.residue[own.any(axis=0)]))
        if residues < _LEAST_SITE or system.count(own) > _MOST_SITE:
            return own
        held = self._drawn & select(system, f"byres (organic within 4 of ({selection}))", allow_empty=True)
        return own | held if system.count(held) <= _FEW_LIGAND_ATOMS else own

    def _towards(self, selection: str, focus: Mask | None) -> Floats | None:
        """From the centre of the focus to a selection's; where those coincide, from the centre of all that is drawn."""
        if not selection:
            return None
        chosen = select(self.system.whole, selection, allow_empty=True)
        if not chosen.any():
            return None
        center = self._atoms(self._drawn_of(chosen))[:, :3].mean(axis=0, dtype=float)
        for around in (self._drawn,) if focus is None else (self._drawn_of(focus), self._drawn):
            offset = center - self._atoms(around)[:, :3].mean(axis=0, dtype=float)
            if (length := np.linalg.norm(offset)) > _OFF_CENTER * self.system.model.unit:
                return np.asarray(offset / length)
        log.warning(f"{selection!r} lies at the very centre, so no turn puts it above or in front. Choose less of it.")
        return None

    def _drawn_of(self, mask: Mask) -> Mask:
        return both if (both := mask & self._drawn).any() else mask

    def _aimed_view(self, focus: Mask | None) -> Floats:
        """An axis keeps its place, so `up` and `face` can only choose its end and the turn about it."""
        from mnv.compose.upright import Subject, from_above, upright, vertical_axis

        camera, system = self.scene.camera, self.system.whole
        mask = self._drawn if focus is None else self._drawn_of(focus)
        highlights = [focus] if focus is not None else self._highlights()
        hiding = ~reduce(np.logical_or, highlights, np.zeros((1, 1), bool))
        occluders = self._atoms(self._drawn & hiding & select(system, "backbone", allow_empty=True))
        subject = Subject(system, mask, self._atoms(mask), [*map(self._atoms, highlights)], occluders)
        up, face = self._towards(camera.up, focus), self._towards(camera.face, focus)
        if camera.orient == "auto" and up is not None:
            return upright(subject, up, face)
        if camera.orient == "auto" and face is not None:
            return from_above(subject, face)
        axis = vertical_axis(subject) if self.membrane_normal is None else self.membrane_normal
        end = face if camera.orient == "top" else up
        axis = -axis if end is not None and end @ axis < 0 else axis
        return from_above(subject, axis, up) if camera.orient == "top" else upright(subject, axis, face)

    def _highlights(self) -> list[Mask]:
        """What a view should not hide."""
        system = self.system.whole
        ligands = self._drawn & select(system, "(organic and not sugar) or chromophore", allow_empty=True)
        parts = [self._drawn & select(system, each.selection, allow_empty=True) for each in self.scene.parts]
        small = [each for each in parts if 0 < system.count(each) < _SMALL_PART * system.count(self._drawn)]
        return [*[ligands] * (0 < system.count(ligands) <= _FEW_LIGAND_ATOMS), *small[:_MOST_HIGHLIGHTS]]

    def _view_of(self, focus: Mask) -> Floats:
        # What a cut removes hides nothing.
        return best_orientation(self._atoms(focus), self.extent(~focus & (self.scene.resolved().cut.depth is None)))

    def _whole_view(self) -> Floats:
        """Judged from the atoms, not their representations, so that a change of look does not turn the molecule."""
        system, drawn = self.system.whole, self._drawn
        polymer = drawn & (system.model.atom_kind <= Kind.NUCLEIC)
        if system.count(polymer) < 0.8 * system.count(drawn):
            return best_orientation(self._atoms(drawn), symmetry=system.matrices)
        ligands = drawn & select(system, "organic or chromophore", allow_empty=True)
        few = 0 < system.count(ligands) <= _FEW_LIGAND_ATOMS
        backbone = layer_extent(system, Form.RIBBON, polymer & ~ligands & few, self.scene.resolved())
        return best_orientation(self._atoms(polymer), backbone, self._atoms(ligands & few), system.matrices)
