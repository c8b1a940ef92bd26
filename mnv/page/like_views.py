"""Panels of one protein in several states, or of its relatives, are seen from the same side."""

import dataclasses
from collections.abc import Collection

import numpy as np
from msgspec.structs import replace

from mnv.analysis.superposition import superpose_main_chain
from mnv.arrays import Floats
from mnv.edit.state import State
from mnv.errors import log
from mnv.page.state import PageState
from mnv.scene.camera import IDENTITY, as_rotation
from mnv.structure.system import Component, combine


def with_like_views(page: PageState, keys: Collection[str]) -> PageState:
    """Each of these panels whose view is left to MNV turns as an earlier one, on which it is superposed for that."""
    panels, leaders = dict(page.panels), dict[str, State]()
    for key, state in page.figures.items():
        turns = ((each, _turn_onto(leader, state)) for each, leader in leaders.items() if key in keys)
        leader, turn = next((each for each in turns if each[1] is not None), ("", None))
        if turn is None:
            leaders[key] = state
            continue
        home = as_rotation(np.array(leaders[leader].settled.camera.home) @ turn)
        camera = replace(leaders[leader].scene.camera, home=home, frame=None, orient="auto", up="", face="")
        panels[key] = state.unchecked(replace(state.scene, camera=camera))
        log.warning(f"Panel {key} is seen as panel {leader} is, by superposing the two.")
    return dataclasses.replace(page, panels=panels)


def _turn_onto(leader: State, state: State) -> Floats | None:
    own, other = state.scene.camera, leader.scene.camera
    is_free = own.home is None and not own.focus and not other.focus
    is_asked_alike = not own.is_aimed or (own.orient, own.up, own.face) == (other.orient, other.up, other.face)
    if not (is_free and is_asked_alike) or state.composer is leader.composer or own.turn not in (other.turn, IDENTITY):
        return None
    pair = leader, state
    if any(len(each.structures) > 1 or each.structures[0].volumes for each in pair):
        return None
    model = combine([Component(each.structures[0], 1) for each in pair]).model
    shown = [np.asarray(each.system.present.any(axis=0)) for each in pair]
    inputs = model.chains.input[model.atom_chain]
    fixed, moving = inputs == 0, inputs == 1
    if sum(map(len, shown)) == len(inputs):  # unless several models are shown
        fixed, moving = (each & np.concatenate(shown) for each in (fixed, moving))
    fit = superpose_main_chain(model, fixed, moving)
    return None if fit is None or fit.is_poor else fit.matrix[:3, :3]
