"""Frames of a turning molecule, each timed until the driver has finished it."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace

import msgspec

import mnv
from benchmarks.bench import Bench, heading, race, reported, row
from mnv.gui.model.pacing import Pacer
from mnv.render import offscreen
from mnv.render.canvas import Canvas, Image
from mnv.render.job import DRAFT, Quality
from mnv.render.renderer import Renderer
from mnv.scene.style import STYLE_NAMES

_SIZE = 1280, 720
_FRAMES = 10


def _turning(figure: mnv.Figure, count: int, choose: Callable[[list[float]], tuple[Quality, float]]) -> list[float]:
    """Seconds for each frame. `choose` is given those so far, and picks the next one's quality and resolution."""

    def work(renderer: Renderer) -> list[float]:
        canvas, scene = Canvas(renderer.gpu.ctx), figure._drawing(_SIZE).scene
        canvas.fit(*_SIZE)
        seconds: list[float] = []
        for _ in range(count):
            quality, resolution = choose(seconds)
            start = time.perf_counter()
            scene = msgspec.structs.replace(scene, camera=scene.camera.rotated(0, 1, 0))
            drawing = figure._composer.compose(scene, _SIZE)
            drawing = replace(drawing, view=drawing.view.scaled(resolution))
            renderer.paint(drawing, canvas.target(Image("frame", 4, "f1")), quality)
            renderer.gpu.ctx.finish()
            seconds.append(time.perf_counter() - start)
        canvas.release()
        return seconds

    return offscreen.submit(work).result()


def _full_frames(figure: mnv.Figure) -> list[float]:
    return _turning(figure, 3 + _FRAMES, lambda _: (DRAFT, 1.0))[3:]


def against_pymol(bench: Bench) -> None:
    heading("A 1280 × 720 frame: `gooch` with outlines, PyMOL plain", "MNV", "PyMOL", "Faster", "Target")
    for code, representation, target in (
        ("4hhb", "vdw", 2),
        ("4hhb", "ribbon", 0.8),
        ("4hhb", "surface", 1),
        ("4v6x", "vdw", 3),
    ):
        figure = mnv.Figure(bench.file(code), "gooch").show(representation)
        view, ours, theirs = figure._drawing(_SIZE).view, [], []
        for _ in range(bench.runs):
            theirs.append(reported(bench.pymol("frames", code, representation, view, _FRAMES)))
            ours += _full_frames(figure)
        race(f"{code.upper()} {representation}", ours, theirs, target)

    heading("The same frame", "Frames a second", "Target")
    for code, representation, target in (("1crn", "ball-stick", 35), ("4hhb", "vdw", 23)):
        seconds = _full_frames(mnv.Figure(bench.file(code), "gooch").show(representation))
        row(f"{code.upper()} {representation}", f"{1 / statistics.median(seconds):.0f}", str(target))


def dragging(bench: Bench) -> None:
    """With the window's own choice of quality, once that has settled."""
    heading("Frames a second while dragging", "Slowest style", "Fastest style", "Target")
    for code, representation, assembly, target in (
        ("4hhb", "ribbon", None, 20),
        ("4hhb", "surface", None, 20),
        ("4v6x", "vdw", None, 20),
        ("4v6x", "ribbon", None, 20),
        ("1m4x", "vdw", "1", 5),
    ):
        figure = mnv.Figure(bench.file(code), assembly=assembly).show(representation)
        rates = sorted((_dragged(figure.style(style)), style) for style in STYLE_NAMES)
        row(
            f"{code.upper()} {representation}",
            *(f"{rate:.0f} (`{style}`)" for rate, style in (rates[0], rates[-1])),
            str(target),
        )


def _dragged(figure: mnv.Figure) -> float:
    pacer, specimen = Pacer(), figure._composer.specimen(figure._scene)
    pacer.expect(specimen.count(specimen.present))

    def choose(seconds: list[float]) -> tuple[Quality, float]:
        if seconds:
            pacer.record(seconds[-1], time.perf_counter())
        return pacer.moving.quality, pacer.moving.resolution

    return 1 / statistics.median(_turning(figure, 18, choose)[-8:])
