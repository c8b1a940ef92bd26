"""Which atoms and layers a scene stands for, and the cache of all that is worked out from them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import field
from functools import lru_cache, partial, reduce
from typing import Any, TypeVar

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Floats, Mask
from mnv.compose.auto_layers import LayerCriteria, automatic_layers, with_additives
from mnv.compose.cache import Cache
from mnv.compose.drawing import MAX_LAYERS, MAX_TRANSPARENT, DrawnPart
from mnv.compose.maps import box_corners, contour_settings, named_maps, with_maps
from mnv.compose.motion import bulk_ions
from mnv.compose.parts import drawn_parts
from mnv.compose.supplements import (
    has_bilayer,
    in_the_way,
    opened_pore,
    uncluttered,
    with_lipids_behind,
    without_symbols,
)
from mnv.compose.systems import Timeline
from mnv.compose.uncovering import without_buried
from mnv.errors import MnvError
from mnv.formats.simulation import Simulation
from mnv.records import record
from mnv.scene.color import SURFACE_SCHEMES
from mnv.scene.inputs import Input
from mnv.scene.layers import Hidden, Layer
from mnv.scene.parts import Part
from mnv.scene.representations import Form
from mnv.scene.scene import Scene
from mnv.scene.settings.declare import Group
from mnv.scene.validation import setting_selections
from mnv.structure import Kind, Structure, System, select
from mnv.structure.selection import depends_on_coordinates
from mnv.structure.selection.rewriting import names_parts, replace_parts
from mnv.volume.choice import NamedMap

T = TypeVar("T")

_SYSTEMS = 2  # so that a refused edit, or an undo, costs the figure none of its geometry
_SPARE_RESULTS = 24  # of each kind, beyond one for each layer
_SPARE_GEOMETRY = 6

_is_spatial = lru_cache(maxsize=256)(depends_on_coordinates)


@lru_cache(maxsize=8)
def part_definitions(parts: tuple[Part, ...]) -> tuple[tuple[str, str], ...]:
    return tuple((each.key, each.selection) for each in parts)


def without_part_names(scene: Scene) -> Scene:
    """With no selection that names a part, for what is worked out on a system that knows none."""
    terms = {key: f"({selection})" for key, selection in part_definitions(scene.parts)}
    return scene.with_selections(lambda text: replace_parts(text, terms)) if terms else scene


def _shaping_parts(scene: Scene) -> tuple[tuple[str, str], ...]:
    """The parts, if what is drawn or hidden depends on them. Else naming one costs no geometry."""
    if not scene.parts:
        return ()
    selections = [text for each in (*(scene.layers or ()), *scene.hidden) for text in each.selections]
    return part_definitions(scene.parts) if any(map(names_parts, [*selections, *setting_selections(scene)])) else ()


@record
class Results:
    """A system, and all that has been worked out from it, by kind."""

    system: System
    timeline: Timeline
    kinds: defaultdict[str, Cache] = field(default_factory=lambda: defaultdict(Cache))

    def get(self, scene: Scene, kind: str, key: Hashable, make: Callable[[], T]) -> T:
        spare = _SPARE_GEOMETRY if kind == "geometry" else _SPARE_RESULTS
        return self.kinds[kind].get(key, make, len(scene.layers or ()) + spare)


class Selector:
    """Results hang on the topology, which a whole movie shares, or on the atoms as one frame shows them."""

    def __init__(self, structures: Sequence[Structure]) -> None:
        self.structures = tuple(structures)
        self._topologies, self._frames = Cache(), Cache()

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process starts with no results."""
        return type(self), (self.structures,)

    def system(self, scene: Scene) -> System:
        """The atoms that the scene shows: at its time, and without the hidden ones."""
        frame, parts = self.frame(scene), part_definitions(scene.parts)
        return frame.get(scene, "system", parts, lambda: frame.system.with_parts(dict(parts)))

    def maps(self, scene: Scene) -> list[NamedMap]:
        return named_maps(self.structures, scene.inputs)

    def sample_positions(self, scene: Scene) -> Floats:
        """Points (n, 3) that stand for where the figure lies: some of its atoms, or else the corners of its maps."""
        system = self.system(scene)
        return system.sample_positions() if len(system.model.atoms) else box_corners(self.maps(scene))

    def timeline(self, scene: Scene) -> Timeline:
        return self.topology(scene).timeline

    def select(self, scene: Scene, selection: str) -> Mask:
        """(copies or 1, atoms), without hidden atoms, and perhaps with none. An empty selection means everything."""
        system, mask = self.system(scene), self.select_with_hidden(scene, selection)
        return mask if system.unhidden is None else mask & system.present

    def select_with_hidden(self, scene: Scene, selection: str) -> Mask:
        results = self.results_for(scene, [selection])
        parts = part_definitions(scene.parts) if names_parts(selection) else ()

        def make() -> Mask:
            return select(results.system.whole.with_parts(dict(parts)), selection or "all", allow_empty=True)

        return results.get(scene, "mask", (selection, parts), make)

    def parts(self, scene: Scene) -> tuple[DrawnPart, ...]:
        if not scene.parts:
            return ()
        results = self.results_for(scene, [text for each in (*scene.parts, *scene.paints) for text in each.selections])
        system, key = self.topology(scene).system, (scene.parts, scene.paints, scene.resolved().color)
        return results.get(
            scene, "parts", key, lambda: drawn_parts(scene, system, partial(self.select_with_hidden, scene))
        )

    def layers(self, scene: Scene) -> tuple[Layer, ...]:
        layers = self._automatic_layers(scene) if scene.has_automatic_layers else ()
        if scene.has_automatic_layers and (maps := self.maps(scene)):
            layers = with_maps(layers, scene, self.topology(scene).system, maps)
        if layers and any(beside := (bool(scene.showing("membrane")), bool(scene.showing("pore")))):
            topology = self.topology(scene)
            tidy = partial(uncluttered, layers, topology.system, *beside)
            layers = topology.get(scene, "uncluttered", (repr(layers), beside), tidy)
        if layers and not scene.showing("membrane") and self._is_in_lipids(scene):
            topology, is_cut = self.topology(scene), scene.camera.orient != "top" and scene.resolved().cut.depth is None
            behind = partial(with_lipids_behind, layers, topology.system, is_cut=is_cut)
            layers = topology.get(scene, "lipids behind", (repr(layers), is_cut), behind)
        layers += scene.layers or ()
        return with_additives(layers) if scene.resolved().structure.additives else layers

    def _is_in_lipids(self, scene: Scene) -> bool:
        """Whether it is a trajectory of a protein in a bilayer, which is seen from the side."""
        if not isinstance(self.structures[0].models, Simulation) or scene.style.representation or scene.camera.focus:
            return False
        system = self.topology(scene).system
        return has_bilayer(system) and bool((system.model.residues.trace >= 0).any())

    def _automatic_layers(self, scene: Scene) -> tuple[Layer, ...]:
        results, key = self.topology(scene), LayerCriteria.of(without_part_names(scene))
        if not len(results.system.model.atoms):
            return ()

        def choose() -> tuple[Layer, ...]:
            chosen = automatic_layers(results.system, key)
            found = (
                replace(each, selection=self._without_bulk_ions(scene, each.selection)) if each.visible else each
                for each in chosen
            )
            return tuple(each for each in found if each.selection != "none")

        layers = results.get(scene, "layers", key, choose)
        if any(each.color in SURFACE_SCHEMES and not each.selection for each in scene.paints):
            return results.get(scene, "surface layers", key, lambda: _as_surfaces(layers))
        return layers

    def visible_layers(self, scene: Scene) -> list[Layer]:
        layers = [layer for layer in self.layers(scene) if layer.visible]
        if len(layers) > MAX_LAYERS:
            raise MnvError(f"A figure shows at most {MAX_LAYERS} layers. Join some with `or` in their selections.")
        if sum(layer.opacity < 1 for layer in layers) > MAX_TRANSPARENT:
            raise MnvError(f"At most {MAX_TRANSPARENT} layers can be transparent. Join some, or make them opaque.")
        return without_buried(scene, layers, self.system(scene), partial(self.drawn, scene)) if scene.sites else layers

    def selection_of(self, scene: Scene, layer: Layer) -> str:
        """The layer's own, or else its representation's."""
        selection = layer.selection or layer.kind.selection
        usual = not layer.selection and selection == "not water"
        if usual and (self.topology(scene).system.model.residues.kind == Kind.WATER).all():
            return "all"
        return without_symbols(scene, layer, self._without_bulk_ions(scene, selection) if usual else selection)

    def drawn(self, scene: Scene, layer: Layer) -> Mask:
        """The atoms that a layer stands for."""
        return self.select(scene, self.selection_of(scene, layer))

    def own_settings(self, scene: Scene, layer: Layer) -> Group:
        """Those that its geometry is built from."""
        if layer.kind.of_map:
            return contour_settings(scene, layer, self.maps(scene), self.system(scene).count(self.drawn(scene, layer)))
        settings: Group = getattr(scene.resolved(layer), layer.kind.group)
        return settings

    def results_for(self, scene: Scene, selections: Iterable[str]) -> Results:
        """Where to keep what follows from these selections."""
        if all(each.time is None for each in scene.inputs):
            return self.topology(scene)
        # The automatic layers keep the atoms of the first frame, or side chains would blink in and out.
        spatial = {each for each in selections if each and _is_spatial(each)}
        moves = spatial and spatial - {each.selection for each in self.layers(replace(scene, layers=None))}
        return self.frame(scene) if moves else self.topology(scene)

    def topology(self, scene: Scene) -> Results:
        """What all frames share."""
        inputs = without_times(scene.inputs)
        computed = scene.resolved().structure.secondary == "computed"
        parts = _shaping_parts(scene)

        def make() -> Results:
            timeline = Timeline(self.structures, inputs, compute_secondary=computed)
            return Results(timeline.system.with_parts(dict(parts)), timeline)

        return self._topologies.get((inputs, computed, parts), make, _SYSTEMS)

    def left_out(self, scene: Scene) -> tuple[tuple[Hidden, ...], str | None]:
        """What the user has hidden, and the pore whose front and back subunits are hidden."""
        return scene.hidden, opened_pore(scene, self.layers(scene)) if scene.showing("pore") else None

    def frame(self, scene: Scene) -> Results:
        """What holds for the atoms at the scene's time, without the hidden ones."""
        topology, (hidden, pore) = self.topology(scene), self.left_out(scene)

        def make() -> Results:
            system = topology.timeline.at(scene.inputs).with_parts(topology.system.parts)
            masks = [select(system, each.selection, allow_empty=True) for each in hidden]
            if pore is not None and (subunits := in_the_way(topology.system, pore)) is not None:
                masks.append(subunits)
            masks += topology.timeline.hidden(scene.inputs)
            return Results(system.hiding(reduce(np.logical_or, masks)) if masks else system, topology.timeline)

        return self._frames.get((topology, scene.inputs, hidden, pore), make, _SYSTEMS)

    def _without_bulk_ions(self, scene: Scene, selection: str) -> str:
        results = self.topology(scene)
        bulk = results.get(scene, "bulk ions", (), lambda: bulk_ions(results.timeline, self.structures, scene.inputs))

        def narrowed() -> str:
            atoms, ions = (select(results.system, each, allow_empty=True) for each in (selection, bulk))
            if not (atoms & ions).any():
                return selection
            return f"({selection}) and not ({bulk})" if (atoms & ~ions).any() else "none"

        return results.get(scene, "without ions", selection, narrowed) if bulk and selection else selection


def without_times(inputs: Sequence[Input]) -> tuple[Input, ...]:
    """Those that play, at their first frame."""
    return tuple(replace(each, time=each.time and 0.0) for each in inputs)


def _as_surfaces(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """The automatic layers for a property of the surface."""
    return tuple(
        Layer("surface", each.selection or "polymer") if each.kind.form is Form.RIBBON else each for each in layers
    )
