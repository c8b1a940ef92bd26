"""Scenes in `.mnv` files and inside pictures."""

import copy
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

import mnv
from mnv.store import document
from mnv.store.reading import open_scene
from tests.export.inputs import QUICK, bounds, inked, pixels, render, same, write_peptide

STORED = Path(__file__).parent.parent / "export" / "stored"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MNV_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def figure(tmp_path):
    figure = mnv.Figure(write_peptide(tmp_path / "data" / "pep tide.pdb"), "gooch").show("ribbon", color="rainbow")
    figure.show("sticks", "resi 25", style="toon", scale=1.5).rotate(10, 20, 30).set("page.width", 40)
    return figure.label("resi 25", "α <&> {resn}").distance("resi 2", "resi 20").legend().scale_bar()


def tree_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("scene.json"))


def rewritten(path, tree, **extra):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(target := path.with_name("edited.mnv"), "w") as archive:
        for name, data in (files | {"scene.json": json.dumps(tree)} | extra).items():
            archive.writestr(name, data)
    return target


def test_an_exported_png_renders_again_to_the_same_file(figure, tmp_path):
    figure.save(tmp_path / "first.png", 200)
    render(tmp_path / "first.png", "-o", tmp_path / "second.png")
    assert (tmp_path / "first.png").read_bytes() == (tmp_path / "second.png").read_bytes()


def test_a_scene_opens_in_an_empty_folder(figure, tmp_path):
    figure.save(tmp_path / "a.mnv", (210, 160))
    shutil.rmtree(tmp_path / "data")
    (tmp_path / "empty").mkdir()
    moved = (tmp_path / "a.mnv").rename(tmp_path / "empty" / "b.mnv")
    assert same(mnv.Figure.open(moved).render(), figure.render((210, 160)))
    assert list((tmp_path / "empty").iterdir()) == [moved]


def test_a_picture_drawn_from_an_archive_finds_its_structure_there(figure, tmp_path):
    figure.save(tmp_path / "a.mnv", 100)
    shutil.rmtree(tmp_path / "data")
    mnv.Figure.open(tmp_path / "a.mnv").save(tmp_path / "a.png")
    assert open_scene(tmp_path / "a.png").scene == open_scene(tmp_path / "a.mnv").scene


def test_an_svg_carries_its_scene(figure, tmp_path):
    figure.save(tmp_path / "a.svg", 100)
    figure.save(tmp_path / "a.mnv", 100)
    assert open_scene(tmp_path / "a.svg").scene == open_scene(tmp_path / "a.mnv").scene


def test_a_larger_size_keeps_the_shape_of_the_page(tmp_path):
    render("1lcd", *QUICK, "-o", tmp_path / "a.png")
    render(tmp_path / "a.png", "--dpi", 50, "-o", tmp_path / "b.tif")
    assert pixels(tmp_path / "b.tif").shape == (221, 295, 3)


def test_a_picture_names_its_structure_and_holds_no_atom_or_absolute_path(figure, tmp_path):
    figure.save(tmp_path / "a.png", 60)
    figure.save(tmp_path / "bare.png", 60, embed=False)
    with Image.open(tmp_path / "a.png") as image:
        text = image.info["mnv:scene"]
    assert json.loads(text)["files"][0]["path"] == "data/pep tide.pdb"
    assert tmp_path.name not in text and "ATOM" not in text and len(text) < 20_000
    assert b"tide" not in (tmp_path / "bare.png").read_bytes()
    with pytest.raises(mnv.MnvError, match="holds no scene"):
        mnv.Figure.open(tmp_path / "bare.png")


def test_a_structure_that_has_moved_changed_or_gone(figure, tmp_path):
    figure.save(tmp_path / "a.png", 60)
    beside = (tmp_path / "data" / "pep tide.pdb").rename(tmp_path / "pep tide.pdb")
    assert open_scene(tmp_path / "a.png").structures[0].source.path == beside
    write_peptide(beside, last=29)
    with pytest.raises(mnv.MnvError, match=r"has changed.*--like"):
        mnv.Figure.open(tmp_path / "a.png")
    beside.unlink()
    with pytest.raises(mnv.MnvError, match=r"pep tide\.pdb is not found"):
        mnv.Figure.open(tmp_path / "a.png")


