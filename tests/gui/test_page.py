"""Pages of panels in the window."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import mnv
from mnv.gui.model import places
from mnv.page.public import state_of_page
from mnv.structure import select
from tests.gui import driving
from tests.gui.driving import LEFT, PLAIN, answering, drag, enter, entry, errors, press, surveyed, until


def drawn(window, panels):
    board = window.page_editor.board
    until(lambda: errors(window) or (board.is_current and len(board.preview.cells) == panels))
    assert not errors(window)
    return board


def middle(board, key):
    return board.place_of(key).center().toPoint()


def names(window):
    return [each.name for each in window.session.page.state.panels.values()]


@pytest.fixture
def gel(tmp_path):
    Image.new("RGB", (900, 900), "navy").save(tmp_path / "gel.png")
    return tmp_path / "gel.png"


def test_panels_are_added_dragged_edited_and_undone(window, gel):
    session, controls = window.session, window.page_controls
    window.messages.say("About the figure")
    entry(controls.views, "From Above").trigger()
    drawn(window, 2)
    assert not window.messages.shown and "About the figure" in window.messages.kept
    with answering(driving.files(gel)):
        controls.picture.trigger()
    board = drawn(window, 3)
    assert window.centralWidget().currentWidget() is board and not window.commands.toolbar.isVisible()

    drag(board, middle(board, "c"), middle(board, "a"))
    assert names(window) == ["gel.png", "1hpv", "1hpv"]
    drawn(window, 3)
    place = middle(board, "a")
    assert tuple(driving.pixels(board.grab().toImage())[place.y(), place.x()]) == (0, 0, 128)

    QTest.mouseDClick(board, LEFT, PLAIN, middle(board, "c"))
    surveyed(window)
    assert "panel c" in window.windowTitle()
    before = session.settled.camera.rotation
    window.commands.cut.trigger()
    controls.back.trigger()
    assert session.document is None
    figures = session.page.state.figures
    assert [each.scene.resolved().cut.depth for each in figures.values()] == [None, 0]
    assert np.allclose(figures["c"].settled.camera.rotation, before)

    press(window, "Ctrl+Z")
    assert session.page.state.figures["c"].scene.resolved().cut.depth is None
    press(window, "Ctrl+Z")
    assert names(window) == ["1hpv", "1hpv", "gel.png"]
    driving.click(drawn(window, 3), middle(board, "b"))
    press(window, "Del")
    assert names(window) == ["1hpv", "gel.png"]


def test_a_page_is_saved_exported_copied_and_opened_again(window, tmp_path, monkeypatch):
    session, controls = window.session, window.page_controls
    controls.insets.aboutToShow.emit()
    controls.insets.actions()[0].trigger()
    drawn(window, 2)
    enter(controls.layout, "ab;b")
    assert "different lengths" in errors(window)[0] and session.page.state.layout is None
    enter(controls.layout, "a;b")
    enter(controls.width, "40")
    assert (str(session.page.state.layout), session.page.state.width) == ("a;b", 40)

    def as_png(dialog):
        driving.choose(dialog.format, "PNG")
        driving.choose(dialog.dpi, "150 dpi")
        dialog.accept()

    with answering(as_png, driving.files(tmp_path / "page.png")):
        window.commands.export.trigger()
    until((tmp_path / "page.png").exists)
    with Image.open(tmp_path / "page.png") as written:
        assert written.width == round(40 / 25.4 * 150)
    assert mnv.Page.open(tmp_path / "page.png")["b"].get("site")

    window.commands.copy_python.trigger()
    monkeypatch.chdir(tmp_path)
    script = {}
    exec(QApplication.clipboard().text().rpartition("page.save")[0], script)
    assert (script["page"].layout, len(state_of_page(script["page"]).figures)) == ("a;b", 2)

    assert window.isWindowModified()
    with answering(driving.files(tmp_path / "page.mnv")):
        window.commands.save.trigger()
    assert not window.isWindowModified()
    window.commands.close.trigger()
    assert session.page is None and window.centralWidget().currentWidget() is window.start
    window.files.open([str(tmp_path / "page.mnv")])
    until(lambda: session.page)
    drawn(window, 2)
    assert session.page.path == tmp_path / "page.mnv"


def words_on(board, text):
    return [board.place_at(each.bounds).center().toPoint() for each in board.preview.words if each.shown == text]


def test_a_named_ligand_a_copy_one_style_and_words_changed_on_the_page(window):
    session, controls, tree = window.session, window.page_controls, window.layers.contents
    driving.click(tree.viewport(), driving.contents_spot(tree, "478", "name"))
    enter(window.canvas.pick_bar.name, "Drug")
    controls.insets.aboutToShow.emit()
    controls.insets.actions()[0].trigger()
    board = drawn(window, 2)
    assert len(words_on(board, "Drug")) >= 2  # in the figure, and in its inset

    driving.click(board, words_on(board, next(each.shown for each in board.preview.words if "Asp25" in each.shown))[0])
    enter(board.words, "Flap")
    start = words_on(drawn(window, 2), "Flap")[0]
    drag(board, start, start + QPoint(14, 12))
    assert not board.is_current
    assert (words_on(drawn(window, 2), "Flap")[0] - start - QPoint(14, 12)).manhattanLength() <= 3

    start, width = words_on(board, "Flap")[0], board.place_of(None).width()
    driving.wheel(board, start, 6)
    assert board.place_of(None).width() > 2 * width
    assert abs(words_on(board, "Flap")[0].x() - start.x()) <= 3
    press(window, "Ctrl+0")
    assert board.place_of(None).width() == width

    driving.click(board, board.place_of("a").topLeft().toPoint() + QPoint(3, 3))
    press(window, "Ctrl+D")
    assert "panel c" in window.windowTitle()
    assert np.allclose(session.settled.camera.rotation, session.page.state.figures["a"].settled.camera.rotation)
    controls.back.trigger()
    driving.choose(controls.style, "Ink")
    assert [each.scene.style.name for each in session.page.state.figures.values()] == ["ink"] * 3


def test_two_states_stand_alone_and_overlaid(window, tmp_path):
    session, commands = window.session, window.canvas.pick_bar.commands
    window.files.overlay([str(driving.peptide(tmp_path / "flap.pdb"))])
    until(lambda: session.scene.is_overlay or errors(window))
    session.pick(places.places_in(session.system, select(session.system, "chain A and resi 46-53")))
    commands.superpose.trigger()
    until(lambda: "46-53" in session.scene.inputs[1].align or errors(window))
    window.page_controls.alone.trigger()
    board = drawn(window, 3)
    driving.click(board, words_on(board, "flap")[0])
    enter(board.words, "Peptide")
    assert len(words_on(drawn(window, 3), "Peptide")) == 2  # its title, and the legend
    figures = session.page.state.figures.values()
    counts = [
        [each.system.count(each.composer.select(each.scene, f"input {n}")) > 0 for n in (1, 2)] for each in figures
    ]
    assert counts == [[True, False], [False, True], [True, True]]
