"""What an editor would mark on the first figure of a paper."""

from colorsys import rgb_to_hsv

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mnv
from mnv.annotate import lay_out
from mnv.annotate.marks import Line, Path, Text
from mnv.annotate.naming import label_targets
from mnv.compose.upright import Subject, upright
from mnv.figure import drawing_of, state_of
from mnv.page.arrangement import arrange
from mnv.page.lettering import page_marks
from mnv.page.marks import crosses
from mnv.page.public import state_of_page
from mnv.scene.annotations import Label
from tests.edit.docking import write_docking
from tests.export.inputs import protease_lines, write_moved
from tests.membranes.inputs import channel
from tests.structure.builders import structure_of


def marks_of(page):
    return page_marks(arrange(state_of_page(page)))


def words(marks):
    return [each.text for each in marks if isinstance(each, Text)]


@pytest.fixture(scope="module")
def fold_site_and_pocket():
    fold = mnv.Figure("4cup").orient("upright").part("Domain", "polymer").part("ZA", "resi 1890-1910").domain_bar()
    site = fold.label("resi 1880-1950").copy().site()
    return marks_of(mnv.Page().add(fold, site, site.copy().show("surface")))


@pytest.fixture(scope="module")
def receptor():
    figure = mnv.Figure("6wqa").hide("resi 1000-1200").show("membrane").label("helices").label("ligand", "ZM241385")
    return marks_of(mnv.Page("abc").add(figure).views("x90").inset("resn ZMA"))


def test_one_domain_bar_names_each_piece_and_is_the_only_key_to_parts(fold_site_and_pocket):
    shared = words(fold_site_and_pocket.shared)
    assert (shared.count("ZA"), shared.count("Domain")) == (1, 2)


def test_only_the_first_close_up_of_a_place_has_leaders(fold_site_and_pocket):
    assert {each.name for each in fold_site_and_pocket.shared if each.name.startswith("leaders")} == {"leaders to b"}


def test_the_box_is_on_the_view_with_the_insets_way_up_and_no_leader_passes_through_another(receptor):
    assert "box of c" in {each.name for each in receptor.panels["a"]}
    assert [type(each) for each in receptor.shared if each.name == "leaders to c"] == [Path, Text]


def test_labels_keep_off_the_box(receptor):
    marks = receptor.panels["a"]
    box = next(each.points for each in marks if isinstance(each, Path) and each.name == "box of c")
    texts = [each for each in marks if isinstance(each, Text)]
    assert not any(crosses(box[side - 1], box[side], each.bounds) for side in range(4) for each in texts)


def test_an_inset_keeps_the_ligands_name(receptor):
    assert "ZM241385" in words(receptor.panels["c"]) and "ZMA" not in words(receptor.panels["c"])


def test_words_on_the_plain_membrane_have_no_halo(receptor):
    assert sum(each.halo is None for each in receptor.panels["b"] if isinstance(each, Text)) >= 5


def test_each_helix_of_a_bundle_has_a_leader(receptor):
    for marks in (receptor.panels["a"], receptor.panels["b"]):
        assert sum(isinstance(each, Line) and np.allclose(each.start, each.end, atol=0.1) for each in marks) == 7


def test_a_leader_to_a_helix_ends_in_a_dot():
    figure = mnv.Figure("4cup").label("helices").move_label("α1", 60, 60)
    lines = [each for each in lay_out(drawing_of(figure, 400), None) if isinstance(each, Line)]
    dots = [each for each in lines if np.allclose(each.start, each.end, atol=0.1)]
    assert dots and all(
        any(np.allclose(dot.start, each.end) and dot.width > 3 * each.width for each in lines) for dot in dots
    )


@pytest.mark.parametrize("rod", [(1, 0, 0), (0, 0, 1), (0.6, 0, 0.8)])
def test_an_upright_view_of_a_round_protein_shows_a_long_ligand_from_its_side(rod):
    cloud = np.random.default_rng(0).normal(0, 10, (20_000, 4))
    ligand = np.outer(np.arange(-8, 9), (*rod, 0))
    subject = Subject(state_of(mnv.Figure("4cup")).system, np.ones((1, 1), bool), cloud, [ligand], np.empty((0, 4)))
    assert abs(upright(subject, np.array([0.0, 1, 0]))[0] @ rod) > 0.98


def test_a_long_legend_takes_two_lines():
    page = mnv.Page(width=120).add(mnv.Figure("6wqa").color("rainbow").legend().rename("Ligand", "The antagonist"))
    marks = marks_of(page.inset("ligand"))
    assert len({round(each.origin[1], 1) for each in marks.shared if isinstance(each, Text)}) == 2
    assert "The antagonist" in words(marks.panels["b"])


def test_a_membrane_has_no_outline_on_a_page_either():
    page = mnv.Page().add(mnv.Figure("6wqa").show("membrane"))
    layers = arrange(state_of_page(page)).panels["a"].content.layers
    assert [each.settings.outline.width for each in layers if each.backdrop] == [0]


