"""SVG and PDF, drawn by rsvg-convert and pdftoppm and compared with our own pixels."""

import io
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from scipy.spatial import KDTree

import mnv
from mnv.resources import DATA
from tests.export.inputs import write_balls, write_peptide

SVG, LABEL = "{http://www.w3.org/2000/svg}", "{http://www.inkscape.org/namespaces/inkscape}label"
SIZE, WIDTH = (540, 405), 50.8  # 144 pt at 270 dpi, as fine as 1600 pixels on the usual page


def figure_of(source, style, *layers, **settings):
    figure = mnv.Figure(source, style).set("page.width", WIDTH).set("outline.adapt", False)
    for layer in layers:
        figure.show(*layer.split(":"))
    for name, value in settings.items():
        figure.set(name.replace("__", "."), value)
    return figure


@pytest.fixture
def peptide(tmp_path):
    return write_peptide(tmp_path / "peptide.pdb", 74, 97)


@pytest.fixture(autouse=True)
def bundled_font(tmp_path, monkeypatch):
    """An SVG only names its font, so rsvg-convert would otherwise take whichever this machine has."""
    config = ElementTree.Element("fontconfig")
    ElementTree.SubElement(config, "dir").text = str(DATA / "fonts")
    ElementTree.SubElement(config, "cachedir").text = str(tmp_path.parent / "fonts")
    ElementTree.ElementTree(config).write(tmp_path.parent / "fonts.conf")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path.parent / "fonts.conf"))


def saved(figure, path):
    figure.save(path, SIZE)
    return path


def drawn(path, zoom=1, mode="RGB"):
    width, height = (str(side * zoom) for side in SIZE)
    command = ["rsvg-convert", "-w", width, "-h", height, path]
    if path.suffix == ".pdf":
        command = ["pdftoppm", "-scale-to-x", width, "-scale-to-y", height, path]
    result = subprocess.run(command, capture_output=True, check=True)
    assert not result.stderr
    return np.asarray(Image.open(io.BytesIO(result.stdout)).convert(mode)).astype(float)


def drawn_finely(path):
    """pdftoppm widens lines under a pixel, so it draws four times as large and is then reduced."""
    return drawn(path, 4).reshape(SIZE[1], 4, SIZE[0], 4, 3).mean(axis=(1, 3))


def rendered(figure):
    return np.asarray(figure.render(SIZE)).astype(float)


def assert_same_ink(one, other):
    one, other = (each.max(axis=2) < 110 for each in (one, other))
    assert one.sum() > 1000
    assert (ndimage.distance_transform_edt(~one)[other] <= 1.5).mean() >= 0.95
    assert (ndimage.distance_transform_edt(~other)[one] <= 1.5).mean() >= 0.95
    assert other.sum() == pytest.approx(one.sum(), rel=0.1)


def color_error(ours, theirs):
    """For each pixel of the molecule that is clear of lines and edges."""
    calm = (ndimage.maximum_filter(ours, (5, 5, 1)) - ndimage.minimum_filter(ours, (5, 5, 1))).max(axis=2) < 24
    calm &= np.abs(ours - ours[0, 0]).max(axis=2) > 8
    assert calm.sum() > 2000
    return np.abs(ours - theirs).max(axis=2)[calm]


def named(element, *names):
    for name in names:
        element = next(each for each in element if each.get(LABEL) == name)
    return element


def labels(element):
    return [each.get(LABEL) for each in element if each.get(LABEL)]


def polylines(path):
    """Each subpath of a path element, as complex points along it."""
    t, pen, lines = np.linspace(0, 1, 40)[:, None], 0, []
    for command, text in re.findall(r"([mch])([^a-z]+)", path.get("d")):
        values = np.array(re.findall(r"-?[\d.]+", text), float)
        if command == "m":
            pen += complex(*values)
            lines.append(np.array([pen]))
        for one, two, end in values.view(complex).reshape(-1, 3) if command == "c" else ():
            lines[-1] = np.append(lines[-1], pen + 3 * t * (1 - t) * ((1 - t) * one + t * two) + t**3 * end)
            pen += end
        pen += values[0] if command == "h" else 0
    return lines


