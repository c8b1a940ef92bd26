import numpy as np
import pytest

from tests.structure.builders import atom, backbone, count, kinds, model_of, named_bonds, peptide, sample, structure_of


def test_insertion_codes_and_negative_numbers_keep_file_order():
    numbers = [-2, -1, 183, "184A", 184, 185]
    structure = structure_of(peptide(6, numbers=numbers))
    residues = structure.models[0].residues
    assert [f"{n}{code}" for n, code in zip(residues.number, residues.insertion, strict=True)] == list(
        map(str, numbers)
    )
    assert residues.next.tolist() == [1, 2, 3, 4, 5, -1]
    assert [count(structure, f"resi {number}") for number in numbers] == [4] * 6


@pytest.mark.parametrize("only", [("N", "CA", "C", "O"), ("CA",)])
def test_distance_decides_where_a_chain_breaks(only):
    model = model_of(peptide(3, numbers=[1, 2, 50], only=only) + peptide(2, numbers=[51, 52], shift=20, only=only))
    assert model.residues.next.tolist() == [1, 2, -1, 4, -1]
    assert len(model.chains) == 1


def test_the_chain_runs_through_selenomethionine_but_not_a_free_amino_acid():
    text = peptide(3, names=["ALA", "MSE", "ALA"]) + peptide(1, names=["GLU"], numbers=[4], shift=30)
    lines = text.splitlines(keepends=True)
    model = model_of("".join(lines[:12] + [f"HETATM{line[6:]}" for line in lines[12:]]))
    assert kinds(model) == ["protein"] * 3 + ["ligand"]
    assert model.residues.next.tolist() == [1, 2, -1, -1]
    assert "".join(model.residues.code) == "AMAX"


def test_a_modified_residue_moved_to_the_end_of_the_file():
    lines = peptide(3, names=["ALA", "MSE", "ALA"]).splitlines(keepends=True)
    model = model_of("".join(lines[:4] + lines[8:] + ["TER\n"] + lines[4:8]))
    assert model.residues.next.tolist() == [2, -1, 1]
    assert len(model.chains) == 1


def test_the_chain_runs_through_a_chromophore():
    xyz = backbone(5)
    rows = [(name, "PHE", 64, xyz[0, i]) for i, name in enumerate(("N", "CA", "C"))]
    rows += [(f"{name}{n}", "CRO", 66, xyz[n, i]) for n in (1, 2, 3) for i, name in enumerate(("N", "CA", "C"))]
    rows += [(name, "VAL", 68, xyz[4, i]) for i, name in enumerate(("N", "CA", "C"))]
    structure = structure_of("".join(atom(*row, het=row[1] == "CRO") for row in rows))
    assert structure.models[0].residues.next.tolist() == [1, 2, -1]
    assert count(structure, "chromophore and polymer") == 9


