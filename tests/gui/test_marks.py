"""Titles, marks and the names of helices, in the window."""

from PySide6.QtCore import QPoint

from mnv.annotate.marks import Path, Text
from mnv.gui.model import places
from mnv.scene.annotations import Bracket, FreeText
from tests.gui import driving as user


def lettering(window, kind):
    return [each for each in getattr(window.canvas.lettering, "marks", ()) if isinstance(each, kind)]


def test_a_title_a_bracket_and_names_of_strands(window):
    session, panel = window.session, window.labels
    window.tabs.setCurrentWidget(panel)
    height = session.drawing.view.size[1]
    user.entry(panel.add_menu, "Title").trigger()
    user.enter(panel.marks.text, "HIV <i>protease</i>")
    user.choose(panel.marks.place, "Top left")
    assert session.scene.annotations.texts == (FreeText("top-left", "HIV <i>protease</i>"),)
    user.until(lambda: session.drawing.view.size[1] > height)
    user.entry(panel.add_menu, "Bracket").trigger()
    user.enter(panel.marks.boxes["selection"].edit, "chain A and resi 45-55")
    user.enter(panel.marks.text, "Flap")
    assert session.scene.annotations.brackets == (Bracket("chain A and resi 45-55", "Flap"),)
    user.click(panel.series["strands"], QPoint(8, panel.series["strands"].height() // 2))
    user.until(lambda: {"HIV protease", "Flap", "β1"} <= {each.text for each in lettering(window, Text)})


def test_picked_atoms_are_marked(window):
    session, menu = window.session, window.canvas.pick_bar.commands.marks
    session.pick([places.place_of(session.system, residue) for residue in (10, 30, 50)])
    assert menu.angle.isEnabled() and not menu.arrow.isEnabled()
    menu.angle.trigger()
    assert len(session.scene.annotations.angles) == 1 and not session.picks
    user.until(lambda: {each.name for each in lettering(window, Path)} == {"angle 1"})
    session.pick([places.place_of(session.system, 24)])
    menu.circle.trigger()
    user.enter(window.focusWidget(), "Catalytic")
    assert [each.text for each in session.scene.annotations.circles] == ["Catalytic"]
