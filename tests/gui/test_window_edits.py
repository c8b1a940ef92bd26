"""The edits that only the window makes, with no window."""

from types import SimpleNamespace

import numpy as np
import pytest

import mnv
from mnv.annotate.marks import Text
from mnv.edit.items import remove
from mnv.edit.layers import add_layer, change_layer
from mnv.edit.look import set_base_color, set_style
from mnv.gui.model import page_edits, page_tasks, rewording, tasks
from mnv.gui.model.document import Document
from mnv.gui.panels.motion import with_arrows_on
from mnv.page import edits
from mnv.page.arrangement import arrange
from mnv.page.lettering import page_marks
from mnv.page.state import PageState
from mnv.scene.annotations import Label
from mnv.scene.layers import Layer
from mnv.scene.style import load_style


def after(state, *steps):
    document = Document(state)
    for step in steps:
        document.edit("", document.tried(*step))
    return document.state


@pytest.fixture(scope="module")
def figure():
    return mnv.Figure("1hpv")


def test_the_automatic_layers_go_on_following_beside_an_added_one(figure):
    sticks, goodsell = Layer("sticks", "resi 25"), (set_style, load_style("goodsell"))
    state = after(figure._state, (add_layer, sticks), goodsell)
    assert state.layers == (*mnv.Figure("1hpv", style="goodsell").layers, sticks)
    assert after(figure._state, (add_layer, sticks), goodsell, (remove, sticks)).scene.layers is None


def test_layers_stay_once_one_was_changed_or_they_would_break_through_a_surface(figure):
    def kinds(*steps):
        return [each.representation for each in after(figure._state, *steps).layers if each.visible]

    goodsell, skin = (set_style, load_style("goodsell")), (add_layer, Layer("surface", opacity=0.3))
    assert kinds((lambda state: change_layer(state, 0, opacity=0.5),), goodsell)[0] == "ribbon"
    assert kinds(skin, goodsell) == kinds(skin, (set_base_color, "potential")) == ["ribbon", "ball-stick", "surface"]


def test_a_ligands_reworded_label_becomes_its_name(figure):
    state = rewording.reword_label(figure.copy().label("resn 478")._state, "478 200", Label("resn 478"), "Drug")
    assert state.scene.annotations.labels == (Label("ligand", "Drug"),)
    assert rewording.name_ligand(state, "resn 478", "Other").scene.annotations.labels == (Label("ligand", "Other"),)


def test_a_part_is_renamed_from_the_legend(figure):
    state = rewording.reword_legend(figure.copy().part("Flaps", "resi 45-55")._state, "Flaps", "Lids")
    assert [each.name for each in state.scene.parts] == ["Lids"] and not state.scene.annotations.renames


def test_python_takes_the_words_that_the_window_renames(figure):
    site = figure.copy().site("ligand").rename("Hydrogen bond", "H-bond")
    assert site._state.scene.annotations.renames == {"Hydrogen bond": "H-bond"}


def test_parts_do_not_make_the_structures_of_an_overlay_look_alike(figure):
    overlay = with_arrows_on(figure.copy().overlay("1hpv").part("All", "polymer")._state, "resi 45-55")
    assert [each.selection for each in overlay.scene.showing("motion")] == ["resi 45-55"]
    first, second, both = page_edits.with_each_alone(edits.add_panel(PageState(), overlay), "a").figures.values()

    def color(state, number):
        colors = state.composer.atom_colors(state.scene, state.layers[0])
        copy, atom = np.argwhere(
            state.composer.select(state.scene, f"input {number} and name CA") & state.system.present
        )[0]
        return tuple(colors.table[colors.row[copy], atom])

    assert color(first, 1) == color(second, 2) == color(both, 2) != color(both, 1)
    assert not first.scene.showing("motion") and both.scene.showing("motion")


def test_a_thumbnail_shows_the_molecule_however_wide_the_page(figure):
    state = figure.copy().zoom(0.25)._state
    pixels = tasks.thumbnail(SimpleNamespace(composer=state.composer), state.scene, (88, 68))
    assert np.any(pixels[24:44, 34:54, :3] < 200, axis=-1).mean() > 0.3


def test_the_page_on_screen_has_its_labels_where_the_file_will(figure):
    page = edits.set_width(edits.add_panel(PageState(), figure.copy().label("resi 10+25+50+80")._state), "60mm")
    preview = page_tasks.preview(SimpleNamespace(composer=figure._state.composer, report=lambda _: None), page, 45)
    in_file = {each.text: each.bounds for each in page_marks(arrange(page)).panels["a"] if isinstance(each, Text)}
    assert preview.pixels.shape[1] == round(60 / 25.4 * 45) and len(preview.words) == len(in_file) == 8
    for label in preview.words:
        assert label.bounds[0] + label.bounds[2] == pytest.approx(sum(in_file[label.shown][::2]), abs=0.01)
