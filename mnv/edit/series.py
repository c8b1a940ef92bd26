"""Taking a look, a view and a scale from elsewhere, so that a series of figures match."""

import dataclasses
import os
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from mnv.edit.checks import applies, changed, checked
from mnv.edit.inputs import BY_INPUT, set_assembly
from mnv.edit.parts import without_part
from mnv.edit.showing import atoms_on_show
from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.files import user_path
from mnv.formats.text import decode, normalize
from mnv.scene.annotations import Annotations
from mnv.scene.camera import Camera
from mnv.scene.items import Item, map_items
from mnv.scene.layers import Hidden, Layer
from mnv.scene.representations import Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.viewpoint import view_text
from mnv.store.document import SceneDocument
from mnv.store.reading import holds_scene, read_document
from mnv.structure import Kind

_LONGEST_VIEW = 100_000  # bytes


def view_source(view: str | os.PathLike[str] | Sequence[float]) -> str:
    """A view as text, from numbers, from the text itself, or from a file that holds it or a scene."""
    if not isinstance(view, str | os.PathLike):
        return " ".join(map(str, np.ravel(np.array(view, object))))
    path = user_path(view)
    if holds_scene(path):
        camera = read_document(path).scene.camera
        if camera.frame is None:
            raise MnvError(f"{path} holds no view.")
        return view_text(camera)
    if isinstance(view, str) and not os.path.exists(path) and sum(map(str.isdigit, view)) >= 12:  # noqa: PTH110
        return view
    try:
        with path.open("rb") as stream:
            return decode(normalize(stream.read(_LONGEST_VIEW)))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise MnvError(
            f"Cannot read the view {path}: {cause}. Name a file, or paste all of the view's numbers."
        ) from None


def like(state: State, document: SceneDocument) -> State:
    """Takes a stored scene's layers, colours, style, camera and size."""
    state = dataclasses.replace(take_look(state, document.scene), size=document.size)
    state = _with_ligands(state) if document.apo and not state.scene.has_automatic_layers else state
    if not state.scene.camera.frame or _lies_in_place(state, document.sphere):
        return state
    log.warning(
        f"{state.scene.inputs[0].name} lies elsewhere in space, so it is centred at the same scale. "
        "--overlay would superpose it."
    )
    return state.unchecked(replace(state.scene, camera=_centered(state)))


def take_look(state: State, source: Scene) -> State:
    """The figure keeps its own inputs and labels. What selects nothing in it is left out, with a note."""
    assembly = next((each.assembly for each in source.inputs if each.assembly), None)
    shows_one = any(each.assembly for each in state.scene.inputs)
    if not shows_one and any(assembly in each.assemblies for each in state.structures):
        state = set_assembly(state, assembly)
    lacking: list[str] = []

    def keep(item: Item) -> Item | None:
        if applies(item, state):
            return item
        lacking.append(repr(item.title if isinstance(item, Layer) else " and ".join(item.selections)))
        return None

    for part in (each for each in source.parts if not applies(each, state)):
        source = without_part(source, part)
        lacking.append(repr(part.name))
    # The figure's own parts stay, since its labels may name them.
    parts = {each.key: each for each in (*source.parts, *state.scene.parts)}
    state = state.unchecked(replace(state.scene, parts=tuple(parts.values())))
    own, focus = state.scene, source.camera.focus
    taken = map_items(replace(source, inputs=(), annotations=Annotations()), keep)
    was_fitted = any(each.placement for each in source.inputs)
    scene = replace(
        taken,
        inputs=own.inputs,
        parts=own.parts,
        layers=taken.layers or None,
        hidden=tuple(dict.fromkeys((*own.hidden, *taken.hidden))),
        settings=source.settings | dict([BY_INPUT] if own.is_overlay and not was_fitted else []),
        camera=replace(source.camera, focus=focus if keep(Hidden(focus)) else "", up="", face=""),
        annotations=replace(
            own.annotations,
            legend=source.annotations.legend,
            scale_bar=source.annotations.scale_bar,
            domain_bar=source.annotations.domain_bar,
            renames=source.annotations.renames,
        ),
    )
    if lacking:
        log.warning(f"{own.inputs[0].name} has nothing for {', '.join(dict.fromkeys(lacking))}, so that is left out.")
    return checked(state, state.unchecked(scene))


def _with_ligands(state: State) -> State:
    """With the automatic layers for the small molecules that no other layer draws."""
    composer, scene = state.composer, state.scene
    undrawn = (state.system.model.atom_kind > Kind.NUCLEIC) & ~atoms_on_show(state)
    automatic = composer.layers(replace(scene, layers=None))
    added = [each for each in automatic if each.visible and each.kind.form in (Form.STICKS, Form.SPHERES)]
    added = [each for each in added if each.kind.basis is Basis.ATOMS and (composer.drawn(scene, each) & undrawn).any()]
    return changed(state, layers=(*state.layers, *added)) if added else state


def _lies_in_place(state: State, sphere: tuple[float, float, float, float]) -> bool:
    """Whether this structure is where the other one was: a variant or a part of it, or a whole that holds it."""
    points, center, radius = state.composer.sample_positions(state.scene), sphere[:3], sphere[3] + 1
    distances = np.linalg.norm(points - center, axis=1)
    own_radius = np.linalg.norm(points - points.mean(axis=0), axis=1).max()
    apart = np.linalg.norm(points.mean(axis=0) - center)
    return bool(apart < 0.25 * radius or (distances < radius).mean() > 0.98 or apart + radius < 1.05 * own_radius)


def _centered(state: State) -> Camera:
    camera, name = state.scene.camera, state.scene.inputs[0].name
    own = state.composer.settle(replace(state.scene, camera=replace(camera, frame=None))).camera.frame
    assert own is not None and camera.frame is not None
    if max(own.half_width / camera.frame.half_width, own.half_height / camera.frame.half_height) > 1.1:
        log.warning(f"At that scale, {name} may run off the page. `--focus all` fits it in.")
    return replace(camera, frame=replace(camera.frame, center=own.center))
