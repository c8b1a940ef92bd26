"""Molecules of MDAnalysis, MDTraj, Biotite and RDKit, against the same file as MNV reads it."""

import gzip
import struct

import msgpack
import numpy as np
import pytest

import mnv
from mnv.formats import atom_arrays, read
from mnv.formats.libraries import converting
from mnv.resources import DATA
from mnv.structure import BondKind, Source
from tests.structure.builders import HELIX, peptide

pytestmark = [
    pytest.mark.filterwarnings(f"ignore:::{library}") for library in ("MDAnalysis", "mdtraj", "biotite", "rdkit")
] + [pytest.mark.filterwarnings("ignore:.*(swig|numpy.ndarray size changed).*")]


def universe(*paths):
    import MDAnalysis

    return MDAnalysis.Universe(*map(str, paths))


def trajectory(path):
    import mdtraj

    return mdtraj.load(str(path), standard_names=False)


def stack(path):
    from biotite.structure.io.pdb import PDBFile

    return PDBFile.read(path).get_structure(extra_fields=["b_factor", "occupancy"])


def molecule(path):
    from rdkit import Chem

    return Chem.MolFromPDBFile(str(path), sanitize=False, removeHs=False)


def embedded(smiles, conformers=1):
    from rdkit import Chem
    from rdkit.Chem import AllChem

    made = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMultipleConfs(made, conformers, randomSeed=1)
    return made


@pytest.fixture
def models(tmp_path):
    """Three models of two helices, 1 Å apart along x, with segments, insertion codes, B-factors and elements."""
    lines = []
    for model in range(3):
        lines.append(f"MODEL     {model + 1:4}")
        for serial, (chain, line) in enumerate(
            ((chain, line) for chain in "HL" for line in peptide(8, HELIX).splitlines() if line.startswith("ATOM")), 1
        ):
            number, x = int(line[22:26]), float(line[30:38]) + model + 30 * (chain == "L")
            place = "  53A" if number == 4 else f"{number + 50:4} "
            rest = f"{line[38:54]}  1.00{serial:6.2f}      PRO{chain} {line[12:16].strip()[0]}"
            lines.append(f"ATOM  {serial:5}{line[11:21]}{chain}{place}   {x:8.3f}{rest}")
        lines.append("ENDMDL")
    (tmp_path / "helices.pdb").write_text("\n".join(lines) + "\nEND\n")
    return tmp_path / "helices.pdb"


@pytest.mark.parametrize(
    ("opened", "lacks"),
    [(universe, ()), (trajectory, ("insertion", "b_factor")), (stack, ("segment",)), (molecule, ("segment",))],
)
def test_a_library_gives_what_the_file_holds(models, opened, lacks):
    expected, found = mnv.load(models), mnv.load(opened(models))
    assert (len(found.models), found.warnings) == (3, expected.warnings)
    for model, wanted in zip(found.models, expected.models, strict=True):
        assert model.atoms.xyz == pytest.approx(wanted.atoms.xyz, abs=1e-3)
        assert model.chains.name.tolist() == ["H", "L"]
        assert np.array_equal(model.bonds.pairs, wanted.bonds.pairs)
        for level, keys in {
            "atoms": "name element b_factor",
            "residues": "name number insertion segment secondary",
        }.items():
            for key in set(keys.split()) - set(lacks):
                assert getattr(getattr(model, level), key).tolist() == getattr(getattr(wanted, level), key).tolist(), (
                    key
                )


@pytest.mark.parametrize("opened", [universe, trajectory])
def test_an_entry_with_a_ligand_and_water(tmp_path, opened):
    (tmp_path / "1hpv.pdb").write_bytes(gzip.decompress((DATA / "pdb" / "1hpv.pdb.gz").read_bytes()))
    found, expected = mnv.load(opened(tmp_path / "1hpv.pdb")).info(), mnv.load("1hpv").info()
    for key in ("atoms", "residues", "elements", "bonds", "ligands", "waters"):
        assert found[key] == expected[key]
    assert [each["sequence"] for each in found["polymers"]] == [each["sequence"] for each in expected["polymers"]]


