"""A close-up that is made from a finished figure, as the panels of a paper are."""

import numpy as np
import pytest

from mnv import Figure
from mnv.annotate import lay_out
from mnv.annotate.marks import Text
from mnv.edit.site import set_site
from mnv.figure import drawing_of, state_of
from mnv.structure import select


def words(figure):
    return [each.text for each in lay_out(drawing_of(figure, 600), None) if isinstance(each, Text)]


def kinds(figure):
    return {each.layer.representation for each in drawing_of(figure, 200).layers}


def test_an_opaque_surface_leaves_a_pocket_with_only_its_ligand():
    site = Figure("4cup").site()
    pocket = site.copy().show("surface")
    assert kinds(pocket) == {"surface", "ball-stick"} and words(pocket.legend(False)) == ["ZYB"]
    assert kinds(site.copy().show("surface", opacity=0.3)) == kinds(site) | {"surface"}
    assert kinds(site.copy().show("surface", "resi 1940-1945")) == kinds(site) | {"surface"}


def test_a_buried_pocket_is_a_section_and_a_shallow_one_keeps_its_surface():
    def reach(name, near=None):
        window = drawing_of(Figure(name)._edit(set_site, "ligand", near).show("surface"), 200).layers[-1].window
        return 1 / np.linalg.norm(window.axes[1, :3])  # Å up the page

    paper_behind = np.array([[1, 0, 0], [0, -0.4, 0.92], [0, -0.92, -0.4]])
    assert reach("6wqa") > 50 > reach("4cup", paper_behind)


def test_a_property_of_the_surface_covers_the_parts():
    figure = Figure("4cup").part("All", "polymer").show("surface", "polymer").color("potential")
    assert np.isfinite(drawing_of(figure, 200).layers[0].pieces[0].primitive.values).all()


def test_the_users_name_replaces_the_sites_and_parts_are_not_named_among_residues():
    figure = Figure("4cup").part("Bromodomain", "polymer").label("ligand", "Fragment 1")
    assert words(figure.copy().legend()).count("Fragment 1") == 2  # in the picture and in the legend
    close = words(figure.site().legend(False))
    assert "Fragment 1" in close and not {"ZYB", "Bromodomain"} & set(close)


@pytest.mark.parametrize("top", ["resi 1", "resi 25"])
def test_it_keeps_the_way_up_that_the_figure_was_given(top):
    figure = Figure("1hpv").orient("upright").up(top)
    up = state_of(figure).settled.camera.rotation[1]
    right, own_up, _ = state_of(figure.site()).settled.camera.rotation
    assert right @ up == pytest.approx(0, abs=1e-6) and own_up @ up > 0


def test_a_ramps_title_does_not_stand_before_the_ligand_too():
    assert words(Figure("1hpv").color("rainbow").legend()) == ["Sequence:", "N", "C", "Ligand"]


def test_nitrogen_is_deeper_in_a_blue_chain_and_only_there():
    def nitrogen(color):
        figure = Figure("4cup").part("All", "polymer", color).show("sticks", "resn LYS")
        drawing = drawing_of(figure, 100)
        return drawing.layers[0].colors.table[0, np.flatnonzero(drawing.system.model.atoms.name == "NZ")[0]].sum()

    assert nitrogen("#86b4ec") < 0.8 * nitrogen("wheat") and nitrogen("wheat") == nitrogen("gray")


def test_the_residues_of_one_chain_share_a_colour_and_recede_unless_the_user_says_otherwise():
    def sticks(figure):
        drawing = drawing_of(figure, 200)
        own = [each for each in drawing.layers if each.layer.representation == "sticks"]
        carbons = select(drawing.system, f"({figure.get('focus')}) and protein and elem C")[0]
        return len(np.unique(own[0].colors.table[0][carbons], axis=0)), own[0].settings.depth_cue.strength

    figure = Figure("4cup").site()
    colors, haze = sticks(figure)
    assert colors == 1 and haze > 2 * figure.get("depth_cue.strength")
    assert sticks(figure.color("secondary").set("depth_cue.strength", 0.1)) == (2, 0.1)


def test_a_pockets_legend_has_no_colour_for_a_ligand_that_its_surface_goes_around():
    surface = drawing_of(Figure("4cup").site().show("surface"), 200).layers[-1]
    assert [len(key.entries) for key in surface.colors.keys] == [1]
