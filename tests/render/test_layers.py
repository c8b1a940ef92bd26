"""Styles, opacity and cuts, layer by layer."""

import moderngl
import numpy as np
import pytest

import mnv
from mnv.figure import drawing_of
from mnv.render import glsl, offscreen
from mnv.render.job import DRAFT
from mnv.render.renderer import Renderer
from mnv.scene.style import STYLE_NAMES
from tests.render.stage import COLORS, cylinder, hits, ink, pixels, plate, rays, spheres, stage

FLAT = {"shading.model": "flat", "page.width": 200 * 25.4 / 72, "outline.width": 3, "outline.depth_weight": 0}


def test_a_transparent_ball_keeps_its_outline_and_shows_what_is_behind():
    solid = [spheres((-5, 0, 0, 4), atoms=[4]), cylinder((5, -9, -8), (5, 9, -8), 1, atoms=(2, 2))]
    drawing = stage(solid, ([spheres((5, 0, 0, 4), atoms=[4])], {"opacity": 0.3}), settings=FLAT)
    picture, darkness = pixels(drawing), ink(drawing)
    assert darkness[100, 180:].sum() == pytest.approx(darkness[100, 80:100].sum(), abs=0.05)
    assert picture[100, 150] == pytest.approx(0.3 * 255 + 0.7 * COLORS[2], abs=1.5)
    assert picture[100, 140] == pytest.approx([0.3 * 255] * 3, abs=1.5)


def test_transparent_layers_merge_by_depth_whatever_their_order():
    depths = {0: 2.0, 1: -3.0, 2: 5.0, 3: -1.0}
    layers = [([plate(atom=atom, z=z)], {"opacity": 0.4}) for atom, z in depths.items()]
    expected = COLORS[4].astype(float)
    for atom in (3, 0, 2):  # far to near; atom 1 is behind the opaque plate
        expected = 0.4 * COLORS[atom] + 0.6 * expected
    assert pixels(stage([plate(atom=4, z=-2)], *layers, settings=FLAT))[100, 100] == pytest.approx(expected, abs=2)


def test_a_transparent_layer_shows_only_its_front():
    one, two = ([spheres(*balls)] for balls in ([(0, 0, 4, 3)], [(0, 0, 4, 3), (0, 0, -4, 2)]))
    assert np.array_equal(*(pixels(stage((each, {"opacity": 0.3}), settings=FLAT)) for each in (one, two)))


def test_each_layer_is_drawn_in_its_own_style():
    left, right = [spheres((-5, 0, 0, 4))], [spheres((5, 0, 0, 4), atoms=[2])]
    settings = {"occlusion.strength": 0, "outline.halo": 0, "page.width": 60}
    mixed = pixels(stage(left, (right, {"style": "toon"}), style="ink", settings=settings))
    assert np.abs(mixed - pixels(stage(left, style="ink", settings=settings)))[:, :100].max() <= 2
    assert np.abs(mixed - pixels(stage(right, style="toon", settings=settings)))[:, 100:].max() <= 2


def test_a_cut_ball_has_a_solid_cap_and_an_exempt_one_stays_whole():
    cut = [spheres((0, 0, 0, 5), (0, 8, 6, 1))]
    found = hits(stage(cut, ([spheres((8, 0, 6, 1))], {"cut.exempt": True}), settings={"cut.depth": 3}))
    radius = np.linalg.norm(rays()[0][..., :2], axis=-1)
    assert np.allclose(found.depth[radius < 3.9], 3, atol=1e-3)
    assert np.allclose(found.normal[radius < 3.9], (0, 0, 1), atol=2e-3)
    ring = (radius > 4.1) & (radius < 4.9)
    assert np.allclose(found.depth[ring], np.sqrt(25 - radius[ring] ** 2), atol=1e-3)
    assert found.layer[20, 100] == -1
    assert found.depth[100, 180] == pytest.approx(7, abs=0.01)


def test_a_cut_surface_is_capped_where_the_plane_is_inside_it(tmp_path):
    path = tmp_path / "two.xyzr"
    path.write_text("-6 0 0 5\n6 0 -6 5\n")
    figure = mnv.Figure(path).show("surface").orient("none").set("cut.depth", 5)
    drawing = drawing_of(figure, (400, 200))
    found = hits(drawing)
    row, column = np.indices(found.depth.shape).reshape(2, -1) + 0.5
    plane = drawing.view.unproject(np.stack([column, row, np.full(len(row), 5.0)], axis=-1))
    distance = np.linalg.norm(plane - (-6, 0, 0), axis=-1).reshape(found.depth.shape)
    capped = np.abs(found.depth - 5) < 1e-3
    assert capped[distance < 4.8].all()
    assert not capped[distance > 5.2].any()
    assert (found.layer[:, 250:] == 0).any()


