"""Every change to a page: a function that takes its state and returns a checked one, or raises."""

import dataclasses
import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from numbers import Real

import numpy as np
from msgspec.structs import replace

from mnv.arrays import Floats
from mnv.compose.own_looks import with_own_look
from mnv.compose.supplements import upright_axis
from mnv.edit import view
from mnv.edit.annotations import needs_color_bar, show_legend
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.page.mosaic import LETTERS, Mosaic, check_count
from mnv.page.state import PageState, Panel
from mnv.scene.annotations import Annotations, Label
from mnv.scene.camera import Camera
from mnv.scene.journals import load_journal
from mnv.scene.sizing import DEFAULT_SIZE, checked_dpi, parse_length
from mnv.structure import Kind

Turns = tuple[tuple[str, float], ...]
"""Degrees about the page's x, y or z, one after another."""

_TURN = re.compile(r"([xyz])\s*([+-]?\d{1,3}(?:\.\d+)?)\s*")
_OF_THE_WHOLE = ("membrane", "pore", "glycans", "motion")  # layers that mean nothing in a close-up
_SAME_UP, _SAME_SIDE = 0.9, 0.5  # cosines
_SIDES = 10.0, 5000.0  # mm


# Panels


def set_panel(page: PageState, key: str, panel: Panel) -> PageState:
    keys = page.layout.keys if page.layout else tuple(LETTERS)
    if key not in keys:
        if page.layout:
            raise MnvError(f"The layout {str(page.layout)!r} has no panel {key!r}. It has {', '.join(keys)}.")
        raise MnvError(f"A panel is named by one letter, not {key!r}. A page has a limit of {len(keys)} panels.")
    panels = {**page.panels, key: _sharing_data(panel, page)}
    return dataclasses.replace(page, panels={each: panels[each] for each in keys if each in panels})


def add_panel(page: PageState, panel: Panel) -> PageState:
    """Under the first letter that is free."""
    if page.layout is None:
        check_count(len(page.panels) + 1)
        return set_panel(page, next(each for each in LETTERS if each not in page.panels), panel)
    if not (free := [key for key in page.layout.keys if key not in page.panels]):
        raise MnvError(f"The layout {str(page.layout)!r} has no place for a panel after {page.layout.keys[-1]}.")
    return set_panel(page, free[0], panel)


def remove_panel(page: PageState, key: str) -> PageState:
    """With no layout, the later panels move up a letter."""
    panel_of(page, key)
    kept = {each: panel for each, panel in page.panels.items() if each != key}
    return dataclasses.replace(page, panels=kept) if page.layout else _in_order(page, list(kept.values()))


def move_panel(page: PageState, key: str, to: str) -> PageState:
    """It takes the other's place and letter, and those between move along."""
    keys, panels = list(page.panels), list(page.panels.values())
    panel_of(page, key), panel_of(page, to)
    panels.insert(keys.index(to), panels.pop(keys.index(key)))
    return dataclasses.replace(page, panels=dict(zip(keys, panels, strict=True)))


def add_view(page: PageState, turns: Turns, of: str | None = None) -> PageState:
    """One more view of a figure, by default the first. Labels that were moved by hand find new places."""
    state = view.hold_orientation(figure_of(page, of))
    for axis, degrees in turns:
        state = view.rotate(state, *(degrees * (axis == each) for each in "xyz"))
    state = _without_pore_end_on(state)
    annotations = replace(state.scene.annotations, offsets={}, texts=())
    return add_panel(page, state.unchecked(replace(state.scene, annotations=annotations)))


