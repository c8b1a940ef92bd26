"""Pages through the command line and Python, and the files that they make."""

import io
import json
import re
import shlex
import shutil
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import mnv
from mnv.annotate.marks import Text
from mnv.cli import cli
from mnv.geometry.builders import BUILDERS
from mnv.page.arrangement import arrange
from mnv.page.public import state_of_page
from mnv.page.scripts import page_as_command, page_as_python
from mnv.scene.journals import JOURNAL_NAMES, load_journal
from mnv.scene.settings import checked

SVG, LABEL = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}label"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gel = Image.new("RGB", (400, 300), "navy")
    gel.paste("orange", (0, 0, 200, 150))
    gel.save("gel.png")


@pytest.fixture(scope="module")
def protease():
    return mnv.Figure("1hpv")


def run(line, status=0):
    result = CliRunner().invoke(cli, shlex.split(line))
    assert result.exit_code == status, result.output
    return result.output


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB"), int)


def arranged(page):
    return arrange(state_of_page(page))


def scales(page):
    return [each.content.view.scale for each in arranged(page).panels.values()]


def legend_words(page):
    placed = arranged(page)
    marks = [*placed.legend, *(mark for each in placed.panels.values() for mark in each.legend)]
    return [each.text for each in marks if isinstance(each, Text)]


@pytest.mark.parametrize("suffix", ["png", "tif", "jpg", "webp"])
def test_a_page_has_its_width_in_every_format(suffix):
    run(f"page 1lcd gel.png --width 100mm --dpi 50.8 -o page.{suffix}")
    assert pixels(f"page.{suffix}").shape[1] == 200


