import numpy as np
import pytest

from mnv.structure import Secondary, assemble
from mnv.structure.secondary import with_computed_secondary
from mnv.structure.trace_secondary import secondary_from_trace
from tests.structure.builders import HELIX, STRAND, model_of, peptide, sample, secondary, structure_of


def helix_record(first, last):
    return f"HELIX    1   1 ALA A {first:>4}  ALA A {last:>4}  1\n"


@pytest.mark.parametrize("angles", [HELIX, (-49, -26), (-57, -70)], ids=["alpha", "3-10", "pi"])
def test_an_ideal_helix_needs_no_header(angles):
    assert secondary(model_of(peptide(12, angles))) == "-HHHHHHHHHH-"


def test_an_ideal_helix_from_its_alpha_carbons():
    assert secondary(model_of(peptide(12, HELIX, only=("CA",)))) == "-HHHHHHHHHH-"


@pytest.mark.parametrize("only", [("N", "CA", "C", "O"), ("CA",)])
@pytest.mark.parametrize("length", [1, 2, 3, 8])
def test_a_strand_with_no_partner_is_coil(length, only):
    assert secondary(model_of(peptide(length, STRAND, only=only))) == "-" * length


def test_proline_donates_no_hydrogen_bond():
    assert secondary(model_of(peptide(8, HELIX, names=["PRO"] * 8))) == "-" * 8


@pytest.mark.parametrize("name", ["1tii", "1hpv", "4cup"])
def test_computed_structure_agrees_with_the_depositors(name):
    stated = sample(name).models[0]
    computed = with_computed_secondary(stated).residues.secondary
    recorded = stated.residues.secondary
    # Records take in a residue more at the ends of a helix, so DSSP's should lie within them.
    assert (recorded[computed > 0] == computed[computed > 0]).mean() > 0.85
    assert (recorded[recorded > 0] == computed[recorded > 0]).mean() > 0.75


def test_the_trace_alone_mostly_agrees_with_hydrogen_bonds():
    model = with_computed_secondary(sample("1tii").models[0])
    residues = model.residues
    rows = np.flatnonzero(residues.trace >= 0)
    traced = secondary_from_trace(model.atoms.xyz[residues.trace[rows]], residues.next[rows] >= 0)
    assert (traced == residues.secondary[rows]).mean() > 0.85


def test_records_win_unless_computing_is_forced():
    structure = structure_of(helix_record(2, 4) + peptide(12, HELIX))
    assert secondary(structure.models[0]) == "-HHH--------"
    assert secondary(assemble([structure], compute_secondary=True).model) == "-HHHHHHHHHH-"


def test_a_record_whose_end_was_cut_from_the_file():
    assert secondary(model_of(helix_record(4, 30) + peptide(6))) == "---HHH"


def test_helices_that_abut_are_told_apart():
    residues = model_of(helix_record(2, 5) + helix_record(6, 10) + peptide(12, HELIX)).residues
    assert (residues.secondary[1:10] == Secondary.HELIX).all()
    assert residues.number[residues.opens].tolist() == [2, 6]


def test_a_chain_that_the_header_forgot_is_computed():
    structure = structure_of(helix_record(2, 4) + peptide(5, HELIX) + peptide(40, HELIX, chain="B", shift=30))
    assert secondary(structure.models[0]) == "-HHH-" + "-" + "H" * 38 + "-"
    assert any("for chain B" in warning for warning in structure.warnings)
