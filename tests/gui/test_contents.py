"""The list of contents, what a pick can do, and Find."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from mnv.edit.showing import atoms_on_show
from mnv.gui.model import places
from mnv.gui.model.finding import find_residues
from mnv.structure import select
from tests.gui import driving as user


def click_spot(window, title, spot):
    tree = window.layers.contents
    user.click(tree.viewport(), user.contents_spot(tree, title, spot))


def on_show(window, selection):
    chosen = select(window.session.system.whole, selection)[0]
    return float(atoms_on_show(window.session.state)[chosen].mean())


def picked(window):
    model = window.session.system.model
    found = places.residues_of(model, window.session.picks)
    return [f"{model.chains.name[model.residues.chain[each]]}{model.residues.number[each]}" for each in found]


def find(window, text):
    user.press(window, "Ctrl+F")
    assert window.workspace.find_box.hasFocus()
    user.enter(window.workspace.find_box, text)


def test_eyes_hide_and_show_and_only_leaves_one_row(window):
    click_spot(window, "Chain B", "eye")
    assert (on_show(window, "chain A and polymer"), on_show(window, "chain B")) == (1, 0)
    click_spot(window, "Chain B", "eye")
    assert not window.session.scene.hidden
    click_spot(window, "Chain A", "only")
    assert [on_show(window, each) for each in ("chain A and polymer", "chain B", "ligand")] == [1, 0, 0]
    click_spot(window, "478", "eye")
    assert [on_show(window, each) for each in ("chain A and polymer", "chain B", "ligand")] == [1, 0, 1]
    user.click(window.layers.show_all)
    assert on_show(window, "water") == 0
    click_spot(window, "Water", "eye")
    assert on_show(window, "water") == on_show(window, "polymer") == 1


def test_rows_and_picks_follow_each_other_also_by_keyboard(window):
    tree = window.layers.contents
    click_spot(window, "Chain A", "name")
    assert picked(window) == [f"A{number}" for number in range(1, 100)]
    assert window.canvas.pick_bar.commands.selection in ("chain A", "chain A and polymer")
    QTest.keyClick(tree, Qt.Key.Key_Down)
    assert picked(window)[0] == "B1"
    user.click(window.canvas, user.on_canvas(window, "resn 478 and name O3"))
    assert tree.currentItem() is user.contents_item(tree, "478")
    QTest.keyClick(tree, Qt.Key.Key_Space)
    assert on_show(window, "ligand") == 0


def test_a_row_shows_and_sets_its_colour(window):
    tree = window.layers.contents
    click_spot(window, "Chain B", "color")
    tree.colors.hide()
    tree.colors.chosen.emit("#123456")
    assert (
        tree.look_of(user.contents_item(tree, "Chain B")).color
        == "#123456"
        != tree.look_of(user.contents_item(tree, "Chain A")).color
    )


def test_a_pick_grows_and_is_drawn_another_way_and_back(window):
    session, before = window.session, window.session.layers
    find(window, "A:88")
    user.press(window, "G")
    helix = places.residues_of(session.system.model, session.picks)
    assert len(helix) > 3 and len(set(session.system.model.residues.secondary[helix])) == 1
    user.press(window, "Shift+G")
    assert len(picked(window)) == 99
    draw = window.canvas.pick_bar.commands.draw
    user.entry(draw, "Spheres (VDW)").trigger()
    counts = {each.representation: session.composer.drawn(session.scene, each).sum() for each in session.layers}
    assert counts["vdw"] == counts["ribbon"] == 758
    user.entry(draw, "Ribbon").trigger()
    assert [each.representation for each in session.layers] == [each.representation for each in before]
    assert on_show(window, "polymer") == 1


def test_a_found_range_is_named_in_the_bar(window):
    find(window, "A:45-55")
    user.enter(window.canvas.pick_bar.name, "Flap")
    assert [(each.name, each.selection) for each in window.session.scene.parts] == [("Flap", "chain A and resi 45-55")]
    click_spot(window, "Flap", "eye")
    assert on_show(window, "chain A and resi 45-55") == 0


def test_find_goes_from_match_to_match_and_says_when_there_is_none(window):
    find(window, "Asp25")
    assert picked(window) == ["A25", "B25"]
    for expected in ("A25", "B25"):
        user.press(window, "Return")
        assert picked(window) == [expected]
    user.press(window, "L")  # a key of the picture, which must not be typed into the box
    assert window.session.scene.annotations.labels
    find(window, "W25")
    assert "Nothing" in window.hint.text()


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("D25", [[25], [25]]),
        ("b:asp 25", [[25]]),
        ("D25N", [[25], [25]]),
        ("chain A 3–5", [[3, 4, 5]]),
        ("A/Ile3 to Leu5", [[3, 4, 5]]),
        ("A:dtg", [[25, 26, 27]]),
        ("A:GGXGG", [[48, 49, 50, 51, 52]]),
        ("A:D25, I50", [[25, 50]]),
        ("478", [[200]]),
        ("E25", []),
        ("Z:25", []),
        ("(.*", []),
    ],
)
def test_what_find_reads(protease, text, numbers):
    residues = protease.system.model.residues
    assert [residues.number[each].tolist() for each in find_residues(protease.system, text)] == numbers


@pytest.mark.parametrize("assembly", [None, "1"])
def test_a_selection_means_just_the_picked_residues(assembly):
    import mnv

    system = mnv.Figure("4cup" if assembly else "1tii").assembly(assembly)._state.system
    residues, random = system.model.residues, np.random.default_rng(1)
    everything = places.places_in(system, system.present)
    some = [everything[each] for each in random.choice(len(everything), 30)]
    for picks in (some, places.whole_chains(system, some[:2]), places.whole_elements(system, some), everything):
        meant = places.places_in(system, select(system, places.residue_selection(system, picks)))
        assert set(meant) == set(picks)
    if not assembly:  # chain A lacks a residue
        chain = places.places_in(system, select(system, "chain A and polymer"))
        assert places.residue_selection(system, chain) in ("chain A", "chain A and polymer")
        assert (
            places.residue_selection(system, chain[1:])
            == f"chain A and resi 2-{residues.number[system.model.atoms.residue[chain[-1].atom]]}"
        )


def test_clicks_measure_distances_and_angles_which_hide_with_their_atoms(window):
    session, canvas = window.session, window.canvas

    def click_atoms(*names):
        found = []
        for name in names:
            where = user.on_canvas(window, f"resn 478 and name {name}")
            found.append(user.until(lambda: canvas.pick_map).at(where.x(), where.y()))
            user.click(canvas, where)
        return places.positions(session.system, found)

    def words():
        return {each.text for each in getattr(canvas.lettering, "marks", ()) if hasattr(each, "text")}

    user.press(window, "M")
    first, second = click_atoms("O3", "N3")
    assert canvas.tools.isVisible() and not canvas.pick_bar.isVisible()
    user.until(lambda: words() == {f"{np.linalg.norm(first - second):.1f} Å"})
    user.entry(window.labels.add_menu, "Angle").trigger()
    user.surveyed(window)
    first, corner, last = click_atoms("N3", "O3", "O6")
    arms = [(each - corner) / np.linalg.norm(each - corner) for each in (first, last)]
    user.until(lambda: f"{np.degrees(np.arccos(arms[0] @ arms[1])):.1f}°" in words())
    user.press(window, "Esc")
    assert not canvas.tools.isVisible()
    click_spot(window, "478", "eye")
    user.until(lambda: canvas.lettering and not canvas.lettering.marks)
    user.click(canvas, QPoint(4, 300))


def test_a_pick_that_is_coloured_by_potential_becomes_a_surface(window):
    session, tree = window.session, window.layers.contents
    click_spot(window, "Chain A", "name")
    user.entry(window.canvas.pick_bar.commands.colors, "By electrostatic potential").trigger()
    user.surveyed(window)
    (surface,) = (each for each in session.drawing.layers if each.layer.representation == "surface")
    assert surface.colors.field and session.scene.annotations.legend
    drawn = session.composer.drawn(session.scene, surface.layer)
    assert np.array_equal(drawn, select(session.system, "chain A and polymer"))
    user.until(lambda: tree.look_of(user.contents_item(tree, "Chain A")).color == "potential")
    assert tree.look_of(user.contents_item(tree, "Chain B")).color.startswith("#")
