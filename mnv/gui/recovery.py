"""A copy of unsaved work, kept until the window closes, so that it can be offered back after a crash."""

import json
import shutil
import uuid
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from mnv.compose.composer import Composer
from mnv.edit.state import State
from mnv.gui.jobs import Job
from mnv.gui.model import page_tasks, tasks
from mnv.gui.model.document import Document, History
from mnv.gui.session import Session
from mnv.page.state import PageState
from mnv.records import value_record

_INTERVAL = 2500  # milliseconds from a change to its copy
_FIGURE, _ORIGINS = "figure.mnv", "origins.json"


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # stale only once its process has gone, however old it is
    return lock


@value_record
class Orphan:
    """What a window left when it ended without closing."""

    folder: Path
    lock: QLockFile
    name: str
    paths: list[Path | None]  # of the document, and then of each structure

    @property
    def figure(self) -> Path:
        return self.folder / _FIGURE

    def document(self, state: State | PageState) -> Document | History[PageState]:
        """Its structures name their own files again, and not the copy that is about to go."""
        if isinstance(state, PageState):
            return History(state, self.paths[0], saved=False)
        pairs = zip(state.structures, self.paths[1:], strict=False)
        restored = [replace(each, source=replace(each.source, path=path)) for each, path in pairs]
        state = replace(state, composer=Composer([*restored, *state.structures[len(restored) :]]))
        return Document(state, self.paths[0], saved=False)

    def discard(self) -> None:
        self.lock.unlock()
        shutil.rmtree(self.folder, ignore_errors=True)


class Recovery(QObject):
    def __init__(self, session: Session, root: Path) -> None:
        super().__init__(session)
        self._session, self._root = session, root
        self.folder = root / uuid.uuid4().hex
        self._lock = _lock(self.folder)
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_INTERVAL)
        self._timer.timeout.connect(self._keep)
        session.stepped.connect(self._follow)

    def orphan(self) -> Orphan | None:
        """The latest, locked so that no other window offers it too."""
        with suppress(OSError):
            for folder in sorted(self._root.glob("*/"), key=lambda each: -each.stat().st_mtime):
                if folder == self.folder or not (lock := _lock(folder)).tryLock(0):
                    continue
                found = Orphan(folder, lock, "a figure", [None])
                with suppress(OSError, ValueError, TypeError):
                    name, *paths = json.loads((folder / _ORIGINS).read_text(encoding="utf-8"))
                    found = Orphan(folder, lock, str(name), [each and Path(each) for each in paths] or [None])
                if found.figure.exists():
                    return found
                found.discard()
        return None

    def adopt(self, orphan: Orphan) -> None:
        """Makes its copy this window's own, so that the work is never without one."""
        self.clear()
        self.folder, self._lock = orphan.folder, orphan.lock

    def clear(self) -> None:
        self._timer.stop()
        self._lock.unlock()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _follow(self) -> None:
        if not (self._session.work and self._session.work.modified):
            self._session.background.drop(tasks.export, page_tasks.export)
            self.clear()
        elif not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        document = self._session.work
        assert document is not None
        state = document.state
        composer = state.composer if isinstance(state, State) else page_tasks.main_composer(state)
        paths = [document.path, *(each.source.path for each in composer.structures)]
        origins = json.dumps([document.name, *(each and str(each) for each in paths)])
        try:
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            (self.folder / _ORIGINS).write_text(origins, encoding="utf-8")
        except OSError as error:
            self._warn(f"Cannot write {self.folder}: {error.strerror}.")
            return
        path, task = self.folder / _FIGURE, tasks.export if isinstance(state, State) else page_tasks.export
        arguments = (
            (state.scene, path, {"size": state.size})
            if isinstance(state, State)
            else (page_tasks.packed(state, composer), path)
        )
        self._session.background.drop(tasks.export, page_tasks.export)
        self._session.background.submit(
            Job(task, arguments, lambda _: None, composer.structures, self._warn), first=True
        )

    def _warn(self, problem: str) -> None:
        if not self._warned:
            self._warned = True
            self._session.noted.emit(f"Your work could not be recovered after a crash, so save it often. {problem}")
