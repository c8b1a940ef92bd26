"""Maps in a scene: which layers they get unasked, and what a map's layer leaves open."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Floats
from mnv.scene.color import SCHEMES, SURFACE_SCHEMES, is_dark, paper_color
from mnv.scene.inputs import Input, as_matrix
from mnv.scene.items import items
from mnv.scene.layers import Layer, Paint
from mnv.scene.scene import Scene
from mnv.scene.settings import Values
from mnv.scene.settings.map import MapContour
from mnv.scene.view import View
from mnv.structure import Kind, Structure, System, select
from mnv.structure.rigid import transformed
from mnv.volume import MapKind
from mnv.volume.choice import NamedMap, find_map

BY_MAP = "map"
"""The colour scheme."""

MAIN_LIGANDS = "ligand and not (additive or lipid)"

_WRAPPING = (MapKind.DENSITY, MapKind.DIFFERENCE)  # the kinds that show how well atoms fit
_EVERYTHING = "not water"
_FEW_ATOMS = 400  # around so few, a map is a net unless asked otherwise, since a surface would hide them
_CLEAR = 0.6  # opacity under which a surface is a skin
_SKIN = 0.35  # opacity
_MOST_SKINS = 2
_NET_SCALE = 6.0  # points to the Å at detail 1
# A net is a drawing of lines: it has no outline, light or shade of its own.
_NET: Values = {
    "outline.width": 0.0,
    "outline.halo": 0.0,
    "shading.model": "flat",
    "shading.wash": 0.0,
    "hatching.map": "none",
    "occlusion.strength": 0.0,
    "shadow.strength": 0.0,
    "depth_cue.strength": 0.7,
}
_NET_ON_DARK: Values = {"shading.wash": 0.5, "depth_cue.strength": 0.4}
_PEN_NET: Values = {"shading.model": "lambert", "shading.ambient": 0.0, "shading.diffuse": 0.0}
_THINNED = 0.45


def named_maps(structures: Sequence[Structure], inputs: Sequence[Input]) -> list[NamedMap]:
    return [
        NamedMap(volume, number, each.name, structure.source.filename, as_matrix(each.placement))
        for number, (structure, each) in enumerate(zip(structures, inputs, strict=True), 1)
        for volume in structure.volumes
    ]


def color_source(maps: Sequence[NamedMap], word: str) -> NamedMap:
    """The map that colours: the last, unless `color.source` names one."""
    return maps[-1] if maps and not word else find_map(maps, word)


def colors_by_map(scene: Scene) -> bool:
    paints = (each.color for each in items(scene) if isinstance(each, Paint))
    return BY_MAP in (scene.resolved().color.scheme, *paints)


def with_maps(layers: tuple[Layer, ...], scene: Scene, system: System, maps: Sequence[NamedMap]) -> tuple[Layer, ...]:
    """The automatic layers, given those of the atoms.

    A cryo-EM map takes the model's place. A crystal's map is a net around the ligands, and so is any map in a close-up.
    Where the scene has map layers of its own, the model is drawn with them unless one would cover it.
    """
    if own := [each for each in scene.layers or () if each.kind.of_map]:
        return () if any(_covers_model(scene, system, each, maps) for each in own) else (*layers, *_sticks(own, system))
    source = color_source(maps, scene.resolved().color.source) if colors_by_map(scene) else None
    drawn = [each for each in maps if each is not source] or ([] if layers else [maps[0]])
    made = _map_layers(maps, drawn, scene, system, over_model=False)
    return (
        tuple(made)
        if any(_covers_model(scene, system, each, maps) for each in made)
        else (*layers, *_sticks(made, system), *made)
    )


def _sticks(map_layers: Sequence[Layer], system: System) -> list[Layer]:
    """For a few residues in their density, which a ribbon alone would leave empty."""
    chosen = [f"polymer and ({each.selection})" for each in map_layers if each.selection not in ("", _EVERYTHING)]
    few = (
        each for each in dict.fromkeys(chosen) if 0 < system.count(select(system, each, allow_empty=True)) <= _FEW_ATOMS
    )
    return [Layer("sticks", each) for each in few]


def layers_over_model(maps: Sequence[NamedMap], new: Sequence[NamedMap], scene: Scene, system: System) -> list[Layer]:
    """Layers for `new` maps that leave the figure's own in view."""
    return _map_layers(maps, new, scene, system, over_model=True)


def site_nets(maps: Sequence[NamedMap], new: Sequence[NamedMap], subject: str) -> list[Layer]:
    """Around the subject of a close-up: the first density among the `new` maps, and the first difference map."""
    chosen = [next((each for each in new if each.volume.kind is kind), None) for kind in _WRAPPING]
    return [Layer("map", subject, settings=_naming(maps, each) | {"map.kind": "mesh"}) for each in chosen if each]


