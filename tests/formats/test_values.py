import pytest

from mnv.errors import MnvError
from mnv.formats.values import read_values

PLAIN = "chain,residue,value\nA,25,0.5\nB,52A,-1250.25\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "values.csv").write_bytes(text.encode(encoding))
        return read_values(tmp_path / "values.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.partition("\n")[2],
        PLAIN.replace(",", "\t").replace("\n", "\r\n"),
        PLAIN.replace(",", " "),
        "sep=;\nChain;Residue;ΔΔG (kcal/mol)\nA;25;0,5\nB;52A;-1.250,25\n",
        'Conservation,,\n,,\nScore,Chain ID,Position\n0.5,A,25.0\n,,\n"-1,250.25",B,Asp52A\n',
        ",chain,resi,icode,residue,rmsf\n0,A,25,,ASP,0.5\n1,B,52,A,GLY,−1250.25\n2,B,53,,GLY,#N/A\n",
        "chain,residue,value\n,,kcal\nA,25,0.5\nB,52A,-1250.25\nTotal,77,-1249.75\n",
    ],
    ids=range(8),
)
def test_tables_as_spreadsheets_save_them(read, text, encoding):
    assert read(text, encoding) == (("A", 25, "", 0.5), ("B", 52, "A", -1250.25))


def test_without_chains_a_row_is_for_every_chain(read):
    assert read("-3,1\n4,2\n") == (("", -3, "", 1.0), ("", 4, "", 2.0))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + "A,26,high\n", "line 4: the value 'high'"),
        (PLAIN + "A,26-30,1\n", "line 4: '26-30'"),
        (PLAIN + "A,25,0.6\n", "line 4: .* another value"),
        ("chain,resi,rmsf,depth\nA,1,2,3\n", "rmsf, depth"),
        ("resi\tvalue\n1\t1,234\n", "line 2: 1,234 could be"),
        ("chain,residue,value\nA,1,0,5\n", "line 2"),
        ("", "expected the columns"),
    ],
)
def test_doubt_is_an_error_that_names_the_line(read, text, cause):
    with pytest.raises(MnvError, match=f"values.csv: .*{cause}"):
        read(text)
