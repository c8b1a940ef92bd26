"""Changing words that were clicked: those of a label, the legend, the domain bar or a membrane's sides."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from mnv.annotate.marks import Bounds, Mark, Text
from mnv.annotate.markup import literal, plain
from mnv.compose.drawing import Drawing
from mnv.edit import label_objects
from mnv.edit.annotations import add_label, annotate
from mnv.edit.items import remove
from mnv.edit.legend import drawn_words
from mnv.edit.parts import change_part
from mnv.edit.state import State
from mnv.gui.model.handles import Handle
from mnv.gui.model.tweaks import set_where_it_acts
from mnv.records import value_record
from mnv.scene.annotations import Label
from mnv.scene.items import Item
from mnv.structure import Kind

_TITLE, _SIDES = "label.legend_title", ("membrane.outer_name", "membrane.inner_name")


@value_record
class LegendEntry:
    word: str  # the legend's own, by which it is renamed, or the setting that holds it
    shown: str  # with markup
    bounds: Bounds
    panels: tuple[str, ...]  # whose legends say so


def legend_entries(marks: Sequence[Mark], drawings: Mapping[str, Drawing]) -> list[LegendEntry]:
    """A legend's marks are plain text, so they are known by what they read."""
    panels: dict[tuple[str, str], list[str]] = {}
    for key, drawing in drawings.items():
        for words in _legend_words(drawing).items():
            panels.setdefault(words, []).append(key)
    return [
        LegendEntry(word, shown, mark.bounds, tuple(keys))
        for mark in marks
        if isinstance(mark, Text) and not mark.tag and not mark.name.startswith("text ")
        for (word, shown), keys in panels.items()
        if _reads(mark.text, plain(shown))
    ]


def reword_legend(state: State, word: str, words: str) -> State:
    """No `words` drop the entry. A part is renamed wherever its name stands."""
    scene = state.scene
    if word in (_TITLE, *_SIDES):
        return set_where_it_acts(state, word, words)
    part = next((each for each in scene.parts if each.name == word), None)
    if part and words and word not in scene.annotations.renames:
        return change_part(state, part, replace(part, name=words))
    return annotate(state, renames=scene.annotations.renames | {word: words})


def label_words(state: State, key: str, source: Item, handle: Handle | None) -> str:
    """As they would be typed."""
    known = state.scene.annotations.edit(key).text, label_objects.own_words(state, source)
    return next((each for each in known if each is not None), literal(handle.words) if handle else "")


def reword_label(state: State, key: str, source: Item, words: str) -> State:
    """A ligand's only label becomes its name, which insets and the legend take too."""
    is_plain = isinstance(source, Label) and not source.text and not source.series
    is_own = source in state.scene.annotations.labels and all(source not in each.labels for each in state.scene.sites)
    if is_plain and is_own and _is_one_ligand(state, source.selections[0]):
        return name_ligand(remove(state, source), source.selections[0], words)
    return label_objects.reword(state, key, source, words)


def name_ligand(state: State, selection: str, name: str) -> State:
    """In place of any label that it had."""
    scene, select = state.scene, state.composer.select
    own = select(scene, selection)
    in_sites = [label for site in scene.sites for label in site.labels]
    for label in scene.annotations.labels:
        if not label.series and label not in in_sites and (select(scene, label.selection) == own).all():
            state = remove(state, label)
    is_all = (select(scene, "ligand") == own).all()
    return add_label(state, Label("ligand" if is_all else selection, name))


def _is_one_ligand(state: State, selection: str) -> bool:
    model = state.system.model
    copies, atoms = np.nonzero(state.composer.select(state.scene, selection))
    residues = np.unique(model.atoms.residue[atoms])
    return len(residues) == len(set(copies.tolist())) == 1 and bool(model.residues.kind[residues[0]] > Kind.NUCLEIC)


def _legend_words(drawing: Drawing) -> dict[str, str]:
    """All that its legend, domain bar and membrane may say: their own words, and what stands for each."""
    from mnv.annotate.legend import users_words  # which needs the fonts

    found = {word: users_words(drawing, word) for word in drawn_words(drawing)}
    for layer in drawing.layers:
        if layer.backdrop and layer.settings.membrane.labels:
            found |= {name: str(layer.settings.value(name)) for name in _SIDES}
    return found | {_TITLE: drawing.settings.label.legend_title}


def _reads(text: str, words: str) -> bool:
    """A title ends in a colon, and long words lose their middle."""
    start, cut, end = text.removesuffix(":").partition("…")
    words = words.removesuffix(":")
    return words.startswith(start) and words.endswith(end) if cut else start == words