def test_a_cyclic_peptide_closes():
    angles = np.arange(18) * np.pi / 9
    ring = 4.1 * np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
    model = model_of("".join(atom(("N", "CA", "C")[i % 3], "GLY", i // 3, xyz) for i, xyz in enumerate(ring)))
    assert model.residues.next.tolist() == [1, 2, 3, 4, 5, 0]


def test_force_field_names_and_caps():
    lines = peptide(5, names=["ACE", "HID", "CYX", "HSD", "NME"], chain="").splitlines(keepends=True)
    text = "".join(line.replace("CA ", "CH3") if "ACE" in line or "NME" in line else line for line in lines[1:-2])
    model = model_of(text + atom("OH2", "TIP3", 6, (0, 20, 0), chain="") + atom("CLA", "CLA", 7, (0, 30, 0), chain=""))
    assert kinds(model) == ["protein"] * 5 + ["water", "ion"]
    assert "".join(model.residues.code[:5]) == "XHCHX"
    assert model.residues.next.tolist() == [-1, 2, 3, -1, -1, -1, -1]


def test_phosphorus_alone_traces_a_nucleic_acid():
    model = model_of("".join(atom("P", name, i, (6.2 * i, 0, 0)) for i, name in enumerate(["GUA", "RA", "U3"])))
    assert kinds(model) == ["nucleic"] * 3
    assert "".join(model.residues.code) == "GAU"
    assert model.residues.next.tolist() == [1, 2, -1]


def test_an_unlisted_sugar_is_known_by_its_ring():
    ring = [(1.45 * np.cos(a), 1.45 * np.sin(a), 0) for a in np.arange(6) * np.pi / 3]
    rows = [
        *zip(["C1", "C2", "C3", "C4", "C5", "O5"], ring, strict=True),
        ("O2", (1.4, 2.5, 0)),
        ("O3", (-1.4, 2.5, 0)),
    ]
    assert kinds(model_of("".join(atom(name, "0GB", 1, xyz) for name, xyz in rows))) == ["sugar"]


@pytest.mark.parametrize("between", ["TER\n", ""])
def test_unnamed_chains_split_at_breaks(between):
    structure = structure_of(peptide(3, chain="") + between + peptide(3, chain="", numbers=[4, 5, 6], shift=20))
    assert structure.models[0].chains.name.tolist() == ["A", "B"]
    assert structure.models[0].residues.chain.tolist() == [0, 0, 0, 1, 1, 1]
    assert any("without names" in warning for warning in structure.warnings)


def test_chains_of_one_name_split_at_segments_and_fresh_numbering_but_not_at_gaps():
    assert len(model_of(peptide(3, segment="PROA") + peptide(3, segment="PROB", shift=20)).chains) == 2
    assert len(model_of(peptide(3) + "TER\n" + peptide(3, shift=20)).chains) == 2
    assert len(model_of(peptide(3) + "TER\n" + peptide(3, numbers=[8, 9, 10], shift=20)).chains) == 1


def test_chains_of_one_sequence_are_one_entity():
    chains = sample("1tii").models[0].chains
    assert dict(zip(chains.name[:7], chains.entity, strict=False)) == dict(
        zip("DEFGHAC", [0] * 5 + [1, 2], strict=True)
    )


def test_one_conformer_is_kept():
    text = atom("CA", "SER") + atom("CB", "SER", 1, (1.5, 0, 0), alt="A") + atom("CB", "SER", 1, (0, 1.5, 0), alt="B")
    text += atom("OG", "SER", 1, (2.2, 1.2, 0), alt="A") + atom("OG", "SER", 1, (1, 2.5, 0), alt="B")
    structure = structure_of(text + atom("O", "HOH", 2, (9, 0, 0), alt="B", het=True))
    model = structure.models[0]
    assert model.atoms.xyz[:, 0].tolist() == pytest.approx([0, 1.5, 2.2, 9])
    assert list(named_bonds(model)) == ["CA-CB", "CB-OG"]
    assert "Kept the first conformer of 1 residue, leaving out 2 atoms." in structure.warnings


def test_a_position_with_two_residue_types_keeps_the_first():
    text = atom("N", "PRO", alt="A") + atom("CD", "PRO", xyz=(1.5, 0, 0), alt="A")
    model = model_of(text + atom("N", "SER", alt="B") + atom("OG", "SER", xyz=(0, 3, 0), alt="B"))
    assert (model.residues.name.tolist(), model.atoms.name.tolist()) == (["PRO"], ["N", "CD"])


def test_no_bond_joins_the_conformers_of_two_ligands():
    model = model_of(atom("C1", "AAA", 1, alt="A") + atom("C2", "BBB", 2, (1.4, 0, 0), alt="B"))
    assert (len(model.atoms), len(model.bonds)) == (2, 0)


def test_appended_hydrogens_return_to_their_residues():
    model = model_of(peptide(2) + atom("H", "ALA", 1, (-1, 0, 0)) + atom("HA", "ALA", 2, (9, 9, 9)))
    assert model.atoms.name.tolist() == ["N", "CA", "C", "O", "H", "N", "CA", "C", "O", "HA"]
    assert len(model.residues) == 2
