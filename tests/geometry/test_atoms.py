"""Spheres and rods for atoms and bonds."""

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.spatial import KDTree

from mnv.geometry.atoms import build_atoms
from mnv.geometry.atoms.side_chains import attach_side_chains
from mnv.geometry.dashes import dashes
from mnv.geometry.primitives import Cylinders, Spheres
from mnv.scene.settings.atoms import AtomSizes
from mnv.structure import Kind, Model
from tests.export.inputs import protease_lines
from tests.geometry.solids import everything, spheres_model
from tests.structure.builders import atom, model_of, sample, structure_of

RODS = ["wire", "sticks", "ball-stick"]
HEXAGON = 1.39 * np.array([[np.cos(turn), 0.6 * np.sin(turn), 0.8 * np.sin(turn)] for turn in np.arange(6) * np.pi / 3])


def draw(model, representation="sticks", mask=None, anchors=None, **settings):
    mask = everything(model) if mask is None else mask
    parts = {type(part): part for part in build_atoms(model, mask, representation, AtomSizes(**settings), anchors)}
    return parts.get(Spheres), parts.get(Cylinders)


def molecule(symbols, points, bonds):
    counts = f"{len(points):3}{len(bonds):3}  0  0  0  0  0  0  0  0999 V2000"
    atoms = [f"{x:10.4f}{y:10.4f}{z:10.4f} {symbol:<3} 0  0" for symbol, (x, y, z) in zip(symbols, points, strict=True)]
    table = [f"{one + 1:3}{other + 1:3}{order:3}  0" for one, other, order in bonds]
    return model_of("\n".join(["test", "", "", counts, *atoms, *table, "M  END", "$$$$", ""]), "test.sdf")


def anchored(name, kind):
    """A sample, and anchors half an Å off its CA or C4' atoms."""
    model = sample(name).models[0]
    root = model.find_atom("CA" if kind == Kind.PROTEIN else "C4'")
    return model, np.where((model.residues.kind == kind)[:, None], model.atoms.xyz[root] + 0.3, np.nan)


def residue(model, name):
    return model.atoms.residue == np.flatnonzero(model.residues.name == name)[1]


def names(model, spheres):
    return set(model.atoms.name[spheres.owners])


def test_vdw_has_each_atoms_radius_and_finds_no_bonds(monkeypatch):
    model = sample("1hpv").models[0]
    monkeypatch.delattr(Model, "bonds_among")
    spheres, rods = draw(model, "vdw")
    assert rods is None
    assert np.array_equal(spheres.centers, model.atoms.xyz)
    assert np.array_equal(spheres.radii, model.atoms.radius)
    rounder, _ = draw(model, "vdw", radii="illustrate")
    for element, radius in ((6, 1.6), (7, 1.5), (8, 1.5), (16, 1.8)):
        assert np.allclose(rounder.radii[model.atoms.element == element], radius)


@pytest.mark.parametrize("representation", RODS)
def test_every_bond_is_a_rod_that_ends_in_a_sphere(representation):
    model = sample("1hpv").models[0]
    spheres, rods = draw(model, representation, multiple_bonds=False)
    assert np.array_equal(rods.owners, model.bonds.pairs)
    assert np.array_equal(np.stack([rods.starts, rods.ends], axis=1), model.atoms.xyz[rods.owners])
    assert np.array_equal(spheres.owners, np.arange(len(model.atoms)))
    assert (spheres.radii[rods.owners] >= rods.radii[:, None]).all()
    assert spheres.radii[model.atom_kind == Kind.WATER].min() > 0.25


@pytest.mark.parametrize("representation", RODS)
def test_a_double_bond_is_two_rods_in_its_molecules_plane(representation):
    turn = np.array([[0.36, 0.48, 0.8], [0.8, -0.6, 0], [0.48, 0.64, -0.6]])
    points = np.array([[0, 0, 0], [1.21, 0, 0], [-0.8, 1.28, 0], [-0.8, -1.28, 0]]) @ turn
    _, rods = draw(molecule("COCC", points, [(0, 1, 2), (0, 2, 1), (0, 3, 1)]), representation)
    twins = (rods.owners == (0, 1)).all(axis=1)
    first, second = rods.ends[twins] @ turn.T
    assert first == pytest.approx(second * (1, -1, 1), abs=1e-3)
    assert first[2] == pytest.approx(0, abs=1e-3)
    assert norm(first - second) > 2 * rods.radii[twins].max()


def test_a_triple_bond_without_neighbours_is_three_rods():
    model = molecule("NN", [[0, 0, 0], [0, 0, 1.1]], [(0, 1, 3)])
    _, rods = draw(model, "ball-stick")
    assert len(np.unique(rods.starts, axis=0)) == 3
    assert np.allclose(rods.ends - rods.starts, (0, 0, 1.1))
    assert len(draw(model, multiple_bonds=False)[1].radii) == 1


@pytest.mark.parametrize(
    ("orders", "aromatic", "lines"), [((2, 1) * 3, "circle", 3), ((4,) * 6, "dashes", 12), ((4,) * 6, "circle", 30)]
)
def test_a_ring_has_its_extra_lines_inside(orders, aromatic, lines):
    ring = [(index, (index + 1) % 6, order) for index, order in enumerate(orders)]
    methyls = [(index, index + 6, 1) for index in range(6)]
    _, rods = draw(molecule("C" * 12, np.vstack([HEXAGON, 2.08 * HEXAGON]), ring + methyls), aromatic=aromatic)
    thin = rods.radii < rods.radii.max()
    middles = (rods.starts + rods.ends)[thin] / 2
    assert (len(middles), np.count_nonzero(~thin)) == (lines, 12)
    assert norm(middles, axis=1).max() < 0.9
    assert np.allclose(middles @ (0, 0.8, -0.6), 0, atol=1e-3)


