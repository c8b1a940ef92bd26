"""The slow work on a page, as it runs in a worker process.

A worker keeps one set of structures, with their geometry. So a page travels without those of its first figure.
"""

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mnv.annotate.marks import Bounds
from mnv.arrays import Bytes
from mnv.compose.composer import Composer
from mnv.edit.state import State
from mnv.gui.model.page_words import PanelLabel, page_words
from mnv.gui.model.rewording import LegendEntry
from mnv.gui.model.worker import TaskContext
from mnv.page import edits
from mnv.page.output import page_proof, save_page
from mnv.page.state import PageState, Panel
from mnv.records import record
from mnv.scene.sizing import MM_PER_INCH

_MOST_LAID_OUT = 5000  # pixels across; a poster's geometry would be slow to build


@record
class Preview:
    pixels: Bytes
    size: tuple[float, float]  # points
    cells: dict[str, Bounds]
    words: list[PanelLabel | LegendEntry]  # that can be clicked


def main_composer(page: PageState) -> Composer:
    return next((each.composer for each in page.figures.values()), Composer([]))


def packed(page: PageState, composer: Composer) -> PageState:
    return _with_composer(page, lambda each: each.composer is composer, Composer([]))


def unpacked(page: PageState, composer: Composer) -> PageState:
    return _with_composer(page, lambda each: not each.structures, composer)


def preview(context: TaskContext, page: PageState, dpi: float) -> Preview:
    page = edits.set_dpi(
        unpacked(page, context.composer), min(page.dpi, _MOST_LAID_OUT * MM_PER_INCH / page.millimeters)
    )
    arranged, marks, image = page_proof(page, dpi, context.report)
    cells = {key: each.cell for key, each in arranged.panels.items()}
    return Preview(np.asarray(image.convert("RGBA")), arranged.size, cells, page_words(page, arranged, marks))


def edited(context: TaskContext, page: PageState, edit: Callable[..., PageState], *arguments: Any) -> PageState:
    return packed(edit(unpacked(page, context.composer), *arguments), context.composer)


def export(context: TaskContext, page: PageState, path: Path) -> None:
    save_page(unpacked(page, context.composer), path, progress=context.report)


def _with_composer(page: PageState, chosen: Callable[[State], bool], composer: Composer) -> PageState:
    def changed(panel: Panel) -> Panel:
        return dataclasses.replace(panel, composer=composer) if isinstance(panel, State) and chosen(panel) else panel

    return dataclasses.replace(page, panels={key: changed(each) for key, each in page.panels.items()})