def test_vectors_have_named_panels_and_text_and_agree_with_pixels():
    run("page 1lcd gel.png --panel a --legend --width 80mm --dpi 100 -o page.mnv")
    for suffix in ("png", "svg", "pdf"):
        run(f"page page.mnv -o page.{suffix}")
    groups = {each.get(LABEL): each for each in ElementTree.parse("page.svg").getroot().findall(f"{SVG}g")}
    assert [len(list(groups[f"panel {each}"].iter(f"{SVG}image"))) for each in "ab"] == [0, 1]
    assert {"a", "Lac Repressor"} <= {"".join(each.itertext()) for each in groups["panel a"].iter(f"{SVG}text")} | {
        "".join(each.itertext()) for each in groups.get("labels", groups["panel a"]).iter(f"{SVG}text")
    }
    assert Path("page.pdf").read_bytes().count(b"/Subtype /Image") == 1
    expected = pixels("page.png")
    height, width = map(str, expected.shape[:2])
    for command in (
        ["pdftoppm", "-png", "-scale-to-x", width, "-scale-to-y", height, "page.pdf"],
        ["rsvg-convert", "-w", width, "-h", height, "page.svg"],
    ):
        if not shutil.which(command[0]):
            pytest.skip(f"needs {command[0]}")
        drawn = pixels(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
        assert np.abs(drawn - expected).mean() < 6


def test_lines_and_text_have_one_size_at_any_scale(protease):
    page = mnv.Page().add(protease.copy().label("termini"), protease.copy().zoom(5).set("page.width", 40), "1tii")
    drawings = [each.content for each in arranged(page).panels.values()]
    assert max(scales(page)) > 3 * min(scales(page))
    assert len({(each.layers[0].settings.outline.width, each.view.point) for each in drawings}) == 1
    assert {each.settings.label.size for each in drawings} == {7}


def test_panels_are_cropped_to_their_drawings(protease):
    inked = (np.asarray(mnv.Page(width=60).add(protease.copy().zoom(0.3)).render(dpi=100)) < 200).any(axis=2)
    assert inked.any(axis=0).mean() > 0.9 and inked.any(axis=1).mean() > 0.85


def test_saved_views_are_recognised_and_share_geometry(monkeypatch):
    run("render 1hpv --legend -o a.mnv")
    run("render 1hpv --legend --rotate 0,90,0 --size 100 -o b.png")
    run("render 1hpv --site ligand -o c.mnv")
    built, build = [], BUILDERS["ribbon"]
    monkeypatch.setitem(BUILDERS, "ribbon", lambda context: built.append(context) or build(context))
    assert len(set(scales(mnv.Page().add("a.mnv", "b.png")))) == len(built) == 1
    page = mnv.Page().add("a.mnv", "b.png", "c.mnv")
    _, turned, inset = arranged(page).panels.values()
    assert turned.symbol and inset.within and not inset.symbol
    assert legend_words(page).count("Chain A") == 1


def test_two_states_of_a_molecule_share_a_scale_and_others_do_not(protease):
    atoms = protease.select("chain A and name CA")
    rows = (
        f"ATOM  {index:5}  CA  {each.residue_name} A{index:4}    {x + 90:8.3f}{1.3 * y:8.3f}{z:8.3f}"
        for index, each in enumerate(atoms, 1)
        for x, y, z in [each.xyz]
    )
    Path("open.pdb").write_text("\n".join(rows))
    closed, opened, other = scales(mnv.Page().add(protease, "open.pdb", "1lcd"))
    assert closed == opened != other


def test_a_part_keeps_its_colour_and_its_bar_stands_once(protease):
    first = protease.copy().part("Flaps", "resi 45-55").part("Ends", "resi 1-5").domain_bar()
    page = mnv.Page().add(first, protease.copy().part("Ends", "resi 1-5")).views("y90").inset("ligand")
    colors = [{part.name: part.color for part in each.content.parts} for each in arranged(page).panels.values()]
    assert len({each["Ends"] for each in colors}) == 1 and colors[0]["Ends"] != colors[0]["Flaps"]
    assert [each.text for each in arranged(page).legend if each.name == "domain bar" and isinstance(each, Text)].count(
        "Flaps"
    ) == 1


def test_legends_that_disagree_stay_apart(protease):
    page = mnv.Page().add(*(protease.copy().color(each, "chain A").legend() for each in ("red", "green")))
    assert legend_words(page).count("Chain A") == 2


@pytest.mark.parametrize("suffix", ["mnv", "png", "svg"])
def test_a_page_opens_again(suffix):
    run(f'page 1lcd gel.png --layout "ab;.b" --journal nature --width 89mm --dpi 40 -o first.{suffix}')
    run('page 1lcd gel.png --layout "ab;.b" --journal nature --width 89mm --dpi 40 -o direct.png')
    run(f"render first.{suffix} -o again.png")
    assert np.array_equal(pixels("direct.png"), pixels("again.png"))
    with pytest.raises(mnv.MnvError, match="page of several panels"):
        mnv.Figure.open(f"first.{suffix}")
    Image.new("RGB", (9, 9)).save("gel.png")
    if suffix == "mnv":
        assert mnv.Page.open("first.mnv")["b"].size == (400, 300)
    else:
        assert "gel.png is not found, or has changed" in run(f"page first.{suffix} -o again.png", 1)


def test_one_command_changes_a_colour_and_the_width():
    run("page 1hpv 1lcd --views y90 -o page.mnv")
    with zipfile.ZipFile("page.mnv") as archive:
        assert len(archive.namelist()) == 3  # the page, and each structure once
    run('page page.mnv --color "red:resn 478" --width 89mm -o changed.mnv')
    run("render changed.mnv --panel b --style ink -o changed.mnv")
    page = mnv.Page.open("changed.mnv")
    assert page.width == 89 and [len(page[each].colors) for each in page] == [1, 1, 0]
    assert [page[each].get("style") for each in page] == ["illustration", "ink", "illustration"]


@pytest.mark.parametrize(
    "change", [{"layout": "ab;ba"}, {"width": -1}, {"journal": "../x"}, {"dpi": 0}, {"version": 9}, {"panels": []}]
)
def test_a_damaged_page_is_refused(change):
    mnv.Page().add("gel.png").save("page.mnv")
    with zipfile.ZipFile("page.mnv") as old, zipfile.ZipFile("bad.mnv", "w") as new:
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, json.dumps(json.loads(data) | change) if name == "scene.json" else data)
    with pytest.raises(mnv.MnvError, match=r"Cannot open bad\.mnv"):
        mnv.Page.open("bad.mnv")


