"""The layers, labels and view of a site."""

from dataclasses import replace

import numpy as np

from mnv.analysis.interactions.search import FEW_RESIDUES, find_interactions
from mnv.analysis.interactions.surroundings import Surroundings
from mnv.arrays import Floats, Mask
from mnv.compose.site.atoms import SiteAtoms
from mnv.compose.site.labelling import site_labels
from mnv.compose.site.residues import around_subject, at_interface
from mnv.compose.site.subject import Note, choose_subject
from mnv.compose.site.viewing import Lining, best_direction, site_rotation, with_room
from mnv.errors import MnvError
from mnv.records import record
from mnv.scene.annotations import Label
from mnv.scene.layers import Layer
from mnv.scene.settings import Values
from mnv.structure import Kind, System, elements
from mnv.structure.selection.describing import either, residues_text

_USUAL_RESIDUES = 13  # those that only touch the subject are added up to this many
_RESIDUES_IN_SEARCH = 6  # of those, this many have a say in the view
_AROUND_RESIDUES = 2  # the most that are added to a subject that is itself residues
_TRACE_REACH = 22.0  # Å
_SHORTEST_GHOST = 5  # residues

# Layers that are lit and cut alike share one shading pass. Thin sticks have no hollows, so that pass is spared too.
_SHARED: Values = {"cut.exempt": True, "occlusion.strength": 0.0}
_CLEAR: Values = {**_SHARED, "atoms.show_through": 0.6}  # out of the haze that sets far residues back
_SUBJECT: Values = {
    **_CLEAR,
    "outline.boldness": 1.2,
    "atoms.bond_radius": 0.17,
    "atoms.ball_size": 0.2,
    "atoms.ion_size": 0.36,
    "atoms.join_ribbon": False,
}
_RESIDUES: Values = {
    **_SHARED,
    "outline.boldness": 0.7,
    "color.ligands": "#c4c8cf",
    "atoms.stick_radius": 0.15,
    "atoms.ion_size": 0.26,
    "atoms.multiple_bonds": False,
}
_PALER: Values = {"shading.wash": 0.35}
_GHOST: Values = {
    "depth_cue.ghost": True,
    "ribbon.helix_width": 1.6,
    "ribbon.helix_thickness": 0.3,
    "ribbon.strand_width": 1.5,
    "ribbon.strand_thickness": 0.35,
    "ribbon.coil_radius": 0.2,
    "ribbon.coil_smoothing": 0.25,
    "ribbon.nucleic_width": 1.0,
    "ribbon.nucleic_thickness": 0.5,
    "ribbon.bases": "none",
    "ribbon.dashes": False,
}


@record
class SitePlan:
    subject: str
    focus: str
    layers: tuple[Layer, ...]
    labels: tuple[Label, ...]
    rotation: Floats


def plan_site(system: System, selection: str, near: Floats | None, note: Note) -> SitePlan:
    mask = choose_subject(system, selection, note)
    model, selected = system.model, mask.any(axis=0)
    if not (model.atoms.element[selected] > elements.H).any():
        raise MnvError(f"A site needs heavy atoms, and {selection!r} has only beads, shapes or hydrogens.")
    contacts = find_interactions(system, mask)
    residues = np.unique(model.atoms.residue[selected])
    is_polymer = bool((model.residues.kind[residues] <= Kind.NUCLEIC).any())
    is_interface = len(residues) > FEW_RESIDUES and (is_polymer or len(residues) > 2 * FEW_RESIDUES)
    choice = at_interface(contacts, selection, note) if is_interface else around_subject(contacts, note)
    atoms = SiteAtoms(contacts, choice.lines, choice.needed, is_interface)
    most = min(_USUAL_RESIDUES, len(choice.needed) + _AROUND_RESIDUES) if is_polymer else _USUAL_RESIDUES

    trace = system.positions(np.isin(np.arange(len(model.atoms)), model.residues.trace))
    trace = trace[np.linalg.norm(trace - contacts.around.xyz[atoms.subject].mean(axis=0), axis=1) < _TRACE_REACH]
    shape, room, optional = atoms.shape(trace), max(most - len(choice.needed), 0), list(choice.optional)
    around, drawn = contacts.around, replace(atoms, residues=choice.needed + optional).drawn
    lining = [Lining(around.xyz[drawn & (around.residue == each)], choice.optional[each]) for each in optional]
    toward = best_direction(shape, lining[: min(room, _RESIDUES_IN_SEARCH)], near)
    atoms = replace(atoms, residues=choice.needed + [optional[i] for i in with_room(shape, lining, toward, room)])
    rotation = site_rotation(atoms.shape(trace), toward, near)

    subject = residues_text(system, contacts.around.mask(atoms.subject))
    layers = _layers(system, atoms, residues_text(system, mask) if is_interface else subject, choice.kinds)
    return SitePlan(
        subject, _atoms_text(system, contacts.around, atoms.with_waters), layers, site_labels(system, atoms), rotation
    )


