"""The words on a page of panels, as things that can be reworded and moved without entering a panel."""

from collections.abc import Sequence

from mnv.annotate.marks import Bounds, Tag
from mnv.compose.drawing import Drawing
from mnv.edit.annotations import place_label
from mnv.edit.label_objects import delete_label
from mnv.edit.state import State
from mnv.gui.model.document import Document
from mnv.gui.model.handles import handles
from mnv.gui.model.lettering import offset_of
from mnv.gui.model.rewording import LegendEntry, label_words, legend_entries, reword_label, reword_legend
from mnv.page import edits
from mnv.page.lettering import PageMarks
from mnv.page.marks import shifted
from mnv.page.placed import Arrangement
from mnv.page.state import PageState
from mnv.records import value_record
from mnv.scene.annotations import Arrow, Bracket, Circle, FreeText
from mnv.scene.items import Item
from mnv.scene.parts import Part


@value_record
class PanelLabel:
    panel: str
    key: str
    source: Item
    tag: Tag | None  # of words that are tied to atoms, which can be moved
    shown: str  # with markup
    bounds: Bounds  # on the page


def page_words(page: PageState, arranged: Arrangement, marks: PageMarks) -> list[PanelLabel | LegendEntry]:
    drawings = {key: each.content for key, each in arranged.panels.items() if isinstance(each.content, Drawing)}
    found: list[PanelLabel | LegendEntry] = []
    for key in drawings:
        figure, (x, y) = page.figures[key], arranged.panels[key].area[:2]
        for handle in handles(shifted(marks.panels[key], -x, -y), figure.scene.annotations.texts).values():
            if bounds := handle.text_bounds:
                source = _own(figure, handle.source)
                place = bounds[0] + x, bounds[1] + y, bounds[2] + x, bounds[3] + y
                words = label_words(figure, handle.key, source, handle)
                found.append(PanelLabel(key, handle.key, source, handle.tag, words, place))
    return [*found, *legend_entries(marks.without_letters, drawings)]


def reworded(
    page: PageState, known: Sequence[PanelLabel | LegendEntry], old: PanelLabel | LegendEntry, words: str
) -> PageState:
    """A title and an entry of the legend that read alike name one thing, and so change together."""

    def is_name(each: PanelLabel | LegendEntry) -> bool:
        return isinstance(each, LegendEntry) or isinstance(each.source, FreeText)

    others = (each for each in known if each.shown == old.shown and type(each) is not type(old) and is_name(each))
    twin = next(others, None) if words and is_name(old) else None
    return _reworded(_reworded(page, twin, words) if twin else page, old, words)


def _reworded(page: PageState, old: PanelLabel | LegendEntry, words: str) -> PageState:
    """No words delete it. The legend's words and a part's name change in every panel that has them."""
    if isinstance(old, LegendEntry):
        return edits.edit_figures(page, old.panels, reword_legend, old.word, words)
    if isinstance(part := old.source, Part) and words:
        for key, figure in page.figures.items():
            for own in (each for each in figure.scene.parts if each.key == part.key):
                page = edits.edit_figures(page, [key], reword_label, old.key, own, words)
        return page
    document = Document(page.figures[old.panel])
    if words or isinstance(old.source, Arrow | Bracket | Circle):
        return edits.set_panel(page, old.panel, document.tried(reword_label, old.key, old.source, words))
    return edits.set_panel(page, old.panel, document.tried(delete_label, old.key, old.source))


def moved(page: PageState, label: PanelLabel, right: float, down: float) -> PageState:
    """By so many points."""
    assert label.tag is not None
    return edits.edit_figures(page, [label.panel], place_label, label.key, offset_of(label.tag, right, down))


def _own(figure: State, source: Item) -> Item:
    """On the page, a part may have taken its colour from another panel."""
    alike = (each for each in figure.scene.parts if isinstance(source, Part) and each.key == source.key)
    return next(alike, source)
