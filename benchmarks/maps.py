"""Maps: a whole picture against PyMOL's, the memory of a large one, and a new level as the window draws it."""

import gzip
import json
import statistics
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.ndimage import zoom

import mnv
from benchmarks.bench import MNV, PYMOL, Bench, duration, heading, process, pymol_view, race, row, timed
from mnv.edit.maps import set_level
from mnv.figure import drawing_of, state_of
from mnv.formats.maps.reader import array_source
from mnv.geometry.maps.contours import DRAFT
from mnv.gui.model.plan import Plan
from mnv.render import offscreen
from mnv.render.job import Quality

_SIZE = 1600, 1200
_MOVING = Quality(samples=1, ambient_pixels=40_000, ambient_taps=12)
_WINDOW = 900  # pixels wide


def speed_and_memory(bench: Bench) -> None:
    _against_pymol(bench)
    heading("Map", "Time", "Memory", "Target")
    # Written by a process of its own, since a child's peak is never less than what this one holds.
    process(MNV[0], "-m", "benchmarks.maps", str(bench.scratch))
    run = process(*MNV, "render", str(bench.scratch / "512.mrc"), "-o", str(bench.scratch / "mnv-512.png"))
    row("512³ voxels to a PNG", duration(run.seconds), f"{run.megabytes:.0f} MB", "2 GB")
    row("A new level on 256³ voxels, as a draft", duration(statistics.median(new_levels(bench))), "", "0.3 s")


def _against_pymol(bench: Bench) -> None:
    heading("Whole process, to an outlined 1600 × 1200 PNG", "MNV", "PyMOL", "Faster", "Target")
    sample, file = mnv.load("EMD-3488"), bench.scratch / "emd_3488.map"
    file.write_bytes(gzip.decompress(sample.source.data))
    view = pymol_view(drawing_of(mnv.Figure(sample), _SIZE).view)
    task = {"kind": "contour", "file": str(file), "level": sample.info()["level"], "view": view, "size": _SIZE}
    task["output"] = str(bench.scratch / "pymol-map.png")
    # The sign of the last number chooses the camera. PyMOL's own default is perspective, which it traces more slowly.
    cameras = {"orthoscopic": task, "in perspective": task | {"view": [*view[:-1], -view[-1]]}}
    ours = *MNV, "render", str(file), "--size", "1600x1200", "-o", str(bench.scratch / "mnv-map.png")
    for name, each in cameras.items():
        lens = () if each is task else ("--set", "camera.projection=perspective")
        process(*ours, *lens)  # fills the driver's cache of compiled shaders
        turns = [(process(*ours, *lens).seconds, process(*PYMOL, json.dumps(each)).seconds) for _ in range(bench.runs)]
        race(f"EMD-3488, {name}", [mine for mine, _ in turns], [other for _, other in turns], 5)


def new_levels(bench: Bench) -> list[float]:
    """From the edit to the pixels of a moving frame."""
    state = state_of(mnv.Figure(bench.scratch / "256.mrc"))
    state = state.unchecked(state.settled)

    def show(level: float) -> None:
        drawing = Plan.of(set_level(state, 0, level, DRAFT / 2)).drawing()
        offscreen.pixels(replace(drawing, view=drawing.view.scaled(_WINDOW / drawing.view.size[0])), _MOVING)

    return [timed(partial(show, level)) for level in np.linspace(0.1, 0.2, bench.runs + 1).tolist()][1:]


def _write_large_maps(folder: Path) -> None:
    """Of 8 and 64 haemoglobins in noise, so that there is as much surface as in a real map of that size."""
    one = zoom(mnv.load("EMD-3488").volumes[0].values[10:90, 10:90, 10:90], 128 / 80, order=1)
    for copies in (2, 4):
        values = np.tile(one, (copies,) * 3)
        values += 0.01 * np.random.default_rng(1).standard_normal(values.shape, np.float32)
        (folder / f"{len(values)}.mrc").write_bytes(array_source(values, 1.05 * 80 / 128, None).data)


if __name__ == "__main__":
    _write_large_maps(Path(sys.argv[1]))