@pytest.mark.parametrize("opened", [universe, trajectory, stack, molecule])
def test_the_figure_saves_and_opens_again(models, tmp_path, opened):
    figure = mnv.Figure(opened(models), model=3).show("sticks", "chain L")
    figure.save(tmp_path / "saved.mnv")
    models.unlink()
    picture = np.asarray(figure.render(64))
    assert picture.std() > 10
    assert np.array_equal(mnv.Figure.open(tmp_path / "saved.mnv").render(64), picture)


def test_a_universe_keeps_its_place_and_its_edits(models):
    system = universe(models)
    stored = mnv.load(models).models
    seen = []
    for step in system.trajectory:
        system.atoms.translate([0, 0, 100])
        moved = system.atoms.positions
        structure = mnv.load(system.select_atoms("chainID L")[::-1])
        assert np.array_equal(system.atoms.positions, moved)
        seen.append(step.frame)
        for frame, model in enumerate(structure.models):
            own = stored[frame].atoms.xyz[len(moved) // 2 :] + np.array([0, 0, 100 * (frame == step.frame)])
            assert model.atoms.xyz == pytest.approx(own, abs=1e-3)
    assert seen == [0, 1, 2]
    assert structure.warnings[0].endswith("frame 2. Model 1 is its first frame, and that frame is model 3.")


@pytest.mark.parametrize("opened", [universe, trajectory, stack, molecule])
def test_a_long_trajectory_is_thinned_with_a_note(models, monkeypatch, opened):
    monkeypatch.setattr(converting, "_MOST_FRAMES", 2)
    structure = mnv.load(opened(models))
    assert structure.models[1].atoms.xyz == pytest.approx(mnv.load(models).models[2].atoms.xyz, abs=1e-3)
    assert structure.warnings[0].startswith("Took 1 in 2 of its 3 frames")


@pytest.mark.parametrize("through", ["rdkit", "biotite", "mdanalysis"])
def test_bond_orders(through):
    given = embedded("N#CC=Cc1ccccc1Cl", conformers=2)
    xyz = given.GetConformer(1).GetPositions()
    if through == "biotite":
        from biotite.interface.rdkit import from_mol

        given = from_mol(given)
    elif through == "mdanalysis":
        import MDAnalysis

        given = MDAnalysis.Universe(given)
    structure = mnv.load(given)
    assert structure.info()["bond_kinds"] == {"single": 9, "double": 1, "triple": 1, "aromatic": 6}
    assert structure.info()["elements"] == {"C": 9, "Cl": 1, "H": 6, "N": 1}
    assert structure.models[1].atoms.xyz == pytest.approx(xyz, abs=1e-4)


def test_the_bonds_of_a_molecule_are_its_own():
    given = embedded("C=O")
    given.GetConformer().SetAtomPosition(1, (9, 0, 0))
    before = given.ToBinary()
    bonds = mnv.load(given).models[0].bonds
    assert (bonds.pairs[0].tolist(), bonds.kind[0]) == ([0, 1], BondKind.DOUBLE)
    assert given.ToBinary() == before


def test_atoms_and_frames_without_coordinates_are_left_out(models):
    atoms = stack(models)
    atoms.coord[:, 3], atoms.coord[1, 9] = np.nan, np.inf
    structure = mnv.load(atoms)
    assert (len(structure.models), len(structure.models[0].atoms)) == (2, atoms.array_length() - 1)
    assert [note.split(" without")[0] for note in structure.warnings[:2]] == ["Left out 1 atom", "Left out 1 frame"]
    assert len(mnv.load(atoms[2]).models) == 1


def test_what_cannot_be_drawn_says_why(models):
    import MDAnalysis
    from rdkit import Chem

    for given, cause in [
        (Chem.MolFromSmiles("CCO"), "Mol: it has no coordinates.*EmbedMolecule"),
        (Chem.Mol(), "it has no atoms"),
        (MDAnalysis.Universe.empty(3), "a topology but no coordinates"),
        (universe(models).select_atoms("resname XYZ"), "AtomGroup: it has no atoms"),
        (stack(models)[:0], "it has no frames"),
        (trajectory(models).topology, "Topology: give a path"),
    ]:
        with pytest.raises(mnv.MnvError, match=cause):
            mnv.load(given)


def test_damaged_arrays_are_an_error(models):
    data = mnv.load(stack(models)).source.data
    for damaged in (data[:-40], data.replace(b"hetero", b"colour"), atom_arrays.MAGIC):
        with pytest.raises(mnv.MnvError, match="damaged"):
            read(Source("a.atoms", damaged))


def test_rigid_water_has_two_bonds_and_needs_no_note():
    import MDAnalysis

    water = MDAnalysis.Universe.empty(3, trajectory=True)
    for name, values in {"names": ["O", "H1", "H2"], "elements": list("OHH"), "resnames": ["WAT"]}.items():
        water.add_TopologyAttr(name, values)
    water.add_bonds([(0, 1), (0, 2), (1, 2)])
    water.atoms.positions = [[0, 0, 0], [0.96, 0, 0], [-0.24, 0.93, 0]]
    structure = mnv.load(water)
    assert (structure.models[0].bonds.pairs.tolist(), structure.warnings) == ([[0, 1], [0, 2]], ())


@pytest.mark.parametrize("opened", [universe, trajectory, stack])
def test_a_chain_that_is_wrapped_around_its_box_is_made_whole(models, opened):
    whole = mnv.load(models).models[0].atoms.xyz
    box = np.array([[80, 0, 0], [20, 60, 0], [10, 15, 50.0]])
    wrapped = (whole - whole[20]) @ np.linalg.inv(box) % 1 @ box
    given = opened(models)
    if opened is universe:
        given.atoms.positions, given.trajectory.ts.triclinic_dimensions = wrapped, box
    elif opened is trajectory:
        given.xyz[0], given.unitcell_vectors = wrapped / 10, np.tile(box / 10, (3, 1, 1))
    else:
        given.coord[0], given.box = wrapped, np.tile(box, (3, 1, 1))
    chain = slice(len(whole) // 2)
    assert np.ptp(wrapped[chain] - whole[chain], axis=0).max() > 40
    assert np.ptp(mnv.load(given).models[0].atoms.xyz[chain] - whole[chain], axis=0).max() < 0.01


def test_the_form_that_saved_scenes_hold_keeps_its_meaning():
    stored = {
        "atoms": 2,
        "xyz": struct.pack("<12f", 0, 0, 0, 1.2, 0, 0, 0, 0, 5, 1.2, 0, 5),
        "texts": {key: [["O", "C"], struct.pack("<2I", 1, 0)] for key in ("name", "symbol")},
        "numbers": {"number": struct.pack("<2i", 7, 7), "b_factor": struct.pack("<2f", 10, 20)},
        "bonds": struct.pack("<3i", 0, 1, 3),
        "cells": struct.pack("<12f", *[30, 30, 30, 90, 90, 90] * 2),
        "is_exact": True,
        "title": "Carbon monoxide",
        "notes": [],
    }
    model = read(Source("co.atoms", b"MNV atom arrays 1\n" + msgpack.packb(stored))).models[1]
    assert (model.atoms.element.tolist(), model.atoms.b_factor.tolist()) == ([6, 8], [10, 20])
    assert (model.atoms.xyz[0].tolist(), model.residues.number.tolist()) == ([0, 0, 5], [7])
    assert model.bonds.kind.tolist() == [BondKind.TRIPLE]