def _layers(system: System, atoms: SiteAtoms, side: str, kinds: tuple[str, ...]) -> tuple[Layer, ...]:
    around = atoms.contacts.around
    bold = atoms.drawn & ((atoms.subject & (not atoms.is_interface)) | (around.kind == Kind.ION))
    rest = atoms.drawn & ~bold
    # An atom that is bonded to the subject must share its layer, for that bond to be drawn.
    bold[[row for row in np.flatnonzero(rest) if bold[around.neighbors[row]].any()]] = True
    # A side chain grows out of the ribbon, unless atoms of its backbone are drawn where they really are.
    phosphate = (
        (around.kind == Kind.NUCLEIC) & atoms.bound & np.isin(around.name, ("O3'", "O5'", "OP1", "OP2", "O1P", "O2P"))
    )
    unjoined = around.in_residue_of((rest & ~around.is_side_chain & (around.name != "CA")) | phosphate | bold)

    layers = [Layer("ribbon", settings=_GHOST)] * bool((system.model.residues.trace >= 0).sum() >= _SHORTEST_GHOST)
    # Residues that are the subject have their chain's colour, so those around them are paler.
    quiet = _RESIDUES | (_PALER if (bold & atoms.subject & (around.kind <= Kind.NUCLEIC)).any() else {})
    for name, rows, settings in (
        ("sticks", rest & ~unjoined, quiet),
        ("sticks", rest & unjoined, quiet | {"atoms.join_ribbon": False}),
        ("ball-stick", bold, _SUBJECT | {"atoms.coordination": _has_inner_metal(around, bold)}),
    ):
        if rows.any():
            layers.append(Layer(name, _atoms_text(system, around, rows), settings=settings))
    if atoms.lines:
        partners = _atoms_text(system, around, atoms.drawn)
        layers.append(
            Layer(
                "interactions",
                side,
                settings={**_CLEAR, "interactions.kinds": "+".join(kinds), "interactions.partners": partners},
            )
        )
    return tuple(layers)


def _has_inner_metal(around: Surroundings, bold: Mask) -> bool:
    """As a haem or a cluster has. The bonds of a free ion are drawn as interactions."""
    return bool((bold & elements.IS_METAL[around.element] & (np.bincount(around.residue)[around.residue] > 1)).any())


def _atoms_text(system: System, around: Surroundings, rows: Mask) -> str:
    """Residues are grouped by which of their parts are meant. Hydrogens are left out."""
    grouped: dict[str, list[int]] = {}
    for residue in np.unique(around.residue[rows]):
        own = around.residue == residue
        side = own & around.is_side_chain & (around.kind == Kind.PROTEIN)
        side &= rows[side].all()
        named = around.name[rows & own & ~side].tolist()
        parts = ["sidechain"] * bool(side.any()) + [f"name {'+'.join(named)}"] * bool(named)
        grouped.setdefault("" if rows[own].all() else " or ".join(parts), []).append(int(own.argmax()))
    texts = [residues_text(system, around.mask(firsts)) for firsts in grouped.values()]
    text = either([f"({text}) and ({part})" if part else text for text, part in zip(texts, grouped, strict=True)])
    return f"({text}) and not hydrogens" if (system.model.atoms.element == elements.H).any() else text
