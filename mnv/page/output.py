"""A page as pixels, as paths, or as a file of whichever format its name asks for."""

import io
import os
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from mnv.compose.drawing import Drawing
from mnv.edit.checks import check_colors
from mnv.edit.look import set_settings
from mnv.errors import MnvError, log, notes_once
from mnv.export.advice import advise
from mnv.export.journal_rules import note_broken_rules
from mnv.export.lettering import paint_marks
from mnv.export.output import kind_of
from mnv.export.raster import check_fits, write_raster
from mnv.files import check_writable, replacing, user_path
from mnv.page.arrangement import arrange
from mnv.page.edits import check_complete, edit_figures
from mnv.page.lettering import PageMarks, page_marks
from mnv.page.marks import sides
from mnv.page.pictures import Picture
from mnv.page.placed import Arrangement, PlacedPanel
from mnv.page.state import PageState
from mnv.page.storing import stored_page
from mnv.progress import Progress
from mnv.render import offscreen
from mnv.scene.color import Color, paper_color
from mnv.scene.settings import Settings
from mnv.scene.sizing import resolution
from mnv.store.pages import page_text, write_page_archive

_NOT_PAGES = (".gif", ".mp4", ".obj")
_COARSE_DPI = 150


def page_kind(path: Path) -> str:
    if path.suffix.lower() in _NOT_PAGES:
        raise MnvError(f"A page cannot be written as {path.name}. Choose png, tif, jpg, webp, svg, pdf or mnv.")
    return kind_of(path, moving=False)


@notes_once()
def save_page(
    page: PageState, path: str | os.PathLike[str], *, embed: bool = True, progress: Progress | None = None
) -> None:
    """Writes the file whole or not at all."""
    path = user_path(path)
    kind = page_kind(path)
    check_complete(page)
    check_writable(path)
    made = io.BytesIO()
    if kind == "mnv":
        for figure in page.figures.values():
            check_colors(figure)
        write_page_archive(made, stored_page(page), path.parent)
    else:
        _check_no_input(page, path)
        text = page_text(stored_page(page), path.parent) if embed and kind in ("png", "svg") else None
        _write_still(made, kind, _opaque(page) if kind == "jpeg" else page, text, progress or (lambda _: None))
    with replacing(path) as stream:
        stream.write(made.getbuffer())


@notes_once()
def page_picture(page: PageState, progress: Progress | None = None) -> tuple[Arrangement, Image.Image]:
    """RGBA on a transparent background, and else RGB."""
    check_complete(page)
    _advise(arranged := arrange(page))
    return arranged, _painted(arranged, page_marks(arranged), progress or (lambda _: None))


@notes_once()
def page_proof(page: PageState, dpi: float, progress: Progress) -> tuple[Arrangement, PageMarks, Image.Image]:
    """Laid out at the page's own resolution, so that labels stand where they will in a file, but painted at `dpi`."""
    check_complete(page)
    arranged = arrange(page)
    marks, factor = page_marks(arranged), dpi / 72 / arranged.point
    panels = {
        key: replace(each, content=replace(each.content, view=each.content.view.scaled(factor)))
        if isinstance(each.content, Drawing)
        else each
        for key, each in arranged.panels.items()
    }
    width, height = (max(1, round(each * factor)) for each in arranged.pixels)
    scaled = replace(arranged, pixels=(width, height), point=dpi / 72, panels=panels)
    return arranged, marks, _painted(scaled, marks, progress)


def _check_no_input(page: PageState, path: Path) -> None:
    for key, panel in page.panels.items():
        sources = [panel.source] if isinstance(panel, Picture) else [each.source for each in panel.structures]
        if path.exists() and any(each.path and each.path.exists() and path.samefile(each.path) for each in sources):
            raise MnvError(f"{path} is the input of panel {key}, and would be lost. Choose another name.")


def _opaque(page: PageState) -> PageState:
    keys = [key for key, each in page.figures.items() if _paper(each.scene.resolved()) is None]
    if not keys:
        return page
    log.warning("JPEG has no transparency, so the background is white.")
    return edit_figures(page, keys, set_settings, {"page.background": "white"})


