import gzip
import io
import subprocess
import sys

import gemmi
import numpy as np
import pytest
from Bio.PDB import MMCIFParser

from mnv.errors import MnvError
from mnv.formats import load, samples
from mnv.resources import DATA
from tests.formats.examples import MOLECULES, XYZ
from tests.structure.builders import atom, cif, model_of, peptide, sample, secondary, structure_of, symbols

TEXTS = [name for name in MOLECULES if name != "f.bcif"]


def assert_formaldehyde(model):
    assert symbols(model) == ["C", "O", "H", "H"]
    assert model.atoms.xyz == pytest.approx(XYZ, abs=1e-4)
    assert model.bonds.pairs.tolist() == [[0, 1], [0, 2], [0, 3]]


@pytest.mark.parametrize("name", MOLECULES)
def test_each_format_by_name_and_by_content(name):
    data = MOLECULES[name]
    for filename in (name, name.upper(), "download", "wrong.txt", "wrong.pdb", "wrong.cif.gz"):
        assert_formaldehyde(model_of(data, filename))
        assert_formaldehyde(model_of(gzip.compress(data), filename))


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(
    "save",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\n".join(line.rstrip() for line in data.splitlines()),
        lambda data: data + b"\n\n \n",
    ],
    ids=["crlf", "cr", "bom", "utf-16", "trimmed", "blank lines"],
)
def test_however_the_text_was_saved(name, save):
    assert_formaldehyde(model_of(save(MOLECULES[name]), name))


def test_latin_1_remarks():
    assert structure_of(b"TITLE     AT 2 \xc5\nREMARK \xe9\n" + MOLECULES["f.pdb"]).title == "AT 2 Å"
    assert structure_of(MOLECULES["f.cif"] + b"_struct.title 'At 2 \xc5'\n").title == "At 2 Å"


@pytest.mark.parametrize("name", ["f.sdf", "f.mol", "f.mol2"])
def test_bond_tables_give_orders(name):
    assert model_of(MOLECULES[name], name).bonds.kind.tolist() == [2, 1, 1]


@pytest.mark.parametrize("name", ["f.pdb", "f.gro", "f.xyz", "f.sdf", "f.mol2"])
def test_files_end_to_end_are_models(name):
    models = structure_of(MOLECULES[name] * 3, name).models
    assert len(models) == 3
    assert_formaldehyde(models[-1])


@pytest.mark.parametrize(
    ("serials", "numbers", "expected"),
    [
        (["99999", "186a0", "186a1"], ["9999", "2710", "271a"], [9999, 10000, 10010]),
        (["99999", "A0000", "A0001"], ["9999", "A000", "A001"], [9999, 10000, 10001]),
        (["99999", "*****", "*****"], ["9999", "0", "1"], [9999, 0, 1]),
        (["1", "2", "3"], ["****", "****", "****"], [0, 0, 0]),
    ],
)
def test_numbers_that_overflow(serials, numbers, expected):
    lines = [atom("OW", "SOL", 0, (3 * i, 0, 0), chain="", serial=serial) for i, serial in enumerate(serials)]
    model = model_of("".join(f"{line[:22]}{n:>4}{line[26:]}" for line, n in zip(lines, numbers, strict=True)))
    assert model.residues.number.tolist() == expected


def test_pqr_whose_fields_touch():
    model = model_of("ATOM      1  CA  ALA A1001    -100.123-200.4561000.789 -0.1000 1.9000\n", "x.pqr")
    assert model.atoms.xyz[0] == pytest.approx([-100.123, -200.456, 1000.789])
    assert (model.chains.name[0], model.residues.number[0]) == ("A", 1001)


@pytest.mark.parametrize("row", ["C 'C 1' LIG A 1 1 2 3", "C 'C 1' LIG\nA 1 1 2 3 # note", "C\n;C 1\n;\nLIG A 1 1 2 3"])
def test_cif_rows_that_need_the_full_grammar(row):
    model = model_of(cif([row, "# between", 'O "O1\'" LIG A 1 4 5 6']))
    assert (model.atoms.name.tolist(), model.atoms.xyz[:, 2].tolist()) == (["C 1", "O1'"], [3, 6])


@pytest.mark.parametrize("name", ["1lcd", "7cfn", "1tii"])
def test_atoms_equal_gemmis(name):
    expected = gemmi.read_structure(str(next((DATA / "pdb").glob(f"{name}.*"))), merge_chain_parts=False)
    expected.remove_alternative_conformations()
    for model, other in zip(sample(name).models, expected, strict=True):
        found = [site.atom for site in other.all()]
        assert model.atoms.xyz == pytest.approx(np.array([a.pos.tolist() for a in found]), abs=1e-4)
        assert symbols(model) == [a.element.name for a in found]
        assert model.atoms.b_factor == pytest.approx(np.array([a.b_iso for a in found]))


@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize("title", ["", "TITLE     ESMFOLD V1 PREDICTION FOR INPUT\n"])
def test_confidence_on_either_scale(scale, title):
    values = [95, 80, 60, 30]
    lines = peptide(4).splitlines()
    structure = structure_of(title + "".join(f"{s[:60]}{values[i // 4] * scale:6.2f}\n" for i, s in enumerate(lines)))
    assert structure.predicted
    assert structure.models[0].atoms.b_factor[::4].tolist() == values


def test_an_experiment_stripped_of_header_and_water_is_not_a_prediction():
    lines = gzip.decompress(sample("1hpv").source.data).splitlines(keepends=True)
    assert not structure_of(b"".join(line for line in lines if line.startswith(b"ATOM"))).predicted


def test_objects_of_other_libraries():
    path = DATA / "pdb" / "1lcd.cif.gz"
    expected = sample("1lcd").models[0]
    from_gemmi = load(gemmi.read_structure(str(path)))
    text = io.StringIO(gzip.decompress(path.read_bytes()).decode())
    from_biopython = load(MMCIFParser(QUIET=True).get_structure("1lcd", text))
    for structure in (from_gemmi, from_biopython, structure_of(from_biopython.source.data)):
        assert len(structure.models) == 3
        assert sorted(symbols(structure.models[0])) == sorted(symbols(expected))
        assert sorted(structure.models[0].chains.name) == ["A", "B", "C"]
    assert secondary(from_gemmi.models[0]) == secondary(expected)
    with pytest.raises(MnvError, match="Cannot load"):
        load(42)


def test_a_gemmi_structure_with_force_field_names_and_no_chain():
    structure = load(gemmi.read_pdb_string(peptide(3, names=["HSD", "CYX", "HIE"], chain="")))
    assert structure.models[0].residues.next.tolist() == [1, 2, -1]


def test_a_file_comes_before_a_sample_and_samples_take_any_spelling(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load("PDB_00001HPV").source.id == "1hpv"
    (tmp_path / "1hpv").write_bytes(MOLECULES["f.pdb"])
    assert load("1hpv").source.path == tmp_path / "1hpv"
    assert sorted(samples()) == sorted(path.name[:4] for path in (DATA / "pdb").glob("*.gz"))


def test_reading_imports_neither_scipy_nor_biopython():
    code = "import sys, mnv; [mnv.load(s).models[0].bonds for s in ('1hpv', '7cfn')]; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"scipy", "Bio", "urllib.request"} & set(modules)