def test_coordination_is_dashed_and_the_ion_is_a_ball():
    carboxylate = {"CB": (-1.52, 0, 0), "CG": (0, 0, 0), "OD1": (0.6, 1.1, 0), "OD2": (0.6, -1.1, 0)}
    text = "".join(atom(name, "ASP", 1, xyz, element=name[0]) for name, xyz in carboxylate.items())
    model = model_of(text + atom("CA", "CA", 2, (2.73, 0, 0), element="CA", het=True))
    spheres, rods = draw(model)
    lengths = norm(rods.ends - rods.starts, axis=1)
    assert np.count_nonzero(lengths > 1) == 3
    assert np.count_nonzero(lengths < 0.3) >= 6
    assert 0.6 < spheres.radii[spheres.owners == 4].max() < 1.2
    assert len(draw(model, coordination=False)[1].radii) == 3


def test_beads_keep_their_proportions():
    spheres, _ = draw(spheres_model([[0, 0, 0], [9, 0, 0]], [2, 4]), "ball-stick")
    assert spheres.radii == pytest.approx([1, 2])


@pytest.mark.parametrize(
    ("name", "shown"), [("LEU", "CA CB CG CD1 CD2"), ("PRO", "N CA CB CG CD"), ("ALA", "CA CB")], ids=str
)
def test_a_side_chain_grows_from_its_anchor(name, shown):
    model, anchors = anchored("1hpv", Kind.PROTEIN)
    mask = residue(model, name)
    for selection in (mask, mask & ~np.isin(model.atoms.name, ("CA", "C", "O"))):
        spheres, rods = draw(model, mask=selection, anchors=anchors)
        assert names(model, spheres) == set(shown.split())
        assert len(rods.radii) == len(shown.split()) - (name != "PRO")
        assert KDTree(np.vstack([rods.starts, rods.ends])).query(anchors[model.atoms.residue[mask][0]])[0] < 1e-4


def test_proline_keeps_its_ring_when_only_side_chains_are_selected():
    model, anchors = anchored("1hpv", Kind.PROTEIN)
    mask = residue(model, "PRO") & np.isin(model.atoms.name, ("CB", "CG", "CD"))
    assert len(draw(model, mask=mask, anchors=anchors)[1].radii) == 5


def test_a_whole_protein_on_its_ribbon_shows_no_backbone():
    model, anchors = anchored("1hpv", Kind.PROTEIN)
    spheres, rods = draw(model, mask=model.atom_kind == Kind.PROTEIN, anchors=anchors)
    assert not names(model, spheres) & {"C", "O", "OXT"}
    assert "GLY" not in model.residues.name[model.atoms.residue[spheres.owners]]
    assert (np.ptp(model.atoms.residue[rods.owners], axis=1) == 0).all()


def test_a_backbone_that_was_asked_for_stays_in_place():
    model, anchors = anchored("1hpv", Kind.PROTEIN)
    backbone = (model.atom_kind == Kind.PROTEIN) & np.isin(model.atoms.name, ("N", "CA", "C", "O"))
    for mask, settings in ((backbone, {}), (residue(model, "GLY"), {}), (everything(model), {"join_ribbon": False})):
        spheres, _ = draw(model, mask=mask, anchors=anchors, multiple_bonds=False, **settings)
        assert np.array_equal(spheres.centers, model.atoms.xyz[mask])


def test_a_nucleotide_hangs_from_its_anchor_without_its_phosphate():
    model, anchors = anchored("1lcd", Kind.NUCLEIC)
    spheres, _ = draw(model, mask=residue(model, "DG"), anchors=anchors)
    assert {"C4'", "C1'", "N9", "O6"} <= names(model, spheres)
    assert not names(model, spheres) & {"P", "OP1", "O5'", "C5'", "O3'"}


def test_dashes_are_even_and_centred():
    rods, _ = dashes(np.zeros((1, 3)), np.array([[3.0, 0, 0]]), 0.05, np.array([[7, 9]]), 0.5)
    assert (rods.starts + rods.ends)[:, 0] / 2 == pytest.approx(np.arange(6) * 0.5 + 0.25)
    assert (rods.starts[1:, 0] - rods.ends[:-1, 0] > 2 * 0.05 + 0.1).all()
    assert rods.owners[:, 0].tolist() == [7, 7, 7, 9, 9, 9]


def test_a_cap_stays_on_its_chain_beside_a_ribbon():
    lines = protease_lines(lambda line: line[21] == "A" and int(line[22:26]) <= 6)
    cap = next(line[:17] + "NH2" + line[20:] for line in lines if int(line[22:26]) == 6 and line[12:16] == " N  ")
    model = structure_of("\n".join([*(line for line in lines if int(line[22:26]) < 6), cap])).models[0]
    trace = model.residues.trace
    anchors = np.where(trace[:, None] >= 0, model.atoms.xyz[trace], np.nan)
    assert len(model.atoms) - 1 in attach_side_chains(model, np.ones(len(model.atoms), bool), anchors)[2].pairs
