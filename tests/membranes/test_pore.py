import json

import numpy as np
import pytest
from click.testing import CliRunner

import mnv
from mnv.analysis.pore import find_pores
from mnv.analysis.pore.tracing import Walls, trace_pore
from mnv.analysis.symmetry import Axis
from mnv.annotate import lay_out
from mnv.annotate.marks import Path
from mnv.cli import cli
from mnv.figure import drawing_of
from mnv.render import offscreen
from mnv.structure import select
from mnv.structure.system import assemble
from tests.figures import texts_of
from tests.membranes.inputs import channel, markers
from tests.structure.builders import atom, structure_of

Z = np.array([0.0, 0.0, 1.0])
HEIGHTS = np.arange(-20, 20.1, 1.0)


def traced(rings, order=1, oxygen=False, offset=(0, 0)):
    """Through rings of atoms of radius 1.5, about a line through `offset`."""
    turn = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    xyz = np.concatenate(
        [
            np.column_stack([r * np.cos(turn), r * np.sin(turn), 0 * turn + z])
            for r, z in zip(rings, HEIGHTS, strict=True)
        ]
    )
    walls = Walls(np.add(xyz, (*offset, 0)), np.full(len(xyz), 1.5), np.full(len(xyz), oxygen))
    return trace_pore(walls, np.zeros(3), Axis(Z, order), None, sought=any(offset))


@pytest.mark.parametrize("offset", [(0, 0), (7, -3)])
def test_an_hourglass_has_the_radii_of_its_equation(offset):
    rings = 3 + 0.012 * (HEIGHTS - 3) ** 2
    pore = traced(rings, offset=offset)
    exact = np.hypot(rings, pore.centers[:, 2:] - HEIGHTS).min(axis=1) - 1.5
    assert np.abs(pore.radii - exact).max() < 0.04 and np.abs(pore.centers[:, :2] - offset).max() < 0.05
    assert pore.centers[pore.constrictions()[0], 2] == pytest.approx(3, abs=0.5) and np.ptp(pore.centers[:, 2]) > 30


def test_a_thread_is_no_pore_but_a_gate_or_a_filter_is():
    short, long = (np.where(np.abs(HEIGHTS) < half, 2.1, 4.0) for half in (2, 8))
    assert traced(short) is None and traced(short, order=4).radii.min() == pytest.approx(0.6, abs=0.03)
    assert traced(long, order=4) is None and traced(long, order=4, oxygen=True)
    assert traced(np.where(HEIGHTS == 5, 1.0, 4.0), order=4) is None


def test_water_and_ions_do_not_block_it():
    plugs = atom("K", "K", 90, (0, 0, 2), het=True, element="K") + atom("O", "HOH", 91, (0, 0, -2), het=True)
    (open_,), (plugged,) = (find_pores(assemble([structure_of(channel() + each)])) for each in ("", plugs))
    assert plugged.radii == pytest.approx(open_.radii) and 3 < open_.radii.min() < 6


def test_a_pore_off_the_axis_is_found_from_a_selection():
    places = [(15.5 * np.cos(each), 15.5 * np.sin(each), 0) for each in np.radians([0, 120, 240])]
    text = "".join(
        channel(chains, 7.5, place) for chains, place in zip(("ABCDE", "FGHIJ", "KLMNO"), places, strict=True)
    )
    system = assemble([structure_of(text + markers())])
    (pore,) = find_pores(system, select(system, "chain F+G+H+I+J"))
    assert pore.centers.mean(axis=0) == pytest.approx(places[1], abs=1)


@pytest.mark.parametrize(("name", "selection"), [("6wqa", ""), ("7cfn", "chain R"), ("4cup", "protein"), ("1tii", "")])
def test_where_none_passes_it_says_so(name, selection):
    with pytest.raises(mnv.MnvError, match="No pore passes"):
        mnv.Figure(name).show("pore", selection)


