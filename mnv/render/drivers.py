"""Finding an OpenGL driver that works with no window: graphics cards first, then software."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import CFUNCTYPE, c_int, c_uint, c_void_p
from typing import Any

import moderngl

from mnv.errors import log
from mnv.render.gpu import LEAST_TEXTURE_SIDE, DriverError, is_software, one_line

OPENGL_PACKAGES = ("libegl1", "libgl1", "libgl1-mesa-dri")

_EGL = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
_EGL_PLATFORM_DEVICE = 0x313F
_MOST_DEVICES = 64
_MESA_CHOICES = "GALLIUM_DRIVER", "MESA_LOADER_DRIVER_OVERRIDE"  # these put another driver in the place of llvmpipe
_NO_SUCH_DEVICE = "requested device index"  # glcontext's message past the last EGL device


class Drivers:
    """Opens contexts, and remembers the drivers that failed at drawing. Call it from one thread."""

    def __init__(self) -> None:
        self._rejected: dict[str, str] = {}  # the driver's name, and how it failed

    def open(self) -> moderngl.Context:
        """A current context on the best driver. A note says so if that is software because a card failed."""
        causes = list(self._rejected.values())
        _load_first_device()
        ctx = self._best(causes)
        if ctx is None:
            raise DriverError(
                f"Cannot start OpenGL 3.3 ({causes[0] if causes else 'no driver was found'}). {_advice()}"
            )
        if causes and is_software(ctx):
            log.warning(f"MNV draws in software, with {_name(ctx)}, since another driver failed: {causes[0]}.")
        return ctx

    def replace(self, failed: moderngl.Context, error: DriverError) -> moderngl.Context:
        """Releases a context that could not draw, and opens one on the next driver. With none left, raises `error`."""
        name, software = _name(failed), is_software(failed)
        failed.release()
        if not software:
            self._rejected[name] = one_line(error)
            try:
                return self.open()
            except DriverError:
                del self._rejected[name]  # it may manage another picture
        raise DriverError(f"{error} `mnv doctor` writes a report on the driver.") from error

    def _best(self, causes: list[str]) -> moderngl.Context | None:
        """Adds to `causes` why any that was tried did not start."""
        cards = os.environ.get("LIBGL_ALWAYS_SOFTWARE", "").lower() not in ("1", "true", "y", "yes")
        second: moderngl.Context | None = None
        for ctx in self._started(_egl_devices(), causes):
            if is_software(ctx) != cards:
                if second is not None:
                    second.release()
                return ctx
            if second is None:
                second = ctx
            else:
                ctx.release()
        if second is not None:
            second.__enter__()  # type: ignore[no-untyped-call]  # a later one may have become the current context
            return second
        if any(name in os.environ for name in _MESA_CHOICES):
            with _mesa_in_software():
                if found := next(self._started(_egl_devices(), causes), None):
                    return found
        # EGL needs no display. On Linux this is GLX, which serves where a driver has only that.
        return next(self._started(iter([{}]), causes), None)

    def _started(self, attempts: Iterator[dict[str, Any]], causes: list[str]) -> Iterator[moderngl.Context]:
        for options in attempts:
            try:
                ctx = moderngl.create_context(require=330, standalone=True, **options)
            except Exception as error:  # moderngl raises nothing narrower
                if _NO_SUCH_DEVICE in str(error):
                    return
                causes.append(one_line(error))
                continue
            if ctx.info["GL_MAX_TEXTURE_SIZE"] < LEAST_TEXTURE_SIDE:
                causes.append(f"{_name(ctx)} has no textures {LEAST_TEXTURE_SIDE} pixels wide")
            elif _name(ctx) not in self._rejected:
                yield ctx
                continue
            ctx.release()


def _egl_devices() -> Iterator[dict[str, Any]]:
    # With this variable, glcontext opens the device that it names whatever it is asked for.
    count = 0 if sys.platform != "linux" else 1 if "GLCONTEXT_DEVICE_INDEX" in os.environ else _MOST_DEVICES
    return ({**_EGL, "device_index": index} for index in range(count))


def _load_first_device() -> None:
    """Loading its driver is most of starting OpenGL. moderngl would hold the interpreter meanwhile; ctypes does not.

    If this fails, opening a context fails too, and says why.
    """
    if sys.platform != "linux" or "GLCONTEXT_DEVICE_INDEX" in os.environ:
        return
    with suppress(OSError):
        egl, device, count = ctypes.CDLL(_EGL["libegl"]), c_void_p(), c_int()
        egl.eglGetProcAddress.restype = c_void_p
        devices, display = map(egl.eglGetProcAddress, (b"eglQueryDevicesEXT", b"eglGetPlatformDisplayEXT"))
        if devices and display:
            CFUNCTYPE(c_uint, c_int, c_void_p, c_void_p)(devices)(1, ctypes.byref(device), ctypes.byref(count))
        if count.value:
            opened = CFUNCTYPE(c_void_p, c_uint, c_void_p, c_void_p)(display)(_EGL_PLATFORM_DEVICE, device, None)
            egl.eglInitialize(c_void_p(opened), None, None)


@contextmanager
def _mesa_in_software() -> Iterator[None]:
    chosen = {name: os.environ.pop(name) for name in _MESA_CHOICES if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(chosen)


def _name(ctx: moderngl.Context) -> str:
    return str(ctx.info["GL_RENDERER"])


def _advice() -> str:
    if sys.platform == "linux":
        return f"No graphics card is needed. On Debian or Ubuntu, run: sudo apt install {' '.join(OPENGL_PACKAGES)}"
    if sys.platform == "win32":
        return (
            "Windows has no OpenGL 3.3 of its own. Install the graphics driver from Intel, AMD or NVIDIA. In a virtual "
            "machine, over Remote Desktop or on Arm, try Microsoft's OpenCL and OpenGL Compatibility Pack, or put "
            "Mesa's opengl32.dll beside python.exe."
        )
    return "It is part of macOS, but a virtual machine or a remote login may have no access to it."