def test_a_scene_too_large_for_a_compressed_chunk(figure, tmp_path):
    figure.values([("A", number, number / 7) for number in range(40_000)]).save(tmp_path / "a.png", 60)
    assert (tmp_path / "a.png").stat().st_size > 1 << 20
    assert len(open_scene(tmp_path / "a.png").scene.values) == 40_000


def test_tone_images_travel_in_an_archive_and_unpack_only_to_the_cache(figure, tmp_path):
    (tones := tmp_path / "my tones").mkdir()
    for number in range(6):
        Image.fromarray(np.uint8(255 * (np.indices((32, 32))[0] % 8 > number))).save(tones / f"t{number}.png")
    figure.set("hatching.map", "custom").set("hatching.folder", tones)
    figure.save(tmp_path / "a.mnv", 100)
    figure.save(tmp_path / "a.png", 100)
    assert tmp_path.name not in json.dumps(tree_of(tmp_path / "a.mnv"))
    assert tmp_path.name.encode() not in (tmp_path / "a.png").read_bytes()
    assert open_scene(tmp_path / "a.png").scene.settings["hatching.folder"] == str(tones)
    shutil.rmtree(tones)
    edited = rewritten(tmp_path / "a.mnv", tree_of(tmp_path / "a.mnv"), **{"../stray.txt": "x"})
    before = set(tmp_path.parent.iterdir()) | set(tmp_path.iterdir())
    assert same(mnv.Figure.open(edited).render(), tmp_path / "a.png")
    assert (set(tmp_path.parent.iterdir()) | set(tmp_path.iterdir())) - before == {tmp_path / "cache"}


def test_a_scene_keeps_the_defaults_of_the_release_that_wrote_it(figure, tmp_path):
    figure.set("ribbon.coil_radius", 0.5).save(tmp_path / "a.mnv")
    tree = tree_of(tmp_path / "a.mnv")
    tree["defaults"] = {"ribbon.helix_width": 3.9, "ribbon.coil_radius": 0.9, "atoms.stick_radius": 0.7, "new.one": 1}
    scene = open_scene(rewritten(tmp_path / "a.mnv", tree)).scene
    assert (scene.resolved().ribbon.helix_width, scene.resolved().ribbon.coil_radius) == (3.9, 0.5)
    assert scene.resolved(scene.layers[1]).atoms.stick_radius == 0.7


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("version", document.VERSION + 1, "newer than this MNV"),
        ("version", "1", "no version"),
        ("format", "other", "no MNV scene"),
        ("inputs", [], "inputs"),
        ("inputs/0/sha256", "0", "has been changed"),
        ("size", [40_000, 5], "32,768"),
        ("scene/camera/frame/half_width", 0, "frames nothing"),
        ("scene/camera/frame/center", [float("nan"), 0, 0], "camera"),
        ("scene/camera/turn", [[1, 0, 0], [0, 1, 0], [0, 0, -1]], "not a rotation"),
        ("scene/settings", {"outline.width": 1e9}, "outline.width"),
        ("scene/style/values", {"no.such": 1}, "Unknown setting"),
        ("scene/layers/0/representation", "blob", "representation"),
        ("scene/layers/0/opacity", 7, "opacity"),
        ("scene/layers/0/selection", "(" * 99 + "all" + ")" * 99, "64"),
        ("scene/layers/0/settings", {"page.width": 9}, "whole figure"),
        ("scene/paints", [{"color": "__class__"}], "colour"),
        ("scene/placements", [[1, 2, 3]], "placements"),
        ("scene/values", [["A", 1, "", float("inf")]], "finite"),
        ("scene/annotations/labels/0/text", "{__class__}", "field"),
        ("scene/annotations/offsets", {"N": [float("nan"), 0]}, "offset"),
        ("scene/settings", {"hatching.folder": "../.."}, "six images"),
    ],
)
def test_a_faulty_scene_is_refused_with_its_cause(tmp_path, path, value, cause):
    source = Path(shutil.copy(STORED / "version1.mnv", tmp_path))
    tree = tree_of(source)
    *parents, last = (int(each) if each.isdigit() else each for each in path.split("/"))
    node = tree
    for key in parents:
        node = node[key]
    node[last] = value
    with pytest.raises(mnv.MnvError, match=rf"Cannot open .*edited\.mnv.*{cause}"):
        mnv.Figure.open(rewritten(source, tree))