def _without_pore_end_on(state: State) -> State:
    """It would be a lid on the channel, and the subunits that made way for it come back."""
    scene = state.scene
    axis = upright_axis(scene, state.system) if scene.showing("pore") else None
    if axis is None or abs(axis @ scene.camera.rotation[2]) < _SAME_UP:
        return state
    from mnv.edit.pore_labels import is_lining

    of_pore = [each for each in scene.layers or () if each.representation == "pore" or is_lining(each)]
    kept = tuple(each for each in scene.layers or () if each not in of_pore)
    if any(map(is_lining, of_pore)):  # whose labels would all point to one spot
        labels = tuple(each for each in scene.annotations.labels if each.text or each.series or each.marks_termini)
        scene = replace(scene, annotations=replace(scene.annotations, labels=labels))
    first = state.layers[0]
    wash = with_own_look(scene.resolved(first), scene, first, 1.0).shading.wash  # to stay as pale as in the side view
    return state.unchecked(replace(scene, layers=kept or None).with_settings({"shading.wash": wash}))


def add_views(page: PageState, views: Sequence[Turns], of: str | None = None) -> PageState:
    """With no layout, they stand after their figure and the views that it has already, and later panels move along."""
    source = figure_of(page, of)

    def is_view(panel: Panel) -> bool:
        if not isinstance(panel, State) or panel.composer is not source.composer or panel.scene.camera.focus:
            return False
        return not np.allclose(_rotation(panel), _rotation(source))

    for turns in views:
        later = list(page.panels)[list(page.panels).index(of or next(iter(page.figures))) + 1 :]
        place = None if page.layout else next((key for key in later if not is_view(page.panels[key])), None)
        before, page = page, add_view(page, turns, of)
        (new,) = page.panels.keys() - before.panels.keys()
        page = move_panel(page, new, place) if place and LETTERS.index(place) < LETTERS.index(new) else page
    return page


def _rotation(state: State) -> Floats:
    return state.settled.camera.rotation


def add_inset(page: PageState, selection: str, of: str | None = None, *, quiet: bool = False) -> PageState:
    """A close-up of a site, seen as nearly as it allows as in the figure's last view that has the same way up."""
    from mnv.edit.site import set_site

    state = figure_of(page, of)
    scene = state.scene
    views = [each for each in page.figures.values() if each.composer is state.composer and not each.scene.sites]
    rotations = [_rotation(each) for each in (state, *views)]
    *earlier, near = (each for each in rotations if each[1] @ rotations[0][1] > _SAME_UP)
    layers = scene.layers and (tuple(each for each in scene.layers if each.representation not in _OF_THE_WHOLE) or None)
    annotations = Annotations(labels=_ligand_names(state, selection), renames=scene.annotations.renames)
    bare = replace(scene, layers=layers, annotations=annotations, camera=Camera())
    whole = view.set_size(state.unchecked(bare), DEFAULT_SIZE)
    close = set_site(whole, selection, near, quiet=quiet)
    if earlier and _rotation(close)[2] @ near[2] < _SAME_SIDE:  # or it might be the first view's mirror image
        close = set_site(whole, selection, earlier[0], quiet=True)
    return add_panel(
        page,
        show_legend(close, needs_color_bar(close.scene) and (scene.annotations.legend or not needs_color_bar(scene))),
    )


def _ligand_names(state: State, selection: str) -> tuple[Label, ...]:
    """The figure's labels that give the inset's ligand a name, however each spells its selection."""
    is_polymer = state.system.model.atom_kind <= Kind.NUCLEIC
    named = [
        (each, state.composer.select(state.scene, each.selections[0]))
        for each in state.scene.annotations.labels
        if each.text
    ]
    return tuple(
        label
        for label, atoms in named
        if not (atoms & is_polymer).any() and (atoms & state.composer.select(state.scene, selection)).any()
    )


def edit_figures(page: PageState, keys: Collection[str], edit: Callable[..., State], *arguments: object) -> PageState:
    """An edit of a figure, for the panels named or, with none, for all that it suits."""
    refusals = []
    for key in keys or page.figures:
        try:
            page = set_panel(page, key, edit(figure_of(page, key), *arguments))
        except MnvError as error:
            refusals.append(MnvError(f"Panel {key}: {error}"))
    if refusals and (keys or len(refusals) == len(page.figures)):
        raise refusals[0]
    return page


