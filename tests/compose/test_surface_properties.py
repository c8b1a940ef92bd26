"""Potential and lipophilicity against their formulas, and conservation against its definition."""

import numpy as np
import pytest
from rdkit import Chem

import mnv
from mnv.analysis.charges import partial_charges, point_charges
from mnv.analysis.conservation import column_conservation
from mnv.analysis.lipophilicity import atomic_lipophilicities
from mnv.figure import drawing_of
from tests.export.inputs import QUICK, pixels, render, write_peptide
from tests.figures import texts_of
from tests.structure.builders import assembly_tables, cif, structure_of

PROTEASE = "PQITLWQRPLVTIKIGGQLKEALLDTGADD"


def surface_of(figure):
    mesh = drawing_of(figure, 200).layers[0].pieces[0].primitive
    some = slice(None, None, 1 + len(mesh.vertices) // 800)
    return mesh.vertices[some], mesh.normals[some], mesh.values[some]


def coulomb(points, atoms, charges):
    return 331.62 * (charges / (4 * ((points[:, None] - atoms) ** 2).sum(axis=-1))).sum(axis=1)


def write_ions(path, *rows):
    lines = [f"ATOM {n} C UNL {n} {x:.3f} 0.000 0.000 {q:.4f} 1.7000\n" for n, (x, q) in enumerate(rows, 1)]
    path.write_text("".join(lines))
    return path


def test_the_potential_is_coulombs_law_above_the_surface():
    figure = mnv.Figure("1lcd").color("potential")
    model = mnv.load("1lcd").models[0]
    polymer = model.residues.trace[model.atoms.residue] >= 0
    points, normals, values = surface_of(figure)
    atoms, xyz, charges = point_charges(model)
    exact = coulomb(points + 1.4 * normals, xyz[polymer[atoms]], charges[polymer[atoms]])
    assert np.percentile(np.abs(values - exact), 95) < 0.04 * np.ptp(exact) and np.ptp(exact) > 20


def test_a_pqr_has_its_own_charges_and_its_colour_runs_smoothly(tmp_path):
    path = write_ions(tmp_path / "a.pqr", (0, -0.9), (2.5, 0.9))
    figure = mnv.Figure(path).show("surface").color("potential").orient("none").set("shading.model", "flat")
    points, normals, values = surface_of(figure)
    exact, scale = (coulomb(points + 1.4 * normals, figure.select().xyz, np.array([q, 0.9])) for q in (-0.9, 0.9))
    assert (np.abs(values - exact) < 0.1 * scale).all() and (np.abs(values - exact) / scale).mean() < 0.02
    image = pixels(figure.legend(False).set("occlusion.strength", 0).render((200, 140)))
    blueness = (image[70, :, 2] - image[70, :, 0])[60:140]
    assert blueness[0] < -40 and blueness[-1] > 40 and np.abs(np.diff(blueness)).max() < 12
    assert {"Coulomb potential, kcal/(mol·e):", "−10", "+10"} <= set(texts_of(figure.legend(), tmp_path))


def test_a_pdb_file_whose_lines_stop_after_z_is_no_pqr():
    line = "ATOM      1  CA  LYS A   1       2.755  12.653   3.837\n"
    assert np.allclose(structure_of(line).models[0].atoms.xyz, [[2.755, 12.653, 3.837]])
    assert np.allclose(structure_of(line.replace("12.", " 2.")).models[0].atoms.xyz, [[2.755, 2.653, 3.837]])


def test_charges_add_up_to_the_formal_ones(tmp_path):
    model = mnv.load(write_peptide(tmp_path / "a.pdb")).models[0]
    formal = 1 + sum(map(PROTEASE.count, "KR")) - sum(map(PROTEASE.count, "DE"))  # the chain goes on past its end
    assert partial_charges(model).sum() == pytest.approx(formal)
    dna = mnv.load("1lcd").models[0]
    nucleic = np.isin(dna.residues.name, ["DA", "DC", "DG", "DT"])[dna.atoms.residue]
    assert partial_charges(dna)[nucleic].sum() == pytest.approx(-(dna.atoms.name == "P").sum())


def test_amide_hydrogens_are_placed_where_nmr_has_them():
    model = mnv.load("1lcd").models[0]
    atoms, xyz, _ = (each[len(model.atoms) :] for each in point_charges(model))
    real = model.find_atom("H")[model.atoms.residue[atoms]]
    amides = (model.atoms.name[atoms] == "N") & (real >= 0)
    assert amides.sum() > 40 and np.linalg.norm(xyz[amides] - model.atoms.xyz[real[amides]], axis=1).mean() < 0.2


def test_copies_feel_each_other_but_an_overlay_does_not(tmp_path):
    alone = surface_of(mnv.Figure(path := write_peptide(tmp_path / "a.pdb")).color("potential"))[2]
    assert np.allclose(surface_of(mnv.Figure(path).overlay(path).color("potential"))[2].mean(), alone.mean(), atol=0.1)
    ions = structure_of(cif(["CA CA CA A 1 0 0 0"], assembly_tables(2, ("1-2", "A")).replace(" 50 ", " 9 ")))
    points, normals, values = surface_of(mnv.Figure(ions, assembly=1).show("surface").color("potential"))
    assert np.allclose(values, coulomb(points + 1.4 * normals, np.array([[0, 0, 0], [9, 0, 0]]), 2), rtol=0.06)


def test_only_the_painted_part_has_values_and_sticks_keep_their_colours():
    plain = mnv.Figure("1hpv").show("surface", "polymer").show("sticks", "ligand")
    before, after = drawing_of(plain, 100), drawing_of(plain.copy().color("potential").color("tan", "chain B"), 100)
    mesh, model = after.layers[0].pieces[0].primitive, after.system.model
    assert np.array_equal(np.isnan(mesh.values), model.chains.name[model.atom_chain[mesh.owners]] == "B")
    ligand = np.unique(after.layers[1].pieces[0].primitive.owners)
    assert np.array_equal(before.layers[1].colors.table[0, ligand], after.layers[1].colors.table[0, ligand])


def test_lipophilicity_follows_its_formula_and_ranks_side_chains_as_crippens_does():
    from rdkit.Chem.Crippen import MolLogP

    model = mnv.load("1hpv").models[0]
    shares, polymer = atomic_lipophilicities(model), model.residues.trace[model.atoms.residue] >= 0
    points, _, values = surface_of(mnv.Figure("1hpv").color("lipophilicity"))
    distances = np.linalg.norm(points[:, None] - model.atoms.xyz[polymer], axis=-1)
    exact = 100 * (shares[polymer] * np.exp(-distances) * (distances <= 5)).sum(axis=1)
    assert np.corrcoef(values, exact)[0, 1] > 0.98 and np.abs(values - exact).mean() < 2
    by_residue, neutral = np.bincount(model.atoms.residue, shares), "ACFGILMNQSTVWY"
    ours = [np.median(by_residue[model.residues.code == code]) for code in neutral]
    assert np.corrcoef(ours, [MolLogP(Chem.MolFromSequence(code)) for code in neutral])[0, 1] > 0.9


def test_conservation_is_one_minus_entropy_and_copies_count_once():
    def scores(*rows):
        return column_conservation(np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), -1))

    assert np.allclose(scores("AAAA", "AAC-", "ACD-", "ACEA")[:3], [1, 0.5, 0], atol=0.03)
    assert scores("AAAA", "AAC-", "ACD-", "ACEA")[3] < 0.7
    assert np.allclose(scores(*["ACDEFG"] * 9, "GHIKLM"), 1 - np.log(2) / np.log(10))