def test_copied_commands_and_python_draw_the_same_page(protease):
    page = mnv.Page("ab;cd", width=70, journal="nature").add(protease, "gel.png").views("x90").inset("ligand")
    state, expected = state_of_page(page), np.asarray(page.render(dpi=40), int)
    assert "--inset ligand" in page_as_command(state) and "page.inset('ligand')" in page_as_python(state)
    for line in page_as_command(state, "page.mnv").replace("\\\n", " ").splitlines():
        run(line.removeprefix("mnv "))
    exec(page_as_python(state, "python.mnv"), {})
    for name in ("page.mnv", "python.mnv"):
        assert np.abs(np.asarray(mnv.Page.open(name).render(dpi=40), int) - expected).mean() < 0.5


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('page 1lcd gel.png --layout "ab;cc"', "Panel c of the layout"),
        ("page 1lcd gel.png --layout a", "1 of the 2 panels"),
        ("page 1lcd lost.jpg", "lost.jpg"),
        ("page 1lcd cut.png", "cut.png"),
        ("page" + " gel.png" * 53, "limit of 52 panels"),
        ("page 1lcd gel.png --panel b --style ink", "Panel b is the picture gel.png"),
        ('page 1lcd 1lcd --color "red:chain Z"', "chain Z"),
        ("render 1lcd --layout ab", "are for a page"),
    ],
)
def test_what_is_bad_is_refused_by_name_before_drawing(line, cause, monkeypatch):
    Path("cut.png").write_bytes(Path("gel.png").read_bytes()[:200])
    monkeypatch.setattr("mnv.render.offscreen.submit", None)
    assert cause in run(f"{line} -o page.png", 1)
    assert not Path("page.png").exists()


def test_a_page_never_replaces_its_own_picture():
    assert "would be lost" in run("page gel.png gel.png -o gel.png", 1)


def test_outside_pictures_keep_their_tones_and_way_up():
    Image.fromarray(np.array([[0, 2000, 4000]], np.uint16)).save("deep.tif")
    turned = Image.Exif()
    turned[0x0112] = 6
    Image.new("RGB", (30, 10)).save("photo.jpg", exif=turned)
    page = mnv.Page().add("deep.tif", "photo.jpg")
    assert np.asarray(page["a"])[0, :, 0].tolist() == [0, 128, 255] and page["b"].size == (10, 30)


def test_a_journal_sets_sizes_and_notes_each_broken_rule():
    assert "Nature" not in run('render 1lcd --journal nature --label "resi 5" --dpi 50.8 -o good.png')
    assert pixels("good.png").shape[1] == 178 and mnv.Figure.open("good.png").get("label.size") == 7
    bad = "--set label.size=9 --set label.color=red --width 120mm --size 60x120"
    assert len(re.findall("Nature asks", run(f'render 1lcd --journal nature --label "resi 5" {bad} -o bad.png'))) == 4
    assert "Nature" not in run("page gel.png gel.png --journal nature -o page.svg")
    letter = next(ElementTree.parse("page.svg").iter(f"{SVG}text"))
    assert (letter.get("font-size"), letter[0].get("font-weight"), letter[0].text) == ("8", "bold", "a")
    assert "PLOS asks for TIFF" in run("page gel.png gel.png --journal plos -o page.svg")
    assert all(checked({"page.journal": name}) and load_journal(name) for name in JOURNAL_NAMES)


@pytest.mark.parametrize(
    ("sample", "layers", "has_site"),
    [("1hpv", "ribbon", True), ("6wqa", "membrane", True), ("1lcd", "surface", False), ("1tii", "ribbon", False)],
)
def test_an_overview_suits_the_structure(sample, layers, has_site):
    page = mnv.Page.overview(sample)
    assert layers in {layer.representation for key in page for layer in page[key].layers}
    panels = list(arranged(page).panels.values())
    assert panels[1].symbol and legend_words(page)
    assert bool(panels[-1].within) == has_site


def test_one_legends_title_does_not_name_anothers_ramp(protease):
    titled = protease.copy().legend().set("label.legend_title", "Protease")
    words = legend_words(mnv.Page().add(titled, protease.copy().color("bfactor").legend()))
    assert words[words.index("Protease:") + 1] == "Chain A" and any("B-factor" in each for each in words)


def test_superposed_states_stand_level(protease):
    whole = protease.copy().orient("upright").rotate(0, 0, 90)
    whole.save("whole.mnv")
    page = mnv.Page("ab").add(mnv.Figure.open("whole.mnv").hide("chain A"), whole)
    arrangement, point = arrange(state_of_page(page)), whole.select("chain B and resi 25").xyz[:1]
    heights = [
        each.content.view.project(point)[0, 1] / arrangement.point + each.area[1]
        for each in arrangement.panels.values()
    ]
    assert heights[0] == pytest.approx(heights[1], abs=0.5)
