"""Drawing with no window.

The context lives on a thread of its own. OpenGL calls go to whichever context is current on the calling thread, so
this keeps ours apart from those of a host program, and lets any thread ask for a picture.
"""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import moderngl

from mnv.arrays import Bytes
from mnv.errors import MnvError
from mnv.geometry.drawing import Drawing
from mnv.progress import Progress
from mnv.render.job import FINAL, Quality
from mnv.render.renderer import Renderer

T = TypeVar("T")

OPENGL_PACKAGES = ("libegl1", "libgl1", "libgl1-mesa-dri")


def create_context() -> moderngl.Context:
    attempts: list[dict[str, Any]] = [{}]
    if sys.platform == "linux":
        # EGL needs no display; GLX serves where a driver has only that.
        attempts.insert(0, {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"})
    causes = []
    for options in attempts:
        try:
            return moderngl.create_context(require=330, standalone=True, **options)
        except Exception as error:  # moderngl raises nothing narrower
            causes.append(str(error).strip())
    mend = "Update the graphics driver."
    if sys.platform == "linux":
        mend = f"On Debian or Ubuntu, run: sudo apt install {' '.join(OPENGL_PACKAGES)}"
    raise MnvError(f"Cannot start OpenGL 3.3 ({causes[0]}). No graphics card is needed. {mend}")


@cache
def _thread(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child inherits no threads."""
    return ThreadPoolExecutor(1, "mnv-render")


@cache
def _renderer(process: int) -> Renderer:
    return Renderer(create_context())


def submit(work: Callable[[Renderer], T]) -> Future[T]:
    """Runs `work` on the context's thread. Its targets and geometry are freed afterwards."""

    def task() -> T:
        renderer = _renderer(os.getpid())
        try:
            return work(renderer)
        finally:
            renderer.trim()

    return _thread(os.getpid()).submit(task)


def run(work: Callable[[Renderer, Progress], T], progress: Progress | None = None) -> T:
    """Runs `work` and waits. If the wait is interrupted, `work` stops when it next reports progress."""
    abandoned = threading.Event()

    def report(share: float) -> None:
        if abandoned.is_set():
            raise InterruptedError
        if progress:
            progress(share)

    try:
        return submit(lambda renderer: work(renderer, report)).result()
    finally:
        abandoned.set()


def pixels(drawing: Drawing, quality: Quality = FINAL, progress: Progress | None = None) -> Bytes:
    """The page as (height, width, 4), top row first, with straight alpha."""
    return run(lambda renderer, report: renderer.pixels(drawing, quality, report), progress)


def describe() -> str:
    """The driver's name and version."""
    info = submit(lambda renderer: dict(renderer.gpu.ctx.info)).result()
    return f"{info['GL_VERSION']} on {info['GL_RENDERER']}"