@pytest.mark.parametrize(
    ("style", "layer", "kind"),
    [("ink", "ribbon", "svg"), ("ink", "surface", "pdf"), ("stipple", "vdw", "svg"), ("stipple", "ribbon", "pdf")],
)
def test_ink_lies_where_the_pixels_have_it(peptide, tmp_path, style, layer, kind):
    figure = figure_of(peptide, style, layer)
    assert_same_ink(rendered(figure), (drawn if kind == "svg" else drawn_finely)(saved(figure, tmp_path / f"a.{kind}")))


@pytest.mark.parametrize(
    ("style", "layer", "usual", "worst"),
    [("toon", "ribbon", 1, 6), ("goodsell", "vdw", 4, 14), ("illustration", "ribbon", 6, 18)],
)
def test_fills_have_the_pixels_colours(peptide, tmp_path, style, layer, usual, worst):
    figure = figure_of(peptide, style, layer).color("secondary").focus("resi 87-92" if layer == "ribbon" else "")
    error = color_error(rendered(figure), drawn(saved(figure, tmp_path / "a.svg")))
    assert np.median(error) <= usual
    assert np.percentile(error, 95) <= worst


def test_pencil_is_as_dark_as_its_pixels_everywhere(peptide, tmp_path):
    figure = figure_of(peptide, "hatching", "surface")
    pictures = rendered(figure), drawn(saved(figure, tmp_path / "a.svg"))
    ours, theirs = (ndimage.gaussian_filter(255 - each[..., 0], 8) for each in pictures)
    assert theirs.sum() == pytest.approx(ours.sum(), rel=0.1)
    assert np.abs(ours - theirs).max() < 0.25 * ours.max()


def test_the_pdf_matches_the_svg_and_the_pixels_with_transparency_cut_and_labels(peptide, tmp_path):
    figure = figure_of(peptide, "illustration", "ribbon", page__background="#203040", camera__projection="perspective")
    figure.show("sticks", "resi 80-86", style="silhouette").show(
        "surface", "resi 86-97", opacity=0.4, **{"cut.depth": 2}
    )
    figure.color("rainbow").label("resi 76").legend().scale_bar()
    ours, svg = rendered(figure), drawn(saved(figure, tmp_path / "a.svg"))
    pdf = drawn_finely(saved(figure, tmp_path / "a.pdf"))
    assert np.percentile(color_error(svg, pdf), 95) <= 4
    assert np.percentile(color_error(ours, svg), 90) <= 14
    assert np.abs(ndimage.gaussian_filter(pdf - ours, (2, 2, 0))).max() < 50
    # Each program places and smooths type in its own way, so it is compared more coarsely.
    assert np.abs(ndimage.gaussian_filter(pdf - svg, (10, 10, 0))).max() < 20
    assert b"144 x 108 pts" in subprocess.check_output(["pdfinfo", tmp_path / "a.pdf"])
    assert len(subprocess.check_output(["pdfimages", "-list", tmp_path / "a.pdf"]).splitlines()) == 2


def test_a_ball_is_one_round_stroke_at_the_pages_size(tmp_path):
    figure = figure_of(write_balls(tmp_path / "ball.xyzr", (0, 0, 0, 5)), "silhouette", outline__depth_weight=0)
    root = ElementTree.parse(saved(figure.set("outline.width", 2), tmp_path / "a.svg")).getroot()
    assert (root.get("width"), root.get("height"), root.get("viewBox")) == ("50.8mm", "38.1mm", "0 0 144 108")
    (path,) = named(root, "vdw", "outlines")
    (circle,) = polylines(path)
    assert float(path.get("stroke-width")) == pytest.approx(2, abs=0.01)
    assert path.get("d").endswith("z")
    assert len(circle) < 40 * 30
    assert np.ptp(np.abs(circle - (72 + 54j))) < 0.12


