"""The player, on the three models of 1LCD and on a trajectory that joins them."""

import numpy as np

from mnv.annotate.marks import Text
from mnv.edit.annotations import add_label
from mnv.edit.playback import frame_shown, leading_input, show_time
from mnv.scene.annotations import Label
from tests.gui.driving import click, enter, errors, until
from tests.motion.simulated import tumbling, write


def test_it_plays_a_range_once_and_stops_on_a_model(window, tmp_path):
    session, player = window.session, window.player
    assert not player.isVisible()
    frames = tumbling(5)[:, : len(session.system.model.atoms)] * np.linspace(1, 1.04, 5)[:, None, None]
    window.files.open([str(write(tmp_path / "run.xtc", frames))])
    until(lambda: errors(window) or (player.isVisible() and session.up_to_date))
    enter(player.first, "2")
    enter(player.last, "4")
    assert leading_input(session.state).frames == (2, 4, 1)
    click(player.loop)
    session.edit("", add_label, Label("chain A and resi 25"))
    session.edit("", show_time, True)
    seen, written = [], {}

    def read():
        if session.moving and session.up_to_date:
            marks = getattr(window.canvas.lettering, "marks", ())
            written[frame_shown(session.state)] = {each.text: each for each in marks if isinstance(each, Text)}

    session.drawn.connect(read)
    session.drawn.connect(note := lambda: seen.append(session.drawing.scene.inputs[0].time))
    player.play.trigger()
    until(lambda: not player.playing and session.up_to_date)
    session.drawn.disconnect(note)
    session.drawn.disconnect(read)
    assert [set(written[frame]) for frame in (1, 2, 3)] == [{"Asp25", f"{10 * frame} ps"} for frame in (1, 2, 3)]
    tags = [written[frame]["Asp25"].tag for frame in (1, 3)]
    assert tags[0].anchor != tags[1].anchor
    assert np.allclose(*(np.subtract(each.bounds[:2], each.anchor) for each in tags))
    assert [each for each in dict.fromkeys(seen) if each is not None] == [1, 2, 3]
    assert session.scene.inputs[0].model == 4 and player.time.text() == "4 · 30 ps" and not errors(window)
    assert session.document.undo_label == "Fit the Motion"

    click(player.loop)
    player.play.trigger()
    until(lambda: frame_shown(session.state) == 3)
    until(lambda: frame_shown(session.state) == 1)
    player.slider.setValue(5)
    until(lambda: frame_shown(session.state) == 4 and session.up_to_date)
    assert not player.playing and not session.moving
