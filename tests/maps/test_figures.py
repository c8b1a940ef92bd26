"""Maps as inputs: on the command line, in scenes, in each output, and from a server of the test's own."""

import gzip
import json
import re
import shlex
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import mnv
from mnv.annotate import lay_out
from mnv.annotate.marks import Box, Line, Text
from mnv.cli import cli
from mnv.cli.render.grouping import group_inputs
from mnv.export.scripts import as_command, as_python
from mnv.export.vector.tracer import trace
from mnv.figure import drawing_of, state_of
from mnv.formats.maps import reader
from mnv.store import writing
from tests.figures import texts_of
from tests.formats.test_download import server  # noqa: F401 - a fixture, which holds for every test here
from tests.maps.inputs import blobs, map_figure, map_layer, mesh_of, model, mrc, written

BLOB = blobs([(12, 12, 12)], 3.0)


@pytest.fixture(autouse=True)
def archives(server, tmp_path, monkeypatch):  # noqa: F811
    for name in ("EMDB", "EMDB_API", "WWPDB"):
        monkeypatch.setenv(f"MNV_{name}_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.chdir(tmp_path)
    written(tmp_path, "blob.mrc", mrc(BLOB))
    return server


def run(command):
    result = CliRunner().invoke(cli, shlex.split(command))
    assert result.exit_code == 0, result.output
    return result.output


def test_maps_join_the_structure_before_them():
    inputs = ["a.mrc", "b.map.gz", "one.pdb", "c.mtz", "EMD-1234", "two.cif"]
    assert group_inputs(inputs, is_batch=True) == [("a.mrc",), ("b.map.gz",), tuple(inputs[2:5]), ("two.cif",)]
    assert group_inputs(inputs[:5], is_batch=False) == [tuple(inputs[:5])]


@pytest.mark.parametrize(
    "options",
    [
        "-o x.png --legend --scale-bar --focus all",
        "-o x.png --style ink --cut 0 --orient top --views y90",
        "-o x.gif --spin 0.1 --show map:kind=mesh",
        "-o x.svg --style toon --width 20mm",
    ],
)
def test_a_map_alone_makes_every_output(tmp_path, options):
    assert "blob: level" in run(f"render blob.mrc --size 120 {options}")
    (path,) = tmp_path.glob("x.*")
    if path.suffix == ".svg":
        assert path.read_text(encoding="utf-8").count("<path") > 3
    else:
        with Image.open(path) as image:
            assert np.asarray(image.convert("L")).std() > 10


@pytest.mark.parametrize("style", ["illustration", "ink"])
def test_the_legend_gives_the_level_and_all_that_was_done(tmp_path, caplog, style):
    model(tmp_path, [("A", "LIG", (12, 12, 12))])
    figure = mnv.Figure("model.pdb", style).add("blob.mrc").show("map", "resn LIG", level=0.5, zone=4, blur=1).legend()
    figure.render(100)
    legend = [each.text for each in lay_out(drawing_of(figure), None) if isinstance(each, Text)]
    for words in ("level 0.5", "within 4 Å", "blurred by 1 Å"):
        assert words in caplog.text and words in " ".join(legend)


def test_a_model_outside_its_density_gets_a_note(tmp_path):
    for place, note in (((12, 12, 12), ""), ((2, 2, 2), "outside the density"), ((90, 0, 0), "outside the box")):
        model(tmp_path, [("A", "LIG", place)])
        output = run("render model.pdb blob.mrc -o x.obj")
        assert note in output and ("outside" in output) == bool(note)


def test_what_needs_a_map_or_atoms_says_so():
    for edit in (lambda figure: figure.show("map"), lambda figure: figure.color("map")):
        with pytest.raises(mnv.MnvError, match="has no map"):
            edit(mnv.Figure("1hpv"))
    for edit in (lambda figure: figure.show("ribbon"), lambda figure: figure.site("ligand")):
        with pytest.raises(mnv.MnvError, match="no atoms"):
            edit(mnv.Figure("blob.mrc"))
    with pytest.raises(mnv.MnvError, match="voxel size"):
        mnv.Figure("blob.mrc").add(BLOB)


def test_a_layer_keeps_its_map_when_inputs_go_and_in_scripts(tmp_path):
    written(tmp_path, "other.mrc", mrc(BLOB, origin=(50, 0, 0)))
    figure = mnv.Figure(model(tmp_path, [("A", "LIG", (12, 12, 12))])).add("blob.mrc", "other.mrc")
    figure.show("map", source="blob").show("map", source=3, level="2sigma").remove(figure.inputs[1])
    before = mesh_of(figure).vertices
    assert sum(each.kind.of_map for each in figure.layers) == 1 and before[:, 0].min() > 50
    run(as_command(state_of(figure), "command.mnv").replace("\\\n", " ").removeprefix("mnv "))
    exec(as_python(state_of(figure), "python.mnv"), {})
    for name in ("command.mnv", "python.mnv"):
        assert (mesh_of(mnv.Figure.open(name)).vertices == before).all()


def test_a_scene_carries_an_array_and_names_a_large_file(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(reader, "_LARGEST_HELD", 1000)
    monkeypatch.setattr(writing, "MAX_CARRIED", 30_000)
    figure = mnv.Figure("blob.mrc").add(BLOB[::2, ::2, ::2], voxel=2, origin=(30, 0, 0))
    figure.save("both.mnv")
    assert "only names blob.mrc" in caplog.text and len(zipfile.ZipFile("both.mnv").namelist()) == 2
    again = mnv.Figure.open("both.mnv")
    assert all((mesh_of(again, each).vertices == mesh_of(figure, each).vertices).all() for each in (0, 1))
    del figure, again  # Windows keeps a mapped file from change
    written(tmp_path, "new.mrc", mrc(2 * BLOB)).replace("blob.mrc")
    with pytest.raises(mnv.MnvError, match="has changed"):
        mnv.Figure.open("both.mnv")


def test_an_emdb_entry_downloads_once_and_keeps_its_level_in_a_scene(archives, tmp_path, monkeypatch):
    contours = [{"level": 0.9, "primary": False}, {"level": 0.25, "primary": True}]
    archives.answers["/EMD-0012/map/emd_0012.map.gz"] = [data := gzip.compress(mrc(BLOB))]
    archives.answers["/entry/map/EMD-0012"] = [json.dumps({"map": {"contour_list": {"contour": contours}}}).encode()]
    reports = []
    assert mnv.load("emd_0012", progress=lambda *report: reports.append(report)).info()["level"] == 0.25
    path = model(tmp_path, [("A", "ALA", (12, 12, 12))])
    path.write_text("REMARK 900 RELATED ID: EMD-0012   RELATED DB: EMDB\n" + path.read_text())
    run("render model.pdb --density -o x.mnv")
    assert reports[-1] == (len(data), len(data)) and len(archives.requests) == 2
    monkeypatch.setenv("MNV_CACHE", str(tmp_path / "elsewhere"))
    assert map_layer(mnv.Figure.open("x.mnv")).caption.level == 0.25 and len(archives.requests) == 2
    with pytest.raises(mnv.MnvError, match="EMD-9999 was not found in EMDB"):
        mnv.load("EMD-9999")


def test_a_crystal_structure_gets_both_maps_and_its_site_their_nets(archives):
    head = "data_x\n" + "".join(f"_cell.length_{each} 30\n" for each in "abc")
    head += "".join(f"_cell.angle_{each} 90\n" for each in ("alpha", "beta", "gamma"))
    head += "_symmetry.space_group_name_H-M 'P 1'\nloop_\n"
    head += "".join(f"_refln.{each}\n" for each in ("index_h", "index_k", "index_l", "pdbx_FWT", "pdbx_PHWT"))
    data = gzip.compress(f"{head}6 0 0 9 0\n0 6 0 9 0\n0 0 6 9 0\n".encode())
    for kind in ("2fo-fc", "fo-fc"):
        archives.answers[f"/4cup_validation_{kind}_map_coef.cif.gz"] = [data]
    first, second = mnv.Figure("4cup").density().site("ligand"), mnv.Figure("4cup").site("ligand").density()
    for figure in (first, second):
        figure.set("map.dust", 0)
        density, difference = (map_layer(figure, each) for each in (0, 1))
        assert "1.5σ" in str(density.caption) and "−3.0σ" in str(difference.caption)
        ligand = figure.select(density.layer.selection).xyz
        gaps = np.linalg.norm(density.pieces[0].primitive.starts[:, None] - ligand, axis=-1).min(axis=1)
        assert len(ligand) < 30 and gaps.max() == pytest.approx(1.8, abs=0.05)
    assert [each.representation for each in first.show("map", level="1sigma").layers].count("map") == 1
    with pytest.raises(mnv.MnvError, match="no map to download"):
        mnv.Figure("1lcd").density()


def test_the_sample_is_its_map_in_the_colours_of_four_chains(archives):
    figure = mnv.Figure("5ni1").density()
    layer, atoms = map_layer(figure), figure.select()
    owners = np.unique(layer.pieces[0].primitive.owners)
    owners = owners[owners < len(atoms)]
    assert len(figure.layers) == 1 and set(atoms.chain[owners]) == set("ABCD") and not archives.requests
    assert len(np.unique(layer.colors.table[0, owners], axis=0)) == 5, "four chains and the haems"
    assert figure.show("map", opacity=0.3).layers[0].representation == "ribbon"


def test_a_net_is_strokes_in_a_vector_file_less_those_behind_an_atom(tmp_path):
    figure = mnv.Figure(model(tmp_path, [("A", "LIG", (12, 12, 12))]), "silhouette").add(BLOB, voxel=1)
    figure.show("vdw").show("map", kind="mesh", level=0.6).set("page.width", 20)
    drawing = drawing_of(figure)
    artwork = trace(drawing, lambda _: None)
    points = np.concatenate([each.paths.controls[:, ::3].ravel() for each in artwork.layers[-1].items])
    middle = complex(*drawing.view.project(np.full((1, 3), 12.0))[0, :2])
    distances = np.abs((points + artwork.corner) / artwork.point * drawing.view.point - middle) / drawing.view.scale
    assert distances.max() == pytest.approx(3 * np.sqrt(-2 * np.log(0.6)), rel=0.02)
    farthest = artwork.layers[-1].items[0].paths.controls[:, ::3].ravel()
    assert distances[: len(farthest)].min() > 1.55 and distances.min() < 1, "carbon's radius is 1.7 Å"


def test_a_part_is_named_on_its_map():
    drawing = drawing_of(mnv.Figure("5ni1").density().part("Alpha", "chain A"))
    assert "Alpha" in [each.text for each in lay_out(drawing, None) if isinstance(each, Text)]


@pytest.mark.parametrize(("layers", "is_noted"), [("--show ribbon", True), ("--show ribbon --show map", False)])
def test_a_map_that_no_layer_draws_gets_a_note(layers, is_noted):
    assert ("No layer draws the map" in run(f"render 1hpv blob.mrc {layers} --size 60 -o a.png")) == is_noted


def signed_net(style, background="white"):
    values = blobs([(7, 12, 12), (17, 12, 12)], heights=(1, -1))
    figure = map_figure(values, kind="mesh", level=0.5, signed=True).style(style).legend().orient("none")
    return figure.set("page.background", background)


def test_in_one_ink_the_negative_net_is_dashed_and_nothing_has_a_colour():
    figure = signed_net("ink")
    (lines,) = (each.primitive for each in map_layer(figure).pieces)
    lengths, is_negative = np.linalg.norm(lines.ends - lines.starts, axis=1), lines.starts[:, 0] > 12
    assert lengths[is_negative].sum() / lengths[~is_negative].sum() == pytest.approx(0.5, abs=0.1)
    assert np.ptp(np.asarray(figure.render(300).convert("RGB")), axis=2).max() <= 6
    marks = lay_out(drawing_of(figure), None)
    assert (
        not any(isinstance(each, Box) and each.border for each in marks)
        and sum(isinstance(each, Line) for each in marks) == 24
    )


@pytest.mark.parametrize("style", ["illustration", "ink"])
def test_a_net_is_bright_on_dark_paper_in_pixels_and_vectors(style, tmp_path):
    figure = signed_net(style, "black").legend(False).set("page.width", 30)
    figure.save("net.svg", 300)
    strokes = [
        bytes.fromhex(each) for each in re.findall(r'stroke="#(.{6})"', (tmp_path / "net.svg").read_text("utf-8"))
    ]
    assert max(map(min, strokes)) > 120 and np.asarray(figure.render(600).convert("RGB")).min(axis=2).max() > 120


def test_the_legend_gives_one_level_once(tmp_path):
    model(tmp_path, [("A", "LIG", (12, 12, 12))])
    figure = mnv.Figure("model.pdb").add("blob.mrc").show("map", level=0.5, opacity=0.3).legend()
    figure.show("map", "resn LIG", level=0.5, zone=4)
    legend = " ".join(each.text for each in lay_out(drawing_of(figure), None) if isinstance(each, Text))
    assert legend.count("level 0.5") == legend.count("within 4 Å") == 1


def test_labels_of_single_voxels_are_drawn():
    values = np.zeros((12, 12, 12), np.int16)
    values[1:6, 1:6, 1:6], values[9, 9, 9], values[9, 2, 2] = 1, 2, 3
    assert len(np.unique(mesh_of(map_figure(values)).owners)) == 3


def test_the_legend_explains_density_with_no_model(tmp_path):
    model(tmp_path, [("A", "ALA", (8, 12, 12))])
    written(tmp_path, "two.mrc", mrc(blobs([(8, 12, 12), (32, 12, 12)], shape=(40, 24, 24))))
    figures = (mnv.Figure("model.pdb").add(each).show("map", level=0.5).legend() for each in ("two.mrc", "blob.mrc"))
    assert ["Not modelled" in texts_of(each, tmp_path) for each in figures] == [True, False]


def test_the_labels_of_a_segmentation_can_be_named(tmp_path):
    values = np.zeros((12, 12, 12), np.int16)
    values[1:5, 1:5, 1:5], values[7:11, 7:11, 7:11] = 1, 2
    figure = (
        map_figure(values).legend().rename("label 1", "Outer").rename("label 2", "Inner").rename("Map", "Membranes")
    )
    assert texts_of(figure, tmp_path) == ["Inner", "Membranes:", "Outer"]
