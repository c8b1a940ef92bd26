"""Drawing with no window.

The context lives on a thread of its own. OpenGL calls go to whichever context is current on the calling thread, so
this keeps ours apart from those of a host program, and lets any thread ask for a picture.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import moderngl

from mnv.arrays import Bytes
from mnv.compose.drawing import Drawing
from mnv.errors import MnvError
from mnv.progress import Progress
from mnv.render.drivers import Drivers
from mnv.render.gpu import DriverError
from mnv.render.job import FINAL, Quality
from mnv.render.renderer import Renderer

T = TypeVar("T")


class _RenderThread:
    def __init__(self) -> None:
        self._drivers = Drivers()
        self._executor = ThreadPoolExecutor(1, "mnv-render")
        self._renderer: Renderer | None = None
        self._process: int | None = None  # the one that started the thread

    def submit(self, work: Callable[[Renderer], T], keep: bool) -> Future[T]:
        self._process = self._process or os.getpid()
        if self._process != os.getpid():
            # A fork copies the driver without its threads, for which it would then wait for ever.
            raise MnvError(
                "MNV cannot draw in a process that was forked after its parent had drawn. Start processes by spawn, "
                'as with multiprocessing.get_context("spawn").'
            )
        return self._executor.submit(self._run, work, keep)

    def _run(self, work: Callable[[Renderer], T], keep: bool) -> T:
        self._renderer = self._renderer or Renderer(self._drivers.open(), self._next_context)
        try:
            return work(self._renderer)
        finally:
            if self._renderer is not None and not keep:
                self._renderer.trim()

    def _next_context(self, failed: moderngl.Context, error: DriverError) -> moderngl.Context:
        try:
            return self._drivers.replace(failed, error)
        except DriverError:
            self._renderer = None  # the next picture starts afresh
            raise


_thread = _RenderThread()


def submit(work: Callable[[Renderer], T], *, keep: bool = False) -> Future[T]:
    """Runs `work` on the context's thread. Its targets and geometry are freed afterwards, unless it says `keep`."""
    return _thread.submit(work, keep)


def start() -> None:
    """Lets OpenGL start while the caller builds what it will draw. A failure comes again with the first work."""
    submit(lambda renderer: None, keep=True)


@contextmanager
def running(work: Callable[[Renderer, Progress], T], progress: Progress | None = None) -> Iterator[Future[T]]:
    """Starts `work`. If the block is left before that is done, it stops when it next reports progress."""
    abandoned = threading.Event()

    def report(share: float) -> None:
        if abandoned.is_set():
            raise InterruptedError
        if progress:
            progress(share)

    try:
        yield submit(lambda renderer: work(renderer, report))
    finally:
        abandoned.set()


def run(work: Callable[[Renderer, Progress], T], progress: Progress | None = None) -> T:
    with running(work, progress) as pending:
        return pending.result()


def pixels(drawing: Drawing, quality: Quality = FINAL, progress: Progress | None = None) -> Bytes:
    """The page as (height, width, 4), top row first, with straight alpha."""
    return run(lambda renderer, report: renderer.pixels(drawing, quality, report), progress)


def driver_info() -> dict[str, Any]:
    """The names and limits of the driver in use, by their OpenGL names."""
    return submit(lambda renderer: dict(renderer.gpu.ctx.info)).result()


def describe() -> str:
    """The driver's name and version."""
    info = driver_info()
    return f"{info['GL_VERSION']} on {info['GL_RENDERER']}"
