import numpy as np
import pytest

from mnv.gui.model.rewording import reword_legend
from tests.gui.driving import click, contents_item, contents_spot, errors, until
from tests.membranes.inputs import channel, markers


def test_a_membrane_and_a_pore_are_one_click_each(window, tmp_path):
    tree, session = window.layers.contents, window.session

    def switch(title):
        click(tree.viewport(), contents_spot(tree, title, "eye"))

    with pytest.raises(StopIteration):
        contents_item(tree, "Membrane")
    (tmp_path / "channel.pdb").write_text(channel() + markers())
    session.document.mark_saved(tmp_path / "x.mnv")
    window.files.open([str(tmp_path / "channel.pdb")])
    until(lambda: session.inputs == ("channel",) and tree.topLevelItemCount() >= 3)
    switch("Membrane")
    switch("Pore")
    assert [each.representation for each in session.layers] == ["ribbon", "membrane", "pore"]
    assert np.array(session.scene.camera.rotation)[1] == pytest.approx([0, 0, 1], abs=1e-3)
    window.layers.membrane.flip.click()
    assert np.array(session.scene.camera.rotation)[1] == pytest.approx([0, 0, -1], abs=1e-3)
    window.layers.membrane.sides.click()
    side = until(
        lambda: next((e for e in getattr(window.canvas.lettering, "legend", ()) if e.shown == "Outside"), None)
    )
    assert reword_legend(session.state, side.word, "Lumen").scene.resolved().membrane.outer_name == "Lumen"
    click(window.layers.narrows)
    assert session.scene.annotations.labels
    switch("Membrane")
    assert not session.scene.showing("membrane") and not errors(window)
