import numpy as np
import pytest

from mnv.structure import System, assemble, select
from tests.structure.builders import atom, count, peptide, structure_of

FAR = np.array([60.0, 0, 0])
GLYCEROL = {"C1": (-1.3, 0, 0), "O1": (-2.3, 0.9, 0), "C2": (0, 0.7, 0), "C3": (1.3, 0, 0), "O3": (2.3, 0.9, 0)}


def compound(name, number, atoms, shift=0):
    rows = [(each, name, number, np.add(xyz, shift)) for each, xyz in atoms.items()]
    return "".join(atom(*row, element=row[0][0], het=True) for row in rows)


def ion(symbol, number, xyz):
    return atom(symbol, symbol, number, xyz, element=symbol, het=True)


def cage(top=1.0):
    """A chain of alpha carbons wound over a sphere of 6 Å, and left open above `top` of its height."""
    height = np.linspace(-1, 1, 90)
    turn, ring = np.arcsin(height) * 16, np.sqrt(1 - height**2)
    points = 6 * np.stack([ring * np.cos(turn), ring * np.sin(turn), height], axis=1)[height <= top]
    return "".join(atom("CA", "GLY", i + 1, xyz, element="C") for i, xyz in enumerate(points))


def chain_of(carbons, branches=()):
    atoms = {f"C{i}": (1.27 * i, 0.85 * (i % 2), 0) for i in range(carbons)} | {"O1": (-1.2, 0.7, 0)}
    return atoms | {f"C{50 + i}": (1.27 * i, 0.85 * (i % 2), 1.5) for i in branches}


def test_the_same_compound_is_an_additive_outside_and_a_ligand_inside():
    structure = structure_of(cage() + compound("GOL", 201, GLYCEROL) + compound("GOL", 202, GLYCEROL, FAR))
    assert count(structure, "additive") == count(structure, "additive and resi 202") == 5


def test_an_open_pocket_keeps_a_suspect_only_if_there_is_no_true_ligand():
    text = cage(top=0.55) + compound("GOL", 201, GLYCEROL)
    assert count(structure_of(text), "additive") == 0
    assert count(structure_of(text + compound("LIG", 202, GLYCEROL, FAR)), "additive") == 5


def test_without_a_polymer_nothing_is_an_additive():
    assert count(structure_of(compound("GOL", 1, GLYCEROL) + ion("NA", 2, FAR)), "additive") == 0


def held(symbol, donors):
    """A metal with so many serines' oxygens around it, and an acetate."""
    ways = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, -1)])
    lines = peptide(5, names=["SER"] * 5).splitlines(keepends=True)
    oxygens = [atom("OG", "SER", i + 1, FAR + 2.2 * ways[i], element="O") if i < donors else "" for i in range(5)]
    text = "".join("".join(lines[4 * i : 4 * i + 4]) + oxygens[i] for i in range(5))
    return structure_of(text + ion(symbol, 101, FAR) + compound("ACT", 102, {"O": (0, 0, 2.1), "C": (0, 0, 3.4)}, FAR))


@pytest.mark.parametrize(("symbol", "least"), [("ZN", 2), ("CA", 3), ("NA", 5)])
def test_a_metal_is_kept_by_what_holds_it_and_keeps_what_it_holds(symbol, least):
    assert count(held(symbol, least), "additive") == 0
    assert count(held(symbol, least - 1), "additive") == 3


def test_a_site_between_the_copies_of_an_assembly_counts():
    alone = assemble([held("ZN", 1)])
    half_turn = np.diag([-1.0, -1.0, 1.0, 1.0])
    half_turn[:3, 3] = 2 * FAR
    dimer = System(alone.model, np.array([np.eye(4), half_turn]), alone.present, np.array([1, 2]))
    assert select(alone, "additive").any()
    assert not select(dimer, "additive", allow_empty=True).any()


@pytest.mark.parametrize(
    ("name", "atoms", "lipid"),
    [
        ("POPC", GLYCEROL, True),
        ("CLR", GLYCEROL, True),
        ("XYZ", chain_of(16), True),
        ("XYZ", chain_of(6), False),
        ("RET", chain_of(16, branches=(3, 7, 11)), False),
        ("LDA", chain_of(16), False),
        ("POP", {"P1": (0, 0, 0), "O": (1.5, 0, 0), "P2": (3, 0.5, 0)}, False),
    ],
)
def test_lipids_by_name_and_by_tail(name, atoms, lipid):
    assert count(structure_of(peptide(5) + compound(name, 101, atoms, FAR)), "lipid") == lipid * len(atoms)


def test_trehalose_is_an_additive_under_its_old_name_and_as_two_glucoses():
    def glucose(number, shift, **more):
        return compound("GLC", number, {"C1": (0, 0, 0), "C2": (0, 1.5, 0), "O5": (0, -1.4, 0)} | more, FAR + shift)

    assert count(structure_of(peptide(8) + compound("TRE", 101, GLYCEROL, FAR)), "additive") == 5
    for link, additives in (("O1", 7), ("O4", 0)):  # the second is maltose
        text = peptide(8) + glucose(101, 0, **{link: (1.4, 0, 0)}) + glucose(102, np.array([2.8, 0, 0]))
        assert count(structure_of(text), "additive") == additives


@pytest.mark.parametrize(
    ("symbol", "distances", "kept"),
    [("MG", [2.1, 2.1], True), ("MG", [4.2] * 4, True), ("MG", [2.1, 4.2], False), ("NA", [2.3, 2.3], False)],
)
def test_a_magnesium_that_clamps_phosphates_is_kept(symbol, distances, kept):
    ways = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)])
    names = ("OP1", "P", "O5'", "C5'", "C4'", "C1'")
    rna = "".join(
        atom(name, "A", i + 1, ways[i] * (distance + 1.5 * step), element=name[0])
        for i, distance in enumerate(distances)
        for step, name in enumerate(names)
    )
    assert count(structure_of(rna + ion(symbol, 101, (0, 0, 0))), "additive") == (not kept)
