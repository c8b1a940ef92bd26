"""A site in the window."""

from mnv.gui.model import places
from mnv.gui.panels.forms import Section, SettingField
from mnv.gui.widgets.kinds import KindBoxes
from tests.gui import driving as user


def test_one_click_shows_the_site_and_another_ends_it(window):
    box, before = window.layers.site.box, window.session.layers
    box.click()
    assert window.session.scene.showing("interactions") and box.isChecked()
    box.click()
    assert not window.session.scene.sites and window.session.layers == before


def test_the_pick_becomes_a_site(window):
    session = window.session
    session.pick([places.place_of(session.system, 24)])
    window.canvas.pick_bar.commands.site.trigger()
    assert "resi 25" in session.scene.sites[0].subject


def test_kinds_of_interaction_are_ticked_and_their_lengths_painted(window):
    session, panel = window.session, window.layers
    panel.site.box.click()
    user.click_row(panel.rows, [each.representation for each in session.layers].index("interactions"))
    section = panel.findChild(Section, "interactions")
    section.findChild(SettingField, "interactions.lengths").control.click()
    user.until(lambda: any(each.words[0].isdigit() for each in window.canvas.handles.values()))
    window.canvas.overlay.grab()  # a label whose source is a layer
    section.more.setChecked(True)
    boxes = section.findChild(KindBoxes).boxes
    for box in (each for name, each in boxes.items() if name != "hbond" and each.isChecked()):
        box.click()
    assert panel.scope.layer.settings["interactions.kinds"] == "hbond" and not boxes["hbond"].isEnabled()
    section.more.setChecked(False)
