"""Carrying out a request whose result is a page."""

import dataclasses
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from mnv.cli.render.request import PageOptions, Request
from mnv.edit.inputs import add_inputs
from mnv.edit.opening import Loader, holds_figure, load_input
from mnv.edit.state import State
from mnv.errors import MnvError
from mnv.page import edits
from mnv.page.like_views import with_like_views
from mnv.page.mosaic import LETTERS, check_count
from mnv.page.opening import is_figure_or_picture, open_panel
from mnv.page.output import save_page
from mnv.page.pictures import is_picture
from mnv.page.state import PageState
from mnv.page.storing import open_page
from mnv.progress import Progress
from mnv.scene.journals import NO_JOURNAL
from mnv.scene.sizing import MM_PER_INCH
from mnv.store.pages import stored_kind


def write_page(
    request: Request, groups: Sequence[Sequence[str]], output: Path, loader: Loader, progress: Progress | None
) -> None:
    """Each group of inputs is a panel, or a stored page that brings its own."""
    if request.motion.moves:
        raise MnvError("A page of panels is a still picture, so it cannot spin or play.")
    check_count(len(groups))
    page, asked = _gathered(request, groups, loader), request.page
    if asked.views or asked.insets:
        for key in asked.panels:
            edits.figure_of(page, key)
        sources = sorted({LETTERS[list(page.panels).index(key)] for key in asked.panels}, key=LETTERS.index)
        page = _with_views_and_insets(edits.set_layout(page, None), asked, sources)
    if asked.layout:
        page = edits.set_layout(page, None if asked.layout == "auto" else asked.layout)
    save_page(_sized(page, request), output, embed=request.embed, progress=progress)


def _with_views_and_insets(page: PageState, asked: PageOptions, keys: Sequence[str]) -> PageState:
    """Of each panel that is named, or else of the first figure."""
    sources = [edits.figure_of(page, key) for key in keys] or [edits.figure_of(page, None)]

    def key_of(source: State) -> str:
        return next(key for key, each in page.panels.items() if each is source)

    for source in sources:
        page = edits.add_views(page, asked.views, key_of(source))
    for source, selection in product(sources, asked.insets):
        page = edits.add_inset(page, selection, key_of(source))
    return page


def _gathered(request: Request, groups: Sequence[Sequence[str]], loader: Loader) -> PageState:
    """A figure alone takes the options as `mnv render` gives them. Among several, each takes those that suit it."""
    first, asked = groups[0][0], request.page
    is_stored = stored_kind(first) == "page"
    if len(groups) == 1 and not is_stored and (stored_kind(first) or not is_picture(first)):
        return _of_figure(request, request.figure(groups[0], loader), asked.is_overview and not holds_figure(first))

    plain = dataclasses.replace(request, edits=[], models=[], added=(), page=asked._replace(is_page=False))
    page = open_page(first) if is_stored else PageState()
    if is_stored and (len(groups) > 1 or asked.views or asked.insets):
        page = edits.set_layout(page, None)
    for group in groups[is_stored:]:
        if stored_kind(group[0]) == "page":
            panels = list(open_page(group[0]).panels.values())
        else:
            is_made = is_figure_or_picture(group[0]) or group[0].lower().endswith((".pdf", ".eps"))
            panels = [open_panel(group[0]) if is_made and len(group) == 1 else plain.figure(group, loader)]
        for panel in panels:
            page = edits.add_panel(page, panel)
    if asked.layout and asked.layout != "auto":
        page = edits.set_layout(page, asked.layout)
    for key in asked.panels:
        edits.figure_of(page, key)
    if request.added:
        page = edits.edit_figures(page, asked.panels, _with_added, request.added, loader)
    for edit in (*request.models, *request.edits):
        page = edits.edit_figures(page, asked.panels, edit.function, *edit.arguments)
    return with_like_views(page, list(page.panels))


def _of_figure(request: Request, state: State, as_overview: bool) -> PageState:
    page = edits.set_journal(PageState(), str(state.scene.settings.get("page.journal", NO_JOURNAL)))
    if as_overview:
        from mnv.page.overview import add_overview

        return add_overview(page, state, any(each.option == "assembly" for each in request.edits))
    return edits.add_panel(page, state)


def _with_added(state: State, sources: Sequence[str], loader: Loader) -> State:
    return add_inputs(state, [load_input(each, loader) for each in sources])


def _sized(page: PageState, request: Request) -> PageState:
    """As for a figure, any two of pixels, width and dpi settle the third."""
    if request.page.journal:
        page = edits.set_journal(page, request.page.journal)
    (pixels, rows), dpi, width = request.size or (None, None), request.dpi, request.width
    if width or (pixels and dpi):
        page = edits.set_width(page, width or (pixels or 0) / (dpi or 1) * MM_PER_INCH)
    if pixels or dpi:
        page = edits.set_dpi(page, pixels / page.millimeters * MM_PER_INCH if pixels else dpi or page.dpi)
    return edits.set_height(page, rows / page.dpi * MM_PER_INCH) if rows else page