# The page


def set_layout(page: PageState, layout: str | Sequence[Sequence[str]] | None) -> PageState:
    """The panels take its places in the order of their letters. With None, MNV finds a layout."""
    mosaic = None if layout is None else Mosaic.parse(layout)
    if mosaic and len(mosaic.keys) < len(page.panels):
        raise MnvError(
            f"The layout {str(mosaic)!r} has places for {len(mosaic.keys)} of the {len(page.panels)} panels."
        )
    return _in_order(dataclasses.replace(page, layout=mosaic), list(page.panels.values()))


def set_width(page: PageState, width: str | float | None) -> PageState:
    return dataclasses.replace(page, width=_side(width, "width"))


def set_height(page: PageState, height: str | float | None) -> PageState:
    return dataclasses.replace(page, height=_side(height, "height"))


def set_dpi(page: PageState, dpi: float) -> PageState:
    return dataclasses.replace(page, dpi=checked_dpi(dpi))


def set_journal(page: PageState, name: str) -> PageState:
    load_journal(name := str(name).strip().lower())
    return dataclasses.replace(page, journal=name)


# Reading and checking


def panel_of(page: PageState, key: str) -> Panel:
    if key not in page.panels:
        raise MnvError(f"The page has no panel {key!r}. It has {', '.join(page.panels) or 'none'}.")
    return page.panels[key]


def figure_of(page: PageState, key: str | None) -> State:
    """With None, the first."""
    if key is None and not page.figures:
        raise MnvError("The page has no panel that shows a structure or a map.")
    panel = panel_of(page, next(iter(page.figures)) if key is None else key)
    if not isinstance(panel, State):
        raise MnvError(f"Panel {key} is the picture {panel.name}, which MNV cannot change.")
    return panel


def check_complete(page: PageState) -> None:
    if page.layout and (empty := [key for key in page.layout.keys if key not in page.panels]):
        raise MnvError(f"Panel {', '.join(empty)} of the layout {str(page.layout)!r} is empty. Write . for a gap.")
    if not page.panels:
        raise MnvError("The page has no panels.")


def parse_views(text: str) -> tuple[Turns, ...]:
    """From `y90,x-90`. Turns with no comma between them, as in `y90x30`, make one view."""
    views = [each.strip() for each in str(text).lower().split(",")]
    for each in views:
        if not each or _TURN.sub("", each):
            raise MnvError(f"{each!r} is not a view. Give an axis and degrees, as in y90 or y90,x-90.")
    check_count(len(views) + 1)
    return tuple(tuple((axis, float(degrees)) for axis, degrees in _TURN.findall(each)) for each in views)


def _side(length: str | float | None, what: str) -> float | None:
    if length is None:
        return None
    millimeters = parse_length(length if isinstance(length, Real) else str(length))
    if not (math.isfinite(millimeters) and _SIDES[0] <= millimeters <= _SIDES[1]):
        raise MnvError(f"A page's {what} must be from {_SIDES[0]:g} to {_SIDES[1]:g} mm, not {millimeters:g} mm.")
    return millimeters


def _in_order(page: PageState, panels: Sequence[Panel]) -> PageState:
    keyed: Mapping[str, Panel] = dict(zip(page.layout.keys if page.layout else LETTERS, panels, strict=False))
    return dataclasses.replace(page, panels=keyed)


def _sharing_data(panel: Panel, page: PageState) -> Panel:
    """A figure of the same files as another takes its composer, so that the two share their geometry."""
    if not isinstance(panel, State) or any(each.composer is panel.composer for each in page.figures.values()):
        return panel
    own = [each.source.checksum for each in panel.structures]
    for other in page.figures.values():
        if own == [each.source.checksum for each in other.structures]:
            return dataclasses.replace(panel, composer=other.composer)
    return panel
