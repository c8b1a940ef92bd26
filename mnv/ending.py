"""Ending a process from outside, so that neither a half-written file nor a worker is left behind."""

import io
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, Protocol

if TYPE_CHECKING:
    from multiprocessing.process import BaseProcess

# A request to end, a closed terminal, and Windows's Ctrl-Break.
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_GRACE = 2.0  # seconds that a worker has to clear up by itself

_drafts: dict[Path, io.BufferedRandom] = {}


class Lifeline(Protocol):
    """An end of a one-way multiprocessing pipe, through which nothing is ever sent."""

    def recv_bytes(self) -> bytes: ...
    def close(self) -> None: ...


@contextmanager
def draft(folder: Path) -> Iterator[tuple[Path, io.BufferedRandom]]:
    """A new hidden file and its open stream. It is removed afterwards, unless it has been closed and renamed."""
    path = folder / f".mnv-{os.urandom(6).hex()}.part"
    try:
        path.touch(exist_ok=False)
        with path.open("w+b") as stream:
            _drafts[path] = stream
            yield path, stream
    finally:
        with suppress(OSError):
            path.unlink()
        _drafts.pop(path, None)


def end_now(status: int) -> NoReturn:
    """From any thread, and whatever the others are doing."""
    for path, stream in list(_drafts.items()):
        with suppress(OSError):
            stream.raw.close()  # Windows removes no open file
            path.unlink()
    os._exit(status)


def on_stop(handler: Callable[[int], object]) -> None:
    """Calls `handler` with the first signal to stop. A second must not break into the clearing up."""
    heard: list[int] = []

    def hear(number: int, _frame: object) -> None:
        if not heard:
            heard.append(number)
            handler(number)

    for number in _STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, hear)


def become_worker(lifeline: Lifeline) -> None:
    """Makes this process end when the other end of `lifeline` closes: at its parent's wish, or with its parent.

    It ends by SystemExit in the main thread, or else by force. Ctrl-C is the parent's to deal with.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    on_stop(_leave_quietly)
    threading.Thread(target=_watch, args=(lifeline,), daemon=True).start()


def end_workers(lifeline: Lifeline, workers: Iterable["BaseProcess"]) -> None:
    """Waits for them to end. One that is stuck in a library, and so hears nothing, is killed."""
    lifeline.close()
    deadline = time.monotonic() + _GRACE + 1
    for worker in workers:
        worker.join(max(deadline - time.monotonic(), 0))
        worker.kill()
        worker.join()


def _leave_quietly(_number: int) -> NoReturn:
    # A library that is being imported may turn the SystemExit into an error of its own, which is no fault to report.
    sys.stderr = io.StringIO()
    sys.exit(1)


def _watch(lifeline: Lifeline) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    if sys.platform != "win32":  # where nothing would wake a main thread that waits
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
        time.sleep(_GRACE)
    end_now(1)
