"""Contours against the equation of a Gaussian, whose level L is a sphere of radius σ√(−2 ln L)."""

import numpy as np
import pytest

import mnv
from mnv.figure import drawing_of
from mnv.geometry.maps import contours
from mnv.render import offscreen
from tests.maps.inputs import blobs, enclosed, map_figure, map_layer, mesh_of, model, mrc, open_edges, written

CENTER = np.array([11.3, 12.1, 11.7])


def radius(level, width=2.0):
    return width * np.sqrt(-2 * np.log(level))


def color_at(layer, point):
    mesh = layer.pieces[0].primitive
    return tuple(layer.colors.table[0, mesh.owners[np.linalg.norm(mesh.vertices - point, axis=1).argmin()]].tolist())


@pytest.mark.parametrize(("width", "level", "voxel"), [(2, 0.5, 1.0), (2, 0.1, 1.0), (3, 0.3, (1.0, 1.3, 0.9))])
def test_a_gaussian_blob_has_its_volume_and_its_normals(width, level, voxel):
    mesh = mesh_of(map_figure(blobs([CENTER], width, voxel=voxel, origin=(1, 0, 2)), voxel, (1, 0, 2), level=level))
    assert enclosed(mesh) == pytest.approx(4 / 3 * np.pi * radius(level, width) ** 3, rel=0.01)
    outward = (mesh.vertices - CENTER) / radius(level, width)
    assert np.linalg.norm(outward, axis=1) == pytest.approx(1, abs=0.02) and not len(open_edges(mesh))
    assert (mesh.normals * outward).sum(axis=1).min() > 0.98


def test_a_slanted_cell_keeps_a_sphere_round(tmp_path):
    axes = np.array([(1, 0, 0), (-0.5, 0.75**0.5, 0), (0, 0, 1)])
    center = np.full(3, 12) @ axes
    values = np.exp(-((np.moveaxis(np.indices((24,) * 3), 0, -1) @ axes - center) ** 2).sum(-1) / 8)
    figure = mnv.Figure(written(tmp_path, "m.ccp4", mrc(values, angles=(90, 90, 120), axes=(2, 1, 3))))
    mesh = mesh_of(figure.show("map", level=0.3))
    assert np.linalg.norm(mesh.vertices - center, axis=1) == pytest.approx(radius(0.3), rel=0.02)


def test_levels_as_sigma_and_as_a_share_and_after_a_blur():
    values = blobs([CENTER])
    for text, level in (("3 sigma", values.mean() + 3 * values.std()), ("2%", np.quantile(values, 0.98))):
        assert map_layer(map_figure(values, level=text)).caption.level == pytest.approx(level, rel=1e-4)
    wider = np.hypot(2, 1.5)
    layer = map_layer(map_figure(values, level=0.5 * (2 / wider) ** 3, blur=1.5))
    assert enclosed(layer.pieces[0].primitive) == pytest.approx(4 / 3 * np.pi * radius(0.5, wider) ** 3, rel=0.02)
    assert "blurred by 1.5 Å" in str(layer.caption)
    for wrong in ("high", "150%", "1e999"):
        with pytest.raises(mnv.MnvError, match="A level is"):
            map_figure(values, level=wrong)


def test_dust_goes_and_the_caption_says_so():
    values = blobs([(10, 10, 10)], 3.0) + blobs([(20, 20, 20)], 0.7)
    clean, whole = (map_layer(map_figure(values, level=0.4, **keys)) for keys in ({}, {"dust": 0}))
    assert clean.pieces[0].primitive.vertices.max() < 15 < whole.pieces[0].primitive.vertices.max()
    assert "dust under" in str(clean.caption) and "dust" not in str(whole.caption)


def test_a_map_that_is_too_large_skips_voxels_and_says_so(monkeypatch):
    monkeypatch.setattr(contours, "_MOST_VERTICES", 400)
    layer = map_layer(map_figure(blobs([CENTER], 5.0), level=0.3))
    assert "one voxel in 2" in str(layer.caption)
    assert enclosed(layer.pieces[0].primitive) == pytest.approx(4 / 3 * np.pi * radius(0.3, 5) ** 3, rel=0.06)


def test_a_zone_leaves_an_open_rim_at_its_distance(tmp_path):
    rod = blobs([(x, 12, 12) for x in range(4, 21)], 1.0)
    figure = mnv.Figure(model(tmp_path, [("A", "LIG", (12, 12, 12))])).add(rod, voxel=1)
    mesh = mesh_of(figure.show("map", "all", kind="surface", zone=3, level=1))
    rim = np.linalg.norm(mesh.vertices[open_edges(mesh)] - 12, axis=-1)
    assert not mesh.closed and rim.size and rim == pytest.approx(3, abs=0.02)


def test_a_net_lies_on_the_contour_at_its_spacing():
    net = map_layer(map_figure(blobs([CENTER]), level=0.2, kind="mesh", spacing=0.5)).pieces[0].primitive
    assert np.linalg.norm(net.starts - CENTER, axis=1) == pytest.approx(radius(0.2), rel=0.02)
    # Planes d apart cut a sphere in circles that are π²r²/d long in all.
    length = np.linalg.norm(net.ends - net.starts, axis=1).sum()
    assert length == pytest.approx(3 * np.pi**2 * radius(0.2) ** 2 / 0.5, rel=0.03)