@pytest.mark.parametrize(("layer", "turn"), [("ribbon", 0), ("ribbon", 90), ("vdw", 0)])
def test_the_front_is_taken_away(layer, turn):
    def seen(**keys):
        figure = mnv.Figure(structure_of(channel() + markers())).show(layer).show("pore", **keys).rotate(0, turn, 0)
        drawing = drawing_of(figure, (160, 200))
        hits = offscreen.run(lambda renderer, _: renderer.hits(drawing))
        x, y = drawing.view.project(np.array(figure.get("pore"))[:, :3])[:, :2].astype(int).T
        return np.mean(hits.layer[y, x] == 1)

    assert seen() > 0.95
    assert turn or layer == "ribbon" or seen(open=False) < 0.5


def test_a_ring_of_ribbons_is_drawn_as_two_subunits_across_from_each_other():
    def chains(figure):
        system = drawing_of(figure, (80, 80)).system
        return "".join(np.unique(system.model.chains.name[system.model.atom_chain[system.present.any(axis=0)]]))

    figure = mnv.Figure(structure_of(channel())).show("pore")
    assert chains(figure) == "AD" and chains(figure.orient("top")) == "ABCDEF"
    page = mnv.Page().add(figure.orient("upright").label("pore")).views("x90")
    assert [chains(page[key]) for key in page] == ["AD", "ABCDEF"]
    assert [bool(drawing_of(page[key], (80, 80)).scene.annotations.labels) for key in page] == [True, False]


def test_the_profile_is_level_with_the_pore_and_beside_the_picture():
    figure = mnv.Figure(structure_of(channel() + markers())).show("pore", profile=True)
    drawing, rows = drawing_of(figure, (400, 300)), np.array(figure.get("pore"))
    (curve,) = [each for each in lay_out(drawing, None) if isinstance(each, Path) and len(each.points) == len(rows)]
    x, y = np.array(curve.points).T * drawing.view.point
    assert y == pytest.approx(drawing.view.project(rows[:, :3])[:, 1], abs=0.5)
    assert np.corrcoef(x, rows[:, 3])[0, 1] > 0.9999
    assert drawing.view.project(drawing.system.positions(drawing.system.present))[:, 0].max() < x.min() < x.max() < 400


def test_the_residue_that_narrows_it_is_labelled(tmp_path):
    lines = channel().splitlines(True)
    for index in reversed(
        [i for i, line in enumerate(lines) if line[12:16].strip() == "CA" and int(line[22:26]) == 10]
    ):
        x, y, z = (float(lines[index][at : at + 8]) for at in (30, 38, 46))
        inward = 3.2 * np.array([x, y]) / np.hypot(x, y)
        lines.insert(index + 1, atom("CB", "GLY", 10, (*inward, z), chain=lines[index][21]))
    figure = mnv.Figure(structure_of("".join(lines))).show("pore").label("pore")
    assert [each for each in texts_of(figure, tmp_path) if each.startswith("Gly")] == ["Gly10"]
    assert figure.layers[-1].representation == "sticks"


def test_the_scheme_radius_colours_only_the_walls():
    figure = mnv.Figure(structure_of(channel(radius=7))).show("vdw").color("radius")
    drawing = drawing_of(figure, (80, 80))
    colors, distance = drawing.layers[0].colors.table[0].astype(int), np.hypot(*drawing.system.model.atoms.xyz.T[:2])
    middle = np.abs(drawing.system.model.atoms.xyz[:, 2]) < 10
    colored = np.ptp(colors, axis=1) > 40
    assert colored[middle & (distance < 6)].all() and not colored[middle & (distance > 8.8)].any()


def test_info_reports_both(tmp_path):
    (tmp_path / "x.pdb").write_text(channel() + markers())

    def info(source):
        return json.loads(CliRunner().invoke(cli, ["info", source, "--json", "--membrane", "--pore"]).stdout)

    found, soluble = info(str(tmp_path / "x.pdb")), info("1hpv")
    assert found["membrane"] == {"center": pytest.approx([0, 0, 0], abs=0.01), "normal": [0, 0, 1], "thickness": 28}
    assert np.shape(found["pore"])[1] == 4 and np.abs(np.array(found["pore"])[:, :2]).max() < 0.2
    assert soluble["membrane"] is None and soluble["pore"] == []
