"""How a membrane, a pore or glycans bear on the rest of a scene. Their code is imported only when they are there."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Floats, Mask
from mnv.geometry.building import Backdrop
from mnv.scene.layers import Layer
from mnv.scene.representations import Basis, Form
from mnv.scene.scene import Scene
from mnv.scene.settings import Values
from mnv.scene.view import POINTS_PER_MM
from mnv.structure import System, select

if TYPE_CHECKING:
    from mnv.analysis.membrane import Membrane

_LEAST_BILAYER = 20  # lipids; fewer are bound to the protein, and are part of the subject
_LIPID_WASH, _LIPID_CUT = 0.5, -6.0  # the second in Å before the middle of the view
_UPRIGHT = np.cos(np.radians(25))
# In ems: beside a pore for its profile, below and above that for its words, and over a membrane for a side's name.
_PLOT_WIDTH, _PLOT_ENDS, _SIDE_LABEL = 14.0, np.array([-2.8, 1.6]), 1.4
_PLOT_SHARE = 0.38  # of the page's width, at most


def drawn_membrane(scene: Scene, system: System) -> "Membrane | None":
    """That of the first membrane layer on show."""
    for layer in scene.showing("membrane"):
        from mnv.geometry.membrane.placing import placed_membrane

        return placed_membrane(system, layer.selection, scene.resolved(layer).membrane)
    return None


def membrane_crossings(scene: Scene, system: System) -> Sequence[tuple[int, int]]:
    """The first and last residue of each pass through the membrane, if one is drawn."""
    if (membrane := drawn_membrane(scene, system)) is None:
        return ()
    from mnv.analysis.membrane import crossings

    return crossings(system, membrane)


def upright_axis(scene: Scene, system: System, *, in_lipids: bool = False) -> Floats | None:
    """The normal of the membrane, if it or a pore is drawn or an orientation is asked for; else a pore's axis."""
    if membrane := drawn_membrane(scene, system):
        return membrane.normal
    if not (in_lipids or scene.showing("pore")) and scene.camera.orient == "auto":
        return None
    from mnv.analysis.membrane import find_membrane
    from mnv.geometry.membrane.pore import layer_pores

    pores = [pore for layer in scene.showing("pore") for pore in layer_pores(system, layer.selection)]
    membrane = find_membrane(system)
    return membrane.normal if membrane and len(pores) != 1 else pores[0].axis if pores else None


def is_upright(axis: Floats, rotation: Floats) -> bool:
    return bool(abs(axis @ rotation[1]) > _UPRIGHT)


def with_room(scene: Scene, system: System, backdrops: Sequence[Backdrop], balls: Floats, rotation: Floats) -> Floats:
    """The `balls` (n, 4) that a frame must hold, with a membrane as this view has it, and room for words and plots."""
    extents = [each.extent(rotation[2]) for each in backdrops]
    balls = np.concatenate([balls, *extents])
    sides = any(scene.resolved(each).membrane.labels for each in scene.showing("membrane"))
    profiles = [each for each in scene.showing("pore") if scene.resolved(each).pore.profile]
    if not sides and not profiles:
        return balls
    from mnv.geometry.membrane.pore import layer_pores

    settings, seen = scene.resolved(), balls[:, :3] @ rotation.T
    right, ems = (seen[:, 0] + balls[:, 3]).max(), settings.page.width * POINTS_PER_MM / settings.label.size
    pores = [pore for each in profiles for pore in layer_pores(system, each.selection)]
    pores = [each for each in pores if is_upright(each.axis, rotation)]
    plot = min(_PLOT_WIDTH, _PLOT_SHARE * ems) if pores else 0.0
    em = (right - (seen[:, 0] - balls[:, 3]).min()) / (ems - plot)  # in Å
    room = [balls]
    if sides and (membrane := drawn_membrane(scene, system)):
        lift = np.append(_SIDE_LABEL * em * membrane.normal, 0)
        room += [each + way * lift for each in extents for way in (-1, 1)]
    for pore in pores:
        heights = pore.centers @ rotation[1]
        corners = [(right + plot * em, y, seen[:, 2].mean()) for y in (heights.min(), heights.max()) + _PLOT_ENDS * em]
        room.append(np.column_stack([corners @ rotation, np.zeros(2)]))
    return np.concatenate(room)


