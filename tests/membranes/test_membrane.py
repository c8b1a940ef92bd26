import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mnv
from mnv.analysis.membrane import crossings, find_membrane
from mnv.analysis.membrane.solvation import best_slab, outer_areas
from mnv.figure import drawing_of
from mnv.structure import select
from mnv.structure.system import Component, assemble, combine
from tests.figures import texts_of
from tests.membranes.inputs import channel, lipids, markers
from tests.structure.builders import structure_of

TURN = Rotation.from_euler("xyz", (40, 25, 110), degrees=True).as_matrix()
SIZE = 160, 160


def marked(style="illustration"):
    return mnv.Figure(structure_of(channel() + markers()), style).set("page.supersample", 1)


def angle(first, second):
    return np.degrees(np.arccos(np.clip(first @ second, -1, 1)))


def test_markers_give_the_planes_and_the_outside_and_move_with_their_input():
    placement = np.eye(4)
    placement[:3, :3], placement[:3, 3] = TURN, (5, 6, 7)
    structure = structure_of(channel() + markers(inner=16, outer=-10))
    system = combine([Component(mnv.load("1hpv")), Component(structure, placement=placement)])
    found = find_membrane(system)
    assert found.normal == pytest.approx(-TURN[:, 2], abs=1e-4) and found.thickness == pytest.approx(26)
    assert found.heights(TURN @ (0, 0, 3) + (5, 6, 7)) == pytest.approx(0, abs=1e-3)
    assert "DUM" not in system.model.residues.name


def test_one_marked_face_puts_the_membrane_on_the_far_side_from_the_protein():
    found = find_membrane(assemble([structure_of(channel(shift=(0, 0, 32)) + markers(inner=None))]))
    assert found.normal == pytest.approx([0, 0, 1]) and found.center[2] == pytest.approx(-1)


def test_lipids_give_the_planes_and_give_way_to_the_drawn_membrane():
    structure = structure_of(channel() + lipids(TURN))
    found = find_membrane(assemble([structure]))
    assert abs(found.normal @ TURN[:, 2]) == pytest.approx(1) and found.thickness == pytest.approx(38, abs=0.01)
    assert len(mnv.Figure(structure).layers) == 2
    assert [each.representation for each in mnv.Figure(structure).show("membrane").layers] == ["ribbon", "membrane"]


def test_the_best_slab_is_an_oily_belt():
    random = np.random.default_rng(1)
    turn, z = random.uniform(0, 2 * np.pi, 3000), random.uniform(-30, 40, 3000)
    xyz = np.column_stack([15 * np.cos(turn), 15 * np.sin(turn), z]) @ TURN.T
    slab = best_slab(xyz, np.where(np.abs(z - 4) < 13, -0.1, 0.1))
    side = np.sign(slab.normal @ TURN[:, 2])
    assert angle(side * slab.normal, TURN[:, 2]) < 2
    assert slab.thickness == pytest.approx(26, abs=1) and side * slab.height == pytest.approx(4, abs=0.6)


def test_outer_areas_are_spheres_less_their_caps_and_leave_out_a_lumen():
    whole, cap = 4 * np.pi * 3.2**2, 2 * np.pi * 3.2 * (3.2 - 2)
    assert outer_areas(np.array([[0, 0, 0], [4, 0, 0]], "f4")) == pytest.approx(whole - cap, rel=0.06)
    turn, z = (each.ravel() for each in np.meshgrid(np.arange(40) * np.pi / 20, np.arange(-40, 41, 1.5)))
    areas = outer_areas(np.column_stack([10 * np.cos(turn), 10 * np.sin(turn), z]).astype("f4"))
    assert areas[np.abs(z) < 15].sum() == pytest.approx(2 * np.pi * 13.2 * 30, rel=0.2)  # with the lumen, 1.5 times


# The ligand's pocket opens outwards. 6WQA's fusion partner and 7CFN's G protein lie inside.
@pytest.mark.parametrize(("name", "inside"), [("6wqa", "resi 1001-1106"), ("7cfn", "chain A")])
def test_receptors_cross_seven_times_with_the_outside_up_however_they_are_turned(name, inside):
    system = assemble([mnv.load(name)])
    found = find_membrane(system)
    assert len(crossings(system, found)) == 7 and 26 <= found.thickness <= 34
    assert found.heights(system.positions(select(system, inside))).mean() < -25
    matrix = np.eye(4)
    matrix[:3, :3] = TURN
    assert angle(find_membrane(replace(system, matrices=matrix[None])).normal, TURN @ found.normal) < 3


