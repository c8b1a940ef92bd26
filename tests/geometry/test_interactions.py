"""Each kind of interaction on atoms placed by hand, on both sides of its limit."""

import numpy as np
import pytest

from mnv import Figure, MnvError
from mnv.analysis.interactions.search import find_interactions
from mnv.analysis.interactions.table import interaction_rows
from mnv.annotate import lay_out
from mnv.annotate.marks import Line, Text
from mnv.figure import drawing_of
from mnv.geometry.primitives import Spheres
from mnv.scene.interactions import KINDS
from mnv.structure import assemble, select
from tests.structure.builders import atom, structure_of


def ring(center=(0, 0, 0), upright=False, pucker=0.0, bond=1.39):
    angles = np.arange(6) * np.pi / 3
    xyz = np.column_stack([bond * np.cos(angles), bond * np.sin(angles), pucker * (-1.0) ** np.arange(6)])
    return {f"C{index + 1}": each + center for index, each in enumerate(xyz[:, [0, 2, 1]] if upright else xyz)}


def amine(x=0.0, z=0.0, way=(1, 0, 0)):
    return {"N1": np.array([x, 0, z]), "C1": np.array([x, 0, z]) + 1.49 * np.array(way)}


def ketone(x):
    return {"O1": (x, 0, 0), "C1": (x + 1.22, 0, 0), "C2": (x + 2.0, 1.28, 0), "C3": (x + 2.0, -1.28, 0)}


ACETATE = {"O1": (0, 0, 0), "C1": (-1.25, 0, 0), "O2": (-1.9, 1.07, 0), "C2": (-2.0, -1.3, 0)}
METHANOL = {"O1": (0, 0, 0), "C1": (-0.5, 1.34, 0)}
STRAIGHT, BENT = ({"CL1": (0, 0, 0), "C1": carbon} for carbon in ((-1.75, 0, 0), (0, 1.75, 0)))
ETHANE = {"C1": (0, 0, 0), "C2": (-1.53, 0, 0)}


def rows(*groups):
    lines = [
        atom(name, "UNL", number, xyz, element=name.rstrip("0123456789"), het=True)
        for number, group in enumerate(groups, 1)
        for name, xyz in group.items()
    ]
    system = assemble([structure_of("".join(lines))])
    return interaction_rows(find_interactions(system, select(system, "resi 1")))


@pytest.mark.parametrize(
    ("kind", "own", "found", "distance", "not_found"),
    [
        ("hbond", METHANOL, ketone(2.8), 2.8, ketone(4.1)),
        ("salt-bridge", ACETATE, amine(3.8), 3.8, amine(5.1)),
        ("stacking", ring(), ring((1.2, 0, 3.5)), 3.7, ring((3.0, 0, 3.5))),
        ("stacking", ring(), ring((0, 0, 5.0), upright=True), 5.0, ring((0, 0, 5.6), upright=True)),
        ("stacking", ring(), ring((0, 0, 3.8)), 3.8, ring((0, 0, 3.8), pucker=0.25, bond=1.45)),
        ("cation-pi", ring(), amine(0, 4.2, (0, 0, 1)), 4.2, amine(3, 4.2, (0, 0, 1))),
        ("halogen", STRAIGHT, ketone(3.1), 3.1, ketone(3.8)),
        ("metal", {"ZN": (0, 0, 0)}, ketone(2.1), 2.1, ketone(2.9)),
        ("hydrophobic", ETHANE, {"C1": (3.8, 0, 0), "C2": (5.3, 0, 0)}, 3.8, {"C1": (3.8, 0, 0), "O1": (5.2, 0, 0)}),
    ],
)
def test_each_kind_within_and_beyond_its_limits(kind, own, found, distance, not_found):
    assert [each["distance"] for each in rows(own, found) if each["kind"] == kind] == [distance]
    assert kind not in [each["kind"] for each in rows(own, not_found)]


def test_a_halogen_bond_is_straight_and_a_long_bond_is_weak():
    assert not rows(BENT, ketone(3.1))
    assert [(each["kind"], each["weak"]) for each in rows(METHANOL, ketone(3.8))] == [("hbond", True)]


def test_the_water_between_the_flaps_bridges_to_both_chains():
    found = Figure("1hpv").site().interactions
    bridged = {(each["chain"], each["residue"]) for each in found if each["kind"] == "water-bridge"}
    assert bridged >= {("A", "50"), ("B", "50")}


def test_kinds_differ_in_one_ink():
    assert len({(each.pattern, each.weight) for each in KINDS.values()}) == 8
    marks = lay_out(drawing_of(Figure("1hpv", "ink").show("interactions", "ligand")), None)
    assert {each.color for each in marks if isinstance(each, Line)} == {(0, 0, 0)} and len(marks) > 9


def test_the_layer_names_the_kinds_that_it_draws_and_their_lengths():
    def words(**options):
        drawing = drawing_of(Figure("1hpv").show("interactions", "ligand", **options).focus("ligand"))
        return {each.text for each in lay_out(drawing, None) if isinstance(each, Text)}

    assert words() >= {"Hydrogen bond", "Water bridge", "Hydrophobic contact"}
    some = words(kinds="water-bridge", lengths=True)
    assert "Hydrogen bond" not in some and any(each.endswith(" Å") for each in some)
    with pytest.raises(MnvError, match="Did you mean hbond"):
        words(kinds="hbonds")


@pytest.mark.parametrize("representation", ["hbonds", "interactions"])
def test_dashes_bring_the_atoms_that_a_ribbon_does_not_draw(representation):
    def drawn(figure):
        layer = drawing_of(figure.show(representation, "ligand")).layers[-1]
        (spheres,) = (each.primitive for each in layer.pieces if isinstance(each.primitive, Spheres))
        ends = figure.select("(resi 50 and name N) or (resi 25 and name OD1)").xyz
        apart = np.linalg.norm(spheres.centers[:, None] - ends, axis=-1)
        return apart.min(axis=0) < 1e-3, layer.colors.table[0, spheres.owners[apart.argmin(axis=0)]].astype(int)

    there, colors = drawn(Figure("1hpv").show("ribbon").show("ball-stick", "ligand"))
    assert there.all() and (colors[:, 2] > colors[:, 0]).tolist() == [False, True] * 2  # red oxygen, blue nitrogen
    there, _ = drawn(Figure("1hpv").show("ribbon").show("sticks", "ligand or resi 25"))
    assert there.tolist() == [False, True] * 2