def family(kind):
    """Three rows with an extra start, which differ at residues 5 and 20, and one of which has an insertion."""
    rows = [f"MK{PROTEASE[:4]}{first}{PROTEASE[5:19]}{second}{PROTEASE[20:]}" for first, second in ("LK", "AR", "GH")]
    if kind == "a3m":
        rows[1] = f"{rows[1][:12]}ws{rows[1][12:]}"
        return "#32\t1\n>ss_pred\n" + "C" * 32 + "\n" + "".join(f">{n}\n{row}\n" for n, row in enumerate(rows))
    rows = [row[:12] + ("WS" if n == 1 else "--") + row[12:] for n, row in enumerate(rows)]
    if kind == "aln":
        return "CLUSTAL W (1.83)\n\n\n" + "".join(f"row{n}      {row}\n" for n, row in enumerate(rows))
    return "".join(f">row {n}\r\n{row[:20]}\r\n{row[20:]}\r\n" for n, row in enumerate(rows))


@pytest.mark.parametrize("kind", ["fasta", "aln", "a3m"])
def test_an_alignment_paints_the_chains_that_match_it(tmp_path, kind):
    (path := tmp_path / f"family.{kind}").write_bytes(family(kind).encode())
    notes = render("1hpv", "--add", "1lcd", "--values", path, "-o", tmp_path / "a.mnv")
    figure = mnv.Figure.open(tmp_path / "a.mnv")
    assert {(chain, number) for chain, number, _, value in figure.get("values") if value < 0.9} == {
        (chain, number) for chain in "AB" for number in (5, 20)
    }
    assert "3 sequences, for 60 residues of chain A, B" in notes and figure.get("legend")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (">a\nACDE\n>b\nACD\n", "not aligned"),
        (">a\nACDE\n", "fewer than two"),
        (">a\nAC3E\n>b\nACDE\n", "no residue"),
        (f">a\n{'WHC' * 20}\n>b\n{'WHM' * 20}\n", "No chain is like"),
    ],
)
def test_an_alignment_that_cannot_serve(tmp_path, text, cause):
    (tmp_path / "a.fasta").write_text(text)
    assert cause in render("1hpv", *QUICK, "--values", tmp_path / "a.fasta", "-o", tmp_path / "a.png", status=1)
