"""Sites and cutaways, measured from the picture."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from mnv import Figure, MnvError
from mnv.cli.info import info
from mnv.compose.site.subject import main_ligand
from mnv.compose.site.viewing import Lining, SiteShape, best_direction, with_room
from mnv.export.motion import Motion
from mnv.export.scripts import as_command, as_python
from mnv.figure import drawing_of, state_of
from mnv.render import offscreen
from mnv.scene.view import View
from tests.structure.builders import HELIX, atom, peptide, structure_of
from tests.structure.test_additives import compound


def seen(figure, selection):
    """The share of the atoms whose centres show themselves."""
    drawing = drawing_of(figure, 400)
    hits = offscreen.run(lambda renderer, _: renderer.hits(drawing))
    state = state_of(figure)
    atoms = np.flatnonzero(state.composer.select(state.scene, selection)[0])
    x, y = figure.project(selection, 400).astype(int).T
    return (hits.atom[y, x] == atoms).mean()


@pytest.mark.parametrize(("name", "ligand"), [("1hpv", "478"), ("6wqa", "ZMA"), ("4cup", "ZYB"), ("7cfn", "FX0")])
def test_the_main_ligand_is_chosen_seen_and_framed_with_its_residues(name, ligand):
    figure = Figure(name).site("ligand")
    assert set(figure.select(figure.get("site")).name) == set(figure.select(f"resn {ligand}").name)
    assert seen(figure, f"({figure.get('site')}) and not hydrogens") >= 0.9
    places = figure.project(figure.get("focus"), (400, 300))
    assert (places > 0).all() and (places < (400, 300)).all()
    assert 3 <= len(figure.labels) <= 20


@pytest.mark.parametrize("representation", ["ribbon", "surface", "vdw"])
def test_a_cutaway_uncovers_from_any_side(representation):
    figure = Figure("1hpv").show(representation, "polymer").show("ball-stick", "ligand").focus("ligand").orient("none")
    alone = Figure("1hpv").show("ball-stick", "ligand").focus("ligand").orient("none")
    for _ in range(2):
        assert seen(figure, "ligand") < seen(figure.copy().cutaway("ligand"), "ligand") == seen(alone, "ligand")
        figure.rotate(90, 40, 0)
        alone.rotate(90, 40, 0)


def test_a_surface_opens_down_to_a_ligand_whose_hydrogens_are_not_drawn():
    figure = Figure("4cup").site()
    heavy = "resn ZYB and not hydrogens"
    assert seen(figure, heavy) == seen(figure.copy().show("surface"), heavy)


def test_a_side_chain_that_a_turn_brings_before_the_ligand_goes_with_its_lines():
    def drawn(figure):
        layers = drawing_of(figure, 200).layers
        sticks = [each for layer in layers if layer.layer.representation == "sticks" for each in layer.pieces]
        return sum(len(each.primitive.radii) for each in sticks), len(layers[-1].pieces[0].primitive.radii)

    figure = Figure("6wqa").site()
    before, turns = drawn(figure), [drawn(figure.rotate(60, 0, 0)) for _ in range(5)]
    assert any(sticks < before[0] and lines < before[1] for sticks, lines in turns)
    assert all(lines <= before[1] for _, lines in turns)


def test_a_cutaway_leaves_no_crumbs_of_ribbon():
    figure, cut = Figure("6wqa").show("ribbon").cutaway("resn ZMA"), []
    for _ in range(6):
        drawing = drawing_of(figure.rotate(50, 35, 0), 200)
        left = np.unique(drawing.system.model.atoms.residue[drawing.layers[0].pieces[0].primitive.owners])
        cut.append(len(left) < (drawing.system.model.residues.trace >= 0).sum())
        assert min(map(len, np.split(left, np.flatnonzero(np.diff(left) > 1) + 1))) >= 5
    assert sum(cut) >= 3


def test_a_neighbouring_copy_counts_and_is_primed():
    half_turn = "".join(
        f"REMARK 350   BIOMT{row + 1}{copy:4}" + "".join(f"{each:10.6f}" for each in matrix[row]) + "        0.00000\n"
        for copy, matrix in enumerate((np.eye(3), np.diag([-1, -1, 1])), 1)
        for row in range(3)
    )
    serine = {"N": (-7.1, 2.2, 0), "CA": (-6.6, 0.8, 0), "CB": (-5.1, 0.8, 0), "OG": (-4.6, -0.5, 0)}
    lines = [atom(name, "SER", 7, xyz, element=name[0]) for name, xyz in serine.items()]
    lines.append(atom("ZN", "ZN", 9, (2.5, 0.5, 0), element="ZN", het=True))
    header = "REMARK 350 BIOMOLECULE: 1\nREMARK 350 APPLY THE FOLLOWING TO CHAINS: A\n" + half_turn
    figure = Figure(structure_of(header + "".join(lines)), assembly=1).site("resn ZN")
    assert [(each["kind"], each["residue"], each["copy"]) for each in figure.interactions] == [("metal", "7", 2)]


def test_both_chains_of_a_dimer_are_told_apart():
    figure = Figure("1hpv").site()
    texts = {each.text for each in figure.labels if each.selection.endswith("resi 25")}
    assert texts == {"{resn}{resi}", "{resn}{resi}′"}


def test_an_interface_has_residues_of_both_sides():
    figure = Figure("1lcd").site("nucleic")
    assert len(figure.select(f"({figure.get('focus')}) and protein")) and len(figure.labels) <= 20
    with pytest.raises(MnvError, match="no interface"):
        Figure(structure_of(peptide(20, HELIX))).site("all")


def test_the_choices_are_named(caplog):
    with pytest.raises(MnvError, match=r"no ligand.*resi"):
        Figure(structure_of(peptide(12, HELIX))).site()
    ions = [atom("ZN", "ZN", number, (20.0 * number, 0, 0), element="ZN", het=True) for number in (1, 2)]
    Figure(structure_of("".join(ions))).site("resn ZN")
    assert 'Or choose "resn ZN and resi 2"' in caplog.text


def test_own_layers_add_and_the_site_can_be_removed():
    before = Figure("1hpv").show("ribbon", color="red").label("resi 80")
    figure = before.copy().site()
    count = len(figure.layers)
    assert len(figure.copy().show("surface").layers) == count + 1
    figure.remove("site")
    assert state_of(figure).scene == state_of(before).scene and figure.get("site") is None


def test_it_is_stored_and_copied_as_one_word(tmp_path):
    figure = Figure("1hpv").site().show("sticks", "resi 8").label("resi 8")
    figure.save(tmp_path / "site.mnv")
    opened = Figure.open(tmp_path / "site.mnv")
    assert opened.layers == figure.layers
    command = as_command(state_of(opened))
    assert "--site ligand" in command and command.count("--show") == 1 and "--view" not in command
    # Once it is changed, the one word would draw something else.
    figure.remove(figure.labels[0])
    script, names = as_python(state_of(figure)), {}
    exec(script.rsplit("figure.save", 1)[0], names)
    assert ".site(" not in script and (names["figure"].layers, names["figure"].labels) == (figure.layers, figure.labels)


def test_info_lists_the_interactions():
    rows = json.loads(CliRunner().invoke(info, ["6wqa", "--site", "ligand", "--json"]).stdout)["interactions"]
    assert {(each["kind"], each["residue"]) for each in rows} >= {("hbond", "253"), ("stacking", "168")}


def test_a_spin_keeps_the_same_residues():
    state = state_of(Figure("6wqa").site())
    omitted = [
        [key.omitted for _, key in state.composer.geometry_keys(scene, View.of(scene.camera, scene.resolved(), None))]
        for scene in Motion(spin=1, fps=6).scenes(state)
    ]
    assert all(each == omitted[0] for each in omitted)


def test_the_view_makes_room_for_a_wall_of_the_pocket_but_never_puts_it_in_front():
    turns = np.arange(6) * np.pi / 3
    ring = 1.4 * np.column_stack([np.cos(turns), np.sin(turns), np.zeros(6)])
    flags, none = np.ones(6, bool), np.zeros((0, 3))
    shape = SiteShape(ring, flags, np.zeros(6, int), ~flags, np.eye(3)[2:], flags[:1], np.zeros((0, 2, 3)), none)
    wall = [Lining(ring + np.array([0, 0, 3.6]), 1.0)]
    assert abs(best_direction(shape, [])[2]) > 0.95
    assert with_room(shape, wall, np.array([0, 0, 1.0]), 1) == []
    assert with_room(shape, wall, best_direction(shape, wall), 1) == [0]


def test_a_small_inhibitor_comes_before_a_large_cofactor():
    def chain(name, number, atoms, y):
        return compound(name, number, {f"{'CCO'[i % 3]}{i}": (1.27 * i, y + 0.85 * (i % 2), 40) for i in range(atoms)})

    for atoms, chosen in ((10, "LIG"), (5, "NAD")):
        text = peptide(14) + chain("NAD", 98, 44, 0) + chain("LIG", 99, atoms, 9)
        assert chosen in main_ligand(state_of(Figure(structure_of(text))).system)


def test_a_neighbour_is_drawn_as_far_as_its_diphosphate():
    names = ("C1", "C2", "O1", "P1", "O2", "P2", "O3", "C3", "C4")
    neighbour = compound("NAD", 98, {name: (4.9 + 1.3 * i, 0.8 * (i % 2), 40) for i, name in enumerate(names)})
    text = peptide(14) + neighbour + compound("LIG", 99, {"C1": (0, 0, 40), "C2": (1.5, 0, 40)})
    figure = Figure(structure_of(text)).site("resn LIG")
    assert tuple(figure.select(f"resn NAD and ({figure.get('focus')})").name) == names[:5]


def test_two_ligands_of_one_name_are_numbered():
    pair = [compound("LIG", 98 + i, {"C1": (0, 3.7 * i, 40), "C2": (1.5, 3.7 * i, 40)}) for i in range(2)]
    figure = Figure(structure_of(peptide(14) + "".join(pair))).site("resi 98+99")
    assert [each.text for each in state_of(figure).scene.annotations.labels] == ["{resn} {resi}"] * 2
