"""The changes to a page that only the window makes."""

import dataclasses
from collections.abc import Sequence

from msgspec.structs import replace

from mnv.annotate.markup import literal
from mnv.edit.annotations import show_legend
from mnv.edit.checks import changed
from mnv.edit.inputs import BY_INPUT
from mnv.edit.layers import hide
from mnv.edit.look import add_paint, reset_settings, set_style
from mnv.edit.state import State
from mnv.edit.view import hold_orientation, set_camera
from mnv.errors import MnvError
from mnv.gui.model.document import Document
from mnv.page import edits
from mnv.page.opening import open_panel
from mnv.page.state import PageState
from mnv.page.storing import open_page
from mnv.scene.annotations import FreeText
from mnv.scene.camera import Camera
from mnv.scene.layers import Paint
from mnv.scene.style import Style
from mnv.store.pages import stored_kind

_EARLIER = "#dcdcd8"


def with_files(page: PageState, inputs: Sequence[str]) -> PageState:
    for source in inputs:
        panels = open_page(source).panels.values() if stored_kind(source) == "page" else [open_panel(source)]
        for panel in panels:
            page = edits.add_panel(page, panel)
    return page


def as_overview(page: PageState) -> PageState:
    """Of its one figure."""
    from mnv.page.overview import add_overview

    figure = edits.figure_of(page, None)
    # The window holds even a view that nobody chose.
    loose = set_camera(figure, Camera())
    return add_overview(dataclasses.replace(page, panels={}), loose if hold_orientation(loose) == figure else figure)


def with_copy(page: PageState, of: str) -> PageState:
    """A second domain bar would only repeat the first."""
    figure = hold_orientation(edits.figure_of(page, of))
    return edits.add_panel(page, changed(figure, annotations=replace(figure.scene.annotations, domain_bar=False)))


def _shown_structures(figure: State) -> list[int]:
    """The numbers of the inputs that have atoms on show."""
    model = figure.system.model
    return sorted(
        {each + 1 for each in model.chains.input[model.atom_chain[figure.system.present.any(axis=0)]].tolist()}
    )


def with_each_alone(page: PageState, of: str) -> PageState:
    """The structures of an overlay one by one, in its view and under their names. They stand before it."""
    overlay = hold_orientation(edits.figure_of(page, of))
    numbers, place = _shown_structures(overlay), list(page.panels).index(of)
    if len(numbers) < 2:
        raise MnvError("This figure shows only one structure.")
    together = overlay
    if len(numbers) == 2 and _is_colored_by_parts(overlay):
        # The two would look alike, so the first turns grey. The colour of an input would be left only on its ligands.
        overlay = reset_settings(overlay, BY_INPUT[:1]) if BY_INPUT in overlay.scene.settings.items() else overlay
        together = add_paint(overlay, Paint(_EARLIER, f"input {numbers[0]}"))
    page = edits.set_panel(page, of, show_legend(together))
    for count, number in enumerate(numbers):
        page = edits.add_panel(page, _alone(overlay, number, [each for each in numbers if each != number]))
        keys = list(page.panels)
        page = edits.move_panel(page, keys[-1], keys[place + count])
    return page


def with_style(page: PageState, style: Style) -> PageState:
    return edits.edit_figures(page, (), lambda figure: Document(figure).tried(set_style, style))


def _is_colored_by_parts(figure: State) -> bool:
    if not figure.scene.parts or figure.scene.paints:
        return False
    named = " or ".join(f"({each.selection})" for each in figure.scene.parts)
    inside, whole = (figure.composer.select(figure.scene, each) for each in (f"polymer and ({named})", "polymer"))
    return figure.system.count(inside) > figure.system.count(whole) / 2


def _alone(overlay: State, number: int, others: Sequence[int]) -> State:
    scene = overlay.scene
    name = scene.inputs[number - 1].name
    title = FreeText("top", scene.annotations.renames.get(name) or literal(name))
    texts = (title, *(each for each in scene.annotations.texts if each.place != title.place))
    layers = scene.layers and (tuple(each for each in scene.layers if each.representation != "motion") or None)
    alone = changed(overlay, layers=layers, annotations=replace(scene.annotations, texts=texts, legend=False))
    return hide(alone, f"input {'+'.join(map(str, others))}")