def test_a_difference_map_is_green_and_red_and_each_label_has_a_colour():
    layer = map_layer(map_figure(blobs([(6, 12, 12), (18, 12, 12)], 1.5, heights=(1, -1))))
    assert [np.argmax(color_at(layer, (x, 12, 12))) for x in (6, 18)] == [1, 0]
    assert enclosed(layer.pieces[0].primitive) > 0
    labels = (blobs([(7, 7, 7)], 4.0) > 0.5) * 2 + (blobs([(16, 16, 16)], 4.0) > 0.5) * 9
    layer = map_layer(map_figure(labels, 2.0))
    assert layer.caption.contours == ("label 2", "label 9") and color_at(layer, 14) != color_at(layer, 32)
    assert enclosed(layer.pieces[0].primitive) == pytest.approx(8 * np.count_nonzero(labels), rel=0.08)


@pytest.mark.parametrize("voxel", [1.0, 2.5])
def test_each_chain_colours_its_side_up_to_the_plane_between_them(tmp_path, voxel):
    places = np.array([(9, 12, 12), (15, 12, 12), (12, 12, 30)]) * voxel
    values = blobs(places, 2.5 * voxel, (24, 24, 38), voxel)
    figure = mnv.Figure(model(tmp_path, [("A", "ALA", places[0]), ("B", "ALA", places[1])])).add(values, voxel=voxel)
    layer = map_layer(figure.show("map", level=0.5).color("red", "chain A").color("blue", "chain B"))
    mesh = layer.pieces[0].primitive
    colors, (x, _, z) = layer.colors.table[0, mesh.owners], mesh.vertices.T / voxel
    assert (colors[(x < 11.6) & (z < 20)] == (255, 0, 0)).all() and (colors[(x > 12.4) & (z < 20)] == (0, 0, 255)).all()
    assert np.ptp(colors[z > 20], axis=1).max() < 5, "what the model does not explain is grey"
    left = mesh_of(figure.hide("chain B")).vertices / voxel
    assert left[left[:, 2] < 20, 0].max() == pytest.approx(12, abs=0.1)


def test_density_wraps_a_ligand_by_symmetry(tmp_path):
    half = written(tmp_path, "half.ccp4", mrc(blobs([(5, 4, 7)], 1.4, (20, 10, 20)), sampling=(20, 20, 20), group=4))
    figure = mnv.Figure(model(tmp_path, [("A", "LIG", (-5, 34, -7))])).add(half)
    net = map_layer(figure.set("map.level", 0.5)).pieces[0].primitive
    assert np.linalg.norm(net.starts - (-5, 34, -7), axis=1) == pytest.approx(radius(0.5, 1.4), rel=0.04)


def test_another_map_colours_a_contour_even_with_a_wrong_voxel_size(tmp_path, caplog):
    density = written(tmp_path, "map.mrc", mrc(blobs([CENTER * 3], 9.0, voxel=3), 3))
    ramp = written(tmp_path, "resolution.mrc", mrc(np.indices((24,) * 3)[0] + 0.5, 1))
    figure = mnv.Figure(density).add(ramp).color("map")
    (layer,) = figure.layers
    mesh = mesh_of(figure)
    assert mesh.values == pytest.approx(mesh.vertices[:, 0] / 3 + 0.5, abs=1e-3)
    assert "says that a voxel is 1 Å, not 3 Å" in caplog.text and figure.get("legend") and not layer.settings
    figure.set("color.map", "blue-red").save(tmp_path / "out.obj")
    rows = np.array([each.split()[1:] for each in (tmp_path / "out.obj").read_text().splitlines() if each[:2] == "v "])
    x, _, _, red, _, blue = rows.astype(float).T
    assert np.corrcoef(x, red - blue)[0, 1] > 0.95


@pytest.mark.parametrize("depth", [0, 2])
def test_the_face_of_a_cut_shows_the_values_inside(depth):
    """They are the distance from the centre, which is the same all over the contour itself."""
    distances = np.linalg.norm(np.moveaxis(np.indices((24,) * 3), 0, -1) - CENTER, axis=-1)
    figure = mnv.Figure(mnv.load(blobs([CENTER], 5.0), voxel=1), "toon").add(mnv.load(distances, voxel=1))
    figure.color("map").legend(False).rotate(20, 30, 0).set("cut.depth", depth)
    for name, value in {"map.level": 0.3, "shading.model": "flat", "color.low": 0, "color.high": 8}.items():
        figure.set(name, value)
    drawing = drawing_of(figure, (120, 120))
    picture, view, table = offscreen.pixels(drawing), drawing.view, drawing.layers[0].colors.lookup.colors
    for across in (-5, -2, 3):
        point = view.to_view(CENTER) * (1, 1, 0) + (across, 0, depth)
        world = point @ view.rotation + view.frame.center
        x, y, _ = view.project(world[None])[0].astype(int)
        shown = np.abs(table - picture[y, x, :3].astype(int)).sum(axis=1).argmin() / (len(table) - 1) * 8
        assert shown == pytest.approx(np.linalg.norm(world - CENTER), abs=0.3)


def test_a_particle_that_fills_its_box_starts_at_half_its_height():
    ball = np.tanh(8 * blobs([CENTER], 3.0))
    assert np.quantile(ball, 0.99) > 0.99 and map_layer(map_figure(ball)).caption.level == pytest.approx(0.5, abs=0.01)
