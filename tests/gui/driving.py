"""Working the real window with mouse and keys."""

import gzip
import time
from collections.abc import Callable
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMenu

from mnv.annotate import has_annotations
from mnv.gui.panels.contents import _spots
from mnv.gui.waiting import Waiting
from mnv.resources import DATA

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT, CTRL = (getattr(Qt.KeyboardModifier, f"{name}Modifier") for name in ("No", "Shift", "Control"))
PATIENCE = 90  # seconds; only a failure waits so long


def until(condition: Callable[[], object]):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        QApplication.processEvents()
        time.sleep(0.005)
    return found


def surveyed(window):
    """Waits until the geometry is built and the picture can be clicked."""
    until(lambda: errors(window) or (window.session.up_to_date and window.canvas.pick_map))
    assert not errors(window)


def finished(window):
    """Waits for the picture and its labels, which come in either order."""
    session, canvas = window.session, window.canvas
    until(lambda: session.up_to_date and canvas.finished and (canvas.lettering or not has_annotations(session.drawing)))


def press(window, keys):
    window.activateWindow()
    until(window.isActiveWindow)
    QTest.keySequence(window.focusWidget() or window, QKeySequence(keys))


def click(widget, position=None, modifier=PLAIN):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT, modifier, position or widget.rect().center())


def click_row(view, row):
    click(view.viewport(), view.visualItemRect(view.item(row)).center())


def contents_item(tree, title):
    return next(each for each in tree._items if tree._row(each).title == title)


def contents_spot(tree, title, spot):
    """Where a row has its eye, its colour, its name or the word Only, in the viewport."""
    rect = _spots(tree.visualItemRect(contents_item(tree, title)))[spot]
    return QPoint(rect.left() + 12, rect.center().y())


def sequence_cell(strip, residue):
    """The middle of a residue's letter, in the viewport."""
    return strip._rect(strip._line, int(strip._line.position[residue])).center().toPoint()


def drag(widget, start, end, button=LEFT, modifier=PLAIN):
    # Sent to the window, since QTest gives a widget's moves no modifiers.
    handle = widget.window().windowHandle()
    start, end = (widget.mapTo(widget.window(), each) for each in (start, end))
    QTest.mousePress(handle, button, modifier, start)
    for share in (0.5, 1.0):
        where = QPointF(start + (end - start) * share)
        move = QMouseEvent(
            QEvent.Type.MouseMove, where, handle.mapToGlobal(where), Qt.MouseButton.NoButton, button, modifier
        )
        QApplication.sendEvent(handle, move)
    QTest.mouseRelease(handle, button, modifier, end)


def wheel(widget, position, notches):
    where = QPointF(position)
    event = QWheelEvent(
        where,
        widget.mapToGlobal(where),
        QPoint(),
        QPoint(0, 120 * notches),
        Qt.MouseButton.NoButton,
        PLAIN,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(widget, event)


def enter(box, text):
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, text)
    if popup := QApplication.activePopupWidget():
        popup.hide()
    QTest.keyClick(box, Qt.Key.Key_Return)


def choose(combo, title):
    index = combo.findText(title)
    assert index >= 0 and combo.isVisible()
    while combo.currentIndex() != index:
        QTest.keyClick(combo, Qt.Key.Key_Down if combo.currentIndex() < index else Qt.Key.Key_Up)


def entry(menu, title):
    """A menu's action, filled as if the menu had been opened."""
    menu.aboutToShow.emit()
    return next(each for each in menu.actions() if each.text().replace("&", "") == title)


def submenu(menu, title):
    """Not by QAction.menu(), which in older PySide hands the menu over to be deleted."""
    action = entry(menu, title)
    return next(each for each in menu.findChildren(QMenu) if each.menuAction() is action)


@contextmanager
def answering(*answers):
    """Gives each dialog that opens to the next answer. All of them must be asked for."""
    waiting, faults, timer = list(answers), [], QTimer(interval=10)

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, Waiting) or dialog.property("answered") or not timer.isActive():
            return
        dialog.setProperty("answered", True)
        try:
            waiting.pop(0)(dialog)
        except Exception as fault:
            faults.append(fault)
            dialog.reject()

    # A timer does not fire while its own slot runs, and an answer may open the next dialog.
    timer.timeout.connect(lambda: QTimer.singleShot(0, answer))
    timer.start()
    try:
        yield
        until(lambda: faults or not (waiting or QApplication.activeModalWidget()))
    finally:
        timer.stop()
    if faults:
        raise faults[0]


def button(title):
    def answer(dialog):
        click(next(each for each in dialog.findChildren(QAbstractButton) if each.text().replace("&", "") == title))

    return answer


def files(*paths):
    def answer(dialog):
        assert isinstance(dialog, QFileDialog)
        names = " ".join(f'"{each}"' for each in paths) if paths[1:] else str(paths[0])
        dialog.findChild(QLineEdit, "fileNameEdit").setText(names)
        dialog.accept()

    return answer


def typing(text):
    return lambda dialog: enter(dialog.findChild(QLineEdit), text)


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def on_canvas(window, selection):
    """Where the middle of some atoms is, worked out without the pick map."""
    session = window.session
    middle = session.system.positions(session.composer.select(session.scene, selection)).mean(axis=0)
    x, y, _ = window.canvas.viewport.view.project(middle[None])[0]
    return QPoint(int(x), int(y))


def errors(window):
    return [each.text for each in window.messages.shown if each.is_error]


def peptide(path, title="A SHORT PEPTIDE"):
    """Residues 45 to 54 of HIV protease, from the bundled sample."""
    lines = gzip.decompress((DATA / "pdb" / "1hpv.pdb.gz").read_bytes()).decode().splitlines()
    atoms = [
        line[:66] for line in lines if line.startswith("ATOM") and line[21] == "A" and 45 <= int(line[22:26]) <= 54
    ]
    path.write_text("\n".join([f"TITLE     {title}", *atoms, "END", ""]))
    return path
