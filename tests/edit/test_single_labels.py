"""Changing one label alone."""

import shlex

import pytest

import mnv
from mnv.annotate import lay_out
from mnv.annotate.marks import Path, Text
from mnv.edit import label_objects
from mnv.edit.annotations import add_label
from mnv.edit.label_keys import follow_keys
from mnv.edit.layers import hide
from mnv.errors import MnvError
from mnv.export.scripts import as_command, as_python
from mnv.figure import state_of
from mnv.scene.annotations import Label
from tests.export.inputs import render


def marks(state, kind=Text):
    return [each for each in lay_out(state.composer.compose(state.scene), None) if isinstance(each, kind)]


@pytest.fixture
def figure():
    figure = mnv.Figure("1hpv").label("termini").text("top", "Title").bracket("chain A and resi 45-55", "Flap")
    figure.arrow("0.1,0.2", "ligand")
    figure.edit_label("N #2", text="").edit_label("C", text="End: 2\nlines", color="red", bold=True)
    return figure.edit_label("text top", scale=2).edit_label("bracket Flap", color="#0000ff", italic=True)


def test_each_edit_reaches_just_its_own_label(figure):
    found = {each.text: each for each in marks(figure._state)}
    assert sorted(each.text for each in marks(figure._state)) == ["C", "End: 2", "Flap", "N", "Title", "lines"]
    assert found["lines"].color == found["End: 2"].color != found["C"].color == found["N"].color
    assert [found[each].spans[0].bold for each in ("lines", "C")] == [True, False]
    assert found["Title"].size == pytest.approx(2 * found["Flap"].size) and found["Flap"].spans[0].italic
    assert [each.stroke for each in marks(figure._state, Path) if "Flap" in each.name] == [(0, 0, 1)]


def test_edits_are_saved_and_copied_as_python_and_as_a_command(figure, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    figure.save("saved.mnv")
    exec(as_python(figure._state, "python.mnv"), {})
    render(*shlex.split(as_command(figure._state, "command.mnv").replace("\\\n", ""))[2:])
    for name in ("saved", "python", "command"):
        assert mnv.Figure.open(f"{name}.mnv").get("edited_labels") == figure.get("edited_labels") != {}
        assert mnv.Figure.open(f"{name}.mnv").arrows == figure.arrows
    assert figure.remove("edited_labels").get("edited_labels") == {}


@pytest.mark.parametrize("fields", [{"color": "no such"}, {"scale": 0}, {"scale": float("nan")}, {"text": "x" * 500}])
def test_a_bad_edit_is_refused(figure, fields):
    with pytest.raises(MnvError):
        figure.edit_label("N", **fields)


def test_a_look_stays_with_its_arrow_when_an_earlier_one_goes():
    figure = (
        mnv.Figure("1hpv").arrow("resi 1", "resi 40").arrow("resi 16", "resi 50").edit_label("arrow #2", color="red")
    )
    state = label_objects.delete_label(figure._state, "arrow", figure._state.scene.annotations.arrows[0])
    assert list(state.scene.annotations.edits) == [marks(state, Path)[0].name] == ["arrow"]


def test_an_edit_stays_with_its_label_when_keys_change():
    before = mnv.Figure("1hpv").label("termini").label("chain A and resi 25")
    before = before.edit_label("N", text="").edit_label("N #2", text="Start").edit_label("Asp25", text="Acid")._state

    def words(after):
        return sorted(each.text for each in marks(follow_keys(before, after)))

    assert words(hide(before, "chain A")) == ["C", "Start"]
    assert words(add_label(before, Label("chain B and resi 25"))) == ["Acid", "Asp25 (B)", "C", "C", "Start"]


def test_one_option_changes_several_things(tmp_path):
    edit = "Asp25:text=Acid, base,bold=true, colour=#ff0000"
    render("1hpv", "--label", "chain A and resi 25", "--edit-label", edit, "-o", tmp_path / "a.mnv")
    (text,) = marks(state_of(mnv.Figure.open(tmp_path / "a.mnv")))
    assert (text.text, text.spans[0].bold, text.color) == ("Acid, base", True, (1, 0, 0))
