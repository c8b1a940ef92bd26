"""A process that does slow work.

A thread would not do: gemmi, marching cubes and OpenGL all hold the interpreter, and a thread cannot be stopped.
"""

import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_int
from multiprocessing.connection import Connection
from typing import Any

from mnv import errors
from mnv.errors import log
from mnv.geometry.composer import Composer
from mnv.structure import Structure

_GRACE = 3.0  # seconds that a stopped process has to remove its half-written file


class AbandonedError(Exception):
    """The window no longer wants the result."""


class Bench:
    """What a task has to work with, in the worker's process."""

    def __init__(self, connection: Connection, abandoned: c_int) -> None:
        self.composer = Composer([])
        self.number = 0
        self._connection, self._abandoned = connection, abandoned

    def report(self, share: float | None, text: str = "") -> None:
        """Tells how much is done, or None if that is unknown. Raises once the task is abandoned."""
        if self._abandoned.value == self.number:
            raise AbandonedError
        self._connection.send(("progress", (share, text)))

    def note(self, text: str) -> None:
        self._connection.send(("note", text))


Task = Callable[..., Any]
"""A module's function that takes a Bench, and then arguments that pickle."""


class Notes(logging.Handler):
    """Passes on the notes that MNV logs."""

    def __init__(self, listener: Callable[[str], None]) -> None:
        super().__init__()
        self._listener = listener

    def emit(self, record: logging.LogRecord) -> None:
        self._listener(record.getMessage())


def explained(error: BaseException) -> str:
    return errors.explained(error, "Your figure is kept.")


def _serve(connection: Connection, abandoned: c_int, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if hasattr(os, "nice"):
        os.nice(niceness)
    bench = Bench(connection, abandoned)
    log.addHandler(Notes(bench.note))
    with suppress(EOFError, ConnectionError):  # the window has gone
        while True:
            bench.number, task, arguments, structures = connection.recv()
            if structures is not None:
                bench.composer = Composer(structures)
            try:
                connection.send(("done", task(bench, *arguments)))
            except Exception as error:
                connection.send(("failed", explained(error)))


class Worker:
    def __init__(self, niceness: int = 0) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._abandoned = context.RawValue(c_int, 0)
        self._process = context.Process(target=_serve, args=(theirs, self._abandoned, niceness), daemon=True)
        self._process.start()
        theirs.close()
        self._structures: tuple[Structure, ...] = ()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def call(
        self,
        number: int,
        task: Task,
        arguments: tuple[Any, ...],
        structures: tuple[Structure, ...],
        listener: Callable[[str, Any], None],
    ) -> None:
        """Runs a task and waits. `listener` hears "progress" and "note", and at last "done" or "failed"."""
        fresh = structures if structures and structures != self._structures else None
        self._structures = fresh or self._structures
        kind = ""
        try:
            self._connection.send((number, task, arguments, fresh))
            while kind not in ("done", "failed"):
                kind, content = self._connection.recv()
                listener(kind, content)
        except (EOFError, OSError):
            self._process.join(_GRACE)
            listener("failed", "The work stopped unexpectedly, perhaps for lack of memory. Your figure is kept.")
        except Exception as error:
            self._process.kill()
            listener("failed", explained(error))

    def abandon(self, number: int) -> None:
        """Asks a task to stop when it next reports progress."""
        self._abandoned.value = number

    def stop(self) -> None:
        """Ends the process, and waits for that."""
        self._process.terminate()
        self._process.join(_GRACE)
        self._process.kill()
        self._process.join()
