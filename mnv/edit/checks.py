"""The checks that every edit passes, so that whatever is accepted can be drawn, saved and opened again."""

from collections.abc import Callable
from functools import partial

import numpy as np
from msgspec.structs import replace

from mnv.analysis.measuring import angle_corners, nearest_atoms
from mnv.annotate.naming import label_targets
from mnv.edit.map_checks import check_maps
from mnv.edit.state import State
from mnv.errors import MnvError, log
from mnv.scene.annotations import Angle, Arrow, Distance, Label
from mnv.scene.items import Item, items
from mnv.scene.layers import Layer, Paint
from mnv.scene.representations import Form
from mnv.scene.scene import Scene
from mnv.scene.validation import check_scene, setting_selections
from mnv.structure import select

Check = Callable[[State], None]


def changed(state: State, **fields: object) -> State:
    """`state` with these fields of its scene replaced, and checked."""
    return checked(state, state.unchecked(replace(state.scene, **fields)))


def checked(before: State | None, after: State) -> State:
    """`after`, or an MnvError for what the step from `before` has broken.

    A stored scene may hold something that selects nothing. That was no fault of this step, and does not stop it.
    """
    scene = after.scene
    check_scene(scene, before.scene if before else None)
    if before is None and scene.layers is None:  # the next step may replace the automatic layers, unchosen
        after.composer.system(scene)
    else:
        after.composer.visible_layers(scene)
    same_atoms = before is not None and (before.composer, before.scene.inputs) == (after.composer, scene.inputs)
    old = _checks(before) if before else {}
    for key, check in _checks(after).items():
        if before is None or key not in old or (not same_atoms and not passes(check, after) and passes(check, before)):
            check(after)
    if scene.values and not (same_atoms and before and before.scene.values is scene.values):
        check_colors(after)
    return after


def adopt_scene(state: State, start: Scene, result: State) -> State:
    """Takes over what a slow edit changed from `start` to `result`, and keeps what else was changed meanwhile."""
    fields = {
        name: new for name in start.__struct_fields__ if (new := getattr(result.scene, name)) != getattr(start, name)
    }
    return checked(state, State(result.composer, replace(state.scene, **fields), state.size))


def check_colors(state: State) -> None:
    for layer in state.composer.visible_layers(state.scene):
        state.composer.atom_colors(state.scene, layer)


def passes(check: Check, state: State) -> bool:
    try:
        check(state)
    except MnvError:
        return False
    return True


def applies(item: Item, state: State) -> bool:
    """Whether the figure's atoms have what `item` asks for."""
    return passes(partial(_check_item, item), state)


def check_match(selection: str, state: State) -> None:
    if selection != "all" and not state.composer.select_with_hidden(state.scene, selection).any():
        select(state.system, selection)  # whose error says what the file has


def _checks(state: State) -> dict[object, Check]:
    """By what they check: an item's identity, or a selection."""
    scene = state.scene
    unseen = {id(each) for layer in scene.layers or () if not layer.visible for each in (layer, *layer.paints)}
    checks: dict[object, Check] = {
        id(each): partial(_check_item, each) for each in items(scene) if id(each) not in unseen
    }
    return checks | {
        each: partial(check_match, each) for each in (*scene.camera.selections, *setting_selections(scene)) if each
    }


def _check_item(item: Item, state: State) -> None:
    system = state.system.whole
    if isinstance(item, Label) and item.series and not (system.model.residues.trace >= 0).any():
        raise MnvError(f"This structure has no protein or nucleic acid, so it has no {item.series} to mark.")
    for selection in item.selections:
        check_match(selection, state)
    if isinstance(item, Layer | Paint):
        check_maps(item, state)
    if isinstance(item, Layer) and item.kind.form is Form.RIBBON:
        _check_ribbon(item.selection, state)
    elif isinstance(item, Layer) and item.representation in ("membrane", "pore", "glycans"):
        from mnv.edit.supplement_checks import check_layer

        check_layer(item, state)
    elif isinstance(item, Layer) and item.representation == "motion":
        _check_two_states(state)
    elif isinstance(item, Label):
        if not label_targets(system, item, np.any(system.present, axis=0)) and item.series and not item.marks_termini:
            log.warning(f"{item.selection!r} labels nothing, since there are no {item.series} there.")
    elif isinstance(item, Angle) and angle_corners(system, *item.selections) is None:
        raise MnvError(f"An arm of the angle at {item.second!r} has no length. Choose three different places.")
    elif isinstance(item, Arrow) and len(item.selections) == 2 and angle_corners(system, *item.selections) is None:
        raise MnvError(f"{item.first!r} and {item.second!r} have the same centre, so there is no arrow.")
    elif isinstance(item, Distance) and nearest_atoms(system, item.first, item.second) is None:
        raise MnvError(f"{item.first!r} and {item.second!r} are the same atoms, so there is no distance.")


def _check_two_states(state: State) -> None:
    from mnv.analysis.states import two_states

    if len(state.structures) < 2 or state.scene.inputs[0].morph:
        raise MnvError("Motion arrows lead from one structure to another. Overlay two, and not as a morph.")
    if len(two_states(state.system)[0]) < 3:
        raise MnvError("There are no motion arrows, since no chain of one structure lies on a like chain of the other.")


def _check_ribbon(selection: str, state: State) -> None:
    polymer, own = (state.composer.select_with_hidden(state.scene, each) for each in ("polymer", selection))
    where = f"The selection {selection!r}" if selection else "This structure"
    if not (polymer & own).any():
        raise MnvError(f"{where} has no protein or nucleic acid for a ribbon. Show it as ball-stick.")
    trace = state.system.model.residues.trace
    if not own[:, trace[trace >= 0]].any():
        log.warning(f"{where} has none of the backbone atoms that a ribbon follows. Put byres before it.")