def opened_pore(scene: Scene, layers: Sequence[Layer]) -> str | None:
    """The selection of a pore that is shown between two of its subunits, if it has a ring of them.

    That suits ribbons of the whole protein, from the side. Solids are cut by a plane instead.
    """
    pores = [each for each in scene.showing("pore") if scene.resolved(each).pore.open]
    if len(pores) != 1 or scene.camera.orient == "top" or scene.resolved().cut.depth is not None:
        return None
    of_atoms = [each for each in layers if each.visible and each.kind.basis is Basis.ATOMS]
    ribbons = {each.selection for each in of_atoms if each.kind.form is Form.RIBBON}
    solid = not ribbons & {"", "polymer", "protein"} or any(each.kind.form is Form.SURFACE for each in of_atoms)
    return None if solid else pores[0].selection


def in_the_way(system: System, pore_selection: str) -> Mask | None:
    """What is hidden to show the `opened_pore`."""
    from mnv.analysis.pore.ring import front_and_back
    from mnv.geometry.membrane.pore import layer_pores

    pores = layer_pores(system, pore_selection)
    return front_and_back(system.whole, pores[0]) if len(pores) == 1 else None


def has_bilayer(system: System) -> bool:
    return bool(np.count_nonzero(system.lipids) >= _LEAST_BILAYER)


def with_lipids_behind(automatic: tuple[Layer, ...], system: System, *, is_cut: bool) -> tuple[Layer, ...]:
    """A bilayer's lipids pale, and those in front of the protein go."""
    settings: Values = {"shading.wash": _LIPID_WASH}
    if is_cut:
        settings["cut.depth"] = _LIPID_CUT
    lipids = Layer("sticks", "lipid and not hydrogens", settings=settings)
    return (*uncluttered(automatic, system, membrane=True, pore=False), lipids)


def uncluttered(automatic: tuple[Layer, ...], system: System, membrane: bool, pore: bool) -> tuple[Layer, ...]:
    """A drawn membrane stands for a simulation's lipids. Ions, and what holds them, would cover a pore's filter."""
    layers, simulated = [], membrane and has_bilayer(system)
    for layer in automatic:
        unwanted = ["lipid"] if simulated else []
        if pore:
            unwanted += ["ion", *["polymer"] * (layer.kind.form is Form.STICKS and layer is not automatic[0])]
        if not unwanted or not layer.visible or layer.kind.basis is not Basis.ATOMS or layer.kind.form is Form.RIBBON:
            layers.append(layer)
            continue
        rest = f"({layer.selection or layer.kind.selection}) and not ({' or '.join(unwanted)})"
        if select(system, rest, allow_empty=True).any():
            layers.append(replace(layer, selection=rest))
    return tuple(layers)


def without_symbols(scene: Scene, layer: Layer, selection: str) -> str:
    """A layer's atoms, less the sugars that symbols stand for. Their links stand for the side chains that hold them."""
    if layer.kind.basis is not Basis.ATOMS or layer.kind.form is Form.RIBBON:
        return selection
    for symbols in scene.showing("glycans"):
        if not scene.resolved(symbols).glycans.keep_atoms:
            sugars = f"byres (sugar and ({symbols.selection}))" if symbols.selection else "sugar"
            holders = f" or (byres ((protein and not hydrogens) within 1.9 of (({sugars}) and not hydrogens)))"
            selection = f"({selection}) and not (({sugars}){holders * (layer.kind.form is Form.STICKS)})"
    return selection
