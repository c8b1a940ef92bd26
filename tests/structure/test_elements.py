import pytest

from tests.structure.builders import atom, kinds, model_of, peptide, sample, structure_of, symbols


@pytest.mark.parametrize("align", ["{:<4}", "{:>4}", "{:^4}"])
def test_the_residue_decides_whatever_the_alignment(align):
    text = "".join(atom(align.format(name), "VAL", 1, (3 * i, 0, 0)) for i, name in enumerate(["CA", "HG11", "HG21"]))
    for number, name in enumerate(["CA", "HG", "NA", "CL", "POT"], 2):
        text += atom(align.format(name), name, number, (0, 9 * number, 0))
    structure = structure_of(text)
    assert symbols(structure.models[0]) == ["C", "H", "H", "Ca", "Hg", "Na", "Cl", "K"]
    assert kinds(structure.models[0])[1:] == ["ion"] * 5
    assert sum("guessed 8" in warning for warning in structure.warnings) == 1


@pytest.mark.parametrize(
    ("name", "distance", "expected"),
    [
        ("NA", 1.38, "N"),
        ("PB", 1.5, "P"),
        ("CO", 1.9, "Co"),
        ("CD", 1.52, "C"),
        ("CL1", 1.74, "Cl"),
        ("FE", 2.0, "Fe"),
        ("HG2", 1.09, "H"),
        ("1HB", 1.09, "H"),
        ("PT", 2.0, "Pt"),
        ("SB", 1.8, "S"),
        ("AO3*", 1.43, "O"),
    ],
)
def test_in_a_ligand_the_nearest_atom_decides(name, distance, expected):
    assert symbols(model_of(atom("C1", "LIG") + atom(name, "LIG", xyz=(distance, 0, 0)))) == ["C", expected]


def test_elements_that_a_library_guessed_wrong_are_mended():
    text = peptide(2, only=("N", "C")) + atom("CA", "ALA", 2, element="CA") + atom("HG", "SER", 3, element="HG")
    text += atom("CA", "CA", 9, (20, 0, 0), element="C") + atom("SOD", "SOD", 10, (30, 0, 0), element="S")
    assert symbols(model_of(text))[-4:] == ["C", "H", "Ca", "Na"]


def test_force_field_types_in_the_element_column():
    typed = [("C6", "Ca"), ("N4", "Nb"), ("C7", "Xx"), ("O1", "Os"), ("H1", "Ho"), ("CL", "Cl")]
    text = "".join(atom(name, "LIG", xyz=(1.4 * i, 0, 0), element=kind) for i, (name, kind) in enumerate(typed))
    assert symbols(model_of(text)) == ["C", "N", "C", "O", "H", "Cl"]


@pytest.mark.parametrize("filename", ["dock.pdbqt", "dock.pdb"])
def test_autodock_types(filename):
    typed = [("C1", "A"), ("NA", "NA"), ("O1", "OA"), ("H1", "HD"), ("S1", "SA"), ("CL", "Cl")]
    text = "".join(
        f"{atom(name, 'LIG', xyz=(3 * i, 0, 0))[:66]}    {i / 10 - 0.2:6.3f} {kind:<2}\n"
        for i, (name, kind) in enumerate(typed)
    )
    model = model_of(text, filename)
    assert symbols(model) == ["C", "N", "O", "H", "S", "Cl"]
    assert len(model.residues) == 1


def test_line_numbers_in_the_last_columns():
    found = symbols(sample("1hpv").models[0])
    assert {symbol: found.count(symbol) for symbol in found} == {"C": 1003, "N": 263, "O": 356, "S": 9}


def test_markers_are_left_out_with_a_note():
    text = "".join(atom(name, "SOL", 1, (0.5 * i, 0, 0)) for i, name in enumerate(["OW", "HW1", "HW2", "MW"]))
    structure = structure_of(text + atom("O", "DUM", 2, het=True) + atom("N", "DUM", 3, het=True))
    assert symbols(structure.models[0]) == ["O", "H", "H"]
    assert structure.warnings[:2] == ("Left out 1 massless site (MW).", "Left out 2 membrane markers (DUM).")


def test_martini_beads_stay_beads_and_trace_a_chain():
    text = "".join(atom("BB", "LEU", n, (3.5 * n, 0, 0)) + atom("SC1", "LEU", n, (3.5 * n, 3.3, 0)) for n in (1, 2, 3))
    model = model_of(text + atom("W", "W", 4, (0, 20, 0)) + atom("NA+", "ION", 5, (0, 30, 0)))
    assert symbols(model) == ["X"] * 7 + ["Na"]
    assert kinds(model) == ["protein"] * 3 + ["water", "ion"]
    assert model.residues.trace.tolist() == [0, 2, 4, -1, -1]
    assert model.residues.next.tolist() == [1, 2, -1, -1, -1]
    assert model.bonds.pairs.tolist() == [[0, 1], [0, 2], [2, 3], [2, 4], [4, 5]]
