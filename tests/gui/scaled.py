"""Run with a QT_SCALE_FACTOR: prints what the window shows, picks and exports."""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint

from mnv.gui.application import start
from tests.gui import driving as user


def main(source, output):
    from mnv.gui.window import Window

    window = Window()
    for panel in window.commands.panels.values():
        panel.setChecked(False)
    window.canvas.setFixedSize(400, 280)
    window.files.open([source])
    user.until(lambda: window.session.document)
    window.styles.choose(4)
    window.show()
    user.surveyed(window)
    user.until(window.windowHandle().isExposed)
    picks = []
    for x in range(100, 320, 20):
        user.click(window.canvas, QPoint(x, 150))
        picks.append([each.atom for each in window.session.picks])
    shown = user.pixels(window.canvas.grabFramebuffer())
    ratio = window.devicePixelRatioF()
    rows, columns = np.nonzero(np.ptp(shown, axis=-1) > 40)
    paper = np.nonzero(shown.min(axis=-1) == 255)

    def fill(dialog):
        user.enter(dialog.pixels, "200")
        user.click(dialog.accept_button)

    with user.answering(fill, user.files(output)):
        window.commands.export.trigger()
    user.until(Path(output).exists)
    found = {
        "ratio": ratio,
        "buffer": shown.shape[:2],
        "molecule": [each / ratio for each in (columns.min(), columns.max(), rows.min(), rows.max())],
        "page": [each / ratio for each in (paper[1].min(), paper[1].max(), paper[0].min(), paper[0].max())],
        "picks": picks,
        "export": hashlib.sha256(Path(output).read_bytes()).hexdigest(),
    }
    window.shut_down()
    print(json.dumps(found))


if __name__ == "__main__":
    application = start()
    main(*sys.argv[1:])
