"""Close-ups of sites, and cutaways."""

from collections.abc import Sequence
from typing import Any, TypeVar

from msgspec.structs import replace

from mnv.arrays import Floats
from mnv.compose.accessories import docked_poses
from mnv.compose.maps import color_source, colors_by_map, site_nets
from mnv.edit.annotations import needs_color_bar, with_color_bar
from mnv.edit.checks import changed, checked
from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.scene.annotations import Annotations
from mnv.scene.camera import Camera, as_rotation
from mnv.scene.items import Item
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form
from mnv.scene.settings import Values
from mnv.scene.site import Cutaway, Site
from mnv.volume.choice import find_map

_THIN: Values = {"atoms.stick_radius": 0.07, "atoms.multiple_bonds": False, "outline.boldness": 0.5, "cut.exempt": True}
_INHERITED = ("map.level", "map.blur", "map.signed")

Listed = TypeVar("Listed", bound=Item)


def main_ligand(state: State) -> str | None:
    """A selection for the ligand, cluster or metal that `set_site(state, "ligand")` takes; None if there is none."""
    from mnv.compose.site import subject

    return subject.main_ligand(state.system)


def ligand_choices(state: State) -> dict[str, str]:
    """Titles and selections of the ligands that a site could show, the main one first."""
    from mnv.compose.site import subject

    return subject.ligand_choices(state.system)


def set_site(state: State, selection: str, near: Floats | None = None, *, quiet: bool = False) -> State:
    """Turns the figure into a close-up, in place of any other. A view close to `near` wins if it is nearly as good.

    The figure's ribbons give way to the site's, as do atoms that would be drawn over its subject.
    """
    from mnv.compose.site.plan import plan_site

    Site(selection, selection).validate()
    if not len(state.system.model.atoms):
        raise MnvError("A map has no atoms, and so no site. Give its model too.")
    state = remove_site(state)
    if near is None and state.scene.camera.is_aimed:  # the close-up of an upright figure should not hang upside down
        near = state.settled.camera.rotation
    scene, plan = state.scene, plan_site(state.system, selection, near, log.debug if quiet else log.warning)
    subject = state.composer.select(scene, plan.subject)

    def gives_way(layer: Layer) -> bool:
        if layer.kind.of_map:
            return not layer.selection or state.system.count(state.composer.drawn(scene, layer) & ~subject) > 0
        if layer.kind.basis is not Basis.ATOMS or layer.kind.form is Form.SURFACE:
            return False
        return layer.kind.form is Form.RIBBON or bool((state.composer.drawn(scene, layer) & subject).any())

    replaced = tuple(filter(gives_way, scene.layers or ()))
    kept = tuple(each for each in scene.layers or () if each not in replaced)
    # The polymer keeps the colours that its ribbons had.
    paints = tuple(
        replace(
            paint, selection=" and ".join(f"({each})" for each in (paint.selection, layer.selection, "polymer") if each)
        )
        for layer in replaced
        if layer.kind.form is Form.RIBBON
        for paint in layer.paints
    )
    layers = tuple(each if each.kind.color else replace(each, paints=paints) for each in plan.layers)
    layers += _nets(state, plan.subject, replaced, kept) + _other_poses(state, plan.subject)
    after = changed(
        state,
        sites=(Site(selection, plan.subject, layers, plan.labels, replaced),),
        layers=(*layers, *kept),
        cutaways=(*scene.cutaways, Cutaway(plan.subject)),
        camera=Camera(as_rotation(plan.rotation), focus=plan.focus),
        annotations=replace(scene.annotations, labels=(*plan.labels, *scene.annotations.labels), offsets={}),
    )
    return with_color_bar(state, after)


def typed_site(state: State) -> State | None:
    """The figure with nothing but its site chosen afresh, if it still holds all that this gives; else None."""
    scene = state.scene
    if not scene.sites:
        return None
    bare = replace(scene, sites=(), layers=None, cutaways=(), annotations=Annotations())
    try:
        fresh = set_site(state.unchecked(bare), scene.sites[0].selection, quiet=True)
    except MnvError:
        return None
    layers, labels = fresh.layers, fresh.scene.annotations.labels
    same = state.layers[: len(layers)] == layers and scene.annotations.labels[: len(labels)] == labels
    return fresh if same and fresh.scene.cutaways[0] in scene.cutaways else None


def _other_poses(state: State, subject: str) -> tuple[Layer, ...]:
    """As thin sticks around the one whose contacts are drawn."""
    model = state.system.model
    posed = docked_poses(model) & state.composer.select(state.scene, subject).any(axis=0)
    if not posed.any():
        return ()
    others = f"input {model.chains.input[model.atom_chain[posed.argmax()]] + 1} and not (({subject}) or hydrogens)"
    return (Layer("sticks", others, settings=_THIN),)


def _nets(state: State, subject: str, replaced: Sequence[Layer], kept: Sequence[Layer]) -> tuple[Layer, ...]:
    """Density around the subject, at the levels that the figure had, unless it has some there already."""
    if any(each.kind.of_map for each in kept):
        return ()
    maps = state.composer.maps(state.scene)
    had = {find_map(maps, state.scene.resolved(each).map.source): each for each in replaced if each.kind.of_map}
    source = color_source(maps, state.scene.resolved().color.source) if colors_by_map(state.scene) else None
    nets = site_nets(maps, [each for each in maps if each is not source], subject)

    def inherited(net: Layer) -> Values:
        earlier = had.get(find_map(maps, str(net.settings.get("map.source", ""))))
        return {name: value for name, value in (earlier.settings if earlier else {}).items() if name in _INHERITED}

    return tuple(replace(each, settings=each.settings | inherited(each)) for each in nets)


def remove_site(state: State) -> State:
    """With all that it added, and its view."""
    scene = state.scene
    if not scene.sites:
        return state
    site = scene.sites[0]

    def without(listed: tuple[Listed, ...], own: tuple[Item, ...]) -> tuple[Listed, ...]:
        """A layer of the site that was restyled or hidden is still the site's."""
        return tuple(each for each in listed if _identity(each) not in map(_identity, own))

    scene = replace(
        scene,
        sites=(),
        layers=(*site.replaced, *without(scene.layers or (), site.layers)) or None,
        cutaways=without(scene.cutaways, (Cutaway(site.subject),)),
        camera=Camera(),
        annotations=replace(scene.annotations, labels=without(scene.annotations.labels, site.labels)),
    )
    if needs_color_bar(state.scene) and not needs_color_bar(scene):
        scene = replace(scene, annotations=replace(scene.annotations, legend=False))
    return checked(state, state.unchecked(scene))


def site_interactions(state: State) -> list[dict[str, Any]]:
    from mnv.analysis.interactions.search import find_interactions
    from mnv.analysis.interactions.table import interaction_rows
    from mnv.compose.site.subject import choose_subject

    subjects = [choose_subject(state.system, each.selection, log.debug) for each in state.scene.sites]
    return [row for each in subjects for row in interaction_rows(find_interactions(state.system, each))]


def add_cutaway(state: State, selection: str) -> State:
    cutaway = Cutaway(selection)
    return state if cutaway in state.scene.cutaways else changed(state, cutaways=(*state.scene.cutaways, cutaway))


def _identity(item: Item) -> object:
    if isinstance(item, Layer):
        return item.selection or (item.representation, "depth_cue.ghost" in item.settings), item.kind.basis
    return item
