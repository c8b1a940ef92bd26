"""One small file of each format. The molecules are all formaldehyde."""

import msgpack
import numpy as np

from tests.structure.builders import atom, cif

ATOMS = [("C", (0.0, 0.0, 0.1)), ("O", (1.2, 0.0, 0.1)), ("H", (-0.6, 0.9, 0.1)), ("H", (-0.6, -0.9, 0.1))]
XYZ = np.array([xyz for _, xyz in ATOMS])
ROWS = [(n, symbol, *xyz) for n, (symbol, xyz) in enumerate(ATOMS, 1)]


def rows(template, scale=1):
    return "".join(template.format(n=n, s=s, x=x * scale, y=y * scale, z=z * scale) + "\n" for n, s, x, y, z in ROWS)


def binary_cif():
    """With each of the encodings that the archive uses."""
    int32 = {"kind": "ByteArray", "type": 3}

    def text(values):
        distinct = list(dict.fromkeys(values))
        runs = [number for value in values for number in (distinct.index(value), 1)]
        step = {
            "kind": "StringArray",
            "stringData": "".join(distinct),
            "offsets": np.cumsum([0, *map(len, distinct)]).astype("<i4").tobytes(),
            "offsetEncoding": [int32],
            "dataEncoding": [{"kind": "RunLength"}, int32],
        }
        return {"data": np.array(runs, "<i4").tobytes(), "encoding": [step]}

    def decimal(values):
        packed = []
        for step in np.diff(np.round(values * 1000).astype(int), prepend=0).tolist():
            limit = 127 if step >= 0 else -128
            packed += [limit] * (step // limit) + [step % limit]
        steps = [{"kind": "FixedPoint", "factor": 1000}, {"kind": "Delta", "origin": 0}, {"kind": "IntegerPacking"}]
        return {"data": np.array(packed, "i1").tobytes(), "encoding": [*steps, {"kind": "ByteArray", "type": 1}]}

    columns = {f"Cartn_{axis}": decimal(values) for axis, values in zip("xyz", XYZ.T, strict=True)}
    columns |= {"type_symbol": text([s for s, _ in ATOMS]), "label_comp_id": text(["FOR"] * 4)}
    site = {"name": "_atom_site", "rowCount": 4, "columns": [{"name": k, "data": v} for k, v in columns.items()]}
    return msgpack.packb({"version": "0.3.0", "dataBlocks": [{"header": "X", "categories": [site]}]})


_MOLECULES = {
    "f.pdb": "".join(atom(f"{s}{n}", "FOR", 1, xyz, element=s, het=True) for n, s, *xyz in ROWS) + "END\n",
    "f.cif": cif(rows("{s} {s}{n} FOR A 1 {x} {y} {z}").splitlines()),
    "ligand.cif": "data_FOR\nloop_\n"
    + "".join(f"_chem_comp_atom.{tag}\n" for tag in ("comp_id", "atom_id", "type_symbol"))
    + "".join(f"_chem_comp_atom.model_Cartn_{axis}\n" for axis in "xyz")
    + rows("FOR {s}{n} {s} {x} {y} {z}"),
    "f.pqr": rows("ATOM {n} {s}{n} FOR 1 {x:.3f} {y:.3f} {z:.3f} -0.1000 1.5000"),
    "f.pdbqt": "ROOT\n"
    + rows("ATOM      {n}  {s}{n}  FOR A   1    {x:8.3f}{y:8.3f}{z:8.3f}  1.00  0.00    -0.100 {s} ")
    + "ENDROOT\n",
    "f.gro": "title\n 4\n" + rows("    1FOR     {s}{n}    {n}{x:8.3f}{y:8.3f}{z:8.3f}", 0.1) + "  1.0 1.0 1.0\n",
    "f.xyz": "4\ntitle\n" + rows("{s} {x} {y} {z}"),
    "f.sdf": "title\n\n\n  4  3  0  0  0  0  0  0  0  0999 V2000\n"
    + rows("{x:10.4f}{y:10.4f}{z:10.4f} {s}   0  0")
    + "  1  2  2  0\n  1  3  1  0\n  1  4  1  0\nM  END\n$$$$\n",
    "f.mol": "title\n\n\n  0  0  0  0  0  0  0  0  0  0999 V3000\nM  V30 BEGIN CTAB\nM  V30 BEGIN ATOM\n"
    + rows("M  V30 {n} {s} {x} -\nM  V30 {y} {z} 0")
    + "M  V30 END ATOM\nM  V30 BEGIN BOND\nM  V30 1 2 1 2\nM  V30 2 1 1 3\nM  V30 3 1 1 4\nM  V30 END BOND\n"
    + "M  V30 END CTAB\nM  END\n",
    "f.mol2": "@<TRIPOS>MOLECULE\ntitle\n4 3\nSMALL\n\n@<TRIPOS>ATOM\n"
    + rows("{n} {s}{n} {x} {y} {z} {s} 1 FOR1 0.0")
    + "@<TRIPOS>BOND\n1 1 2 2\n2 1 3 1\n3 1 4 1\n",
}
MOLECULES = {name: text.encode() for name, text in _MOLECULES.items()} | {"f.bcif": binary_cif()}

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"
SPHERES = "x y z radius r g b\n0 0 0 1.5 1 0 0\n2.5 -1 0.25 2 0 0.2 1\n"