def test_a_chain_is_recoloured_by_one_attribute(tmp_path):
    def dimer(color):
        return figure_of("1hpv", "goodsell", "vdw:resi 40-60", color__carbon_lift=0).color(color, "chain B")

    tree = ElementTree.parse(saved(dimer("#4477aa"), tmp_path / "a.svg"))
    layer = named(tree.getroot(), "vdw: resi 40-60")
    assert labels(layer) == ["fills", "shading", "outlines"]
    assert labels(named(layer, "fills")) == ["chain A", "chain B"]
    ids = [each.get("id") for each in tree.iter(f"{SVG}g")]
    assert len(set(ids)) == len(ids)
    assert {each.tag.removeprefix(SVG) for each in tree.iter() if SVG in each.tag} == {
        "svg",
        "metadata",
        "g",
        "rect",
        "path",
    }

    chain = named(layer, "fills", "chain B")
    assert chain.get("fill") == "#4477aa"
    chain.set("fill", "#ee7733")
    tree.write(tmp_path / "b.svg")
    assert np.percentile(color_error(rendered(dimer("#ee7733")), drawn(tmp_path / "b.svg")), 95) <= 14


def test_no_paper_shows_between_fills_or_at_the_pages_edge(peptide, tmp_path):
    figure = figure_of(peptide, "phong", "vdw", page__background="transparent").color("rainbow").zoom(2.5)
    alpha = drawn(saved(figure, tmp_path / "a.svg"), 4, "RGBA")[..., 3]
    ours = rendered(figure)[..., 3].repeat(4, axis=0).repeat(4, axis=1)
    assert (ours[0] == 255).any() or (ours[:, 0] == 255).any()
    assert alpha[ndimage.minimum_filter(ours, 13) == 255].min() >= 240
    assert alpha[ndimage.maximum_filter(ours, 13) == 0].max() == 0


def test_a_line_is_not_thinned_by_a_later_layer_behind_it(tmp_path):
    balls = write_balls(tmp_path / "balls.xyzr", (0, 0, 20, 3), (0, 0, 0, 8))
    figure = figure_of(balls, "silhouette", "vdw:resi 1", "vdw:resi 2", outline__width=3).orient("none")
    assert_same_ink(rendered(figure), drawn(saved(figure, tmp_path / "a.svg")))


@pytest.mark.parametrize("bands", [1, 9])
def test_the_number_of_bands_is_settable(tmp_path, bands):
    ball = write_balls(tmp_path / "ball.xyzr", (0, 0, 0, 5))
    picture = drawn(saved(figure_of(ball, "phong", vector__bands=bands), tmp_path / "a.svg"))
    flat = (ndimage.maximum_filter(picture, (3, 3, 1)) == ndimage.minimum_filter(picture, (3, 3, 1))).all(axis=2)
    assert len(np.unique(picture[flat], axis=0)) == bands + 1


def test_labels_stay_text_and_the_scene_comes_back(tmp_path):
    words = '</text><α & β> "(50%\\) ]]>'
    figure = figure_of(write_balls(tmp_path / "ball.xyzr", (0, 0, 0, 5)), "silhouette").label("all", words)
    root = ElementTree.parse(saved(figure, tmp_path / "a.svg")).getroot()
    assert {each.text for each in named(root, "labels").iter(f"{SVG}text")} == {words}
    assert np.array_equal(rendered(mnv.Figure.open(tmp_path / "a.svg")), rendered(figure))
    text = subprocess.check_output(["pdftotext", saved(figure, tmp_path / "a.pdf"), "-"]).decode()
    assert text.strip() == words


def test_what_has_no_vector_form_gets_a_note(tmp_path, caplog):
    for tone in range(6):
        Image.new("L", (8, 8), 230 - 35 * tone).save(tmp_path / f"{tone}.png")
    figure = figure_of(write_balls(tmp_path / "ball.xyzr", (0, 0, 0, 5)), "richardson", outline__method="plain")
    figure.set("hatching.folder", str(tmp_path)).set("hatching.map", "custom")
    root = ElementTree.parse(saved(figure, tmp_path / "a.svg")).getroot()
    assert labels(named(root, "vdw")) == ["fills", "shading", "hatching", "outlines"]
    for subject in ("Paper grain", "Tone images", "plain outline"):
        assert subject in caplog.text