def test_no_value_anywhere_in_a_scene_causes_anything_but_a_plain_error():
    tree = tree_of(STORED / "version1.mnv") | {"defaults": {"page.width": 100}}

    def places(node, path=()):
        children = node.items() if isinstance(node, dict) else enumerate(node[:2]) if isinstance(node, list) else ()
        for key, child in children:
            yield (*path, key)
            yield from places(child, (*path, key))

    refused = 0
    for *parents, last in places(tree):
        for junk in (None, -1, 10**400, float("nan"), "\ud800", [], {}):
            node = changed = copy.deepcopy(tree)
            for key in parents:
                node = node[key]
            node[last] = junk
            try:
                document.decode(json.dumps(changed))
            except mnv.MnvError:
                refused += 1
    assert refused > 500


@pytest.mark.parametrize("where", ["/data/p.pdb", "C:\\data\\p.pdb", "\\\\server\\share\\p.pdb"])
def test_an_absolute_path_is_not_followed(tmp_path, where):
    tree = tree_of(STORED / "version1.mnv")
    tree["inputs"][0]["path"] = where
    info = PngImagePlugin.PngInfo()
    info.add_text("mnv:scene", json.dumps(tree), zip=True)
    Image.new("RGB", (1, 1)).save(tmp_path / "a.png", pnginfo=info)
    with pytest.raises(mnv.MnvError, match="absolute path"):
        mnv.Figure.open(tmp_path / "a.png")


@pytest.mark.parametrize("name", ["version1.mnv", "version1.png"])
@pytest.mark.parametrize("length", [0, 3, 20, 700])
def test_a_file_that_is_cut_off(tmp_path, name, length):
    (tmp_path / name).write_bytes((STORED / name).read_bytes()[:length])
    with pytest.raises(mnv.MnvError, match=r"damaged|empty"):
        mnv.Figure.open(tmp_path / name)


def test_like_gives_a_series_one_look_camera_and_scale(tmp_path):
    whole, part = write_peptide(tmp_path / "whole.pdb"), write_peptide(tmp_path / "part.pdb", last=8)
    far = write_peptide(tmp_path / "far.pdb", move=lambda xyz: xyz + 200)
    look = ("--style", "gooch", "--size", "200", "--color", "teal", "--rotate", "0,40,0", "--show", "vdw")
    render(whole, *look, "--show", "sticks:resi 25", "-o", tmp_path / "model.png")
    whole.unlink()
    notes = render(part, far, "--like", tmp_path / "model.png", "-o", tmp_path / "{name}.png")
    model, small, moved = (inked(tmp_path / f"{name}.png") for name in ("model", "part", "far"))
    assert 0.1 < small.sum() / model.sum() < 0.6 and (small & ~model).sum() < 0.02 * small.sum()
    assert np.abs(bounds(moved) - bounds(model)).max() <= 1
    assert np.abs(pixels(tmp_path / "far.png") - pixels(tmp_path / "model.png")).mean() < 1
    assert "part has nothing for 'sticks: resi 25'" in notes and "far lies elsewhere" in notes
    assert "off the page" not in notes
    assert "off the page" in render("1tii", "--like", tmp_path / "model.png", "-o", tmp_path / "large.mnv")


@pytest.mark.parametrize(("source", "is_drawn"), [("1tii", True), ("4cup", False)])
def test_like_draws_a_ligand_unless_the_source_left_its_own_out(tmp_path, source, is_drawn):
    mnv.Figure(source).show("ribbon").save(tmp_path / "source.mnv")
    layers = mnv.Figure("1hpv").like(tmp_path / "source.mnv").layers
    assert [each.representation for each in layers] == ["ribbon"] + ["ball-stick"] * is_drawn
