"""Settings of the whole process, which a command may make and a library may not."""

import atexit
import gc
import os
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # mallopt's parameters


def prepare() -> None:
    # The matrices here are small, and idle BLAS threads spin on the cores that a software renderer needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # Å and Greek letters must not crash a terminal that lacks them.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")


def hasten() -> None:
    """For a process that draws and then ends. Call it before the heavy imports."""
    # Imports make many objects and no garbage, and what is left at the end needs no sorting out.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        _keep_freed_memory()


def _keep_freed_memory() -> None:
    """glibc would hand each large array back to the kernel, and the next one would fault all its pages in again."""
    import ctypes

    libc = ctypes.CDLL(None)
    if hasattr(libc, "gnu_get_libc_version"):
        for parameter, value in {_ARENA_MAX: 1, _TRIM_THRESHOLD: 128 << 20, _MMAP_THRESHOLD: 32 << 20}.items():
            libc.mallopt(parameter, value)