@pytest.mark.parametrize(("style", "plotter"), [("ink", True), ("stipple", False), ("gooch", False)])
def test_a_picture_of_nothing_is_a_blank_page(tmp_path, style, plotter):
    settings = {"cut__depth": -99, "vector__plotter": plotter}
    figure = figure_of(write_balls(tmp_path / "ball.xyzr", (0, 0, 0, 5)), style, occlusion__strength=0, **settings)
    assert drawn(saved(figure, tmp_path / "a.pdf")).min() == 255


@pytest.mark.parametrize("style", ["ink", "stipple"])
def test_a_plotter_gets_one_pen_kept_apart_in_a_short_order(peptide, tmp_path, style):
    figure = figure_of(peptide, style, "surface", vector__plotter=True, vector__pen=0.2, vector__spacing=0.5)
    root = ElementTree.parse(saved(figure, tmp_path / "a.svg")).getroot()
    assert labels(root) == ["hatching", "outlines"]
    assert {each.get("fill") for each in root.iter()} == {None, "none"}
    assert {each.get("stroke-width") for each in root.iter(f"{SVG}path")} == {"0.567"}

    lines = [line for path in named(root, "hatching") for line in polylines(path)]
    starts, ends = (np.array([line[end] for line in lines]) for end in (0, -1))
    assert len(lines) > 60
    assert np.abs(starts[1:] - ends[:-1]).mean() < np.abs(starts[:, None] - ends).mean() / 6

    # Points beside each other, on strokes that run the same way or on dots.
    points, owner = np.concatenate(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    heading = np.concatenate([np.angle(np.gradient(line)) if len(line) > 1 else [0] for line in lines])
    one, other = KDTree(points.view(float).reshape(-1, 2)).query_pairs(0.8 * 0.5 * 72 / 25.4, output_type="ndarray").T
    beside = np.abs(np.sin(np.angle(points[other] - points[one]) - heading[one])) > 0.9 * (style == "ink")
    crowded = (owner[one] != owner[other]) & (np.abs(np.sin(heading[one] - heading[other])) < 0.3) & beside
    assert len(np.unique(one[crowded])) <= 0.002 * len(points)


def test_a_ghost_fades_away_as_in_pixels(tmp_path):
    figure = figure_of("4cup", "illustration").site()
    for each in (*figure.labels, *figure.layers[1:]):
        figure.remove(each)
    figure.legend(False)
    ours, svg = rendered(figure), drawn(saved(figure, tmp_path / "a.svg"))
    assert np.abs(ndimage.gaussian_filter(svg - ours, (4, 4, 0))).max() < 12


def test_a_potential_is_as_smooth_as_its_pixels(peptide, tmp_path):
    figure = figure_of(peptide, "illustration", "surface", outline__width=0).color("potential").legend(False)
    pixels, paths = np.asarray(figure.render(SIZE).convert("RGB"), float), drawn(saved(figure, tmp_path / "a.svg"))
    steps = [np.abs(np.diff(each, axis=1)).max(axis=2) for each in (pixels, paths)]
    is_smooth = (ndimage.maximum_filter(steps[0], 5) < 4) & (pixels[:, 1:] < 250).any(axis=2)
    assert (steps[1][is_smooth] > 8).mean() < 0.005 and np.abs(pixels - paths).mean() < 2.5


def test_values_that_change_steeply_leave_no_streaks(peptide, tmp_path):
    figure = figure_of(peptide, "illustration", "surface", outline__width=0).color("potential").legend(False)
    figure.set("color.low", -0.5).set("color.high", 0.5)
    pixels, paths = np.asarray(figure.render(SIZE).convert("RGB"), float), drawn(saved(figure, tmp_path / "a.svg"))
    assert (np.abs(pixels - paths).max(axis=2) > 70).mean() < 0.002