def test_the_first_letter_stands_before_its_domain_bar(fold_site_and_pocket):
    (letter,) = fold_site_and_pocket.letters["a"]
    left, top, _, bottom = np.array(
        [each.bounds for each in fold_site_and_pocket.shared if each.name == "domain bar" and hasattr(each, "bounds")]
    ).T
    assert letter.bounds[2] < left.min() and top.min() < letter.origin[1] < bottom.max()


def test_titles_stand_on_the_line_of_the_letters():
    marks = marks_of(mnv.Page("ab").add(*(mnv.Figure("4cup").text("top", each) for each in ("Open", "Closed"))))
    for key, title in (("a", "Open"), ("b", "Closed")):
        (text,) = (each for each in marks.panels[key] if isinstance(each, Text) and each.text == title)
        assert text.origin[1] == pytest.approx(marks.letters[key][0].origin[1])


def test_letters_keep_their_columns_and_no_leader_runs_across_a_molecule():
    figure = mnv.Figure("5ni1").orient("none").face("resn HEM and chain A").rotate(0, -50, 0)
    page = mnv.Page("ab;cd").add(figure).views("y90").add(figure.copy()).inset("resn HEM and chain A", "c")
    marks = marks_of(page)
    assert marks.letters["b"][0].origin[0] == marks.letters["d"][0].origin[0]
    assert [type(each) for each in marks.shared if each.name == "leaders to d"] == [Path, Text]


def test_a_circles_words_stand_on_bare_paper():
    figure = mnv.Figure("5ni1").show("vdw").circle("chain A and resi 60", "Patch").face("chain A and resi 60")
    page = arrange(state_of_page(mnv.Page(width=120).add(figure)))
    (text,) = (each for each in page_marks(page).panels["a"] if isinstance(each, Text))
    panel = page.panels["a"]
    atoms = panel.content.view.project(panel.content.system.sample_positions())[:, :2] / page.point + panel.area[:2]
    assert not ((atoms > text.bounds[:2]) & (atoms < text.bounds[2:])).all(axis=1).any()


def test_views_follow_their_figure():
    first, other = mnv.Figure("4cup"), mnv.Figure("1hpv")
    page = mnv.Page().add(first, other).views("y90").views("x90")
    assert [state_of(page[key]).name for key in page] == ["4cup"] * 3 + ["1hpv"] and page["d"] is other
    ups = [state_of(page[key]).settled.camera.rotation[1] for key in "abc"]
    assert np.allclose([ups[0] @ ups[1], ups[0] @ ups[2]], [1, 0], atol=1e-3)


def test_two_forms_of_a_protein_are_seen_from_one_side(tmp_path):
    turned = write_moved(
        tmp_path / "turned.pdb", protease_lines(lambda line: line[21] == "A"), Rotation.from_rotvec([1, 2, 0]).apply
    )
    page = mnv.Page().add("1hpv", turned, "4cup")
    first, second = (
        page[key].select("chain A and name CA").xyz @ state_of(page[key]).settled.camera.rotation.T for key in "ab"
    )
    assert np.ptp(first - second, axis=0).max() < 0.05 and state_of(page["c"]).scene.camera.home is None


def test_a_view_from_above_stands_under_its_figure():
    panels = arrange(state_of_page(mnv.Page().add(mnv.Figure("1hpv").show("vdw")).views("y90,x90"))).panels
    assert panels["c"].cell[::2] == panels["a"].cell[::2] and "from a" not in words(panels["c"].symbol)


def test_the_ends_of_a_chain_follow_its_links_and_not_the_files_order(tmp_path):
    lines = sorted(protease_lines(lambda line: line[21] == "A"), key=lambda line: int(line[22:26]) != 50)
    state = state_of(mnv.Figure(write_moved(tmp_path / "a.pdb", lines, lambda xyz: xyz)))
    model = state.system.model
    ends = label_targets(state.system, Label("termini"), np.ones(len(model.atoms), bool))
    assert [model.residues.number[model.atoms.residue[each.atoms[0]]] for each in ends] == [1, 99]


def test_docked_poses_have_a_colour_each_and_stay_in_their_site(tmp_path):
    receptor, poses = write_docking(tmp_path)
    figure = mnv.Figure(receptor).add(poses).model("all", 2).legend().site("input 2")
    drawing = drawing_of(figure, 300)
    entries = dict(entry for layer in drawing.layers for key in layer.colors.keys for entry in key.entries)
    assert len({entries[f"Pose {number}"] for number in (1, 2, 3)}) == 3


def test_many_copies_of_a_chain_have_one_entry():
    figure = mnv.Figure(structure_of(channel("ABCDEFGH", radius=11))).legend()
    assert words(lay_out(drawing_of(figure, 300), None)) == ["Chains A–H"]


def test_one_state_of_an_overlay_has_a_bold_ligand_and_no_part_in_the_others_hue():
    figure = mnv.Figure("1hpv").overlay("1hpv").hide("input 1").part("One", "resi 1-9").part("Two", "resi 20-29")
    entries = dict(
        each for layer in drawing_of(figure, 100).layers for key in layer.colors.keys for each in key.entries
    )
    hues = {name: 360 * rgb_to_hsv(*entries[name])[0] for name in ("One", "Two")}
    assert "Ligand" in entries and not any(15 < each < 50 or 195 < each < 225 for each in hues.values())
