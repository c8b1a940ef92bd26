"""The picture under the mouse and the keys."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mnv.annotate.marks import Text
from mnv.export.picture import picture
from mnv.gui.model.places import residue_of
from tests.gui import driving as user

MIDDLE = QPoint(240, 200)


def rotation(window):
    return window.session.settled.camera.rotation


def picked(window):
    model = window.session.system.model
    residues = [residue_of(model, each) for each in window.session.picks]
    return [(str(model.chains.name[model.residues.chain[each]]), int(model.residues.number[each])) for each in residues]


def pick_in_sequence(window, residue, modifier=user.PLAIN):
    user.click(window.sequence.viewport(), user.sequence_cell(window.sequence, residue), modifier)


def test_the_page_shows_what_is_exported(window):
    user.finished(window)
    left, top, width, height = window.canvas.viewport.page
    shown = user.pixels(window.canvas.grabFramebuffer())
    expected = np.asarray(picture(window.session.state, (round(width), None)), int)
    cut = shown[round(top) :, round(left) :]

    def ink(image):
        rows, columns = np.nonzero(image[3 : int(height) - 3, 3 : int(width) - 3].min(axis=-1) < 200)
        return np.array([rows.min(), rows.max(), columns.min(), columns.max()]), len(rows)

    assert abs(expected.shape[0] - height) <= 1.5
    assert np.abs(ink(cut)[0] - ink(expected)[0]).max() <= 2
    assert ink(cut)[1] == pytest.approx(ink(expected)[1], rel=0.03)
    assert tuple(shown[1, 1]) != (255, 255, 255) == tuple(cut[2, 2])


def test_a_drag_turns_the_front_with_the_pointer_and_is_one_step(window):
    before = rotation(window)
    user.drag(window.canvas, MIDDLE, MIDDLE + QPoint(60, 0))
    front = rotation(window) @ before[2]
    assert front[0] > 0.4 and abs(front[1]) < 1e-9
    assert window.session.scene.camera.frame is None, "the page goes on fitting the molecule"
    user.press(window, "Ctrl+Z")
    assert np.array_equal(rotation(window), before) and not window.session.document.modified
    user.press(window, "Ctrl+Shift+Z")
    assert np.allclose(rotation(window) @ before[2], front)


def test_panning_and_zooming_keep_atoms_under_the_pointer(window):
    start = user.on_canvas(window, "ligand")
    user.drag(window.canvas, start, start + QPoint(50, -30), user.RIGHT)
    moved = user.on_canvas(window, "ligand")
    assert (moved - start - QPoint(50, -30)).manhattanLength() <= 2
    scale = window.canvas.viewport.view.scale
    user.wheel(window.canvas, moved, 3)
    assert window.canvas.viewport.view.scale == pytest.approx(scale * 1.15**3)
    assert (user.on_canvas(window, "ligand") - moved).manhattanLength() <= 2


def test_rolling_follows_the_pointer_and_the_fingers(window):
    before, center = rotation(window), window.canvas.rect().center()
    user.drag(window.canvas, center + QPoint(100, 0), center + QPoint(0, -100), modifier=user.CTRL)
    assert np.allclose(rotation(window) @ before[0], (0, 1, 0), atol=0.03)
    scale, where = window.session.settled.camera.frame.half_width, QPointF(center)
    for kind, value in ((Qt.NativeGestureType.RotateNativeGesture, 90), (Qt.NativeGestureType.ZoomNativeGesture, 0.5)):
        device = QPointingDevice.primaryPointingDevice()
        QApplication.sendEvent(
            window.canvas, QNativeGestureEvent(kind, device, 2, where, where, where, value, QPointF())
        )
    assert np.allclose(rotation(window), before, atol=0.03)
    assert window.session.settled.camera.frame.half_width < 0.7 * scale


def test_arrow_keys_turn_and_spin_shows_the_frame_rate(window):
    before = rotation(window)
    user.press(window, "Down")
    assert np.allclose(rotation(window) @ before[2], (0, -np.sin(np.radians(5)), np.cos(np.radians(5))))
    user.press(window, "Ctrl+R")
    assert user.until(window.rate.text).endswith("frames/s")
    user.press(window, "Ctrl+Z")
    assert not window.commands.spin.isChecked() and not window.session.document.modified


def test_dragging_an_edge_crops_the_page(window):
    left, top, width, height = window.canvas.viewport.page
    scale, edge = window.canvas.viewport.view.scale, QPoint(round(left + width), round(top + height / 2))
    user.drag(window.canvas, edge, edge - QPoint(150, 0))
    frame = window.session.scene.camera.frame
    assert (2 * frame.half_width * scale, 2 * frame.half_height * scale) == pytest.approx((width - 150, height), abs=1)


def test_dragging_the_sun_moves_the_light(window):
    ball = window.canvas.light
    window.tabs.setCurrentWidget(window.look)
    middle = QPoint(ball.width() // 2, ball.width() // 2)
    user.drag(ball, middle, middle + QPoint(60, 0))
    light = window.session.scene.resolved().light
    assert (light.azimuth, light.elevation) == (90, 0)
    user.press(window, "Ctrl+Z")
    assert not window.session.scene.settings


def test_hovering_names_the_atom_and_a_click_picks_it(window):
    where = user.on_canvas(window, "resn 478 and name O3")
    QTest.mouseMove(window.windowHandle(), window.canvas.mapTo(window, where))
    assert window.canvas.chip.isVisible() and window.canvas.chip.text() == "478 200 O3"
    user.click(window.canvas, where)
    assert picked(window) == [("", 200)] and window.canvas.pick_bar.isVisible()
    user.click(window.canvas, QPoint(4, 300))
    assert not picked(window) and not window.canvas.pick_bar.isVisible()


def test_a_pick_becomes_sticks_a_label_a_colour_and_the_focus(window):
    session = window.session
    pick_in_sequence(window, 7)
    assert picked(window) == [("A", 8)]
    for key in "SLF":
        user.press(window, key)
    window.canvas.pick_bar.commands.colors.chosen.emit("#ff00ff")
    assert (session.layers[-1].representation, session.layers[-1].selection) == ("sticks", "chain A and resi 8")
    user.finished(window)
    assert [each.text for each in window.canvas.lettering.marks if isinstance(each, Text)] == ["Arg8"]
    center = window.canvas.rect().center()
    assert (user.on_canvas(window, "chain A and resi 8") - center).manhattanLength() < 60
    red, green, blue = np.moveaxis(user.pixels(window.canvas.grabFramebuffer()), -1, 0)
    assert ((red > green + 80) & (blue > green + 80)).sum() > 1000
    for _ in range(4):
        user.press(window, "Ctrl+Z")
    assert not session.document.modified


def test_the_pocket_of_a_ligand_holds_the_catalytic_aspartates(window):
    user.click(window.canvas, user.on_canvas(window, "resn 478 and name O3"))
    user.press(window, "P")
    assert {("A", 25), ("B", 25)} < set(picked(window)) and len(picked(window)) < 30


def test_hydrogen_bonds_are_drawn_and_their_residues_picked(window):
    user.click(window.canvas, user.on_canvas(window, "resn 478 and name O3"))
    user.press(window, "H")
    assert window.session.layers[-1].title == "hbonds: resn 478"
    assert set(picked(window)) == {("A", 25), ("B", 25), ("B", 30), ("A", 50), ("B", 50)}


def test_the_sequence_picks_ranges_and_chains(window):
    pick_in_sequence(window, 2)
    pick_in_sequence(window, 5, user.SHIFT)
    pick_in_sequence(window, 9, user.CTRL)
    assert picked(window) == [("A", number) for number in (3, 4, 5, 6, 10)]
    user.click(window.sequence.viewport(), QPoint(20, 20))
    assert sorted(picked(window)) == [("A", number) for number in range(1, 100)]


def test_two_picks_give_a_distance_whose_label_can_be_dragged(window):
    session, canvas = window.session, window.canvas
    pick_in_sequence(window, 0)
    pick_in_sequence(window, 9, user.CTRL)
    user.press(window, "D")
    first, second = session.system.positions(
        session.composer.select(session.scene, "chain A and resi 1+10 and name CA")
    )

    def label():
        text = next(each for each in user.until(lambda: canvas.lettering).marks if isinstance(each, Text))
        middle = (
            np.reshape(text.tag.bounds, (2, 2)).mean(axis=0) * canvas.viewport.view.point + canvas.viewport.page[:2]
        )
        return text.text, QPointF(*middle).toPoint()

    words, start = label()
    assert words == f"{np.linalg.norm(first - second):.1f} Å"
    old, step = canvas.lettering, QPoint(-40, -25)
    user.drag(canvas, start, start + step)
    user.until(lambda: canvas.lettering is not old)
    assert (label()[1] - start - step).manhattanLength() <= 2