def test_copies_of_one_chain_are_parted_by_a_chain_outline(tmp_path):
    operators = [(1, 0.0), (2, 0.3)]
    remarks = ["REMARK 350 BIOMOLECULE: 1", "REMARK 350 APPLY THE FOLLOWING TO CHAINS: A"]
    for number, shift in operators:
        for row, (x, y, z) in enumerate(np.eye(3), 1):
            remarks.append(f"REMARK 350   BIOMT{row} {number:3}{x:10.6f}{y:10.6f}{z:10.6f}{shift * x:15.5f}")
    atom = "ATOM      1  CA  ALA A   1       0.000   0.000   0.000  1.00  0.00           C"
    path = tmp_path / "pair.pdb"
    path.write_text("\n".join([*remarks, atom, "END", ""]))
    figure = mnv.Figure(path, "silhouette", assembly="1").show("vdw").orient("none").set("page.width", 40)
    assert np.asarray(figure.render((200, 200)))[100, 90:110].min() < 100
    assert np.asarray(figure.set("outline.chains", 0).render((200, 200)))[100, 90:110].min() == 255


def test_no_gpu_object_leaks(monkeypatch):
    # Held here, since an object that is merely dropped stays alive on the GPU.
    made = []
    for name in ("buffer", "texture", "depth_texture", "framebuffer", "vertex_array", "program"):
        original = getattr(moderngl.Context, name)
        monkeypatch.setattr(
            moderngl.Context, name, lambda *a, _make=original, **k: made.append(_make(*a, **k)) or made[-1]
        )

    def alive():
        return sum(not isinstance(each.mglo, moderngl.InvalidObject) for each in made)

    def work(shared, _):
        renderer, counts = Renderer(shared.gpu.ctx), []
        for turn in range(3):
            for index in range(30):
                balls = spheres((0, 0, 0, 3 + turn), (index / 9, 0, 0, 2))
                style = ("richardson", "stipple", "illustration")[index % 3]
                renderer.pixels(stage([balls], ([plate()], {"opacity": 0.5}), style=style, size=40), DRAFT)
            counts.append(alive())
        renderer.release()
        return counts

    counts = offscreen.run(work)
    assert counts[1] == counts[2] > 0
    assert alive() == 0


@pytest.mark.parametrize("style", STYLE_NAMES)
def test_every_style_draws_every_representation(style):
    figure = mnv.Figure("1hpv", style).focus("resi 1-30 and chain A").set("page.width", 40)
    for index, name in enumerate(("wire", "sticks", "ball-stick", "vdw", "surface", "ribbon")):
        figure.show(name, f"chain A and resi {5 * index + 1}-{5 * index + 4}")
    drawing = drawing_of(figure, (240, 240))
    marked, found = np.asarray(figure.render((240, 240))).min(axis=-1) < 200, hits(drawing)
    assert all(marked[found.layer == layer].any() for layer in range(6))


@pytest.mark.parametrize(
    "own",
    [{"shading.contrast": 0.1}, {"shading.wash": 0.6}, {"occlusion.strength": 0.3}, {"depth_cue.strength": 0.9}],
    ids=str,
)
def test_layers_that_share_a_shading_pass_look_as_each_would_alone(own):
    left, right = ([spheres((x, 0, -6, 3), (x, 3, -3, 2))] for x in (-6, 6))
    usual, changed = (pixels(stage(left, right, style="illustration", settings=each)) for each in ({}, own))
    mixed = pixels(stage(left, (right, own), style="illustration"))
    assert np.abs(usual - changed).max() > 15
    assert np.abs(mixed - np.hstack([usual[:, :100], changed[:, 100:]])).max() <= 1


def test_many_looks_and_lights_draw_as_they_do_without_relayed_uniforms(monkeypatch):
    """Together they need more slots between the stages than there are."""
    settings = {f"light{each}.intensity": 0.3 for each in (2, 3, 4)} | {"light.kind": "spot", "shadow.strength": 0.5}
    balls = [([spheres((4 * each - 8, 0, 0, 1.9))], {"shading.wash": each / 9}) for each in range(5)]
    drawing = stage(*balls, style="richardson", size=60, fov=30, settings=settings)
    relayed = pixels(drawing)
    offscreen.run(lambda renderer, _: renderer.release())
    monkeypatch.setattr(glsl, "relayed", lambda vertex, fragment, *_: (glsl.source(vertex), glsl.source(fragment)))
    plain = pixels(drawing)
    offscreen.run(lambda renderer, _: renderer.release())
    assert np.ptp(plain) > 100 and np.abs(relayed - plain).max() <= 1
