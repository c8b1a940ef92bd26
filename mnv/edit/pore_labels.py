"""`--label pore`: the residues of a pore's narrowest places, as sticks with their names."""

import numpy as np
from msgspec.structs import replace

from mnv.analysis.pore import lining_atoms
from mnv.edit.checks import changed
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.geometry.membrane.pore import layer_pores
from mnv.scene.annotations import Label
from mnv.scene.layers import Layer
from mnv.scene.settings import Values
from mnv.structure import System
from mnv.structure.selection.describing import residues_text

_MOST_AT_ONE_PLACE = 4  # residues
_LINING: Values = {"atoms.join_ribbon": False, "cut.exempt": True}


def is_lining(layer: Layer) -> bool:
    """Whether `label_constrictions` made it."""
    return layer.representation == "sticks" and layer.settings == _LINING


def label_constrictions(state: State) -> State:
    """They become an ordinary layer and labels. Of subunits that are alike, the leftmost gets the label."""
    scene, system = state.scene, state.system
    pores = [pore for layer in scene.showing("pore") for pore in layer_pores(system, layer.selection)]
    if not pores:
        raise MnvError("There is no pore to label. Show one first.")
    model, shown = system.model, np.any(system.present, axis=0)
    places = model.atoms.xyz @ state.settled.camera.rotation[0]
    alike: dict[tuple[str, int], set[int]] = {}
    for pore in pores:
        for place in pore.constrictions():
            atoms = lining_atoms(system, pore, place)
            residues = model.atoms.residue[atoms[shown[atoms]]].tolist()
            keys = [(str(model.residues.name[each]), int(model.residues.number[each])) for each in residues]
            for key, residue in zip(keys, residues, strict=True):
                if key in list(dict.fromkeys(keys))[:_MOST_AT_ONE_PLACE]:
                    alike.setdefault(key, set()).add(residue)
    if not alike:
        raise MnvError("The residues at the pore's narrowest places are hidden.")

    leftmost = [min(each, key=lambda residue: places[model.residues.start[residue]]) for each in alike.values()]
    copy = f" and copy {system.copy_number[np.argmax(system.present.sum(axis=1))]}" * system.has_copies
    labels = [Label(_selection(system, [each]) + copy) for each in leftmost]
    labels = [each for each in labels if each not in scene.annotations.labels]
    sticks = Layer("sticks", _selection(system, sorted(set().union(*alike.values()))), settings=_LINING)
    annotations = replace(scene.annotations, labels=(*scene.annotations.labels, *labels))
    return changed(state, layers=(*state.layers, sticks), annotations=annotations) if labels else state


def _selection(system: System, members: list[int]) -> str:
    return residues_text(system, np.isin(system.model.atoms.residue, members)[None])
