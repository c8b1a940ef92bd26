"""PyMOL's half of the benchmarks. Debian's own Python runs this, with one task as JSON; it prints seconds as JSON."""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

REPRESENTATIONS = {"vdw": "spheres", "ribbon": "cartoon", "surface": "surface"}
_RGBA, _UNSIGNED_BYTE = 0x1908, 0x1401


def stage(cmd: Any, task: dict[str, Any]) -> None:
    """The task's molecule in MNV's view of it, at the same scale."""
    cmd.set("max_threads", os.cpu_count())
    cmd.set("pdb_insure_orthogonal", 0)  # or PyMOL moves 4HHB out of the view
    cmd.load(task["file"], "molecule")
    cmd.remove("solvent")
    cmd.hide("everything")
    cmd.bg_color("white")
    cmd.set("surface_mode", 1)  # ligands too, as in MNV
    if "view" in task:
        cmd.set_view(task["view"])


def ray_trace(cmd: Any, task: dict[str, Any]) -> None:
    """With outlines and antialiasing, and no shadows."""
    for name, value in {"ray_trace_mode": 1, "ray_shadows": 0, "antialias": 1}.items():
        cmd.set(name, value)
    cmd.png(task["output"], *task["size"], ray=1)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def picture(task: dict[str, Any]) -> list[float]:
    """The caller times the whole process."""
    import pymol2

    with pymol2.PyMOL() as pymol:
        cmd = pymol.cmd
        stage(cmd, task)
        cmd.show(REPRESENTATIONS[task["representation"]])
        ray_trace(cmd, task)
    return []


def contour(task: dict[str, Any]) -> list[float]:
    """The caller times the whole process."""
    import pymol2

    with pymol2.PyMOL() as pymol:
        cmd = pymol.cmd
        cmd.set("max_threads", os.cpu_count())
        cmd.set("normalize_ccp4_maps", 0)
        cmd.load(task["file"], "density", format="ccp4")
        cmd.isosurface("contour", "density", task["level"])
        cmd.bg_color("white")
        cmd.set_view(task["view"])
        ray_trace(cmd, task)
    return []


def movie(task: dict[str, Any]) -> list[float]:
    """The caller times the whole process."""
    import pymol2

    with pymol2.PyMOL() as pymol:
        cmd = pymol.cmd
        stage(cmd, task)
        cmd.load_traj(task["trajectory"], "molecule", state=1)
        cmd.show("cartoon")
        cmd.set_view(task["view"])
        for state in range(cmd.count_states()):
            cmd.frame(state + 1)
            ray_trace(cmd, task)
    return []


def geometry(task: dict[str, Any]) -> list[float]:
    import pymol2

    with pymol2.PyMOL() as pymol:
        cmd = pymol.cmd
        stage(cmd, task)
        cmd.refresh()
        cmd.show(REPRESENTATIONS[task["representation"]])
        return [timed(lambda: (cmd.rebuild(), cmd.refresh())) for _ in range(task["runs"])]


def frames(task: dict[str, Any]) -> list[float]:
    import ctypes

    import pymol2
    from pymol.Qt import QtGui, QtWidgets

    gl = ctypes.CDLL("libGL.so.1")
    application = QtWidgets.QApplication([])
    widget = QtWidgets.QOpenGLWidget()
    widget.setFixedSize(*task["size"])
    widget.show()
    application.processEvents()
    widget.makeCurrent()

    pymol = pymol2.PyMOL()
    pymol.invocation.options.no_gui = 0
    pymol.start()
    cmd = pymol.cmd
    for name in ("internal_gui", "internal_feedback"):
        cmd.set(name, 0)
    pymol.reshape(*task["size"], True)
    stage(cmd, task)
    cmd.show(REPRESENTATIONS[task["representation"]])

    def frame() -> None:
        cmd.turn("y", 1)
        pymol.draw()
        gl.glFinish()

    seconds = [timed(frame) for _ in range(3 + task["runs"])][3:]
    # Qt's own grab would paint the widget afresh.
    width, height = task["size"]
    pixels = ctypes.create_string_buffer(4 * width * height)
    gl.glReadPixels(0, 0, width, height, _RGBA, _UNSIGNED_BYTE, pixels)
    QtGui.QImage(pixels.raw, width, height, QtGui.QImage.Format_RGBX8888).mirrored().save(task["output"])
    return seconds


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    print(
        json.dumps(
            {"picture": picture, "movie": movie, "contour": contour, "geometry": geometry, "frames": frames}[
                given["kind"]
            ](given)
        )
    )
