"""A layer's colours from its paints, the figure's and its builder's, kept until one of those changes."""

import dataclasses
from functools import reduce

import numpy as np

from mnv.compose.coloring import AppliedPaint, color_layer, with_own_colors
from mnv.compose.coloring.contours import contour_colors, no_colors
from mnv.compose.coloring.fields import FIELDS, FieldContext, with_values
from mnv.compose.coloring.schemes import Schemes
from mnv.compose.motion import faded, with_motion_scheme
from mnv.compose.parts import with_parts
from mnv.compose.selector import Selector, part_definitions
from mnv.compose.tints import has_tints, is_one_ink, state_parts, tint_paints, tint_ramp, tinted_contours
from mnv.geometry.building import Geometry, OwnColors
from mnv.geometry.colors import Colors
from mnv.geometry.primitives import Piece
from mnv.scene.color import SURFACE_SCHEMES
from mnv.scene.layers import Layer, Paint
from mnv.scene.representations import SOLIDS, Basis, Form
from mnv.scene.scene import Scene


def colored(selector: Selector, scene: Scene, layer: Layer, geometry: Geometry) -> tuple[tuple[Piece, ...], Colors]:
    """The pieces, with a value at each vertex if a field colours them, and their owners' colours."""
    colors = _colors(selector, scene, layer, geometry)
    if colors.field is None:
        return geometry.pieces, colors
    valued = selector.frame(scene).kinds["values"]
    capacity = len(scene.layers or ()) + 1
    return valued.get((geometry, colors), lambda: with_values(geometry.pieces, colors), capacity), colors


def atom_colors(selector: Selector, scene: Scene, layer: Layer) -> Colors:
    if not len((system := selector.system(scene)).model.atoms):
        return no_colors(0, len(system.matrices))
    settings, own = scene.resolved(layer).color, selector.selection_of(scene, layer)
    settings = with_motion_scheme(settings, selector.timeline(scene), selector.structures, scene)
    shared = () if layer.kind.color else scene.paints
    if layer.kind.form not in SOLIDS and any(each.kind.form in SOLIDS for each in selector.visible_layers(scene)):
        shared = tuple(each for each in shared if each.color not in SURFACE_SCHEMES)  # the surface shows them
    # A figure's paint has one range over all its layers, so that sticks match the ribbon they stand on.
    spanned = tuple(selector.selection_of(scene, each) for each in selector.visible_layers(scene)) if shared else ()
    results = selector.results_for(scene, [own, *spanned, *(each.selection for each in (*shared, *layer.paints))])
    if {settings.scheme, *(each.color for each in (*shared, *layer.paints))} & FIELDS.keys():
        results = selector.frame(scene)

    parts = () if layer.kind.color else selector.parts(scene)
    covers = _covers(selector, scene) if layer.kind.form is Form.RIBBON else ()
    if scene.sites and layer.kind.form is Form.SURFACE:  # it goes around the ligand, which has a colour of its own
        covers = ("not polymer",)
    inked = scene.resolved(layer) if has_tints(scene, layer) else None
    in_site = bool(scene.sites) and layer.kind.form is Form.STICKS

    def paint() -> Colors:
        drawn = selector.drawn(scene, layer)
        whole = reduce(np.logical_or, (selector.select(scene, each) for each in spanned), drawn)
        paints = [
            AppliedPaint(each, selector.select_with_hidden(scene, each.selection), np.asarray(span.any(axis=0)))
            for paints, span in ((shared, whole), (layer.paints, drawn))
            for each in paints
        ]
        system = selector.topology(scene).system.with_parts(dict(part_definitions(scene.parts)))
        if inked:
            paints = tint_paints(paints, parts or state_parts(scene, system), inked, np.asarray(drawn.any(axis=0)))
        elif parts:
            paints[: len(shared)] = with_parts(
                scene, system, parts, paints[: len(shared)], selector.system(scene).present
            )
        covered = reduce(
            np.logical_or, (selector.select(scene, each).all(axis=0) for each in covers), np.zeros(whole.shape[1], bool)
        )
        schemes = Schemes(system, settings, scene.values, scene.inputs, tint_ramp(inked) if inked else (), in_site)
        colors = color_layer(schemes, layer.kind, _field_context(selector, scene, layer), paints, covered)
        return faded(colors, schemes.system.model, selector.structures, scene)

    stage = scene.inputs[0].morph and selector.system(scene).present.tobytes()  # its ligands come and go
    key = (
        stage,
        covers,
        in_site,
        inked and inked.outline.color,
        scene.resolved().page.background,  # into which earlier frames fade
        layer.representation,
        own,
        layer.paints,
        shared,
        spanned,
        settings,
        scene.values,
        selector.left_out(scene),
    )
    return results.get(scene, "colors", (key, parts, scene.parts, "color.scheme" in scene.settings), paint)


