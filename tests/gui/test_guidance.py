"""What the window says and shows of its own state: notes, drafts, changes on top of a style, controls that act."""

import ast
import re

import pytest
from PySide6.QtTest import QTest

from mnv.edit.layers import set_layers
from mnv.edit.look import set_settings
from mnv.gui.model.wording import in_window_words
from mnv.gui.panels.forms import Section, SettingField
from mnv.resources import DATA
from mnv.scene.layers import Layer
from mnv.scene.style import STYLE_NAMES
from tests.gui import driving as user

_FLAG = re.compile(r"(?<![\w-])--[a-z]{2}|sphere list|mnv (render|styles)")


def sentences_in_source():
    """Every text that the library could put into a note or an error."""
    import mnv

    root = type(DATA)(mnv.__file__).parent
    for path in root.rglob("*.py"):
        if "cli" in path.parts[len(root.parts) :] or path.name in ("scripts.py", "failure.py", "wording.py"):
            continue
        tree = ast.parse(path.read_text(encoding="utf-8"))
        inner = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        inner |= {id(each) for node in ast.walk(tree) if isinstance(node, ast.JoinedStr) for each in node.values}
        for node in ast.walk(tree):
            if isinstance(node, ast.JoinedStr | ast.Constant) and id(node) not in inner:
                parts = node.values if isinstance(node, ast.JoinedStr) else [node]
                text = "".join(str(each.value) if isinstance(each, ast.Constant) else "7" for each in parts)
                if len(text.split()) > 4:
                    yield text


def test_no_note_or_error_reaches_the_window_with_a_flag():
    flagged = [each for each in sentences_in_source() if _FLAG.search(each)]
    assert len(flagged) > 10
    assert [text for each in flagged if _FLAG.search(text := in_window_words(f"It failed. {each}").text)] == []


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("Label less, or lower label.size.", "Label less, or lower Lettering > Size."),
        ("It has no frames: give some with --frames 1:2. Sorry.", "It has no frames. Sorry."),
        ("label.size.pdb: it is empty.", "label.size.pdb: it is empty."),
        ("my--file.pdb: it is empty.", "my--file.pdb: it is empty."),
    ],
)
def test_the_cause_is_kept_and_settings_go_by_their_titles(said, shown):
    assert in_window_words(said).text == shown


def test_a_note_and_its_offer_can_be_found_again(window):
    window.session.noted.emit("The lines are faint. To see them, use --set outline.width=3.")
    window.messages.clear()
    user.until(lambda: any("faint" in each.text() for each in window.notes.list.actions()))
    assert window.notes.isVisible()
    window.notes.list.actions()[-1].trigger()
    user.click(window.messages.shown[0].offer)
    assert window.session.scene.settings == {"outline.width": 3}


def test_changes_that_follow_into_another_style_are_shown_and_undone_in_one_click(window):
    session, link = window.session, window.workspace.tweaks
    assert link.isHidden()
    session.edit("", set_settings, {"outline.width": 3, "page.width": 80})
    session.edit("", set_layers, [Layer("ribbon"), Layer("sticks", "resi 25")])
    window.styles.choose(STYLE_NAMES.index("goodsell"))
    message = window.messages.shown[-1]
    assert "Outline > Width" in message.text and "layers" in message.text and link.text() == "Reset 2 changes"
    user.click(message.offer)
    assert [each.representation for each in session.layers if each.visible] == ["vdw"] and link.isHidden()
    assert session.scene.settings == {"page.width": 80}


@pytest.mark.parametrize(("model", "acting"), [("gooch", []), ("toon", ["steps"]), ("phong", ["ambient", "diffuse"])])
def test_only_shading_controls_that_act_are_shown(window, model, acting):
    window.session.edit("", set_settings, {"shading.model": model})
    window.tabs.setCurrentWidget(window.look)
    section = window.look.findChild(Section, "shading")
    section.more.setChecked(True)
    shown = {each.setting.name for each in section.findChildren(SettingField) if not each.isHidden()}
    section.more.setChecked(False)
    assert [name for name in ("steps", "ambient", "diffuse") if f"shading.{name}" in shown] == acting


def test_the_hover_tag_goes_when_the_view_moves(window):
    where = user.on_canvas(window, "resn 478 and name O3")
    QTest.mouseMove(window.windowHandle(), window.canvas.mapTo(window, where))
    user.click(window.canvas, where)
    assert window.canvas.chip.isVisible()
    user.press(window, "F")
    assert not window.canvas.chip.isVisible()


def test_a_draft_of_a_huge_molecule_says_that_more_is_coming(window):
    canvas = window.canvas
    canvas.pacer.expect(5_000_000)
    user.press(window, "Ctrl+K")
    user.until(canvas.draft.isVisible)
    user.finished(window)
    user.until(canvas.draft.isHidden)
    canvas.pacer.expect(0)


def test_hydrogen_bonds_bring_the_atoms_at_their_ends(window):
    user.click(window.canvas, user.on_canvas(window, "resn 478 and name O3"))
    user.press(window, "H")
    user.surveyed(window)
    aspartates = window.session.composer.select(window.session.scene, "resi 25 and name OD1+OD2")[0]
    assert aspartates[window.canvas.pick_map.atom[window.canvas.pick_map.atom >= 0]].any()


def test_a_sample_opens_clean_with_its_sequence_at_the_start(window):
    bar, before = window.sequence.horizontalScrollBar(), window.session.document
    bar.setValue(bar.maximum())
    notes = []
    window.session.noted.connect(notes.append)
    window.files.open(["1hpv"])
    user.until(lambda: window.session.document is not before)
    window.session.noted.disconnect(notes.append)
    assert bar.maximum() > 0 == bar.value() and notes == []


def test_it_fits_a_small_screen_with_a_pick_and_every_tab(window):
    for panel in window.commands.panels.values():
        panel.setChecked(True)
    user.click(window.canvas, user.on_canvas(window, "resn 478 and name O3"))
    least = window.minimumSizeHint()
    window.commands.panels["styles"].setChecked(False)
    assert least.width() <= 1350 and least.height() <= 700
    assert window.commands.toolbar.sizeHint().width() <= 1000
