"""What is done for speed does not change the finished picture."""

import numpy as np
import pytest

import mnv
from mnv.render import culling, offscreen
from mnv.render.batches import Batch
from mnv.render.job import DRAFT, ROUGH, Quality

CASES = {
    "plain": {},
    "perspective": {"camera.projection": "perspective", "camera.fov": 70},
    "cut, with shadows": {"cut.depth": 2, "shadow.strength": 0.7},
}


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    """Eight copies of a lump of atoms, round an axis."""
    lines = ["REMARK 350 BIOMOLECULE: 1", "REMARK 350 APPLY THE FOLLOWING TO CHAINS: A"]
    for number, angle in enumerate(np.arange(8) * np.pi / 4, 1):
        turn = [(np.cos(angle), 0, np.sin(angle)), (0, 1, 0), (-np.sin(angle), 0, np.cos(angle))]
        lines += [
            f"REMARK 350   BIOMT{row} {number:3}{x:10.6f}{y:10.6f}{z:10.6f}{0:15.5f}"
            for row, (x, y, z) in enumerate(turn, 1)
        ]
    lattice = np.indices((9, 9, 9)).reshape(3, -1).T * 2.2 + (14, 0, -9)
    places = lattice + np.random.default_rng(3).uniform(-0.4, 0.4, lattice.shape)
    lines += [
        f"HETATM{n:5}  {'CNOS'[n % 4]}   UNL A{n:4}    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00           {'CNOS'[n % 4]}"
        for n, (x, y, z) in enumerate(places, 1)
    ]
    path = tmp_path_factory.mktemp("ring") / "ring.pdb"
    path.write_text("\n".join([*lines, "END", ""]))
    return path


@pytest.mark.parametrize("chunk", [200_000, 2000])
@pytest.mark.parametrize("case", CASES)
def test_culled_equals_unculled(ring, case, chunk, monkeypatch):
    monkeypatch.setattr(culling, "_CHUNK", chunk)
    monkeypatch.setitem(culling.LEAST_SPHERES, "hardware", 0)
    drawn, draw = [], Batch.draw

    def counting(batch, program, matrices, bases, sprites=None):
        drawn.append(729 * len(matrices) if sprites is None else len(sprites))
        draw(batch, program, matrices, bases, sprites)

    monkeypatch.setattr(Batch, "draw", counting)
    figure = mnv.Figure(ring, assembly="1").show("vdw").orient("none").rotate(20, 10, 0)
    for name, value in CASES[case].items():
        figure.set(name, value)
    drawing = figure._drawing((300, 200))
    pictures, counts = [], []
    for cull in (False, True):
        pictures.append(offscreen.pixels(drawing, Quality(samples=2, ambient_pixels=60_000, tile=400, cull=cull)))
        counts.append(sum(drawn))
        drawn.clear()
    assert counts[1] < 0.8 * counts[0]
    # Where two spheres meet at exactly one depth, the order of drawing picks the winner.
    assert (np.abs(pictures[0].astype(int) - pictures[1]).max(axis=-1) > 2).mean() < 2e-4


@pytest.mark.parametrize("representation", ["vdw", "surface"])
def test_beads_keep_the_shape_of_a_heavy_drawing_and_leave_a_light_one_alone(representation):
    drawing = (
        mnv.Figure("1tii", "phong").show(representation).set("page.background", "transparent")._drawing((160, 140))
    )
    exact, beaded = (offscreen.pixels(drawing, each) for each in (DRAFT, Quality(samples=1, beads=900)))
    assert not np.array_equal(exact, beaded)
    first, second = exact[..., 3] > 0, beaded[..., 3] > 0
    assert (first & second).sum() > 0.8 * (first | second).sum()
    assert np.array_equal(exact, offscreen.pixels(drawing, ROUGH))