def _colors(selector: Selector, scene: Scene, layer: Layer, geometry: Geometry) -> Colors:
    if geometry.colors and geometry.caption and geometry.caption.has_swatches:
        return _contour_colors(selector, scene, layer, geometry.colors)
    colors, own = atom_colors(selector, scene, layer), geometry.colors
    if own is None:
        return colors
    if own.one_ink and is_one_ink(scene.resolved(layer)):
        own = own.one_ink
    elif layer.kind.of_map and has_tints(scene, layer):
        own = tinted_contours(own, scene.resolved(layer))
    sticks = None if own.as_sticks is None else atom_colors(selector, scene, Layer("sticks", "not polymer"))

    def join() -> Colors:
        keys = own.keys if layer.kind.basis is Basis.OTHER and not layer.kind.of_map else (*colors.keys, *own.keys)
        joined = with_own_colors(colors, own.table, own.owners, keys, own.lookup, layer.paints)
        if layer.kind.basis is Basis.CONTACTS:  # its lines keep their meaning in any colour
            joined = dataclasses.replace(joined, keys=keys)
        if sticks is not None and own.as_sticks is not None:
            copy, atom = own.as_sticks.T
            joined.table[:, -len(atom) :] = sticks.table[sticks.row[copy], atom]
        return joined

    return selector.frame(scene).get(scene, "own colors", (colors, geometry.colors, own.table.tobytes(), sticks), join)


def _contour_colors(selector: Selector, scene: Scene, layer: Layer, own: OwnColors) -> Colors:
    """The figure's paints are for the model, if there is one, apart from its colours for surfaces."""
    system, settings = selector.system(scene), scene.resolved(layer).color
    is_net = getattr(selector.own_settings(scene, layer), "kind", "") == "mesh"
    shared = [
        each
        for each in (Paint(settings.scheme), *scene.paints)
        if not len(system.model.atoms) or (each.color in SURFACE_SCHEMES and not is_net)
    ]
    tints = tint_ramp(scene.resolved(layer)) if has_tints(scene, layer) else ()
    paints = tuple(each for each in (*shared, *layer.paints) if not tints or each.color in FIELDS)

    def paint() -> Colors:
        schemes = Schemes(system, settings, scene.values, scene.inputs, tints)
        table = tinted_contours(own, scene.resolved(layer)) if tints else own
        return contour_colors(table, paints, schemes, _field_context(selector, scene, layer))

    return selector.frame(scene).get(scene, "own colors", (own, paints, settings, tints), paint)


def _field_context(selector: Selector, scene: Scene, layer: Layer) -> FieldContext:
    source = scene.resolved(layer).color.source
    return FieldContext(
        selector.system(scene), selector.drawn(scene, layer), scene.inputs, selector.maps(scene), source
    )


def _covers(selector: Selector, scene: Scene) -> tuple[str, ...]:
    """The selections of the opaque, uncut surfaces, inside which no ribbon is seen."""
    return tuple(
        selector.selection_of(scene, each)
        for each in selector.visible_layers(scene)
        if each.representation == "surface" and each.opacity == 1 and not scene.cutaways
        if scene.resolved(each).cut.depth is None and not scene.resolved(each).surface.of
    )