def _write_still(stream: io.BytesIO, kind: str, page: PageState, text: str | None, progress: Progress) -> None:
    arranged = arrange(page)
    check_fits(kind, arranged.pixels)
    _advise(arranged, page.rules.dpi_range[0] if page.rules and page.rules.dpi_range else _COARSE_DPI)
    marks, dpi = page_marks(arranged), resolution(arranged.pixels[0], page.millimeters)
    if page.rules:
        note_broken_rules(page.rules, kind, arranged.size, dpi, marks.without_letters)
    if kind in ("svg", "pdf"):
        _write_vector(stream, "svg" if kind == "svg" else "pdf", arranged, marks, text, progress)
    else:
        write_raster(stream, kind, _painted(arranged, marks, progress), dpi, text)


def _advise(page: Arrangement, least_dpi: float = _COARSE_DPI) -> None:
    for panel in page.panels.values():
        if isinstance(panel.content, Drawing):
            advise(panel.content)
        elif (dpi := panel.content.size[0] / (panel.area[2] - panel.area[0]) * 72) < least_dpi:
            log.warning(f"{panel.content.name} has only {dpi:.0f} dpi at the size of panel {panel.key}.")


def _paper(settings: Settings) -> Color | None:
    return None if settings.page.background == "transparent" else paper_color(settings.page.background)


def _share(progress: Progress, index: int, count: int) -> Progress:
    return lambda share: progress((index + share) / count)


def _painted(page: Arrangement, marks: PageMarks, progress: Progress) -> Image.Image:
    image = _blank(page)
    for index, panel in enumerate(page.panels.values()):
        left, top, right, bottom = (round(each * page.point) for each in panel.area)
        if isinstance(panel.content, Drawing):
            own = Image.fromarray(offscreen.pixels(panel.content, progress=_share(progress, index, len(page.panels))))
        else:
            own = panel.content.image().resize((right - left, bottom - top), Image.Resampling.LANCZOS)
        image.alpha_composite(own.convert("RGBA"), (left, top))
    if _paper(page.settings) is not None:
        image = image.convert("RGB")
    letters = [mark for each in marks.letters.values() for mark in each]
    paint_marks(image, [side for mark in (*marks.without_letters, *letters) for side in sides(mark)], page.point)
    return image


def _blank(page: Arrangement) -> Image.Image:
    drawing = next((each.content for each in page.panels.values() if isinstance(each.content, Drawing)), None)
    if drawing and page.settings.page.grain:
        bare = replace(drawing, layers=(), hull=np.empty((0, 4)), view=replace(drawing.view, size=page.pixels))
        return Image.fromarray(offscreen.pixels(bare)).copy()
    paper = _paper(page.settings)
    return Image.new(
        "RGBA", page.pixels, (*(round(255 * each) for each in paper), 255) if paper else (255, 255, 255, 0)
    )


def _write_vector(
    stream: io.BytesIO,
    kind: Literal["svg", "pdf"],
    page: Arrangement,
    marks: PageMarks,
    text: str | None,
    progress: Progress,
) -> None:
    from mnv.export.vector import write_artwork
    from mnv.export.vector.artwork import Artwork, PanelArtwork
    from mnv.export.vector.tracer import trace

    plotted = page.settings.vector.plotter
    paper = None if plotted else _paper(page.settings)

    def traced(index: int, panel: PlacedPanel) -> Artwork | Image.Image:
        if isinstance(panel.content, Picture):
            return panel.content.image()
        own = trace(panel.content, _share(progress, index, len(page.panels)))
        corner = own.corner + complex(*panel.area[:2]) * own.point
        return replace(own, size=page.size, corner=corner, paper=None if own.paper == paper else own.paper)

    panels = [
        PanelArtwork(
            f"panel {panel.letter or key}", panel.area, traced(index, panel), marks.panels[key] + marks.letters[key]
        )
        for index, (key, panel) in enumerate(page.panels.items())
    ]
    write_artwork(stream, kind, Artwork(page.size, paper, [], page.point, 0, plotted, panels), marks.shared, text)
