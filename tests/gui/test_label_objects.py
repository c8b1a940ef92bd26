"""One label or mark, clicked and changed alone."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from mnv.edit.annotations import add_annotation, add_label, show_legend
from mnv.scene.annotations import FreeText, Label
from tests.gui import driving as user


def shown(window, *words):
    """The handles by their words, once the picture has just these and shows the figure as it is."""
    canvas = window.canvas
    user.until(lambda: canvas.lettering and canvas.lettered == window.session.scene.annotations)
    user.until(lambda: canvas.overlay.is_at_rest)
    found = {each.words: each for each in canvas.handles.values()}
    assert set(found) == set(words)
    return found


def on_canvas(window, points):
    viewport = window.canvas.viewport
    return QPointF(*np.reshape(points, (-1, 2)).mean(axis=0) * viewport.view.point + viewport.page[:2]).toPoint()


def test_one_of_many_labels_is_restyled_reworded_and_deleted_alone(window):
    session, canvas, bar = window.session, window.canvas, window.canvas.label_bar
    session.edit("", add_label, Label("chain A and resi 16+40+72"))
    before = shown(window, "Gly16", "Gly40", "Ile72")
    user.click(canvas, on_canvas(window, before["Gly40"].text_bounds))
    assert bar.isVisible() and bar.words.text() == "Gly40" and not session.picks
    user.enter(bar.words, "Elbow")
    bar.bold.trigger()
    bar.larger.trigger()
    bar.colors.chosen.emit("#ff0000")
    after = shown(window, "Gly16", "Elbow", "Ile72")
    changed, other = after["Elbow"].texts[0], after["Gly16"].texts[0]
    assert (changed.color, changed.spans[0].bold, round(changed.size / other.size, 2)) == ((1, 0, 0), True, 1.15)
    assert other.color != (1, 0, 0) and not other.spans[0].bold
    user.click(canvas, on_canvas(window, after["Ile72"].text_bounds))
    user.press(window, "Del")
    shown(window, "Gly16", "Elbow")
    assert not session.scene.hidden and not bar.isVisible()
    session.edit("", add_label, Label("chain A and resi 72"))
    shown(window, "Gly16", "Elbow", "Ile72")


def test_text_is_placed_by_a_click_then_dragged_and_moved_by_keys(window):
    canvas, bar = window.canvas, window.canvas.label_bar
    left, top, width, height = canvas.viewport.page
    where = QPoint(int(left + 0.1 * width), int(top + 0.06 * height))
    user.press(window, "T")
    user.click(canvas, where)
    assert bar.words.hasFocus()
    user.enter(bar.words, "Note")
    bar.italic.trigger()

    def middle():
        return on_canvas(window, shown(window, "Note")["Note"].text_bounds)

    assert (middle() - where).manhattanLength() <= 3
    user.drag(canvas, where, where + QPoint(60, 10))
    assert (middle() - where - QPoint(60, 10)).manhattanLength() <= 3
    user.press(window, "Esc")
    assert not bar.isVisible()
    before, camera = middle(), window.session.scene.camera
    for key in ("J", "Right"):
        user.press(window, key)
    assert middle().x() > before.x() and window.session.scene.camera == camera
    assert shown(window, "Note")["Note"].texts[0].spans[0].italic


def test_an_arrow_is_drawn_by_two_clicks_and_chosen_by_its_shaft(window):
    session, canvas, bar = window.session, window.canvas, window.canvas.label_bar
    user.press(window, "A")
    for name in ("N3", "O6"):
        user.click(canvas, user.on_canvas(window, f"resn 478 and name {name}"))
    assert not canvas.tools.isVisible()
    user.click(canvas, on_canvas(window, shown(window, "")[""].strokes[0]))
    bar.colors.chosen.emit("#0000ff")
    user.enter(bar.words, "Opens")
    shown(window, "Opens")
    assert {getattr(each, "stroke", None) for each in canvas.lettering.marks} == {None, (0, 0, 1)}
    user.press(window, "Del")
    assert not session.scene.annotations.arrows and not session.scene.annotations.edits


def test_an_arrow_from_the_paper_moves_its_tail_and_keeps_its_head(window):
    canvas = window.canvas
    left, top, width, _ = canvas.viewport.page
    tail, step = QPoint(int(left + width / 2 - 80), int(top + 15)), QPoint(-30, 4)
    user.press(window, "A")
    user.click(canvas, tail)
    user.click(canvas, user.on_canvas(window, "resn 478 and name O3"))
    shaft, head = shown(window, "")[""].strokes
    assert (on_canvas(window, shaft[0]) - tail).manhattanLength() <= 2
    user.drag(canvas, on_canvas(window, shaft), on_canvas(window, shaft) + step)
    moved, turned = shown(window, "")[""].strokes
    assert (on_canvas(window, moved[0]) - tail - step).manhattanLength() <= 3
    assert (on_canvas(window, turned) - on_canvas(window, head)).manhattanLength() <= 6


def test_an_entry_of_the_legend_is_clicked_and_reworded(window):
    session, canvas = window.session, window.canvas

    def click_entry(words):
        shown(window)
        (text,) = (each for each in canvas.lettering.marks if getattr(each, "text", "") == words)
        user.click(canvas, on_canvas(window, text.bounds))
        assert canvas.words.isVisible() and canvas.words.text() == words

    session.edit("", show_legend)
    click_entry("Chain B")
    QTest.keyClicks(canvas.words, "never mind")
    user.press(window, "Esc")
    assert not canvas.words.isVisible() and not session.scene.annotations.renames
    click_entry("Chain B")
    user.enter(canvas.words, "Partner")
    click_entry("Partner")
    user.enter(canvas.words, " ")
    shown(window)
    assert {each.shown for each in canvas.lettering.legend} & {"Chain A", "Chain B", "Partner"} == {"Chain A"}


def test_the_bar_does_not_cover_the_words_that_it_changes(window):
    window.session.edit("", add_annotation, FreeText("bottom", "Caption"))
    place = on_canvas(window, shown(window, "Caption")["Caption"].text_bounds)
    user.click(window.canvas, place)
    assert window.canvas.label_bar.isVisible() and not window.canvas.label_bar.geometry().contains(place)