def _map_layers(
    maps: Sequence[NamedMap], drawn: Sequence[NamedMap], scene: Scene, system: System, *, over_model: bool
) -> list[Layer]:
    subject, made, numbers = _net_subject(scene, system), list[Layer](), set[int]()
    for each in drawn:
        volume, settings = each.volume, _naming(maps, each)
        if subject and (volume.crystal or (scene.camera.focus and volume.kind in _WRAPPING)):
            made.append(Layer("map", subject, settings=settings | {"map.kind": "mesh"}))
        elif each.number not in numbers:  # over a whole crystal, the second map of one file is only specks
            # A later map lies over an earlier one, and a potential's contours over the model.
            covers = (
                bool(made or over_model)
                if volume.kind is MapKind.DENSITY
                else bool(volume.quantity and len(system.model.atoms))
            )
            is_skin = covers and sum(layer.opacity < 1 for layer in made) < _MOST_SKINS
            made.append(Layer("map", opacity=_SKIN if is_skin else 1.0, settings=settings))
        numbers.add(each.number)
    return made


def _naming(maps: Sequence[NamedMap], chosen: NamedMap) -> Values:
    return {} if chosen is maps[0] else {"map.source": chosen.name}


def _covers_model(scene: Scene, system: System, layer: Layer, maps: Sequence[NamedMap]) -> bool:
    """Whether it is an opaque surface of density, through which a ribbon would only poke."""
    atoms = system.count(select(system, layer.selection or "all", allow_empty=True))
    settings = contour_settings(scene, layer, maps, atoms)
    is_density = find_map(maps, settings.source).volume.kind is MapKind.DENSITY and not settings.signed
    is_most = atoms > _FEW_ATOMS or (not layer.selection and (system.model.residues.kind <= Kind.NUCLEIC).any())
    return bool(is_density and is_most and settings.kind == "surface" and layer.opacity == 1)


def _net_subject(scene: Scene, system: System) -> str:
    """The few atoms that a net is drawn around, if there are any such."""
    choices = (scene.camera.focus,) if scene.camera.focus else (_EVERYTHING, MAIN_LIGANDS)
    counts = {each: system.count(select(system, each, allow_empty=True)) for each in choices}
    return next((each for each, count in counts.items() if 0 < count <= _FEW_ATOMS), "")


def contour_settings(scene: Scene, layer: Layer, maps: Sequence[NamedMap], atoms: int) -> MapContour:
    """With its `kind`, `signed`, `dashed` and `by_model` decided. The layer's selection has so many `atoms`."""
    settings = scene.resolved(layer).map
    volume = find_map(maps, settings.source).volume
    kind, signed = settings.kind, volume.is_signed if settings.signed is None else settings.signed
    if kind == "auto":
        is_close = layer.selection and atoms <= _FEW_ATOMS and volume.kind in _WRAPPING
        kind = "mesh" if is_close and layer.opacity == 1 else "surface"
    by_model = settings.by_model
    if by_model is None:
        is_solid = kind == "surface" and not signed and volume.kind is not MapKind.LABELS
        paints = (*(each for each in scene.paints if is_solid), *layer.paints)
        asked = any(each.selection or each.color in SCHEMES for each in layer.paints)
        asked = asked or any(each.color in SURFACE_SCHEMES for each in paints)
        is_plain = bool(paints) and not paints[-1].selection and paints[-1].color == BY_MAP
        by_model = not is_plain and (asked or (is_solid and layer.opacity >= _CLEAR))
    dashed = kind == "mesh" and signed and _is_pen(scene, layer) if settings.dashed is None else settings.dashed
    return replace(settings, kind=kind, signed=signed, dashed=dashed, by_model=bool(by_model and atoms))


def contour_detail(settings: MapContour, view: View) -> float:
    """A surface follows the map's own grid. A net follows the scale of the printed page, in half octaves."""
    if settings.kind != "mesh":
        return 1.0
    return float(2 ** (round(2 * math.log2(view.scale / view.point / _NET_SCALE)) / 2))


def as_styled(scene: Scene, layer: Layer, settings: MapContour) -> Layer:
    """The layer with the settings that make a net look like one in any style."""
    if settings.kind != "mesh":
        return layer
    on_dark, look = is_dark(paper_color(scene.resolved().page.background)), _NET
    if _is_pen(scene, layer):
        # Ink is thinned, so that the atoms' own lines stand out, but not for the few peaks of a signed map.
        thinning = 0.0 if settings.signed else _THINNED
        look = look | _PEN_NET | {"shading.wash": 1 - thinning / 2 if on_dark else thinning}
    elif on_dark:
        look = look | _NET_ON_DARK
    return replace(layer, settings=look | layer.settings)


def _is_pen(scene: Scene, layer: Layer) -> bool:
    return scene.resolved(layer).shading.model == "paper"


def box_corners(maps: Sequence[NamedMap]) -> Floats:
    """The corners of the maps' boxes in the world, which stand for a figure that has no atoms."""
    return np.concatenate([transformed(each.volume.corners, each.placement) for each in maps])
