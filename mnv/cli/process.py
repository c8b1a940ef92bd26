"""Settings of the whole process, which a command may make and a library may not."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ALLOCATIONS = 200_000  # between runs of the garbage collector
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # mallopt's parameters
_BLOCKS, _BLOCK = 4, 30 << 20  # bytes in each; together about what a default picture needs


def prepare() -> None:
    # The matrices here are small, and idle BLAS threads spin on the cores that a software renderer needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # Å and Greek letters must not crash a terminal that lacks them.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")


def hasten() -> None:
    """For a process that draws and then ends. Call it before the heavy imports."""
    gc.set_threshold(_ALLOCATIONS)  # imports make many objects and no garbage
    if sys.platform == "linux":
        _prepare_heap()


@contextmanager
def ending_at_once() -> Iterator[None]:
    """After a success, the process ends as soon as its threads and exit handlers have, without taking itself apart."""
    succeeded = False

    def end() -> None:
        if succeeded:
            with suppress(OSError, ValueError, AttributeError):  # Python then reports the stream as usual
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(0)

    atexit.register(end)  # the first to be registered is the last to run
    try:
        yield
    except SystemExit as leaving:
        succeeded = not leaving.code
        raise


def _prepare_heap() -> None:
    """Spares a picture most of its page faults, which take a tenth of its time.

    glibc would hand each large array back to the kernel, and the next one would fault all its pages in again. Told to
    keep them, it can also have them touched by the second core, which is idle during the imports.
    """
    import ctypes
    import threading

    libc = ctypes.CDLL(None)
    if not hasattr(libc, "gnu_get_libc_version"):
        return
    for parameter, value in {_ARENA_MAX: 1, _TRIM_THRESHOLD: 2 * _BLOCKS * _BLOCK, _MMAP_THRESHOLD: 32 << 20}.items():
        libc.mallopt(parameter, value)
    libc.malloc.restype, libc.malloc.argtypes, libc.free.argtypes = (
        ctypes.c_void_p,
        [ctypes.c_size_t],
        [ctypes.c_void_p],
    )

    def prefault() -> None:
        for block in filter(None, [libc.malloc(_BLOCK) for _ in range(_BLOCKS)]):
            ctypes.memset(block, 0, _BLOCK)
            libc.free(block)

    threading.Thread(target=prefault, daemon=True).start()
