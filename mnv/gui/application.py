"""Starting Qt. Run as a module, this tries Qt and OpenGL and describes them."""

import os
import signal
import sys
import traceback
from collections.abc import Sequence
from types import TracebackType
from typing import NoReturn

from PySide6.QtCore import QMessageLogContext, Qt, QtMsgType, qInstallMessageHandler, qVersion
from PySide6.QtGui import QIcon, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from mnv.gui.launch import explain
from mnv.gui.theme import ICONS
from mnv.version import __version__


def prepare() -> None:
    """What must be settled before there is an application."""
    surface = QSurfaceFormat()
    surface.setVersion(3, 3)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    QSurfaceFormat.setDefaultFormat(surface)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    QApplication.setApplicationName("MNV")
    QApplication.setApplicationVersion(__version__)


def _give_up(cause: str) -> NoReturn:
    print(f"Error: {explain(cause)}", file=sys.stderr, flush=True)
    os._exit(1)


def start() -> QApplication:
    """The application, or an exit with a plain message where Qt would abort."""
    heard: list[str] = []

    def hear(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
        heard.append(text)
        if kind == QtMsgType.QtFatalMsg:
            _give_up(heard[0])

    prepare()
    qInstallMessageHandler(hear)
    application = QApplication(["mnv"])
    context = QOpenGLContext()
    if not context.create() or (context.format().majorVersion(), context.format().minorVersion()) < (3, 3):
        _give_up(f"this display, {application.platformName()}, has no OpenGL 3.3")
    qInstallMessageHandler(None)
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(ICONS / "mnv.svg")))
    return application


def run(inputs: Sequence[str]) -> int:
    application = start()
    from mnv.gui.model.worker import explained
    from mnv.gui.window import Window

    window = Window()

    def show_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(kind, error, trace)
        window.session.failed.emit(explained(error))

    sys.excepthook = show_fault
    # Python would hear Ctrl+C only at Qt's next event.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.files.open(inputs)
    window.show()
    window.files.offer_recovery()
    return application.exec()


if __name__ == "__main__":
    print(f"Qt {qVersion()} on {start().platformName()}, with OpenGL 3.3")
