"""From structures and a scene to a drawing, rebuilding only what the scene's last change touched."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from msgspec.structs import replace

from mnv.compose.adaptation import chains_coincide, layer_settings, page_settings
from mnv.compose.auto_camera import CameraSubject
from mnv.compose.clock import clock
from mnv.compose.drawing import Drawing, DrawnLayer
from mnv.compose.layer_colors import atom_colors, colored
from mnv.compose.maps import as_styled, contour_detail
from mnv.compose.motion import motion_view, still_parts
from mnv.compose.own_looks import with_own_look
from mnv.compose.plain_layers import plain_layers
from mnv.compose.selector import Selector, without_part_names, without_times
from mnv.compose.supplements import upright_axis
from mnv.compose.systems import at_start
from mnv.compose.tints import has_tints, tinted
from mnv.compose.uncovering import Uncovering
from mnv.geometry.builders import BUILDERS
from mnv.geometry.building import BuildContext, Geometry, GeometryKey
from mnv.geometry.colors import Colors
from mnv.geometry.detail import GHOST_DETAIL, detail
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.settings.map import MapContour
from mnv.scene.view import View
from mnv.structure import Kind


class Composer(Selector):
    """Adds the camera, the geometry and the colours to what a scene selects."""

    def settle(self, scene: Scene) -> Scene:
        """The scene with all that was automatic, its layers and its camera, written out."""
        start = at_start(self.structures, scene.inputs)
        if scene.camera.home is None and not scene.camera.focus and start != scene.inputs:
            home = self.settle(replace(scene, inputs=start)).camera.home
            scene = replace(scene, camera=replace(scene.camera, home=home))
        if scene.camera.home is None and (
            turned := motion_view(self.timeline(scene), self.structures, without_part_names(scene))
        ):
            scene = replace(scene, camera=replace(scene.camera, home=turned))
        if scene.has_automatic_layers and scene.camera.home is None and len(self.system(scene).model.atoms):
            usual = plain_layers(self.topology(scene).system, scene.style.representation)
            plain = replace(scene, layers=usual + (scene.layers or ()))
            scene = replace(scene, camera=replace(scene.camera, home=self.camera_subject(plain).camera().home))
        scene = replace(scene, layers=self.layers(scene))
        if scene.camera.home is None or scene.camera.frame is None:
            scene = replace(scene, camera=self.camera_subject(scene).camera())
        return scene

    def camera_subject(self, scene: Scene) -> CameraSubject:
        layers = self.visible_layers(scene)
        of_atoms = [(layer, self.drawn(scene, layer)) for layer in layers if layer.kind.basis is not Basis.OTHER]
        others = [self._for_framing(scene, layer) for layer in layers if layer.kind.basis is Basis.OTHER]
        hull = np.concatenate([np.empty((0, 4)), *(each.hull for each in others)])
        backdrops = [each.backdrop for each in others if each.backdrop]
        system = self.system(scene)
        axis = upright_axis(scene, system, in_lipids=self._is_in_lipids(scene))
        return CameraSubject(scene, system, of_atoms, hull, axis, backdrops)

    def geometry_keys(self, scene: Scene, view: View) -> list[tuple[Layer, GeometryKey]]:
        """The visible layers, and what their geometry is built from at this view's scale."""
        layers, system = self.visible_layers(scene), self.system(scene)
        sticks = [self.selection_of(scene, layer) for layer in layers if layer.kind.form is Form.STICKS]
        bases = tuple(each for each in sticks if self._holds_bases(scene, each))

        uncovering = self._uncovering(scene, view)
        omitted = {id(each): uncovering.omitted(each) or self._still_parts(scene, each) for each in layers}

        crossing = scene.is_overlay and not scene.inputs[0].morph

        def key(layer: Layer) -> GeometryKey:
            kind, selection = layer.kind, self.selection_of(scene, layer)
            atoms = self.frame(scene).get(scene, "count", selection, lambda: system.count(self.drawn(scene, layer)))
            fineness = detail(kind.form, view, max(atoms, 1), system.model.unit, crossing=crossing)
            settings = self.own_settings(scene, layer)
            if isinstance(settings, MapContour):
                fineness = contour_detail(settings, view)
            if scene.resolved(layer).depth_cue.ghost:
                fineness = min(fineness, GHOST_DETAIL)
            covering = bases if kind.form is Form.RIBBON else ()
            return GeometryKey(
                kind.name,
                selection,
                settings,
                fineness,
                tuple(map(key, met_by(layer))),
                covering,
                omitted=omitted[id(layer)],
            )

        def met_by(layer: Layer) -> list[Layer]:
            """Side chains, glycans and arrows grow out of ribbons. Dashes bring the atoms that no other layer draws."""
            of_atoms = [each for each in layers if each.kind.basis is Basis.ATOMS]
            ribbons = [each for each in of_atoms if each.kind.form is Form.RIBBON]
            if layer.kind.basis is Basis.CONTACTS:
                return ribbons + [each for each in of_atoms if each.kind.form in (Form.STICKS, Form.SPHERES)]
            return ribbons if layer.kind.form is Form.STICKS or layer.representation in ("motion", "glycans") else []

        return [(layer, key(layer)) for layer in layers]

    def geometry(self, scene: Scene, key: GeometryKey) -> Geometry:
        def build() -> Geometry:
            if key.representation == "membrane" and any(each.time for each in scene.inputs):  # it would jitter
                start = replace(scene, inputs=without_times(scene.inputs))
                return self.topology(scene).get(
                    scene, "membrane", (key, scene.hidden), lambda: self.geometry(start, key)
                )
            beside = [self.geometry(scene, each) for each in key.beside]
            context = BuildContext(
                key, self.system(scene), lambda text: self.select(scene, text), beside, self.maps(scene)
            )
            return BUILDERS[key.representation](context)

        return self.frame(scene).get(scene, "geometry", key, build)

    def has(self, scene: Scene, key: GeometryKey) -> bool:
        """Whether `geometry` would answer without building."""
        return key in self.frame(scene).kinds["geometry"]

    def adopt(self, scene: Scene, key: GeometryKey, geometry: Geometry) -> None:
        """Keeps geometry that another composer of the same structures built."""
        self.frame(scene).get(scene, "geometry", key, lambda: geometry)

    def compose(self, scene: Scene, size: tuple[int, int] | None = None) -> Drawing:
        """The drawing for a page of `size` pixels; with none, 1600 wide and as high as the molecule needs."""
        scene = self.settle(scene)
        view = View.of(scene.camera, scene.resolved(), size)
        return self.arrange(
            scene, view, [(layer, self.geometry(scene, key)) for layer, key in self.geometry_keys(scene, view)]
        )

    def arrange(self, scene: Scene, view: View, built: Sequence[tuple[Layer, Geometry]]) -> Drawing:
        """The drawing of a settled scene whose geometry is at hand."""
        scale, unit = view.scale / view.point, self.system(scene).model.unit
        uncovering = self._uncovering(scene, view)
        topology = self.topology(scene)
        coinciding = scene.is_overlay or topology.get(
            scene, "coinciding", None, lambda: chains_coincide(topology.system)
        )
        layers = tuple(
            DrawnLayer(
                self._styled(scene, layer),
                *colored(self, scene, layer, each),
                with_own_look(
                    layer_settings(scene, self._styled(scene, layer), scale, unit, coinciding), scene, layer, scale
                ),
                each.backdrop,
                uncovering.window(layer),
                each.caption,
                each.words,
            )
            for layer, each in built
        )
        hull = np.concatenate([np.empty((0, 4)), *(geometry.hull for _, geometry in built)])
        inked = next((scene.resolved(layer) for layer, _ in built if scene.parts and has_tints(scene, layer)), None)
        return Drawing(
            scene,
            self.system(scene),
            layers,
            page_settings(scene),
            view,
            hull,
            clock(self.structures, scene),
            parts=tinted(self.parts(scene), inked) if inked else self.parts(scene),
            has_maps=bool(self.maps(scene)),
        )

    def atom_colors(self, scene: Scene, layer: Layer) -> Colors:
        return atom_colors(self, scene, layer)

    def _styled(self, scene: Scene, layer: Layer) -> Layer:
        settings = self.own_settings(scene, layer)
        return as_styled(scene, layer, settings) if isinstance(settings, MapContour) else layer

    def _for_framing(self, scene: Scene, layer: Layer) -> Geometry:
        """Of a layer that is not made of atoms, only the geometry can tell the extent."""
        settings = self.own_settings(scene, layer)
        return self.geometry(scene, GeometryKey(layer.representation, self.selection_of(scene, layer), settings))

    def _uncovering(self, scene: Scene, view: View) -> Uncovering:
        return Uncovering(scene, self.system(scene), view, partial(self.select, scene), partial(self.drawn, scene))

    def _holds_bases(self, scene: Scene, selection: str) -> bool:
        model = self.system(scene).model
        return self.frame(scene).get(
            scene,
            "bases",
            selection,
            lambda: bool((self.select(scene, selection) & (model.atom_kind == Kind.NUCLEIC)).any()),
        )

    def _still_parts(self, scene: Scene, layer: Layer) -> bytes:
        if layer.kind.form is not Form.RIBBON or all(each.model != "all" for each in scene.inputs):
            return b""
        results = self.topology(scene)
        still = results.get(
            scene, "still", (), lambda: still_parts(results.system.model, self.structures, scene.inputs)
        )
        return np.packbits(np.tile(still, len(results.system.matrices))).tobytes() if still.any() else b""