def test_a_receptor_stands_upright_with_tm1_to_tm7_and_the_names_of_its_sides(tmp_path):
    figure = mnv.Figure("6wqa").show("membrane", labels=True, inner_name="Cytosol").label("helices")
    assert figure.get("rotation")[1] == pytest.approx(figure.get("membrane")["normal"], abs=1e-3)
    assert texts_of(figure, tmp_path) == ["Cytosol", "Outside", *(f"TM{each}" for each in range(1, 8))]


def test_the_user_overrules_the_guess():
    guessed = np.array(mnv.Figure("6wqa").show("membrane").get("membrane")["normal"])
    found = mnv.Figure("6wqa").show("membrane", outside="resi 1001-1106", thickness=40).get("membrane")
    assert found["normal"] == pytest.approx(-guessed) and found["thickness"] == 40


@pytest.mark.parametrize("name", ["1hpv", "1tii", "4cup", "1lcd"])
def test_a_soluble_protein_has_none(name):
    with pytest.raises(mnv.MnvError, match="by hand"):
        mnv.Figure(name).show("membrane")


def test_a_trace_is_not_taken_for_an_oily_protein():
    trace = "".join(line for line in channel().splitlines(True) if line[12:16].strip() == "CA")
    assert find_membrane(assemble([structure_of(trace)])) is None


def test_by_hand_it_goes_through_the_selection():
    figure = mnv.Figure("1tii").show("membrane", "chain D+E+F+G+H and resi 12", shift=-3)
    found, points = figure.get("membrane"), figure.select("chain D+E+F+G+H and resi 12").xyz
    assert (points.mean(axis=0) - found["center"]) @ found["normal"] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "tilt", "projection"),
    [
        ("band", 0, "orthographic"),
        ("band", 90, "perspective"),
        ("lipids", 30, "perspective"),
        ("lines", 50, "orthographic"),
    ],
)
def test_it_neither_hides_nor_shades_the_protein(kind, tilt, projection):
    figure = marked().set("camera.projection", projection).set("page.background", "transparent")
    figure.set("outline.width", 0).show("membrane", kind=kind).rotate(tilt, 0, 0).zoom(1.001)
    both = np.asarray(figure.render(SIZE)).astype(int)
    alone = np.asarray(figure.remove("membrane").render(SIZE)).astype(int)
    covered = alone[..., 3] == 255
    assert covered.sum() > 500 and np.abs(both - alone)[covered].max() <= 2
    assert (both[..., 3] > alone[..., 3]).sum() > 50


def test_a_band_lies_between_its_planes_in_two_flat_colours():
    figure = marked().show("membrane").set("shadow.strength", 0.8)
    view, picture = drawing_of(figure, SIZE).view, np.asarray(figure.render(SIZE))
    top, bottom = view.project(np.array([[0, 0, 14.0], [0, 0, -14.0]]))[:, 1]
    beside = picture[:, 14:35]
    rows = np.flatnonzero((beside < 255).any(axis=(1, 2)))
    assert (rows[0], rows[-1] + 1) == pytest.approx((top, bottom), abs=1)
    assert len(np.unique(beside[rows].reshape(-1, 3), axis=0)) == 2


def test_it_is_a_named_group_of_an_svg_and_survives_a_scene(tmp_path):
    figure = marked("ink").show("membrane", kind="lipids")
    figure.save(tmp_path / "x.svg", 200)
    assert '"membrane"' in (tmp_path / "x.svg").read_text(encoding="utf-8")
    figure.save(tmp_path / "x.mnv")
    assert np.array_equal(mnv.Figure.open(tmp_path / "x.mnv").render(SIZE), figure.render(SIZE))


def test_a_trajectory_in_lipids_is_seen_from_the_side_with_none_in_front(tmp_path):
    (tmp_path / "top.pdb").write_text(channel(shift=(-12, 20, 0)) + lipids(np.eye(3)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pytest.importorskip("MDAnalysis").Universe(tmp_path / "top.pdb").atoms.write(tmp_path / "run.dcd")
    drawing = drawing_of(mnv.Figure(tmp_path / "top.pdb").add(tmp_path / "run.dcd"), SIZE)
    assert abs(drawing.view.rotation[1, 2]) > 0.99
    assert [(each.layer.representation, each.is_cut) for each in drawing.layers] == [
        ("ribbon", False),
        ("sticks", True),
    ]


def test_a_band_that_is_nearly_edge_on_shows_no_sliver_of_its_face():
    def height(tilt):
        drawing = drawing_of(marked().show("membrane").rotate(tilt, 0, 0), SIZE)
        (slab,) = drawing.layers[-1].backdrop.seen_from(drawing.view)
        return np.ptp(slab.vertices @ drawing.view.rotation[1])

    assert height(3) == pytest.approx(28, abs=0.01) and height(15) > 32
